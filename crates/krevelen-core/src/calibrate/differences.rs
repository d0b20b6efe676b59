//! A first calibration that needs no formulae, for errors beyond the reach of a ridge.
//!
//! The commonest differences between the peaks of any organic sample are known exactly. If the error is
//! ε = a + b·m, a difference Δ around m/z m is measured as Δ (1 + a + 2b·m), so a line through the measured
//! differences gives a and b. What is left is small, and the ridge settles it.

use rayon::prelude::*;

use crate::spectrum::{Coarse, Signal};
use crate::stats::Regression;

/// CH2, O, H2O, Na less H, CO, C2H4, C3H6, CO2, C2H4O, CF2, C4H8, C3H6O and SiC2H6O, in Da.
const DIFFERENCES: [f64; 13] = [
    14.015_650, 15.994_915, 18.010_565, 21.981_944, 27.994_915, 28.031_300, 42.046_950, 43.989_829, 44.026_215,
    49.996_806, 56.062_600, 58.041_865, 74.018_791,
];
/// Errors up to this are looked for, in ppm.
const REACH_PPM: f64 = 1500.0;
const BIN_PPM: f64 = 15.0;
const BINS: usize = (2.0 * REACH_PPM / BIN_PPM) as usize;
/// Slopes are tried in steps of this many ppm per 300 Da, so many each way.
const SLOPE_STEP_PPM: f64 = 30.0;
const SLOPES: i32 = 50;
const PIVOT_MZ: f64 = 400.0;
/// The line must hold so many pairs, and so many times what any line far from it holds, or no error at all.
const LEAST_PAIRS: f64 = 20.0;
const LEAD: f64 = 1.5;
/// Smaller errors are left to the ridge.
const RIDGE_REACH_PPM: f64 = 15.0;

/// Two peaks that may differ by one of the known masses.
struct Pair {
    /// Their middle, from the pivot, in units of 300 Da.
    along: f64,
    /// measured / exact − 1 of their difference.
    stretch_ppm: f64,
    weight: f64,
}

fn pairs(anchors: &[Signal]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (light, exact) in anchors.iter().flat_map(|light| DIFFERENCES.map(|exact| (light, exact))) {
        let [low, high] = [-1.0, 1.0].map(|sign| light.mz + exact * (1.0 + sign * REACH_PPM * 1e-6));
        let near = anchors[anchors.partition_point(|other| other.mz < low)..].iter();
        pairs.extend(near.take_while(|other| other.mz < high).map(|heavy| Pair {
            along: (light.mz + exact / 2.0 - PIVOT_MZ) / 300.0,
            stretch_ppm: ((heavy.mz - light.mz) / exact - 1.0) * 1e6,
            weight: (10.0 * exact / light.mz).powi(2),
        }));
    }
    pairs
}

/// The line that most pairs lie on, as its stretch at the pivot and its slope; `None` if no line stands out.
fn busiest_line(pairs: &[Pair]) -> Option<[f64; 2]> {
    // Each bin counts its own pairs and those of the two bins before it.
    let counts_at = |slope: f64| -> [f64; BINS] {
        let mut counts = [0u32; BINS];
        for pair in pairs {
            let place = (pair.stretch_ppm - slope * pair.along + REACH_PPM) * (1.0 / BIN_PPM);
            if (0.0..(BINS - 2) as f64).contains(&place) {
                counts[place as i32 as usize] += 1;
            }
        }
        std::array::from_fn(|at| counts[at.saturating_sub(2)..=at].iter().sum::<u32>().into())
    };
    let slopes = (-SLOPES..=SLOPES).into_par_iter().map(|step| f64::from(step) * SLOPE_STEP_PPM);
    // Where nothing else decides, the flatter line wins.
    let busiest = |slope: f64| (counts_at(slope).into_iter().fold(0.0, f64::max) - slope.abs() / 100.0, slope);
    let (_, slope) = slopes.map(busiest).collect::<Vec<_>>().into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let counts = counts_at(slope);
    let best = (1..BINS).max_by(|a, b| counts[*a].total_cmp(&counts[*b]))?;
    let rival = (1..BINS).filter(|at| at.abs_diff(best) > 8).map(|at| counts[at]).fold(0.0, f64::max);
    let without_error = counts_at(0.0)[BINS / 2 + 1];
    (counts[best] >= LEAST_PAIRS.max(LEAD * rival.max(without_error)))
        .then_some([(best as f64 - 0.5) * BIN_PPM - REACH_PPM, slope])
}

/// The error that the differences between the anchors show, if it is beyond a ridge's reach.
pub(crate) fn coarse_error(anchors: &[Signal]) -> Option<Coarse> {
    let pairs = pairs(anchors);
    let mut line = busiest_line(&pairs)?;
    for gate_ppm in [45.0, 30.0, 20.0, 20.0] {
        let mut fit = Regression::new([line[0], 0.0], 0.05);
        for pair in pairs.iter().filter(|pair| (pair.stretch_ppm - line[0] - line[1] * pair.along).abs() < gate_ppm) {
            fit.add([1.0, pair.along], pair.stretch_ppm, pair.weight);
        }
        line = fit.solve();
    }
    let per_da = line[1] / 300.0 / 2.0;
    let coarse = Coarse { ppm: line[0] - 2.0 * per_da * PIVOT_MZ, per_da };
    let middle = [anchors.len() / 10, anchors.len() * 9 / 10].map(|at| coarse.at(anchors[at].mz).abs());
    (middle[0].max(middle[1]) > RIDGE_REACH_PPM).then_some(coarse)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A hundred ions, ten CH2 by ten O, under an error in ppm.
    fn anchors(error: impl Fn(f64) -> f64) -> Vec<Signal> {
        let exact = (0..100).map(|at| 213.0405 + 14.015_650 * f64::from(at / 10) + 15.994_915 * f64::from(at % 10));
        let signal = |mz: f64| Signal {
            row: 0,
            mz: mz * (1.0 + error(mz) * 1e-6),
            height: 9.0,
            limit: 1.0,
            level: 2.2,
            width: 0.001,
        };
        let mut anchors: Vec<Signal> = exact.map(signal).collect();
        anchors.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        anchors
    }

    #[test]
    fn differences_give_an_error_that_rises_with_mz() {
        let coarse = coarse_error(&anchors(|mz| 100.0 + 0.2 * mz)).unwrap();
        assert!((coarse.at(250.0) - 150.0).abs() < 3.0 && (coarse.at(450.0) - 190.0).abs() < 3.0, "{coarse:?}");
    }

    #[test]
    fn a_small_error_is_left_to_the_ridge() {
        assert!(coarse_error(&anchors(|_| 5.0)).is_none());
    }
}
