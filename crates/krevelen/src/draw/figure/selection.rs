//! The rows of a dataset that a figure shows.

use krevelen_core::assign::Status;
use krevelen_core::chem::{Atom, Formula};
use krevelen_core::search::Range;
use krevelen_io::Column;

use super::dataset::Dataset;
use super::foreign::word;
use super::options::FigureOptions;
use crate::error::Result;

/// Orders heteroatom classes by their other atoms, and then by their oxygen: O9, O10, N1O2.
pub(super) fn class_order(class: &str) -> (Vec<(&'static str, i32)>, i32) {
    let atoms = class.parse::<Formula>().ok().filter(|_| class != "HC").unwrap_or_default();
    let others = atoms.hill_order().filter(|(atom, _)| *atom != Atom::O);
    (others.map(|(atom, count)| (atom.symbol(), count)).collect(), atoms.count(Atom::O))
}

/// Rows by rising intensity, so that tall peaks are drawn last and lie on top.
#[derive(Clone)]
pub(super) struct Selection<'a> {
    pub data: &'a Dataset,
    pub rows: Vec<usize>,
}

/// The ratio and the grouping that suit a sample: an oil has little oxygen.
pub(crate) fn usual_views(members: impl Iterator<Item = (Formula, f64)>) -> (&'static str, &'static str) {
    let mut sums = [0.0; 4];
    for (formula, weight) in members {
        for (sum, atom) in sums.iter_mut().zip([Atom::C, Atom::O, Atom::N, Atom::S]) {
            *sum += weight * f64::from(formula.element_count(atom));
        }
    }
    let [c, o, n, s] = sums;
    let ratio = if o >= n.max(s) {
        "o_c"
    } else if n >= s {
        "n_c"
    } else {
        "s_c"
    };
    (ratio, if o < 0.1 * c { "class" } else { "element_group" })
}

impl<'a> Selection<'a> {
    pub fn new(data: &'a Dataset, options: &FigureOptions, mz_range: Option<Range>) -> Result<Self> {
        let weights = data.weights(&[]);
        let mut selection = Self { data, rows: (0..weights.len()).filter(|row| weights[*row] > 0.0).collect() };
        selection.rows.retain(|row| !data.is_excluded(*row));
        selection.rows.sort_by(|a, b| weights[*a].total_cmp(&weights[*b]));
        if let Some(range) = mz_range {
            let mz = selection.masses()?;
            selection.rows.retain(|row| mz[*row].is_some_and(|mz| range.contains(mz)));
        }
        if let Some(classes) = &options.class {
            let columns = ["class", "element_group", "compound_class"]
                .map(|name| data.column(name))
                .into_iter()
                .collect::<Result<Vec<_>>>()?;
            // N means N1, and OS O1S1.
            let spelt = |class: &String| {
                class.parse::<Formula>().map_or(String::new(), |atoms| {
                    if class.contains('C') && class.contains('H') { String::new() } else { atoms.class() }
                })
            };
            let names: Vec<String> = classes
                .iter()
                .flat_map(|class| [class.clone(), spelt(class)])
                .filter(|name| !name.is_empty())
                .collect();
            selection.rows.retain(|row| {
                columns.iter().any(|column| names.iter().any(|name| name.eq_ignore_ascii_case(column.text(*row))))
            });
        }
        if let Some(conditions) = &options.filter {
            crate::conditions::keep(&mut selection.rows, conditions, |name| data.column(name))
                .map_err(|error| error.about("--filter"))?;
        }
        Ok(selection)
    }

    /// The calibrated m/z, or for a list of formulae their masses.
    pub fn masses(&self) -> Result<Vec<Option<f64>>> {
        self.data.numbers(self.mass_column())
    }

    pub fn mass_column(&self) -> &'static str {
        if self.data.has("mz_calibrated") { "mz_calibrated" } else { "mass" }
    }

    pub fn with_status(&self, statuses: &[Status]) -> Self {
        let has = |row: &usize| statuses.iter().any(|status| status.name() == self.data.text("status", *row));
        Self { data: self.data, rows: self.rows.iter().copied().filter(has).collect() }
    }

    /// The monoisotopic peaks that have a formula.
    pub fn assigned(&self) -> Self {
        self.with_status(&[Status::Assigned])
    }

    pub fn usual_views(&self) -> (&'static str, &'static str) {
        let weights = self.data.weights(&[]);
        usual_views(self.rows.iter().filter_map(|row| Some((self.data.formulae[*row]?, weights[*row]))))
    }

    /// Each value of a column with its percentage of the weights, the largest first.
    pub fn shares(&self, column: &Column, weights: &[f64]) -> Vec<(String, f64)> {
        let mut sums = std::collections::BTreeMap::<String, f64>::new();
        self.rows.iter().for_each(|row| *sums.entry(word(column, *row)).or_default() += weights[*row]);
        let total = sums.values().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut shares: Vec<(String, f64)> = sums.into_iter().map(|(name, sum)| (name, 100.0 * sum / total)).collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }

    /// The largest heteroatom classes over some selections, in their order; or one without a name.
    pub fn largest_classes(selections: &[Self], most: usize) -> Result<Vec<String>> {
        let mut sums = std::collections::BTreeMap::<String, f64>::new();
        for one in selections.iter().map(Self::assigned) {
            let shares = one.shares(&one.data.column("class")?, &one.data.weights(&["intensity_summed"]));
            shares.into_iter().for_each(|(class, share)| *sums.entry(class).or_default() += share);
        }
        let mut classes: Vec<String> = sums.keys().cloned().collect();
        classes.sort_by(|a, b| sums[b].total_cmp(&sums[a]));
        classes.resize(classes.len().min(most).max(1), String::new());
        classes.sort_by_key(|class| class_order(class));
        Ok(classes)
    }

    /// Names the rows that should be drawn and are not `placed`. A peak without a formula is not expected to be.
    pub fn note_of_unplaced(&self, placed: impl Fn(usize) -> bool) -> Option<String> {
        let name = |row: usize| match self.data.formulae[row] {
            Some(formula) => Some(formula.to_string()),
            None => self.data.is_of_samples.then(|| self.data.text("sample", row).into()),
        };
        let lost: Vec<String> = self.rows.iter().filter(|row| !placed(**row)).filter_map(|row| name(*row)).collect();
        let (count, tallest) = (lost.len(), lost.last()?);
        Some(format!(
            "{}: {count} rows, such as {tallest}, have no value on these axes, and are not drawn",
            self.data.name
        ))
    }

    /// Why there is nothing to draw.
    pub fn why_empty(&self) -> String {
        if self.data.formulae.iter().any(Option::is_some) {
            "No rows are selected."
        } else {
            "No formulae were assigned."
        }
        .into()
    }
}
