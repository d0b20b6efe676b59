//! A study's findings in van Krevelen space: fold changes, fates, correlations and loadings.

use krevelen_core::search::Range;
use krevelen_core::study::Fate;
use krevelen_io::{Column, Table};
use krevelen_report::{Chart, Colour, Entry, Mark, Symbol, Text};

use super::labels::{number, text};
use crate::draw::figure::dataset::Dataset;
use crate::draw::figure::facets::facets;
use crate::draw::figure::options::FigureOptions;
use crate::draw::figure::selection::Selection;
use crate::draw::figure::van_krevelen;
use crate::error::{Error, Result};
use crate::study::folder::Study;
use crate::study::summary::Comparison;
use crate::words::grouped;

/// Each fate's colour, from the lowest in the figure to the topmost.
pub(crate) const FATE_COLOURS: [(Fate, Colour); 4] =
    [(Fate::Uncertain, Colour::PALE), (Fate::Kept, Colour::MID), (Fate::Lost, Colour::BLUE), (Fate::New, Colour::RED)];
/// The ends of the scale of log2 fold changes.
const CHANGE_REACH: f64 = 2.0;
/// A few tall formulae have loadings far beyond all others, so the scale ends where this share of them lie within it.
const LOADINGS_WITHIN: f64 = 0.98;
/// The least radius of a lost or new formula, in points.
const CHANGE_RADIUS: f64 = 1.3;
/// The weight of a row that is drawn lowest. One of weight 0 is not drawn.
const LOWEST: f64 = f64::MIN_POSITIVE;

/// The end of the scale of one component's loadings.
pub(crate) fn loading_reach(loadings: &[f64]) -> Option<f64> {
    let mut sizes: Vec<f64> = loadings.iter().map(|loading| loading.abs()).filter(|size| *size > 0.0).collect();
    krevelen_core::stats::quantile(&mut sizes, LOADINGS_WITHIN)
}

fn diagram(data: &Dataset, options: &FigureOptions) -> Result<Chart> {
    let facets = facets(std::slice::from_ref(data), options)?;
    let selections = facets.iter().map(|data| Selection::new(data, options, None)).collect::<Result<Vec<_>>>()?;
    let mut chart = van_krevelen::diagram(&selections, options)?;
    if let ([only], Some(_)) = (&facets[..], &options.facet) {
        chart.panels[0].title = only.name.as_str().into();
    }
    Ok(chart)
}

/// What a title adds where `--groups` chooses the formulae.
fn among(options: &FigureOptions) -> String {
    options.groups.as_ref().map_or(String::new(), |groups| format!(", formulae of {}", groups.join(" and ")))
}

/// The diagram of a dataset by one column, on a scale from −`reach` to `reach`, unless the options ask for another.
fn signed(
    data: &Dataset,
    (column, reach, label): (&str, f64, Text),
    title: String,
    options: &FigureOptions,
) -> Result<Chart> {
    let mut own = options.clone();
    if options.colour.is_none() {
        own.colour = Some(column.into());
        own.colour_range = options.colour_range.or(Some(Range::new(-reach, reach)));
    }
    let mut chart = diagram(data, &own)?;
    if let Some(scale) = chart.scale.as_mut().filter(|_| options.colour.is_none()) {
        scale.label = label;
    }
    chart.title = title.into();
    Ok(chart)
}

/// Lost and new formulae are few, and must not vanish among the others.
fn enlarge_changes(chart: &mut Chart) {
    for mark in chart.panels.iter_mut().flat_map(|panel| &mut panel.marks) {
        let Mark::Dots(dots) = mark else { continue };
        for dot in dots.iter_mut().filter(|dot| [Colour::BLUE, Colour::RED].contains(&dot.colour)) {
            dot.radius = dot.radius.max(CHANGE_RADIUS);
        }
    }
}

/// The fate that a change has when it is seen from the other side.
fn turned(fate: &str) -> &str {
    match fate {
        "lost" => "new",
        "new" => "lost",
        other => other,
    }
}

/// The comparison that `--groups` asks for, and whether it asks for it the other way round.
pub(super) struct Contrast<'a>(pub &'a Comparison, pub bool);

impl Contrast<'_> {
    pub fn title(&self) -> String {
        if self.1 { format!("{} against {}", self.0.reference, self.0.group) } else { self.0.title() }
    }

    pub fn holds(&self, table: &Table, row: usize) -> bool {
        text(table, "group", row) == self.0.group && text(table, "reference", row) == self.0.reference
    }

    fn fate<'a>(&self, word: &'a str) -> &'a str {
        if self.1 { turned(word) } else { word }
    }
}

impl Study {
    pub(super) fn contrast(&self, options: &FigureOptions) -> Result<Contrast<'_>> {
        let (all, wanted) = (&self.summary().comparisons, options.groups.as_deref().unwrap_or_default());
        let first = all.first().ok_or(Error::Usage("the study compares no groups; run it with --group".into()))?;
        let found = all.iter().find(|one| wanted.iter().all(|name| [&one.group, &one.reference].contains(&name)));
        let found = found.ok_or_else(|| {
            Error::Usage(format!("--groups: no such pair was compared; one is {},{}", first.group, first.reference))
        })?;
        Ok(Contrast(found, wanted.first() == Some(&found.reference)))
    }

    /// The largest changes lie on top. A formula that is lost or new gets the colour of the scale's end.
    pub(in crate::draw::figure) fn differences(&self, options: &FigureOptions) -> Result<Chart> {
        let (contrast, mut table) = (self.contrast(options)?, self.table("comparisons")?);
        let means = |row: usize| ["mean_group", "mean_reference"].map(|side| number(&table, side, row).unwrap_or(0.0));
        let change = |row: usize| {
            let beyond = match (text(&table, "fate", row), means(row)) {
                ("lost", _) => Some(-99.0),
                ("new", _) => Some(99.0),
                // A study that was saved without fates has only its means to go by.
                (_, [own, other]) if table.column("fate").is_none() => Some((own / other).log2().clamp(-99.0, 99.0)),
                _ => None,
            };
            Some(number(&table, "log2_fold_change", row).or(beyond)? * if contrast.1 { -1.0 } else { 1.0 })
        };
        let shown = Column::numbers("log2_fold_change_shown", (0..table.rows()).map(change));
        let moved = |row: usize| shown.number(row).map_or(0.0, |_| (means(row)[0] - means(row)[1]).abs()).max(LOWEST);
        let weights: Vec<Option<f64>> =
            (0..table.rows()).map(|row| contrast.holds(&table, row).then(|| moved(row))).collect();
        table.columns.insert(0, shown);
        let mut data = self.dataset(&table, |row| weights[row])?;
        data.without_value = "not estimated";
        let label = Text::from("log").low("2").then(" fold change");
        signed(&data, ("log2_fold_change_shown", CHANGE_REACH, label), contrast.title(), options)
    }

    /// Over all pairs, or in the one that `--pair` names.
    pub(in crate::draw::figure) fn fates(&self, options: &FigureOptions) -> Result<Chart> {
        let contrast = self.contrast(options)?;
        self.needs("fates", "with this version")?;
        let column = options.pair.as_ref().map_or("fate".into(), |pair| format!("fate_{pair}"));
        let table = self.text_table("fates", |name| name == column || !name.starts_with("fate"))?;
        let mut table = crate::study::folder::with_numbers(table, &[&column]);
        if let Some(pair) = options.pair.as_ref().filter(|_| table.column(&column).is_none()) {
            let counts = self.text_table("fate_counts", |name| name == "pair")?;
            let pairs: Vec<&str> =
                (0..counts.rows()).map(|row| text(&counts, "pair", row)).filter(|name| !name.is_empty()).collect();
            return Err(match pairs[..] {
                [] => Error::Usage("--pair: the study has no pairs; run it with --pair".into()),
                _ => Error::from(krevelen_core::Error::unknown("pair", pair, &pairs)).about("--pair"),
            });
        }
        let fates: Vec<Option<Fate>> = (0..table.rows())
            .map(|row| contrast.fate(text(&table, &column, row)).parse().ok().filter(|_| contrast.holds(&table, row)))
            .collect();
        table.columns.insert(0, Column::texts("fate", fates.iter().map(|fate| fate.map(Fate::name))));
        // Lost and new share the top layer, so that neither hides the other.
        let layer =
            |row: usize| FATE_COLOURS.iter().position(|own| Some(own.0) == fates[row]).map(|at| 1.0 + at.min(2) as f64);
        let mut data = self.dataset(&table, layer)?;
        let order = [2, 1, 3, 0].map(|at| FATE_COLOURS[at]);
        data.levels = order.iter().map(|fate| fate.0.name().into()).collect();
        data.palette = order.iter().map(|fate| fate.1).collect();

        let own = FigureOptions { colour: options.colour.clone().or(Some("fate".into())), ..options.clone() };
        let selection = Selection::new(&data, &own, None)?;
        let mut chart = diagram(&data, &own)?;
        if own.colour.as_deref() == Some("fate") {
            let entry = |(fate, colour): (Fate, Colour)| {
                let count = selection.rows.iter().filter(|row| fates[**row] == Some(fate)).count();
                Entry(Symbol::Dot(colour), format!("{fate} ({})", grouped(count)).into())
            };
            chart.legend.retain(|entry| !matches!(entry.0, Symbol::Dot(_)));
            chart.legend.splice(0..0, order.map(entry));
            chart.legend_title = Text::default();
            enlarge_changes(&mut chart);
        }
        let within = options.pair.as_ref().map(|pair| format!(", {pair}"));
        chart.title = (contrast.title() + &within.unwrap_or_default()).into();
        Ok(chart)
    }

    /// The strongest correlations lie on top.
    pub(in crate::draw::figure) fn correlation(&self, options: &FigureOptions) -> Result<Chart> {
        self.needs("correlations", "with --correlate")?;
        let names: Vec<&str> = self.summary().gradients.iter().map(|one| one.variable.as_str()).collect();
        let wanted = options.variable.as_deref().or(names.first().copied()).unwrap_or_default();
        let found =
            names.iter().find(|name| **name == wanted).or(names.iter().find(|name| name.eq_ignore_ascii_case(wanted)));
        let variable = *found.ok_or_else(|| {
            Error::from(krevelen_core::Error::unknown("variable", wanted, &names)).about("--variable")
        })?;
        let table = self.table("correlations")?;
        let held = self.held(&table)?;
        let strength = |row: usize| {
            Some(number(&table, "rho", row)?.abs().max(LOWEST))
                .filter(|_| held[row] && text(&table, "variable", row) == variable)
        };
        let title = format!("Correlation with {variable}{}", among(options));
        signed(&self.dataset(&table, strength)?, ("rho", 1.0, "Spearman's ρ".into()), title, options)
    }

    /// The largest loadings lie on top.
    pub(in crate::draw::figure) fn loadings(&self, options: &FigureOptions) -> Result<Chart> {
        self.needs("loadings", "with this version, on samples that differ")?;
        let (axis, shares) = (options.component.unwrap_or(1) as usize, &self.summary().pca_shares);
        let share = shares.get(axis.wrapping_sub(1)).ok_or_else(|| {
            Error::Usage(format!("--component is {axis}, and must be from 1 to {} in this study", shares.len()))
        })?;
        let (table, column) = (self.table("loadings")?, format!("pca_{axis}"));
        let reach = table.column(&column).and_then(Column::as_numbers).and_then(loading_reach).unwrap_or(1.0);
        let held = self.held(&table)?;
        let data = self.dataset(&table, |row| held[row].then_some(number(&table, &column, row)?.abs().max(LOWEST)))?;
        signed(
            &data,
            (&column, reach, "Loading".into()),
            format!("PC {axis} ({:.1}%){}", 100.0 * share, among(options)),
            options,
        )
    }
}
