//! The user's own list of formulae.

use super::contaminants::desk;
use super::{Desk, rows};

const LIST: &str = "Compound;Molecular Formula\n=1+1;C16H32O2\n<b>palmitic</b>, acid;CH3(CH2)14COOH\n\
    PFOS;C8HF17O3S\ntypo;C8F17Qq\n";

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

#[test]
fn permanent_cations_and_labelled_standards_are_found() {
    let desk = Desk::new();
    desk.ok("simulate --mode pos --compounds 900 --drift 0 -o river.csv");
    let river = desk.ok("peaks river.csv").out;
    let mut list: String = rows(&river).iter().map(|row| format!("{},{}\n", row["mz"], row["intensity"])).collect();
    // C21H38N+ and [M+H]+ of C14H11D3O3, each with its 13C peak.
    let height = rows(&river).iter().map(|row| row["intensity"].parse::<f64>().unwrap()).fold(0.0, f64::max) / 4.0;
    for (mz, carbons) in [(304.299_877, 21.0), (234.120_401, 14.0)] {
        list += &format!("{mz},{height}\n{},{}\n", mz + 1.003_355, height * 0.0108 * carbons);
    }
    desk.write("spiked.csv", format!("mz,intensity\n{list}"));
    desk.write("list.csv", "name,formula\nbenzalkonium,C21H38N.Cl\nnaproxen-d3,C14H11[2]H3O3\n");
    desk.ok("assign spiked.csv --suspects list.csv --no-report -o out");
    let mut found: Vec<String> = (rows(&desk.read("out/spiked.peaks.csv")).iter())
        .filter(|row| row["status"] == "assigned" && !row["suspect"].is_empty())
        .map(|row| format!("{} {} {} {}", row["suspect"], row["formula"], row["ion"], row["contaminant"]))
        .collect();
    found.sort();
    assert_eq!(found, ["benzalkonium C21H38N [M]+ ", "naproxen-d3 C14H11D3O3 [M+H]+ labelled standard"]);
}
