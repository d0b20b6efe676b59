//! What an assignment concludes, by either method.

use rayon::prelude::*;

use super::contest::{Candidate, Contest};
use super::error_rate::{ErrorRate, GroupRates};
use super::model::Model;
use super::parameters::Parameters;
use crate::calibrate::{Calibrated, Calibration};
use crate::chem::{Formula, Ion};
use crate::composition::Member;
use crate::recognise::Family;
use crate::spectrum::{Cleaned, Excluded, Instrument, Spectrum};

crate::keywords! {
    /// What a peak is.
    Status, "status" {
        /// The monoisotopic peak of a formula.
        Assigned = "assigned",
        /// An isotopologue of an assigned peak.
        Isotopologue = "isotopologue",
        /// Made by the instrument or the export.
        Artefact = "artefact",
        /// Noise, or below a threshold.
        Noise = "noise",
        /// None of these, as far as can be told.
        Unassigned = "unassigned",
    }
}

crate::keywords! {
    /// Why a peak has no formula.
    Reason, "reason" {
        /// No searched formula fits.
        NoCandidate = "no candidate",
        /// Formulae fit, but the evidence does not choose among them.
        Ambiguous = "ambiguous",
        /// Formulae fit, but no better than chance would make them.
        WeakEvidence = "weak evidence",
        /// It is an isotopologue of a peak that has no formula.
        ParentUnassigned = "parent unassigned",
        /// The calibration is doubtful or failed.
        Withheld = "calibration in doubt",
        /// It lies outside the m/z range asked for.
        OutsideRange = "outside m/z range",
        /// It is below the S/N or height asked for.
        BelowThreshold = "below threshold",
        /// It is as weak as noise, and lies where noise is commoner than compounds.
        NoiseLevel = "noise level",
        /// A satellite of a tall peak in an FT-ICR spectrum.
        SideLobe = "side lobe",
        /// A satellite of a tall peak in an Orbitrap or TOF spectrum.
        Shoulder = "shoulder",
        /// Electronic interference: tall, yet without isotopologues.
        Spike = "spike",
        /// Another row has the very same m/z.
        Repeated = "repeated m/z",
        /// Its formula is of an element group that the decoys find mostly wrong.
        GroupInDoubt = "group in doubt",
    }
}

impl Reason {
    /// The status of a peak with this reason.
    pub fn status(self) -> Status {
        match self {
            Self::BelowThreshold | Self::NoiseLevel => Status::Noise,
            Self::SideLobe | Self::Shoulder | Self::Spike | Self::Repeated => Status::Artefact,
            _ => Status::Unassigned,
        }
    }
}

/// A formula proposed for a peak.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// The neutral monoisotopic formula.
    pub formula: Formula,
    /// The place of its ion in [`Assignment::ions`].
    pub ion: usize,
    /// The exact m/z of the ion, or of the isotopologue.
    pub mz: f64,
    /// That it is right. Mass-remainder analysis gives none.
    pub probability: Option<f64>,
}

impl Parameters {
    pub(super) fn call(&self, contest: &Contest, candidate: &Candidate) -> Call {
        let found = &candidate.found;
        Call {
            formula: self.search.formula(found),
            ion: found.ion.into(),
            mz: found.mz,
            probability: Some(self.probability(contest, candidate)),
        }
    }
}

/// What was concluded of one peak.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PeakResult {
    /// Its m/z after calibration.
    pub mz_calibrated: f64,
    /// What it is.
    pub status: Status,
    /// Why it has no formula.
    pub reason: Option<Reason>,
    /// Its formula.
    pub call: Option<Call>,
    /// For an isotopologue, its rarer isotopes and the row of its monoisotopic peak.
    pub isotopologue: Option<(Formula, usize)>,
    /// The smallest error rate that accepts the formula.
    pub q_value: Option<f64>,
    /// How many formulae fit.
    pub candidates: usize,
    /// The best formula that was not accepted.
    pub runner_up: Option<Call>,
    /// Its height less the share of other ions' isotopologues.
    pub intensity_corrected: f64,
    /// For an assigned peak, that plus its own isotopologues.
    pub intensity_summed: Option<f64>,
    /// Its error in ppm once the pull of the other ions in the peak is taken out. Mass-remainder analysis gives none.
    pub error_corrected_ppm: Option<f64>,
}

impl PeakResult {
    /// (calibrated − exact) / exact, in ppm.
    pub fn error_ppm(&self) -> Option<f64> {
        self.call.map(|call| (self.mz_calibrated / call.mz - 1.0) * 1e6)
    }

    pub(crate) fn set_reason(&mut self, reason: Reason) {
        (self.status, self.reason) = (reason.status(), Some(reason));
    }

    pub(crate) fn set_call(&mut self, call: Call, isotopologue: Option<(Formula, usize)>) {
        self.status = if isotopologue.is_some() { Status::Isotopologue } else { Status::Assigned };
        (self.reason, self.call, self.isotopologue) = (None, Some(call), isotopologue);
    }

    /// One calibrated row for each peak. `name` fills in that of each signal, given its place among them.
    pub(crate) fn rows(
        spectrum: &Spectrum,
        cleaned: &Cleaned,
        calibrated: &Calibrated,
        name: impl Fn(usize, &mut Self) + Sync,
    ) -> Vec<Self> {
        let mut places = vec![None; spectrum.peaks().len()];
        cleaned.signals.iter().enumerate().for_each(|(at, signal)| places[signal.row as usize] = Some(at));
        let rows = spectrum.peaks().par_iter().zip(&cleaned.excluded).zip(places).map(|((peak, excluded), place)| {
            let level = place.map_or(0.0, |at| cleaned.signals[at].level);
            let reason = match excluded {
                Some(Excluded::TooWeak) => Reason::BelowThreshold,
                Some(Excluded::OutsideRange) => Reason::OutsideRange,
                Some(Excluded::Repeated) => Reason::Repeated,
                None => Reason::NoCandidate,
            };
            let mut row = Self {
                mz_calibrated: calibrated.curve.corrected(cleaned.coarse.corrected(peak.mz), level),
                status: reason.status(),
                reason: Some(reason),
                call: None,
                isotopologue: None,
                q_value: None,
                candidates: 0,
                runner_up: None,
                intensity_corrected: peak.intensity,
                intensity_summed: None,
                error_corrected_ppm: None,
            };
            place.into_iter().for_each(|at| name(at, &mut row));
            row
        });
        rows.collect()
    }
}

/// An assigned spectrum.
#[derive(Debug)]
#[non_exhaustive]
pub struct Assignment {
    /// One for each peak of the spectrum.
    pub peaks: Vec<PeakResult>,
    /// The ions that were searched.
    pub ions: Vec<Ion>,
    /// The calibration, as finally refined.
    pub calibration: Calibration,
    /// What the list showed of the instrument.
    pub instrument: Instrument,
    /// The error rate; `None` if no formula was accepted, or under mass-remainder analysis.
    pub error_rate: Option<ErrorRate>,
    /// The same in parts.
    pub group_rates: GroupRates,
    /// The repeating units that were found or ruled out.
    pub units: Vec<Family>,
    pub(super) model: Option<Box<Model>>,
}

impl Assignment {
    /// An assignment that keeps no evidence.
    pub(crate) fn new(peaks: Vec<PeakResult>, ions: Vec<Ion>, cleaned: &Cleaned, calibrated: &Calibrated) -> Self {
        Self {
            peaks,
            ions,
            calibration: calibrated.report.clone(),
            instrument: cleaned.instrument(),
            error_rate: None,
            group_rates: GroupRates::default(),
            units: Vec::new(),
            model: None,
        }
    }

    /// The assigned ions.
    pub fn members(&self) -> Vec<Member<'_>> {
        let member = |peak: &PeakResult| {
            let (call, intensity_summed) = (peak.call?, peak.intensity_summed?);
            Some(Member {
                formula: call.formula,
                ion: self.ions[call.ion].name(),
                mz: call.mz,
                intensity: peak.intensity_corrected,
                intensity_summed,
            })
        };
        self.peaks.iter().filter_map(member).collect()
    }
}
