//! What an assignment concludes, by either method.

use rayon::prelude::*;

use super::candidates;
use super::contest::{Candidate, Contest, Position};
use super::error_rate::{ErrorRate, GroupRates};
use super::families::family::Family;
use super::learned::Known;
use super::model::Model;
use crate::calibrate::{Calibrated, Calibration};
use crate::chem::{Formula, Ion};
use crate::composition::member::Member;
use crate::search::SearchSpace;
use crate::spectrum::peak::Artefact;
use crate::spectrum::{Cleaned, Excluded, Instrument, Signal, Spectrum};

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
        /// Another row has the same m/z, or one far nearer than the instrument resolves.
        Repeated = "repeated m/z",
        /// Its formula is of an element group that the decoys find mostly wrong.
        GroupInDoubt = "group in doubt",
        /// It stands at a multiple of the frequency of a tall peak in a transient.
        Harmonic = "harmonic",
        /// Its formula hangs on a family of ions or an element that is in doubt.
        FamilyInDoubt = "family in doubt",
        /// It is likely a lighter formula with several 13C from a tracer.
        Labelled = "labelled",
        /// It is the lesser half of a peak that the instrument split in two.
        Split = "split peak",
    }
}

impl From<Excluded> for Reason {
    fn from(excluded: Excluded) -> Self {
        match excluded {
            Excluded::TooWeak | Excluded::Surplus => Self::BelowThreshold,
            Excluded::Noise => Self::NoiseLevel,
            Excluded::OutsideRange => Self::OutsideRange,
            Excluded::Repeated => Self::Repeated,
            Excluded::Split => Self::Split,
            Excluded::Marked(Artefact::SideLobe) => Self::SideLobe,
            Excluded::Marked(Artefact::Harmonic) => Self::Harmonic,
        }
    }
}

impl Reason {
    /// The status of a peak with this reason.
    pub fn status(self) -> Status {
        match self {
            Self::BelowThreshold | Self::NoiseLevel => Status::Noise,
            Self::SideLobe | Self::Shoulder | Self::Spike | Self::Repeated | Self::Split | Self::Harmonic => {
                Status::Artefact
            }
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

impl Known<'_> {
    pub(super) fn call(&self, at: usize, contest: &Contest, candidate: &Candidate) -> Call {
        let found = &self.named(&candidate.found);
        let bare = self.reach.as_bare(found).filter(|_| candidate.lists != [false; 2]);
        Call {
            formula: bare.map_or_else(|| self.search.formula(found), |bare| bare.0),
            ion: bare.map_or(found.ion.into(), |bare| self.search.space().ions.len() + bare.1),
            mz: found.mz,
            probability: Some(self.probability(at, contest, candidate)),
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

    pub(crate) fn without_formula(mz_calibrated: f64, height: f64, reason: Reason) -> Self {
        Self {
            mz_calibrated,
            status: reason.status(),
            reason: Some(reason),
            call: None,
            isotopologue: None,
            q_value: None,
            candidates: 0,
            runner_up: None,
            intensity_corrected: height,
            intensity_summed: None,
            error_corrected_ppm: None,
        }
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
            let mz = calibrated.curve.corrected(cleaned.coarse.corrected(peak.mz), level);
            let mut row = Self::without_formula(mz, peak.intensity, excluded.map_or(Reason::NoCandidate, Reason::from));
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
    /// The ions that were searched, and then those of listed compounds alone.
    pub ions: Vec<Ion>,
    /// The calibration, as finally refined.
    pub calibration: Calibration,
    /// What the list showed of the instrument.
    pub instrument: Instrument,
    /// The error rate; `None` if no formula was accepted, or under mass-remainder analysis.
    pub error_rate: Option<ErrorRate>,
    /// The same in parts.
    pub group_rates: GroupRates,
    /// The families and repeating units that were found or ruled out.
    pub families: Vec<Family>,
    /// What the user should know of them.
    pub warnings: Vec<String>,
    /// What was searched in the end; `None` under mass-remainder analysis.
    pub space: Option<SearchSpace>,
    pub(super) model: Option<Box<Model>>,
    /// Where a run was weighed as one pooled spectrum, each row's peak in that.
    pub(crate) pooled_rows: Option<Vec<Option<u32>>>,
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
            families: Vec::new(),
            warnings: Vec::new(),
            space: None,
            model: None,
            pooled_rows: None,
        }
    }

    /// The model, and the place in it of a row's peak; `None` if that was not weighed.
    pub(super) fn weighed(&self, row: usize) -> Option<(&Model, usize)> {
        let row = self.pooled_rows.as_ref().map_or(Some(row as u32), |rows| rows[row])?;
        let model = self.model.as_ref()?;
        Some((model, model.data.cleaned.signals.binary_search_by_key(&row, |signal| signal.row).ok()?))
    }

    /// Whether two rows of a run were weighed as one peak.
    pub fn were_pooled(&self, row: usize, other: usize) -> bool {
        self.pooled_rows.as_ref().is_some_and(|rows| rows[row].is_some() && rows[row] == rows[other])
    }

    /// How far from a formula the peak of a row could lie, in Da, if it had this share of its height.
    pub(crate) fn window(&self, row: usize, share_of_height: f64) -> Option<f64> {
        let (model, at) = self.weighed(row)?;
        let signal = model.data.cleaned.signals[at];
        let height = (share_of_height * signal.height).max(signal.limit);
        let weaker = Signal { height, level: (height / signal.limit).ln(), ..signal };
        let position = Position { variance: model.learned.mass_error.variance(&weaker), ..model.learned.positions[at] };
        Some(candidates::window(&weaker, position, None))
    }

    /// The ion of a row, if it is assigned.
    pub fn member(&self, row: usize) -> Option<Member<'_>> {
        let peak = &self.peaks[row];
        let (call, intensity_summed) = (peak.call?, peak.intensity_summed?);
        Some(Member {
            formula: call.formula,
            ion: self.ions[call.ion].name(),
            mz: call.mz,
            intensity: peak.intensity_corrected,
            intensity_summed,
        })
    }

    /// The assigned ions. One that shows at several times is one, with its heights added.
    pub fn members(&self) -> Vec<Member<'_>> {
        let mut members: Vec<Member> = (0..self.peaks.len()).filter_map(|row| self.member(row)).collect();
        if self.pooled_rows.is_some() {
            members.sort_by(|a, b| a.mz.total_cmp(&b.mz));
            members.dedup_by(|later, kept| {
                let is_same = (later.formula, later.ion) == (kept.formula, kept.ion);
                if is_same {
                    kept.intensity += later.intensity;
                    kept.intensity_summed += later.intensity_summed;
                }
                is_same
            });
        }
        members
    }
}
