//! Which peak of a sample lies at a species' m/z, as judged by that sample's own errors.

use super::{Measured, Observed, Species};
use crate::stats::{quantile, robust_sd};

/// A peak may be a species within so many standard deviations.
const REACH: f64 = 3.5;
/// The error is learned in so many bins of m/z, and as many of height, where each has enough formulae.
const BINS: usize = 3;
const LEAST_PER_BIN: usize = 15;
/// No m/z is taken to be better than this, in ppm.
const LEAST_SIGMA_PPM: f64 = 0.03;

pub(super) struct Matcher<'a> {
    sample: &'a Measured,
    /// The borders of the bins of m/z and of height.
    borders: [Vec<f64>; 2],
    sigmas_ppm: [[f64; BINS]; BINS],
}

impl<'a> Matcher<'a> {
    pub fn new(sample: &'a Measured, species: &[Species]) -> Self {
        let borders = [|peak: &Observed| peak.mz, |peak: &Observed| peak.intensity].map(|of| {
            let mut values: Vec<f64> = sample.calls().map(|call| of(call.0)).collect();
            (1..BINS).filter_map(|bin| quantile(&mut values, bin as f64 / BINS as f64)).collect()
        });
        let mut matcher = Self { sample, borders, sigmas_ppm: Default::default() };
        let mut errors: [[Vec<f64>; BINS]; BINS] = Default::default();
        for (peak, one, _) in sample.calls() {
            let [across, up] = matcher.bins(peak);
            errors[across][up].push((peak.mz / species[one].mz - 1.0) * 1e6);
        }
        let overall = robust_sd(errors.iter().flatten().flatten().copied()).unwrap_or(1.0);
        let sigma =
            |errors: Vec<f64>| (errors.len() >= LEAST_PER_BIN).then(|| robust_sd(errors)).flatten().unwrap_or(overall);
        matcher.sigmas_ppm = errors.map(|row| row.map(|errors| sigma(errors).max(LEAST_SIGMA_PPM)));
        matcher
    }

    fn bins(&self, peak: &Observed) -> [usize; 2] {
        [(0, peak.mz), (1, peak.intensity)]
            .map(|(which, value)| self.borders[which].partition_point(|border| *border < value))
    }

    /// The standard deviation of a peak's m/z, in Da.
    fn sigma(&self, peak: &Observed) -> f64 {
        let [across, up] = self.bins(peak);
        self.sigmas_ppm[across][up] * 1e-6 * peak.mz
    }

    /// The place of the peak that may be this species.
    pub fn find(&self, species: &Species) -> Option<usize> {
        let at = nearest(&self.sample.peaks, species.mz, |peak| peak.mz)?;
        let peak = &self.sample.peaks[at];
        (species.ion.polarity() == self.sample.polarity && (peak.mz - species.mz).abs() <= REACH * self.sigma(peak))
            .then_some(at)
    }
}

/// The place of the item nearest to an m/z, among items in rising order.
pub(super) fn nearest<T>(items: &[T], mz: f64, of: impl Fn(&T) -> f64) -> Option<usize> {
    let after = items.partition_point(|item| of(item) < mz);
    let near = (after.saturating_sub(1)..=after).filter(|at| *at < items.len());
    near.min_by(|a, b| (of(&items[*a]) - mz).abs().total_cmp(&(of(&items[*b]) - mz).abs()))
}
