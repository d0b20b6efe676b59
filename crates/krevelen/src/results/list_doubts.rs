//! What a peak list shows of a faulty export.

use krevelen_core::assign::{Assignment, Status};
use krevelen_core::spectrum::{Peak, Spectrum};

/// Fewer peaks than this show nothing.
const LEAST_PEAKS: usize = 20;
/// An instrument measures a tall peak's m/z to about this share of its width, or better.
const ACCURACY_IN_WIDTHS: f64 = 0.1;
/// Of so many of the tallest peaks, this share of even nominal masses suggests molecules without nitrogen.
const TALLEST: usize = 100;
const EVEN: f64 = 0.8;
/// The usual mass defect of organic matter, for each Da.
const DEFECT_PER_DA: f64 = 3e-4;

/// Rounding to a step adds an error of step / √12.
fn coarse_rounding(peaks: &[Peak], resolving_power: f64) -> Option<String> {
    let has = |decimals: &i32| {
        let scale = 10f64.powi(*decimals);
        peaks.iter().all(|peak| (peak.mz * scale - (peak.mz * scale).round()).abs() < 1e-4)
    };
    let decimals = (0..=4).find(has)?;
    (0.1f64.powi(decimals) / 12f64.sqrt() > ACCURACY_IN_WIDTHS * 400.0 / resolving_power).then(|| {
        format!("the m/z have only {decimals} decimals, which is coarser than the instrument measures, and costs formulae; export them with six")
    })
}

/// Neutral masses pass for radical ions that are half a millidalton off.
fn may_be_neutral(peaks: &[Peak], assignment: &Assignment) -> Option<String> {
    let calls = assignment.peaks.iter().filter(|peak| peak.status == Status::Assigned).filter_map(|peak| peak.call);
    let are_radicals =
        calls.map(|call| &assignment.ions[call.ion]).filter(|ion| ion.is_radical() && ion.charge() < 0).count();
    let assigned = assignment.peaks.iter().filter(|peak| peak.status == Status::Assigned).count();
    if !assignment.calibration.withholds() && 2 * are_radicals <= assigned {
        return None;
    }
    let mut tallest = peaks.to_vec();
    tallest.sort_by(|a, b| b.intensity.total_cmp(&a.intensity));
    tallest.truncate(TALLEST);
    let even = tallest.iter().filter(|peak| (peak.mz * (1.0 - DEFECT_PER_DA)).round() % 2.0 == 0.0).count();
    (even as f64 >= EVEN * tallest.len() as f64).then(|| {
        "most tall peaks have an even nominal mass, as neutral molecules do; if these are neutral masses, give --ions M".into()
    })
}

pub(super) fn doubts_of_list(spectrum: &Spectrum, assignment: &Assignment) -> Vec<String> {
    let peaks = spectrum.peaks();
    if peaks.len() < LEAST_PEAKS {
        return Vec::new();
    }
    let are_equal = peaks.iter().all(|peak| peak.intensity == peaks[0].intensity);
    let equal = are_equal.then(|| {
        "all heights are equal, so isotopologues and weighted means say nothing; check --intensity-column".into()
    });
    let neutral = spectrum.recorded_polarity().is_none().then(|| may_be_neutral(peaks, assignment)).flatten();
    [coarse_rounding(peaks, assignment.instrument.resolving_power), equal, neutral].into_iter().flatten().collect()
}
