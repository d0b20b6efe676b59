//! Spearman's rank correlation of many formulae with one variable.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use statrs::function::factorial::ln_factorial;
use statrs::function::gamma::ln_gamma;

use super::design::WEAKEST_TEST;
use super::significance::{LEAST_REPLICATES, f_test};

/// Up to so many samples, every order of them is counted. Student's t gives far too small a p-value for so few.
const MOST_EXACT: usize = 12;

/// One formula against the variable.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Correlation {
    /// Spearman's rho.
    pub rho: f64,
    /// Two-sided; `None` if so few distinct values allow none of note.
    pub p_value: Option<f64>,
}

/// How many orders of the samples give each sum of products of ranks.
type Counts = Vec<u32>;

/// A variable, ready to be set against each formula.
#[derive(Debug)]
pub struct Spearman {
    ranks: Vec<usize>,
    /// How many independent samples these are worth, if that is fewer than there are.
    effective: Option<f64>,
    /// The counts for each set of a formula's ranks. Formulae that are absent equally often share them.
    known: Mutex<HashMap<Vec<usize>, Arc<OnceLock<Counts>>>>,
}

/// Twice the rank of each value, from 0, so that the mean rank of equal values is whole too.
fn doubled_ranks(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|a, b| values[*a].total_cmp(&values[*b]));
    let (mut ranks, mut below) = (vec![0; values.len()], 0);
    for equal in order.chunk_by(|a, b| values[*a] == values[*b]) {
        equal.iter().for_each(|one| ranks[*one] = 2 * below + equal.len() - 1);
        below += equal.len();
    }
    ranks
}

fn sorted(ranks: &[usize]) -> Vec<usize> {
    let mut sorted = ranks.to_vec();
    sorted.sort_unstable();
    sorted
}

/// The share of all orders that give the very same sequence: Π ties! / n!
fn chance_of_one_order(ranks: &[usize]) -> f64 {
    let ties: f64 = sorted(ranks).chunk_by(|a, b| a == b).map(|equal| ln_factorial(equal.len() as u64)).sum();
    (ties - ln_factorial(ranks.len() as u64)).exp()
}

/// Counts the orders of `second` by Σ first × second. A set of k of its ranks is matched with the first k of `first`,
/// and its counts follow from those of the sets with one rank less.
fn count_orders(first: &[usize], second: &[usize]) -> Counts {
    let mut by_set: Vec<Counts> = vec![Vec::new(); 1 << second.len()];
    by_set[0] = vec![1];
    for set in 0..by_set.len() - 1 {
        let counts = std::mem::take(&mut by_set[set]);
        for next in (0..second.len()).filter(|next| set >> next & 1 == 0) {
            let product = first[set.count_ones() as usize] * second[next];
            let larger = &mut by_set[set | 1 << next];
            larger.resize(larger.len().max(product + counts.len()), 0);
            larger[product..].iter_mut().zip(&counts).for_each(|(sum, count)| *sum += count);
        }
    }
    by_set.pop().unwrap_or_default()
}

/// t² = (n − 2) ρ² / (1 − ρ²)
fn students_p(rho: f64, count: f64) -> Option<f64> {
    f_test((count - 2.0) * rho * rho / (1.0 - rho * rho), (1.0, count - 2.0))
}

impl Spearman {
    /// From the variable's value in each of some independent samples.
    pub fn new(values: &[f64]) -> Self {
        Self { ranks: doubled_ranks(values), effective: None, known: Mutex::default() }
    }

    /// For samples that resemble the others of their block. At worst a formula is the same throughout each block, and
    /// the variance of ρ then grows by the design effect D. With a the variable's centred ranks,
    ///
    /// D = Σ_blocks (Σ a)² / Σ a²,  and n samples are worth n / D.
    ///
    /// A variable that differs only between blocks leaves one sample a block, and one that differs only within, all.
    pub fn in_blocks<B: Ord>(values: &[f64], block_of: impl Fn(usize) -> B) -> Self {
        let (spearman, count) = (Self::new(values), values.len() as f64);
        let (mut sums, mut squares) = (BTreeMap::new(), 0.0);
        for (sample, rank) in spearman.ranks.iter().enumerate() {
            let centred = *rank as f64 - (count - 1.0);
            *sums.entry(block_of(sample)).or_insert(0.0) += centred;
            squares += centred * centred;
        }
        let design_effect = sums.values().map(|sum| sum * sum).sum::<f64>() / squares;
        Self { effective: (design_effect > 1.0).then(|| count / design_effect), ..spearman }
    }

    /// How many independent samples the variable's are worth.
    pub fn effective_samples(&self) -> f64 {
        self.effective.unwrap_or(self.ranks.len() as f64)
    }

    /// Pearson's correlation of the ranks; `None` if either side is constant, or there are fewer than three samples.
    pub fn with(&self, heights: &[f64]) -> Option<Correlation> {
        let found = self.as_if_independent(heights)?;
        let Some(count) = self.effective else { return Some(found) };
        // Of the n! orders of n samples, one rises throughout and one falls.
        let least = Some(2.0 * (-ln_gamma(count + 1.0)).exp()).filter(|least| *least <= WEAKEST_TEST);
        let largest = || Some(found.p_value?.max(least?).max(students_p(found.rho, count)?));
        Some(Correlation { p_value: largest(), ..found })
    }

    fn as_if_independent(&self, heights: &[f64]) -> Option<Correlation> {
        let count = Some(heights.len()).filter(|count| *count >= LEAST_REPLICATES)?;
        let ranks = doubled_ranks(heights);
        // Σ a b less its mean over all orders.
        let excess = |sum: usize| sum as f64 - (count * (count - 1) * (count - 1)) as f64;
        let covariance = |a: &[usize], b: &[usize]| excess(a.iter().zip(b).map(|(a, b)| a * b).sum());
        let observed = covariance(&self.ranks, &ranks);
        let spread = covariance(&self.ranks, &self.ranks) * covariance(&ranks, &ranks);
        let rho = Some(observed / spread.sqrt()).filter(|rho| rho.is_finite())?.clamp(-1.0, 1.0);
        if count > MOST_EXACT {
            // No p-value is below the chance of the very order that was seen.
            let least = chance_of_one_order(&ranks).max(chance_of_one_order(&self.ranks));
            return Some(Correlation { rho, p_value: students_p(rho, count as f64).map(|p| p.max(least)) });
        }
        let ranks = sorted(&ranks);
        let entry = self.known.lock().unwrap_or_else(PoisonError::into_inner).entry(ranks.clone()).or_default().clone();
        let counts = entry.get_or_init(|| count_orders(&sorted(&self.ranks), &ranks));
        let sizes = || {
            counts.iter().enumerate().filter(|(_, count)| **count > 0).map(|(sum, count)| (excess(sum).abs(), *count))
        };
        let orders_from =
            |least: f64| sizes().filter(|size| size.0 >= least).map(|size| f64::from(size.1)).sum::<f64>();
        let chance_of = |size: f64| orders_from(size) / orders_from(0.0);
        let largest = sizes().map(|size| size.0).fold(0.0, f64::max);
        Some(Correlation { rho, p_value: (chance_of(largest) <= WEAKEST_TEST).then(|| chance_of(observed.abs())) })
    }
}
