//! When each assigned ion elutes.

use crate::assign::{Call, PeakResult, Status};
use crate::spectrum::peak::Peak;

/// One ion of one formula over time.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// The formula and the ion.
    pub call: Call,
    /// Each time in minutes with its corrected height, by rising time.
    pub points: Vec<(f64, f64)>,
}

impl Profile {
    /// The sum of the heights.
    pub fn intensity(&self) -> f64 {
        self.points.iter().map(|point| point.1).sum()
    }

    /// The time at which it is tallest.
    pub fn apex(&self) -> Option<f64> {
        self.points.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|point| point.0)
    }

    /// mean = Σ height × time / Σ height
    pub fn mean_time(&self) -> f64 {
        self.points.iter().map(|(time, height)| time * height).sum::<f64>() / self.intensity()
    }

    /// spread² = Σ height × (time − mean)² / Σ height
    pub fn spread(&self) -> f64 {
        let mean = self.mean_time();
        (self.points.iter().map(|(time, height)| height * (time - mean).powi(2)).sum::<f64>() / self.intensity()).sqrt()
    }
}

/// The profiles of a run's assigned ions, by rising m/z.
pub fn profiles(peaks: &[Peak], results: &[PeakResult]) -> Vec<Profile> {
    let assigned = peaks.iter().zip(results).filter(|(_, result)| result.status == Status::Assigned);
    let point = |(peak, result): (&Peak, &PeakResult)| Some((result.call?, (peak.time?, result.intensity_corrected)));
    let mut points: Vec<(Call, (f64, f64))> = assigned.filter_map(point).collect();
    points.sort_by(|a, b| a.0.mz.total_cmp(&b.0.mz).then(a.0.ion.cmp(&b.0.ion)).then(a.1.0.total_cmp(&b.1.0)));
    let ions = points.chunk_by(|a, b| (a.0.formula, a.0.ion) == (b.0.formula, b.0.ion));
    ions.map(|own| Profile { call: own[0].0, points: own.iter().map(|point| point.1).collect() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_and_the_spread_are_weighted_by_height() {
        let call = Call { formula: Default::default(), ion: 0, mz: 300.0, probability: None };
        let profile = Profile { call, points: vec![(2.0, 1.0), (6.0, 3.0)] };
        // (1 × 9 + 3 × 1) / 4 = 3
        assert_eq!((profile.mean_time(), profile.spread(), profile.apex()), (5.0, 3f64.sqrt(), Some(6.0)));
    }
}
