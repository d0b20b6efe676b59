//! Whether a ridge drifts as instruments do.
//!
//! A real error is nearly straight in ppm against m/z. Wrong formulae are off by a fixed mass instead (1.1 mDa for
//! the wrong polarity, 2.4 for the wrong adduct, 15.3 for C4O-3), which bends their ridge as 1/(m/z). The ridge is
//! weighed as a Gaussian process, with and without such a term. What the instrument's ripples cost is the same in
//! both, so their ratio compares fairly between ridges.

use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};

use super::anchors::stretch_of;
use super::ridge::{Pair, Ridge};
use crate::spectrum::Signal;
use crate::stats::{ln_sum_exp, median, robust_sd};

/// Prior probability, then standard deviations in ppm of the offset, of the slope and bow over `SPAN_DA`, and of ripples.
const REGIMES: [(f64, [f64; 4]); 7] = [
    // A list that is right as it stands, smooth or with the ripples that its calibration left.
    (0.25, [0.15, 0.2, 0.1, 0.08]),
    (0.05, [0.2, 0.3, 0.3, 0.3]),
    // A well-kept instrument, an ordinary one that is straight, bowed or rippled, and a badly calibrated one.
    (0.2, [0.6, 0.6, 0.3, 0.15]),
    (0.15, [3.0, 1.5, 0.1, 0.04]),
    (0.15, [3.0, 1.5, 0.5, 0.12]),
    (0.08, [3.0, 1.5, 0.5, 0.35]),
    (0.12, [10.0, 6.0, 1.5, 0.4]),
];
const SPAN_DA: f64 = 300.0;
const RIPPLE_DA: f64 = 70.0;
/// The standard deviation of the fixed offset of wrong formulae, in mDa.
const OFFSET_MDA: f64 = 8.0;
/// An instrument whose own calibration does not reach the light ions has a small fixed offset too: its standard
/// deviation in mDa, and the share of ordinary instruments that have one, if they are no FT-ICR and if they are.
const OWN_OFFSET_MDA: f64 = 1.0;
const HAVE_AN_OFFSET: [f64; 2] = [0.1, 0.01];
/// A ridge that jumps by this much between two stretches, beyond their noise, has crossed over to another.
const JUMP_PPM: f64 = 0.6;

/// The median error of a ridge in one stretch.
#[derive(Debug, Clone, Copy)]
struct Point {
    mz: f64,
    ppm: f64,
    variance: f64,
    pairs: usize,
}

/// What the shape of a ridge says.
pub(crate) struct Drift {
    /// ln of the likelihood of the ridge if its formulae are right, over that if they are off by any fixed mass.
    pub ln_ratio: f64,
    /// That mass, in mDa.
    pub offset_mda: f64,
    /// The first and last stretch of its longest smooth part, which alone is weighed.
    pub smooth: RangeInclusive<usize>,
}

impl Drift {
    pub fn of(anchors: &[Signal], ridge: &Ridge, is_icr: bool) -> Self {
        let stretches =
            ridge.pairs.chunk_by(|a, b| stretch_of(anchors[a.anchor].mz) == stretch_of(anchors[b.anchor].mz));
        let point = |pairs: &[Pair]| {
            Some(Point {
                mz: median(pairs.iter().map(|pair| anchors[pair.anchor].mz))?,
                ppm: median(pairs.iter().map(|pair| pair.error_ppm))?,
                // Peaks of one stretch share part of their error, so the variance does not fall to nothing.
                variance: ridge.spread_ppm.powi(2) * (0.1 + 2.0 / pairs.len() as f64) + 0.03f64.powi(2),
                pairs: pairs.len(),
            })
        };
        let points: Vec<Point> = stretches.filter(|pairs| pairs.len() >= 4).filter_map(point).collect();
        let smooth = longest_smooth_part(&points);
        let (ln_ratio, offset_mda) = weigh(&smooth, HAVE_AN_OFFSET[usize::from(is_icr)]);
        // Stretches with too few pairs for a point count with the part that ends the list there.
        let end = |own: Option<&Point>, of_all: Option<&Point>, open: usize| {
            own.filter(|own| of_all.is_some_and(|last| last.mz != own.mz)).map_or(open, |own| stretch_of(own.mz))
        };
        let smooth = end(smooth.first(), points.first(), 0)..=end(smooth.last(), points.last(), usize::MAX);
        Self { ln_ratio, offset_mda, smooth }
    }
}

/// The points between two jumps that hold the most pairs. What they jitter about their course is added to their variance.
fn longest_smooth_part(points: &[Point]) -> Vec<Point> {
    let slopes: Vec<f64> = points.windows(2).map(|two| (two[1].ppm - two[0].ppm) / (two[1].mz - two[0].mz)).collect();
    let off_course = |at: usize| {
        let course = median(slopes[at.saturating_sub(2)..slopes.len().min(at + 3)].iter().copied()).unwrap_or(0.0);
        (slopes[at] - course) * (points[at + 1].mz - points[at].mz)
    };
    let jitter = robust_sd((0..slopes.len()).map(off_course)).unwrap_or(0.0);
    let mut parts = vec![Vec::new()];
    for (at, point) in points.iter().enumerate() {
        if at > 0 && off_course(at - 1).abs() > JUMP_PPM + 2.0 * (point.variance + points[at - 1].variance).sqrt() {
            parts.push(Vec::new());
        }
        parts
            .last_mut()
            .into_iter()
            .for_each(|part| part.push(Point { variance: point.variance + jitter * jitter, ..*point }));
    }
    parts.into_iter().max_by_key(|part| part.iter().map(|point| point.pairs).sum::<usize>()).unwrap_or_default()
}

/// With K the covariance of the errors e and u = 1000 / (m/z), a fixed offset of variance s² multiplies the likelihood by
///
/// ```text
/// exp(s² b² / 2 (1 + s² a)) / √(1 + s² a),   a = uᵀ K⁻¹ u,   b = uᵀ K⁻¹ e
/// ```
fn weigh(points: &[Point], has_own_offset: f64) -> (f64, f64) {
    let count = points.len();
    let errors = DVector::from_iterator(count, points.iter().map(|point| point.ppm));
    let per_mda = DVector::from_iterator(count, points.iter().map(|point| 1e3 / point.mz));
    let nearness =
        |row: usize, column: usize| (-0.5 * ((points[row].mz - points[column].mz) / RIPPLE_DA).powi(2)).exp();
    let nearness = DMatrix::from_fn(count, count, nearness);
    let (mut if_right, mut if_wrong) = (Vec::new(), Vec::new());
    for (prior, [level, slope, bow, ripple]) in REGIMES {
        let covariance = DMatrix::from_fn(count, count, |row, column| {
            let along = (points[row].mz - 450.0) * (points[column].mz - 450.0) / SPAN_DA.powi(2);
            let smooth = level * level + slope * slope * along + (bow * along).powi(2);
            smooth + ripple * ripple * nearness[(row, column)] + if row == column { points[row].variance } else { 0.0 }
        });
        let Some(factors) = covariance.cholesky() else { continue };
        let solved = factors.solve(&errors);
        let plain = prior.ln() - 0.5 * (errors.dot(&solved) + factors.ln_determinant());
        let (a, b) = (per_mda.dot(&factors.solve(&per_mda)), per_mda.dot(&solved));
        let with_offset = |s: f64| plain + 0.5 * ((s * b).powi(2) / (1.0 + s * s * a) - (1.0 + s * s * a).ln());
        if_right.push(plain);
        if_right.extend((level > 1.0).then(|| has_own_offset.ln() + with_offset(OWN_OFFSET_MDA)));
        if_wrong.push((with_offset(OFFSET_MDA), b / (a + OFFSET_MDA.powi(-2))));
    }
    let Some((_, offset_mda)) = if_wrong.iter().max_by(|a, b| a.0.total_cmp(&b.0)) else { return (0.0, 0.0) };
    (ln_sum_exp(if_right) - ln_sum_exp(if_wrong.iter().map(|wrong| wrong.0)), *offset_mda)
}
