//! Figures with a bar or a leaf for each sample, which show its group.

use std::collections::BTreeMap;

use krevelen_core::study::{Distance, Merge, leaf_order};
use krevelen_io::Table;
use krevelen_report::{Axis, Bar, Chart, Colour, Dot, Entry, Mark, Panel, Stroke, Symbol, Text};

use super::labels::{group_of, group_title, number, short_name, text};
use crate::study::summary::StudySummary;

/// Half the width of a bar.
const HALF_BAR: f64 = 0.42;

/// Sorts samples by their groups, and returns the stretch of each group.
pub(super) fn by_group<T>(
    samples: &mut [T],
    name: impl Fn(&T) -> &str,
    summary: &StudySummary,
) -> Vec<((f64, f64), Text)> {
    samples.sort_by_cached_key(|one| group_of(summary, name(one)).unwrap_or(usize::MAX));
    let groups: Vec<Option<usize>> = samples.iter().map(|one| group_of(summary, name(one))).collect();
    let span = |(place, group): (usize, &crate::study::summary::GroupRecord)| {
        let first = groups.iter().position(|own| *own == Some(place))?;
        let last = groups.iter().rposition(|own| *own == Some(place))?;
        Some(((first as f64 - HALF_BAR, last as f64 + HALF_BAR), group.name.as_str().into()))
    };
    summary.groups.iter().enumerate().filter_map(span).collect()
}

/// Each sample's kept ions, and its error if it was assigned here.
pub(crate) fn quality(samples: &Table, summary: &StudySummary) -> Chart {
    let rows = (0..samples.rows()).filter(|row| text(samples, "role", *row) == "sample");
    let mut rows: Vec<(&str, usize)> = rows.map(|row| (text(samples, "sample", row), row)).collect();
    let spans = by_group(&mut rows, |row| row.0, summary);
    let colour = |row: usize| Colour::category(if text(samples, "flags", row).is_empty() { 0 } else { 3 });
    let panel = |(column, label): &(&str, &str)| {
        let bar = |(at, (_, row)): (usize, &(&str, usize))| Bar {
            x: (at as f64 - HALF_BAR, at as f64 + HALF_BAR),
            y: (0.0, number(samples, column, *row).unwrap_or(0.0)),
            colour: colour(*row),
        };
        let categories = rows.iter().map(|row| short_name(summary, row.0).into()).collect();
        Panel {
            x: Axis { categories, spans: spans.clone(), ..Axis::default() },
            y: Axis::new(label).zeroed(),
            marks: vec![Mark::Bars(rows.iter().enumerate().map(bar).collect())],
            ..Panel::default()
        }
    };
    let legend = [(0, "no flag"), (3, "flagged")]
        .map(|(colour, name)| Entry(Symbol::Square(Colour::category(colour)), name.into()));
    let shown = if summary.study.keep_formulae == Some(true) { 1 } else { 2 };
    let panels =
        [("formulae", "Ions"), ("median_error_ppm", "Median error (ppm)")].iter().take(shown).map(panel).collect();
    Chart { panels, columns: shown, legend: legend.into(), size_mm: (180.0, 75.0), ..Chart::default() }
}

/// An entry for each group that has a colour of its own, and one for the others.
fn group_legend(summary: &StudySummary, has_others: bool) -> Vec<Entry> {
    let named = summary.groups.iter().take(Colour::DISTINCT).enumerate();
    let has_others = !summary.groups.is_empty() && (has_others || summary.groups.len() > Colour::DISTINCT);
    let others = has_others.then(|| Entry(Symbol::Dot(Colour::FAINT), "others".into()));
    named
        .map(|(at, group)| Entry(Symbol::Dot(Colour::category(at)), group.name.as_str().into()))
        .chain(others)
        .collect()
}

/// The clusters, with a dot in the colour of its group at each leaf.
pub(crate) fn dendrogram(clusters: &Table, summary: &StudySummary) -> Chart {
    let (count, mut names, mut merges) = (clusters.rows() + 1, BTreeMap::new(), Vec::new());
    for row in 0..clusters.rows() {
        // A part can only be a sample or an earlier cluster.
        let parts =
            ["left", "right"].map(|side| (number(clusters, side, row).unwrap_or(0.0) as usize).min(count + row - 1));
        names.extend(parts.into_iter().zip(["left_sample", "right_sample"].map(|side| text(clusters, side, row))));
        merges.push(Merge { parts, distance: number(clusters, "distance", row).unwrap_or(0.0) });
    }
    let (order, mut tops) = (leaf_order(&merges), vec![(0.0, 0.0); count]);
    order.iter().enumerate().for_each(|(at, leaf)| tops[*leaf].0 = at as f64);
    let mut marks = Vec::new();
    for Merge { parts, distance } in merges {
        let [left, right] = parts.map(|part| tops[part]);
        marks.push(Mark::Line(
            vec![left, (left.0, distance), (right.0, distance), right],
            Stroke::new(Colour::INK, 0.7, 0.0),
        ));
        tops.push(((left.0 + right.0) / 2.0, distance));
    }
    marks.push(Mark::Span(tops));
    let leaves: Vec<&str> = order.iter().map(|leaf| names.get(leaf).copied().unwrap_or_default()).collect();
    let groups: Vec<Option<usize>> = leaves.iter().map(|name| group_of(summary, name)).collect();
    let mut y = Axis::new(match summary.study.distance {
        Some(Distance::Jaccard) => "Jaccard distance",
        _ => "Bray–Curtis distance",
    });
    if summary.groups.is_empty() {
        y = y.zeroed();
    } else {
        let radius = (150.0 / count as f64).clamp(0.6, 3.0);
        let dot = |(at, group): (usize, &Option<usize>)| {
            Dot::new((at as f64, 0.0), group.map_or(Colour::FAINT, Colour::category), radius)
        };
        marks.push(Mark::Dots(groups.iter().enumerate().map(dot).collect()));
    }
    let panel = Panel {
        x: Axis { categories: leaves.iter().map(|name| short_name(summary, name).into()).collect(), ..Axis::default() },
        y,
        marks,
        message: (count < 2).then(|| "There are too few samples.".into()),
        ..Panel::default()
    };
    Chart {
        panels: vec![panel],
        legend: group_legend(summary, groups.contains(&None)),
        legend_title: group_title(summary).into(),
        size_mm: (180.0, 85.0),
        ..Chart::default()
    }
}
