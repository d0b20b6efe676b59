//! What a release offered, and what users stored with it. `tests/promised` is never changed, only added to.
//! `UPDATE_PROMISES=1 cargo test` adds today's flags and columns to its list.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Desk, rows};

fn promised(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/promised").join(name)
}

/// A desk with the stored studies of format 1 in `old`, `runs`, `merged` and `lent`, and the files beside them.
fn desk() -> Desk {
    let desk = Desk::new();
    for (from, to) in [
        ("format-1/study", "old"),
        ("format-1/study/samples", "old/samples"),
        ("format-1/runs", "runs"),
        ("format-1/runs/samples", "runs/samples"),
        ("format-1/modelled", "merged"),
        ("format-1/planned-work/study", "lent"),
        ("format-1/planned-work/study/samples", "lent/samples"),
        ("format-1/planned-work/study/samples/.alone", "lent/samples/.alone"),
        ("format-1", "."),
    ] {
        for file in
            promised(from).read_dir().unwrap().map(|entry| entry.unwrap()).filter(|entry| entry.path().is_file())
        {
            desk.write(&format!("{to}/{}", file.file_name().to_str().unwrap()), std::fs::read(file.path()).unwrap());
        }
    }
    desk
}

#[track_caller]
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match then {
        Value::Object(entries) => {
            entries.iter().for_each(|(key, value)| assert_holds(&now[key], value, &format!("{place}.{key}")))
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

/// A stored study, once its summary and each of its tables are found to open whole.
fn whole_study(desk: &Desk, folder: &str) -> krevelen::Study {
    let study = krevelen::Study::open(desk.path(folder)).unwrap();
    assert_holds(&serde_json::to_value(study.summary()).unwrap(), &desk.json(&format!("{folder}/study.json")), folder);
    for name in study.summary().files.iter().filter_map(|file| file.strip_suffix(".csv")) {
        let (table, stored) = (study.table(name).unwrap(), rows(&desk.read(&format!("{folder}/{name}.csv"))));
        assert_eq!((table.rows(), table.columns.len()), (stored.len(), stored[0].len()), "{name}");
    }
    assert!(study.table("long").unwrap().rows() > study.summary().formulae.kept);
    study
}

#[test]
fn a_paired_study_of_runs_and_the_summary_of_a_transient_open_whole() {
    let desk = desk();
    whole_study(&desk, "runs");
    for file in ["runs/samples/s1_dark.summary.json", "transient.summary.json"] {
        let summary = krevelen::Summary::from_file(&desk.path(file)).unwrap();
        assert_holds(&serde_json::from_str(&summary.to_json()).unwrap(), &desk.json(file), file);
    }
    for line in ["plot fates runs", "plot means runs", "plot chromatogram runs/samples/s1_dark.peaks.csv"] {
        desk.ok(line);
    }
}

#[test]
fn studies_with_a_model_and_with_lent_formulae_open_whole() {
    let desk = desk();
    assert_eq!(whole_study(&desk, "merged").summary().terms[0].name, "water");
    for line in ["plot reactions merged", "plot drift merged"] {
        desk.ok(line);
    }
    whole_study(&desk, "lent");
    let file = "lent/samples/dark.summary.json";
    let summary = krevelen::Summary::from_file(&desk.path(file)).unwrap();
    assert_holds(&serde_json::from_str(&summary.to_json()).unwrap(), &desk.json(file), file);
    let peak = rows(&desk.read("lent/samples/dark.peaks.csv")).into_iter().find(|row| row["status"] == "assigned");
    let words = desk.ok(&format!("explain lent/samples/dark.peaks.csv {}", peak.unwrap()["mz"])).out;
    assert!(words.contains("other samples"), "{words}");
}

#[test]
fn files_of_format_1_open_whole() {
    let desk = desk();
    let summary = krevelen::Summary::from_file(&desk.path("old/samples/dark.summary.json")).unwrap();
    assert_holds(&serde_json::to_value(&summary).unwrap(), &desk.json("old/samples/dark.summary.json"), "summary");
    let assigned = rows(&desk.read("old/samples/dark.peaks.csv")).into_iter().filter(|row| row["status"] == "assigned");
    let formulae: BTreeSet<String> = assigned.map(|row| row["formula"].clone()).collect();
    assert_eq!(summary.counts.distinct_formulae, formulae.len());
    let study = whole_study(&desk, "old");
    assert_eq!(desk.table("peaks old/samples/dark.peaks.csv").len(), summary.counts.peaks);
    for line in [
        "plot errors old/samples/dark.peaks.csv",
        "plot differences old",
        "assign old/samples/dark.peaks.csv --config old/samples/dark.summary.json",
    ] {
        desk.ok(line);
    }
    desk.ok("study old/samples --metadata metadata.csv --config config.toml -o new");
    assert_holds(&desk.json("new/study.json")["study"], &desk.json("old/study.json")["study"], "options");
    assert_eq!(desk.json("new/study.json")["formulae"]["proposed"], study.summary().formulae.proposed);
}

#[test]
fn a_newer_format_is_refused() {
    let desk = desk();
    for file in ["old/study.json", "old/samples/dark.summary.json"] {
        desk.write(file, desk.read(file).replace("\"format_version\": 1", "\"format_version\": 999"));
    }
    for line in ["plot ordination old", "study old/samples/dark.peaks.csv", "plot errors old/samples/dark.peaks.csv"] {
        desk.fails(line, 1, "format version is 999");
    }
}

/// Each command's flags, and each table's columns.
fn offered(desk: &Desk) -> BTreeSet<String> {
    let (mut offered, help) = (BTreeSet::new(), desk.ok("--help").out);
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    for command in
        listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).filter(|word| !["", "help"].contains(word))
    {
        let help = desk.ok(&format!("{command} --help")).out;
        let flags =
            help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --")).flat_map(|line| {
                line.split([' ', ',']).filter(|word| !word.is_empty()).take_while(|word| word.starts_with('-'))
            });
        offered.extend(flags.map(|flag| format!("{command} {flag}")));
    }
    let mut add = |table: &str, text: &str| {
        offered.extend(text.lines().next().unwrap().split(',').map(|column| format!("{table}: {column}")))
    };
    let all: Vec<&str> = krevelen_core::descriptors::DESCRIPTORS.iter().map(|descriptor| descriptor.name).collect();
    add("descriptors", &desk.ok(&format!("describe C6H6 --columns {}", all.join(","))).out);
    for line in [
        "describe C6H6",
        "search 353.0878",
        "search --steps 353.0878",
        "isobars 400 --invalid",
        "mara-table",
        "compare old/samples/dark.peaks.csv old/samples/dark.peaks.csv",
        "peaks old/samples/dark.peaks.csv",
    ] {
        add(line, &desk.ok(line).out);
    }
    desk.ok("study old/samples --metadata metadata.csv --group treatment --fdr 0.02 -o new");
    for folder in ["new", "new/samples"] {
        desk.list(folder)
            .iter()
            .filter(|file| file.ends_with(".csv") && !file.starts_with("light"))
            .for_each(|file| add(file, &desk.read(&format!("{folder}/{file}"))));
    }
    desk.ok("study runs/samples --metadata runs.csv --group treatment --pair site --correlate DOC -o paired");
    desk.ok("study runs/samples --metadata runs.csv --group treatment --reference dark --model treatment --order DOC -o modelled");
    for file in
        ["terms.csv", "formula_terms.csv", "injections.csv", "reactions.csv", "reaction_counts.csv", "byproducts.csv"]
    {
        add(file, &desk.read(&format!("modelled/{file}")));
    }
    for file in ["by_time.csv", "correlations.csv", "fates.csv"] {
        add(&format!("paired {file}"), &desk.read(&format!("paired/{file}")));
    }
    desk.ok("assign runs/samples/s1_dark.peaks.csv --segment 2 -o timed");
    for table in ["peaks", "segments", "elution"] {
        add(&format!("timed {table}.csv"), &desk.read(&format!("timed/s1_dark.peaks.{table}.csv")));
    }
    offered.extend(krevelen::FigureKind::NAMES.iter().map(|kind| format!("plot {kind}")));
    offered
}

#[test]
fn no_flag_or_column_is_taken_away() {
    let (offered, path) = (offered(&desk()), promised("interface.txt"));
    let promised: BTreeSet<String> = std::fs::read_to_string(&path).unwrap().lines().map(Into::into).collect();
    assert_eq!(promised.difference(&offered).collect::<Vec<_>>(), [""; 0], "these were promised");
    if std::env::var_os("UPDATE_PROMISES").is_some() {
        std::fs::write(path, offered.iter().flat_map(|line| [line, "\n"]).collect::<String>()).unwrap();
    } else {
        assert_eq!(offered.difference(&promised).collect::<Vec<_>>(), [""; 0], "run UPDATE_PROMISES=1 cargo test");
    }
}
