//! What differs between groups: which formulae they share, and how each has changed.

use krevelen_core::study::{Normalisation, benjamini_hochberg, welch};
use rayon::prelude::*;

use super::matrix::Matrix;
use super::summary::Comparison;
use crate::tables::formulae::formula_column;
use crate::{Column, Table};

/// With more groups, each is compared with the first only.
const MOST_GROUPS_IN_PAIRS: usize = 6;
const SIGNIFICANT: f64 = 0.05;

/// One kept formula in one group.
pub(super) struct Level {
    /// log2 of its normalised intensity in each sample that holds it.
    logarithms: Vec<f64>,
    pub is_present: bool,
}

impl Level {
    /// The geometric mean over the samples that hold it; 0 if none does.
    pub fn mean(&self) -> f64 {
        if self.logarithms.is_empty() {
            0.0
        } else {
            (self.logarithms.iter().sum::<f64>() / self.logarithms.len() as f64).exp2()
        }
    }
}

/// For each group, each kept formula's level.
pub(super) fn levels(matrix: &Matrix) -> Vec<Vec<Level>> {
    let level = |samples: &[usize], row: usize| {
        let heights = samples.iter().map(|one| matrix.members[*one].normalised[row]);
        let logarithms: Vec<f64> = heights.filter(|height| *height > 0.0).map(f64::log2).collect();
        Level { is_present: matrix.options.filters.is_present(logarithms.len(), samples.len()), logarithms }
    };
    matrix
        .groups
        .iter()
        .map(|group| (0..matrix.kept.len()).into_par_iter().map(|row| level(&group.1, row)).collect())
        .collect()
}

/// The pairs of a group and its reference, which is the earlier in the metadata.
pub(super) fn pairs(groups: usize) -> Vec<(usize, usize)> {
    let references = if groups > MOST_GROUPS_IN_PAIRS { 1 } else { groups };
    (0..references).flat_map(|reference| (reference + 1..groups).map(move |group| (group, reference))).collect()
}

/// The counts of one pair, and a row for each formula that either holds.
pub(super) fn compare(
    matrix: &Matrix,
    levels: &[Vec<Level>],
    (group, reference): (usize, usize),
) -> (Comparison, Table) {
    let all = levels[group].iter().zip(&levels[reference]).zip(&matrix.kept);
    let rows: Vec<((&Level, &Level), &usize)> =
        all.filter(|((own, other), _)| own.is_present || other.is_present).collect();
    let sides = || rows.iter().map(|row| row.0);
    let presence = |(own, other): (&Level, &Level)| match (own.is_present, other.is_present) {
        (true, true) => "shared",
        (true, false) => "only group",
        _ => "only reference",
    };
    let has_heights = matrix.options.normalise != Normalisation::Presence;
    let changes: Vec<Option<f64>> = sides()
        .map(|(own, other)| Some((own.mean() / other.mean()).log2()).filter(|change| change.is_finite() && has_heights))
        .collect();
    let p_values: Vec<Option<f64>> = sides().map(|(own, other)| welch(&own.logarithms, &other.logarithms)).collect();
    let adjusted = benjamini_hochberg(&p_values);
    let count = |word: &str| sides().filter(|pair| presence(*pair) == word).count();
    let moved = |sign: f64| {
        adjusted
            .iter()
            .zip(&changes)
            .filter(|(p, change)| p.zip(**change).is_some_and(|(p, change)| p <= SIGNIFICANT && change * sign > 0.0))
            .count()
    };
    let comparison = Comparison {
        group: matrix.groups[group].0.clone(),
        reference: matrix.groups[reference].0.clone(),
        shared: count("shared"),
        only_group: count("only group"),
        only_reference: count("only reference"),
        tested: p_values.iter().flatten().count(),
        higher: moved(1.0),
        lower: moved(-1.0),
    };
    let table = Table::from_iter([
        Column::texts("group", rows.iter().map(|_| Some(comparison.group.clone()))),
        Column::texts("reference", rows.iter().map(|_| Some(comparison.reference.clone()))),
        formula_column("formula", &rows.iter().map(|row| Some(matrix.main_ion(*row.1).formula)).collect::<Vec<_>>()),
        Column::texts("ion", rows.iter().map(|row| Some(matrix.ion_names(*row.1)))),
        Column::texts("presence", sides().map(|pair| Some(presence(pair)))),
        Column::integers("samples_group", sides().map(|pair| Some(pair.0.logarithms.len() as f64))),
        Column::integers("samples_reference", sides().map(|pair| Some(pair.1.logarithms.len() as f64))),
        Column::significant("mean_group", sides().map(|pair| Some(pair.0.mean()))),
        Column::significant("mean_reference", sides().map(|pair| Some(pair.1.mean()))),
        Column::rounded("log2_fold_change", 5, changes),
        Column::significant("p_value", p_values),
        Column::significant("p_adjusted", adjusted),
    ]);
    (comparison, table)
}
