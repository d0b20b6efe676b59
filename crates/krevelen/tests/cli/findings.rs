//! What a paper prints beside the formulae: isotopes, by-products, another program's names, and an oil's classes.

use std::collections::HashSet;

use super::{Desk, Row, column, rows};

fn has(row: &Row, column: &str, isotope: &str) -> bool {
    row[column].split(' ').any(|own| own == isotope)
}

#[test]
fn an_isotope_is_seen_where_its_line_is_and_missing_where_that_is_taken_away() {
    let desk = Desk::new();
    desk.ok("simulate --sample chlorinated --compounds 1500 -o tap.csv");
    let (truth, list) = (rows(&desk.read("tap.truth.csv")), desk.read("tap.csv"));
    let lines: Vec<&Row> = truth.iter().filter(|row| row["isotopologue"] == "37Cl1" && row["share"] == "1").collect();
    desk.ok("assign tap.csv -o whole --no-report");
    let named = |folder: &str| {
        rows(&desk.read(&format!("{folder}/tap.peaks.csv"))).into_iter().filter(|row| row["status"] == "assigned")
    };
    let shown: HashSet<&String> = lines.iter().map(|row| &row["formula"]).collect();
    let marks: Vec<bool> = named("whole")
        .filter(|row| shown.contains(&row["formula"]))
        .map(|row| has(&row, "isotopes_seen", "37Cl"))
        .collect();
    assert!(marks.len() > 50 && 10 * marks.iter().filter(|is_seen| **is_seen).count() >= 9 * marks.len());
    let counts = &desk.json("whole/tap.summary.json")["isotopes"]["CHClO"]["37Cl"];
    assert!(counts["seen"].as_f64().unwrap() >= 0.8 * counts["expected"].as_f64().unwrap(), "{counts}");

    // A 13C line is far less decisive, so its formula survives without it.
    let tall =
        named("whole").filter(|row| has(row, "isotopes_seen", "13C") && row["sn"].parse::<f64>().unwrap() > 50.0);
    let tall: HashSet<String> = tall.step_by(10).map(|row| row["formula"].clone()).collect();
    let gone = truth.iter().filter(|row| row["isotopologue"] == "13C1" && tall.contains(&row["formula"]));
    let gone: HashSet<&str> = gone.map(|row| row["mz"].as_str()).collect();
    desk.write(
        "tap.csv",
        list.lines().filter(|line| !gone.contains(line.split(',').next().unwrap())).collect::<Vec<_>>().join("\n"),
    );
    desk.ok("assign tap.csv -o cut --no-report");
    let cut: Vec<Row> = named("cut").filter(|row| tall.contains(&row["formula"])).collect();
    assert!(
        cut.iter().any(|row| has(row, "isotopes_missing", "13C"))
            && !cut.iter().any(|row| has(row, "isotopes_seen", "13C"))
    );
}

#[test]
fn products_are_paired_with_their_precursors_and_counted_by_halogen() {
    let desk = Desk::new();
    let steady: String = (0..30).map(|at| format!("C{}H8O1,100,101,99,100,101,99\n", 8 + at)).collect();
    desk.write(
        "wide.csv",
        format!(
            "formula,r1,r2,r3,t1,t2,t3\n{steady}C12H18O6,8000,8080,7920,2000,2020,1980\nC12H17ClO6,0,0,0,900,910,890\n\
             C12H16Cl2O7,0,0,0,500,510,490\nC12H17BrO6,200,202,198,800,808,792\nC20H30O9,0,0,0,101,0,0\n"
        ),
    );
    desk.write("m.csv", "sample,water\nr1,raw\nr2,raw\nr3,raw\nt1,treated\nt2,treated\nt3,treated\n");
    let study = "study wide.csv --keep-formulae --metadata m.csv --normalise none --group water --reference raw -o out";
    desk.ok(study);
    let pairs = rows(&desk.read("out/reactions.csv"));
    assert_eq!(column(&pairs, "precursor"), ["C12H18O6"; 3]);
    assert_eq!(column(&pairs, "reaction"), ["Cl substitution", "Br substitution", "2 × Cl substitution + oxygenation"]);
    assert_eq!(
        [column(&pairs, "log2_fold_change_precursor"), column(&pairs, "log2_fold_change_product")],
        [["-2"; 3], ["", "2", ""]]
    );
    let first = &rows(&desk.read("out/reaction_counts.csv"))[0];
    assert_eq!(["pairs", "falling", "pairs_by_chance"].map(|name| &first[name][..]), ["1", "1", "0"]);
    let byproducts = rows(&desk.read("out/byproducts.csv"));
    assert_eq!([column(&byproducts, "halogens"), column(&byproducts, "new")], [["Cl1", "Cl2", "Br1"], ["1", "1", "0"]]);

    desk.write("own.csv", "name,formula\nbromination,+Br -H\nmethylene,CH2\n");
    desk.ok(&format!("{study} --transformations own.csv"));
    assert_eq!(column(&rows(&desk.read("out/reactions.csv")), "reaction"), ["bromination"]);
    let within = rows(&desk.read("out/transformations.csv"));
    assert_eq!(
        [column(&within[..2], "transformation"), column(&within[..2], "pairs")],
        [["bromination", "methylene"], ["1", "0"]]
    );
    desk.write("own.csv", "methylene,14.01565\n");
    desk.fails(&format!("{study} --transformations own.csv"), 1, "is a mass");
}

#[test]
fn replicates_of_one_water_make_next_to_nothing_lost_or_new() {
    let desk = Desk::new();
    (0..6).for_each(|at| drop(desk.ok(&format!("simulate --compounds 1500 --replicate {at} -o in/s{at}.csv"))));
    desk.write("m.csv", "file,half\ns0,a\ns1,b\ns2,a\ns3,b\ns4,a\ns5,b\n");
    desk.ok("study in --metadata m.csv --group half -o out --no-report");
    let fates = &desk.json("out/study.json")["comparisons"][0]["fates"];
    let [lost, new, kept] = ["lost", "new", "kept"].map(|fate| fates[fate].as_f64().unwrap());
    assert!(lost + new <= 0.003 * kept, "{fates}");
}

#[test]
fn another_table_is_matched_peak_by_peak_though_it_was_calibrated_apart() {
    let desk = Desk::with_river();
    desk.ok("assign river.csv -o . --no-report");
    let ours: Vec<Row> =
        rows(&desk.read("river.peaks.csv")).into_iter().filter(|row| row["status"] == "assigned").collect();
    // They leave out the first ten, call the next five otherwise, give ions' formulae, and have one peak of their own.
    let line = |(at, row): (usize, &Row)| {
        let ion = format!("{}H-1", row["formula"]).parse::<krevelen::Formula>().unwrap();
        let formula =
            if at < 15 { format!("{ion}C-3H4S") } else { ion.to_string() }.parse::<krevelen::Formula>().unwrap();
        format!("{},{formula}\n", row["mz_theoretical"].parse::<f64>().unwrap() * (1.0 + 3e-6))
    };
    desk.write(
        "theirs.csv",
        format!(
            "m/z,Molecular Formula\n{}1500.5,C80H91O28\n",
            ours.iter().enumerate().skip(10).map(line).collect::<String>()
        ),
    );
    for first in ["river.peaks.csv", "river.csv"] {
        let peaks = desk.table(&format!("compare {first} theirs.csv"));
        let count = |word: &str| peaks.iter().filter(|row| row["agreement"] == word).count();
        assert_eq!(["same", "different", "first only", "second only"].map(count), [ours.len() - 15, 5, 10, 1]);
        assert!(
            peaks.iter().filter(|row| row["agreement"] == "different").all(|row| row["why"].contains("ppm off")),
            "{first}"
        );
    }
    assert_eq!(desk.table("compare river.peaks.csv theirs.csv --counts")[0]["different"], "5");
    desk.fails("compare river.peaks.csv river.csv", 1, "holds no formulae");
}

#[test]
fn a_class_has_the_means_of_its_peaks() {
    let desk = Desk::new();
    desk.ok("simulate --sample oil --compounds 1500 -o oil.csv");
    desk.ok("assign oil.csv -o . --no-report");
    let (peaks, class) = (rows(&desk.read("oil.peaks.csv")), &rows(&desk.read("oil.classes.csv"))[0]);
    let own = || peaks.iter().filter(|row| row["status"] == "assigned" && row["class"] == class["class"]);
    let number = |row: &Row, name: &str| row[name].parse::<f64>().unwrap();
    let total: f64 = own().map(|row| number(row, "intensity_summed")).sum();
    for (mean, of) in [("mean_dbe", "dbe"), ("mean_carbon_number", "C")] {
        let sum: f64 = own().map(|row| number(row, of) * number(row, "intensity_summed")).sum();
        assert!((number(class, mean) - sum / total).abs() < 1e-3);
    }
    assert!((0.0..=0.9).contains(&number(class, "planar_slope")));
}
