//! Mixtures of every kind with no flags, and what is asked for by name.

use krevelen::SimulatedSample::{
    Blank, Chlorinated, Glycols, Metabolites, Nom, Oil, Pfas, Seawater, Soil, Tholin, Wastewater,
};
use krevelen::{Analyser, Atom, Formula, Ion, Peak, Spectrum, Status};

use super::{analyse, moved, rough, score, simulate, spectrum};

#[test]
fn the_error_rate_holds_in_each_draw_on_a_rough_instrument() {
    // The highest false share, the lowest recall, and the lowest recall of the 50 tallest.
    for (sample, limits) in [
        (Seawater, (0.015, 0.97, 0.96)),
        (Soil, (0.015, 0.98, 0.96)),
        (Wastewater, (0.015, 0.95, 0.96)),
        (Glycols, (0.02, 0.94, 0.96)),
        (Chlorinated, (0.015, 0.98, 0.96)),
        (Pfas, (0.015, 0.95, 0.96)),
        (Tholin, (0.015, 0.9, 0.96)),
        (Metabolites, (0.03, 0.5, 0.8)),
        (Blank, (0.03, 0.6, 0.8)),
    ] {
        for seed in 1..=3 {
            let simulation = rough(sample, seed);
            let score = score(&simulation, &analyse(&simulation.spectrum, &[]));
            let found = (score.false_share, score.recall, score.tall_recall);
            assert!(found.0 <= limits.0 && found.1 >= limits.1 && found.2 >= limits.2, "{sample} {seed}: {found:?}");
        }
    }
}

#[test]
fn mass_differences_bring_back_a_spectrum_that_is_200_ppm_off() {
    let simulation = simulate(Nom, |_| {});
    let drifts: [fn(f64) -> f64; 3] = [|_| 200.0, |_| -60.0, |mz| 0.3 * mz];
    for drift in drifts {
        let analysis = analyse(&moved(&simulation.spectrum, |mz| mz * (1.0 + drift(mz) * 1e-6)), &[]);
        let score = score(&simulation, &analysis);
        assert!(score.false_share <= 0.015 && score.recall >= 0.97, "{} {}", score.false_share, score.recall);
    }
}

/// A calibrated river, with each formula as a tall `[M-H]-` and its isotopologues.
fn river_with(formulae: &[&str]) -> Spectrum {
    with_ions(simulate(Nom, |recipe| recipe.drift_ppm = 0.0).spectrum, formulae, "[M-H]-")
}

fn with_ions(base: Spectrum, formulae: &[&str], ion: &str) -> Spectrum {
    let tallest = base.peaks().iter().map(|peak| peak.intensity).fold(0.0, f64::max);
    let (mut peaks, ion) = (base.peaks().to_vec(), ion.parse::<Ion>().unwrap());
    for formula in formulae.iter().map(|text| text.parse::<Formula>().unwrap()) {
        let lines = krevelen_core::chem::isotopologues(&ion.composition(&formula).unwrap(), 0.004);
        let mut pattern: Vec<_> = lines.iter().map(|line| (line.shift, line.ratio)).chain([(0.0, 1.0)]).collect();
        pattern.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Lines within half a peak's width of each other, as 37Cl and 30Si are, give one peak.
        let mz = ion.mz(formula.mass());
        for merged in pattern.chunk_by(|a, b| (b.0 - a.0) / ion.divisor() < 0.5 * mz * mz / (400.0 * 500_000.0)) {
            let ratio: f64 = merged.iter().map(|line| line.1).sum();
            let shift = merged.iter().map(|line| line.0 * line.1).sum::<f64>() / ratio;
            peaks.push(Peak::new(mz + shift / ion.divisor(), tallest * ratio));
        }
    }
    Spectrum::new(peaks).unwrap()
}

fn names(analysis: &krevelen::Analysis, formula: &str) -> bool {
    let formula: Formula = formula.parse().unwrap();
    analysis.peaks().iter().any(|peak| peak.status == Status::Assigned && peak.call.unwrap().formula == formula)
}

#[test]
fn a_tall_peak_opens_the_search_unless_the_user_has_set_walls() {
    // Tetrabromobisphenol A, triclosan, selenomethionine and perfluorooctanesulfonic acid.
    let pollutants = ["C15H12Br4O2", "C12H7Cl3O2", "C5H11NO2Se", "C8HF17O3S"];
    let river = river_with(&pollutants);
    let (open, walled) = (analyse(&river, &[]), analyse(&river, &[("elements", "C1-100,H2-200,O0-40,N0-3,S0-2")]));
    for formula in pollutants {
        assert!(names(&open, formula) && !names(&walled, formula), "{formula}");
    }
    assert!(open.summary().settings.elements.as_ref().unwrap().of(Atom::BR).1 >= 4);
    assert!(open.peak_table().column("Br").is_some());
}

#[test]
fn on_a_tof_an_unsearched_additive_does_not_get_a_formula_with_a_like_pattern() {
    let oil = simulate(Oil, |recipe| (recipe.analyser, recipe.drift_ppm) = (Analyser::Tof, 0.0)).spectrum;
    let tallest = oil.peaks().iter().map(|peak| peak.intensity).fold(0.0, f64::max);
    let (mut peaks, mut added) = (oil.peaks().to_vec(), Vec::new());
    // Protonated zinc dialkyldithiophosphates, which even the wider search does not hold.
    for carbons in [8, 13, 19, 26, 34] {
        let ion: Formula = format!("C{carbons}H{}O4P2S4Zn", 2 * carbons + 5).parse().unwrap();
        let lines = krevelen_core::chem::isotopologues(&ion, 0.002);
        let peak = |mz: f64, ratio: f64| Peak::new(mz, tallest * ratio).with_quality(None, Some(40_000.0));
        added.push(ion.mass() - 0.000_549);
        peaks.push(peak(ion.mass() - 0.000_549, 1.0));
        // A TOF gives one peak for all the lines of a nominal mass.
        for da in 1..=6 {
            let merged = || lines.iter().filter(|line| line.shift.round() == f64::from(da));
            let ratio: f64 = merged().map(|line| line.ratio).sum();
            let shift = merged().map(|line| line.shift * line.ratio).sum::<f64>() / ratio;
            peaks.push(peak(ion.mass() - 0.000_549 + shift, ratio));
        }
    }
    let analysis = analyse(&Spectrum::new(peaks).unwrap(), &[]);
    let rows = analysis.spectrum().peaks().iter().zip(analysis.peaks());
    let statuses: Vec<Status> = rows.filter(|(peak, _)| added.contains(&peak.mz)).map(|(_, row)| row.status).collect();
    assert_eq!(statuses, [Status::Unassigned; 5]);
}

#[test]
fn a_tall_chloride_adduct_opens_the_search_too() {
    // Methoxy siloxanols, which are in no list.
    let siloxanes = ["C11H34O6Si5", "C13H40O7Si6", "C15H46O8Si7"];
    let river = simulate(Nom, |recipe| recipe.drift_ppm = 0.0).spectrum;
    let analysis = analyse(&with_ions(river, &siloxanes, "[M+Cl]-"), &[("ions", "[M-H]-,[M+Cl]-")]);
    for formula in siloxanes {
        let mz = formula.parse::<Formula>().unwrap().mass() + 34.969_401;
        assert!(names(&analysis, formula), "{formula}: {}", analysis.explain(mz, None).unwrap());
    }
}

#[test]
fn a_doubly_charged_ion_outside_the_search_does_not_get_the_nearest_formula() {
    // Perfluorinated diacids, where fluorine is walled out.
    let diacids: Vec<String> = (8..20).map(|units| format!("(CF2){units}(COOH)2")).collect();
    let diacids: Vec<&str> = diacids.iter().map(String::as_str).collect();
    let river = with_ions(simulate(Nom, |recipe| recipe.drift_ppm = 0.0).spectrum, &diacids, "[M-2H]2-");
    let settings = [("ions", "[M-H]-,[M-2H]2-"), ("elements", "C1-100,H2-200,O0-40,N0-3,S0-2,P0-1")];
    let tallest = river.peaks().iter().map(|peak| peak.intensity).fold(0.0, f64::max);
    let analysis = analyse(&river, &settings);
    let giants = river.peaks().iter().zip(analysis.peaks()).filter(|(peak, _)| peak.intensity == tallest);
    // The river's own tallest peak is among them.
    assert_eq!(giants.filter(|(_, peak)| peak.status == Status::Assigned).count(), 1);
}

fn suspects(formulae: impl IntoIterator<Item = String>) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().suffix(".txt").tempfile().unwrap();
    std::fs::write(file.path(), formulae.into_iter().collect::<Vec<_>>().join("\n")).unwrap();
    file
}

#[test]
fn a_suspect_is_searched_outside_the_walls() {
    let fipronil = "C12H4Cl2F6N4OS";
    let list = suspects([fipronil.into()]);
    let flags = [("elements", "C1-100,H2-200,O0-40,N0-3,S0-2"), ("suspects", list.path().to_str().unwrap())];
    assert!(names(&analyse(&river_with(&[fipronil]), &flags), fipronil));
}

#[test]
fn ten_thousand_absent_suspects_do_not_raise_the_error_rate() {
    // The simulated river holds no fluorine. These have no isotopologue that would give them away.
    let absent = (0..10_000).map(|at| {
        let (c, dbe, o, f, n) = (10 + at % 25, 2 + at / 25 % 8, at / 200 % 10, 1 + at / 2000 % 3, at / 6000);
        format!("C{c}H{}F{f}N{n}O{o}", 2 * (c - dbe) + 2 + n - f)
    });
    let (list, simulation) = (suspects(absent), rough(Nom, 1));
    let analysis = analyse(&simulation.spectrum, &[("suspects", list.path().to_str().unwrap())]);
    let (with, without) = (score(&simulation, &analysis), score(&simulation, &analyse(&simulation.spectrum, &[])));
    assert!(with.false_share <= without.false_share + 0.001 && with.recall >= without.recall - 0.002);
    assert!(analysis.summary().suspects.as_ref().unwrap().found.len() <= 2);
}

#[test]
fn what_is_no_high_resolution_spectrum_of_a_mixture_gets_no_formulae_and_a_reason() {
    let noise = simulate(Nom, |recipe| (recipe.compounds, recipe.lone_compounds, recipe.noise_peaks) = (0, 0, 3.0));
    let unit_resolution = spectrum((150..700).map(|da| (f64::from(da) + 0.1, f64::from(100 + da % 14 * 70))));
    // The b and y ions of a peptide in an ion trap, which scatters by tens of mDa.
    let residues = [147.068_41, 129.042_59, 57.021_46, 99.068_41, 114.042_93, 115.026_94, 87.032_03, 71.037_11];
    let ladder = |start: f64| {
        residues.iter().cycle().take(14).scan(start, |mz, residue| {
            *mz += residue;
            Some((*mz + 0.05 * (*mz * 7.0).sin(), 1e4 + 9e3 * mz.cos()))
        })
    };
    let fragments = spectrum(ladder(1.007_28).chain(ladder(19.017_84)));
    for list in [noise.spectrum, unit_resolution, fragments] {
        let analysis = analyse(&list, &[]);
        let summary = analysis.summary();
        assert_eq!((analysis.peak_table().rows(), summary.counts.assigned), (list.peaks().len(), 0));
        assert!(
            summary.warnings.iter().any(|warning| warning.to_lowercase().contains("calibrate")),
            "{:?}",
            summary.warnings
        );
    }
}
