//! Kendrick mass defects in one piece.
//!
//! A defect is known only up to a whole number, and tables give it from −0.5 to 0.5. In a sample rich in oxygen it
//! grows with the mass past 0.5, which would cut the cloud in two.

use std::f64::consts::TAU;

/// Slopes of the cloud are tried in steps of this much defect per Da, so many each way.
const SLOPE_STEP: f64 = 2e-5;
const SLOPE_STEPS: i32 = 75;
/// So many peaks are enough to find it.
const MOST_PEAKS: usize = 2000;
/// The cloud is cut if this share of the peaks have a defect beyond ± `EDGE`.
const CUT_SHARE: f64 = 0.01;
const EDGE: f64 = 0.45;
/// Peaks form a cloud if their mean resultant length about its line reaches this. Evenly spread ones have 0.
const LEAST_CONCENTRATION: f64 = 0.4;

/// The range, one unit wide, in which defects are drawn. It starts at `lowest` + `slope` × mass.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) struct DefectRange {
    pub lowest: f64,
    pub slope: f64,
}

impl DefectRange {
    /// The range about the line of the cloud, or the usual one if that cuts no cloud. From each mass and defect.
    ///
    /// The line's slope s makes |Σ exp(2πi (defect − s × mass))| largest, and the sum's phase is its defect at mass 0.
    pub fn around(peaks: &[(f64, f64)]) -> Self {
        let usual = Self { lowest: -0.5, slope: 0.0 };
        if peaks.iter().filter(|peak| peak.1.abs() > EDGE).count() as f64 <= CUT_SHARE * peaks.len() as f64 {
            return usual;
        }
        let some = || peaks.iter().step_by(peaks.len().div_ceil(MOST_PEAKS));
        let line = |step: i32| {
            let slope = f64::from(step) * SLOPE_STEP;
            let turns = some().map(|(mass, defect)| (TAU * (defect - slope * mass)).sin_cos());
            let (sin, cos) = turns.fold((0.0, 0.0), |sum, turn| (sum.0 + turn.0, sum.1 + turn.1));
            (f64::hypot(sin, cos) / some().count() as f64, Self { lowest: f64::atan2(sin, cos) / TAU - 0.5, slope })
        };
        let best = (-SLOPE_STEPS..=SLOPE_STEPS).map(line).max_by(|a, b| a.0.total_cmp(&b.0));
        best.filter(|best| best.0 >= LEAST_CONCENTRATION).map_or(usual, |best| best.1)
    }

    /// The whole number that brings a defect into the range. The nominal mass gains as much.
    pub fn shift(self, mass: f64, defect: f64) -> f64 {
        -(defect - self.lowest - self.slope * mass).floor()
    }
}

#[cfg(test)]
mod tests {
    use super::DefectRange;

    #[test]
    fn a_cloud_that_is_cut_gets_its_true_defects_back() {
        let shown = |truth: fn(f64) -> f64| {
            let masses = (200..1200).map(f64::from);
            let peaks: Vec<(f64, f64)> = masses.map(|mass| (mass, truth(mass) - truth(mass).round())).collect();
            let range = DefectRange::around(&peaks);
            let is_true =
                |(mass, defect): &(f64, f64)| (defect + range.shift(*mass, *defect) - truth(*mass)).abs() < 1e-9;
            (peaks.iter().all(is_true), range.slope == 0.0)
        };
        assert_eq!(shown(|mass| 0.0009 * mass + 0.15 * mass.sin()), (true, false));
        assert_eq!(shown(|mass| 0.1 + 0.1 * mass.sin()), (true, true));
        assert_eq!(shown(|mass| (0.618 * mass).fract() - 0.4999), (true, true));
    }
}
