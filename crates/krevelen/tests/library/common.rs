//! Formulae that are known to be common, and long lists of suspects.

use krevelen::SimulatedSample::{Lipids, Metabolites, Nom, Oil};
use krevelen::{Analysis, Status};

use super::{analyse, rough, score};

#[test]
fn lipids_are_named_with_their_class() {
    let simulation = rough(Lipids, 1);
    let analysis = analyse(&simulation.spectrum, &[]);
    let score = score(&simulation, &analysis);
    assert!(score.false_share < 0.02 && score.recall > 0.9, "{} {}", score.false_share, score.recall);
    let tallest = simulation.spectrum.peaks().iter().max_by(|a, b| a.intensity.total_cmp(&b.intensity)).unwrap();
    assert!(analysis.explain(tallest.mz, None).unwrap().contains("it fits a lipid of the class"));
}

#[test]
fn being_known_counts_for_nothing_in_a_river_or_an_oil() {
    for sample in [Nom, Oil] {
        let analysis = analyse(&rough(sample, 1).spectrum, &[]);
        let explained = analysis.spectrum().peaks().iter().step_by(10).map(|peak| analysis.explain(peak.mz, None));
        assert!(explained.flatten().all(|text| !text.contains("   common  ")), "{sample}");
    }
}

#[test]
fn a_long_list_of_suspects_costs_no_names() {
    let (spectrum, folder) = (rough(Metabolites, 2).spectrum, tempfile::tempdir().unwrap());
    let grid = (5..35).flat_map(|c| (0..10).flat_map(move |dbe| (0..80).map(move |rest| (c, dbe, rest % 8, rest / 8))));
    let formula = |(c, dbe, n, o): (i32, i32, i32, i32)| format!("C{c}H{}N{n}O{o}\n", (2 * (c + 1 - dbe) + n).max(2));
    let list = folder.path().join("suspects.txt");
    std::fs::write(&list, grid.map(formula).collect::<String>()).unwrap();
    let [without, with] = [analyse(&spectrum, &[]), analyse(&spectrum, &[("suspects", list.to_str().unwrap())])];
    let is_sure = |analysis: &Analysis, row: usize, least: f64| {
        let peak = &analysis.peaks()[row];
        peak.status == Status::Assigned && peak.call.unwrap().probability > Some(least)
    };
    let sure: Vec<usize> = (0..spectrum.peaks().len()).filter(|row| is_sure(&without, *row, 0.97)).collect();
    let lost = sure.iter().filter(|row| !is_sure(&with, **row, 0.8)).count();
    assert!(sure.len() > 100 && 50 * lost <= sure.len(), "{lost} of {}", sure.len());
}
