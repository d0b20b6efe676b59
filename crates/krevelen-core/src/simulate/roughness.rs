//! What a real instrument does to tall peaks and to their surroundings.
//!
//! The shift, the loss and the reach are those seen in public spectra of organic matter. How they set in is chosen.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::recipe::Recipe;
use super::species::normal;

/// The S/N at which a peak has half of a giant's faults.
const HALF_SATURATION: f64 = 1500.0;
/// How far giants stand off the calibration curve, in ppm.
const GIANT_SHIFT_PPM: f64 = 0.5;
/// The standard deviation of that shift from one giant to the next, as a share of it.
const SHIFT_SCATTER: f64 = 0.4;
/// The share of its isotopologues' height that a giant loses.
const ISOTOPOLOGUE_LOSS: Range<f64> = 0.4..0.6;
/// A peak can vanish within this many widths of a tall one,
const SUPPRESSION_WIDTHS: f64 = 6.0;
/// if it is below this share of that one's height, as 2H and 33S are beside 13C.
const SUPPRESSED_BELOW: f64 = 0.05;
/// These draws have a generator of their own, so that at a roughness of 0 they change nothing.
const SEED_OFFSET: u64 = 0x9E37_79B9_7F4A_7C15;

/// The faults of one measurement.
pub(super) struct Roughness {
    level: f64,
    /// 1 or −1: the side of the curve on which the giants stand.
    side: f64,
    random: ChaCha8Rng,
}

/// s = h² / (h² + h½²), which goes from 0 for a small peak to 1 for a giant.
fn saturation(height: f64) -> f64 {
    height.powi(2) / (height.powi(2) + HALF_SATURATION.powi(2))
}

impl Roughness {
    pub fn of(recipe: &Recipe) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(recipe.seed.wrapping_add(SEED_OFFSET));
        random.set_stream(recipe.replicate);
        Self { level: recipe.roughness, side: if random.random() { 1.0 } else { -1.0 }, random }
    }

    /// shift = ± roughness × 0.5 ppm × s × (1 + scatter)
    pub fn shift_ppm(&mut self, height: f64) -> f64 {
        let scatter = SHIFT_SCATTER * normal(&mut self.random);
        self.side * self.level * GIANT_SHIFT_PPM * saturation(height) * (1.0 + scatter)
    }

    /// gain = 1 − roughness × loss × s, shared by all isotopologues of a monoisotopic peak of this height.
    pub fn isotopologue_gain(&mut self, height: f64) -> f64 {
        1.0 - self.level * self.random.random_range(ISOTOPOLOGUE_LOSS) * saturation(height)
    }

    /// Which peaks vanish, of a list of m/z and heights. A small peak beside a tall one does so with a
    /// probability equal to the roughness.
    pub fn vanishing(&mut self, peaks: &[(f64, f64)], width: impl Fn(f64) -> f64) -> Vec<bool> {
        let mut by_mz = peaks.to_vec();
        by_mz.sort_by(|a, b| a.0.total_cmp(&b.0));
        let vanishes = |&(mz, height): &(f64, f64)| {
            let reach = SUPPRESSION_WIDTHS * width(mz);
            let from = by_mz.partition_point(|peak| peak.0 < mz - reach);
            let mut near = by_mz[from..].iter().take_while(|peak| peak.0 <= mz + reach);
            near.any(|peak| height < SUPPRESSED_BELOW * peak.1) && self.random.random_bool(self.level)
        };
        peaks.iter().map(vanishes).collect()
    }
}
