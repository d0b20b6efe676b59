//! Calibration on a user's list of ions that are known to be present.

use super::ridge::{Pair, REACH_PPM, Ridge};
use crate::spectrum::{Cleaned, Signal};

/// The ridge through the peaks near a list's calibrants, and the share of those in range that lie on it.
pub(crate) fn listed(cleaned: &Cleaned, list: &[f64]) -> Result<(Ridge, f64), String> {
    let mut list = list.to_vec();
    list.sort_by(f64::total_cmp);
    let (mut anchors, mut pairs, mut in_range) = (Vec::new(), Vec::new(), 0);
    for exact in list {
        let (from, to) = (
            cleaned.first_from(exact * (1.0 - REACH_PPM * 1e-6)),
            cleaned.first_from(exact * (1.0 + REACH_PPM * 1e-6)),
        );
        let near = &cleaned.signals[from..to];
        let Some(tallest) = near.iter().max_by(|a, b| a.height.total_cmp(&b.height)) else { continue };
        in_range += 1;
        pairs.extend(near.iter().map(|signal| Pair {
            anchor: anchors.len(),
            error_ppm: (signal.mz / exact - 1.0) * 1e6,
            // A calibrant is chosen for being tall.
            weight: (signal.height / tallest.height).sqrt(),
            tag: 0,
        }));
        anchors.push(Signal { mz: exact, ..*tallest });
    }
    let ridge =
        Ridge::trace(&anchors, &pairs).filter(|ridge| ridge.pairs.len() >= 3 && 2 * ridge.pairs.len() >= in_range);
    let found = |ridge: Ridge| (ridge.pairs.len() as f64 / in_range as f64, ridge);
    ridge.map(found).map(|(share, ridge)| (ridge, share)).ok_or_else(|| {
        format!("{in_range} calibrants have a peak within 20 ppm, and too few of them agree on the error. Check the list and its polarity, or leave out --calibrate")
    })
}

/// Whether most of the peaks that a list's ridge runs through are the 13C peaks of others.
pub(crate) fn meets_carbon_13(cleaned: &Cleaned, list: &[f64], ridge: &Ridge) -> bool {
    let peak = |exact: &f64| {
        let measured = exact * (1.0 + ridge.curve.ppm(*exact, 0.0) * 1e-6);
        cleaned.nearest(measured, 2e-6 * measured).map(|at| &cleaned.signals[at])
    };
    let peaks: Vec<&Signal> = list.iter().filter_map(peak).collect();
    2 * peaks.iter().filter(|signal| cleaned.looks_like_carbon_13(signal)).count() > peaks.len()
}
