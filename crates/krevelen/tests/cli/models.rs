//! Replicates, models, controls and subsets, on tables whose every number is known.

use super::{Desk, Row, column, rows};

const STUDY: &str = "study wide.csv --keep-formulae --metadata m.csv -o out";

/// A number from 0 to 1 that has nothing to do with its neighbours.
fn scatter(a: usize, b: usize) -> f64 {
    ((a * 7919 + b * 104_729 + 1) as f64).sin().abs() * 1e4 % 1.0
}

/// Forty formulae, of which every fourth has nitrogen, in the samples of a sheet.
fn desk(sheet: &str, height: impl Fn(usize, usize) -> f64) -> Desk {
    let names: Vec<&str> = sheet.lines().skip(1).map(|line| line.split(',').next().unwrap()).collect();
    let row = |at: usize| {
        let heights: Vec<String> = (0..names.len()).map(|sample| height(at, sample).to_string()).collect();
        format!(
            "C{}H{}O5{},{}\n",
            10 + at,
            if at.is_multiple_of(4) { 15 } else { 14 },
            if at.is_multiple_of(4) { "N" } else { "" },
            heights.join(",")
        )
    };
    let desk = Desk::new();
    desk.write("wide.csv", format!("formula,{}\n{}", names.join(","), (0..40).map(row).collect::<String>()));
    desk.write("m.csv", sheet);
    desk
}

fn sheet(header: &str, samples: usize, row: impl Fn(usize) -> String) -> String {
    format!("sample,{header}\n{}", (0..samples).map(|at| format!("s{at},{}\n", row(at))).collect::<String>())
}

fn table(desk: &Desk, name: &str) -> Vec<Row> {
    rows(&desk.read(&format!("out/{name}.csv")))
}

#[track_caller]
fn assert_near(cell: &str, expected: f64) {
    assert!(
        (cell.parse::<f64>().unwrap() - expected).abs() <= 1e-3 * expected.abs().max(1.0),
        "{cell} is not {expected}"
    );
}

#[test]
fn injections_become_samples_that_hold_what_most_of_them_hold() {
    let design = sheet("water,kind,run", 18, |at| format!("w{},{},{}", at / 3, ["a", "b"][at / 3 % 2], at % 3));
    // Each water's injections are 0.9, 1 and 1.1 times as tall. The first formula is in one of them, the second in two.
    let desk = desk(&design, |at, sample| match (at, sample % 3) {
        (0, 1 | 2) | (1, 0) => 0.0,
        (_, run) => (0.9 + 0.1 * run as f64) * if at < 3 { 1000.0 } else { 100.0 + 900.0 * scatter(at, sample / 3) },
    });
    assert!(desk.ok(&format!("{STUDY} --group kind")).err.contains("give --replicate water"));
    let merged = desk.ok(&format!("{STUDY} --group kind --replicate water")).err;
    assert!(merged.contains("18 injections make 6 samples") && !merged.contains("--replicate"), "{merged}");
    let (samples, formulae) = (table(&desk, "samples"), table(&desk, "formulae"));
    assert_eq!(column(&samples, "sample"), ["w0", "w1", "w2", "w3", "w4", "w5"]);
    assert_eq!((&samples[1]["kind"][..], &samples[1]["run"][..], &samples[1]["injections"][..]), ("b", "", "3"));
    assert_near(&samples[0]["replicates_shared_percent"], 100.0 * 38.0 / 40.0);
    assert_eq!(column(&formulae, "formula")[..2], ["C11H14O5", "C12H14O5"]);
    formulae[..2].iter().for_each(|row| assert_near(&row["w0"], 1000.0));
    assert_eq!(table(&desk, "injections").len(), 18);
    for kind in ["means out", "means out --x kind", "classes out --spread"] {
        desk.ok(&format!("plot {kind} -o f.svg"));
        assert!(desk.read("f.svg").contains("SD of the"), "{kind}");
    }
    assert!(desk.read("out/study.html").contains("Technical replicates were averaged"));
    desk.fails(&format!("{STUDY} --group kind --replicate run"), 2, "differ in kind (a, b)");
}

#[test]
fn a_model_finds_the_effect_that_is_there_and_refuses_what_it_cannot_estimate() {
    let design = sheet("site,crop,region,plot,dose", 12, |at| {
        format!(
            "{},{},r{},{},{}",
            ["M", "W"][at / 6],
            ["C", "S"][at / 3 % 2],
            at / 6,
            ["x", "y", "y", "y"][at / 3],
            at % 3
        )
    });
    // C10H15NO5, which is the second by mass, is four times as tall at W, doubles with each dose, and scatters alike in every cell.
    let desk = desk(&design, |at, sample| match at {
        0 => 100.0 * f64::from(1 << (2 * (sample / 6) + sample % 3)) * [1.0, 1.1, 1.0][sample % 3],
        _ => 1000.0 + 100.0 * scatter(at, sample),
    });
    desk.ok(&format!("{STUDY} --model site*crop+dose --normalise none"));
    let of_formula = table(&desk, "formula_terms").split_off(4);
    assert_eq!(column(&of_formula[..4], "term"), ["site", "crop", "dose", "site:crop"]);
    of_formula.iter().zip([2.0, 0.0, 1.0]).for_each(|(row, estimate)| assert_near(&row["estimate"], estimate));
    assert_eq!(desk.json("out/study.json")["terms"][0]["estimate"], "W less M");
    assert!(table(&desk, "terms").iter().any(|row| row["response"] == "o_c" && row["df_residual"] == "7"));

    // One factor within blocks is the case of --group with --pair.
    desk.ok(&format!("{STUDY} --model crop --group crop --pair site"));
    let summary = desk.json("out/study.json");
    for name in ["r_squared", "pseudo_f"] {
        assert_near(&summary["terms"][0][name].to_string(), summary["permanova"][name].as_f64().unwrap());
    }
    let [by_term, by_group] = ["formula_terms", "comparisons"].map(|name| column(&table(&desk, name), "p_value"));
    by_term.iter().zip(&by_group).skip(2).for_each(|(a, b)| assert_near(a, b.parse().unwrap()));

    let before = desk.read("out/terms.csv");
    for (flags, status, words) in [
        ("--model site+region", 2, "site cannot be estimated: it is confounded with region"),
        ("--model site*plot", 2, "no sample has site=W with plot=x"),
        ("--model site --pair region", 2, "does not vary within the pairs"),
        ("--model site*crop*factor(dose)", 2, "use up all 12 samples"),
        ("--model stie", 2, "did you mean \"site\""),
        ("--model site --where site=W", 2, "all samples have one value"),
        ("--where site=w", 1, "the column holds M, W"),
        ("--filter S>0", 1, "no formula meets"),
        ("--max-cv 30", 2, "mark them with qc"),
    ] {
        desk.fails(&format!("{STUDY} {flags}"), status, words);
    }
    assert_eq!(desk.read("out/terms.csv"), before);
    desk.write("m.csv", design.replace("s0,M,C", "s0,M,"));
    assert!(desk.ok(&format!("{STUDY} --model crop")).err.contains("for an empty cell in the metadata: s0"));
}

#[test]
fn identical_samples_get_no_number() {
    let desk = desk(&sheet("kind", 6, |at| ["a", "b"][at % 2].into()), |at, _| 100.0 + at as f64);
    desk.fails(&format!("{STUDY} --group kind --model kind"), 1, "all samples are identical");
    assert!(column(&table(&desk, "comparisons"), "p_value").iter().all(String::is_empty));
}

#[test]
fn subsets_are_chosen_and_weighted_by_number() {
    let desk = desk(&sheet("site,depth", 6, |at| format!("{},{}", ["M", "W"][at % 2], 10 * at)), |at, sample| {
        100.0 + 900.0 * scatter(at, sample)
    });
    desk.ok(&format!("{STUDY} --filter N>0 --where site=W --where depth<40 --weighting number"));
    let samples = table(&desk, "samples");
    assert_eq!(column(&samples, "sample"), ["s1", "s3"]);
    assert_near(&samples[0]["o_c"], (0..10).map(|at| 0.5 / f64::from(10 + 4 * at)).sum());
    assert_eq!(desk.json("out/study.json")["formulae"]["removed_by_filter"], 30);
    assert_near(
        &column(&table(&desk, "normalised"), "s1")
            .iter()
            .map(|cell| cell.parse::<f64>().unwrap())
            .sum::<f64>()
            .to_string(),
        1.0,
    );
}

#[test]
fn controls_show_their_variation_and_their_drift_is_taken_out() {
    let design = sheet("role,order", 9, |at| format!("{},{at}", ["QC", "sample"][at % 2]));
    // The first ten formulae fade by a tenth with each injection.
    let desk =
        desk(&design, |at, sample| (1000.0 + at as f64) * if at < 10 { 0.9f64.powi(sample as i32) } else { 1.0 });
    desk.ok(&format!("{STUDY} --normalise none --max-cv 20"));
    let formulae = table(&desk, "formulae");
    // 1, 0.81, 0.6561, 0.531441 and 0.430467 have a mean of 0.685602 and a standard deviation of 0.225809.
    assert_near(&formulae[0]["cv_qc"], 32.936);
    assert_eq!(
        (&formulae[9]["excluded"][..], &formulae[10]["excluded"][..], table(&desk, "bray-curtis").len()),
        ("cv", "", 4)
    );
    desk.ok("plot drift out -o f.svg");
    desk.ok(&format!("{STUDY} --normalise none --correct-drift"));
    // Each sample then has the controls' geometric mean.
    ["s1", "s7"].iter().for_each(|sample| assert_near(&table(&desk, "formulae")[1][*sample], 656.1));
    desk.write("m.csv", design.replace("s3,sample,3", "s3,sample,"));
    desk.fails(&format!("{STUDY} --correct-drift"), 2, "no number in the order of injection: s3");
}

#[test]
fn unequal_limits_are_told_and_made_one() {
    let height = |at: usize, sample: usize| 1000.0 * 0.9f64.powi(at as i32) * (1.0 + 0.02 * scatter(at, sample / 2));
    let desk = desk(&sheet("kind", 6, |at| ["keen", "dull"][at % 2].into()), |at, sample| match sample % 2 {
        0 => height(at, sample),
        _ => {
            if at < 25 {
                7.0 * height(at, sample)
            } else {
                0.0
            }
        }
    });
    assert!(desk.ok(&format!("{STUDY} --group kind")).err.contains("give --common-limit"));
    assert!(!desk.ok(&format!("{STUDY} --group kind --common-limit")).err.contains("give --common-limit"));
    let samples = table(&desk, "samples");
    assert!(samples.chunks(2).all(|two| two[0]["formulae"] == two[1]["formulae"] && two[0]["o_c"] == two[1]["o_c"]));
}

#[test]
fn two_polarities_make_one_sample_in_which_each_has_half() {
    let desk = Desk::new();
    for (name, ion, rows) in [
        ("a-", "[M-H]-", "C9H10O4,30\nC10H12O5,10"),
        ("a+", "[M+H]+", "C9H10O4,1000\nC8H11N,3000"),
        ("blank-", "[M-H]-", "C10H12O5,1"),
    ] {
        let rows: String = rows.lines().map(|row| format!("{ion},{row}\n")).collect();
        desk.write(&format!("in/{name}.csv"), format!("ion,formula,intensity\n{rows}"));
    }
    desk.write("m.csv", "file,water,role\na-.csv,a,\na+.csv,a,\nblank-.csv,,blank\n");
    let study = "study in --keep-formulae --metadata m.csv -o out";
    assert!(desk.ok(&format!("{study} --sum-ions")).err.contains("give --join"));
    desk.ok(&format!("{study} --join water"));
    let shares = table(&desk, "normalised");
    for (formula, share) in [("C8H11N", 0.375), ("C9H10O4", 0.375 + 0.125), ("C10H12O5", 0.125)] {
        assert_near(&shares.iter().find(|row| row["formula"] == formula).unwrap()["a"], share);
    }
    assert_near(
        &table(&desk, "samples").iter().find(|row| row["sample"] == "a").unwrap()["o_c"],
        0.5 * 4.0 / 9.0 + 0.125 * 0.5,
    );
    desk.fails(&format!("{study} --replicate water"), 2, "give --join too");
}
