//! `--elements` with a leading `+`.

use super::{Desk, column};

#[test]
fn added_elements_join_the_presets_and_are_repeated_from_a_summary() {
    let desk = Desk::with_river();
    desk.ok("assign river.csv --elements +Se0-2,N0-4 -o first");
    let elements = |folder: &str| {
        desk.json(&format!("{folder}/river.summary.json"))["settings"]["elements"].as_str().unwrap().to_string()
    };
    assert!(["C1-", "N0-4", "S0-", "Se0-2"].iter().all(|range| elements("first").contains(range)));
    desk.ok("assign river.csv --config first/river.summary.json -o again");
    assert_eq!(desk.read("again/river.peaks.csv"), desk.read("first/river.peaks.csv"));
    for key in ["settings", "starting_points"] {
        assert_eq!(desk.json("again/river.summary.json")[key], desk.json("first/river.summary.json")[key]);
    }
    desk.ok("assign river.csv --config first/river.summary.json --elements C1-60,H2-120,O0-30 -o walls");
    assert_eq!(elements("walls"), "C1-60,H2-120,O0-30");
}

#[test]
fn the_data_may_still_widen_added_elements() {
    let desk = Desk::new();
    desk.ok("simulate --sample chlorinated --compounds 2500 -o tap.csv");
    desk.ok("assign tap.csv --elements +Se0-1 -o .");
    let elements = desk.json("tap.summary.json")["settings"]["elements"].to_string();
    assert!(elements.contains("Cl0-") && elements.contains("Se0-1"), "{elements}");
}

#[test]
fn search_and_isobars_take_added_elements() {
    let desk = Desk::new();
    // Selenomethionine with 80Se: 60 + 11 × 1.007825 + 14.003074 + 2 × 15.994915 + 79.916522
    let finds = |flags: &str| {
        column(&desk.table(&format!("search 196.9955 --neutral {flags}")), "formula").contains(&"C5H11NO2Se".into())
    };
    assert!(finds("--elements +Se0-2") && !finds(""));
    let isobars = column(&desk.table("isobars 94 --elements +N0-2"), "formula");
    assert!(["C6H6O", "C5H6N2"].iter().all(|formula| isobars.contains(&formula.to_string())), "{isobars:?}");
    desk.fails("search 200 --elements +F0-1,Cl0-1,Br0-1,I0-1,Si0-1,Se0-1,B0-1", 2, "13 elements");
}

#[test]
fn a_list_without_carbon_is_warned_of() {
    let said = Desk::with_river().ok("assign river.csv --elements Se0-2 --quiet").err;
    assert!(said.contains("no carbon") && said.contains("--elements +Se0-2"), "{said}");
}
