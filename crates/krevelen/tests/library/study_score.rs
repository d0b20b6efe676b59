//! A simulated study against its truth, scored as single spectra are: each sample alone, and all together.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use krevelen::{Analysis, Recipe, Settings, Simulation, Status, Study};

#[derive(Debug, Default, Clone, Copy)]
pub struct Score {
    /// The wrong share and the recall, as means over the samples.
    pub wrong: f64,
    pub recall: f64,
    /// The wrong share of the worst sample.
    pub worst: f64,
    /// The share of the list that is right in no sample.
    pub list_wrong: f64,
    /// How many formulae were lent, and how many of those are wrong.
    pub lent: (usize, usize),
}

/// For each sample, each peak's row with its formula and ion, and whether that was lent.
type Calls = Vec<Vec<(usize, String, String, bool)>>;

fn score(simulations: &[Simulation], calls: &Calls) -> Score {
    let (mut score, mut list, count) = (Score::default(), HashMap::new(), simulations.len() as f64);
    for (simulation, calls) in simulations.iter().zip(calls) {
        let with_share = |least: f64| {
            let parts = simulation.truth.iter().filter(|part| part.isotopes.is_empty() && part.share >= least);
            parts.map(|part| (part.row, part.formula.to_string())).collect::<HashSet<_>>()
        };
        let (right, clean) = (with_share(0.1), with_share(0.8));
        let share_in =
            |truth: &HashSet<_>| calls.iter().filter(|call| truth.contains(&(call.0, call.1.clone()))).count() as f64;
        let wrong = 1.0 - share_in(&right) / calls.len() as f64;
        let wrong = if calls.is_empty() { 0.0 } else { wrong };
        (score.wrong, score.worst) = (score.wrong + wrong / count, score.worst.max(wrong));
        score.recall += share_in(&clean) / clean.len() as f64 / count;
        for (row, formula, ion, is_lent) in calls {
            let is_right = right.contains(&(*row, formula.clone()));
            *list.entry((formula, ion)).or_insert(false) |= is_right;
            score.lent = (score.lent.0 + usize::from(*is_lent), score.lent.1 + usize::from(*is_lent && !is_right));
        }
    }
    Score { list_wrong: list.values().filter(|is_right| !**is_right).count() as f64 / list.len() as f64, ..score }
}

/// The scores of the samples each on its own, and of their study.
pub fn study_scores(recipes: &[Recipe], folder: &Path) -> [Score; 2] {
    let simulations: Vec<Simulation> = recipes.iter().map(|recipe| recipe.simulate().unwrap()).collect();
    let mut settings = Settings::default();
    settings.no_report = Some(true);
    let alone = |(at, simulation): (usize, &Simulation)| {
        let analysis = Analysis::of(&format!("{at:04}"), simulation.spectrum.clone(), &settings).unwrap();
        analysis.save(&folder.join("alone")).unwrap();
        let assigned = analysis.peaks().iter().enumerate().filter(|(_, peak)| peak.status == Status::Assigned);
        assigned
            .map(|(row, peak)| {
                (
                    row,
                    peak.call.unwrap().formula.to_string(),
                    analysis.ions()[peak.call.unwrap().ion].to_string(),
                    false,
                )
            })
            .collect()
    };
    let alone: Calls = simulations.iter().enumerate().map(alone).collect();
    let study =
        Study::run(&[folder.join("alone")], None, &folder.join("study"), &settings, &Default::default(), &()).unwrap();
    let (long, mut aligned) = (study.table("long").unwrap(), vec![Vec::new(); recipes.len()]);
    let [sample, mz, formula, ion, lent] =
        ["sample", "mz_measured", "formula", "ion", "filled"].map(|name| long.column(name).unwrap());
    for row in 0..long.rows() {
        let at: usize = sample.text(row).parse().unwrap();
        let peak = simulations[at].spectrum.peaks().partition_point(|peak| Some(peak.mz) < mz.number(row));
        aligned[at].push((peak, formula.text(row).into(), ion.text(row).into(), lent.number(row) == Some(1.0)));
    }
    [score(&simulations, &alone), score(&simulations, &aligned)]
}
