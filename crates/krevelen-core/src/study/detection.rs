//! Whether a sample would have shown a formula that it lacks.

use super::matching::Matcher;
use super::{Measured, Species};
use crate::stats::quantile;

/// Noise changes along a spectrum, so its limit is taken in stretches of this many formulae,
const STRETCH: usize = 100;
/// as the height that this share of them stay below.
const WEAKEST_SHARE: f64 = 0.05;
/// A formula is missed only if it should have been this many times taller than the limit.
const MARGIN: f64 = 3.0;

/// What one sample could detect.
pub struct Detection<'a> {
    matcher: Matcher<'a>,
    /// From the lowest to the highest m/z that has a formula.
    range: (f64, f64),
    /// The last m/z of each stretch, and its limit.
    limits: Vec<(f64, f64)>,
}

impl<'a> Detection<'a> {
    /// Learns the limits from the heights of the sample's own formulae.
    pub fn new(sample: &'a Measured, species: &[Species]) -> Self {
        let calls: Vec<_> = sample.calls().map(|call| call.0).collect();
        let stretches = (calls.len() / STRETCH).max(1);
        let limit = |stretch: usize| {
            let peaks = &calls[stretch * calls.len() / stretches..(stretch + 1) * calls.len() / stretches];
            let mut heights: Vec<f64> = peaks.iter().map(|peak| peak.intensity).collect();
            Some((peaks.last()?.mz, quantile(&mut heights, WEAKEST_SHARE)?))
        };
        Self {
            matcher: Matcher::new(sample, species),
            range: calls.first().zip(calls.last()).map_or((0.0, 0.0), |(first, last)| (first.mz, last.mz)),
            limits: (0..stretches).filter_map(limit).collect(),
        }
    }

    /// Whether a peak of this height would have stood well above the limit. None does outside the sample's range.
    pub fn would_show(&self, mz: f64, height: f64) -> bool {
        let limit = self.limits.get(self.limits.partition_point(|limit| limit.0 < mz));
        (self.range.0..=self.range.1).contains(&mz) && limit.is_some_and(|limit| height >= MARGIN * limit.1)
    }

    /// Whether a peak was measured there, whatever the sample made of it.
    pub fn has_peak(&self, species: &Species) -> bool {
        self.matcher.find(species).is_some()
    }
}
