//! `NAME.summary.json`: the run as a whole.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use krevelen_core::assign::{Assignment, ErrorRate, Family, GroupRates, PeakResult, Reason, Status};
use krevelen_core::calibrate::Calibration;
use krevelen_core::chem::{Atom, Formula};
use krevelen_core::composition::Composition;
use krevelen_core::search::SearchSpace;
use krevelen_core::spectrum::{Instrument, Origin, Spectrum};
use krevelen_core::transient::TransientRecord;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::contaminants::ContaminantSummary;
use super::list_doubts::doubts_of_list;
use super::suspects::found::SuspectSummary;
use super::twins::row_of_ion;
use crate::error::Result;
use crate::pipeline::plan::Plan;
use crate::settings::Settings;
use crate::settings::starting_points::StartingPoints;
use crate::settings::values::Method;
use crate::stored::{FORMAT_VERSION, from_json, to_json};

/// An unassigned peak is listed if it reaches this percentage of the tallest, and so many are.
const TALL_PERCENT: f64 = 5.0;
const TALL_PEAKS: usize = 10;
const SAME_ION_PPM: f64 = 3.0;

/// Where a spectrum came from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InputRecord {
    /// The file's name, without its folder.
    pub name: String,
    /// `sha256:` and the hash of its bytes.
    pub checksum: Option<String>,
    /// The sample, where the file holds several.
    pub sample: Option<String>,
    /// The format, and the columns or scans that were taken.
    pub read_as: Option<String>,
}

/// What a peak table does not say of the file behind it.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) struct Provenance {
    #[serde(flatten)]
    pub spectrum: Origin,
    /// How many of the first warnings are about the file.
    pub warnings: usize,
}

impl Provenance {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl InputRecord {
    pub(crate) fn unfiled(name: &str) -> Self {
        Self { name: name.into(), checksum: None, sample: None, read_as: None }
    }
}

/// Peaks by status.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// All peaks.
    pub peaks: usize,
    /// Monoisotopic peaks with a formula. These are ions, so a formula may be among them more than once.
    pub assigned: usize,
    /// Their isotopologues.
    pub isotopologue: usize,
    /// Artefacts.
    pub artefact: usize,
    /// Noise.
    pub noise: usize,
    /// The rest.
    pub unassigned: usize,
    /// The distinct neutral formulae of the assigned peaks.
    #[serde(default)]
    pub distinct_formulae: usize,
}

/// The counts that Nagy et al. report.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MaraCounts {
    /// Peaks with one formula.
    pub single_assignments: usize,
    /// Peaks left with several.
    pub multiple_assignments: usize,
}

/// A tall peak that stayed unassigned.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TallPeak {
    /// Its m/z as read.
    pub mz: f64,
    /// Its height, in percent of the tallest peak.
    pub percent: f64,
    /// Why it has no formula.
    pub reason: Reason,
}

/// The formulae of the wider search and of the lists that lie outside the bounds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct BeyondBounds {
    pub formulae: usize,
    /// The least and greatest ratios among all assigned formulae with carbon.
    pub h_c: (f64, f64),
    pub o_c: (f64, f64),
}

impl BeyondBounds {
    fn of(formulae: &HashSet<Formula>, space: &SearchSpace) -> Option<Self> {
        let count = |formula: &Formula, element: Atom| f64::from(formula.count_where(|atom| atom.element() == element));
        let ends = |element: Atom| {
            let ratios = formulae.iter().map(|formula| count(formula, element) / count(formula, Atom::C));
            let rounded =
                || ratios.clone().filter(|ratio| ratio.is_finite()).map(|ratio| (ratio * 100.0).round() / 100.0);
            rounded().reduce(f64::min).zip(rounded().reduce(f64::max)).unwrap_or_default()
        };
        let formulae = formulae.iter().filter(|formula| !space.contains(formula)).count();
        (formulae > 0).then(|| Self { formulae, h_c: ends(Atom::H), o_c: ends(Atom::O) })
    }
}

/// What a run found, and all that is needed to repeat it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of this layout.
    pub format_version: u32,
    /// `krevelen`.
    pub program: String,
    /// The program's version.
    pub version: String,
    /// The input.
    pub input: InputRecord,
    /// The resolved settings.
    pub settings: Settings,
    /// Which of them the data decided.
    pub chosen_from_data: Vec<String>,
    /// Those that were no walls, with the values that they came to.
    #[serde(default)]
    pub(crate) starting_points: StartingPoints,
    /// The families of ions, the elements and the repeating units that were found or ruled out.
    #[serde(default)]
    pub families: Vec<Family>,
    /// What the user should know before trusting the result.
    pub warnings: Vec<String>,
    /// What the list showed of the instrument.
    pub instrument: Instrument,
    /// The calibration.
    pub calibration: Calibration,
    /// Peaks by status.
    pub counts: Counts,
    /// Peaks without a formula, by reason.
    pub reasons: BTreeMap<Reason, usize>,
    /// The percentage of all intensity in peaks that have a formula.
    pub intensity_explained_percent: f64,
    /// The median size of the assigned peaks' errors, in ppm.
    pub median_error_ppm: Option<f64>,
    /// The same once the pull of overlapping ions is taken out.
    #[serde(default)]
    pub median_error_corrected_ppm: Option<f64>,
    /// The size of the largest error among the assigned peaks, in ppm.
    #[serde(default)]
    pub largest_error_ppm: Option<f64>,
    /// The same once the pull of overlapping ions is taken out.
    #[serde(default)]
    pub largest_error_corrected_ppm: Option<f64>,
    /// The formulae that lie outside the bounds of the settings, if any do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) beyond_bounds: Option<BeyondBounds>,
    /// Two estimates of the share of wrong formulae.
    pub error_rate: Option<ErrorRate>,
    /// The same for each element group and ion. It is saved within `error_rate`.
    #[serde(skip)]
    pub group_rates: GroupRates,
    /// Single and multiple assignments, under mass-remainder analysis.
    pub mara: Option<MaraCounts>,
    /// The tallest peaks that stayed unassigned.
    pub tall_unassigned: Vec<TallPeak>,
    /// By element group and isotope, how often a line shows where it should.
    #[serde(default)]
    pub isotopes: BTreeMap<String, BTreeMap<String, super::isotopes::IsotopeCount>>,
    /// The contaminants; `None` if none was flagged.
    #[serde(default)]
    pub contaminants: Option<ContaminantSummary>,
    /// The suspects; `None` if no list was given.
    #[serde(default)]
    pub suspects: Option<SuspectSummary>,
    /// The first and the last retention time in minutes; `None` if the peaks have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub times: Option<(f64, f64)>,
    /// How a transient was turned into peaks; `None` for a peak list.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transient: Option<TransientRecord>,
    /// The columns of the table that was read, by their roles.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) input_columns: BTreeMap<String, Vec<String>>,
    /// In a study, how many of the assigned peaks would not have had their formula alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lent: Option<usize>,
    #[serde(default, skip_serializing_if = "Provenance::is_empty")]
    pub(crate) origin: Provenance,
    /// What the sample is made of.
    #[serde(flatten)]
    pub composition: Composition,
}

/// The percentage of all intensity in peaks that have a formula. The second of two peaks of one ion counts with the first.
fn explained_percent(spectrum: &Spectrum, peaks: &[PeakResult]) -> f64 {
    let rows = spectrum.peaks();
    let explained = (0..rows.len()).filter(|row| peaks[row_of_ion(*row, rows, peaks)].call.is_some());
    let all: f64 = rows.iter().map(|peak| peak.intensity).sum();
    100.0 * explained.map(|row| rows[row].intensity).sum::<f64>() / all.max(f64::MIN_POSITIVE) + 0.0
}

impl Summary {
    /// All but the composition.
    pub(crate) fn new(input: InputRecord, plan: &Plan, spectrum: &Spectrum, assignment: &Assignment) -> Self {
        let (peaks, settings) = (&assignment.peaks, &plan.settings);
        let count = |status: Status| peaks.iter().filter(|peak| peak.status == status).count();
        let [assigned, isotopologue, artefact, noise, unassigned] =
            [Status::Assigned, Status::Isotopologue, Status::Artefact, Status::Noise, Status::Unassigned].map(count);
        let calls = peaks.iter().filter(|peak| peak.status == Status::Assigned).filter_map(|peak| peak.call);
        let formulae: HashSet<Formula> = calls.map(|call| call.formula).collect();
        let mut stated = plan.space.clone();
        stated.elements = settings.elements.clone().unwrap_or(stated.elements);
        let mut reasons = BTreeMap::new();
        peaks.iter().filter_map(|peak| peak.reason).for_each(|reason| *reasons.entry(reason).or_default() += 1);
        let sizes = |error: fn(&PeakResult) -> Option<f64>| {
            let assigned = peaks.iter().filter(|peak| peak.status == Status::Assigned);
            let mut sizes: Vec<f64> = assigned.filter_map(error).map(f64::abs).collect();
            sizes.sort_unstable_by(f64::total_cmp);
            sizes
        };
        let (errors, corrected) = (sizes(PeakResult::error_ppm), sizes(|peak| peak.error_corrected_ppm));
        let multiple_assignments = reasons.get(&Reason::Ambiguous).copied().unwrap_or(0);
        let times = || spectrum.peaks().iter().filter_map(|peak| peak.time);
        let mut summary = Self {
            format_version: FORMAT_VERSION,
            program: env!("CARGO_PKG_NAME").into(),
            version: env!("CARGO_PKG_VERSION").into(),
            input,
            settings: settings.clone(),
            chosen_from_data: plan.chosen.clone(),
            starting_points: settings.starting_points.clone(),
            families: assignment.families.clone(),
            warnings: [plan.warnings.clone(), assignment.warnings.clone()].concat(),
            instrument: assignment.instrument,
            calibration: assignment.calibration.clone(),
            counts: Counts {
                peaks: peaks.len(),
                assigned,
                isotopologue,
                artefact,
                noise,
                unassigned,
                distinct_formulae: formulae.len(),
            },
            reasons,
            intensity_explained_percent: explained_percent(spectrum, peaks),
            median_error_ppm: errors.get(errors.len() / 2).copied(),
            beyond_bounds: BeyondBounds::of(&formulae, &stated),
            error_rate: assignment.error_rate,
            group_rates: assignment.group_rates.clone(),
            median_error_corrected_ppm: corrected.get(corrected.len() / 2).copied(),
            largest_error_ppm: errors.last().copied(),
            largest_error_corrected_ppm: corrected.last().copied(),
            mara: (settings.method == Some(Method::Mara))
                .then_some(MaraCounts { single_assignments: assigned, multiple_assignments }),
            tall_unassigned: tall_unassigned(spectrum, peaks),
            isotopes: BTreeMap::new(),
            contaminants: None,
            suspects: None,
            times: times().reduce(f64::min).zip(times().reduce(f64::max)),
            transient: spectrum.transformed.as_ref().map(|transformed| transformed.record.clone()),
            input_columns: BTreeMap::new(),
            lent: None,
            origin: Provenance { spectrum: spectrum.origin(), warnings: 0 },
            composition: Composition::default(),
        };
        summary.warnings.extend(doubts_of_list(spectrum, assignment));
        summary.warn();
        summary
    }

    fn warn(&mut self) {
        let Calibration { verdict, doubt, .. } = &self.calibration;
        let kept = self.settings.keep_doubtful == Some(true);
        let fate = match self.calibration.withholds() {
            true if kept => ". The formulae are reported as asked, and their probabilities do not cover this doubt",
            true => {
                ". Formulae are withheld, each peak's best is in runner_up, and --keep-doubtful reports them anyway"
            }
            false => "",
        };
        self.warnings.extend(doubt.iter().map(|doubt| format!("calibration {verdict}: {doubt}{fate}")));
        if self.calibration.withholds() && !kept {
            return;
        }
        if !self.instrument.has_isotopologues {
            self.warnings.push("the list holds no isotopologues, so they were not used as evidence".into());
        }
        if self.error_rate.is_some_and(|rate| !rate.agree) {
            self.warnings.push("decoys found more wrong formulae than the model expected, so fewer were accepted; the sample may hold elements or ions that were not searched".into());
        }
        if !self.group_rates.withheld.is_empty() {
            let groups: Vec<String> =
                self.group_rates.withheld.iter().map(|(group, count)| format!("{group} ({count})")).collect();
            self.warnings.push(format!("these formulae are withheld, since decoys take such names as readily as real peaks do: {}. Each peak's best is in runner_up", groups.join(", ")));
        }
        if self.counts.peaks >= 100 && self.intensity_explained_percent < 50.0 {
            self.warnings.push("less than half of the intensity is explained; the sample may hold elements or ions that were not searched, which the error rate does not cover".into());
        }
    }

    /// The median error, with what overlaps add to it where that shows.
    pub(crate) fn error_in_words(&self) -> Option<String> {
        let error = self.median_error_ppm?;
        let corrected = self.median_error_corrected_ppm.filter(|corrected| *corrected < 0.9 * error);
        let corrected =
            corrected.map(|ppm| format!(" ({ppm:.3} less the pull of overlapping ions)")).unwrap_or_default();
        Some(format!("median error of {error:.3} ppm over all assigned ions{corrected}"))
    }

    /// The three groups with the highest error rates, of those above twice the rate of all.
    pub(crate) fn doubtful_groups(&self) -> Option<String> {
        let all = self.error_rate?.model;
        let mut groups: Vec<_> =
            self.group_rates.by_group.iter().filter(|(_, rate)| **rate > (2.0 * all).max(0.005)).collect();
        groups.sort_by(|a, b| b.1.total_cmp(a.1));
        let words = groups.iter().take(3).map(|(name, rate)| format!("{name} ({:.0}%)", 100.0 * **rate));
        words.reduce(|first, next| format!("{first}, {next}"))
    }

    /// Takes over what an `earlier` run of the same peaks knew of their file.
    pub(crate) fn take_input_from(&mut self, earlier: &Self) {
        (self.input, self.transient) = (earlier.input.clone(), earlier.transient.clone());
        (self.origin, self.input_columns) = (earlier.origin.clone(), earlier.input_columns.clone());
        self.warnings.splice(0..0, earlier.warnings.iter().take(earlier.origin.warnings).cloned());
    }

    /// The summary as it is saved.
    pub fn to_json(&self) -> String {
        let mut value = serde_json::to_value(self).unwrap_or_default();
        if let (Some(Value::Object(rate)), Ok(Value::Object(parts))) =
            (value.get_mut("error_rate"), serde_json::to_value(&self.group_rates))
        {
            rate.extend(parts);
        }
        to_json(&value)
    }

    /// Reads a saved summary.
    pub fn from_file(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Saved {
            error_rate: Option<GroupRates>,
        }
        let mut summary: Self = from_json(path)?;
        summary.group_rates = from_json::<Saved>(path)?.error_rate.unwrap_or_default();
        summary.settings.starting_points = summary.starting_points.clone();
        if summary.counts.distinct_formulae == 0 {
            // A summary that was saved without this count has it as the index `richness`.
            let richness = summary.composition.indices.values.get("richness").copied().flatten();
            summary.counts.distinct_formulae = richness.unwrap_or(0.0) as usize;
        }
        Ok(summary)
    }
}

fn tall_unassigned(spectrum: &Spectrum, results: &[PeakResult]) -> Vec<TallPeak> {
    let tallest = spectrum.peaks().iter().map(|peak| peak.intensity).fold(f64::MIN_POSITIVE, f64::max);
    let open = spectrum.peaks().iter().zip(results).filter_map(|(peak, result)| {
        let reason = result
            .reason
            .filter(|reason| matches!(reason, Reason::NoCandidate | Reason::Ambiguous | Reason::WeakEvidence))?;
        Some(TallPeak { mz: peak.mz, percent: (1000.0 * peak.intensity / tallest).round() / 10.0, reason })
    });
    let mut tall: Vec<TallPeak> = open.filter(|peak| peak.percent >= TALL_PERCENT).collect();
    if spectrum.has_times() {
        // One ion shows at several times, and its tallest row stands for all.
        let ions = tall.chunk_by(|a, b| b.mz - a.mz < SAME_ION_PPM * 1e-6 * a.mz);
        tall = ions.filter_map(|rows| rows.iter().copied().max_by(|a, b| a.percent.total_cmp(&b.percent))).collect();
    }
    tall.sort_by(|a, b| b.percent.total_cmp(&a.percent));
    tall.truncate(TALL_PEAKS);
    tall
}
