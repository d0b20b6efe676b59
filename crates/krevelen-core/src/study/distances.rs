//! How far apart samples are.

use rayon::prelude::*;

crate::keywords! {
    /// A measure of distance between samples.
    Distance, "distance" {
        /// Σ |a − b| / Σ (a + b).
        BrayCurtis = "bray-curtis",
        /// The share of either's formulae that only one holds.
        Jaccard = "jaccard",
    }
}

/// The distance of each sample from each.
#[derive(Debug, Clone, Default)]
pub struct Distances {
    /// Row i holds the distances from samples 0 to i − 1.
    rows: Vec<Vec<f64>>,
}

/// The sum of a term of each a − b, in eight sums that the compiler can keep in vector registers.
fn sum_over(a: &[f64], b: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + term(a[lane] - b[lane]));
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| term(a - b)).sum::<f64>()
}

/// One bit for each value, set where it is above 0.
pub(super) fn presence_bits(values: impl Iterator<Item = f64>) -> Vec<u64> {
    let mut bits = Vec::new();
    for (at, value) in values.enumerate() {
        bits.resize(at / 64 + 1, 0);
        bits[at / 64] |= u64::from(value > 0.0) << (at % 64);
    }
    bits
}

impl Distances {
    /// The distances between samples, each given by its intensity of every formula.
    pub fn of(samples: &[&[f64]], distance: Distance) -> Self {
        let sums: Vec<f64> = samples.iter().map(|sample| sample.iter().sum()).collect();
        let bits: Vec<Vec<u64>> = samples.iter().map(|sample| presence_bits(sample.iter().copied())).collect();
        let between = |a: usize, b: usize| {
            let count = |join: fn(u64, u64) -> u64| {
                bits[a].iter().zip(&bits[b]).map(|(a, b)| f64::from(join(*a, *b).count_ones())).sum::<f64>()
            };
            let (apart, all) = match distance {
                Distance::BrayCurtis => (sum_over(samples[a], samples[b], f64::abs), sums[a] + sums[b]),
                Distance::Jaccard => (count(|a, b| a ^ b), count(|a, b| a | b)),
            };
            if all > 0.0 { apart / all } else { 0.0 }
        };
        Self::from_fn(samples.len(), between)
    }

    /// √Σ (a − b)²
    pub(super) fn euclidean(samples: &[&[f64]]) -> Self {
        Self::from_fn(samples.len(), |a, b| sum_over(samples[a], samples[b], |step| step * step).sqrt())
    }

    /// From a function of two places, the later first.
    pub fn from_fn(samples: usize, between: impl Fn(usize, usize) -> f64 + Sync) -> Self {
        Self { rows: (0..samples).into_par_iter().map(|a| (0..a).map(|b| between(a, b)).collect()).collect() }
    }

    /// The number of samples.
    pub fn samples(&self) -> usize {
        self.rows.len()
    }

    /// The distance between two of them.
    pub fn between(&self, a: usize, b: usize) -> f64 {
        if a == b { 0.0 } else { self.rows[a.max(b)][a.min(b)] }
    }

    pub(super) fn set(&mut self, a: usize, b: usize, distance: f64) {
        self.rows[a.max(b)][a.min(b)] = distance;
    }
}
