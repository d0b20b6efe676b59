//! How tall an isotopologue comes out against its expected height, and how often it is missing.
//!
//! Both are learned by expected height, since FT-ICR and Orbitrap understate weak peaks and lists lose them.

use crate::assign::contest::Contest;
use crate::spectrum::Cleaned;
use crate::stats::{bin, student_below, student_weight};

const FIRST_LEVEL: f64 = -1.25;
const LEVEL_BIN: f64 = 0.25;
const BINS: usize = 24;
/// Lines from this ratio up, those of Cl and Br, are understated less and learned apart: ln 0.6.
const TALL_LINE: f32 = -0.51;
/// The defaults count as so many lines in each bin.
const PRIOR_LINES: f64 = 8.0;
/// However tall a line should be, it is missing this often.
const LEAST_MISSING: f64 = 0.002;

/// What to expect of a line.
#[derive(Debug, Clone, Copy, Default)]
pub struct Expectation {
    /// The probability that no peak shows.
    pub missing: f64,
    /// The mean and variance of ln(seen / expected) if one does.
    pub bias: f64,
    pub variance: f64,
}

#[derive(Debug)]
pub struct Ratios {
    /// False for a list without isotopologues, where their absence says nothing.
    pub in_use: bool,
    table: [[Expectation; BINS]; 2],
}

/// A ratio good to 12%, plus noise of a quarter of the detection limit.
fn default(at: usize) -> Expectation {
    let level = FIRST_LEVEL + (at as f64 + 0.5) * LEVEL_BIN;
    let variance = 0.12f64.powi(2) + (0.25 * (-level.max(0.0)).exp()).powi(2);
    let missing = student_below(-level, 1.44 * variance).clamp(0.01, 0.995);
    Expectation { missing, bias: (0.15 - level).max(0.0), variance }
}

impl Ratios {
    pub fn new(in_use: bool) -> Self {
        Self { in_use, table: [std::array::from_fn(default); 2] }
    }

    /// What to expect of a line of this ratio whose expected height is at `level`.
    #[inline]
    pub fn expect(&self, ln_ratio: f32, level: f64) -> &Expectation {
        &self.table[usize::from(ln_ratio > TALL_LINE)][bin(level, FIRST_LEVEL, LEVEL_BIN, BINS)]
    }

    pub fn refit(&mut self, cleaned: &Cleaned, contests: &[Contest]) {
        #[derive(Clone, Copy, Default)]
        struct Sums {
            seen: f64,
            weight: f64,
            deviation: f64,
            squares: f64,
        }
        let mut sums = [[Sums::default(); BINS]; 2];
        // Whether a line shows is learned from the lines of C, H and O alone, lest a false bromine class teach that
        // 81Br peaks go missing.
        let mut pooled = [(0.0, 0.0); BINS];
        for contest in contests.iter().filter(|contest| contest.remainder.share > 0.9) {
            let Some(best) = contest.best().filter(|best| best.belief.probability > 0.3) else { continue };
            for link in &contest.links[best.belief.link_range()] {
                let level = contest.remainder.level + f64::from(link.ln_ratio);
                let at = bin(level, FIRST_LEVEL, LEVEL_BIN, BINS);
                let sums = &mut sums[usize::from(link.ln_ratio > TALL_LINE)][at];
                let per_factor = best.belief.probability / f64::from(link.factor);
                if !link.line.marks_class() {
                    pooled[at].0 += per_factor * f64::from(link.missing);
                    pooled[at].1 += per_factor * f64::from(link.leading);
                }
                if let Some(target) = cleaned.signals.get(link.target as usize) {
                    let (seen, old) = (per_factor * f64::from(link.leading), self.expect(link.ln_ratio, level));
                    let deviation = target.level - level - old.bias;
                    let weight = seen * student_weight(deviation * deviation / old.variance);
                    (sums.seen, sums.weight) = (sums.seen + seen, sums.weight + weight);
                    (sums.deviation, sums.squares) = (
                        sums.deviation + weight * (deviation + old.bias),
                        sums.squares + weight * deviation * deviation,
                    );
                }
            }
        }
        for (expectations, sums) in self.table.iter_mut().zip(sums) {
            for (at, (expectation, sums)) in expectations.iter_mut().zip(sums).enumerate() {
                let prior = default(at);
                let missing =
                    (pooled[at].0 + PRIOR_LINES * prior.missing) / (pooled[at].0 + pooled[at].1 + PRIOR_LINES);
                *expectation = Expectation {
                    missing: missing.clamp(LEAST_MISSING, 0.999),
                    bias: (sums.deviation + PRIOR_LINES * prior.bias) / (sums.weight + PRIOR_LINES),
                    variance: (sums.squares + PRIOR_LINES * prior.variance) / (sums.seen + PRIOR_LINES),
                };
            }
        }
    }
}
