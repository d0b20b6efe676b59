use super::{Desk, column, rows};

const STUDY: &str = "study in --metadata in/samples.csv --group treatment";

/// Three replicates in the dark, three after light, and a blank that holds a fifth of the peaks of the first.
fn desk() -> Desk {
    let (desk, mut metadata) = (Desk::new(), "My study\n\nFile;Treatment;mass;Blank\nblank.csv;;;yes\n".to_string());
    for (at, treatment) in ["dark", "dark", "dark", "=light", "=light", "=light"].into_iter().enumerate() {
        desk.ok(&format!(
            "simulate --compounds 700 --replicate {at} --bleaching {} -o in/s{at}.csv",
            0.6 * (at / 3) as f64
        ));
        metadata += &format!("S{at}.csv;{treatment};1,{at};\n");
    }
    desk.write(
        "in/blank.csv",
        desk.read("in/s0.csv").lines().step_by(5).flat_map(|line| [line, "\n"]).collect::<String>(),
    );
    desk.write("in/samples.csv", metadata);
    desk
}

fn assert_same(desk: &Desk, first: &str, second: &str) {
    let of_samples = desk.list(&format!("{first}/samples")).into_iter().filter(|file| !file.starts_with('.'));
    let files = desk.list(first).into_iter().filter(|file| file != "samples");
    for file in files.chain(of_samples.map(|file| format!("samples/{file}"))) {
        let bytes = |folder: &str| std::fs::read(desk.path(&format!("{folder}/{file}"))).unwrap();
        assert!(bytes(first) == bytes(second), "{file}");
    }
}

#[test]
fn a_study_filters_compares_and_writes_tables_that_agree() {
    let desk = desk();
    desk.ok(&format!("{STUDY} --min-presence 0.67 -o out"));
    let [samples, formulae, normalised, report] =
        ["samples", "formulae", "normalised", "Report"].map(|name| rows(&desk.read(&format!("out/{name}.csv"))));
    let number = |row: &super::Row, name: &str| row[name].parse::<f64>().unwrap();
    assert_eq!(column(&samples, "sample"), ["blank", "s0", "s1", "s2", "s3", "s4", "s5"]);
    assert_eq!([&samples[0]["role"], &samples[4]["Treatment"], &samples[4]["mass_input"]], ["blank", "'=light", "1,3"]);
    assert!((1..4).all(|dark| number(&samples[dark], "ai_mod") > number(&samples[dark + 3], "ai_mod") + 0.02));

    let kept: Vec<&super::Row> = formulae.iter().filter(|row| row["excluded"].is_empty()).collect();
    let sum = |of: &dyn Fn(&super::Row) -> f64| kept.iter().map(|row| of(row)).sum::<f64>();
    let total = sum(&|row| number(row, "s1"));
    assert!((sum(&|row| number(row, "s1") * number(row, "o_c")) / total - number(&samples[2], "o_c")).abs() < 1e-5);
    assert!(
        kept.iter()
            .zip(&normalised)
            .all(|(raw, scaled)| (number(raw, "s1") / total - number(scaled, "s1")).abs() < 1e-7)
    );
    assert!((report.iter().map(|row| number(row, "s1")).sum::<f64>() / total - 1.0).abs() < 1e-9);
    assert_eq!(column(&rows(&desk.read("out/Report_metadata.csv")), "SampleID"), column(&samples[1..], "sample"));

    let summary = desk.json("out/study.json");
    let excluded = |why: &str| formulae.iter().filter(|row| row["excluded"] == why).count() as u64;
    assert_eq!(
        ["kept", "removed_by_blanks", "removed_by_presence"].map(|name| summary["formulae"][name].as_u64().unwrap()),
        ["", "blank", "presence"].map(excluded)
    );
    assert!((0.14..0.24).contains(&(excluded("blank") as f64 / formulae.len() as f64)));
    let changes = rows(&desk.read("out/comparisons.csv"));
    let significant = changes.iter().filter(|row| row["p_adjusted"].parse::<f64>().is_ok_and(|p| p < 0.05));
    let index =
        |row: &super::Row| number(formulae.iter().find(|other| other["formula"] == row["formula"]).unwrap(), "ai_mod");
    let falls: Vec<f64> = significant.filter(|row| number(row, "log2_fold_change") < -0.7).map(index).collect();
    assert!(falls.len() > 5 && falls.iter().all(|ai_mod| *ai_mod > 0.25), "{falls:?}");
    for kind in ["ordination", "dendrogram", "quality", "differences", "classes", "van-krevelen"] {
        desk.ok(&format!("plot {kind} out -o figure.svg"));
        assert!(
            desk.read("figure.svg").contains(if ["differences", "van-krevelen"].contains(&kind) {
                "O/C"
            } else {
                ">s4<"
            }),
            "{kind}"
        );
    }
}

#[test]
fn groups_are_labels_and_slips_in_them_are_named() {
    let desk = desk();
    desk.write("m.csv", "file,pond,site,blank\ns0,1,Bog,\ns1,1,bog,\ns2,2,,\ns3,2,Fen,\nblank,,,yes\n");
    let study = "study in/s0.csv in/s1.csv in/s2.csv in/s3.csv --metadata m.csv -o out --group";
    let warned = desk.ok(&format!("{study} site")).err;
    assert!(warned.contains("\"Bog\" and \"bog\"") && warned.contains("between groups: s2"), "{warned}");
    desk.ok(&format!("{study} pond"));
    for (line, words) in [
        ("ordination out", ">2<"),
        ("differences out --groups 1,2", "1 against 2"),
        ("differences out --groups 2,1", "2 against 1"),
    ] {
        desk.ok(&format!("plot {line} -o figure.svg"));
        assert!(desk.read("figure.svg").contains(words), "{line}");
    }
    desk.fails("plot van-krevelen out --sample s0", 2, "NAME.peaks.csv");
    desk.fails("plot scatter out/samples.csv --x o_c --y h_c", 2, "plot ordination");
    desk.fails("study in/blank.csv --metadata m.csv", 1, "every sample as a blank");
}

#[test]
fn a_stopped_run_goes_on_and_no_old_result_is_served() {
    let desk = desk();
    desk.ok(&format!("{STUDY} -o whole --threads 1"));
    desk.ok("study in/s0.csv in/s1.csv in/s2.csv in/s3.csv -o part");
    let written =
        |name: &str| desk.path(&format!("part/samples/{name}.peaks.csv")).metadata().unwrap().modified().unwrap();
    let first = written(".alone/s0");
    std::fs::remove_file(desk.path("part/samples/.alone/.s1.stamp")).unwrap();
    desk.write("part/samples/.alone/s2.peaks.csv", "half");
    desk.ok(&format!("{STUDY} -o part"));
    let second = written("s0");
    desk.write("part/samples/s2.peaks.csv", "half");
    desk.ok(&format!("{STUDY} -o part"));
    assert_eq!([written(".alone/s0"), written("s0")], [first, second]);
    assert_same(&desk, "whole", "part");

    desk.write("in/s0.csv", desk.read("in/s5.csv"));
    desk.ok(&format!("{STUDY} -o part"));
    assert!(desk.read("part/samples/s0.peaks.csv") == desk.read("part/samples/s5.peaks.csv"));
    desk.ok("study in/s1.csv -o part --fdr 0.002");
    assert_eq!(desk.json("part/samples/s1.summary.json")["settings"]["fdr"], 0.002);
    assert!(!desk.path("part/comparisons.csv").exists());
}

#[test]
fn earlier_results_give_the_same_study_unless_the_settings_differ() {
    let desk = desk();
    desk.ok(&format!("{STUDY} -o direct"));
    desk.ok("assign in/blank.csv in/s0.csv in/s1.csv in/s2.csv in/s3.csv in/s4.csv in/s5.csv -o jobs --format parquet");
    desk.ok("study jobs --metadata in/samples.csv --config direct/study.json -o gathered");
    assert_same(&desk, "direct", "gathered");
    // What a study lent is no evidence in the next one.
    desk.ok("study direct/samples --metadata in/samples.csv --config direct/study.json -o twice");
    assert_same(&desk, "direct", "twice");
    desk.ok("study jobs/s1.summary.json --fdr 0.05 -o again");
    assert_eq!(desk.json("again/samples/s1.summary.json")["settings"]["fdr"], 0.05);
}

#[test]
fn the_samples_tables_are_the_studys_answer_and_mark_what_was_lent() {
    let desk = Desk::new();
    for at in 0..3 {
        desk.ok(&format!("simulate --sample metabolites --roughness 1 --replicate {at} -o in/s{at}.csv"));
    }
    desk.ok("study in -o together");
    desk.ok("study in -o alone --alone");
    desk.ok("assign in/s0.csv -o own");
    assert!(desk.read("alone/samples/s0.peaks.csv") == desk.read("own/s0.peaks.csv"));
    let ions = |file: &str, is_in: &dyn Fn(&super::Row) -> bool| -> std::collections::BTreeSet<String> {
        rows(&desk.read(file))
            .into_iter()
            .filter(is_in)
            .map(|row| format!("{} {}", row["formula"], row["ion"]))
            .collect()
    };
    let [together, alone] = ["together", "alone"].map(|study| {
        let own = ions(&format!("{study}/samples/s0.peaks.csv"), &|row| row["status"] == "assigned");
        assert_eq!(own, ions(&format!("{study}/formulae.csv"), &|row| row["s0"] != "0"));
        own
    });
    assert_eq!(ions("together/samples/s0.peaks.csv", &|row| row["lent"] == "1"), &together - &alone);
    let lent = rows(&desk.read("together/samples/s0.peaks.csv")).into_iter().find(|row| row["lent"] == "1").unwrap();
    let why = desk.ok(&format!("explain together/samples/s0.peaks.csv {}", lent["mz"])).out;
    assert!(why.contains("of the 2 other samples hold this ion") && why.contains(&lent["formula"]), "{why}");
}

#[test]
fn faults_are_listed_and_stop_nothing_else() {
    let desk = desk();
    desk.write("in/bad.csv", "mz,intensity\n200.1,5\nx,7\n");
    desk.write("other/s1.csv", desk.read("in/s1.csv"));
    desk.ok("simulate --compounds 700 --seed 9 -o in/s2.csv");
    desk.ok("simulate --compounds 200 --mode pos -o in/cations.csv");
    desk.write("in/samples.csv", desk.read("in/samples.csv").replace("S5.csv", "s55.csv") + "in/s1.csv;dark\n");
    let run = desk.run("study in other --metadata in/samples.csv --group treatment -o out");
    assert_eq!(run.status, 1);
    for words in [
        "bad.csv:3: m/z \"x\"",
        "did you mean \"s5.csv\"?",
        "\"S1.csv\" matches several inputs",
        "differ in polarity",
        "far from replicates: s2",
        "few formulae: ",
    ] {
        assert!(run.err.contains(words), "{words}: {}", run.err);
    }
    assert!(desk.json("out/study.json")["failures"][0]["input"].as_str().unwrap().ends_with("bad.csv"));
    desk.fails(&format!("{STUDY} -o in"), 2, "would write over its input");
    desk.fails("study in --metadata in/samples.csv --group tretment", 2, "did you mean \"Treatment\"?");
}
