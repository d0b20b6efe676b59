//! `means.csv`: the samples' weighted means, indices and class shares by group, each tested against the reference.

use std::collections::BTreeSet;

use krevelen_core::composition::Composition;
use krevelen_core::study::{Difference, benjamini_hochberg};
use krevelen_io::{Column, Table};

use super::matrix::Matrix;

/// Measures of one kind, whose tests are corrected together.
#[derive(Clone, Copy)]
enum Family<'a> {
    Means,
    Indices,
    /// The percentage of the intensity in each class of a grouping.
    Shares(&'a str),
}

impl<'a> Family<'a> {
    fn name(self) -> &'a str {
        match self {
            Self::Means => "mean",
            Self::Indices => "index",
            Self::Shares(by) => by,
        }
    }

    fn measures(self, sample: &Composition) -> Vec<&String> {
        match self {
            Self::Means => sample.means.intensity_weighted.keys().collect(),
            Self::Indices => {
                sample.indices.values.iter().filter(|index| index.1.is_some()).map(|index| index.0).collect()
            }
            Self::Shares(by) => sample.shares.get(by).into_iter().flat_map(|shares| shares.keys()).collect(),
        }
    }

    fn value(self, sample: &Composition, measure: &str) -> Option<f64> {
        match self {
            Self::Means => sample.means.intensity_weighted.get(measure).copied(),
            Self::Indices => *sample.indices.values.get(measure)?,
            Self::Shares(by) => Some(sample.shares.get(by)?.get(measure).map_or(0.0, |share| share.intensity_percent)),
        }
    }
}

/// One measure in one group.
struct Row<'a> {
    family: Family<'a>,
    measure: &'a str,
    group: usize,
    values: Vec<f64>,
    /// From the first group, which has none itself.
    difference: Difference,
    p_adjusted: Option<f64>,
}

impl Row<'_> {
    fn mean(&self) -> Option<f64> {
        Some(self.values.iter().sum::<f64>() / self.values.len() as f64)
    }

    fn standard_deviation(&self) -> Option<f64> {
        let mean = self.mean().filter(|_| self.values.len() > 1)?;
        Some(
            (self.values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (self.values.len() - 1) as f64)
                .sqrt(),
        )
    }
}

impl Matrix {
    fn mean_rows<'a>(&self, family: Family<'a>, compositions: &'a [Composition]) -> Vec<Row<'a>> {
        let samples = self.groups.iter().flat_map(|group| &group.1);
        let measures: BTreeSet<&String> = samples.flat_map(|one| family.measures(&compositions[*one])).collect();
        let mut rows = Vec::new();
        for (group, (_, samples)) in self.groups.iter().enumerate() {
            let blocks = if group == 0 { Vec::new() } else { self.blocks((group, 0)) };
            let row = |measure: &&'a String| {
                let value = |one: usize| family.value(&compositions[one], measure);
                let values = samples.iter().filter_map(|one| value(*one)).collect();
                Row { family, measure, group, values, difference: self.difference(&blocks, value), p_adjusted: None }
            };
            let own: Vec<Row> = measures.iter().map(row).collect();
            let adjusted = benjamini_hochberg(&own.iter().map(|row| row.difference.p_value).collect::<Vec<_>>());
            rows.extend(own.into_iter().zip(adjusted).map(|(row, p_adjusted)| Row { p_adjusted, ..row }));
        }
        rows.sort_by_key(|row| row.measure);
        rows
    }

    /// A row for each measure in each group.
    pub fn mean_table(&self, compositions: &[Composition]) -> Table {
        let groupings: BTreeSet<&String> = compositions.iter().flat_map(|one| one.shares.keys()).collect();
        let shares = groupings.into_iter().map(|by| Family::Shares(by));
        let families = [Family::Means, Family::Indices].into_iter().chain(shares);
        let rows: Vec<Row> = families.flat_map(|family| self.mean_rows(family, compositions)).collect();
        let name = |group: usize| self.groups[group].0.clone();
        let pairs = |row: &Row| (self.is_paired() && row.group > 0).then_some(row.difference.blocks as f64);
        Table::from_iter([
            Column::texts("by", rows.iter().map(|row| Some(row.family.name().to_string()))),
            Column::texts("measure", rows.iter().map(|row| Some(row.measure.to_string()))),
            Column::texts("group", rows.iter().map(|row| Some(name(row.group)))),
            Column::integers("samples", rows.iter().map(|row| Some(row.values.len() as f64))),
            Column::significant("mean", rows.iter().map(Row::mean)),
            Column::significant("sd", rows.iter().map(Row::standard_deviation)),
            Column::texts("reference", rows.iter().map(|row| (row.group > 0).then(|| name(0)))),
            Column::integers("pairs", rows.iter().map(pairs)),
            Column::significant("difference", rows.iter().map(|row| row.difference.estimate)),
            Column::significant("p_value", rows.iter().map(|row| row.difference.p_value)),
            Column::significant("p_adjusted", rows.iter().map(|row| row.p_adjusted)),
        ])
    }
}
