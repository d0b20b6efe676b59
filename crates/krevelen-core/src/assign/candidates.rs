//! The formulae that fit each peak.

use rayon::prelude::*;

use super::contest::{Contest, Labels, Position, Resting};
use super::data::Options;
use crate::search::{Found, Search};
use crate::spectrum::{Cleaned, Signal};
use crate::{Error, Result};

/// The window reaches this many of the first guess at the error's standard deviation,
const WINDOW_SIGMAS: f64 = 4.0;
/// and this share of the peak's width, by which an unresolved neighbour may pull a centroid.
const WINDOW_WIDTHS: f64 = 0.3;
/// Space charge moves single peaks further than any smooth curve follows, so no window is narrower than this, in ppm.
const LEAST_WINDOW_PPM: f64 = 0.6;
/// How far the calibration may still move once the candidates are listed, in ppm.
const REFINEMENT_PPM: f64 = 0.3;
/// Past these, a run takes minutes and gigabytes, and no formula can stand out among its rivals.
const MAX_CANDIDATES_PER_PEAK: usize = 2000;
const MAX_CANDIDATES: usize = 40_000_000;
const MAX_WALKS: f64 = 4e9;
const MAX_IONS: usize = 32;

/// How far from a peak formulae are looked for, in Da.
pub(super) fn window(signal: &Signal, position: Position, ppm: Option<f64>) -> f64 {
    let learned = (WINDOW_SIGMAS * position.variance.sqrt()).max(WINDOW_WIDTHS * signal.width.min(50e-6 * signal.mz));
    ppm.map_or(learned.max(LEAST_WINDOW_PPM * 1e-6 * position.mz), |ppm| (ppm + REFINEMENT_PPM) * 1e-6 * position.mz)
}

/// The formulae within `reach` of an m/z. Stops early once there are too many to weigh.
pub(super) fn near(search: &Search, mz: f64, reach: f64) -> Vec<Found> {
    let mut found: Vec<Found> = Vec::with_capacity(32);
    search.scan_while(mz - reach, mz + reach, |hit| {
        found.push(hit);
        found.len() <= 10 * MAX_CANDIDATES_PER_PEAK
    });
    // Two names for one ion would halve each other's probability, so it is weighed under the one that was searched first.
    let rank = |hit: &Found| (search.was_added(hit), hit.ion);
    let same_ion = |a: &Found, b: &Found| {
        let atoms = |hit: &Found| search.ion(hit).composition(&search.formula(hit));
        (a.mz - b.mz).abs() < 1e-8 && search.ion(a).charge() == search.ion(b).charge() && atoms(a) == atoms(b)
    };
    if search.space().ions.len() > 1 {
        found.sort_unstable_by(|a, b| a.mz.total_cmp(&b.mz).then((a.ion, a.others).cmp(&(b.ion, b.others))));
        found.dedup_by(|later, kept| {
            let same = same_ion(later, kept);
            if same && rank(later) < rank(kept) {
                *kept = *later;
            }
            same
        });
    }
    found
}

/// One contest for each signal, with all formulae at rest; or a refusal if a sample of the peaks shows that the search would explode.
pub(super) fn find(
    cleaned: &Cleaned,
    positions: &[Position],
    search: &Search,
    options: &Options,
) -> Result<Vec<Contest>> {
    let of = |at: usize| near(search, positions[at].mz, window(&cleaned.signals[at], positions[at], options.ppm));
    let refuse = |what: String| {
        Err(Error::TooWide(format!(
            "{what}; narrow the heteroatoms in --elements ({}), --ions or --ppm",
            search.space().elements
        )))
    };
    if search.space().ions.len() > MAX_IONS || search.breadth() as f64 * positions.len() as f64 > MAX_WALKS {
        return refuse(format!(
            "{} combinations of ion and heteroatoms for each of {} peaks",
            search.breadth(),
            positions.len()
        ));
    }
    let sample: Vec<usize> = (0..positions.len()).step_by(1 + positions.len() / 16).map(|at| of(at).len()).collect();
    let mean = sample.iter().sum::<usize>() / sample.len().max(1);
    if mean > MAX_CANDIDATES_PER_PEAK || mean * positions.len() > MAX_CANDIDATES {
        return refuse(format!("about {mean} formulae fit each of {} peaks", positions.len()));
    }
    let contest = |at: usize| {
        let resting = of(at).iter().map(|found| Resting::new(*found, Labels::default())).collect();
        Contest { resting, total: 1.0, ..Contest::default() }
    };
    Ok((0..positions.len()).into_par_iter().map(contest).collect())
}
