//! The simulator itself: its peak lists against exact masses, natural abundances and what the recipe asked for.

use std::collections::{BTreeMap, BTreeSet};

use krevelen::{Atom, Formula, Ion, Peak, Polarity, Recipe, SimulatedSample as Sample, Simulation, Valences};

use super::simulate;

/// 13C over 12C, in nature.
const CARBON_13: f64 = 0.0107 / 0.9893;

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

fn ion(text: &str) -> Ion {
    text.parse().unwrap()
}

/// The peaks that are nearly all one line of one kind of ion, by neutral formula. No isotopes is the monoisotopic line.
fn lines(simulation: &Simulation, name: &str, isotopes: &str) -> BTreeMap<Formula, Peak> {
    let (ion, isotopes) = (ion(name), if isotopes.is_empty() { Formula::default() } else { formula(isotopes) });
    let pure = simulation.truth.iter().filter(|part| part.share > 0.95 && part.ion == ion && part.isotopes == isotopes);
    pure.map(|part| (part.formula, simulation.spectrum.peaks()[part.row])).collect()
}

fn sn(peak: &Peak) -> f64 {
    peak.sn.unwrap()
}

#[track_caller]
fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    assert!(values.len() >= 3, "{values:?}");
    values.iter().sum::<f64>() / values.len() as f64
}

fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    mean(values.iter().map(|value| (value - centre).powi(2))).sqrt()
}

/// Wastewater, for its giants, with no calibration error and resolved fine structure.
fn wastewater(seed: u64, roughness: f64) -> Simulation {
    simulate(Sample::Wastewater, |recipe| {
        (recipe.seed, recipe.roughness, recipe.drift_ppm) = (seed, roughness, 0.0);
        recipe.resolving_power = Some(1e6);
    })
}

#[test]
fn rough_giants_stand_off_the_curve_and_their_isotopologues_read_low() {
    for (seed, roughness) in (1..=3).flat_map(|seed| [(seed, 0.0), (seed, 1.0)]) {
        let simulation = wastewater(seed, roughness);
        let [parents, partners] = ["", "[13C]"].map(|isotopes| lines(&simulation, "[M-H]-", isotopes));
        let measure = |heights: std::ops::Range<f64>| {
            let chosen = || parents.iter().filter(|(_, peak)| heights.contains(&sn(peak)));
            let error = mean(chosen().map(|(formula, peak)| (peak.mz / ion("[M-H]-").mz(formula.mass()) - 1.0) * 1e6));
            let gain = mean(chosen().filter_map(|(formula, peak)| {
                Some(
                    partners.get(formula)?.intensity / peak.intensity / (CARBON_13 * f64::from(formula.count(Atom::C))),
                )
            }));
            (error, gain)
        };
        let ((usual_error, usual_gain), (giant_error, giant_gain)) = (measure(60.0..200.0), measure(3000.0..1e6));
        let shift = (giant_error - usual_error).abs();
        assert!((usual_gain - 1.0).abs() < 0.04, "seed {seed}: {usual_gain}");
        // From S/N 3,000 a peak has at least 80% of a giant's shift of 0.5 ppm, and of its loss of a half.
        assert!((shift - 0.45 * roughness).abs() < 0.1 + 0.15 * roughness, "seed {seed}: {shift} ppm at {roughness}");
        assert!((giant_gain - (1.0 - 0.45 * roughness)).abs() < 0.1, "seed {seed}: {giant_gain} at {roughness}");
    }
}

#[test]
fn small_peaks_vanish_beside_tall_ones() {
    // 2H lies 2.9 mDa above 13C. From m/z 350 to 500 that is 4.8 to 2.3 widths, and it is about 1% as tall.
    let deuterium_lines = |roughness: f64| {
        let simulation = simulate(Sample::Nom, |recipe| (recipe.roughness, recipe.noise) = (roughness, 0.02));
        let is_near = |peak: &&Peak| (350.0..500.0).contains(&peak.mz);
        lines(&simulation, "[M-H]-", "[2H]").values().filter(is_near).count() as f64
    };
    let [smooth, half, rough] = [0.0, 0.5, 1.0].map(deuterium_lines);
    assert!(smooth > 50.0 && (0.3..0.7).contains(&(half / smooth)) && rough == 0.0, "{smooth}, {half}, {rough}");
}

/// O/C and ln (child's height / parent's height), for the parents that are tall enough for their children to show.
fn ratios(parents: &BTreeMap<Formula, Peak>, child: impl Fn(&Formula) -> Option<Peak>) -> Vec<(f64, f64)> {
    let ratio = |(formula, parent): (&Formula, &Peak)| {
        let o_c = f64::from(formula.count(Atom::O)) / f64::from(formula.count(Atom::C));
        Some((o_c, (child(formula)?.intensity / parent.intensity).ln()))
    };
    parents.iter().filter(|(_, parent)| sn(parent) > 150.0).filter_map(ratio).collect()
}

#[test]
fn an_adduct_follows_its_main_ion_and_rises_with_oxygen() {
    for seed in 1..=3 {
        let simulation = simulate(Sample::Nom, |recipe| {
            (recipe.seed, recipe.noise) = (seed, 0.2);
            recipe.adducts = vec![(ion("[M+Na-2H]-"), 0.2), (ion("[M+Cl]-"), 0.0)];
        });
        assert!(simulation.truth.iter().all(|part| part.ion != ion("[M+Cl]-")));
        let salts = lines(&simulation, "[M+Na-2H]-", "");
        let ratios = ratios(&lines(&simulation, "[M-H]-", ""), |formula| salts.get(formula).copied());
        let logarithms: Vec<f64> = ratios.iter().map(|ratio| ratio.1).collect();
        let typical = mean(logarithms.iter().copied()).exp();
        assert!((0.17..0.23).contains(&typical), "seed {seed}: {typical}");
        assert!((0.35..0.6).contains(&deviation(&logarithms)), "seed {seed}");
        let [poor, rich] = [0.0..0.4, 0.55..2.0]
            .map(|o_c| mean(ratios.iter().filter(|ratio| o_c.contains(&ratio.0)).map(|ratio| ratio.1)));
        assert!(rich > poor + 0.15, "seed {seed}: {poor} and {rich}");
    }
}

#[test]
fn a_chlorinated_product_follows_the_molecule_with_hydrogen_in_its_place() {
    let simulation = simulate(Sample::Chlorinated, |recipe| recipe.noise = 0.2);
    let peaks = lines(&simulation, "[M-H]-", "");
    let scatter = |change: &str| {
        let child = |parent: &Formula| peaks.get(&parent.plus(&formula(change), 1)?).copied();
        let ratios = ratios(&peaks, |parent| child(parent).filter(|_| parent.count(Atom::CL) == 0));
        deviation(&ratios.iter().map(|ratio| ratio.1).collect::<Vec<_>>())
    };
    assert!(scatter("H-1Cl") < 0.7 * scatter("HCl"), "{} and {}", scatter("H-1Cl"), scatter("HCl"));
}

#[test]
fn every_sample_is_made_of_whole_molecules_at_their_masses() {
    for (sample, polarity) in Sample::ALL.iter().flat_map(|sample| Polarity::ALL.iter().map(move |mode| (sample, mode)))
    {
        let change = |recipe: &mut Recipe| {
            (recipe.polarity, recipe.compounds) = (Some(*polarity), 600);
            (recipe.drift_ppm, recipe.roughness) = (0.0, 1.0);
        };
        let simulation = simulate(*sample, change);
        assert!(simulation == simulate(*sample, change) && simulation.truth.len() > 100, "{sample}");
        for part in &simulation.truth {
            let dbe = Valences::default().dbe(&part.formula);
            assert!(dbe >= 0.0 && dbe.fract() == 0.0 && part.ion.polarity() == *polarity, "{sample}: {part:?}");
            let error = simulation.spectrum.peaks()[part.row].mz / part.ion.mz(part.formula.mass()) - 1.0;
            assert!(!part.isotopes.is_empty() || error.abs() < 5e-6, "{sample}: {part:?}");
        }
    }
}

#[test]
fn each_sample_holds_what_it_is_named_for() {
    let draw = |sample: Sample| simulate(sample, |recipe| recipe.lone_compounds = 0);
    let share = |simulation: &Simulation, test: &dyn Fn(&Formula) -> bool| {
        mean(simulation.truth.iter().map(|part| f64::from(test(&part.formula))))
    };
    let sea = draw(Sample::Seawater);
    assert!(["[M+Cl]-", "[M+Na-2H]-", "[M+Br]-"].iter().all(|name| lines(&sea, name, "").len() > 20));
    assert_eq!(share(&sea, &|formula| formula.count(Atom::P) + formula.count(Atom::CL) > 0), 0.0);
    assert!(share(&draw(Sample::Soil), &|formula| formula.count(Atom::P) == 1) > 0.05);
    assert!(share(&draw(Sample::Tholin), &|formula| 4 * formula.count(Atom::N) > formula.count(Atom::C)) > 0.8);
    for (sample, name, compound, least_sn) in [
        (Sample::Wastewater, "[M-H]-", "C18H30O3S", 5000.0), // dodecylbenzenesulfonic acid
        (Sample::Pfas, "[M-H]-", "C8HF15O2", 500.0),         // PFOA
        (Sample::Pfas, "[M-H]-", "C8HF17O3S", 500.0),        // PFOS
        (Sample::Pfas, "[M-H]-", "C8H5F13O3S", 200.0),       // 6:2 fluorotelomer sulfonic acid
        (Sample::Glycols, "[M+K]+", "C20H42O11", 50.0),      // decaethylene glycol
        (Sample::Glycols, "[M+Na]+", "C24H50O9", 200.0),     // octapropylene glycol
        (Sample::Blank, "[M-H]-", "C16H32O2", 500.0),        // palmitic acid
    ] {
        assert!(sn(&lines(&draw(sample), name, "")[&formula(compound)]) > least_sn, "{compound} in {sample}");
    }
    assert!(lines(&draw(Sample::Blank), "[M-H]-", "").len() < 50);

    let in_series = |simulation: &Simulation| {
        let all: BTreeSet<Formula> = simulation.truth.iter().map(|part| part.formula).collect();
        let has = |one: &Formula, times: i32| all.contains(&one.plus(&formula("CH2"), times).unwrap());
        share(simulation, &|one| has(one, 1) && has(one, -1))
    };
    assert!(in_series(&draw(Sample::Metabolites)) < 0.05 && in_series(&sea) > 0.6);
}
