//! A formula keeps its name when a family is unusual, and when the list changes a little.

use std::collections::HashMap;

use krevelen::Polarity::{Negative, Positive};
use krevelen::SimulatedSample::{Chlorinated, Glycols, Lipids, Nom, Seawater, Soil, Tholin};
use krevelen::{Analyser, Analysis, Atom, Formula, Peak, Reason, Recipe, Spectrum, Status};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{analyse, moved, rough, score, simulate};

/// Assigns three draws with no flags, and returns the last.
fn holds(name: &str, (most_wrong, least_recall): (f64, f64), change: impl Fn(&mut Recipe)) -> Analysis {
    let draw = |seed: u64| {
        let simulation = simulate(Nom, |recipe| {
            (recipe.seed, recipe.roughness, recipe.compounds) = (seed, 1.0, 1500);
            change(recipe);
        });
        let analysis = analyse(&simulation.spectrum, &[]);
        let score = score(&simulation, &analysis);
        let (wrong, recall) = (score.false_share, score.recall);
        assert!(wrong <= most_wrong && recall >= least_recall, "{name}, seed {seed}: {wrong} {recall}");
        analysis
    };
    (11..14).map(draw).collect::<Vec<_>>().pop().unwrap()
}

fn found(analysis: &Analysis) -> Vec<&str> {
    analysis.summary().families.iter().filter(|family| family.found).map(|family| family.name.as_str()).collect()
}

fn count(analysis: &Analysis, reason: Reason) -> usize {
    analysis.summary().reasons.get(&reason).copied().unwrap_or(0)
}

#[test]
fn metals_are_found_whether_few_or_leading() {
    for (ion, ratio, polarity) in
        [("[M+Li]+", 6.0, Positive), ("[M+Al-4H]-", 0.12, Negative), ("[M+Fe-4H]-", 0.12, Negative)]
    {
        let analysis = holds(ion, (0.015, 0.9), |recipe| {
            (recipe.polarity, recipe.adducts) = (Some(polarity), vec![(ion.parse().unwrap(), ratio)]);
        });
        assert!(found(&analysis).contains(&ion), "{ion}: {:?}", found(&analysis));
    }
}

#[test]
fn iodine_in_place_of_hydrogen_is_told_from_iodide() {
    let substituted = holds("I", (0.015, 0.9), |recipe| {
        (recipe.analyser, recipe.products) = (Analyser::Orbitrap, vec![("H-1I".parse().unwrap(), 0.05)]);
    });
    assert!(found(&substituted).contains(&"I") && !found(&substituted).contains(&"[M+I]-"));
    let added = holds("[M+I]-", (0.015, 0.9), |recipe| recipe.adducts = vec![("[M+I]-".parse().unwrap(), 0.1)]);
    assert!(found(&added).contains(&"[M+I]-") && !found(&added).contains(&"I"));
}

#[test]
fn a_sample_may_hold_adducts_and_halogenated_compounds_at_once() {
    let both = holds("both", (0.02, 0.9), |recipe| {
        (recipe.sample, recipe.adducts) = (Chlorinated, vec![("[M+Cl]-".parse().unwrap(), 0.05)]);
    });
    assert!(["Cl", "[M+Cl]-"].iter().all(|name| found(&both).contains(name)), "{:?}", found(&both));
}

#[test]
fn the_halogenated_preset_leaves_adducts_adducts() {
    let simulation = rough(Seawater, 4);
    assert!(score(&simulation, &analyse(&simulation.spectrum, &[("preset", "halogenated")])).false_share < 0.02);
}

#[test]
fn two_peaks_of_one_ion_give_one_formula() {
    let split = holds("split", (0.015, 0.93), |recipe| recipe.split = 0.6);
    let twice = holds("twice", (0.015, 0.93), |recipe| recipe.listed_twice = 0.3);
    assert!(count(&split, Reason::Split) > 100 && count(&twice, Reason::Repeated) > 100);
    assert_eq!((count(&split, Reason::Repeated), count(&twice, Reason::Split)), (0, 0));
}

#[test]
fn labelled_molecules_get_no_wrong_formula() {
    let analysis = holds("tracer", (0.02, 0.9), |recipe| (recipe.labelled, recipe.compounds) = (0.5, 1000));
    assert!(count(&analysis, Reason::Labelled) > 100);
    assert!(analysis.summary().warnings.iter().any(|warning| warning.contains("labelled with 13C")));
}

#[test]
fn sparse_soils_aged_hazes_and_lipids_are_taken_for_what_they_are() {
    let preset = |analysis: Analysis| analysis.summary().settings.preset.unwrap().name();
    let soil = holds("soil", (0.02, 0.9), |recipe| {
        (recipe.sample, recipe.compounds, recipe.lone_compounds) = (Soil, 500, 200);
    });
    let haze = holds("haze", (0.02, 0.9), |recipe| {
        recipe.sample = Tholin;
        recipe.products =
            [("O", 1.0), ("O2", 0.6), ("O3", 0.3)].map(|(atoms, ratio)| (atoms.parse().unwrap(), ratio)).into();
    });
    let lipids = holds("lipids", (0.03, 0.6), |recipe| (recipe.sample, recipe.compounds) = (Lipids, 4000));
    assert_eq!([soil, haze, lipids].map(preset), ["nom", "nitrogen-rich", "metabolites"]);
}

/// The name of each assigned peak, by its height, which no change here touches.
fn names(spectrum: &Spectrum) -> HashMap<(u64, i64), (Formula, String)> {
    let analysis = analyse(spectrum, &[]);
    let assigned = spectrum.peaks().iter().zip(analysis.peaks()).filter(|(_, peak)| peak.status == Status::Assigned);
    let name = |call: krevelen::Call| (call.formula, analysis.ions()[call.ion].to_string());
    assigned.map(|(read, peak)| (key(read), name(peak.call.unwrap()))).collect()
}

fn key(peak: &Peak) -> (u64, i64) {
    (peak.intensity.to_bits(), (peak.mz + 0.3) as i64)
}

#[test]
fn rounding_thinning_and_cutting_rename_almost_nothing() {
    for (sample, seed) in [(Seawater, 21), (Glycols, 22), (Chlorinated, 23)] {
        let whole = rough(sample, seed).spectrum;
        let (plain, mut random) = (names(&whole), ChaCha8Rng::seed_from_u64(seed));
        let only = |keep: &mut dyn FnMut(&Peak) -> bool| {
            Spectrum::new(whole.peaks().iter().copied().filter(|peak| keep(peak)).collect()).unwrap()
        };
        let copies = [
            moved(&whole, |mz| (mz * 1e4).round() / 1e4),
            only(&mut |_| random.random_bool(0.98)),
            only(&mut |peak| (200.0..600.0).contains(&peak.mz)),
        ];
        for (at, copy) in copies.iter().enumerate() {
            let again = names(copy);
            let left: Vec<_> = copy.peaks().iter().map(key).filter(|key| plain.contains_key(key)).collect();
            let both: Vec<_> = left.iter().filter(|key| again.contains_key(key)).collect();
            let renamed = both.iter().filter(|key| plain[key] != again[key]).count();
            assert!(renamed as f64 <= 0.015 * both.len() as f64, "{sample} copy {at}: {renamed} of {}", both.len());
            assert!(
                both.len() as f64 >= 0.9 * left.len() as f64,
                "{sample} copy {at}: {} of {}",
                both.len(),
                left.len()
            );
        }
    }
}

#[test]
fn a_list_without_isotopologues_gets_none() {
    let simulation = rough(Nom, 5);
    let first = analyse(&simulation.spectrum, &[]);
    let rows = simulation.spectrum.peaks().iter().zip(first.peaks());
    let monoisotopic = rows.filter(|(_, peak)| peak.status == Status::Assigned).map(|(read, _)| *read);
    let summary = analyse(&Spectrum::new(monoisotopic.collect()).unwrap(), &[]).summary().clone();
    assert!(!summary.instrument.has_isotopologues && summary.counts.isotopologue == 0);
    assert!(summary.counts.assigned as f64 > 0.9 * summary.counts.peaks as f64);
}

#[test]
fn a_short_list_calibrates_on_the_elements_that_were_given() {
    // The chloride adducts of CnH(2n+2-x)Clx, 6 ppm high.
    let paraffin = |(n, x): (i32, i32)| format!("C{n}H{}Cl{x}", 2 * n + 2 - x).parse::<Formula>().unwrap();
    let paraffins: Vec<Formula> = (10..16).flat_map(|n| (5..10).map(move |x| (n, x))).map(paraffin).collect();
    // The line with k of n chlorines heavy is (n choose k) × 0.32^k times as tall as the first, and each has a 13C line.
    let lines = |(at, formula): (usize, &Formula)| {
        let (mz, n) = (formula.mass() + Atom::CL.mass() + 0.000_548_58, formula.count(Atom::CL) + 1);
        let ratio = move |k: i32| (0..k).map(|step| 0.32 * f64::from(n - step) / f64::from(step + 1)).product::<f64>();
        let carbon = [(0.0, 1.0), (1.003_355, 0.0108 * f64::from(formula.count(Atom::C)))];
        let line = move |k: i32| carbon.map(|(shift, share)| (mz + f64::from(k) * 1.997_05 + shift, share * ratio(k)));
        (0..7).flat_map(line).map(move |(mz, share)| (mz * (1.0 + 6e-6), 1e6 * (1 + at % 7) as f64 * share))
    };
    let list = super::spectrum(paraffins.iter().enumerate().flat_map(lines).filter(|peak| peak.1 > 1e4));
    let analysis = analyse(&list, &[("elements", "C8-20,H5-40,Cl3-12"), ("ions", "[M+Cl]-")]);
    let assigned = analysis.peaks().iter().filter(|peak| peak.status == Status::Assigned);
    let named: Vec<Formula> = assigned.filter_map(|peak| Some(peak.call?.formula)).collect();
    assert!(named.len() >= 28 && named.iter().all(|formula| paraffins.contains(formula)), "{}", named.len());
}
