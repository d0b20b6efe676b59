//! `means.csv`: the samples' weighted means, indices and class shares by group, each tested against the reference.

use krevelen_core::composition::Composition;
use krevelen_core::study::{Difference, benjamini_hochberg, standard_deviation};
use krevelen_io::{Column, Table};

use super::matrix::Matrix;
use super::measures::Family;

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
        krevelen_core::stats::mean(&self.values)
    }
}

impl Matrix {
    fn mean_rows<'a>(&self, family: Family<'a>, compositions: &'a [Composition]) -> Vec<Row<'a>> {
        let samples = self.groups.iter().flat_map(|group| &group.1);
        let measures = family.measures(samples.map(|one| &compositions[*one]));
        let mut rows = Vec::new();
        for (group, (_, samples)) in self.groups.iter().enumerate() {
            let blocks = if group == 0 { Vec::new() } else { self.blocks((group, 0)) };
            let row = |measure: &&'a str| {
                let value = |one: usize| family.value(&compositions[one], measure, self.options.weighting);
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
        let families = Family::all(compositions).into_iter();
        let rows: Vec<Row> = families.flat_map(|family| self.mean_rows(family, compositions)).collect();
        let name = |group: usize| self.groups[group].0.clone();
        let pairs = |row: &Row| (self.is_paired() && row.group > 0).then_some(row.difference.blocks as f64);
        Table::from_iter([
            Column::texts("by", rows.iter().map(|row| Some(row.family.name().to_string()))),
            Column::texts("measure", rows.iter().map(|row| Some(row.measure.to_string()))),
            Column::texts("group", rows.iter().map(|row| Some(name(row.group)))),
            Column::integers("samples", rows.iter().map(|row| Some(row.values.len() as f64))),
            Column::significant("mean", rows.iter().map(Row::mean)),
            Column::significant("sd", rows.iter().map(|row| standard_deviation(&row.values))),
            Column::texts("reference", rows.iter().map(|row| (row.group > 0).then(|| name(0)))),
            Column::integers("pairs", rows.iter().map(pairs)),
            Column::significant("difference", rows.iter().map(|row| row.difference.estimate)),
            Column::significant("p_value", rows.iter().map(|row| row.difference.p_value)),
            Column::significant("p_adjusted", rows.iter().map(|row| row.p_adjusted)),
        ])
    }
}
