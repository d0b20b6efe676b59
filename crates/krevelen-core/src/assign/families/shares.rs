//! How a peak is shared between an adduct and a compound with the same atoms, where a sample holds both kinds.
//!
//! ```text
//! height = adduct + compound      ln adduct = α·x + Student's t      ln compound = β·x′ + Student's t
//! ```
//!
//! x holds the height of the adduct's parent and x′ that of the compound's, beside O/C, H/C and the size of the
//! molecule. α and β are fitted by expectation and maximisation.

use rayon::prelude::*;

use crate::search::Found;
use crate::stats::{Regression, dot, student};

const FEATURES: usize = 5;
/// The adduct's share is tried at so many values of ln(share / (1 − share)), this far apart.
const STEPS: usize = 15;
const STEP: f64 = 0.8;
/// A name is right if its ion gives this share of the peak.
const LEAST_SHARE: f64 = 0.1;
/// The variance of ln height about what the parent predicts.
const VARIANCES: [f64; 2] = [0.15, 0.25];
/// Heights rise with their parents' by about this slope, and depend little on the rest. That counts as so many peaks.
const SLOPE: f64 = 0.9;
const PRIOR_PEAKS: f64 = 30.0;
const ROUNDS: usize = 30;

/// A peak that may be either.
#[derive(Debug, Clone, Copy)]
pub struct Twin {
    height: f64,
    /// x and x′, each as (1, the parent's height, …).
    features: [[f64; FEATURES]; 2],
}

impl Twin {
    /// From its own height, the molecule under the adduct, and the heights of the two parents.
    pub fn new(height: f64, molecule: &Found, parents: [f64; 2]) -> Self {
        let carbon = f64::from(molecule.c.max(1));
        let [o_c, h_c] = [molecule.o, molecule.h].map(|count| f64::from(count) / carbon);
        let features =
            |parent: f64| [1.0, parent, (o_c.min(1.2) - 0.45) * 5.0, (h_c.min(2.4) - 1.2) * 3.0, (carbon - 20.0) / 8.0];
        Self { height, features: parents.map(features) }
    }
}

/// For each peak, the probabilities that the adduct, and that the compound, gives at least `LEAST_SHARE` of it. At first
/// the two share the peaks as their `correlations` with their parents suggest.
pub fn presences(twins: &[Twin], correlations: [f64; 2]) -> Vec<[f64; 2]> {
    let start = correlations[0].max(0.02) / (correlations[0].max(0.02) + correlations[1].max(0.2));
    let share = |step: usize| 1.0 / (1.0 + (-(step as f64 - (STEPS / 2) as f64) * STEP).exp());
    let ln_shares: [[f64; 2]; STEPS] = std::array::from_fn(|step| [share(step).ln(), (1.0 - share(step)).ln()]);
    let fitted = |ln_share: &dyn Fn(usize, usize) -> f64| {
        [0, 1].map(|side| {
            let over_parent = |at: usize| twins[at].height + ln_share(at, side) - SLOPE * twins[at].features[side][1];
            let mut prior = [0.0; FEATURES];
            prior[0] = (0..twins.len()).map(over_parent).sum::<f64>() / twins.len() as f64;
            prior[1] = SLOPE;
            let mut fit = Regression::new(prior, PRIOR_PEAKS);
            (0..twins.len())
                .for_each(|at| fit.add(twins[at].features[side], twins[at].height + ln_share(at, side), 1.0));
            fit.solve()
        })
    };
    let weights = |twin: &Twin, lines: &[[f64; FEATURES]; 2]| {
        let excess = [0, 1].map(|side| twin.height - dot(&lines[side], &twin.features[side]));
        let weights =
            ln_shares.map(|ln| student(excess[0] + ln[0], VARIANCES[0]) * student(excess[1] + ln[1], VARIANCES[1]));
        let total: f64 = weights.iter().sum();
        weights.map(|weight| weight / total)
    };
    let mut lines = fitted(&|_, side| if side == 0 { start.ln() } else { (1.0 - start).ln() });
    for _ in 0..ROUNDS {
        let expected = |twin: &Twin| {
            let weights = weights(twin, &lines);
            [0, 1].map(|side| weights.iter().zip(&ln_shares).map(|(weight, ln)| weight * ln[side]).sum::<f64>())
        };
        let expected: Vec<[f64; 2]> = twins.par_iter().with_min_len(256).map(expected).collect();
        lines = fitted(&|at, side| expected[at][side]);
    }
    let presence = |twin: &Twin| {
        let weights = weights(twin, &lines);
        let is_there = |side: usize| weights.iter().zip(&ln_shares).filter(move |(_, ln)| ln[side] >= LEAST_SHARE.ln());
        [0, 1].map(|side| is_there(side).map(|(weight, _)| weight).sum())
    };
    twins.iter().map(presence).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_goes_to_the_name_whose_parent_explains_its_height() {
        // Each is a tenth of its parent. The parents' heights run through 1 to 6 independently.
        let twin = |at: usize| {
            let parents = [1.0 + (at % 6) as f64, 1.0 + (at / 6 % 6) as f64];
            let height = (0.1 * (parents[0].exp() + parents[1].exp())).ln();
            Twin { height, features: parents.map(|parent| [1.0, parent, 0.0, 0.0, 0.0]) }
        };
        let found = presences(&(0..720).map(twin).collect::<Vec<_>>(), [0.5; 2]);
        let [of_adduct, of_compound, of_both] = [found[5], found[30], found[14]];
        assert!(of_adduct[0] > 0.99 && of_adduct[1] < 0.05, "{of_adduct:?}");
        assert!(of_compound[1] > 0.99 && of_compound[0] < 0.05, "{of_compound:?}");
        assert!(of_both[0] > 0.95 && of_both[1] > 0.95, "{of_both:?}");
    }
}
