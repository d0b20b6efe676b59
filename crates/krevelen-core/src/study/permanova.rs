//! Whether groups differ as wholes: PERMANOVA (Anderson 2001), with samples shuffled only within their blocks.

use nalgebra::DMatrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Distances;
use super::design::{Design, WEAKEST_TEST};

/// The number of shuffles.
pub const PERMUTATIONS: u64 = 999;
/// Sums of squares that differ by less than this share of the total are equal.
pub(super) const ROUNDING: f64 = 1e-11;

/// Whether groups differ as wholes (Anderson 2001).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Permanova {
    /// The variance between the groups over that within them. What pairs explain is taken out first.
    pub pseudo_f: Option<f64>,
    /// The share of the sum of squares that lies between the groups.
    pub r_squared: Option<f64>,
    /// How often shuffled groups stand as far apart.
    pub p_value: Option<f64>,
    /// The least p-value that so many samples and shuffles could give.
    pub smallest_p: f64,
    /// The number of splits or shuffles that were tried.
    pub permutations: u64,
    /// Whether every way to split the samples was tried, as it is up to 1,000.
    pub is_exact: bool,
    /// Why there is no p-value.
    pub missing: Option<String>,
    /// The share of the sum of squares that lies between the pairs, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub r_squared_of_pairs: Option<f64>,
}

/// Tests groups of independent samples, each sample given by its place among the distances.
pub fn permanova(distances: &Distances, groups: &[Vec<usize>], seed: u64) -> Permanova {
    permanova_of(distances, &Design::unpaired(groups), seed)
}

/// With G the matrix −d²/2, centred within blocks in rows and columns, and C⁺ that of the groups' term:
///
/// SS_groups = Σ_ij G_ij C⁺(group of i, group of j),  SS_left = trace G − SS_groups
pub fn permanova_of(distances: &Distances, design: &Design, seed: u64) -> Permanova {
    let splits = design.splits();
    let mut test = Permanova {
        pseudo_f: None,
        r_squared: None,
        p_value: None,
        smallest_p: (1.0 / splits).max(1.0 / (1 + PERMUTATIONS) as f64),
        permutations: 0,
        is_exact: false,
        missing: Some("there are too few groups or replicates".into()),
        r_squared_of_pairs: None,
    };
    let Some(term) = design.group_term().filter(|term| term.freedom.1 > 0.0) else { return test };
    let count = design.samples.len();
    let mut products =
        DMatrix::from_fn(count, count, |a, b| -0.5 * distances.between(design.samples[a], design.samples[b]).powi(2));
    let total = -products.sum() / count as f64;
    for _ in 0..2 {
        products.as_mut_slice().chunks_mut(count).for_each(|column| design.centre(column));
        products.transpose_mut();
    }
    test.r_squared_of_pairs = (design.blocks.len() > 1 && total > 0.0).then(|| 1.0 - products.trace() / total);
    let between = |labels: &[usize]| {
        let of_column = |(column, own): (&[f64], &usize)| {
            let weights = term.inverse.column(*own);
            column.iter().zip(labels).map(|(product, other)| product * weights[*other]).sum::<f64>()
        };
        products.as_slice().chunks(count).zip(labels).map(of_column).sum::<f64>()
    };
    let observed = between(&design.labels);
    let left = products.trace() - observed;
    if left <= ROUNDING * total {
        test.missing = Some("nothing varies beside the groups, so their difference has no yardstick".into());
        return test;
    }
    test.pseudo_f = Some((observed / term.freedom.0) / (left / term.freedom.1));
    test.r_squared = Some(observed / total);
    if 1.0 / splits > WEAKEST_TEST || design.sizes().iter().filter(|size| **size >= 2).count() < 2 {
        if design.blocks.len() > 1 {
            let (pairs, least) = (design.blocks.len(), test.smallest_p);
            test.missing = Some(format!("{pairs} pairs are too few, since they allow no p below {least:.3}"));
        }
        return test;
    }

    let is_as_far = |labels: &Vec<usize>| between(labels) >= observed - ROUNDING * total;
    test.is_exact = splits <= (1 + PERMUTATIONS) as f64;
    if test.is_exact {
        test.permutations = splits as u64;
        test.p_value = Some(design.every_split().into_iter().filter(is_as_far).count() as f64 / splits);
    } else {
        let shuffles = (0..PERMUTATIONS).into_par_iter().map(|shuffle| design.shuffled(seed, shuffle));
        test.permutations = PERMUTATIONS;
        test.p_value = Some((1 + shuffles.filter(is_as_far).count()) as f64 / (1 + PERMUTATIONS) as f64);
    }
    test.missing = None;
    test
}
