//! The peaks from which a calibration starts: the tallest monoisotopic ones of each stretch of m/z.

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
        anchors.extend(stretch.into_iter().filter(|signal| !cleaned.looks_like_carbon_13(signal)).take(PER_STRETCH));
    }
    anchors.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    anchors
}
