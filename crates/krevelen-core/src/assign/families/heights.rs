//! Whether a family's heights follow its parents'.
//!
//! Any two clouds of formulae are alike on the whole. Only an adduct, or a product, repeats its parents' single ups and
//! downs. So each height is taken less what its neighbours predict, and r is the correlation of those details. The same
//! correlation with 16 other formulae in the parent's place shows what r is without any tie.

use super::cloud::{CONTROLS, Cloud};
use crate::stats::{Regression, correlation, dot};

/// Classes of one real sample that have no tie still correlate in detail by about this much.
const SHARED_DETAIL: f64 = 0.04;
/// The correlation of a family that follows its parents is at most this.
const MOST_CORRELATION: f64 = 0.9;

#[derive(Debug, Clone, Copy, Default)]
pub struct Following {
    /// The correlation with the parents, less the mean of the controls'.
    pub correlation: f64,
    /// Its variance without any tie; 0 where there are no pairs.
    variance: f64,
}

/// Student's t with 12 degrees of freedom, less its constant.
fn density(deviation: f64, variance: f64) -> f64 {
    (1.0 + deviation * deviation / variance / 12.0).powf(-6.5)
}

impl Following {
    /// `heights` has one entry for each parent: its member's height, 0 for no peak, or `None` where none could show.
    pub fn of(cloud: &Cloud, heights: &[Option<f64>]) -> Self {
        let height = |place: &u32| heights.get(*place as usize).copied().flatten().unwrap_or(0.0);
        let mut cases = Vec::new();
        let mut fit = Regression::new([0.0; 3], 1e-3);
        for (parent, own) in cloud.parents.iter().zip(heights) {
            let smooth = parent.around.iter().map(height).sum::<f64>() / parent.around.len() as f64;
            // Amid a cloud, a parent tells nothing where the family has no member near.
            if let Some(own) = own.filter(|own| *own > 0.0 || smooth > 0.0 || parent.smooth == 0.0) {
                let features = [1.0, smooth, parent.smooth];
                fit.add(features, own, 1.0);
                cases.push((parent, features, own));
            }
        }
        let line = fit.solve();
        cases.iter_mut().for_each(|(_, features, own)| *own -= dot(&line, features));
        let own = correlation(cases.iter().map(|(parent, _, detail)| (parent.detail, *detail)));
        let control = |at: usize| {
            correlation(cases.iter().map(|(parent, _, detail)| (cloud.detail_at(parent.aside[at]), *detail)))
        };
        let controls: [f64; CONTROLS] = std::array::from_fn(control);
        let mean = controls.iter().sum::<f64>() / CONTROLS as f64;
        let scatter = controls.iter().map(|control| (control - mean).powi(2)).sum::<f64>() / CONTROLS as f64;
        let by_chance = 1.0 / (cases.len() as f64 + 1.0) + SHARED_DETAIL.powi(2);
        Self { correlation: own - mean, variance: by_chance.max(scatter) }
    }

    /// What this correlation has over another, which the same chemistry would raise as much.
    pub fn beyond(&self, other: &Self) -> Self {
        Self { correlation: self.correlation - other.correlation.max(0.0), ..*self }
    }

    /// The share of the peaks that the correlation suggests are members. It is about 0.5 where all are.
    pub fn share(&self) -> f64 {
        (self.correlation / 0.5).clamp(0.5, 0.97)
    }

    /// ln [ (1 − s) + s · p(r | it follows) / p(r | it does not) ], where a share s of true families follow, with an r
    /// anywhere from `least` up.
    pub fn ln_ratio(&self, share_that_follow: f64, least: f64) -> f64 {
        if self.variance == 0.0 {
            return 0.0;
        }
        let steps = 16;
        let truth = |step: i32| least + (MOST_CORRELATION - least) * (f64::from(step) + 0.5) / f64::from(steps);
        let with = (0..steps).map(|step| density(self.correlation - truth(step), self.variance)).sum::<f64>();
        let ratio = with / f64::from(steps) / density(self.correlation, self.variance);
        (1.0 - share_that_follow + share_that_follow * ratio).ln()
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::search::Found;

    #[test]
    fn an_adduct_repeats_its_parents_detail_and_a_like_cloud_does_not() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let sites = (10..25).flat_map(|c| (2..10).flat_map(move |dbe| (3..11).map(move |o| (c, dbe, o))));
        let smooth = |c: i16| 5.0 - 0.01 * f64::from(c - 17).powi(2);
        let formula = |(c, dbe, o): (i16, i16, i16)| {
            let found = Found { mz: 0.0, others: 0, ion: 0, c, h: 2 * (c + 1 - dbe), o };
            (found, 0, smooth(c) + random.random_range(-0.7..0.7))
        };
        let cloud = Cloud::new(0, sites.map(formula).collect());
        let mut family = |height: fn(f64, f64) -> f64| {
            let parents = cloud.parents.iter();
            let heights =
                parents.map(|one| Some(height(one.height, smooth(one.found.c)) + random.random_range(-0.7..0.7)));
            Following::of(&cloud, &heights.collect::<Vec<_>>())
        };
        let (adduct, alike) = (family(|own, _| own - 1.0), family(|_, smooth| smooth - 1.0));
        // Half of the adduct's variance is its parent's, so r is √½.
        assert!((adduct.correlation - 0.707).abs() < 0.1 && adduct.ln_ratio(0.9, 0.1) > 8.0, "{adduct:?}");
        assert!(alike.correlation.abs() < 0.1 && alike.ln_ratio(0.9, 0.1) < -1.0, "{alike:?}");
    }
}
