//! What the first rounds of an assignment make of each peak, from which further families are looked for.

use crate::search::{Found, Search};
use crate::spectrum::Cleaned;

/// An ion matches a peak within so many standard deviations of the peak's m/z.
const MATCH_SIGMAS: f64 = 2.5;

/// One peak after the first rounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Observed {
    /// After calibration, with its standard deviation in Da.
    pub mz: f64,
    pub sigma: f64,
    /// Its likeliest formula, with the probability.
    pub best: Option<(Found, f64)>,
    /// The probability that no searched formula has a part in it.
    pub unexplained: f64,
    /// The probability that it is another peak's isotopologue, or an artefact.
    pub derived: f64,
}

/// An exact m/z, where it would have been measured, and within how many Da.
pub(super) struct Place {
    mz: f64,
    measured: f64,
    tolerance: f64,
}

/// A spectrum after the first rounds.
#[derive(Debug)]
pub struct FirstPass<'a> {
    pub(crate) cleaned: &'a Cleaned,
    pub(crate) search: &'a Search,
    /// One for each signal.
    pub(crate) peaks: Vec<Observed>,
}

impl FirstPass<'_> {
    /// Where to look for an exact m/z.
    pub(super) fn place(&self, mz: f64) -> Option<Place> {
        // The index is of measured m/z; a peak nearby tells how far that is from the calibrated one.
        let near = self.cleaned.first_from(mz).min(self.peaks.len().checked_sub(1)?);
        let measured = mz * self.cleaned.signals[near].mz / self.peaks[near].mz;
        Some(Place { mz, measured, tolerance: MATCH_SIGMAS * self.peaks[near].sigma })
    }

    /// The peak that matches a place, once that is moved by `moved` tolerances.
    pub(super) fn matching(&self, place: &Place, moved: f64) -> Option<usize> {
        let shift = moved * place.tolerance;
        let at = self.cleaned.nearest(place.measured + shift, 4.0 * place.tolerance)?;
        let peak = &self.peaks[at];
        ((peak.mz - place.mz - shift).abs() < MATCH_SIGMAS * peak.sigma && peak.derived < 0.5).then_some(at)
    }

    /// The formulae that are believed, each with its peak.
    pub(super) fn believed(&self) -> impl Iterator<Item = (usize, Found)> {
        let sure = |(at, peak): (usize, &Observed)| Some((at, peak.best.filter(|best| best.1 > 0.7)?.0));
        self.peaks.iter().enumerate().filter_map(sure)
    }
}
