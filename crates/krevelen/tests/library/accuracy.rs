use krevelen::SimulatedSample::{Halogenated, Nom, Oil, OilAppi};
use krevelen::{Analyser, Atom, Formula, Ion, Peak, Polarity, Reason, Spectrum, Status};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::{analyse, moved, score, simulate, spectrum};

#[test]
fn the_error_rate_and_the_probabilities_hold_over_varied_spectra() {
    let kinds = prop::sample::select(vec![
        (Nom, Polarity::Negative),
        (Nom, Polarity::Positive),
        (Halogenated, Polarity::Negative),
        (Oil, Polarity::Positive),
        (Oil, Polarity::Negative),
        (OilAppi, Polarity::Positive),
    ]);
    let analysers =
        prop_oneof![(Just(Analyser::Icr), 250_000.0..1_200_000.0), (Just(Analyser::Orbitrap), 140_000.0..400_000.0)];
    let (cases, mut runner, mut calls) =
        ((any::<u64>(), kinds, analysers, -12.0..12.0, 0.05..1.0), TestRunner::deterministic(), Vec::new());
    for _ in 0..18 {
        let case @ (seed, (sample, polarity), (analyser, power), drift, noise_peaks) =
            cases.new_tree(&mut runner).unwrap().current();
        let simulation = simulate(sample, |recipe| {
            (recipe.seed, recipe.polarity, recipe.analyser, recipe.resolving_power) =
                (seed, Some(polarity), analyser, Some(power));
            (recipe.drift_ppm, recipe.noise_peaks) = (drift, noise_peaks);
        });
        // Where no compound has two chlorines, only the user can tell those with one from adducts.
        let told = if sample == Halogenated { &[("preset", "halogenated"), ("ions", "[M-H]-")][..] } else { &[] };
        let strict = score(&simulation, &analyse(&simulation.spectrum, told));
        assert!(
            strict.false_share <= 0.02 && strict.recall >= 0.9,
            "{case:?}: {} false, recall {}",
            strict.false_share,
            strict.recall
        );
        let loose = score(&simulation, &analyse(&simulation.spectrum, &[told, &[("fdr", "0.05")]].concat()));
        assert!(
            loose.false_share <= 0.06 && loose.calls.len() > strict.calls.len(),
            "{case:?}: {} false",
            loose.false_share
        );
        calls.extend(loose.calls);
    }
    // In no band of probability are there clearly more wrong formulae than it promises.
    for band in [0.0..0.5, 0.5..0.9, 0.9..0.99, 0.99..1.1] {
        let within: Vec<_> = calls.iter().filter(|call| band.contains(&call.0)).collect();
        let (promised, wrong) =
            (within.iter().map(|call| 1.0 - call.0).sum::<f64>(), within.iter().filter(|call| !call.1).count() as f64);
        assert!(
            promised > 5.0 && wrong <= 1.2 * promised + 3.0 * promised.sqrt(),
            "{band:?}: {wrong} wrong, {promised} promised"
        );
    }
}

#[test]
fn peaks_moved_at_random_get_no_formulae() {
    let mut state = 1u64;
    let scattered = moved(&simulate(Nom, |_| {}).spectrum, |mz| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        mz + ((state >> 40) as f64 / (1 << 24) as f64 - 0.5) * 0.04
    });
    for flags in [&[][..], &[("keep-doubtful", "true")], &[("calibrate", "none")]] {
        let counts = analyse(&scattered, flags).summary().counts;
        assert!(counts.assigned * 100 <= counts.peaks, "{flags:?}: {counts:?}");
    }
}

#[test]
fn elements_that_are_absent_stay_absent() {
    let analysis = analyse(
        &simulate(Nom, |_| {}).spectrum,
        &[("preset", "nom"), ("elements", "C1-90,H4-200,O0-30,N0-3,S0-2,P0-1,Br0-2,Se0-1")],
    );
    let foreign = |formula: Formula| formula.count(Atom::BR) + formula.count(Atom::from_symbol("Se").unwrap()) > 0;
    assert!(analysis.peaks().iter().filter(|peak| peak.call.is_some_and(|call| foreign(call.formula))).count() <= 4);
}

#[test]
fn lone_pollutants_are_found_where_the_monoisotopic_peak_is_not_the_tallest_or_the_lightest() {
    let base = simulate(Nom, |recipe| recipe.drift_ppm = 0.0).spectrum;
    let (mut peaks, ion) = (base.peaks().to_vec(), "[M-H]-".parse::<Ion>().unwrap());
    let pollutants = ["C15H12Br4O2", "C12H16O4Se", "C8HF15O2", "C14H10FeN2O5", "C15H11I3O4"]
        .map(|text| text.parse::<Formula>().unwrap());
    for formula in &pollutants {
        let lines = krevelen_core::chem::isotopologues(&ion.composition(formula).unwrap(), 0.02);
        let pattern = lines.iter().map(|line| (line.shift, line.ratio)).chain([(0.0, 1.0)]);
        peaks.extend(pattern.map(|(shift, ratio)| Peak::new(ion.mz(formula.mass()) + shift, 3e7 * ratio)));
    }
    let elements = "C1-60,H1-120,O0-25,N0-2,S0-1,F0-15,Br0-4,I0-3,Se0-1,Fe0-1";
    let analysis = analyse(
        &Spectrum::new(peaks).unwrap(),
        &[("preset", "halogenated"), ("elements", elements), ("dbe-o", "-12-12"), ("ppm", "0.6")],
    );

    for formula in &pollutants[..2] {
        let of = |status: Status| {
            analysis
                .peaks()
                .iter()
                .filter(|peak| peak.status == status && peak.call.unwrap().formula == *formula)
                .count()
        };
        assert!(of(Status::Assigned) == 1 && of(Status::Isotopologue) >= 4, "{formula}");
    }
    // Without a telling isotope the rest may stay open, but must not be given another formula.
    for formula in &pollutants[2..] {
        let peak = &analysis.peaks()[analysis.row_near(ion.mz(formula.mass())).unwrap()];
        assert!(
            peak.call.is_none_or(|call| call.formula == *formula || call.probability.unwrap() < 0.9),
            "{formula}: {peak:?}"
        );
    }
}

#[test]
fn side_lobes_shoulders_spikes_and_noise_are_marked() {
    for (analyser, lobe) in [(Analyser::Icr, Reason::SideLobe), (Analyser::Orbitrap, Reason::Shoulder)] {
        let simulation = simulate(Nom, |recipe| (recipe.analyser, recipe.noise) = (analyser, 0.25));
        let analysis = analyse(&simulation.spectrum, &[]);
        let real: std::collections::HashSet<usize> = simulation.truth.iter().map(|part| part.row).collect();
        for (reason, least) in [(lobe, 20), (Reason::Spike, 8), (Reason::NoiseLevel, 500)] {
            let marked: Vec<usize> =
                (0..analysis.peaks().len()).filter(|row| analysis.peaks()[*row].reason == Some(reason)).collect();
            let wrongly = marked.iter().filter(|row| real.contains(row)).count();
            assert!(
                marked.len() >= least && wrongly * 5 <= marked.len(),
                "{reason}: {} marked, {wrongly} wrongly",
                marked.len()
            );
        }
    }
}

#[test]
fn a_list_without_isotopologues_or_other_columns_is_recognised_and_assigned() {
    let simulation = simulate(Nom, |_| {});
    let rows: Vec<usize> = simulation
        .truth
        .iter()
        .filter(|part| part.isotopes.is_empty() && part.share > 0.5)
        .map(|part| part.row)
        .collect();
    let analysis = analyse(
        &spectrum(rows.iter().map(|row| simulation.spectrum.peaks()[*row]).map(|peak| (peak.mz, peak.intensity))),
        &[],
    );
    assert!(analysis.summary().warnings.iter().any(|warning| warning.contains("no isotopologues")));
    assert!(analysis.summary().counts.assigned * 100 >= 95 * rows.len());
}

#[test]
fn poor_lists_keep_their_rows_and_give_no_confident_nonsense() {
    let blank =
        simulate(Nom, |recipe| (recipe.compounds, recipe.lone_compounds, recipe.noise_peaks) = (0, 0, 3.0)).spectrum;
    let three = spectrum([(353.087806, 900.0), (367.103456, 800.0), (381.119106, 700.0)]);
    let odd = spectrum([(0.001, 1e90), (1.0, 0.0), (400.0, 5.0), (400.0, 5.0), (400.0, 7.0), (999_999.0, 1e-30)]);
    for (list, flags) in [&blank, &three, &odd, &spectrum([(400.0, 0.0)])]
        .iter()
        .flat_map(|list| [(list, &[][..]), (list, &[("keep-doubtful", "true")]), (list, &[("method", "mara")])])
    {
        let analysis = analyse(list, flags);
        assert_eq!(analysis.peak_table().rows(), list.peaks().len());
        assert!(
            analysis
                .peaks()
                .iter()
                .all(|peak| peak.call.and_then(|call| call.probability).is_none_or(|probability| probability < 0.99)),
            "{flags:?}"
        );
    }
    assert_eq!(analyse(&odd, &[]).summary().reasons[&Reason::Repeated], 2);
}

#[test]
fn a_spectrum_without_low_masses_is_still_right() {
    let simulation = simulate(Nom, |_| {});
    let score = score(&simulation, &analyse(&simulation.spectrum, &[("mz-range", "400-2000")]));
    assert!(score.false_share <= 0.015 && score.calls.len() > 900, "{}", score.false_share);
}
