//! How tall an isotopologue comes out against its expected height, and how often it is missing.
//!
//! Both are learned by expected height, since FT-ICR and Orbitrap understate weak peaks and lists lose them. The
//! lines of a giant read low besides, the more so the weaker they are.

use crate::assign::contest::{Contest, Link};
use crate::spectrum::Cleaned;
use crate::stats::{Regression, bin, dot, student_below, student_weight};

const FIRST_LEVEL: f64 = -1.25;
const LEVEL_BIN: f64 = 0.25;
const BINS: usize = 24;
/// Lines from this ratio up, those of Cl and Br, are understated less and learned apart: ln 0.6.
const TALL_LINE: f32 = -0.51;
/// The defaults count as so many lines in each bin.
const PRIOR_LINES: f64 = 8.0;
/// However tall a line should be, it is missing this often.
const LEAST_MISSING: f64 = 0.002;
/// Before any data, a line at S/N 6,000 reads a quarter low. Real ones read from 0 to 60% low.
const PRIOR_GIANT_GAIN: [f64; 2] = [-0.04, -0.04];
/// Peak pickers drop small peaks beside tall ones; this often, before any data, by depth of shadow.
const PRIOR_LOST: [f32; Link::SHADOWS] = [0.0, 0.1, 0.25, 0.5];
/// A line is sure to show from this level up, unless it is lost.
const SURE_LEVEL: f64 = 0.7;
/// Single lines scatter about the gain by this share of it, and by at least so much for each unit of giantness.
const GAIN_SCATTER: f64 = 0.5;
const LEAST_GIANT_SCATTER: f64 = 0.03;

/// What to expect of a line.
#[derive(Debug, Clone, Copy, Default)]
pub struct Expectation {
    /// The probability that no peak shows.
    pub missing: f64,
    /// The mean and variance of ln(seen / expected) if one does.
    pub bias: f64,
    pub variance: f64,
}

#[derive(Debug, Clone)]
pub struct Ratios {
    /// False for a list without isotopologues, where their absence says nothing.
    pub in_use: bool,
    table: [[Expectation; BINS]; 2],
    /// The coefficients of `giant_features`.
    giant_gain: [f64; 2],
    /// The share of lines that are lost, by depth of shadow.
    lost: [f32; Link::SHADOWS],
}

/// A ratio good to 12%, plus noise of a quarter of the detection limit.
fn default(at: usize) -> Expectation {
    let level = FIRST_LEVEL + (at as f64 + 0.5) * LEVEL_BIN;
    let variance = 0.12f64.powi(2) + (0.25 * (-level.max(0.0)).exp()).powi(2);
    let missing = student_below(-level, 1.44 * variance).clamp(0.01, 0.995);
    Expectation { missing, bias: (0.15 - level).max(0.0), variance }
}

fn giant_features(giantness: f64, ln_ratio: f32) -> [f64; 2] {
    [giantness, giantness * f64::from(-ln_ratio).clamp(0.0, 4.5) / 3.0]
}

impl Ratios {
    pub fn new(in_use: bool) -> Self {
        Self { in_use, table: [std::array::from_fn(default); 2], giant_gain: PRIOR_GIANT_GAIN, lost: PRIOR_LOST }
    }

    /// The probability that a line is not in the list, however tall it should be.
    #[inline]
    pub fn absent(&self, link: &Link) -> f32 {
        1.0 - (1.0 - link.absent) * (1.0 - self.lost[usize::from(link.shadow)])
    }

    /// gain = ln(seen / expected) = giantness × (a + b × ln(1 / ratio)), with its variance.
    #[inline]
    pub fn gain(&self, giantness: f64, ln_ratio: f32) -> (f64, f64) {
        if giantness == 0.0 {
            return (0.0, 0.0);
        }
        let gain = dot(&self.giant_gain, &giant_features(giantness, ln_ratio)).min(0.0);
        (gain, (GAIN_SCATTER * gain).powi(2) + (LEAST_GIANT_SCATTER * giantness).powi(2))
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
        let mut shadowed = PRIOR_LOST.map(|lost| (PRIOR_LINES * f64::from(lost), PRIOR_LINES));
        let mut giants = Regression::new(PRIOR_GIANT_GAIN, PRIOR_LINES);
        for (signal, contest) in
            cleaned.signals.iter().zip(contests).filter(|(_, contest)| contest.remainder.share > 0.9)
        {
            let Some(best) = contest.best().filter(|best| best.belief.probability > 0.3) else { continue };
            for link in &contest.links[best.belief.link_range()] {
                let (gain, gain_variance) = self.gain(signal.giantness(), link.ln_ratio);
                let level = contest.remainder.level + f64::from(link.ln_ratio) + gain;
                let at = bin(level, FIRST_LEVEL, LEVEL_BIN, BINS);
                let per_factor = best.belief.probability / f64::from(link.factor);
                if link.shadow > 0 {
                    if level > SURE_LEVEL && !link.line.marks_class() {
                        let (lost, all) = &mut shadowed[usize::from(link.shadow)];
                        *lost += per_factor * f64::from(link.missing);
                        *all += per_factor * f64::from(link.missing + link.leading);
                    }
                    continue;
                }
                if !link.line.marks_class() {
                    pooled[at].0 += per_factor * f64::from(link.missing - link.absent).max(0.0);
                    pooled[at].1 += per_factor * f64::from(link.leading);
                }
                let Some(target) = cleaned.signals.get(link.target as usize) else { continue };
                let (seen, old) = (per_factor * f64::from(link.leading), self.expect(link.ln_ratio, level));
                let deviation = target.level - level - old.bias;
                let weight = seen * student_weight(deviation * deviation / (old.variance + gain_variance));
                // A line that gives little of its peak says nothing of its own height.
                if signal.giantness() > 0.0 && deviation + gain < 0.3 {
                    giants.add(giant_features(signal.giantness(), link.ln_ratio), gain + deviation, weight);
                }
                // A giant's lines teach the table only as far as their own scatter leaves room.
                let own = old.variance / (old.variance + gain_variance);
                let sums = &mut sums[usize::from(link.ln_ratio > TALL_LINE)][at];
                sums.seen += own * seen;
                sums.weight += own * weight;
                sums.deviation += own * weight * (deviation + old.bias);
                sums.squares += own * own * weight * deviation * deviation;
            }
        }
        self.giant_gain = giants.solve();
        self.lost = shadowed.map(|(lost, all)| (lost / all).min(0.9) as f32);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_missed_below_the_detection_limit_and_rarely_above() {
        let missing = |times_the_limit: f64| Ratios::new(true).expect(-2.0, times_the_limit.ln()).missing;
        assert!(missing(0.3) > 0.95 && (0.2..0.8).contains(&missing(1.0)) && missing(5.0) <= 0.01);
    }

    #[test]
    fn only_a_giants_lines_read_low() {
        let ratios = Ratios::new(true);
        assert_eq!(ratios.gain(0.0, -3.0), (0.0, 0.0));
        // 4 × (−0.04 − 0.04 × 3 / 3)
        assert!((ratios.gain(4.0, -3.0).0 + 0.32).abs() < 1e-9);
    }
}
