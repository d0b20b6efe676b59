//! The classes of a study's samples: a bar for each sample, or the mean of each group with its spread.

use std::collections::BTreeSet;

use krevelen_core::study::{Weighting, standard_deviation};
use krevelen_io::Table;
use krevelen_report::{Chart, Colour, Entry, Stroke, Symbol};

use super::labels::{number, short_name, text};
use super::samples::by_group;
use crate::draw::figure::bars::{Series, grouped, stacked};
use crate::draw::figure::options::FigureOptions;
use crate::error::{Error, Result};
use crate::study::summary::StudySummary;

/// A sample, and its rows of `classes.csv`.
type Sample<'a> = (&'a str, &'a [usize]);

/// The mean of each class over some samples. One that a sample lacks counts as 0 there.
fn mean_series(name: &str, samples: &[Series]) -> Series {
    let classes: BTreeSet<&String> = samples.iter().flat_map(|own| &own.shares).map(|share| &share.0).collect();
    let values = |class: &String| -> Vec<f64> {
        samples
            .iter()
            .map(|own| own.shares.iter().find(|share| share.0 == *class).map_or(0.0, |share| share.1))
            .collect()
    };
    let mean = |class: &&String| ((*class).clone(), values(class).iter().sum::<f64>() / samples.len() as f64);
    let spread = |class: &&String| Some(((*class).clone(), standard_deviation(&values(class))?));
    Series {
        name: name.into(),
        shares: classes.iter().map(mean).collect(),
        spreads: classes.iter().filter_map(spread).collect(),
    }
}

pub(crate) fn classes(table: &Table, summary: &StudySummary, options: &FigureOptions) -> Result<Chart> {
    let by = match options.by.as_deref().unwrap_or_default() {
        [] => "compound_class",
        [by] => by,
        _ => return Err(Error::Usage("--by: the classes of a study are drawn by one column".into())),
    };
    let (column, amount) =
        match (options.absolute == Some(true), options.count.unwrap_or(summary.weighting() == Weighting::Number)) {
            (true, _) => ("formulae", "Number of formulae"),
            (_, true) => ("number_percent", "Share of the formulae (%)"),
            _ => ("intensity_percent", "Share of the intensity (%)"),
        };
    let known: Vec<&str> =
        (0..table.rows()).map(|row| text(table, "by", row)).collect::<BTreeSet<_>>().into_iter().collect();
    if !known.is_empty() && !known.contains(&by) {
        return Err(Error::from(krevelen_core::Error::unknown("grouping", by, &known)).about("--by"));
    }
    let is_named = |row: &usize| {
        options
            .class
            .as_ref()
            .is_none_or(|named| named.iter().any(|own| own.eq_ignore_ascii_case(text(table, "class", *row))))
    };
    let rows: Vec<usize> = (0..table.rows()).filter(|row| text(table, "by", *row) == by).collect();
    let samples = rows.chunk_by(|a, b| text(table, "sample", *a) == text(table, "sample", *b));
    let mut samples: Vec<Sample> = samples.map(|rows| (text(table, "sample", rows[0]), rows)).collect();
    let spans = by_group(&mut samples, |sample| sample.0, summary);
    let series = |(name, rows): &Sample| {
        let of = |column: &str| {
            let share = |row: usize| Some((text(table, "class", row).to_string(), number(table, column, row)?));
            rows.iter().copied().filter(is_named).filter_map(share).collect()
        };
        Series { name: short_name(summary, name).into(), shares: of(column), spreads: of(&format!("{column}_sd")) }
    };
    let of_samples: Vec<Series> = samples.iter().map(series).collect();
    let is_few_merged = summary.replicates.is_some() && summary.groups.is_empty() && samples.len() <= Colour::DISTINCT;
    let mut chart = if options.spread.unwrap_or(is_few_merged) {
        let of_group = |group: &crate::study::summary::GroupRecord| {
            let own = samples.iter().filter(|sample| group.samples.iter().any(|name| name == sample.0));
            mean_series(&group.name, &own.map(series).collect::<Vec<_>>())
        };
        let (series, words) = match (&summary.groups[..], summary.replicates) {
            ([], Some(_)) => (of_samples.clone(), "SD of the injections"),
            ([], None) => (vec![mean_series("all samples", &of_samples)], "SD of the samples"),
            (groups, _) => (groups.iter().map(of_group).collect(), "SD of the samples"),
        };
        if series.len() > Colour::DISTINCT {
            return Err(Error::Usage(format!(
                "--spread sets at most {} groups side by side; choose some with --groups",
                Colour::DISTINCT
            )));
        }
        let mut chart = grouped(&series, by, amount);
        chart.legend.push(Entry(Symbol::Line(Stroke::new(Colour::INK, 0.6, 0.0)), words.into()));
        chart
    } else {
        let mut chart = stacked(&of_samples, by, amount);
        chart.panels[0].x.spans = spans;
        chart
    };
    chart.panels[0].message = of_samples
        .iter()
        .all(|own| own.shares.is_empty())
        .then(|| format!("The study has no such shares by {by}; --by names the kind of class."));
    Ok(chart)
}
