//! How the calibration drifts from segment to segment, from the ions that they share.

use crate::spectrum::pairs;
use crate::spectrum::peak::Peak;
use crate::stats::{Regression, median, quantile, robust_sd, student_weight};

/// From one segment to the next, an ion is looked for within this many ppm.
const REACH_PPM: f64 = 10.0;
/// With fewer shared ions, or with ions that scatter by more, the drift is carried over unchanged.
const LEAST_PAIRS: usize = 8;
const CHANCE_PPM: f64 = 3.0;
/// No instrument repeats an m/z better than this.
const LEAST_SCATTER_PPM: f64 = 0.05;
/// The drift of the segment before counts as so many ions, which keeps it smooth where there are few.
const SMOOTHNESS: f64 = 3.0;

/// ppm = offset + slope × (m/z − 400) / 400, since space charge shifts an FT-ICR's m/z in proportion to the m/z.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Drift([f64; 2]);

impl Drift {
    pub fn ppm(&self, mz: f64) -> f64 {
        self.0[0] + self.0[1] * (mz - 400.0) / 400.0
    }

    fn undone(&self, peaks: &[Peak]) -> Vec<Peak> {
        peaks.iter().map(|peak| Peak { mz: peak.mz / (1.0 + 1e-6 * self.ppm(peak.mz)), ..*peak }).collect()
    }

    /// The drift of a segment, given that of its neighbour and the neighbour's peaks without it.
    fn next(self, neighbour: &[Peak], peaks: &[Peak]) -> Self {
        let mut shared = pairs(neighbour, &self.undone(peaks), |peak| peak.mz, REACH_PPM);
        let height = |pair: &(usize, usize, f64)| neighbour[pair.0].intensity.min(peaks[pair.1].intensity);
        if shared.len() > 4 * LEAST_PAIRS {
            let middle = quantile(&mut shared.iter().map(height).collect::<Vec<_>>(), 0.5).unwrap_or(0.0);
            shared.retain(|pair| height(pair) >= middle);
        }
        let mut step = Self([median(shared.iter().map(|pair| pair.2)).unwrap_or(0.0), 0.0]);
        let scatter = robust_sd(shared.iter().map(|pair| pair.2 - step.0[0])).unwrap_or(0.0).max(LEAST_SCATTER_PPM);
        if shared.len() < LEAST_PAIRS || scatter > CHANCE_PPM {
            return self;
        }
        for _ in 0..3 {
            let mut fit = Regression::new([0.0; 2], SMOOTHNESS);
            for (_, at, ppm) in &shared {
                let mz = peaks[*at].mz;
                fit.add([1.0, (mz - 400.0) / 400.0], *ppm, student_weight(((ppm - step.ppm(mz)) / scatter).powi(2)));
            }
            step = Self(fit.solve());
        }
        Self([self.0[0] + step.0[0], self.0[1] + step.0[1]])
    }
}

/// Each segment's drift from the fullest one, followed outwards from there. Returns the peaks without it too.
pub(super) fn follow(segments: &[Vec<Peak>], fullest: usize) -> Vec<(Drift, Vec<Peak>)> {
    let mut followed = vec![(Drift::default(), Vec::new()); segments.len()];
    followed[fullest].1 = segments[fullest].clone();
    for outwards in [(fullest + 1..segments.len()).collect::<Vec<_>>(), (0..fullest).rev().collect()] {
        let mut neighbour = fullest;
        for at in outwards {
            let drift = followed[neighbour].0.next(&followed[neighbour].1, &segments[at]);
            followed[at] = (drift, drift.undone(&segments[at]));
            if segments[at].len() >= 2 * LEAST_PAIRS {
                neighbour = at;
            }
        }
    }
    followed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drift_larger_than_the_reach_is_followed_in_steps_and_across_an_empty_segment() {
        let segment =
            |ppm: f64| (0..600).map(|at| Peak::new((200.1 + f64::from(at)) * (1.0 + ppm * 1e-6), 5.0)).collect();
        let segments = [segment(-4.0), segment(0.0), segment(6.0), Vec::new(), segment(12.0)];
        for (at, expected) in [(0, -4.0), (2, 6.0), (4, 12.0)] {
            assert!((follow(&segments, 1)[at].0.ppm(500.0) - expected).abs() < 0.1, "segment {at}");
        }
    }
}
