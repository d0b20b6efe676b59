//! Contaminants: flagged, excluded or passed over.

use super::{Desk, Row, column, rows};

/// Palmitic acid and dodecylbenzene sulfonic acid: the m/z of `[M-H]-`, and the number of carbon atoms.
const SPIKES: [(f64, f64); 2] = [(255.232_954, 16.0), (325.184_289, 18.0)];

/// With `dirty.csv`: a river without calibration error, and two tall contaminants.
pub(super) fn desk() -> Desk {
    let desk = Desk::with_river();
    let peaks = desk.table("assign river.csv -o -");
    let is_clear = |row: &&Row| SPIKES.iter().all(|(mz, _)| (number(row, "mz_calibrated") - mz).abs() > 0.002);
    let line = |row: &Row| format!("{},{}\n", row["mz_calibrated"], row["intensity"]);
    let mut text = "mz,intensity\n".to_string() + &peaks.iter().filter(is_clear).map(line).collect::<String>();
    let height = peaks.iter().map(|row| number(row, "intensity")).sum::<f64>() / 20.0;
    for (mz, carbons) in SPIKES {
        text += &format!("{mz},{height}\n{},{}\n", mz + 1.003_355, height * carbons * 0.0107);
    }
    desk.write("dirty.csv", text + &format!("{},{}\n", SPIKES[1].0 + 1.995_796, height * 0.0447));
    desk
}

fn number(row: &Row, name: &str) -> f64 {
    row[name].parse().unwrap()
}

/// Σ I (H/C) / Σ I
fn mean_h_c<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> f64 {
    let height = |row| number(row, "intensity_corrected");
    let weighted: f64 = rows.clone().map(|row| height(row) * number(row, "H") / number(row, "C")).sum();
    weighted / rows.map(height).sum::<f64>()
}

#[track_caller]
fn assert_near(found: &serde_json::Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "{found} is not {expected}");
}

#[test]
fn contaminants_are_named_and_count_unless_they_are_excluded() {
    let desk = desk();
    let said = desk.ok("assign dirty.csv -o flag").err;
    assert!(said.contains("contaminants flagged") && said.contains("--contaminants exclude"), "{said}");
    let text = desk.read("flag/dirty.peaks.csv");
    assert!(text.lines().next().unwrap().contains(",error_corrected_ppm,contaminant,suspect"));
    let peaks = rows(&text);
    let families = |formula: &str| -> Vec<&str> {
        peaks.iter().filter(|row| row["formula"] == formula).map(|row| row["contaminant"].as_str()).collect()
    };
    assert_eq!(families("C16H32O2"), ["fatty acid"; 2]);
    assert_eq!(families("C18H30O3S"), ["alkylbenzene sulfonate"; 3]);
    let assigned = peaks.iter().filter(|row| row["status"] == "assigned");
    let (with, without) = (mean_h_c(assigned.clone()), mean_h_c(assigned.filter(|row| row["contaminant"].is_empty())));
    assert!(with > without + 0.03);

    let said = desk.ok("assign dirty.csv -o exclude --contaminants exclude").err;
    assert!(said.contains("contaminants excluded") && !said.contains("--contaminants exclude"), "{said}");
    assert_eq!(desk.read("exclude/dirty.peaks.csv"), text);
    for (folder, reported) in [("flag", with), ("exclude", without)] {
        let summary = desk.json(&format!("{folder}/dirty.summary.json"));
        assert_near(&summary["means"]["intensity_weighted"]["h_c"], reported);
        assert_near(&summary["contaminants"]["means_with"]["intensity_weighted"]["h_c"], with);
        assert_near(&summary["contaminants"]["means_without"]["intensity_weighted"]["h_c"], without);
        let classes = rows(&desk.read(&format!("{folder}/dirty.classes.csv")));
        let is_large = |row: &Row| row["class"] == "O3S1" && number(row, "percent") > 3.0;
        assert_eq!(classes.iter().any(is_large), folder == "flag");
        let page = desk.read(&format!("{folder}/dirty.html"));
        assert!(page.contains("<td>alkylbenzene sulfonate</td>"));
        assert_eq!(page.contains("were excluded from means"), folder == "exclude");
    }

    desk.ok("assign dirty.csv -o off --contaminants off");
    assert!(column(&rows(&desk.read("off/dirty.peaks.csv")), "contaminant").iter().all(String::is_empty));
    assert!(desk.json("off/dirty.summary.json")["contaminants"].is_null());
    desk.fails("assign dirty.csv --contaminants exlude", 2, "exclude");
}

#[test]
fn figures_follow_the_run_unless_told_otherwise() {
    let desk = desk();
    for how in ["flag", "exclude", "off"] {
        desk.ok(&format!("assign dirty.csv -o {how} --contaminants {how}"));
    }
    let warnings = |input: &str| desk.run(&format!("plot van-krevelen {input} --filter formula=C16H32O2 -o a.svg")).err;
    for (input, is_drawn) in [
        ("dirty.csv", true),
        ("dirty.csv --contaminants exclude", false),
        ("flag/dirty.peaks.csv", true),
        ("flag/dirty.peaks.csv --contaminants exclude", false),
        ("exclude/dirty.peaks.csv", false),
        ("exclude/dirty.peaks.csv --contaminants flag", true),
    ] {
        assert_eq!(warnings(input).contains("No rows are selected"), !is_drawn, "{input}");
    }
    assert!(warnings("off/dirty.peaks.csv --contaminants exclude").contains("--reassign"));
}

#[test]
fn a_study_leaves_one_samples_contaminant_out_of_all() {
    let desk = desk();
    // Beside a taller C16H32O3, palmitic acid does not stand out.
    let dirty = desk.read("dirty.csv");
    let height = 1.2 * number(rows(&dirty).iter().find(|row| number(row, "mz") == SPIKES[0].0).unwrap(), "intensity");
    desk.write("smooth.csv", format!("{dirty}271.227868,{height}\n272.231223,{}\n", height * 16.0 * 0.0107));
    for how in ["flag", "exclude"] {
        desk.ok(&format!("study dirty.csv smooth.csv -o {how} --contaminants {how}"));
        let smooth = rows(&desk.read(&format!("{how}/samples/smooth.peaks.csv")));
        assert_eq!(smooth.iter().find(|row| row["formula"] == "C16H32O2").unwrap()["contaminant"], "");
        assert_eq!(desk.read(&format!("{how}/formulae.csv")).contains("C16H32O2,"), how == "flag");
        assert_eq!(desk.read(&format!("{how}/study.html")).contains("excluded from all samples"), how == "exclude");
    }
}

#[test]
fn fluoranthene_is_a_radical_also_where_other_radicals_are_found() {
    let desk = Desk::new();
    desk.ok("simulate --sample oil --adducts [M]+.=0.3 --compounds 900 --drift 0 -o oil.csv");
    // C16H10 less an electron and its 13C peak.
    let lines = "202.077702,1e7,500,900000\n203.081057,1.73e6,86,900000\n";
    desk.write("oil.csv", desk.read("oil.csv") + lines);
    desk.ok("assign oil.csv --no-report -o .");
    assert!(desk.json("oil.summary.json")["settings"]["ions"].to_string().contains("[M]+."));
    let peaks = super::rows(&desk.read("oil.peaks.csv"));
    let peak = peaks.iter().find(|row| row["mz"] == "202.077702").unwrap();
    assert_eq!((&peak["formula"][..], &peak["ion"][..]), ("C16H10", "[M]+."));
}

#[test]
fn a_salt_in_our_own_table_is_not_taken_for_an_ion() {
    let desk = Desk::new();
    let rows = "353.0878,9,C16H18O9,\n195.8109,5,Cl3Fe,\n";
    desk.write("ours.csv", format!("mz,intensity,formula,runner_up\n{rows}"));
    desk.write("theirs.csv", format!("mz,intensity,formula,note\n{rows}"));
    let warns = |table: &str| desk.ok(&format!("plot kendrick {table}.csv -o a.svg")).err.contains("half-integer");
    assert!(warns("theirs") && !warns("ours"));
}
