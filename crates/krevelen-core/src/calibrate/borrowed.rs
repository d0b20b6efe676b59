//! Calibration of a poor sample on the formulae of a study's other samples.
//!
//! Its error is taken to have the shape of theirs, plus the offset at which most of its peaks meet their formulae.

use super::ridge::{Pair, Ridge, tolerance_ppm};
use crate::spectrum::{Cleaned, Signal};
use crate::stats::median;

/// A sample with fewer ions may differ from the others by up to this many ppm.
const REACH_PPM: f64 = 8.0;
/// The pairs at the offset must outnumber chance by so many standard deviations, and by so many pairs.
const LEAST_SIGMAS: f64 = 5.0;
const LEAST_PAIRS: f64 = 5.0;

/// A line through points of m/z and ppm, which is flat beyond them.
fn along(points: &[(f64, f64)], mz: f64) -> f64 {
    let after = points.partition_point(|point| point.0 < mz);
    match (points.get(after.wrapping_sub(1)), points.get(after)) {
        (Some(a), Some(b)) => a.1 + (b.1 - a.1) * (mz - a.0) / (b.0 - a.0),
        (a, b) => a.or(b).map_or(0.0, |only| only.1),
    }
}

/// The ridge of the anchors against the rising m/z of `formulae`; `None` if no offset beats chance.
pub(crate) fn borrowed(cleaned: &Cleaned, anchors: &[Signal], formulae: &[f64], usual: &[(f64, f64)]) -> Option<Ridge> {
    let expected = |signal: &Signal| along(usual, signal.mz) - cleaned.coarse.at(signal.mz);
    let mut pairs = Vec::new();
    for (anchor, signal) in anchors.iter().enumerate() {
        let below = |ppm: f64| formulae.partition_point(|mz| *mz < signal.mz / (1.0 + 1e-6 * (expected(signal) + ppm)));
        let pair = |mz: &f64| Pair { anchor, error_ppm: (signal.mz / mz - 1.0) * 1e6, weight: 1.0, tag: 0 };
        pairs.extend(formulae[below(REACH_PPM)..below(-REACH_PPM)].iter().map(pair));
    }
    let mut offsets: Vec<f64> = pairs.iter().map(|pair| pair.error_ppm - expected(&anchors[pair.anchor])).collect();
    offsets.sort_by(f64::total_cmp);
    let width = 1.5 * median(anchors.iter().map(tolerance_ppm))?;
    let window = |first: usize| &offsets[first..offsets.partition_point(|offset| *offset <= offsets[first] + width)];
    let best = (0..offsets.len()).map(window).max_by_key(|window| window.len())?;
    let chance = (offsets.len() - best.len()) as f64 * width / (2.0 * REACH_PPM - width);
    let stands_out = best.len() as f64 >= chance + LEAST_SIGMAS * chance.sqrt() + LEAST_PAIRS;
    stands_out.then(|| Ridge::along(anchors, &pairs, |signal| expected(signal) + best[best.len() / 2]))?
}
