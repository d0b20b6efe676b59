//! One peak: all that `explain` says, and its isotope pattern as predicted and as measured.

use krevelen_core::assign::PeakResult;
use krevelen_core::chem::{Formula, Ion, Isotopologue, isotopologues};
use krevelen_core::spectrum::Peak;
use serde_json::{Value, json};

use crate::error::Result;
use crate::results::analysis::Analysis;

/// Weaker lines than this share of the monoisotopic peak are not drawn, and only so many of the tallest are.
const LEAST_RATIO: f64 = 0.002;
const MOST_LINES: usize = 40;
/// Measured peaks are shown so far from a line, in Da.
const REACH_DA: f64 = 0.012;
/// The most points of a transient's profile around one line.
const CURVE_POINTS: usize = 400;
const PROFILE_POINTS: usize = 3000;

pub(super) fn explained(analysis: &Analysis, mz: f64, formula: &str) -> Result<Value> {
    let asked: Option<Formula> = (!formula.trim().is_empty()).then(|| formula.trim().parse()).transpose()?;
    let row = analysis.row_near(mz)?;
    let peak = &analysis.peaks()[row];
    let own = peak.call.or(peak.runner_up).map(|call| (call.formula, &analysis.ions()[call.ion]));
    let pattern = match asked {
        Some(formula) => {
            let distance = |ion: &&Ion| (ion.mz(formula.mass()) - peak.mz_calibrated).abs();
            let nearest = analysis.ions().iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            nearest.filter(|ion| distance(ion) < REACH_DA).and_then(|ion| pattern(analysis, row, &formula, ion))
        }
        None => {
            let parent = peak.isotopologue.map_or(row, |(_, parent)| parent);
            own.and_then(|(formula, ion)| pattern(analysis, parent, &formula, ion))
        }
    };
    Ok(json!({ "mz": peak.mz_calibrated, "account": analysis.account(row, asked.as_ref()), "pattern": pattern }))
}

/// The profile of a transient between two calibrated m/z, in percent of the tallest peak.
pub(super) fn profile(analysis: &Analysis, [low, high]: [f64; 2]) -> Value {
    let (read, peaks) = (analysis.spectrum().peaks(), analysis.peaks());
    let row = peaks.partition_point(|peak| peak.mz_calibrated < (low + high) / 2.0).min(peaks.len() - 1);
    let (gain, tallest) =
        (peaks[row].mz_calibrated / read[row].mz, read.iter().map(|peak| peak.intensity).fold(0.0, f64::max));
    let points = analysis
        .spectrum()
        .transformed
        .iter()
        .flat_map(|own| own.profile.between(low.max(1.0) / gain, high.max(2.0) / gain, PROFILE_POINTS));
    points.map(|(mz, height)| json!([mz * gain, 100.0 * height / tallest])).collect()
}

/// Heights are shares of the peak in `row`, which is taken for the monoisotopic one.
fn pattern(analysis: &Analysis, row: usize, formula: &Formula, ion: &Ion) -> Option<Value> {
    let mut lines = isotopologues(&ion.composition(formula)?, LEAST_RATIO);
    lines.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    lines.truncate(MOST_LINES);
    lines.push(Isotopologue::monoisotopic());
    let place = |line: &Isotopologue| ion.mz(formula.mass()) + line.shift / ion.divisor();
    let predicted = |line: &Isotopologue| {
        let label = Isotopologue::label(&line.isotopes);
        json!({ "mz": place(line), "share": line.ratio, "label": label, "step": line.shift.round() })
    };
    let read = analysis.spectrum().peaks();
    let own_height = analysis.spectrum().peaks()[row].intensity.max(f64::MIN_POSITIVE);
    let elutes_with = |peak: &PeakResult, time: Option<f64>| {
        time == read[row].time || peak.isotopologue.is_some_and(|own| own.1 == row)
    };
    let together = analysis.peaks().iter().zip(read).filter(|(peak, read)| elutes_with(peak, read.time));
    let measured = together.filter_map(|(peak, &Peak { intensity: height, .. })| {
        let line = lines.iter().find(|line| (place(line) - peak.mz_calibrated).abs() < REACH_DA)?;
        let label = peak.call.map_or(peak.status.to_string(), |call| call.formula.to_string());
        let is_named_so = |call: krevelen_core::assign::Call| call.formula == *formula && analysis.ions()[call.ion] == *ion;
        let is_own = std::ptr::eq(peak, &analysis.peaks()[row]) || peak.call.is_some_and(is_named_so);
        let share = height / own_height;
        Some(json!({ "mz": peak.mz_calibrated, "share": share, "label": label, "step": line.shift.round(), "isOwn": is_own }))
    });
    let gain = analysis.peaks()[row].mz_calibrated / read[row].mz;
    let curve = |line: &Isotopologue| {
        let [low, high] = [-REACH_DA, REACH_DA].map(|side| (place(line) + side) / gain);
        let points = analysis
            .spectrum()
            .transformed
            .iter()
            .flat_map(|transformed| transformed.profile.between(low, high, CURVE_POINTS));
        json!({ "step": line.shift.round(), "points": points.map(|(mz, height)| [mz * gain, height / own_height]).collect::<Vec<_>>() })
    };
    Some(json!({
        "profile": lines.iter().map(curve).collect::<Value>(),
        "formula": formula.to_string(),
        "ion": ion.to_string(),
        "reach": REACH_DA,
        "predicted": lines.iter().map(predicted).collect::<Value>(),
        "measured": measured.collect::<Value>(),
    }))
}
