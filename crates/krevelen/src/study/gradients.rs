//! Each formula against each numeric column of the metadata that `--correlate` names.

use std::collections::BTreeMap;

use krevelen_core::study::{Spearman, benjamini_hochberg};
use krevelen_io::{Column, Table};
use rayon::prelude::*;

use super::compare::significant;
use super::matrix::Matrix;
use super::summary::Gradient;
use crate::words::some_of;

/// A rank correlation needs so many values.
const LEAST_VALUES: usize = 3;

/// One column of the metadata as numbers.
struct Variable {
    name: String,
    /// Each value, with the sample that has it or the samples of the pair that has it.
    units: Vec<(f64, Vec<usize>)>,
    is_by_pair: bool,
    spearman: Spearman,
}

/// One variable's correlations.
pub(crate) struct Correlated {
    pub record: Gradient,
    /// The kept formulae that have a rho.
    pub rows: Vec<usize>,
    /// A row for each of them.
    pub table: Table,
}

impl Matrix {
    /// The samples that have a number in a column. The others are named.
    pub fn numbers(&self, column: usize, warnings: &mut Vec<String>) -> Vec<(f64, usize)> {
        let (name, cell) =
            (&self.metadata.names[column], |one: usize| self.metadata.cell(self.members[one].row, column));
        let cells: Vec<&str> = self.compared.iter().map(|one| cell(*one)).collect();
        let (values, doubt) = super::numbers::read(&cells, self.metadata.has_semicolons);
        warnings.extend(doubt.map(|doubt| format!("in the column {name:?}, {doubt}")));
        let (mut numbers, mut others) = (Vec::new(), Vec::new());
        for (one, value) in self.compared.iter().copied().zip(values) {
            match value {
                Some(number) => numbers.push((number, one)),
                None if cell(one).is_empty() => others.push(format!("{} (empty)", self.name(one))),
                None => others.push(format!("{} ({:?})", self.name(one), cell(one))),
            }
        }
        if !others.is_empty() && !numbers.is_empty() {
            let others: Vec<&str> = others.iter().map(String::as_str).collect();
            warnings.push(format!(
                "the column {name:?} has no number for these samples, which are left out of its correlations: {}",
                some_of(&others)
            ));
        }
        numbers
    }

    /// A sample's pair, or the sample itself if it is in none.
    fn source(&self, sample: usize) -> Result<usize, usize> {
        self.members[sample].pair.ok_or(sample)
    }

    /// Each pair as one unit, if the samples of every pair share their value. They are then one observation of it.
    fn by_pair(&self, numbers: &[(f64, usize)]) -> Option<Vec<(f64, Vec<usize>)>> {
        let mut units: BTreeMap<Result<usize, usize>, (f64, Vec<usize>)> = BTreeMap::new();
        for (number, one) in numbers {
            let unit = units.entry(self.source(*one)).or_insert((*number, Vec::new()));
            if unit.0 != *number {
                return None;
            }
            unit.1.push(*one);
        }
        (units.len() < numbers.len()).then(|| units.into_values().collect())
    }

    /// `None`, with a warning, if nothing can be correlated with the column.
    fn variable(&self, column: usize, warnings: &mut Vec<String>) -> Option<Variable> {
        let (name, numbers) = (self.metadata.names[column].clone(), self.numbers(column, warnings));
        if numbers.is_empty() {
            warnings.push(format!("the column {name:?} holds no numbers, so nothing is correlated with it"));
            return None;
        }
        let mut distinct: Vec<f64> = numbers.iter().map(|number| number.0).collect();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let by_pair = self.by_pair(&numbers);
        let is_by_pair = by_pair.is_some();
        let units = by_pair.unwrap_or_else(|| numbers.iter().map(|(number, one)| (*number, vec![*one])).collect());
        if let ([only], 2..) = (&distinct[..], numbers.len()) {
            warnings.push(format!("the column {name:?} is constant at {only}, so nothing is correlated with it"));
            return None;
        }
        if units.len() < LEAST_VALUES {
            let what = if is_by_pair { "pairs" } else { "samples" };
            warnings.push(format!(
                "the column {name:?} has numbers for fewer than three {what}, so nothing is correlated with it"
            ));
            return None;
        }
        let values: Vec<f64> = units.iter().map(|unit| unit.0).collect();
        let spearman = if self.is_paired() && !is_by_pair {
            Spearman::in_blocks(&values, |unit| self.source(units[unit].1[0]))
        } else {
            Spearman::new(&values)
        };
        if spearman.effective_samples() < units.len() as f64 {
            warnings.push(format!(
                "the column {name:?} differs both between and within pairs. The samples of a pair are not independent, so its p-values count the {} samples as {:.1}",
                units.len(),
                spearman.effective_samples()
            ));
        } else if !self.is_paired() && 2 * distinct.len() <= units.len() {
            warnings.push(format!(
                "the column {name:?} has only {} different values in {} samples. If those that share one are replicates of one source, the p-values are too small; name the source's column with --pair to average them",
                distinct.len(),
                units.len()
            ));
        }
        Some(Variable { name, units, is_by_pair, spearman })
    }

    /// A formula that a sample lacks has the lowest rank there.
    fn correlate(&self, variable: Variable) -> Correlated {
        let Variable { name, units, is_by_pair, spearman } = variable;
        let of_row = |row: usize| {
            let mean = |samples: &[usize]| {
                samples.iter().map(|one| self.members[*one].normalised[row]).sum::<f64>() / samples.len() as f64
            };
            let heights: Vec<f64> = units.iter().map(|unit| mean(&unit.1)).collect();
            Some((row, spearman.with(&heights)?, heights.iter().filter(|height| **height > 0.0).count()))
        };
        let found: Vec<_> = (0..self.kept.len()).into_par_iter().filter_map(of_row).collect();
        let (rhos, p_values): (Vec<_>, Vec<_>) = found.iter().map(|one| (Some(one.1.rho), one.1.p_value)).unzip();
        let adjusted = benjamini_hochberg(&p_values);
        let [positive, negative] = significant(&rhos, &adjusted);
        let mut columns = self.key_columns(&found.iter().map(|one| self.kept[one.0]).collect::<Vec<_>>());
        columns.truncate(2);
        let tested = p_values.iter().flatten().count();
        columns.extend([
            Column::texts("variable", found.iter().map(|_| Some(name.clone()))),
            Column::integers("samples", found.iter().map(|_| Some(units.len() as f64))),
            Column::rounded("rho", 6, rhos),
            Column::significant("p_value", p_values),
            Column::significant("p_adjusted", adjusted),
            Column::integers("present", found.iter().map(|one| Some(one.2 as f64))),
        ]);
        Correlated {
            record: Gradient { variable: name, samples: units.len(), is_by_pair, tested, positive, negative },
            rows: found.iter().map(|one| one.0).collect(),
            table: Table::from_iter(columns),
        }
    }

    /// The correlations with each column that allows any.
    pub fn gradients(&self, warnings: &mut Vec<String>) -> Vec<Correlated> {
        let variables = self.factors.correlate.iter().filter_map(|column| self.variable(*column, warnings));
        variables.map(|variable| self.correlate(variable)).collect()
    }
}
