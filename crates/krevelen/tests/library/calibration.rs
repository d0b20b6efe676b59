use krevelen::SimulatedSample::{Halogenated, Nom, Oil, OilAppi};
use krevelen::{Polarity, Preset, Reason, Verdict};

use super::{analyse, moved, score, simulate, spectrum};

#[test]
fn errors_up_to_20_ppm_that_drift_are_corrected() {
    let simulation = simulate(Nom, |recipe| recipe.drift_ppm = 0.0);
    let drifts: [fn(f64) -> f64; 4] =
        [|_| 19.0, |mz| -4.0 - mz / 50.0, |mz| (mz - 450.0) / 20.0, |mz| 3.0 + ((mz - 300.0) / 150.0).powi(2)];
    for drift in drifts {
        let analysis = analyse(&moved(&simulation.spectrum, |mz| mz * (1.0 + drift(mz) * 1e-6)), &[("mode", "neg")]);
        let calibration = &analysis.summary().calibration;
        assert!(calibration.verdict == Verdict::Good && calibration.error_after_ppm.unwrap() < 0.15, "{calibration:?}");
        assert!(score(&simulation, &analysis).recall > 0.97);
    }
}

#[test]
fn auto_tells_preset_polarity_and_ions_even_against_the_header() {
    for (sample, polarity, preset, ions) in [
        (Nom, Polarity::Negative, Preset::Nom, "[M-H]-,[M+Cl]-,[M-2H]2-"),
        (Nom, Polarity::Positive, Preset::Nom, "[M+H]+,[M+Na]+"),
        (Halogenated, Polarity::Negative, Preset::Halogenated, "[M-H]-"),
        (Oil, Polarity::Positive, Preset::Petroleum, "[M+H]+"),
        (Oil, Polarity::Negative, Preset::Petroleum, "[M-H]-"),
        (OilAppi, Polarity::Positive, Preset::Petroleum, "[M+H]+,[M]+."),
        (OilAppi, Polarity::Negative, Preset::Petroleum, "[M-H]-,[M]-."),
    ] {
        let lie = Polarity::ALL.iter().copied().find(|other| *other != polarity).filter(|_| sample == Nom);
        // Only compounds with two halogens show that those with one are no adducts, and the third mixture has them.
        let seed = if sample == Halogenated { 3 } else { 1 };
        let simulation = simulate(sample, |recipe| (recipe.polarity, recipe.seed) = (Some(polarity), seed));
        // Aromatics give radicals and plain ions in both polarities, and are seldom measured as anions.
        let hint = Some(polarity).filter(|_| (sample, polarity) == (OilAppi, Polarity::Negative));
        let analysis = analyse(&simulation.spectrum.with_stated_polarity(lie.or(hint)), &[]);
        let settings = &analysis.summary().settings;
        assert_eq!((settings.preset, settings.mode), (Some(preset), Some(polarity)));
        let count =
            |ion: usize| analysis.peaks().iter().filter(|peak| peak.call.is_some_and(|call| call.ion == ion)).count();
        let is_named = |ion: &usize| count(*ion) > 0 && ions.contains(analysis.ions()[*ion].name());
        let stray: usize = (0..analysis.ions().len()).filter(|ion| !is_named(ion)).map(count).sum();
        let searched = settings.ions.as_ref().unwrap();
        assert!(
            stray < 10 && krevelen::Ion::parse_list(ions).unwrap().iter().all(|ion| searched.contains(ion)),
            "{sample}"
        );
        assert_eq!(analysis.summary().warnings.iter().any(|warning| warning.contains("the file says")), lie.is_some());
    }
}

#[test]
fn a_fixed_shift_or_a_gross_error_withholds_the_formulae() {
    let base = simulate(Nom, |recipe| recipe.drift_ppm = 0.0).spectrum;
    // Near 11.8 mDa a shift would make every formula the sodium adduct of another, which is a spectrum like any other.
    for wrong in [moved(&base, |mz| mz + 0.007), moved(&base, |mz| mz * (1.0 + 900e-6))] {
        let analysis = analyse(&wrong, &[]);
        let summary = analysis.summary();
        assert!(summary.calibration.withholds() && summary.counts.assigned == 0, "{:?}", summary.calibration);
        assert!(summary.warnings.iter().any(|warning| warning.contains("--keep-doubtful")));
        assert!(analysis.peaks().iter().any(|peak| peak.reason == Some(Reason::Withheld) && peak.runner_up.is_some()));
    }
}

#[test]
fn an_uncalibrated_spectrum_taken_as_it_is_is_doubtful_unless_the_user_insists() {
    let spectrum = simulate(Nom, |recipe| recipe.drift_ppm = 1.5).spectrum;
    assert_eq!(analyse(&spectrum, &[("calibrate", "none")]).summary().calibration.verdict, Verdict::Doubtful);
    assert!(analyse(&spectrum, &[("calibrate", "none"), ("keep-doubtful", "true")]).summary().counts.assigned > 1000);
}

#[test]
fn the_curve_does_not_cross_to_an_alias_where_another_class_leads() {
    // Above m/z 520 most peaks are of an unsearched class that lies 2.4 mDa below the CHO formulae.
    let base = simulate(Nom, |recipe| (recipe.drift_ppm, recipe.compounds) = (0.0, 4000)).spectrum;
    let peaks = base
        .peaks()
        .iter()
        .map(|peak| (peak.mz - if peak.mz > 520.0 && peak.mz as usize % 6 > 1 { 0.0024 } else { 0.0 }, peak.intensity));
    let list = spectrum(peaks);
    let analysis = analyse(&list, &[("mode", "neg")]);
    let worst = analysis
        .peaks()
        .iter()
        .zip(list.peaks())
        .map(|(peak, read)| (peak.mz_calibrated / read.mz - 1.0).abs() * 1e6)
        .fold(0.0, f64::max);
    assert!(worst < 1.0, "{worst}");
}

#[test]
fn a_calibrant_list_is_followed() {
    let simulation = simulate(Nom, |recipe| recipe.drift_ppm = -8.0);
    let tall = simulation
        .truth
        .iter()
        .filter(|part| part.isotopes.is_empty() && simulation.spectrum.peaks()[part.row].sn > Some(60.0));
    let lines: String =
        tall.step_by(5).map(|part| format!("{} {:.6} 1-\n", part.formula, part.ion.mz(part.formula.mass()))).collect();
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("calibrants.ref");
    std::fs::write(&list, format!("# Name; m/z value; charge\n\n{lines}")).unwrap();
    let analysis = analyse(&simulation.spectrum, &[("calibrate", list.to_str().unwrap())]);
    assert!(
        (lines.lines().count() * 9 / 10..=lines.lines().count()).contains(&analysis.summary().calibration.calibrants)
    );
    assert!(score(&simulation, &analysis).recall > 0.93);
    std::fs::write(&list, "1234.5678\n1334.5678\n").unwrap();
    assert_eq!(
        analyse(&simulation.spectrum, &[("calibrate", list.to_str().unwrap())]).summary().calibration.verdict,
        Verdict::Failed
    );
}

#[test]
fn neutral_masses_as_calibrants_give_no_formulae() {
    // Each lies 4 mDa from the place of a 13C peak.
    let simulation = simulate(Nom, |_| {});
    let is_tall = |row: usize| simulation.spectrum.peaks()[row].sn > Some(60.0);
    let tall = simulation.truth.iter().filter(|part| part.isotopes.is_empty() && is_tall(part.row));
    let list = tempfile::Builder::new().suffix(".txt").tempfile().unwrap();
    std::fs::write(
        list.path(),
        tall.step_by(5).map(|part| format!("{:.6}\n", part.formula.mass())).collect::<String>(),
    )
    .unwrap();
    let analysis = analyse(&simulation.spectrum, &[("calibrate", list.path().to_str().unwrap())]);
    assert!(analysis.summary().calibration.withholds() && analysis.summary().counts.assigned == 0);
}
