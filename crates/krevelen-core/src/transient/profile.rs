//! What is kept of a transient beside its peaks.

use serde::{Deserialize, Serialize};

use super::acquisition::Acquisition;
use super::processing::Transform;

/// How a transient was turned into peaks.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TransientRecord {
    /// Absorption or magnitude.
    pub transform: Transform,
    /// Why not absorption mode, if that was tried.
    pub doubt: Option<String>,
    /// The number of samples.
    pub points: usize,
    /// Its length.
    pub seconds: f64,
    /// How well the peaks agree with the phase function, from 0 to 1.
    pub coherence: Option<f64>,
    /// Their median distance from it.
    pub phase_residual_degrees: Option<f64>,
}

impl TransientRecord {
    /// From the phase function that was used, or why there was none.
    #[doc(hidden)]
    pub fn new(acquisition: &Acquisition, phase: &Result<super::phase::Phase, Option<String>>) -> Self {
        Self {
            transform: if phase.is_ok() { Transform::Absorption } else { Transform::Magnitude },
            doubt: phase.clone().err().flatten(),
            points: acquisition.points,
            seconds: acquisition.seconds(),
            coherence: phase.as_ref().ok().map(|phase| phase.coherence),
            phase_residual_degrees: phase.as_ref().ok().map(|phase| phase.residual_degrees),
        }
    }
}

/// A spectrum as a curve.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// The measurement.
    pub acquisition: Acquisition,
    /// The points within its band, by rising frequency.
    pub heights: Vec<f32>,
}

impl Profile {
    /// The m/z and height of the points between two m/z as measured, by rising m/z. Of more than about `most`, each
    /// stretch gives its lowest and its highest.
    pub fn between(&self, low: f64, high: f64, most: usize) -> Vec<(f64, f64)> {
        let (scale, step, first) = (self.acquisition.scale, self.acquisition.step(), self.acquisition.bins().start);
        let place = |mz: f64| ((scale.hertz(mz.max(1.0)) / step - first as f64) as usize).min(self.heights.len());
        let (from, to) = (place(high), (place(low).max(place(high)) + 2).min(self.heights.len()));
        let stride = (2 * (to - from)).div_ceil(most).max(1);
        let mut places = Vec::new();
        for start in (from..to).step_by(stride) {
            let by_height = |a: &usize, b: &usize| self.heights[*a].total_cmp(&self.heights[*b]);
            let stretch = start..to.min(start + stride);
            places.extend(stretch.clone().min_by(by_height).into_iter().chain(stretch.max_by(by_height)));
        }
        places.sort_unstable_by(|a, b| b.cmp(a));
        places.dedup();
        places.into_iter().map(|at| (scale.mz((first + at) as f64 * step), self.heights[at].into())).collect()
    }
}

/// A transient after its transform.
#[derive(Debug, Clone, PartialEq)]
pub struct Transformed {
    /// What was done.
    pub record: TransientRecord,
    /// The spectrum; of a series, the mean of its scans.
    pub profile: Profile,
}
