use krevelen::{Analyser, Recipe};

use crate::study_score::study_scores;

#[test]
fn alignment_raises_recall_and_holds_the_error_rate_of_the_list() {
    let recipe = |replicate: u64| {
        let mut recipe = Recipe::default();
        (recipe.compounds, recipe.analyser, recipe.noise_peaks) = (1500, Analyser::Orbitrap, 0.6);
        (recipe.replicate, recipe.bleaching) = (replicate, 0.3 * (replicate % 2) as f64);
        recipe
    };
    let [alone, aligned] = study_scores(&(0..12).map(recipe).collect::<Vec<_>>(), tempfile::tempdir().unwrap().path());
    assert!(aligned.recall > alone.recall && aligned.worst < 0.015, "{alone:?} {aligned:?}");
    assert!(aligned.list_wrong < (alone.list_wrong / 2.0).min(0.015), "{alone:?} {aligned:?}");
}
