//! What came after 0.1.0: families of ions, contaminants and suspects, designs, runs and transients.

use super::*;

fn keywords() {
    implements!(Contaminants: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + Hash + Display + FromStr);
    implements!(Transform: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + Hash + Display + FromStr);
    variants!(Contaminants { Flag, Exclude, Off });
    variants!(Transform { Auto, Absorption, Magnitude });
    variants!(Preset { Fluorinated, Metabolites, NitrogenRich });
    variants!(Reason { GroupInDoubt, Harmonic });
    variants!(FigureKind { Chromatogram, Correlation, Fates, Loadings, Means, Nmds, Pca, Upset });
    variants!(SimulatedSample { Blank, Chlorinated, Glycols, Metabolites, Pfas, Seawater, Soil, Tholin, Wastewater });
}

fn options() {
    fields! { Settings {
        background: Option<ScanList>, contaminants: Option<Contaminants>, n_c: Option<Range>, segment: Option<f64>,
        suspects: Option<PathBuf>, transform: Option<Transform>,
    }}
    fields! { StudyOptions {
        correlate: Option<Vec<String>>, keep_formulae: Option<bool>, pair: Option<Vec<String>>,
        reference: Option<String>, sum_ions: Option<bool>,
    }}
    fields! { FigureOptions {
        component: Option<u32>, pair: Option<String>, profile: Option<bool>, variable: Option<String>,
    }}
    fields! { SimulateOptions {
        adducts: Option<Vec<(Ion, f64)>>, minutes: Option<f64>, roughness: Option<f64>, scans: Option<u32>,
    }}
    fields!(Recipe { adducts: Vec<(Ion, f64)>, roughness: f64 });
    let _: fn(&SimulateOptions, PathBuf) -> Result<[PathBuf; 2]> = SimulateOptions::save;
}

fn results() {
    let _: fn(&Analysis) -> Option<Table> = Analysis::segment_table;
    let _: fn(&Analysis) -> Option<Table> = Analysis::elution_table;
    fields!(Peak { time: Option<f64> });
    fields!(PeakResult { error_corrected_ppm: Option<f64> });
    fields!(Counts { distinct_formulae: usize });
    fields!(ErrorRate { decoy_families: f64 });
    fields!(Means { ion_number_weighted: BTreeMap<String, f64> });
    fields!(Share { ions: usize, ions_percent: f64 });
    fields! { Summary {
        contaminants: Option<ContaminantSummary>, families: Vec<Family>, group_rates: GroupRates,
        largest_error_corrected_ppm: Option<f64>, largest_error_ppm: Option<f64>,
        median_error_corrected_ppm: Option<f64>, suspects: Option<SuspectSummary>, times: Option<(f64, f64)>,
        transient: Option<TransientRecord>,
    }}
    fields! { ContaminantSummary {
        families: BTreeMap<String, Share>, intensity_percent: f64, means_with: Means, means_without: Means,
    }}
    fields!(Family { evidence: String, found: bool, kind: String, name: String, size: usize });
    fields!(GroupRates { by_group: BTreeMap<String, f64>, withheld: BTreeMap<String, usize> });
    fields!(SuspectSummary { found: Vec<FoundSuspect>, not_found: usize, unread_rows: Vec<String> });
    fields! { FoundSuspect {
        formula: Formula, intensity: f64, ion: Ion, mz: f64, name: String, probability: Option<f64>,
    }}
    fields! { TransientRecord {
        coherence: Option<f64>, doubt: Option<String>, phase_residual_degrees: Option<f64>, points: usize,
        seconds: f64, transform: Transform,
    }}
}

fn studies() {
    fields!(Steps { distinct_formulae: usize });
    fields! { StudySummary {
        dispersion: Option<Dispersion>, gradients: Vec<Gradient>, nmds_stress: Option<f64>, pca_shares: Vec<f64>,
    }}
    fields! { Comparison {
        fates: Option<Fates>, less_often: usize, more_often: usize, pairs: Option<usize>, tested_for_presence: usize,
    }}
    fields!(Dispersion { f: Option<f64>, missing: Option<String>, p_value: Option<f64> });
    fields!(Fates { kept: usize, lost: usize, new: usize, uncertain: usize });
    fields! { Gradient {
        is_by_pair: bool, negative: usize, positive: usize, samples: usize, tested: usize, variable: String,
    }}
}

fn doubts_and_lending() {
    variants!(Reason { FamilyInDoubt, Labelled, Split });
    fields!(Recipe { labelled: f64, listed_twice: f64, products: Vec<(Formula, f64)>, split: f64 });
    fields!(Family { probability: Option<f64> });
    fields!(Summary { lent: Option<usize> });
    fields!(StudyOptions { alone: Option<bool> });
    let _: fn(&Study, &str) -> Result<Analysis> = Study::analysis;
}

fn records() {
    fn is_record<T: Send + Sync + Debug + Clone + PartialEq + Serialize + DeserializeOwned>() {}
    is_record::<(ContaminantSummary, Family, GroupRates, SuspectSummary, FoundSuspect, TransientRecord)>();
    is_record::<(Dispersion, Fates, Gradient)>();
}
