//! The UpSet plot: how many formulae each combination of groups holds, and no other group.

use std::collections::BTreeMap;

use krevelen_core::study::Filters;
use krevelen_report::{Anchor, Axis, Bar, Chart, Colour, Dot, Label, Mark, Panel, Stroke};

use super::labels::{metadata_columns, short_name};
use crate::draw::figure::options::FigureOptions;
use crate::draw::figure::selection::Selection;
use crate::error::{Error, Result};
use crate::study::folder::Study;
use crate::words::grouped;

/// More sets than this cannot be read, and so many of their combinations are drawn.
const MOST_SETS: usize = 16;
const MOST_BARS: usize = 20;
/// The width in mm that the names of the sets take, and that a bar needs.
const NAMES_MM: f64 = 40.0;
const BAR_MM: f64 = 3.2;
/// The height in mm of the bars, and of one set's row beneath them.
const BARS_MM: f64 = 55.0;
const ROW_MM: f64 = 4.2;

/// From each set's name and whether it holds each row. `rows` says what those are. `None` for too few or many sets.
pub(crate) fn upset(sets: &[(String, Vec<bool>)], rows: &str, width: Option<f64>) -> Option<Chart> {
    let all = sets.first().filter(|_| (2..=MOST_SETS).contains(&sets.len()))?.1.len();
    let mut sizes: BTreeMap<Vec<bool>, usize> = BTreeMap::new();
    (0..all).for_each(|row| *sizes.entry(sets.iter().map(|set| set.1[row]).collect()).or_default() += 1);
    let mut bars: Vec<(Vec<bool>, usize)> = sizes.into_iter().rev().filter(|bar| bar.0.contains(&true)).collect();
    bars.sort_by_key(|bar| std::cmp::Reverse(bar.1));
    let fitting = width.map_or(MOST_BARS, |width| (((width - NAMES_MM) / BAR_MM) as usize).min(MOST_BARS));
    let rest = bars.split_off(bars.len().min(fitting));

    let top = 1.22 * bars.first().map_or(1.0, |bar| bar.1 as f64);
    let level = |set: usize| -top * ROW_MM / BARS_MM * (set as f64 + 0.75);
    let mut marks = vec![Mark::Line(vec![(-1.0, 0.0), (bars.len() as f64, 0.0)], Stroke::new(Colour::INK, 0.6, 0.0))];
    let mut counts = Vec::new();
    for (at, (members, size)) in bars.iter().enumerate() {
        let (x, height) = (at as f64, *size as f64);
        let held = (0..sets.len()).filter(|set| members[*set]);
        let dot = |set: usize| Dot::new((x, level(set)), if members[set] { Colour::INK } else { Colour::PALE }, 2.6);
        marks.extend([
            Mark::Bars(vec![Bar { x: (x - 0.35, x + 0.35), y: (0.0, height), colour: Colour::BLUE }]),
            Mark::Dots((0..sets.len()).map(dot).collect()),
            Mark::Line(held.map(|set| (x, level(set))).collect(), Stroke::new(Colour::INK, 1.0, 0.0)),
        ]);
        counts.push(Label { at: (x, height), text: grouped(*size).into() });
    }
    if counts.len() <= 4 {
        marks.extend(counts.into_iter().map(|count| Mark::Note(count, Anchor::Middle, (0.0, 6.0))));
    } else {
        marks.push(Mark::StickLabels(counts));
    }
    let named = |(at, (name, held)): (usize, &(String, Vec<bool>))| {
        (level(at), format!("{name} ({})", grouped(held.iter().filter(|held| **held).count())).into())
    };
    let below_zero = sets.iter().enumerate().map(named).collect();
    let y = Axis { below_zero, is_whole: true, ..Axis::new(format!("Number of {rows}")) };
    let others = format!("{} more in smaller combinations", grouped(rest.iter().map(|bar| bar.1).sum()));
    let x = Axis { categories: vec!["".into(); bars.len()], ..Axis::new(if rest.is_empty() { "" } else { &others }) };
    let panel = Panel { x, y: y.between(level(sets.len()), top), marks, ..Panel::default() };
    let size_mm = (if bars.len() > 8 { 170.0 } else { 120.0 }, BARS_MM + ROW_MM * sets.len() as f64 + 16.0);
    Some(Chart { panels: vec![panel], size_mm, keeps_height: true, ..Chart::default() })
}

impl Study {
    /// The sets are the groups, or the values of the column `--by`, or else the samples.
    pub(in crate::draw::figure) fn upset(&self, options: &FigureOptions) -> Result<Chart> {
        let (summary, samples, heights) =
            (self.summary(), self.text_table("samples", |_| true)?, self.table("normalised")?);
        let asked = options.by.clone().or(summary.study.group.clone().filter(|_| summary.groups.len() > 1));
        let mut by = metadata_columns(&samples, &asked);
        if by.len() < asked.as_ref().map_or(0, Vec::len) {
            return Err(Error::Usage(format!(
                "--by: samples.csv has no column {:?}",
                asked.unwrap_or_default().join(",")
            )));
        }
        by.extend(by.is_empty().then_some("sample"));
        let columns =
            |names: Vec<String>| names.iter().filter_map(|name| super::subsets::heights(&heights, name)).collect();
        let mut members: Vec<(String, Vec<&[f64]>)> =
            self.sets_by(&samples, &by).into_iter().map(|set| (set.0, columns(set.1))).collect();
        members.retain(|set| !set.1.is_empty());
        let keys = heights.columns.iter().take(3).cloned().collect();
        let data = self.dataset(&keys, |_| Some(1.0))?;
        let rows = Selection::new(&data, options, None)?.rows;
        if rows.is_empty() {
            return Err(Error::Input("the figure would be empty. No rows are selected.".into()));
        }
        let filters = Filters { blank_ratio: 0.0, min_presence: summary.study.min_presence.unwrap_or(0.0) };
        let holds = |samples: &[&[f64]], row: usize| {
            filters.is_present(samples.iter().filter(|own| own[row] > 0.0).count(), samples.len())
        };
        let sets: Vec<(String, Vec<bool>)> = members
            .iter()
            .map(|(name, samples)| {
                (short_name(summary, name).into(), rows.iter().map(|row| holds(samples, *row)).collect())
            })
            .collect();
        upset(&sets, summary.rows_in_words(), options.width).ok_or_else(|| {
            Error::Usage(format!(
                "upset takes 2 to {MOST_SETS} sets, and there are {}; name another column of the samples with --by",
                sets.len()
            ))
        })
    }
}
