//! How the intensity of a heteroatom class lies over DBE or carbon number.

use krevelen_core::composition::LogNormalFit;
use krevelen_report::{Axis, Chart, Colour, Dot, Entry, Mark, Panel, Stroke, Symbol, Text};

use super::colouring::axis;
use super::options::FigureOptions;
use super::selection::Selection;
use crate::error::Result;

/// Percent of a class's summed intensity at each value of a column.
fn shares(selection: &Selection, class: &str, column: &str) -> Result<Vec<(f64, f64)>> {
    let (mut members, classes) = (selection.assigned(), selection.data.column("class")?);
    members.rows.retain(|row| classes.text(*row) == class);
    let shares = members.shares(&members.data.column(column)?, &members.data.weights(&["intensity_summed"]));
    let mut points: Vec<(f64, f64)> =
        shares.iter().filter_map(|(at, share)| Some((at.parse().ok()?, *share))).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(points)
}

/// The log-normal fit as a line, and its entry in the legend.
fn fitted(points: &[(f64, f64)], colour: Colour, prefix: Text) -> (Vec<Mark>, Entry) {
    let Ok(fit) = LogNormalFit::of(points) else {
        return (Vec::new(), Entry(Symbol::Line(Stroke::new(colour, 0.0, 0.0)), prefix.then("no log-normal fit")));
    };
    let (stroke, last) = (Stroke::new(colour, 0.9, 3.0), points[points.len() - 1].0);
    let curve: Vec<(f64, f64)> =
        (1..=200).map(|step| last * f64::from(step) / 200.0).map(|dbe| (dbe, fit.at(dbe))).collect();
    let words = prefix.then(&format!("μ = {:.2}, σ = {:.2}", fit.mu, fit.sigma));
    (vec![Mark::Span(curve.clone()), Mark::Line(curve, stroke)], Entry(Symbol::Line(stroke), words))
}

/// A panel for each class that is named, or for the largest, with every input. `column` is `dbe` or `C`.
pub(super) fn chart(selections: &[Selection], column: &str, options: &FigureOptions) -> Result<Chart> {
    let classes = Selection::largest_classes(selections, options.class.as_ref().map_or(1, Vec::len))?;
    let mut chart = Chart::default();
    let panel = |class: &String| {
        let y = Axis::new(Text::from("Share of class ").join(&Text::formula(class)).then(" (%)")).zeroed();
        let x = if column == "dbe" { axis(column).zeroed() } else { axis(column) };
        Panel { x, y, message: class.is_empty().then(|| selections[0].why_empty()), ..Panel::default() }
    };
    chart.panels = classes.iter().map(panel).collect();
    for (place, selection) in selections.iter().enumerate() {
        let colour = Colour::category(place);
        chart.legend.push(Entry(Symbol::Dot(colour), selection.data.name.as_str().into()));
        for (class, panel) in classes.iter().zip(&mut chart.panels) {
            let points = shares(selection, class, column)?;
            if column == "dbe" {
                let prefix = if classes.len() > 1 { Text::formula(class).then(": ") } else { Text::default() };
                let (marks, entry) = fitted(&points, colour, prefix);
                panel.marks.extend(marks);
                chart.legend.push(entry);
            } else {
                panel.marks.push(Mark::Line(points.clone(), Stroke::new(colour, 0.6, 0.0)));
            }
            let radius = if column == "dbe" { 2.0 } else { 1.4 };
            panel.marks.push(Mark::Dots(points.into_iter().map(|point| Dot::new(point, colour, radius)).collect()));
        }
    }
    Ok(chart)
}
