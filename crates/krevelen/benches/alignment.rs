//! What the samples of a simulated study do for each other's recall and errors.
//!
//!     cargo bench -p krevelen --bench alignment

#[path = "../tests/library/study_score.rs"]
mod study_score;

use krevelen::Analyser::{Icr, Orbitrap, Tof};
use krevelen::Recipe;
use krevelen::SimulatedSample::{Chlorinated, Metabolites, Nom, Oil};

fn main() {
    println!("| Study | Samples | Mixtures | Recall | Wrong in a sample | In the list | Lent | Of those, wrong |");
    // Every fourth sample is of the second kind.
    for (kinds, analyser, samples, mixtures) in [
        ([Nom, Nom], Icr, 6, 1),
        ([Nom, Nom], Icr, 100, 1),
        ([Nom, Nom], Icr, 24, 24),
        ([Nom, Nom], Orbitrap, 24, 4),
        ([Chlorinated, Nom], Icr, 24, 1),
        ([Oil, Oil], Tof, 24, 4),
        ([Metabolites, Metabolites], Icr, 24, 4),
    ] {
        let recipe = |at: u64| {
            let mut recipe = Recipe::default();
            (recipe.sample, recipe.analyser) = (kinds[usize::from(at % 4 == 3)], analyser);
            (recipe.seed, recipe.replicate) = (1 + at % mixtures, at);
            recipe.noise = 1.0 + 0.5 * (at / mixtures % 3) as f64;
            recipe
        };
        let [alone, together] = study_score::study_scores(
            &(0..samples).map(recipe).collect::<Vec<_>>(),
            tempfile::tempdir().unwrap().path(),
        );
        let pairs =
            [(alone.recall, together.recall), (alone.wrong, together.wrong), (alone.list_wrong, together.list_wrong)];
        let cells = pairs.map(|(before, after)| format!("{:.1} → {:.1}%", 100.0 * before, 100.0 * after)).join(" | ");
        let ([kind, other], (lent, wrong)) = (kinds, together.lent);
        println!("| {kind} and {other}, {analyser} | {samples} | {mixtures} | {cells} | {lent} | {wrong} |");
    }
}
