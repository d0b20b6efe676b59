//! Chromatography: runs in segments, and tables of features.

use std::collections::HashSet;

use super::{Desk, Row, column, rows};

fn number(row: &Row, name: &str) -> f64 {
    row[name].parse().unwrap()
}

pub fn ions<'a>(rows: impl IntoIterator<Item = &'a Row>) -> HashSet<(String, String)> {
    let named = rows.into_iter().filter(|row| row.get("status").is_none_or(|status| status == "assigned"));
    named.map(|row| (row["formula"].clone(), row["ion"].clone())).collect()
}

fn with_run() -> Desk {
    let desk = Desk::new();
    desk.ok("simulate --compounds 1200 --minutes 10 --scans 120 -o run.mzML");
    desk
}

#[test]
fn a_run_in_segments_follows_each_formula_and_the_drift() {
    let desk = with_run();
    assert!(desk.ok("assign run.mzML -o whole").err.contains("--segment"));
    desk.ok("assign run.mzML --segment 0.5 -o .");
    let (truth, elution) = (rows(&desk.read("run.truth.csv")), rows(&desk.read("run.elution.csv")));
    let (right, found) = (ions(&truth), ions(&elution));
    assert!(found.len() > 1200 && found.difference(&right).count() as f64 <= 0.01 * found.len() as f64);
    for own in elution.iter().filter(|own| right.contains(&(own["formula"].clone(), own["ion"].clone()))) {
        let known =
            truth.iter().find(|known| known["formula"] == own["formula"] && known["ion"] == own["ion"]).unwrap();
        if number(known, "sn") > 300.0 && (3.0..7.0).contains(&number(known, "time")) {
            assert!((number(own, "mean_time") - number(known, "time")).abs() < 0.25, "{own:?}");
            assert!((number(own, "time_spread") - number(known, "time_spread")).abs() < 0.25, "{own:?}");
        }
    }
    // The simulated calibration swings by 1.2 ppm × sin(t / 2).
    let segments = rows(&desk.read("run.segments.csv"));
    let drift = |start: &str| number(segments.iter().find(|row| row["start"] == start).unwrap(), "drift_ppm");
    assert_eq!(segments.len(), 20);
    assert!((drift("3") - drift("7") - 1.2 * ((3.25f64 / 2.0).sin() - (7.25f64 / 2.0).sin())).abs() < 0.1);

    let peaks = rows(&desk.read("run.peaks.csv"));
    let places: HashSet<_> =
        peaks.iter().filter(|row| row["status"] == "assigned").map(|row| (&row["mz"], &row["time"])).collect();
    let mut isotopologues = peaks.iter().filter(|row| row["status"] == "isotopologue").peekable();
    assert!(
        isotopologues.peek().is_some() && isotopologues.all(|row| places.contains(&(&row["parent_mz"], &row["time"])))
    );
    assert_eq!(column(&desk.table("peaks run.peaks.csv"), "time"), column(&peaks, "time"));
    assert!(desk.ok("explain run.mzML 353.0878 --segment 0.5").out.contains("weighed as one peak"));
    for (flags, words) in [("", "Relative intensity"), ("--y o_c", "Weighted mean"), ("--by element_group", "CHNO")] {
        desk.ok(&format!("plot chromatogram run.peaks.csv {flags} -o figure.svg"));
        assert!(desk.read("figure.svg").contains(words), "{flags}");
    }
    desk.ok("assign run.mzML -o .");
    assert!(!desk.path("run.segments.csv").exists());
    desk.fails("plot chromatogram run.peaks.csv", 1, "no retention times");
}

#[test]
fn segments_together_beat_segments_alone() {
    let desk = Desk::new();
    desk.ok("simulate --analyser orbitrap --compounds 2000 --minutes 10 --scans 120 -o run.mzML");
    let truth = rows(&desk.read("run.truth.csv"));
    let together = desk.table("assign run.mzML --segment 1 -o -");
    let alone: Vec<Row> =
        (0..10).flat_map(|at| desk.table(&format!("assign run.mzML --time {at}-{at}.999 -o -"))).collect();
    // The peaks that are named rightly, and the wrong formulae in the list.
    let [together, alone] = [together, alone].map(|rows| {
        let (right, assigned) = (ions(&truth), rows.iter().filter(|row| row["status"] == "assigned"));
        let peaks = assigned.filter(|row| right.contains(&(row["formula"].clone(), row["ion"].clone()))).count();
        (peaks, ions(&rows).difference(&right).count())
    });
    assert!(together.0 > alone.0 && together.1 < alone.1, "{together:?} against {alone:?}");
}

#[test]
fn the_drift_of_a_run_of_sharp_peaks_is_found_from_their_formulae() {
    let desk = Desk::new();
    let (mut wrong, mut all) = (0, 0);
    for seed in 1..=3 {
        desk.ok(&format!("simulate --sample metabolites --seed {seed} -o run.mzML"));
        let found = ions(&desk.table("assign run.mzML --segment 1 -o -"));
        wrong += found.difference(&ions(&rows(&desk.read("run.truth.csv")))).count();
        all += found.len();
    }
    assert!(all > 1200 && wrong as f64 <= 0.02 * all as f64, "{wrong} of {all}");
}

type Peaks<'a> = &'a [(f64, f64)];

fn mgf(scans: &[(f64, char, Peaks)]) -> String {
    let scan = |(minutes, sign, peaks): &(f64, char, &[(f64, f64)])| {
        let lines: String = peaks.iter().map(|(mz, height)| format!("{mz} {height}\n")).collect();
        format!("BEGIN IONS\nRTINMINUTES={minutes}\nCHARGE=1{sign}\n{lines}END IONS\n")
    };
    scans.iter().map(scan).collect()
}

#[test]
fn empty_segments_polarities_and_missing_times_are_told() {
    let (desk, peak) = (Desk::new(), &[(353.0878, 10.0)][..]);
    desk.write("run.mgf", mgf(&[(0.1, '-', peak), (0.2, '+', peak), (3.1, '-', peak), (3.2, '+', peak)]));
    desk.ok("assign run.mgf --segment 1 -o .");
    for name in ["run.neg", "run.pos"] {
        assert_eq!(column(&rows(&desk.read(&format!("{name}.segments.csv"))), "scans"), ["1", "0", "0", "1"]);
    }
    desk.write("back.mgf", mgf(&[(3.0, '-', peak), (1.0, '-', peak)]));
    desk.fails("peaks back.mgf --segment 1", 1, "earlier than those before it");
    desk.write("list.csv", "mz,intensity\n353.0878,5\n");
    desk.fails("peaks list.csv --segment 1", 1, "needs scans with retention times");
    desk.fails("peaks run.mgf --segment 0", 2, "--segment is 0");
}

#[test]
fn background_scans_are_subtracted() {
    let (desk, solvent, sample) = (
        Desk::new(),
        &[(255.233, 100.0), (283.2643, 50.0)][..],
        &[(255.233, 104.0), (283.2643, 450.0), (353.0878, 70.0)][..],
    );
    desk.write("run.mgf", mgf(&[(0.1, '-', solvent), (0.2, '-', sample), (0.3, '-', sample), (0.4, '-', solvent)]));
    for flags in ["", "--scans 2-3", "--segment 1"] {
        assert_eq!(column(&desk.table(&format!("peaks run.mgf --background 1,4 {flags}")), "intensity"), ["400", "70"]);
    }
    desk.fails("peaks run.mgf --background 9", 1, "chooses no MS1 scan");
    desk.fails("peaks run.mgf --background 1-4", 1, "leaves no other");
}

/// A river as features: every ion at 5 minutes, and an isomer of a tenth its height at 9.
fn river_features(desk: &Desk) -> Vec<(f64, f64, f64)> {
    let peaks = rows(&desk.read("river.csv"));
    let twice = |row: &Row| {
        [(1.0, 1.0, 5.0), (1.0 + 1e-7, 0.1, 9.0)]
            .map(|(gain, share, time)| (number(row, "mz") * gain, number(row, "intensity") * share, time))
    };
    let spread = |(at, (mz, height, time)): (usize, (f64, f64, f64))| (mz, height, time + (at % 997) as f64 * 1e-5);
    peaks.iter().flat_map(twice).enumerate().map(spread).collect()
}

#[test]
fn isomers_share_a_formula_and_an_isotopologue_elutes_with_its_parent() {
    let desk = Desk::with_river();
    let plain = desk.table("assign river.csv -o -");
    let tallest = |status: &str| {
        let own = plain.iter().filter(|row| row["status"] == status);
        own.max_by(|a, b| number(a, "intensity").total_cmp(&number(b, "intensity"))).unwrap()
    };
    let (parent, carbon_13) = (tallest("assigned"), tallest("isotopologue"));
    let mut features = river_features(&desk);
    features.push((number(carbon_13, "mz"), 1e6, 14.0));
    let lines: String = features.iter().map(|(mz, height, time)| format!("{mz},{height},{time}\n")).collect();
    desk.write("features.csv", format!("mz,intensity,rt\n{lines}"));
    let table = desk.table("assign features.csv -o -");
    assert_eq!(table.len(), features.len());
    let near = |row: &Row| {
        let own = table.iter().filter(|other| (number(other, "mz") - number(row, "mz")).abs() < 1e-4);
        let mut own: Vec<&Row> = own.collect();
        own.sort_by(|a, b| number(a, "time").total_cmp(&number(b, "time")));
        own
    };
    assert!(near(parent).len() == 2 && near(parent).iter().all(|row| row["formula"] == parent["formula"]));
    let statuses: Vec<&str> = near(carbon_13).iter().map(|row| row["status"].as_str()).collect();
    assert_eq!(statuses, ["isotopologue", "isotopologue", "unassigned"]);
}

#[test]
fn a_study_matches_its_blank_by_time_and_its_metadata_by_file_name() {
    let desk = Desk::with_river();
    // The blank holds what elutes at 9 minutes.
    let line = |(at, (mz, height, time)): (usize, &(f64, f64, f64))| {
        format!("{at},{mz},{time},{height},{},{}\n", 2.0 * height, if *time > 8.0 { 2.0 * height } else { 0.0 })
    };
    let lines: String = river_features(&desk).iter().enumerate().map(line).collect();
    desk.write(
        "quant.csv",
        format!("row ID,row m/z,row retention time,A1.mzML Peak area,A10.mzML Peak area,B.mzML Peak area\n{lines}"),
    );
    desk.write("metadata.csv", "filename,blank,dose\nA1.mzML,no,1\nA10,no,2\nB.mzML,yes,\n");
    desk.ok("study quant.csv --metadata metadata.csv -o study");
    assert_eq!(column(&rows(&desk.read("study/samples.csv")), "dose"), ["1", "2", ""]);
    let (by_time, formulae) = (rows(&desk.read("study/by_time.csv")), rows(&desk.read("study/formulae.csv")));
    let tallest =
        formulae.iter().max_by(|a, b| number(a, "mean_intensity").total_cmp(&number(b, "mean_intensity"))).unwrap();
    let own: Vec<&Row> =
        by_time.iter().filter(|row| row["formula"] == tallest["formula"] && row["ion"] == tallest["ion"]).collect();
    assert_eq!([&tallest["excluded"], &own[0]["excluded"], &own[1]["excluded"]], ["", "", "blank"]);
    let sample = "quant.A1.mzML Peak area";
    assert!((number(tallest, sample) / number(own[0], sample) - 1.0).abs() < 1e-5);
}

#[test]
fn our_own_peak_table_keeps_its_polarity_and_features_are_no_spikes() {
    let desk = Desk::new();
    desk.ok("simulate --mode pos --compounds 600 -o river.csv");
    desk.ok("assign river.csv -o out --no-report");
    let again = krevelen::read(desk.path("out/river.peaks.csv"), &Default::default()).unwrap();
    assert_eq!(again.samples[0].spectrum.recorded_polarity(), Some(krevelen::Polarity::Positive));
    assert!(desk.json("out/river.summary.json")["reasons"]["spike"].as_u64() > Some(0));

    let feature =
        |(at, row): (usize, &super::Row)| format!("{at},{},5.{:03},{}\n", row["mz"], at % 7, row["intensity"]);
    let features: String = desk.table("peaks river.csv").iter().enumerate().map(feature).collect();
    let header = "row ID,row m/z,row retention time,river.mzML Peak height";
    desk.write("features.csv", format!("{header}\n{features}Total,99999.5,12,5\n"));
    desk.ok("assign features.csv --mode pos -o out --no-report");
    let summary = desk.json("out/features.summary.json");
    assert!(summary["reasons"]["spike"].is_null() && summary["counts"]["assigned"].as_u64() > Some(300), "{summary}");
    assert_eq!(summary["counts"]["peaks"], features.lines().count());
}
