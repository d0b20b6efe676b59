//! Whole spectra through the library, against simulated truth.

mod accuracy;
mod calibration;
mod common;
mod explanations;
mod families;
mod mixtures;
mod petroleum;
mod score;
mod simulator;
mod steady;
mod study;
mod study_score;

use krevelen::{Analysis, Peak, Recipe, Settings, SimulatedSample, Simulation, Spectrum};
use score::score;

fn settings(pairs: &[(&str, &str)]) -> Settings {
    let mut settings = Settings::default();
    pairs.iter().for_each(|(name, value)| settings.set(name, value).unwrap());
    settings
}

fn simulate(sample: SimulatedSample, change: impl FnOnce(&mut Recipe)) -> Simulation {
    let mut recipe = Recipe::default();
    (recipe.sample, recipe.compounds) = (sample, 2000);
    change(&mut recipe);
    recipe.simulate().unwrap()
}

/// A sample on an instrument with all the simulated faults.
fn rough(sample: SimulatedSample, seed: u64) -> Simulation {
    simulate(sample, |recipe| (recipe.seed, recipe.roughness) = (seed, 1.0))
}

fn analyse(spectrum: &Spectrum, pairs: &[(&str, &str)]) -> Analysis {
    Analysis::of("test", spectrum.clone(), &settings(pairs)).unwrap()
}

fn spectrum(peaks: impl IntoIterator<Item = (f64, f64)>) -> Spectrum {
    Spectrum::new(peaks.into_iter().map(|(mz, height)| Peak::new(mz, height)).collect()).unwrap()
}

/// A copy with every m/z moved.
fn moved(spectrum: &Spectrum, mut change: impl FnMut(f64) -> f64) -> Spectrum {
    let peaks = spectrum
        .peaks()
        .iter()
        .map(|peak| Peak::new(change(peak.mz), peak.intensity).with_quality(peak.sn, peak.resolving_power));
    Spectrum::new(peaks.collect()).unwrap()
}
