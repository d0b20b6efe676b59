//! What segments gain from each other, and absorption mode over magnitude mode, on simulated data of three seeds.
//!
//!     cargo bench -p krevelen --bench measurements

use std::collections::HashSet;
use std::path::Path;

use krevelen::{Result, Settings, SimulateOptions, Status};

const SEEDS: u32 = 3;
const MINUTES: u32 = 20;

/// Sums over the seeds.
#[derive(Default)]
struct Score {
    right_peaks: usize,
    listed: usize,
    wrong: usize,
}

impl Score {
    /// Adds the one list of formulae and ions that some runs on a file give.
    fn add(&mut self, file: &Path, truth: &HashSet<String>, runs: &[[String; 2]]) -> Result<()> {
        let mut list = HashSet::new();
        for [name, value] in runs {
            let mut settings = Settings::default();
            settings.set(name, value)?;
            let analysis = krevelen::assign(file, &settings)?.remove(0);
            for call in
                analysis.peaks().iter().filter(|peak| peak.status == Status::Assigned).filter_map(|peak| peak.call)
            {
                let ion = format!("{},{}", call.formula, analysis.ions()[call.ion]);
                self.right_peaks += usize::from(truth.contains(&ion));
                list.insert(ion);
            }
        }
        self.listed += list.len();
        self.wrong += list.difference(truth).count();
        Ok(())
    }
}

/// Prints a row for each way to assign one kind of simulation.
fn compare(file: &Path, recipe: &[(&str, &str)], ways: [(&str, Vec<[String; 2]>); 2]) -> Result<()> {
    let mut scores = [Score::default(), Score::default()];
    for seed in 1..=SEEDS {
        let mut options = SimulateOptions::default();
        recipe
            .iter()
            .chain([&("seed", seed.to_string().as_str())])
            .try_for_each(|(name, value)| options.set(name, value))?;
        let truth = std::fs::read_to_string(&options.save(file)?[1]).expect("the truth was just written");
        let truth = truth.lines().map(|line| line.split(',').skip(1).take(2).collect::<Vec<_>>().join(",")).collect();
        scores.iter_mut().zip(&ways).try_for_each(|(score, way)| score.add(file, &truth, &way.1))?;
    }
    for (Score { right_peaks, listed, wrong }, (way, _)) in scores.iter().zip(ways) {
        let [peaks, ions] = [*right_peaks, listed - wrong].map(|sum| sum / SEEDS as usize);
        println!("| {recipe:?} | {way} | {peaks} | {ions} | {:.2}% |", 100.0 * *wrong as f64 / *listed as f64);
    }
    Ok(())
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let once = |name: &str, value: &str| vec![[name.to_string(), value.to_string()]];
    println!("| Simulated | Assigned | Right peaks | Right ions | Wrong in the list |");
    for recipe in [("analyser", "icr"), ("analyser", "orbitrap"), ("sample", "metabolites")] {
        let alone = (0..MINUTES).flat_map(|minute| once("time", &format!("{minute}-{minute}.999"))).collect();
        compare(&folder.path().join("run.mzML"), &[recipe], [("alone", alone), ("together", once("segment", "1"))])?;
    }
    for (sample, compounds, power) in [
        ("nom", "3500", "400000"),
        ("nom", "3500", "100000"),
        ("nom", "8000", "200000"),
        ("oil-appi", "8000", "200000"),
    ] {
        let recipe = [("sample", sample), ("compounds", compounds), ("resolving-power", power)];
        compare(
            &folder.path().join("sample.d"),
            &recipe,
            ["magnitude", "absorption"].map(|mode| (mode, once("transform", mode))),
        )?;
    }
    Ok(())
}
