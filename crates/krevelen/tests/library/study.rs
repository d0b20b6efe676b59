//! Samples that vouch for each other, against simulated truth.

use std::path::Path;

use krevelen::SimulatedSample::{Chlorinated, Metabolites, Nom, Oil};
use krevelen::{Analyser, Atom, Formula, Recipe, Settings, SimulatedSample, Status, Study, StudyOptions, Verdict};

use crate::study_score::study_scores;
use crate::{analyse, settings};

fn recipe(sample: SimulatedSample, replicate: u64) -> Recipe {
    let mut recipe = Recipe::default();
    (recipe.sample, recipe.replicate, recipe.compounds) = (sample, replicate, 1500);
    recipe
}

/// A study of peak lists named s0, s1 and so on, in `folder`/study.
fn study(lists: &[Vec<krevelen::Peak>], metadata: Option<&Path>, options: &StudyOptions, folder: &Path) -> Study {
    let file = |(at, peaks): (usize, &Vec<krevelen::Peak>)| {
        let rows: String = peaks.iter().map(|peak| format!("{},{}\n", peak.mz, peak.intensity)).collect();
        std::fs::write(folder.join(format!("s{at}.csv")), format!("mz,intensity\n{rows}")).unwrap();
        folder.join(format!("s{at}.csv"))
    };
    let files: Vec<_> = lists.iter().enumerate().map(file).collect();
    Study::run(&files, metadata, &folder.join("study"), &settings(&[("no-report", "true")]), options, &()).unwrap()
}

fn peaks(recipe: Recipe) -> Vec<krevelen::Peak> {
    recipe.simulate().unwrap().spectrum.peaks().to_vec()
}

fn formulae(analysis: &krevelen::Analysis) -> Vec<Formula> {
    let assigned = analysis.peaks().iter().filter(|peak| peak.status == Status::Assigned);
    assigned.filter_map(|peak| Some(peak.call?.formula)).collect()
}

#[test]
fn the_list_of_a_study_keeps_its_error_rate() {
    let noisy = |replicate: u64| {
        let mut recipe = recipe(Nom, replicate);
        (recipe.analyser, recipe.noise_peaks) = (Analyser::Orbitrap, 0.6);
        recipe.bleaching = 0.3 * (replicate % 2) as f64;
        recipe
    };
    let [alone, together] = study_scores(&(0..12).map(noisy).collect::<Vec<_>>(), tempfile::tempdir().unwrap().path());
    assert!(together.recall > alone.recall - 0.01 && together.worst < 0.015, "{alone:?} {together:?}");
    assert!(together.list_wrong < (alone.list_wrong / 2.0).min(0.01), "{alone:?} {together:?}");
}

#[test]
fn extracts_gain_formulae_at_the_error_rate() {
    let extract = |replicate: u64| {
        let mut recipe = recipe(Metabolites, replicate);
        (recipe.compounds, recipe.roughness, recipe.noise) = (4000, 1.0, 1.0 + (replicate % 3) as f64);
        recipe
    };
    let [alone, together] = study_scores(&(0..6).map(extract).collect::<Vec<_>>(), tempfile::tempdir().unwrap().path());
    let (lent, wrong) = together.lent;
    assert!(together.recall > alone.recall + 0.02 && 50 * wrong < lent, "{alone:?} {together:?}");
}

#[test]
fn a_raw_water_is_lent_no_chlorinated_compounds() {
    let water = |replicate: u64| {
        let mut recipe = recipe(if replicate == 0 { Nom } else { Chlorinated }, replicate);
        recipe.adducts = vec![("[M+Cl]-".parse().unwrap(), 0.05)];
        peaks(recipe)
    };
    let folder = tempfile::tempdir().unwrap();
    let study = study(&(0..4).map(water).collect::<Vec<_>>(), None, &StudyOptions::default(), folder.path());
    let [raw, treated] = ["s0", "s1"].map(|name| {
        let all = formulae(&study.analysis(name).unwrap());
        all.iter().filter(|formula| formula.count(Atom::CL) > 0).count() as f64 / all.len() as f64
    });
    assert!(raw < 0.01 && treated > 0.1, "{raw} {treated}");
}

#[test]
fn an_odd_sample_is_flagged_and_a_copy_vouches_for_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut lists: Vec<_> = (0..3).map(|replicate| peaks(recipe(Nom, replicate))).collect();
    let table = || std::fs::read(folder.path().join("study/samples/s0.peaks.csv")).unwrap();
    study(&lists, None, &StudyOptions::default(), folder.path());
    let before = table();
    // A copy and a failed injection, and then an oil in positive mode.
    let noise = (0..400).map(|at| krevelen::Peak::new(200.0 + f64::from(at * at % 4001) * 0.123_7, 1e5)).collect();
    lists.extend([lists[0].clone(), noise]);
    let had = formulae(&study(&lists, None, &StudyOptions::default(), folder.path()).analysis("s0").unwrap());
    assert!(table() == before);
    lists.insert(4, peaks(recipe(Oil, 0)));
    let study = study(&lists, None, &StudyOptions::default(), folder.path());
    assert!(formulae(&study.analysis("s0").unwrap()).len() as f64 > 0.998 * had.len() as f64);
    let flags = |at: usize| study.summary().samples[at].flags.join(", ");
    assert!(flags(3).contains("copy of another") && !flags(0).contains("copy"));
    assert!(flags(4).contains("other polarity, other kind") && flags(5).contains("bad calibration"));
    let oil = analyse(&crate::spectrum(lists[4].iter().map(|peak| (peak.mz, peak.intensity))), &[]);
    assert!(formulae(&study.analysis("s4").unwrap()).len() as f64 > 0.99 * formulae(&oil).len() as f64);
}

#[test]
fn a_sample_that_is_too_poor_to_calibrate_itself_does_so_on_the_others() {
    let mut lists: Vec<_> = (0..3).map(|replicate| peaks(recipe(Nom, replicate))).collect();
    let poor = recipe(Nom, 3).simulate().unwrap();
    let ions = poor.truth.iter().filter(|part| part.isotopes.is_empty() && part.share > 0.99);
    let ions = ions.filter(|part| part.formula.count(Atom::N) == 1);
    let few: Vec<_> = ions.step_by(5).take(17).collect();
    lists.push(few.iter().map(|part| poor.spectrum.peaks()[part.row]).collect());
    // The instrument is further off than a few peaks can show.
    lists.iter_mut().flatten().for_each(|peak| peak.mz *= 1.0 + 30e-6 + 1e-8 * peak.mz);
    let folder = tempfile::tempdir().unwrap();
    let together = study(&lists, None, &StudyOptions::default(), folder.path()).analysis("s3").unwrap();
    assert!(formulae(&krevelen::assign(folder.path().join("s3.csv"), &Settings::default()).unwrap()[0]).is_empty());
    let named = formulae(&together);
    assert!(together.summary().calibration.verdict == Verdict::Good && named.len() >= 12, "{named:?}");
    assert!(named.iter().all(|formula| few.iter().any(|part| part.formula == *formula)));
    assert!(together.explain(lists[3][5].mz, None).unwrap().contains("other samples hold this ion"));
}

#[test]
fn groups_that_do_not_differ_keep_their_false_positives() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..10).map(|at| format!("s{at},{}\n", at % 2)).collect();
    let (metadata, mut options) = (folder.path().join("groups.csv"), StudyOptions::default());
    std::fs::write(&metadata, format!("sample,group\n{rows}")).unwrap();
    options.group = Some(vec!["group".into()]);
    let lists: Vec<_> = (0..10).map(|replicate| peaks(recipe(Nom, replicate))).collect();
    let tests = study(&lists, Some(&metadata), &options, folder.path()).table("comparisons").unwrap();
    for name in ["p_value", "p_presence"] {
        let values: Vec<f64> = (0..tests.rows()).filter_map(|row| tests.column(name).unwrap().number(row)).collect();
        let found = values.iter().filter(|p| **p <= 0.05).count() as f64;
        // 5%, and three standard deviations of a count.
        let expected = 0.05 * values.len() as f64;
        assert!(expected > 3.0 && found <= expected + 3.0 * expected.sqrt(), "{name}: {found} of {}", values.len());
    }
}
