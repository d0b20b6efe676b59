//! Spectra, and what their assignment gives.

use super::*;

fn analysis_type() {
    implements!(Analysis: Send + Sync + Debug);
    let _: fn(&str, Spectrum, &Settings) -> Result<Analysis> = Analysis::of;
    let _: fn(&Analysis) -> &str = Analysis::name;
    let _: fn(&Analysis) -> &Spectrum = Analysis::spectrum;
    let _: fn(&Analysis) -> &[PeakResult] = Analysis::peaks;
    let _: fn(&Analysis) -> &[Ion] = Analysis::ions;
    let _: fn(&Analysis) -> &Summary = Analysis::summary;
    let _: fn(&Analysis) -> Table = Analysis::peak_table;
    let _: fn(&Analysis) -> Table = Analysis::class_table;
    let _: fn(&Analysis) -> Table = Analysis::distribution_table;
    let _: fn(&Analysis, &Path) -> Result<Vec<PathBuf>> = Analysis::save;
    let _: fn(&Analysis, f64) -> Result<usize> = Analysis::row_near;
    let _: fn(&Analysis, f64, Option<&Formula>) -> Result<String> = Analysis::explain;
    let _: fn(&Analysis) -> String = Analysis::to_html;
}

fn batch_type() {
    implements!(Batch: Send + Sync + Debug);
    let _: fn(&[PathBuf], &Path, &Settings) -> Result<Batch> = Batch::new;
    let _: fn(&Batch) -> usize = Batch::len;
    let _: fn(&Batch) -> bool = Batch::is_empty;
    fn run(this: &Batch, report: impl FnMut(Vec<Result<Saved>>) + Send) {
        Batch::run(this, report)
    }
}

fn saved_type() {
    implements!(Saved: Send + Sync + Debug + Clone + PartialEq);
    fields!(Saved { name: String, summary: Summary, files: Vec<PathBuf> });
}

fn error_type() {
    implements!(Error: Send + Sync + Debug + Clone + PartialEq + std::error::Error + Display + From<ValueError>);
    let _: fn(String) -> Error = Error::Usage;
    let _: fn(String) -> Error = Error::Input;
    let _: fn(String) -> Error = Error::System;
}

fn call_type() {
    implements!(Call: Send + Sync + Debug + Clone + Copy + PartialEq);
    fields!(Call { formula: Formula, ion: usize, mz: f64, probability: Option<f64> });
}

fn error_rate_type() {
    implements!(ErrorRate: Send + Sync + Debug + Clone + Copy + PartialEq + Serialize + DeserializeOwned);
    fields!(ErrorRate { model: f64, decoys: f64, decoys_tried: usize, decoys_accepted: usize, agree: bool });
}

fn peak_result_type() {
    implements!(PeakResult: Send + Sync + Debug + Clone + PartialEq);
    fields! { PeakResult {
        mz_calibrated: f64, status: Status, reason: Option<Reason>, call: Option<Call>,
        isotopologue: Option<(Formula, usize)>, q_value: Option<f64>, candidates: usize, runner_up: Option<Call>,
        intensity_corrected: f64, intensity_summed: Option<f64>,
    }}
    let _: fn(&PeakResult) -> Option<f64> = PeakResult::error_ppm;
}

fn reason_type() {
    implements!(Reason: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Reason: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants! { Reason {
        NoCandidate, Ambiguous, WeakEvidence, ParentUnassigned, Withheld, OutsideRange, BelowThreshold, NoiseLevel,
        SideLobe, Shoulder, Spike, Repeated,
    }}
    let _: &'static [Reason] = Reason::ALL;
    let _: &'static [&'static str] = Reason::NAMES;
    let _: fn(Reason) -> Status = Reason::status;
    const fn name(this: Reason) -> &'static str {
        Reason::name(this)
    }
}

fn status_type() {
    implements!(Status: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Status: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Status { Assigned, Isotopologue, Artefact, Noise, Unassigned });
    let _: &'static [Status] = Status::ALL;
    let _: &'static [&'static str] = Status::NAMES;
    const fn name(this: Status) -> &'static str {
        Status::name(this)
    }
}

fn calibration_type() {
    implements!(Calibration: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields! { Calibration {
        verdict: Verdict, doubt: Option<String>, calibrants: usize, mz_range: Option<(f64, f64)>,
        error_before_ppm: Option<f64>, error_after_ppm: Option<f64>, plain_share: Option<f64>,
    }}
    let _: fn(&Calibration) -> bool = Calibration::withholds;
}

fn verdict_type() {
    implements!(Verdict: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Verdict: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Verdict { Good, Doubtful, Failed, Skipped });
    let _: &'static [Verdict] = Verdict::ALL;
    let _: &'static [&'static str] = Verdict::NAMES;
    const fn name(this: Verdict) -> &'static str {
        Verdict::name(this)
    }
}

fn composition_type() {
    implements!(Composition: Send + Sync + Debug + Clone + PartialEq + Default + Serialize + DeserializeOwned);
    fields! { Composition {
        classes: BTreeMap<String, f64>, classes_by_ion: BTreeMap<String, BTreeMap<String, f64>>,
        dbe_fits: BTreeMap<String, LogNormalFit>, dbe_fits_missing: BTreeMap<String, String>,
        dbe_distributions: BTreeMap<String, Vec<(f64, f64)>>, carbon_distributions: BTreeMap<String, Vec<(f64, f64)>>,
        means: Means, shares: BTreeMap<String, BTreeMap<String, Share>>, indices: Indices,
        halogens: Option<HalogenEffect>,
    }}
}

fn halogen_effect_type() {
    implements!(HalogenEffect: Send + Sync + Debug + Clone + Copy + PartialEq + Serialize + DeserializeOwned);
    fields! { HalogenEffect {
        formulae: usize, percent_of_all: f64, aromaticity_changed_percent: f64, aromaticity_mod_changed_percent: f64,
        nosc_sign_changed_percent: f64,
    }}
}

fn indices_type() {
    implements!(Indices: Send + Sync + Debug + Clone + PartialEq + Default + Serialize + DeserializeOwned);
    fields!(Indices { values: BTreeMap<String, Option<f64>>, missing: BTreeMap<String, String> });
}

fn log_normal_fit_type() {
    implements!(LogNormalFit: Send + Sync + Debug + Clone + Copy + PartialEq + Serialize + DeserializeOwned);
    fields!(LogNormalFit { mu: f64, sigma: f64, area: f64, r_squared: f64, points: usize });
    let _: fn(&[(f64, f64)]) -> std::result::Result<LogNormalFit, ValueError> = LogNormalFit::of;
    let _: fn(&LogNormalFit, f64) -> f64 = LogNormalFit::at;
}

fn means_type() {
    implements!(Means: Send + Sync + Debug + Clone + PartialEq + Default + Serialize + DeserializeOwned);
    fields!(Means { number_weighted: BTreeMap<String, f64>, intensity_weighted: BTreeMap<String, f64> });
}

fn share_type() {
    implements!(Share: Send + Sync + Debug + Clone + Copy + PartialEq + Default + Serialize + DeserializeOwned);
    fields!(Share { formulae: usize, number_percent: f64, intensity_percent: f64 });
}

fn instrument_type() {
    implements!(Instrument: Send + Sync + Debug + Clone + Copy + PartialEq + Serialize + DeserializeOwned);
    fields! { Instrument {
        resolving_power: f64, resolving_power_estimated: bool, resolving_power_exponent: f64, detection_limit: f64,
        has_isotopologues: bool,
    }}
}

fn peak_type() {
    implements!(Peak: Send + Sync + Debug + Clone + Copy + PartialEq);
    fields!(Peak { mz: f64, intensity: f64, sn: Option<f64>, resolving_power: Option<f64> });
    let _: f64 = Peak::MAX_MZ;
    let _: fn(f64, f64) -> Peak = Peak::new;
    let _: fn(Peak, Option<f64>, Option<f64>) -> Peak = Peak::with_quality;
}

fn spectrum_type() {
    implements!(Spectrum: Send + Sync + Debug + Clone + PartialEq);
    let _: usize = Spectrum::MAX_PEAKS;
    let _: fn(Vec<Peak>) -> std::result::Result<Spectrum, ValueError> = Spectrum::new;
    let _: fn(Spectrum, Option<Polarity>) -> Spectrum = Spectrum::with_stated_polarity;
    let _: fn(&Spectrum) -> &[Peak] = Spectrum::peaks;
    let _: fn(&Spectrum) -> Option<Polarity> = Spectrum::stated_polarity;
}

fn counts_type() {
    implements!(Counts: Send + Sync + Debug + Clone + Copy + PartialEq + Default + Serialize + DeserializeOwned);
    fields! { Counts {
        peaks: usize, assigned: usize, isotopologue: usize, artefact: usize, noise: usize, unassigned: usize,
    }}
}

fn input_record_type() {
    implements!(InputRecord: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields!(InputRecord { name: String, checksum: Option<String>, sample: Option<String>, read_as: Option<String> });
}

fn mara_counts_type() {
    implements!(MaraCounts: Send + Sync + Debug + Clone + Copy + PartialEq + Serialize + DeserializeOwned);
    fields!(MaraCounts { single_assignments: usize, multiple_assignments: usize });
}

fn summary_type() {
    implements!(Summary: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned);
    fields! { Summary {
        format_version: u32, program: String, version: String, input: InputRecord, settings: Settings,
        chosen_from_data: Vec<String>, warnings: Vec<String>, instrument: Instrument, calibration: Calibration,
        counts: Counts, reasons: BTreeMap<Reason, usize>, intensity_explained_percent: f64,
        median_error_ppm: Option<f64>, error_rate: Option<ErrorRate>, mara: Option<MaraCounts>,
        tall_unassigned: Vec<TallPeak>, composition: Composition,
    }}
    let _: fn(&Summary) -> String = Summary::to_json;
    let _: fn(&Path) -> Result<Summary> = Summary::from_file;
}

fn tall_peak_type() {
    implements!(TallPeak: Send + Sync + Debug + Clone + Copy + PartialEq + Serialize + DeserializeOwned);
    fields!(TallPeak { mz: f64, percent: f64, reason: Reason });
}

fn functions() {
    let _: fn(&str, Table, &Settings) -> Result<Vec<Analysis>> = assign_table;
    let _: fn(&Reading) -> Table = peak_list;
    fn assign(path: impl AsRef<Path>, settings: &Settings) -> Result<Vec<Analysis>> {
        krevelen::assign(path, settings)
    }
    fn read(path: impl AsRef<Path>, settings: &Settings) -> Result<Reading> {
        krevelen::read(path, settings)
    }
}
