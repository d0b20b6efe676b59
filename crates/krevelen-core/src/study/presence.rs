//! Whether a formula is detected more often in one group than in another.

use statrs::function::factorial::ln_binomial;

use super::design::WEAKEST_TEST;

/// The exact test of 2 × 2 tables, one for each block, given their margins. For one block it is Fisher's test, for
/// pairs McNemar's, and otherwise the exact test of Cochran, Mantel and Haenszel.
#[derive(Debug, Clone)]
pub struct PresenceTest {
    /// The number of samples on each side of each block.
    sizes: Vec<[usize; 2]>,
}

/// The distribution of the sum of two independent counts.
fn convolve(first: &[f64], second: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; first.len() + second.len() - 1];
    for (shift, factor) in second.iter().enumerate() {
        sum[shift..].iter_mut().zip(first).for_each(|(sum, chance)| *sum += factor * chance);
    }
    sum
}

impl PresenceTest {
    /// `None` if so few samples allow no p-value of note, even for a formula that all of one side hold and no other.
    pub fn new(sizes: Vec<[usize; 2]>) -> Option<Self> {
        let clearest: Vec<[usize; 2]> = sizes.iter().map(|size| [size[0], 0]).collect();
        let test = Self { sizes };
        test.p_value(&clearest).is_some_and(|p| p <= WEAKEST_TEST).then_some(test)
    }

    /// From the number of holders on each side of each block. The first side's holders are hypergeometric in each
    /// block, and p is the chance of a total that is no likelier than this one. `None` if the margins allow no other.
    pub fn p_value(&self, holders: &[[usize; 2]]) -> Option<f64> {
        let (mut chances, mut observed) = (vec![1.0], 0);
        for (size, held) in self.sizes.iter().zip(holders) {
            let all = held[0] + held[1];
            let (least, most) = (all.saturating_sub(size[1]), all.min(size[0]));
            if least == most {
                continue;
            }
            let ways = |among: usize, chosen: usize| ln_binomial(among as u64, chosen as u64);
            let chance =
                |own: usize| (ways(size[0], own) + ways(size[1], all - own) - ways(size[0] + size[1], all)).exp();
            chances = convolve(&chances, &(least..=most).map(chance).collect::<Vec<_>>());
            observed += held[0] - least;
        }
        let as_rare = chances.iter().filter(|chance| **chance <= chances[observed] * (1.0 + 1e-7));
        (chances.len() > 1).then(|| as_rare.sum::<f64>().min(1.0))
    }
}
