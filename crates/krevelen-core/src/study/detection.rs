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
    ///
    /// A peak near the limit drops out of one spectrum by chance, and seldom out of several. Where n samples hold it and
    /// n lack it, the margin is `MARGIN`^(1/n), which for heights that scatter by 40% leaves about the same chance of 0.3%.
    pub fn would_show(&self, mz: f64, height: f64, witnesses: usize) -> bool {
        let margin = MARGIN.powf(1.0 / witnesses.max(1) as f64);
        (self.range.0..=self.range.1).contains(&mz) && self.limits.at(mz).is_some_and(|limit| height >= margin * limit)
    }

    /// Whether a peak was measured there, whatever the sample made of it.
    pub fn has_peak(&self, species: &Species) -> bool {
        self.matcher.find(species).is_some()
    }
}
