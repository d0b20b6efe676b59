//! Settings and simulations.

use super::*;

fn analyser_type() {
    implements!(Analyser: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Analyser: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Analyser { Icr, Orbitrap, Tof });
    let _: &'static [Analyser] = Analyser::ALL;
    let _: &'static [&'static str] = Analyser::NAMES;
    const fn name(this: Analyser) -> &'static str {
        Analyser::name(this)
    }
}

fn recipe_type() {
    implements!(Recipe: Send + Sync + Debug + Clone + PartialEq + Default);
    fields! { Recipe {
        seed: u64, sample: SimulatedSample, polarity: Option<Polarity>, compounds: usize, lone_compounds: usize,
        analyser: Analyser, resolving_power: Option<f64>, drift_ppm: f64, noise: f64, noise_peaks: f64, replicate: u64,
        bleaching: f64,
    }}
    let _: fn(&Recipe) -> std::result::Result<Simulation, ValueError> = Recipe::simulate;
}

fn simulated_sample_type() {
    implements!(SimulatedSample: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash);
    implements!(SimulatedSample: Display + FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(SimulatedSample { Nom, Halogenated, Oil, OilAppi });
    let _: &'static [SimulatedSample] = SimulatedSample::ALL;
    let _: &'static [&'static str] = SimulatedSample::NAMES;
    const fn name(this: SimulatedSample) -> &'static str {
        SimulatedSample::name(this)
    }
}

fn simulation_type() {
    implements!(Simulation: Send + Sync + Debug + Clone + PartialEq);
    fields!(Simulation { spectrum: Spectrum, truth: Vec<Truth> });
}

fn truth_type() {
    implements!(Truth: Send + Sync + Debug + Clone + PartialEq);
    fields!(Truth { row: usize, share: f64, formula: Formula, ion: Ion, isotopes: Formula });
}

fn preset_type() {
    implements!(Preset: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Preset: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Preset { Nom, Petroleum, Halogenated, Any });
    let _: &'static [Preset] = Preset::ALL;
    let _: &'static [&'static str] = Preset::NAMES;
    const fn name(this: Preset) -> &'static str {
        Preset::name(this)
    }
}

fn calibrate_type() {
    implements!(Calibrate: Send + Sync + Debug + Clone + PartialEq);
    variants!(Calibrate { Auto, None });
    let _: fn(PathBuf) -> Calibrate = Calibrate::File;
}

fn method_type() {
    implements!(Method: Send + Sync + Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Display);
    implements!(Method: FromStr<Err = ValueError> + Serialize + DeserializeOwned);
    variants!(Method { Evidence, Mara });
    let _: &'static [Method] = Method::ALL;
    let _: &'static [&'static str] = Method::NAMES;
    const fn name(this: Method) -> &'static str {
        Method::name(this)
    }
}

fn settings_type() {
    implements!(Settings: Send + Sync + Debug + Clone + PartialEq + Default + Serialize + DeserializeOwned);
    fields! { Settings {
        preset: Option<Preset>, mode: Option<Polarity>, ions: Option<Vec<Ion>>, ppm: Option<f64>,
        elements: Option<ElementRanges>, dbe: Option<Range>, h_c: Option<Range>, o_c: Option<Range>,
        dbe_o: Option<Range>, max_heteroatoms: Option<Option<u32>>, boundary: Option<Option<Boundary>>,
        fdr: Option<f64>, calibrate: Option<Calibrate>, keep_doubtful: Option<bool>, method: Option<Method>,
        overlap_width: Option<f64>, min_sn: Option<f64>, min_relative: Option<f64>, mz_range: Option<Range>,
        columns: Option<Vec<String>>, valences: Option<Valences>, kendrick_base: Option<Formula>,
        kendrick_divisor: Option<u32>, net_charge: Option<i32>, xc_m: Option<f64>, xc_n: Option<f64>,
        mz_column: Option<String>, intensity_column: Option<String>, sample: Option<String>, sheet: Option<String>,
        scans: Option<ScanList>, time: Option<Range>, format: Option<Format>, no_report: Option<bool>,
        threads: Option<u32>,
    }}
    let _: fn(&Path) -> Result<Settings> = Settings::from_file;
    let _: &'static [&'static str] = Settings::NAMES;
    let _: fn(&mut Settings, &str, &str) -> Result<()> = Settings::set;
    let _: fn(&Settings) -> Result<()> = Settings::check;
}
