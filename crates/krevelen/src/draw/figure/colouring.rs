//! Columns as colours and as the names of axes.

use krevelen_core::descriptors::Descriptor;
use krevelen_io::Column;
use krevelen_report::{Axis, Chart, Colour, Entry, Scale, Symbol, Text};

use super::foreign::word;
use super::options::FigureOptions;
use super::selection::{Selection, class_order};
use crate::error::Result;

/// Values that have an order of their own.
const ORDERED: [&str; 3] = ["non-aromatic", "aromatic", "condensed"];
/// How the names of columns start whose sign matters, and which so run from blue to red.
const SIGNED: [&str; 5] = ["nosc", "error_", "log2_fold_change", "rho", "pca_"];

/// Whole numbers up to this are counts of atoms, whose rarer values are drawn on top.
const MOST_COUNT: f64 = 20.0;

/// A column's name in a figure.
pub(super) fn label(column: &str) -> Text {
    let plain = match column {
        "mz" | "mz_calibrated" | "mz_theoretical" => "m/z",
        "intensity" | "intensity_corrected" | "intensity_summed" => "Intensity",
        "error_ppm" | "error_corrected_ppm" => "Error (ppm)",
        "sn" => "S/N",
        "time" => "Retention time (min)",
        "resolving_power" => "Resolving power",
        "probability" => "Probability",
        "q_value" => "q-value",
        "status" => "Status",
        "ion" => "Ion",
        "signal" => "Summed intensity",
        "formulae" => "Ions",
        "rho" => "Spearman's ρ",
        "ideg" => return Text::from("I").low("DEG"),
        "iterr" => return Text::from("I").low("Terr"),
        "iterr_short" => return Text::from("I").low("Terr").then(", short form"),
        "mlb" => "Labile formulae (%)",
        "mlb_weighted" => "Labile intensity (%)",
        "cram_percent" => "CRAM (%)",
        "richness" => "Formulae",
        "shannon" => "Shannon index",
        "gini_simpson" => "Gini–Simpson index",
        "C" => "Carbon number",
        "H" | "N" | "O" | "S" | "P" | "Cl" | "Br" => return format!("Atoms of {column}").into(),
        _ => Descriptor::named(column).map_or(column, |descriptor| descriptor.label),
    };
    match plain.split_once("AImod") {
        Some((before, after)) => Text::from(before).then("AI").low("mod").then(after),
        None => plain.into(),
    }
}

pub(super) fn axis(column: &str) -> Axis {
    let mut axis = Axis::new(label(column));
    axis.is_whole = ["C", "H", "N", "O", "S", "P", "Cl", "Br", "dbe"].contains(&column);
    axis
}

/// A value of a column of words.
pub(super) fn name(column: &str, value: &str) -> Text {
    match (column, value.rsplit_once(']')) {
        _ if value.is_empty() => "none".into(),
        ("class" | "formula" | "isotopologue", _) => Text::formula(value),
        ("ion", Some((body, charge))) => Text::from(body.replace('-', "−")).then("]").high(&charge.replace('.', "•")),
        _ => value.into(),
    }
}

/// How the rows of one or more panels are coloured.
#[derive(Default)]
pub(super) struct Colouring {
    column: String,
    /// For each panel; `None` for one in a single colour.
    cells: Vec<Option<Column>>,
    scale: Option<Scale>,
    words: Vec<String>,
    /// The words' colours, if they have their own.
    palette: Vec<Colour>,
    has_others: bool,
    /// What a row without a number is called, if it is to be named.
    without_value: &'static str,
}

impl Colouring {
    /// Colours each selection by its column, on one scale. `none` gives one colour.
    pub fn new(parts: &[(&Selection, &str)], options: &FigureOptions) -> Result<Self> {
        let column = parts.last().map_or("none", |part| part.1);
        let mut colouring = Self { column: column.into(), ..Self::default() };
        if column == "none" {
            return Ok(colouring);
        }
        let (mut numbers, mut sums) = (Vec::new(), std::collections::BTreeMap::<String, f64>::new());
        for (selection, name) in parts {
            if *name == "none" {
                colouring.cells.push(None);
                continue;
            }
            colouring.without_value = selection.data.without_value;
            let (mut cells, weights) = (selection.data.column(name)?, selection.data.weights(&[]));
            if column == "intensity" {
                let siblings = parts.iter().filter(|part| std::ptr::eq(part.0.data, selection.data));
                let tallest =
                    siblings.filter_map(|part| part.0.rows.last()).map(|row| weights[*row]).fold(0.0, f64::max);
                cells = Column::numbers("", weights.iter().map(|height| Some(100.0 * height / tallest)));
            }
            numbers.extend(selection.rows.iter().filter_map(|row| cells.number(*row)));
            selection
                .shares(&cells, &weights)
                .into_iter()
                .for_each(|(word, share)| *sums.entry(word).or_default() += share);
            colouring.cells.push(Some(cells));
        }
        colouring.has_others = sums.remove("").is_some();
        if numbers.is_empty() {
            colouring.words = sums.keys().cloned().collect();
            let data = parts[0].0.data;
            if !sums.is_empty() && sums.keys().all(|word| data.levels.contains(word)) {
                (colouring.words, colouring.palette) = (data.levels.clone(), data.palette.clone());
                sums = data.levels.iter().zip(0u32..).map(|(level, at)| (level.clone(), -f64::from(at))).collect();
            }
            let order = |word: &String| ORDERED.iter().position(|known| known == word);
            colouring.words.sort_by(|a, b| order(a).cmp(&order(b)).then(sums[b].total_cmp(&sums[a])));
            colouring.has_others |= colouring.words.len() > Colour::DISTINCT;
            colouring.words.truncate(Colour::DISTINCT);
            if column == "class" {
                colouring.words.sort_by_key(|class| class_order(class));
            }
        } else {
            colouring.scale = Some(scale(column, &numbers, options));
        }
        Ok(colouring)
    }

    /// What an option asks for, or else the intensity if there is one.
    pub fn column_or_intensity<'a>(options: &'a FigureOptions, selections: &[Selection]) -> &'a str {
        let has_intensity = selections.iter().all(|selection| selection.data.has("intensity"));
        options.colour.as_deref().unwrap_or(if has_intensity { "intensity" } else { "none" })
    }

    pub fn of(&self, part: usize, row: usize) -> Colour {
        match (self.cells.get(part).and_then(Option::as_ref), &self.scale) {
            (None, _) => Colour::category(0),
            (Some(cells), Some(scale)) => cells.number(row).map_or(Colour::FAINT, |number| scale.colour(number)),
            (Some(cells), None) => {
                self.words.iter().position(|word| word == cells.text(row)).map_or(Colour::FAINT, |at| self.colour(at))
            }
        }
    }

    fn colour(&self, word: usize) -> Colour {
        self.palette.get(word).copied().unwrap_or(Colour::category(word))
    }

    /// Whether its colours stand for a few values, and not for a scale.
    pub fn has_categories(&self) -> bool {
        !self.words.is_empty()
    }

    /// Puts the rows of the commonest word or count lowest, so that they hide no rarer one. Those without a colour lie beneath.
    pub fn stack(&self, part: usize, rows: &mut [usize]) {
        let Some(Some(cells)) = self.cells.get(part).filter(|_| self.palette.is_empty()) else { return };
        let is_count = |row: &usize| {
            cells.number(*row).is_none_or(|number| (0.0..=MOST_COUNT).contains(&number) && number.fract() == 0.0)
        };
        if !rows.iter().all(is_count) {
            return;
        }
        let mut counts = std::collections::HashMap::<String, usize>::new();
        rows.iter().for_each(|row| *counts.entry(word(cells, *row)).or_default() += 1);
        let has_colour =
            |row: usize| cells.number(row).is_some() || self.words.iter().any(|word| word == cells.text(row));
        rows.sort_by_cached_key(|row| {
            std::cmp::Reverse(if has_colour(*row) { counts[&word(cells, *row)] } else { usize::MAX })
        });
    }

    /// An empty chart with this key.
    pub fn chart(&self) -> Chart {
        let entry = |(at, word): (usize, &String)| Entry(Symbol::Dot(self.colour(at)), name(&self.column, word));
        let others = self.has_others.then(|| {
            Entry(
                Symbol::Dot(Colour::FAINT),
                match self.words.len() {
                    0 if !self.without_value.is_empty() => self.without_value,
                    count if count < Colour::DISTINCT => "none",
                    _ => "others, or none",
                }
                .into(),
            )
        });
        let legend_title = if self.words.is_empty() { Text::default() } else { label(&self.column) };
        let legend = self.words.iter().enumerate().map(entry).chain(others).collect();
        Chart { scale: self.scale.clone(), legend, legend_title, ..Chart::default() }
    }
}

fn scale(column: &str, numbers: &[f64], options: &FigureOptions) -> Scale {
    let (low, high) =
        numbers.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(*x), high.max(*x)));
    let asked = options.colour_range.unwrap_or_default();
    let is_signed = SIGNED.iter().any(|signed| column.starts_with(signed));
    let is_diverging = is_signed && (low < 0.0 && high > 0.0 || asked.min.is_finite() && asked.min == -asked.max);
    let (low, high) = if is_diverging { (low.min(-high), high.max(-low)) } else { (low, high) };
    let range =
        (if asked.min.is_finite() { asked.min } else { low }, if asked.max.is_finite() { asked.max } else { high });
    let label = if column == "intensity" { "Relative intensity (%)".into() } else { label(column) };
    Scale {
        label,
        range,
        is_logarithmic: (column.starts_with("intensity") || column == "sn") && range.0 > 0.0,
        is_diverging,
    }
}
