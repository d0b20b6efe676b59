//! Whether a sample would have shown a formula that it lacks.

use super::limits::Stretches;
use super::matching::Matcher;
use super::{Measured, Species};

/// A formula is missed only if it should have been this many times taller than the limit.
const MARGIN: f64 = 3.0;

/// What one sample could detect.
pub struct Detection<'a> {
    matcher: Matcher<'a>,
    /// From the lowest to the highest m/z that has a formula.
    range: (f64, f64),
    limits: Stretches,
}

impl<'a> Detection<'a> {
    /// Learns the limits from the heights of the sample's own formulae.
    pub fn new(sample: &'a Measured, species: &[Species]) -> Self {
        let calls: Vec<_> = sample.calls().map(|call| call.0).collect();
        Self {
            matcher: Matcher::new(sample, species),
            range: calls.first().zip(calls.last()).map_or((0.0, 0.0), |(first, last)| (first.mz, last.mz)),
            limits: Stretches::of(sample),
        }
    }

    /// Whether a peak of this height would have stood well above the limit. None does outside the sample's range.
    pub fn would_show(&self, mz: f64, height: f64) -> bool {
        (self.range.0..=self.range.1).contains(&mz) && self.limits.at(mz).is_some_and(|limit| height >= MARGIN * limit)
    }

    /// Whether a peak was measured there, whatever the sample made of it.
    pub fn has_peak(&self, species: &Species) -> bool {
        self.matcher.find(species).is_some()
    }
}
