//! The peaks from which a calibration starts: the tallest monoisotopic ones of each stretch of m/z.

use crate::chem::{CARBON_13_SHIFT, CHLORINE_37_SHIFT};
use crate::spectrum::{Cleaned, Signal};

/// The width of a stretch, over which the error barely drifts.
pub(crate) const STRETCH_DA: f64 = 25.0;
/// Few enough that the main class leads among them in most samples.
const PER_STRETCH: usize = 40;
/// Noise rarely reaches twice the detection limit: ln 2.
const LEAST_LEVEL: f64 = 0.69;
/// A list with fewer tall peaks than this has to use its weak ones too.
const ENOUGH: usize = 100;
/// Beyond this, any mass has a plain formula within the tolerance.
const HIGHEST_MZ: f64 = 1500.0;
/// The masses of CH2 and O, by which most ions of a mixture have a neighbour.
const HOMOLOGUES: [f64; 2] = [14.015_650, 15.994_915];

pub(crate) fn stretch_of(mz: f64) -> usize {
    (mz / STRETCH_DA) as usize
}

/// The anchors, by rising m/z.
pub(crate) fn anchors(cleaned: &Cleaned) -> Vec<Signal> {
    let tall = cleaned.signals.iter().filter(|signal| signal.level > LEAST_LEVEL).count();
    let least_level = if tall >= ENOUGH { LEAST_LEVEL } else { 0.0 };
    let mut anchors = Vec::new();
    for stretch in cleaned.signals.chunk_by(|a, b| stretch_of(a.mz) == stretch_of(b.mz)) {
        let mut stretch: Vec<Signal> =
            stretch.iter().copied().filter(|signal| signal.level >= least_level && signal.mz < HIGHEST_MZ).collect();
        stretch.sort_by(|a, b| b.height.total_cmp(&a.height));
        anchors.extend(stretch.into_iter().filter(|signal| !is_isotopologue(cleaned, signal)).take(PER_STRETCH));
    }
    anchors.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    among_ions(cleaned, anchors)
}

fn is_isotopologue(cleaned: &Cleaned, signal: &Signal) -> bool {
    let is_resolved = signal.width < 0.004;
    cleaned.looks_like_carbon_13(signal)
        || is_resolved
            && cleaned.partner_ratio(signal, -CHLORINE_37_SHIFT).is_some_and(|parent| (2.4..5.0).contains(&parent))
}

/// Whether a peak has a 13C peak or a homologue, as ions do and noise does not.
fn has_company(cleaned: &Cleaned, signal: &Signal) -> bool {
    let carbon_13 = 0.011 * signal.mz / 60.0..0.011 * signal.mz / 10.0;
    let is_like = |shift: f64| cleaned.neighbour_ratio(signal, shift).is_some_and(|ratio| ratio > 0.6);
    cleaned.partner_ratio(signal, CARBON_13_SHIFT).is_some_and(|ratio| carbon_13.contains(&ratio))
        || HOMOLOGUES.iter().any(|step| is_like(*step) || is_like(-step))
}

/// The anchors of the stretches that hold ions. Averaged spectra run on for hundreds of Da with noise alone.
fn among_ions(cleaned: &Cleaned, anchors: Vec<Signal>) -> Vec<Signal> {
    let stretches: Vec<&[Signal]> = anchors.chunk_by(|a, b| stretch_of(a.mz) == stretch_of(b.mz)).collect();
    let share = |stretch: &&[Signal]| {
        stretch.iter().filter(|signal| has_company(cleaned, signal)).count() as f64 / stretch.len() as f64
    };
    let shares: Vec<f64> = stretches.iter().map(share).collect();
    let crowded = stretches.iter().zip(&shares).filter(|(stretch, _)| stretch.len() >= PER_STRETCH / 2);
    let best = crowded.map(|(_, share)| *share).fold(0.0, f64::max);
    let holds_ions = |(stretch, share): &(&&[Signal], &f64)| stretch.len() < PER_STRETCH / 4 || **share >= 0.5 * best;
    stretches.iter().zip(&shares).filter(holds_ions).flat_map(|(stretch, _)| stretch.iter().copied()).collect()
}
