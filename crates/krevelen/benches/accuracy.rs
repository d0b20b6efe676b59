//! The accuracy tables of the docs: both methods on simulated spectra, five seeds each.
//!
//!     cargo bench -p krevelen --bench accuracy

#[path = "../tests/library/score.rs"]
mod score;

use krevelen::Analyser::{Icr, Orbitrap, Tof};
use krevelen::Polarity::{Negative, Positive};
use krevelen::SimulatedSample::{
    Blank, Chlorinated, Glycols, Halogenated, Metabolites, Nom, Oil, OilAppi, Pfas, Seawater, Soil, Tholin, Wastewater,
};
use krevelen::{Analysis, Recipe, Settings};

const SEEDS: u64 = 5;

fn main() -> krevelen::Result<()> {
    println!("| Simulated spectrum | Method | Wrong | Worst seed | Expected wrong | Recall | Of the 50 tallest |");
    println!("|---|---|---|---|---|---|---|");
    let rough = [
        (Seawater, Negative),
        (Soil, Negative),
        (Wastewater, Negative),
        (Chlorinated, Negative),
        (Pfas, Negative),
        (Glycols, Positive),
        (Tholin, Positive),
        (Metabolites, Positive),
        (Blank, Negative),
    ];
    let smooth = [
        (Nom, Negative, Icr, "evidence"),
        (Nom, Positive, Icr, "evidence"),
        (Nom, Negative, Orbitrap, "evidence"),
        (Halogenated, Negative, Icr, "evidence"),
        (Oil, Negative, Icr, "evidence"),
        (OilAppi, Positive, Icr, "evidence"),
        (Oil, Positive, Icr, "evidence"),
        (Oil, Positive, Icr, "mara"),
        (Oil, Positive, Tof, "evidence"),
        (Oil, Positive, Tof, "mara"),
    ];
    let rough = rough.map(|(sample, polarity)| ((sample, polarity, Icr, "evidence"), 1.0));
    for ((sample, polarity, analyser, method), roughness) in smooth.map(|case| (case, 0.0)).into_iter().chain(rough) {
        let (mut recipe, mut settings) = (Recipe::default(), Settings::default());
        (recipe.sample, recipe.polarity, recipe.analyser) = (sample, Some(polarity), analyser);
        recipe.roughness = roughness;
        settings.set("method", method)?;
        let (mut wrong, mut worst, mut expected, mut recall, mut tall) = (0.0, 0.0f64, 0.0, 0.0, 0.0);
        for seed in 1..=SEEDS {
            recipe.seed = seed;
            let simulation = recipe.simulate()?;
            let score = score::score(&simulation, &Analysis::of("", simulation.spectrum.clone(), &settings)?);
            expected += score.calls.iter().map(|call| 1.0 - call.0).sum::<f64>() / score.calls.len() as f64;
            (wrong, worst, recall) = (wrong + score.false_share, worst.max(score.false_share), recall + score.recall);
            tall += score.tall_recall;
        }
        let [wrong, expected, recall, tall] = [wrong, expected, recall, tall].map(|sum| 100.0 * sum / SEEDS as f64);
        let expected = if method == "mara" { String::new() } else { format!("{expected:.1}%") };
        let worst = 100.0 * worst;
        println!(
            "| {sample}, {polarity}, {analyser}, roughness {roughness} | {method} | {wrong:.1}% | {worst:.1}% | {expected} | {recall:.1}% | {tall:.0}% |"
        );
    }
    Ok(())
}
