//! The shares of classes, as bars.

use krevelen_report::{Axis, Bar, Chart, Colour, Entry, Mark, Panel, Scale, Stroke, Symbol, Text};

use super::colouring::{label, name};
use super::options::FigureOptions;
use super::selection::{Selection, class_order};
use crate::error::Result;

/// The rest are gathered in one bar.
const MOST_BARS: usize = 18;
/// A column of more numbers than this is a measurement, and has no classes.
const MOST_NUMBERS: usize = 200;
/// Also gathered are those that reach this percentage in no series, if there are several.
const LEAST_SHARE: f64 = 0.1;

/// The amount in each class, and the standard deviation of those that have one.
#[derive(Clone)]
pub(super) struct Series {
    pub name: Text,
    pub shares: Vec<(String, f64)>,
    pub spreads: Vec<(String, f64)>,
}

pub(super) fn classes(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let usual = [selections[0].usual_views().1.to_string()];
    let columns = options.by.as_deref().filter(|columns| !columns.is_empty()).unwrap_or(&usual);
    let counts = options.count == Some(true) || !selections.iter().all(|selection| selection.data.has("intensity"));
    let (mut series, is_absolute) = (Vec::new(), options.absolute == Some(true));
    for (selection, by) in selections.iter().flat_map(|selection| columns.iter().map(move |by| (selection, by))) {
        let data = selection.data;
        // The same intensities as in the summary.
        let weights = if counts {
            vec![1.0; data.formulae.len()]
        } else {
            data.weights(&[if by == "class" { "intensity_summed" } else { "intensity_corrected" }])
        };
        let title = match (selections.len(), columns.len()) {
            (_, 1) => data.name.as_str().into(),
            (1, _) => label(by),
            _ => Text::from(&data.name).then(": ").join(&label(by)),
        };
        let (assigned, column) = (selection.assigned(), data.column(by)?);
        let shares = if is_absolute { formulae_by(&assigned, &column) } else { assigned.shares(&column, &weights) };
        series.push(Series { name: title, shares, spreads: Vec::new() });
    }
    let amount = match counts {
        _ if is_absolute => "Number of formulae",
        true if selections.iter().any(repeats_a_formula) => "Share of the ions (%)",
        true => "Share of the formulae (%)",
        false => "Share of the intensity (%)",
    };
    let by = &columns[columns.len() - 1];
    let mut chart =
        if series.len() > Colour::DISTINCT { stacked(&series, by, amount) } else { grouped(&series, by, amount) };
    chart.panels[0].message = series.iter().all(|one| one.shares.is_empty()).then(|| selections[0].why_empty());
    Ok(chart)
}

/// How many distinct formulae have each value of a column.
fn formulae_by(selection: &Selection, column: &krevelen_io::Column) -> Vec<(String, f64)> {
    let mut sets = std::collections::BTreeMap::<String, std::collections::HashSet<_>>::new();
    for row in &selection.rows {
        sets.entry(super::foreign::word(column, *row)).or_default().insert(selection.data.formulae[*row]);
    }
    sets.into_iter().map(|(value, set)| (value, set.len() as f64)).collect()
}

/// Whether some formula is seen as several ions, so that a count of rows is no count of formulae.
fn repeats_a_formula(selection: &Selection) -> bool {
    let mut seen = std::collections::HashSet::new();
    selection
        .assigned()
        .rows
        .iter()
        .filter_map(|row| selection.data.formulae[*row])
        .any(|formula| !seen.insert(formula))
}

/// The largest classes, their names, and each series' shares of those and then of the rest. Numbers are all kept.
fn largest<'a>(series: &'a [Series], by: &str, most: usize) -> (Vec<&'a str>, Vec<Text>, Vec<Vec<f64>>) {
    let mut sums = std::collections::BTreeMap::<&str, f64>::new();
    series.iter().flat_map(|one| &one.shares).for_each(|(class, share)| *sums.entry(class).or_default() += share);
    let mut classes: Vec<&str> = sums.keys().copied().collect();
    classes.sort_by(|a, b| sums[b].total_cmp(&sums[a]));
    let shows =
        |class: &str| series.iter().flat_map(|one| &one.shares).any(|own| own.0 == class && own.1 >= LEAST_SHARE);
    let (all, number) = (classes.len(), |class: &str| class.parse().unwrap_or(f64::INFINITY));
    if all <= MOST_NUMBERS && classes.iter().all(|class| class.is_empty() || number(class).is_finite()) {
        classes.sort_by(|a, b| number(a).total_cmp(&number(b)));
    } else {
        classes.truncate(most);
        if classes.iter().filter(|class| !shows(class)).count() > 1 {
            classes.retain(|class| shows(class));
        }
        classes.sort_by(|a, b| number(a).total_cmp(&number(b)));
        if by == "class" {
            classes.sort_by_key(|class| class_order(class));
        }
    }
    let has_rest = classes.len() < all;
    let shares = |Series { shares, .. }: &Series| {
        let sum = |test: &dyn Fn(&str) -> bool| {
            shares.iter().filter(|share| test(&share.0)).map(|share| share.1).sum::<f64>()
        };
        let own = classes.iter().map(|class| sum(&|other| other == *class));
        own.chain(has_rest.then(|| sum(&|other| !classes.contains(&other)))).collect()
    };
    (
        classes.clone(),
        classes.iter().map(|class| name(by, class)).chain(has_rest.then(|| "all others".into())).collect(),
        series.iter().map(shares).collect(),
    )
}

pub(super) fn grouped(series: &[Series], by: &str, amount: &str) -> Chart {
    let ((classes, categories, shares), width) = (largest(series, by, MOST_BARS), 0.8 / series.len() as f64);
    let (mut bars, mut error_bars) = (Vec::new(), Vec::new());
    for (place, shares) in shares.iter().enumerate() {
        for (class, spread) in &series[place].spreads {
            let Some(at) = classes.iter().position(|own| own == class) else { continue };
            let x = at as f64 - 0.4 + width * (place as f64 + 0.5);
            let ends = vec![(x, (shares[at] - spread).max(0.0)), (x, shares[at] + spread)];
            error_bars.extend([Mark::Span(ends.clone()), Mark::Line(ends, Stroke::new(Colour::INK, 0.6, 0.0))]);
        }
        bars.extend(shares.iter().enumerate().map(|(at, share)| {
            let left = at as f64 - 0.4 + width * place as f64;
            Bar { x: (left, left + width), y: (0.0, *share), colour: Colour::category(place) }
        }));
    }
    let entry = |(place, one): (usize, &Series)| Entry(Symbol::Square(Colour::category(place)), one.name.clone());
    let size_mm = (if bars.len() > 20 || series.len() > 1 { 180.0 } else { 120.0 }, 80.0);
    let panel = Panel {
        x: Axis { categories, ..Axis::new(label(by)) },
        y: Axis::new(amount).zeroed(),
        marks: [Mark::Bars(bars)].into_iter().chain(error_bars).collect(),
        ..Panel::default()
    };
    Chart {
        panels: vec![panel],
        legend: series.iter().enumerate().filter(|_| series.len() > 1).map(entry).collect(),
        size_mm,
        ..Chart::default()
    }
}

/// One bar for each series, in which the classes lie on top of each other.
pub(super) fn stacked(series: &[Series], by: &str, amount: &str) -> Chart {
    let ((classes, names, shares), mut bars) = (largest(series, by, Colour::DISTINCT), Vec::new());
    // More numbers than there are colours lie along a scale.
    let scale = Scale {
        label: Text::default(),
        range: (0.0, classes.len() as f64 - 1.0),
        is_logarithmic: false,
        is_diverging: false,
    };
    let colour = |place: usize| {
        if classes.len() > Colour::DISTINCT { scale.colour(place as f64) } else { Colour::category(place) }
    };
    for (at, shares) in shares.iter().enumerate() {
        let mut base = 0.0;
        for (place, share) in shares.iter().enumerate() {
            bars.push(Bar { x: (at as f64 - 0.42, at as f64 + 0.42), y: (base, base + share), colour: colour(place) });
            base += share;
        }
    }
    let x = Axis { categories: series.iter().map(|one| one.name.clone()).collect(), ..Axis::default() };
    let is_whole = amount.ends_with("(%)") && shares.iter().any(|own| own.iter().sum::<f64>() > 99.0);
    let y = if is_whole { Axis::new(amount).between(0.0, 100.0) } else { Axis::new(amount).zeroed() };
    let panel = Panel { x, y, marks: vec![Mark::Bars(bars)], ..Panel::default() };
    let legend =
        names.into_iter().enumerate().map(|(place, name)| Entry(Symbol::Square(colour(place)), name)).collect();
    Chart { panels: vec![panel], legend, legend_title: label(by), size_mm: (180.0, 90.0), ..Chart::default() }
}
