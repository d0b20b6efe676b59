//! Tests between groups. Each gives no p-value where the replicates cannot carry one.

use statrs::function::beta::checked_beta_reg;

use crate::stats::mean;

/// A variance from fewer values than this says next to nothing.
pub(super) const LEAST_REPLICATES: usize = 3;
/// A standard error below this share of the values is only their rounding.
const ROUNDING: f64 = 1e-12;

/// The chance of an F this large, with so many degrees of freedom above and below. Student's t² is F with 1 above.
pub(super) fn f_test(f: f64, (above, below): (f64, f64)) -> Option<f64> {
    checked_beta_reg(below / 2.0, above / 2.0, below / (below + above * f)).ok()
}

/// How one group's values differ from another's.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Difference {
    /// The first less the second.
    pub estimate: Option<f64>,
    /// Two-sided.
    pub p_value: Option<f64>,
    /// The blocks that hold values of both.
    pub blocks: usize,
    /// The p-value for whether the blocks' differences vary more than the replicates within them explain.
    pub p_interaction: Option<f64>,
}

fn difference(first: &[f64], second: &[f64]) -> Option<f64> {
    Some(mean(first)? - mean(second)?)
}

fn squares_about_mean(values: &[f64]) -> f64 {
    let mean = mean(values).unwrap_or(0.0);
    values.iter().map(|value| (value - mean).powi(2)).sum()
}

/// The difference of the means of independent samples, with Welch's t-test.
pub fn unpaired_difference(first: &[f64], second: &[f64]) -> Difference {
    let estimate = difference(first, second).filter(|estimate| estimate.is_finite());
    Difference { estimate, p_value: welch(first, second), blocks: estimate.iter().len(), p_interaction: None }
}

/// The groups' term in the model value = block + group. With one value on each side it is the paired t-test.
///
/// Block b has the difference of means d_b, of weight w_b = n₁ n₂ / (n₁ + n₂). Then
///
/// estimate = Σ w d / Σ w,  s² = (Σ w (d − estimate)² + SS among replicates) / (values − blocks − 1),
/// t² = estimate² Σ w / s²
pub fn blocked_difference(blocks: &[[Vec<f64>; 2]]) -> Difference {
    let whole: Vec<&[Vec<f64>; 2]> = blocks.iter().filter(|sides| sides.iter().all(|side| !side.is_empty())).collect();
    if whole.is_empty() {
        return Difference::default();
    }
    let weighted = |[first, second]: &[Vec<f64>; 2]| {
        (
            (first.len() * second.len()) as f64 / (first.len() + second.len()) as f64,
            difference(first, second).unwrap_or(f64::NAN),
        )
    };
    let differences: Vec<(f64, f64)> = whole.iter().copied().map(weighted).collect();
    let weight: f64 = differences.iter().map(|(weight, _)| weight).sum();
    let estimate = differences.iter().map(|(weight, difference)| weight * difference).sum::<f64>() / weight;
    let among_blocks: f64 = differences.iter().map(|(weight, own)| weight * (own - estimate).powi(2)).sum();
    let among_replicates: f64 = whole.iter().copied().flatten().map(|side| squares_about_mean(side)).sum();

    let counts = [0, 1].map(|side| whole.iter().map(|sides| sides[side].len()).sum::<usize>());
    let of_blocks = whole.len() as f64 - 1.0;
    let of_replicates = (counts[0] + counts[1] - 2 * whole.len()) as f64;
    let variance = (among_blocks + among_replicates) / (of_blocks + of_replicates);
    let size = whole.iter().copied().flatten().flatten().fold(1.0, |size: f64, value| size.max(value.abs()));
    let can_test = counts.iter().all(|count| *count >= LEAST_REPLICATES) && variance.sqrt() > ROUNDING * size;
    let p_value = || f_test(estimate * estimate * weight / variance, (1.0, of_blocks + of_replicates));
    let p_interaction =
        || f_test((among_blocks / of_blocks) / (among_replicates / of_replicates), (of_blocks, of_replicates));
    Difference {
        estimate: Some(estimate),
        p_value: can_test.then(p_value).flatten(),
        blocks: whole.len(),
        p_interaction: (can_test && of_blocks > 0.0 && of_replicates > 0.0).then(p_interaction).flatten(),
    }
}

/// The two-sided p-value of Welch's t-test.
pub fn welch(first: &[f64], second: &[f64]) -> Option<f64> {
    let moments = |values: &[f64]| {
        let (count, mean) = (values.len() as f64, values.iter().sum::<f64>() / values.len() as f64);
        let of_mean = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count;
        (values.len() >= LEAST_REPLICATES).then_some((mean, of_mean, of_mean * of_mean / (count - 1.0)))
    };
    let (a, b) = (moments(first)?, moments(second)?);
    let variance = Some(a.1 + b.1).filter(|variance| *variance > 1e-24)?;
    let (t_squared, freedom) = ((a.0 - b.0).powi(2) / variance, variance * variance / (a.2 + b.2));
    f_test(t_squared, (1.0, freedom))
}

/// The p-values adjusted for the false discovery rate, among those that there are.
pub fn benjamini_hochberg(p_values: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut tested: Vec<(usize, f64)> = p_values.iter().enumerate().filter_map(|(at, p)| Some((at, (*p)?))).collect();
    tested.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (mut adjusted, mut least) = (vec![None; p_values.len()], 1.0f64);
    for (rank, (at, p)) in tested.iter().enumerate().rev() {
        least = least.min(p * tested.len() as f64 / (rank + 1) as f64);
        adjusted[*at] = Some(least);
    }
    adjusted
}
