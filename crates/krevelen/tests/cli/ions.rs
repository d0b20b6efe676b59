//! A formula that is seen as several ions. Simulated organic matter in positive mode has `[M+H]+` and `[M+Na]+`.

use std::collections::{BTreeMap, BTreeSet};

use super::{Desk, Row, column, rows};

fn number(row: &Row, name: &str) -> f64 {
    row[name].parse().unwrap()
}

fn distinct(rows: &[Row]) -> usize {
    column(rows, "formula").into_iter().collect::<BTreeSet<_>>().len()
}

#[test]
fn a_run_counts_both_ions_and_distinct_formulae() {
    let desk = Desk::new();
    desk.ok("simulate --mode pos --compounds 900 -o river.csv");
    let console = desk.ok("assign river.csv --columns element_group -o out").err;
    let mut assigned = rows(&desk.read("out/river.peaks.csv"));
    assigned.retain(|row| row["status"] == "assigned");
    let (ions, formulae) = (assigned.len(), distinct(&assigned));
    assert!(formulae + 100 < ions && ions < 1000, "{ions} ions of {formulae} formulae");

    let summary = desk.json("out/river.summary.json");
    assert_eq!([&summary["counts"]["assigned"], &summary["counts"]["distinct_formulae"]], [ions, formulae]);
    let cho: Vec<Row> = assigned.iter().filter(|row| row["element_group"] == "CHO").cloned().collect();
    let share = &summary["shares"]["element_group"]["CHO"];
    assert_eq!([&share["ions"], &share["formulae"]], [cho.len(), distinct(&cho)]);
    let mean = assigned.iter().map(|row| number(row, "O") / number(row, "C")).sum::<f64>() / ions as f64;
    assert!((summary["means"]["ion_number_weighted"]["o_c"].as_f64().unwrap() - mean).abs() < 1e-8);

    assert!(console.contains(&format!("{formulae} distinct, seen as {ions} ions")), "{console}");
    let page = desk.read("out/river.html");
    assert!(page.contains(&format!("{ions} ions of {formulae} distinct formulae")));
    assert!(page.contains(&format!("{ions} were assigned, as ions of {formulae} distinct neutral formulae")));
    desk.ok("plot classes out/river.peaks.csv --count -o figure.svg");
    assert!(desk.read("figure.svg").contains("Share of the ions"));
}

#[test]
fn a_study_can_add_the_ions_of_a_formula() {
    let (desk, names) = (Desk::new(), ["s0", "s1", "s2", "s3"]);
    for (replicate, name) in names.iter().enumerate() {
        desk.ok(&format!("simulate --mode pos --compounds 900 --replicate {replicate} -o in/{name}.csv"));
    }
    desk.write("m.csv", "file,site\ns0,bog\ns1,bog\ns2,fen\ns3,fen\n");
    desk.ok("study in --metadata m.csv --group site -o apart");
    let study = "study apart/samples --metadata m.csv";
    desk.ok(&format!("{study} --group site --sum-ions --min-presence 1 -o added"));
    let [apart, added] = ["apart", "added"].map(|folder| rows(&desk.read(&format!("{folder}/formulae.csv"))));
    let mut ions: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    apart.iter().for_each(|row| ions.entry(&row["formula"]).or_default().push(row));
    assert!(added.len() == ions.len() && ions.len() + 100 < apart.len());

    for row in &added {
        let own = &ions[row["formula"].as_str()];
        let sums = names.map(|name| own.iter().map(|ion| number(ion, name)).sum::<f64>());
        assert!(names.iter().zip(sums).all(|(name, sum)| (number(row, name) - sum).abs() <= 1e-9 * sum), "{row:?}");
        let holds = sums.map(|sum| sum > 0.0);
        assert_eq!(number(row, "samples") as usize, holds.iter().filter(|holds| **holds).count());
        assert_eq!(row["excluded"].is_empty(), holds[0] && holds[1] || holds[2] && holds[3], "{row:?}");
        let tallest = own.iter().max_by(|a, b| number(a, "mean_intensity").total_cmp(&number(b, "mean_intensity")));
        assert!(row["ion"].starts_with(&tallest.unwrap()["ion"]) && row["mz"] == tallest.unwrap()["mz"]);
        assert_eq!(row["ion"].split("; ").count(), own.len());
    }

    let kept: Vec<Row> = added.iter().filter(|row| row["excluded"].is_empty()).cloned().collect();
    let kept_ions: usize = kept.iter().map(|row| ions[row["formula"].as_str()].len()).sum();
    let steps = &desk.json("added/study.json")["formulae"];
    assert_eq!([&steps["kept"], &steps["distinct_formulae"]], [kept_ions, kept.len()]);
    assert_eq!(desk.json("apart/study.json")["formulae"]["distinct_formulae"], ions.len());
    for table in ["normalised", "comparisons"] {
        assert_eq!(column(&rows(&desk.read(&format!("added/{table}.csv"))), "formula"), column(&kept, "formula"));
    }
    let in_first: Vec<Row> = apart.iter().filter(|row| number(row, "s0") > 0.0).cloned().collect();
    let first = &rows(&desk.read("apart/samples.csv"))[0];
    assert_eq!(number(first, "formulae") as usize, in_first.len());
    assert_eq!(number(first, "distinct_formulae") as usize, distinct(&in_first));

    // Each sample is normalised to a sum of 1, however many ions share a row.
    let long = krevelen::Study::open(desk.path("added")).unwrap().table("long").unwrap();
    let total: f64 = (0..long.rows()).filter_map(|row| long.column("normalised")?.number(row)).sum();
    assert!((total - 4.0).abs() < 1e-9, "{total}");
    for kind in ["differences", "van-krevelen", "kendrick"] {
        desk.ok(&format!("plot {kind} added -o figure.svg"));
    }
    desk.ok(&format!("{study} --config added/study.json -o again"));
    assert!(desk.read("again/formulae.csv") == desk.read("added/formulae.csv"));
}
