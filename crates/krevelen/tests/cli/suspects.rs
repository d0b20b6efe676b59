//! The user's own list of formulae.

use super::contaminants::desk;
use super::{Desk, rows};

const LIST: &str = "Compound;Molecular Formula\n=1+1;C16H32O2\n<b>palmitic</b>, acid;CH3(CH2)14COOH\n\
    PFOS;C8HF17O3S\nsalt;C8F17O3S-\n";

#[test]
fn suspects_are_named_as_text_and_counted() {
    let desk = desk();
    desk.write("lab/list.csv", LIST);
    desk.write("lab/lab.toml", "suspects = \"list.csv\"\n");
    let said = desk.ok("assign dirty.csv --config lab/lab.toml -o out").err;
    assert!(said.contains("1 of 3 not found, 2 found: =1+1; <b>palmitic</b>, acid"), "{said}");
    assert!(said.contains("one row of --suspects was not searched") && said.contains("list.csv:5"), "{said}");
    for row in rows(&desk.read("out/dirty.peaks.csv")) {
        assert_eq!(row["suspect"], if row["formula"] == "C16H32O2" { "'=1+1; <b>palmitic</b>, acid" } else { "" });
    }
    let suspects = krevelen::Summary::from_file(&desk.path("out/dirty.summary.json")).unwrap().suspects.unwrap();
    assert_eq!((suspects.found.len(), suspects.not_found, suspects.unread_rows.len()), (2, 1, 1));
    assert!(suspects.found[0].ion.name() == "[M-H]-" && (suspects.found[0].mz - 255.232_954).abs() < 2e-4);
    let page = desk.read("out/dirty.html");
    assert!(page.contains("<h2>Suspects</h2>") && page.contains("A list of 3 suspects was searched"));
    assert!(page.contains("palmitic") && !page.contains("<b>palmitic"));

    desk.ok("assign dirty.csv --config out/dirty.summary.json -o again");
    assert_eq!(desk.read("again/dirty.peaks.csv"), desk.read("out/dirty.peaks.csv"));
}

#[test]
fn a_study_follows_a_changed_list_and_takes_it_for_no_sample() {
    let desk = desk();
    desk.write("in/dirty.csv", desk.read("dirty.csv"));
    for name in ["first", "second"] {
        desk.write("in/list.csv", format!("name,formula\n{name},C16H32O2\n"));
        desk.ok("study in --suspects in/list.csv -o out");
        assert_eq!(desk.json("out/samples/dirty.summary.json")["suspects"]["found"][0]["name"], name);
    }
}

#[test]
fn a_list_that_cannot_be_used_stops_the_run() {
    let desk = Desk::with_river();
    desk.write("names.txt", "caffeine\nsucralose\n");
    desk.fails("assign river.csv --suspects names.txt", 2, "names.txt:1");
    desk.fails("assign river.csv --suspects missing.csv", 2, "missing.csv");
    desk.fails("assign river.csv --suspects -", 2, "standard input");
    assert!(!desk.path("krevelen-results").exists());
}
