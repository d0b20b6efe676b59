//! Corrected and summed intensities (Nagy et al. 2019, steps 4 and 5). What is taken from one peak is credited to
//! another, so the summed intensities add up to the heights of all peaks that have a formula.

use super::outcome::{PeakResult, Status};

/// An assigned peak keeps at least this share of its height, since a height of 0 would mean that it is absent.
const LEAST_OWN: f64 = 0.01;

/// An isotopologue of an assigned peak that lies in another peak. Both are given as rows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Contribution {
    pub parent: usize,
    pub target: usize,
    /// Its height over the parent's.
    pub ratio: f64,
}

/// Fills `intensity_corrected` and `intensity_summed`, from rows whose corrected intensity is still the measured one.
pub(crate) fn share_out(peaks: &mut [PeakResult], mut contributions: Vec<Contribution>) {
    contributions.retain(|part| peaks[part.parent].status == Status::Assigned && peaks[part.target].call.is_some());
    contributions.sort_by_key(|part| part.target);
    let mut credits = vec![0.0; peaks.len()];
    // By rising m/z, so that a parent is corrected before its isotopologues are worked out from it.
    for parts in contributions.chunk_by(|a, b| a.target == b.target) {
        let (target, own_parent) = (parts[0].target, peaks[parts[0].target].isotopologue.map(|(_, parent)| parent));
        let expected =
            |part: &Contribution| (part.ratio * peaks[part.parent].intensity_corrected).max(f64::MIN_POSITIVE);
        let (height, all) = (peaks[target].intensity_corrected, parts.iter().map(expected).sum::<f64>());
        // An isotopologue peak is shared out whole; an assigned one gives what is expected, as far as it reaches.
        let taken = if own_parent.is_some() { height } else { all.min((1.0 - LEAST_OWN) * height) };
        let mut to_others = 0.0;
        for part in parts {
            let credit = taken * (expected(part) / all);
            credits[part.parent] += credit;
            to_others += if Some(part.parent) == own_parent { 0.0 } else { credit };
        }
        peaks[target].intensity_corrected = (height - to_others).max(0.0);
    }
    for (peak, credit) in peaks.iter_mut().zip(credits).filter(|(peak, _)| peak.status == Status::Assigned) {
        peak.intensity_summed = Some(peak.intensity_corrected + credit);
    }
}
