//! The ridge: the path through error against m/z on which most pairs of a peak and a plain formula lie.

use super::anchors::stretch_of;
use super::curve::{Calibrant, Curve};
use crate::spectrum::Signal;
use crate::stats::{robust_sd, student_weight};

/// Errors up to 20 ppm are found, with room for the scatter about them.
pub(crate) const REACH_PPM: f64 = 22.0;
const BIN_PPM: f64 = 0.2;
const BINS: usize = (2.0 * REACH_PPM / BIN_PPM) as usize + 1;
/// The most that the path may move from one stretch to the next, in bins.
const MAX_STEP: usize = 14;
/// What a move of 1 ppm between stretches costs, in peaks; it keeps the path from hopping between ridges.
const STEP_COST: f64 = 1.5;

/// The steepest straight line that is tried, from one end of the spectrum to the other.
const MAX_DRIFT_PPM: f64 = 40.0;
/// A ridge that holds this share more of a stretch's anchors is followed, however far from the line.
const MOST_STRAYING_COST: f64 = 0.5;

/// A peak and a formula that it might be.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pair {
    pub anchor: usize,
    pub error_ppm: f64,
    /// How plain the formula's class is, up to 1.
    pub weight: f64,
    /// The caller's mark for the formula.
    pub tag: usize,
}

/// A traced ridge.
#[derive(Debug, Clone)]
pub(crate) struct Ridge {
    pub curve: Curve,
    /// The best pair of each anchor that lies on it.
    pub pairs: Vec<Pair>,
    pub spread_ppm: f64,
}

/// How near to the ridge a pair must lie: a fraction of the peak's width, within what instruments achieve.
pub(crate) fn tolerance_ppm(signal: &Signal) -> f64 {
    (0.15e6 * signal.width / signal.mz).clamp(0.5, 2.0)
}

impl Ridge {
    /// Traces the strongest ridge through pairs that are in the order of their anchors.
    pub fn trace(anchors: &[Signal], pairs: &[Pair]) -> Option<Self> {
        let first = stretch_of(anchors.first()?.mz);
        let mut scores = scores(anchors, pairs, first, stretch_of(anchors.last()?.mz) + 1 - first);
        favour_a_straight_line(&mut scores, anchors, first);
        let path = best_path(&scores);
        Self::along(anchors, pairs, |signal| path[stretch_of(signal.mz) - first])
    }

    /// The ridge that lies about where an error is `expected`.
    pub fn along(anchors: &[Signal], pairs: &[Pair], expected: impl Fn(&Signal) -> f64) -> Option<Self> {
        let rough = Self::through(anchors, select(anchors, pairs, 1.5, expected), None)?;
        let on_curve = select(anchors, pairs, 1.0, |signal| rough.curve.ppm(signal.mz, 0.0));
        Self::through(anchors, on_curve, Some(&rough))
    }

    /// The curve through chosen pairs, weighted by how near they lie to a `rough` one.
    pub fn through(anchors: &[Signal], pairs: Vec<Pair>, rough: Option<&Self>) -> Option<Self> {
        let calibrant = |pair: &Pair| {
            let Signal { mz, level, .. } = anchors[pair.anchor];
            let z = rough.map_or(0.0, |rough| (pair.error_ppm - rough.curve.ppm(mz, 0.0)) / rough.spread_ppm);
            Calibrant { mz, level, error_ppm: pair.error_ppm, weight: student_weight(z * z) }
        };
        let calibrants: Vec<Calibrant> = pairs.iter().map(calibrant).collect();
        let curve = Curve::fit(&calibrants, false)?;
        let spread = robust_sd(calibrants.iter().map(|calibrant| calibrant.error_ppm - curve.ppm(calibrant.mz, 0.0)))?;
        Some(Self { spread_ppm: spread.max(1.4826 * curve.error_held_out_ppm).max(0.01), curve, pairs })
    }

    pub fn weight(&self) -> f64 {
        self.pairs.iter().map(|pair| pair.weight).sum()
    }

    /// Whether two ridges correct most anchors alike.
    pub fn agrees_with(&self, other: &Self, anchors: &[Signal]) -> bool {
        let is_alike = |signal: &&Signal| {
            (self.curve.ppm(signal.mz, 0.0) - other.curve.ppm(signal.mz, 0.0)).abs() < 1.5 * tolerance_ppm(signal)
        };
        2 * anchors.iter().filter(is_alike).count() > anchors.len()
    }

    /// The pairs that lie off this ridge, among which the next one is looked for.
    pub fn others(&self, anchors: &[Signal], pairs: &[Pair]) -> Vec<Pair> {
        let off = |pair: &&Pair| {
            let signal = &anchors[pair.anchor];
            (pair.error_ppm - self.curve.ppm(signal.mz, 0.0)).abs() > tolerance_ppm(signal)
        };
        pairs.iter().filter(off).copied().collect()
    }
}

/// For each anchor its nearest pair, if that lies within `tolerances` of the expected error.
fn select(anchors: &[Signal], pairs: &[Pair], tolerances: f64, expected: impl Fn(&Signal) -> f64) -> Vec<Pair> {
    let nearest = |rivals: &[Pair]| {
        let signal = &anchors[rivals[0].anchor];
        let (centre, reach) = (expected(signal), tolerances * tolerance_ppm(signal));
        let merit = |pair: &Pair| pair.weight * (reach - (pair.error_ppm - centre).abs());
        rivals.iter().copied().filter(|pair| merit(pair) > 0.0).max_by(|a, b| merit(a).total_cmp(&merit(b)))
    };
    pairs.chunk_by(|a, b| a.anchor == b.anchor).filter_map(nearest).collect()
}

/// For each stretch and error, how many pairs lie near.
fn scores(anchors: &[Signal], pairs: &[Pair], first: usize, stretches: usize) -> Vec<[f64; BINS]> {
    let mut scores = vec![[0.0; BINS]; stretches];
    for pair in pairs {
        let signal = &anchors[pair.anchor];
        let (centre, reach) = ((pair.error_ppm + REACH_PPM) / BIN_PPM, tolerance_ppm(signal) / BIN_PPM);
        let row = scores[stretch_of(signal.mz) - first].iter_mut().enumerate();
        for (at, score) in row.take((centre + reach) as usize + 1).skip((centre - reach) as usize) {
            *score += pair.weight * (1.0 - ((at as f64 - centre) / reach).powi(2)).max(0.0);
        }
    }
    scores
}

/// The straight line with the most points, as its first bin and its bins per stretch. Lines of one slope are summed
/// side by side.
fn best_line(scores: &[[f64; BINS]]) -> Option<(f64, f64)> {
    let turns = (MAX_DRIFT_PPM / BIN_PPM / 4.0) as i32;
    let of_slope = |turn: i32| {
        let (start, slope, mut sums) =
            (-2.0 * f64::from(turn), 4.0 * f64::from(turn) / scores.len() as f64, [0.0; BINS]);
        for (stretch, row) in scores.iter().enumerate() {
            let offset = (start + slope * stretch as f64).floor();
            let (sums, row) = (&mut sums[(-offset).max(0.0) as usize..], &row[offset.max(0.0) as usize..]);
            sums.iter_mut().zip(row).for_each(|(sum, score)| *sum += score);
        }
        let (middle, sum) = sums.iter().enumerate().step_by(2).max_by(|a, b| a.1.total_cmp(b.1))?;
        Some((sum - slope.abs(), (middle as f64 + start, slope)))
    };
    (-turns..=turns).filter_map(of_slope).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// Takes points off for straying from the best straight line. Where another class leads part of the range, its alias
/// is a strong ridge a few ppm away, and the path must not cross over to it.
fn favour_a_straight_line(scores: &mut [[f64; BINS]], anchors: &[Signal], first: usize) {
    let Some((start, slope)) = best_line(scores) else { return };
    // A steep drift is also less straight.
    let leeway_ppm = 1.0 + 0.15 * (slope * scores.len() as f64 * BIN_PPM).abs();
    let mut counts = vec![0.0; scores.len()];
    anchors.iter().for_each(|signal| counts[stretch_of(signal.mz) - first] += 1.0);
    for ((row, centre), count) in
        scores.iter_mut().zip((0..).map(|stretch| start + slope * f64::from(stretch))).zip(counts)
    {
        for (at, score) in row.iter_mut().enumerate() {
            *score -= count * (0.05 * ((at as f64 - centre) * BIN_PPM / leeway_ppm).powi(2)).min(MOST_STRAYING_COST);
        }
    }
}

/// The error in each stretch along the path of the highest score, by Viterbi's algorithm.
fn best_path(scores: &[[f64; BINS]]) -> Vec<f64> {
    let ppm = |at: usize| at as f64 * BIN_PPM - REACH_PPM;
    let costs: [f64; MAX_STEP + 1] = std::array::from_fn(|step| STEP_COST * (step as f64 * BIN_PPM).powi(2));
    // Where nothing else decides, the smaller error wins.
    let mut totals: [f64; BINS] = std::array::from_fn(|at| -0.01 * ppm(at).abs());
    // Only the totals are kept, so that the inner loop vectorises; each step is found again on the way back.
    let mut before = Vec::with_capacity(scores.len());
    for row in scores {
        let mut best = totals;
        for (step, cost) in costs.iter().enumerate().skip(1) {
            let raise = |(best, from): (&mut f64, &f64)| *best = if from - cost > *best { from - cost } else { *best };
            best[step..].iter_mut().zip(&totals).for_each(raise);
            best.iter_mut().zip(&totals[step..]).for_each(raise);
        }
        before.push(totals);
        totals = std::array::from_fn(|at| best[at] + row[at]);
    }
    let mut at = (0..BINS).max_by(|a, b| totals[*a].total_cmp(&totals[*b])).unwrap_or(0);
    let mut path = vec![0.0; scores.len()];
    for (error, totals) in path.iter_mut().zip(&before).rev() {
        let total = |from: &usize| totals[*from] - costs[at.abs_diff(*from)];
        let origins = at.saturating_sub(MAX_STEP)..(at + MAX_STEP + 1).min(BINS);
        (*error, at) = (ppm(at), origins.rev().max_by(|a, b| total(a).total_cmp(&total(b))).unwrap_or(at));
    }
    path
}
