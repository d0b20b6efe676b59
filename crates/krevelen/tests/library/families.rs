//! The ions and the polarity, as the data decides them.

use krevelen::SimulatedSample::{Chlorinated, Nom, Seawater, Soil};
use krevelen::{Analysis, Atom, Polarity, Status};

use super::{analyse, rough, score, simulate};

fn is_found(analysis: &Analysis, name: &str) -> bool {
    let families = &analysis.summary().families;
    families.iter().find(|family| family.name == name).unwrap_or_else(|| panic!("{name} was not tried")).found
}

fn share_with(analysis: &Analysis, atom: Atom) -> f64 {
    let assigned = analysis.peaks().iter().filter(|peak| peak.status == Status::Assigned);
    assigned.filter(|peak| peak.call.unwrap().formula.count(atom) > 0).count() as f64
        / analysis.summary().counts.assigned as f64
}

#[test]
fn each_family_is_found_where_it_was_simulated_and_nowhere_else() {
    let cases = [
        (Polarity::Negative, ["[M+Na-2H]-", "[M+K-2H]-", "[M+Br]-", "[M+CF3COO]-"].as_slice()),
        (Polarity::Positive, &["[M+K]+", "[M+2Na-H]+"]),
    ];
    for (polarity, ions) in cases {
        for (ion, seed) in ions.iter().zip(1..) {
            let simulation = simulate(Nom, |recipe| {
                (recipe.seed, recipe.polarity, recipe.roughness) = (seed, Some(polarity), 1.0);
                recipe.adducts = vec![(ion.parse().unwrap(), 0.15)];
            });
            let analysis = analyse(&simulation.spectrum, &[("mode", polarity.name())]);
            for tried in ions {
                assert_eq!(is_found(&analysis, tried), tried == ion, "{tried} beside {ion}");
            }
            let score = score(&simulation, &analysis);
            assert!(score.false_share <= 0.02 && score.recall >= 0.94, "{ion}: {} {}", score.false_share, score.recall);
        }
    }
}

#[test]
fn salts_are_not_phosphorus_and_adducts_are_not_organochlorines_nor_the_reverse() {
    let [sea, soil, chlorinated] = [Seawater, Soil, Chlorinated].map(|sample| analyse(&rough(sample, 3).spectrum, &[]));
    assert!(is_found(&sea, "[M+Na-2H]-") && share_with(&sea, Atom::P) < 0.01 && share_with(&sea, Atom::CL) < 0.01);
    assert!(!is_found(&soil, "[M+Na-2H]-") && share_with(&soil, Atom::P) > 0.05);
    assert!(!is_found(&chlorinated, "[M+Cl]-") && share_with(&chlorinated, Atom::CL) > 0.1);
}

#[test]
fn given_ions_are_kept_to_with_a_warning_of_those_left_out() {
    let analysis = analyse(&rough(Seawater, 1).spectrum, &[("ions", "[M-H]-")]);
    assert_eq!(analysis.ions().len(), 1);
    let warnings = &analysis.summary().warnings;
    assert!(warnings.iter().any(|warning| warning.contains("[M+Cl]-, which --ions leaves out")), "{warnings:?}");
}

#[test]
fn many_chloride_adducts_do_not_turn_a_bare_table_positive() {
    for seed in 1..=4 {
        let simulation = simulate(Nom, |recipe| {
            (recipe.seed, recipe.drift_ppm) = (seed, 4.0 * seed as f64 - 10.0);
            recipe.adducts = vec![("[M+Cl]-".parse().unwrap(), 1.0)];
        });
        let analysis = analyse(&simulation.spectrum.clone().with_stated_polarity(None), &[]);
        assert_eq!(analysis.summary().settings.mode, Some(Polarity::Negative), "seed {seed}");
        assert!(score(&simulation, &analysis).recall > 0.9, "seed {seed}");
    }
}

#[test]
fn many_sodium_salts_do_not_pass_for_positive_mode() {
    for seed in 1..=4 {
        let simulation =
            simulate(Nom, |recipe| (recipe.seed, recipe.adducts) = (seed, vec![("[M+Na-2H]-".parse().unwrap(), 0.35)]));
        let analysis = analyse(&simulation.spectrum.with_stated_polarity(None), &[]);
        let summary = analysis.summary();
        assert!(summary.settings.mode == Some(Polarity::Negative) || summary.counts.assigned == 0, "seed {seed}");
    }
}

#[test]
fn every_group_and_ion_has_its_error_rate() {
    let analysis = analyse(&rough(Seawater, 2).spectrum, &[]);
    let rates = &analysis.summary().group_rates.by_group;
    for peak in analysis.peaks().iter().filter(|peak| peak.status == Status::Assigned) {
        let call = peak.call.unwrap();
        assert!(
            rates.contains_key(&call.formula.element_group()) && rates.contains_key(analysis.ions()[call.ion].name())
        );
    }
    assert!(rates["CHO"] < 0.01 && rates["[M-H]-"] < 0.02);
}

#[test]
fn merged_isotopologues_are_no_unknown_family_that_casts_doubt_on_a_true_one() {
    // On an Orbitrap, 13C2 and 18O give one peak, and those peaks form series of their own.
    for seed in 1..=4 {
        let simulation = simulate(Nom, |recipe| {
            (recipe.seed, recipe.analyser, recipe.compounds) = (seed, krevelen::Analyser::Orbitrap, 1500);
        });
        let analysis = analyse(&simulation.spectrum, &[]);
        assert!(analysis.summary().group_rates.withheld.is_empty(), "seed {seed}");
        assert!(score(&simulation, &analysis).recall > 0.93, "seed {seed}");
    }
}
