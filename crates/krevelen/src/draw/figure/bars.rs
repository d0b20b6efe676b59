//! Shares: of classes, and of the DBE within one class.

use krevelen_core::composition::LogNormalFit;
use krevelen_report::{Axis, Bar, Chart, Colour, Dot, Entry, Mark, Panel, Stroke, Symbol, Text};

use super::colouring::{axis, class_order, label, name};
use super::options::FigureOptions;
use super::selection::Selection;
use crate::error::Result;

/// The rest are gathered in one bar.
const MOST_BARS: usize = 18;
/// So are those that reach this percentage in no series, if there are several.
const LEAST_SHARE: f64 = 0.1;

/// A name, and the percentage in each class.
pub(super) type Series = (Text, Vec<(String, f64)>);

pub(super) fn classes(selections: &[Selection], options: &FigureOptions) -> Result<Chart> {
    let usual = [selections[0].usual_views().1.to_string()];
    let columns = options.by.as_deref().filter(|columns| !columns.is_empty()).unwrap_or(&usual);
    let counts = options.count == Some(true) || !selections.iter().all(|selection| selection.data.has("intensity"));
    let mut series: Vec<Series> = Vec::new();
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
        series.push((title, selection.assigned().shares(&data.column(by)?, &weights)));
    }
    let amount = match counts {
        true if selections.iter().any(repeats_a_formula) => "Share of the ions (%)",
        true => "Share of the formulae (%)",
        false => "Share of the intensity (%)",
    };
    let by = &columns[columns.len() - 1];
    let mut chart =
        if series.len() > Colour::DISTINCT { stacked(&series, by, amount) } else { grouped(&series, by, amount) };
    chart.panels[0].message = series.iter().all(|one| one.1.is_empty()).then(|| selections[0].why_empty());
    Ok(chart)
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

/// The names of the largest classes, and each series' shares of those and then of the rest.
fn largest(series: &[Series], by: &str, most: usize) -> (Vec<Text>, Vec<Vec<f64>>) {
    let mut sums = std::collections::BTreeMap::<&str, f64>::new();
    series.iter().flat_map(|one| &one.1).for_each(|(class, share)| *sums.entry(class).or_default() += share);
    let mut classes: Vec<&str> = sums.keys().copied().collect();
    classes.sort_by(|a, b| sums[b].total_cmp(&sums[a]));
    let shows = |class: &str| series.iter().flat_map(|one| &one.1).any(|own| own.0 == class && own.1 >= LEAST_SHARE);
    let all = classes.len();
    classes.truncate(most);
    if classes.iter().filter(|class| !shows(class)).count() > 1 {
        classes.retain(|class| shows(class));
    }
    let (has_rest, number) = (classes.len() < all, |class: &str| class.parse().unwrap_or(f64::INFINITY));
    if classes.iter().all(|class| class.is_empty() || number(class).is_finite()) {
        classes.sort_by(|a, b| number(a).total_cmp(&number(b)));
    } else if by == "class" {
        classes.sort_by_key(|class| class_order(class));
    }
    let shares = |(_, shares): &Series| {
        let sum = |test: &dyn Fn(&str) -> bool| {
            shares.iter().filter(|share| test(&share.0)).map(|share| share.1).sum::<f64>()
        };
        let own = classes.iter().map(|class| sum(&|other| other == *class));
        own.chain(has_rest.then(|| sum(&|other| !classes.contains(&other)))).collect()
    };
    (
        classes.iter().map(|class| name(by, class)).chain(has_rest.then(|| "all others".into())).collect(),
        series.iter().map(shares).collect(),
    )
}

fn grouped(series: &[Series], by: &str, amount: &str) -> Chart {
    let ((categories, shares), width) = (largest(series, by, MOST_BARS), 0.8 / series.len() as f64);
    let mut bars = Vec::new();
    for (place, shares) in shares.iter().enumerate() {
        bars.extend(shares.iter().enumerate().map(|(at, share)| {
            let left = at as f64 - 0.4 + width * place as f64;
            Bar { x: (left, left + width), y: (0.0, *share), colour: Colour::category(place) }
        }));
    }
    let entry = |(place, one): (usize, &Series)| Entry(Symbol::Square(Colour::category(place)), one.0.clone());
    let size_mm = (if bars.len() > 20 || series.len() > 1 { 180.0 } else { 120.0 }, 80.0);
    let panel = Panel {
        x: Axis { categories, ..Axis::new(label(by)) },
        y: Axis::new(amount).zeroed(),
        marks: vec![Mark::Bars(bars)],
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
    let ((names, shares), mut bars) = (largest(series, by, Colour::DISTINCT), Vec::new());
    for (at, shares) in shares.iter().enumerate() {
        let mut base = 0.0;
        for (place, share) in shares.iter().enumerate() {
            bars.push(Bar {
                x: (at as f64 - 0.42, at as f64 + 0.42),
                y: (base, base + share),
                colour: Colour::category(place),
            });
            base += share;
        }
    }
    let x = Axis { categories: series.iter().map(|one| one.0.clone()).collect(), ..Axis::default() };
    let panel =
        Panel { x, y: Axis::new(amount).between(0.0, 100.0), marks: vec![Mark::Bars(bars)], ..Panel::default() };
    let legend = names
        .into_iter()
        .enumerate()
        .map(|(place, name)| Entry(Symbol::Square(Colour::category(place)), name))
        .collect();
    Chart { panels: vec![panel], legend, legend_title: label(by), size_mm: (180.0, 90.0), ..Chart::default() }
}

/// The largest class among the selected rows of the first input, in every input.
pub(super) fn dbe_distribution(selections: &[Selection]) -> Result<Chart> {
    let first = selections[0].assigned();
    let class = first
        .shares(&first.data.column("class")?, &first.data.weights(&["intensity_summed"]))
        .into_iter()
        .next()
        .unwrap_or_default()
        .0;
    let (mut marks, mut legend) = (Vec::new(), Vec::new());
    for (place, selection) in selections.iter().enumerate() {
        let (mut members, classes, colour) =
            (selection.assigned(), selection.data.column("class")?, Colour::category(place));
        members.rows.retain(|row| classes.text(*row) == class);
        let shares = members.shares(&members.data.column("dbe")?, &members.data.weights(&["intensity_summed"]));
        let mut points: Vec<(f64, f64)> =
            shares.iter().filter_map(|(dbe, share)| Some((dbe.parse().ok()?, *share))).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        legend.push(Entry(Symbol::Dot(colour), selection.data.name.as_str().into()));
        match LogNormalFit::of(&points) {
            Ok(fit) => {
                let (stroke, last) = (Stroke::new(colour, 0.9, 3.0), points[points.len() - 1].0);
                let curve: Vec<(f64, f64)> =
                    (1..=200).map(|step| last * f64::from(step) / 200.0).map(|dbe| (dbe, fit.at(dbe))).collect();
                marks.extend([Mark::Span(curve.clone()), Mark::Line(curve, stroke)]);
                legend.push(Entry(Symbol::Line(stroke), format!("μ = {:.2}, σ = {:.2}", fit.mu, fit.sigma).into()));
            }
            Err(_) => legend.push(Entry(Symbol::Line(Stroke::new(colour, 0.0, 0.0)), "no log-normal fit".into())),
        }
        marks.push(Mark::Dots(points.into_iter().map(|point| Dot::new(point, colour, 2.0)).collect()));
    }
    let y = Axis::new(Text::from("Share of class ").join(&Text::formula(&class)).then(" (%)")).zeroed();
    let panel = Panel {
        x: axis("dbe").zeroed(),
        y,
        marks,
        message: class.is_empty().then(|| first.why_empty()),
        ..Panel::default()
    };
    Ok(Chart { panels: vec![panel], legend, ..Chart::default() })
}
