//! Simulated spectra, from options as they are typed to tables and files.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use krevelen_core::chem::{Formula, Ion, Isotopologue, Polarity};
use krevelen_core::simulate::Sample as SimulatedSample;
use krevelen_core::simulate::{Analyser, Recipe, Run, Simulation};
use krevelen_io::{Column, Format, RawFolder, Staged, Table, stage_transients, write_mzml};

use crate::error::{Error, Result};
use crate::results::tables::peaks::measured_columns;
use crate::settings::declared::declare;
use crate::settings::values::Setting;

/// The ratio of an adduct to its main ion, where none is given.
const USUAL_ADDUCT_RATIO: f64 = 0.1;

declare! {
    /// A [`Recipe`] by the names of its flags, and the length of a run. [`save`](Self::save) writes what they make.
    SimulateOptions;
    /// The same seed gives the same mixture.
    /// Default: 1.
    seed: u64 = "seed", SIMULATE, "NUMBER";
    /// nom, halogenated, oil, oil-appi, seawater, soil, wastewater, chlorinated, glycols, pfas, tholin, metabolites,
    /// lipids or blank.
    /// Default: nom.
    sample: SimulatedSample = "sample", SIMULATE, "KIND";
    /// neg or pos.
    /// Default: pos for an oil, glycols, tholin, metabolites and lipids; otherwise neg.
    mode: Polarity = "mode", SIMULATE, "MODE";
    /// About how many compounds stand above the noise; an eighth as many for metabolites, and none in a blank.
    /// Default: 3500.
    compounds: u32 = "compounds", SIMULATE, "COUNT";
    /// How many lie outside any series.
    /// Default: 40.
    lone_compounds: u32 = "lone-compounds", SIMULATE, "COUNT";
    /// icr, orbitrap or tof.
    /// Default: icr.
    analyser: Analyser = "analyser", SIMULATE, "KIND";
    /// The resolving power at m/z 400.
    /// Default: 500000, 170000 or 40000, by analyser.
    resolving_power: f64 = "resolving-power", SIMULATE, "POWER";
    /// The calibration error, which drifts with m/z.
    /// Default: 3.
    drift: f64 = "drift", SIMULATE, "PPM";
    /// The noise level, as a multiple of the usual.
    /// Default: 1.
    noise: f64 = "noise", SIMULATE, "FACTOR";
    /// Noise peaks for each real one.
    /// Default: 0.2.
    noise_peaks: f64 = "noise-peaks", SIMULATE, "SHARE";
    /// Measure the same mixture again, with other noise and drift.
    /// Default: 0.
    replicate: u64 = "replicate", SIMULATE, "NUMBER";
    /// From 0 to 1: let aromatic compounds fade, as under light.
    /// Default: 0.
    bleaching: f64 = "bleaching", SIMULATE, "SHARE";
    /// From 0 to 1: tall peaks stand off the calibration curve, their isotopologues read low, and small peaks vanish
    /// beside them.
    /// Default: 0.
    roughness: f64 = "roughness", SIMULATE, "SHARE";
    /// Further ions, each with its typical ratio to the main ion or else at 0.1, as in `[M+Na-2H]-=0.05,[M+Cl]-`.
    adducts: Vec<(Ion, f64)> = "adducts", SIMULATE, "IONS";
    /// Changes of formula, each with the typical ratio of a product to its precursor or else at 0.1, as in
    /// `H-1I=0.05,H-2I2=0.01`.
    products: Vec<(Formula, f64)> = "products", SIMULATE, "CHANGES";
    /// The share of the ions that also occur with a quarter of their carbon as 13C.
    /// Default: 0.
    labelled: f64 = "labelled", SIMULATE, "SHARE";
    /// The share of the peaks above m/z 450 that are split in two.
    /// Default: 0.
    split: f64 = "split", SIMULATE, "SHARE";
    /// The share of the peaks that are listed twice.
    /// Default: 0.
    listed_twice: f64 = "listed-twice", SIMULATE, "SHARE";
    /// The length of a chromatographic run, which is written as mzML or as a .d folder.
    /// Default: 20 for mzML, and an infusion for a .d folder.
    minutes: f64 = "minutes", SIMULATE, "MINUTES";
    /// The number of its scans.
    /// Default: 20 a minute for mzML; for a .d folder, 1 a minute or one in all.
    scans: u32 = "scans", SIMULATE, "COUNT";
}

/// Ions or changes of formula, each with a ratio of heights.
impl<T: FromStr<Err: Display> + Display> Setting for Vec<(T, f64)> {
    fn parse(text: &str) -> std::result::Result<Self, String> {
        let adduct = |entry: &str| {
            let (ion, ratio) = match entry.split_once('=') {
                Some((ion, ratio)) => (ion, f64::parse(ratio.trim())?),
                None => (entry, USUAL_ADDUCT_RATIO),
            };
            Ok((ion.parse::<T>().map_err(|error| error.to_string())?, ratio))
        };
        text.split(',').filter(|entry| !entry.trim().is_empty()).map(adduct).collect()
    }

    fn to_json(&self) -> serde_json::Value {
        self.iter().map(|(ion, ratio)| format!("{ion}={ratio}")).collect::<Vec<_>>().join(",").into()
    }
}

impl SimulateOptions {
    /// The recipe that these options make of the usual one.
    pub fn recipe(&self) -> Recipe {
        let mut recipe = Recipe::default();
        (recipe.polarity, recipe.resolving_power) = (self.mode, self.resolving_power);
        (recipe.seed, recipe.replicate) =
            (self.seed.unwrap_or(recipe.seed), self.replicate.unwrap_or(recipe.replicate));
        (recipe.sample, recipe.analyser) =
            (self.sample.unwrap_or(recipe.sample), self.analyser.unwrap_or(recipe.analyser));
        recipe.compounds = self.compounds.map_or(recipe.compounds, |count| count as usize);
        recipe.lone_compounds = self.lone_compounds.map_or(recipe.lone_compounds, |count| count as usize);
        (recipe.noise, recipe.noise_peaks) =
            (self.noise.unwrap_or(recipe.noise), self.noise_peaks.unwrap_or(recipe.noise_peaks));
        (recipe.drift_ppm, recipe.bleaching) =
            (self.drift.unwrap_or(recipe.drift_ppm), self.bleaching.unwrap_or(recipe.bleaching));
        recipe.roughness = self.roughness.unwrap_or(recipe.roughness);
        recipe.adducts = self.adducts.clone().unwrap_or_default();
        recipe.products = self.products.clone().unwrap_or_default();
        [recipe.labelled, recipe.split, recipe.listed_twice] =
            [self.labelled, self.split, self.listed_twice].map(Option::unwrap_or_default);
        recipe
    }

    /// Writes a simulation with its truth beside it, and returns both paths. By its extension the first is a run
    /// (`.mzML`), a folder of transients (`.d`), or else a peak list.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<[PathBuf; 2]> {
        let (path, mut staged) = (path.as_ref(), Staged::default());
        let is = |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        let path = match () {
            () if path.is_dir() && !is("d") => path.join("simulated.csv"),
            () if path.extension().is_none() => path.with_extension("csv"),
            () => path.into(),
        };
        let truth = if is("mzML") || is("d") {
            self.stage_run(&path, is("d"), &mut staged)?
        } else {
            let (peaks, truth) = self.tables()?;
            staged.add(&path, |out| peaks.write(Format::Csv, out))?;
            truth
        };
        let name = if is("d") {
            path.file_stem().unwrap_or_default().to_string_lossy().into()
        } else {
            krevelen_io::stem(&path)
        };
        let truth_path = path.with_file_name(format!("{name}.truth.csv"));
        staged.add(&truth_path, |out| truth.write(Format::Csv, out))?;
        let files = staged.commit()?;
        // The series of an earlier simulation would be read in place of one transient.
        if files.contains(&path.join("fid")) {
            let _ = std::fs::remove_file(path.join("ser"));
        }
        Ok([path, truth_path])
    }

    /// The peak list, and its truth.
    #[doc(hidden)]
    pub fn tables(&self) -> Result<(Table, Table)> {
        if self.minutes.is_some() || self.scans.is_some() {
            return Err(Error::Usage(
                "--minutes and --scans make a run; write it to a name that ends in .mzML or .d".into(),
            ));
        }
        Ok(simulation_tables(&self.recipe().simulate()?))
    }

    /// Returns the truth.
    fn stage_run(&self, path: &Path, as_transients: bool, staged: &mut Staged) -> Result<Table> {
        let (minutes, per_minute) =
            if as_transients { (self.minutes, 1.0) } else { (self.minutes.or(Some(20.0)), 20.0) };
        let scans = self.scans.map_or((per_minute * minutes.unwrap_or(1.0)).ceil() as usize, |scans| scans as usize);
        let run = Run::new(&self.recipe(), minutes, scans)?;
        let polarity = run.ions.first().map_or(Polarity::Negative, |first| first.ion.polarity());
        if !as_transients {
            staged.add(path, |out| write_mzml(scans, polarity, |scan| (run.time(scan), run.scan(scan)), out))?;
        } else if RawFolder::at(path).is_some_and(|folder| folder.transient().is_some())
            && !path.join("simulated.m").is_dir()
        {
            return Err(Error::Usage(format!("{} holds measured data; choose another name", path.display())));
        } else {
            let times: Vec<f64> = (0..scans).map(|scan| run.time(scan)).collect();
            stage_transients(staged, path, (&run.acquisition(), polarity), &times, |scan| run.transient(scan))?;
        }
        let ions = || run.ions.iter();
        Ok(Table::from_iter([
            Column::rounded("mz", 7, ions().map(|one| Some(one.ion.mz(one.formula.mass())))),
            Column::texts("formula", ions().map(|one| Some(one.formula.to_string()))),
            Column::texts("ion", ions().map(|one| Some(one.ion.to_string()))),
            Column::rounded("sn", 2, ions().map(|one| Some(one.sn))),
            Column::rounded("time", 4, ions().map(|one| Some(one.elution?.0))),
            Column::rounded("time_spread", 4, ions().map(|one| Some(one.elution?.1))),
        ]))
    }
}

/// A simulation's peak list, and its truth.
pub fn simulation_tables(simulation: &Simulation) -> (Table, Table) {
    let (peaks, parts) = (simulation.spectrum.peaks(), || simulation.truth.iter());
    let truth = Table::from_iter([
        Column::numbers("mz", parts().map(|part| Some(peaks[part.row].mz))),
        Column::rounded("share", 2, parts().map(|part| Some(part.share))),
        Column::texts("formula", parts().map(|part| Some(part.formula.to_string()))),
        Column::texts("ion", parts().map(|part| Some(part.ion.to_string()))),
        Column::texts("isotopologue", parts().map(|part| Some(Isotopologue::label(&part.isotopes)))),
    ]);
    (Table::from_iter(measured_columns(peaks.iter())), truth)
}
