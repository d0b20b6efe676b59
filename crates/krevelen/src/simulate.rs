//! Simulated spectra, from options as they are typed to tables.

use krevelen_core::chem::Isotopologue;

use crate::settings::{Setting, declare};
use crate::tables::peaks::measured_columns;
use crate::{Analyser, Column, Ion, Polarity, Recipe, SimulatedSample, Simulation, Table};

/// The ratio of an adduct to its main ion, where none is given.
const USUAL_ADDUCT_RATIO: f64 = 0.1;

declare! {
    /// A [`Recipe`] by the names of its flags.
    SimulateOptions;
    /// The same seed gives the same mixture.
    /// Default: 1.
    seed: u64 = "seed", SIMULATE, "NUMBER";
    /// nom, halogenated, oil, oil-appi, seawater, soil, wastewater, chlorinated, glycols, pfas, tholin, metabolites
    /// or blank.
    /// Default: nom.
    sample: SimulatedSample = "sample", SIMULATE, "KIND";
    /// neg or pos.
    /// Default: pos for an oil, glycols, tholin and metabolites; otherwise neg.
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
}

impl Setting for Vec<(Ion, f64)> {
    fn parse(text: &str) -> Result<Self, String> {
        let adduct = |entry: &str| {
            let (ion, ratio) = match entry.split_once('=') {
                Some((ion, ratio)) => (ion, f64::parse(ratio.trim())?),
                None => (entry, USUAL_ADDUCT_RATIO),
            };
            Ok((ion.parse::<Ion>().map_err(|error| error.to_string())?, ratio))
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
        recipe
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
