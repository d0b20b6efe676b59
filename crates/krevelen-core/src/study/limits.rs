//! A sample's detection limit along m/z, and one limit for many samples.

use super::{Measured, State};
use crate::stats::{median, quantile};

/// Noise changes along a spectrum, so its limit is taken in stretches of this many formulae,
const STRETCH: usize = 100;
/// as the height that this share of them stay below.
const WEAKEST_SHARE: f64 = 0.05;
/// The common limit is tabulated in steps of so many Da.
const STEP_DA: f64 = 5.0;

/// The last m/z of each stretch of a sample, and its limit.
#[derive(Debug, Clone)]
pub(super) struct Stretches(Vec<(f64, f64)>);

impl Stretches {
    pub fn of(sample: &Measured) -> Self {
        let calls: Vec<_> = sample.calls().map(|call| call.0).collect();
        let stretches = (calls.len() / STRETCH).max(1);
        let limit = |stretch: usize| {
            let peaks = &calls[stretch * calls.len() / stretches..(stretch + 1) * calls.len() / stretches];
            let mut heights: Vec<f64> = peaks.iter().map(|peak| peak.intensity).collect();
            Some((peaks.last()?.mz, quantile(&mut heights, WEAKEST_SHARE)?))
        };
        Self((0..stretches).filter_map(limit).collect())
    }

    /// Beyond the ends, the limit is that of the nearest stretch.
    pub fn at(&self, mz: f64) -> Option<f64> {
        Some(self.0.get(self.0.partition_point(|stretch| stretch.0 < mz)).or(self.0.last())?.1)
    }
}

/// A sample's detection limit, as the median along m/z.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    /// In the sample's own heights.
    pub height: f64,
    /// Over the sample's signal.
    pub relative: f64,
}

/// At each m/z, the highest of some samples' limits, each over its sample's signal.
///
/// The signal is the geometric mean of the n tallest ions, where n is half as many as the poorest sample has. Unlike a
/// sum, it owes nothing to the weak ions that only a sensitive measurement shows, and little to one giant.
#[derive(Debug, Clone)]
pub struct CommonLimit {
    tallest: usize,
    steps: Vec<f64>,
}

impl CommonLimit {
    /// Of samples of one polarity.
    pub fn of(samples: &[&Measured]) -> Self {
        let counts = samples.iter().map(|sample| sample.calls().count()).filter(|count| *count > 0);
        let heaviest =
            samples.iter().filter_map(|sample| sample.calls().last()).map(|call| call.0.mz).fold(0.0, f64::max);
        let mut common = Self {
            tallest: counts.min().unwrap_or(0).div_ceil(2),
            steps: vec![0.0; (heaviest / STEP_DA) as usize + 1],
        };
        for sample in samples {
            let Some(signal) = common.signal(sample) else { continue };
            let stretches = Stretches::of(sample);
            for (step, limit) in common.steps.iter_mut().enumerate() {
                *limit = limit.max(stretches.at((step as f64 + 0.5) * STEP_DA).unwrap_or(0.0) / signal);
            }
        }
        common
    }

    fn signal(&self, sample: &Measured) -> Option<f64> {
        let mut logarithms: Vec<f64> = sample.calls().map(|call| call.0.intensity.ln()).collect();
        logarithms.sort_by(|a, b| b.total_cmp(a));
        logarithms.truncate(self.tallest);
        Some((logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()).filter(|signal| *signal > 0.0)
    }

    /// A sample's own limit; `None` if it has no formulae.
    pub fn own(&self, sample: &Measured) -> Option<Limit> {
        let height = median(Stretches::of(sample).0.iter().map(|stretch| stretch.1))?;
        Some(Limit { height, relative: height / self.signal(sample)? })
    }

    /// Takes the formulae from a sample's peaks below the limit, and counts them.
    pub fn cut(&self, sample: &mut Measured) -> usize {
        let Some(signal) = self.signal(sample) else { return 0 };
        // A sample's own limit, divided and multiplied by its signal, must not rise by rounding.
        let limit = |mz: f64| (1.0 - 1e-12) * signal * self.steps[((mz / STEP_DA) as usize).min(self.steps.len() - 1)];
        let weak = sample.peaks.iter_mut().filter(|peak| peak.call().is_some() && peak.intensity < limit(peak.mz));
        weak.map(|peak| (peak.state, peak.claim) = (State::Open, None)).count()
    }
}
