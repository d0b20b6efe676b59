//! Pairs, fates, gradients and given formulae, on tables whose every number is known.

use super::{Desk, Row, column, rows};

const STUDY: &str = "study wide.csv --keep-formulae --metadata m.csv --normalise none -o out";
const SITES: [&str; 5] = ["A", "B", "C", "D", "E"];

/// Five sites in the dark and after light, in a table of formulae by samples. Site n is 2ⁿ times as tall as the first.
/// Forty formulae at heights from 100 up do not change; the others have the fates of their comments.
fn desk() -> Desk {
    let steady = (0..40).map(|at| (format!("C{}H{}O5", 10 + at / 2, 12 + 2 * (at % 2)), [100.0 + f64::from(at); 2]));
    let mut formulae: Vec<(String, [f64; 2])> = steady.collect();
    formulae.extend(
        [
            // Lost, new, too weak to tell, and too heavy for the other sample's range.
            ("C15H10O8", [1000.0, 0.0]),
            ("C15H26O3", [0.0, 1000.0]),
            ("C16H10O8", [120.0, 0.0]),
            ("C50H40O20", [1000.0, 0.0]),
        ]
        .map(|(formula, heights)| (formula.to_string(), heights)),
    );
    let names = SITES.map(|site| format!("{site}_dark,{site}_light")).join(",");
    let mut table = format!("formula,{names}\n");
    for (formula, heights) in formulae {
        let cells = (0..5).flat_map(|site| heights.map(|height| (height * f64::from(1 << site)).to_string()));
        table += &format!("{formula},{}\n", cells.collect::<Vec<_>>().join(","));
    }
    // Light raises this one by 1, 2, 1, 2 and 2 in log2, and takes the next from one site only.
    table += "C17H20O9,200,400,400,1600,800,1600,1600,6400,3200,12800\nC18H10O8,1000,0,0,0,0,0,0,0,0,0\n";
    let mut metadata = "sample,site,treatment,dose,pH,depth\n".to_string();
    for (at, site) in SITES.iter().enumerate() {
        metadata +=
            &format!("{site}_dark,{site},dark,{},7,{at}\n{site}_light,{site},light,{},7,{at}\n", 2 * at, 2 * at + 1);
    }
    let desk = Desk::new();
    desk.write("wide.csv", table);
    desk.write("m.csv", metadata);
    desk
}

fn row_of(desk: &Desk, table: &str, formula: &str) -> Row {
    rows(&desk.read(&format!("out/{table}.csv"))).into_iter().find(|row| row["formula"] == formula).unwrap()
}

fn number(row: &Row, name: &str) -> f64 {
    row[name].parse().unwrap()
}

fn figure(desk: &Desk, line: &str) -> String {
    desk.ok(&format!("plot {line} -o figure.svg"));
    desk.read("figure.svg")
}

#[test]
fn pairs_are_suggested_and_then_tested() {
    let desk = desk();
    assert!(desk.ok(&format!("{STUDY} --group treatment")).err.contains("give --pair site"));
    assert!(number(&row_of(&desk, "comparisons", "C17H20O9"), "p_value") > 0.1);

    assert!(!desk.ok(&format!("{STUDY} --group treatment --pair site")).err.contains("warning"));
    let raised = row_of(&desk, "comparisons", "C17H20O9");
    // scipy.stats.ttest_1samp([1, 2, 1, 2, 2], 0), and McNemar's 2 / 2⁵.
    assert_eq!([number(&raised, "log2_fold_change"), number(&raised, "pairs")], [1.6, 5.0]);
    assert!((number(&raised, "p_value") - 0.002837846).abs() < 1e-8);
    assert_eq!(number(&row_of(&desk, "comparisons", "C15H10O8"), "p_presence"), 0.0625);
    assert_eq!(desk.json("out/study.json")["permanova"]["smallest_p"], 0.0625);

    desk.ok(&format!("{STUDY} --group treatment --pair site --reference LIGHT"));
    let turned = row_of(&desk, "comparisons", "C17H20O9");
    assert_eq!((turned["reference"].as_str(), number(&turned, "log2_fold_change")), ("light", -1.6));
    desk.ok("study wide.csv --metadata m.csv --config out/study.json -o again");
    assert!(desk.list("out").iter().all(|file| std::fs::read(desk.path(&format!("out/{file}"))).unwrap()
        == std::fs::read(desk.path(&format!("again/{file}"))).unwrap()));
}

#[test]
fn only_what_the_partner_would_have_shown_is_lost_or_new() {
    let desk = desk();
    desk.ok(&format!("{STUDY} --group treatment --pair site"));
    let fates = ["C15H10O8", "C15H26O3", "C17H20O9", "C16H10O8", "C50H40O20", "C18H10O8"]
        .map(|formula| row_of(&desk, "fates", formula));
    assert_eq!(column(&fates, "fate"), ["lost", "new", "kept", "uncertain", "uncertain", "uncertain"]);
    assert_eq!([&fates[5]["fate_A"], &fates[5]["fate_B"], &fates[5]["pairs_lost"]], ["lost", "", "1"]);
    let counts = desk.read("out/fate_counts.csv");
    assert!(counts.contains("light,dark,,1,41,1,3\nlight,dark,A,2,41,1,2\n"), "{counts}");
    assert!(figure(&desk, "fates out --pair A").contains("lost (2)"));
    assert!(figure(&desk, "fates out --pair A --groups dark,light").contains("new (2)"));
    desk.fails("plot fates out --pair Z", 2, "--pair");
    desk.fails("plot differences out --pair A", 2, "--pair is for fates");
}

#[test]
fn group_means_are_those_of_the_samples() {
    let desk = desk();
    desk.ok(&format!("{STUDY} --group treatment --pair site"));
    let samples = rows(&desk.read("out/samples.csv"));
    let steps: Vec<f64> = samples.chunks(2).map(|pair| number(&pair[1], "o_c") - number(&pair[0], "o_c")).collect();
    let lit: Vec<f64> = samples.chunks(2).map(|pair| number(&pair[1], "o_c")).collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / 5.0;
    let spread = (lit.iter().map(|value| (value - mean(&lit)).powi(2)).sum::<f64>() / 4.0).sqrt();
    let means = rows(&desk.read("out/means.csv"));
    let row = means.iter().find(|row| row["measure"] == "o_c" && row["group"] == "light").unwrap();
    for (name, expected) in [("mean", mean(&lit)), ("sd", spread), ("difference", mean(&steps))] {
        assert!((number(row, name) - expected).abs() < 2e-6, "{name}");
    }
    assert!(number(row, "p_value") < 0.001 && means.iter().any(|row| row["measure"] == "lignin"));
}

#[test]
fn a_gradient_is_ranked_and_a_value_of_whole_pairs_counts_once() {
    let desk = desk();
    assert!(desk.ok(&format!("{STUDY} --group dose")).err.contains("give --correlate dose"));
    desk.ok(&format!("{STUDY} --correlate depth --pair site"));
    // Of the 5! orders of five sites, one rises throughout and one falls.
    let row = row_of(&desk, "correlations", "C17H20O9");
    assert_eq!([&row["samples"], &row["rho"], &row["p_value"]], ["5", "1", "0.01666667"]);
    assert!(desk.ok(&format!("{STUDY} --correlate depth")).err.contains("only 5 different values in 10 samples"));
    // The doses 0 to 9 in five pairs of neighbours have a design effect of 160 / 82.5.
    assert!(desk.ok(&format!("{STUDY} --correlate dose --pair site")).err.contains("count the 10 samples as 5.2"));
}

#[test]
fn faults_in_the_design_are_named_and_the_rest_goes_on() {
    let desk = desk();
    desk.write("m.csv", desk.read("m.csv").replace("E_light,E,light,9", "E_light,F,light,n.d."));
    let warned = desk.ok(&format!("{STUDY} --group treatment --pair site --correlate dose,pH,site")).err;
    for words in [
        "in the group \"light\", and are left out of its tests and fates: E",
        "E_light (\"n.d.\")",
        "\"pH\" is constant",
        "\"site\" holds no numbers",
    ] {
        assert!(warned.contains(words), "{words}: {warned}");
    }
    let raised = row_of(&desk, "comparisons", "C17H20O9");
    assert_eq!([&raised["pairs"], &raised["log2_fold_change"]], ["4", "1.5"]);
    assert!(
        rows(&desk.read("out/correlations.csv")).iter().all(|row| row["variable"] == "dose" && row["samples"] == "9")
    );
    assert!(desk.json("out/study.json")["permanova"]["p_value"].is_null());
    assert!(row_of(&desk, "comparisons", "C15H10O8")["p_presence"].is_empty());

    assert!(desk.ok(&format!("{STUDY} --group pH")).err.contains("the only one is \"7\""));
    assert!(
        !desk.path("out/fates.csv").exists()
            && column(&rows(&desk.read("out/means.csv")), "p_value").concat().is_empty()
    );
    for (flags, words) in [
        ("--group treatment --reference drak", "did you mean \"dark\"?"),
        ("--group treatment --pair sit", "--pair: "),
        ("--pair site", "--pair needs --group"),
        ("--correlate doze", "did you mean \"dose\"?"),
    ] {
        desk.fails(&format!("{STUDY} {flags}"), 2, words);
    }
    desk.fails("plot correlation out", 2, "with --correlate");
}

#[test]
fn every_figure_of_a_study_is_drawn_whole_in_one_column() {
    let desk = desk();
    desk.ok("study wide.csv --keep-formulae --metadata m.csv --group treatment --pair site --correlate dose -o out");
    for (kind, words) in [
        ("fates", "kept (41)"),
        ("correlation", "Correlation with dose"),
        ("loadings --component 2", "PC 2 ("),
        ("upset", "dark (45)"),
        ("upset --by site", "E (45)"),
        ("means", "adjusted p"),
        ("means --by compound_class", "lignin (% of intensity)"),
        ("ordination", ">E_light<"),
        ("pca", "PC 1 ("),
        ("nmds", "NMDS 1 (stress"),
        ("dendrogram", ">light<"),
        ("classes", ">light<"),
        ("quality", ">light<"),
    ] {
        let drawn = figure(&desk, &format!("{kind} out --width 85"));
        assert!(drawn.contains(words) && !drawn.contains('…'), "{kind}");
    }
    // Every formula that has a rho rises with the dose or falls with it, and so is red or blue as the bar says.
    assert!(
        figure(&desk, "correlation out --filter rho<0").contains("<circle")
            && !desk.read("figure.svg").contains("#21918c")
    );
}

#[test]
fn given_tables_of_any_shape_make_one_study() {
    let desk = Desk::new();
    desk.write("long.csv", "Sample;m/z;Formula;Intensity\na;179,0561;C6H12O6;5\na;215,0328;C6H12O6;1\nb;179,0561;C6H12O6;2\nb;180,0595;C5[13C]H12O6;1\nb;200,1;;9\n");
    desk.write("c.csv", "mz,C,H,O,intensity\n179.0561,6,12,6,3\n179.0562,6,12,6,4\n191.0197,6,8,7,8\n");
    desk.write("peaks.csv", "mz,intensity\n179.0561,3\n");
    let run = desk.run("study long.csv c.csv peaks.csv --keep-formulae -o out");
    assert!(
        run.status == 1
            && ["as isotopologues", "intensities are added", "peaks.csv"].iter().all(|words| run.err.contains(words)),
        "{}",
        run.err
    );
    let formulae = rows(&desk.read("out/formulae.csv"));
    let shown: Vec<String> =
        formulae.iter().map(|row| ["formula", "ion", "a", "b", "c"].map(|name| row[name].as_str()).join(" ")).collect();
    assert_eq!(shown, ["C6H12O6 [M-H]- 5 2 7", "C6H8O7 [M-H]- 0 0 8", "C6H12O6 [M+Cl]- 1 0 0"]);
    assert!(["probability", "calibration", "median_error_ppm"].iter().all(|name| {
        formulae[0].get(*name).or(rows(&desk.read("out/samples.csv"))[0].get(*name)).unwrap().is_empty()
    }));
    for own in ["formulae", "normalised", "Report"] {
        desk.ok(&format!("study out/{own}.csv --keep-formulae --sum-ions -o back"));
        assert_eq!(column(&rows(&desk.read("back/normalised.csv")), "c"), ["0.4666667", "0.5333333"], "{own}");
    }

    desk.write("ions.csv", "formula,intensity\nC6H11O6,3\n");
    assert!(desk.ok("study ions.csv --keep-formulae -o out").err.contains("half-integer DBE"));
    desk.ok("study ions.csv --keep-formulae --ions [M-H]- -o out");
    assert_eq!(column(&rows(&desk.read("out/formulae.csv")), "formula"), ["C6H12O6"]);
    desk.write("bare.csv", "formula\nC6H12O6\n");
    desk.fails("study bare.csv --keep-formulae", 1, "--normalise presence");
    desk.write("text.csv", "formula,intensity\nC6H12O6,high\n");
    desk.fails("study text.csv --keep-formulae", 1, "text.csv:2: column \"intensity\": \"high\" is no intensity");
    desk.write("names.csv", "formula,intensity\nglucose,3\n");
    desk.fails("study names.csv --keep-formulae", 1, "names.csv:2: this formula cannot be read");
}

#[test]
fn a_given_formula_may_run_over_several_cells() {
    let desk = Desk::new();
    let lines = [
        "Mass,Rel. Abundance,Molecular Formula",
        "179.0561,5,,C,6,H,12,,,O,6,S,0,2.0",
        "180.0595,1,*,C,5,H,12,,,O,6,13C,1",
        "146.0459,7,,C,5,H,9,N,1,O,4",
        "191.0197,2,,C,6,H,eight,O,7",
        "200.1,9,No Hit",
    ];
    desk.write("cells.csv", lines.join("\n"));
    let warned = desk.ok("study cells.csv --keep-formulae -o out").err;
    assert!(warned.contains("cells.csv:5: rows such as this, 1 in all, are left out, since their formula"), "{warned}");
    let formulae = rows(&desk.read("out/formulae.csv"));
    assert_eq!([column(&formulae, "formula"), column(&formulae, "cells")], [["C5H9NO4", "C6H12O6"], ["7", "5"]]);
}

#[test]
fn our_own_results_keep_their_formulae_and_only_walls_are_warned_of() {
    let desk = Desk::with_river();
    desk.ok("simulate --compounds 900 --replicate 2 -o other.csv");
    desk.ok("assign river.csv other.csv -o own");
    desk.ok("study own --keep-formulae -o out");
    let assigned = desk.json("own/river.summary.json")["counts"]["assigned"].to_string();
    assert_eq!(rows(&desk.read("out/samples.csv"))[1]["formulae"], assigned);

    // As if the data had given this sample one more ion.
    let mut summary = desk.json("own/other.summary.json");
    let ions = format!("{},[M+Br]-", summary["settings"]["ions"].as_str().unwrap());
    summary["settings"]["ions"] = ions.clone().into();
    desk.write("own/other.summary.json", summary.to_string());
    assert!(desk.ok("study own -o out").err.contains("differ in the setting ions"));
    summary["starting_points"]["ions"] = ions.into();
    desk.write("own/other.summary.json", summary.to_string());
    assert!(!desk.ok("study own -o out").err.contains("differ in"));

    desk.ok("simulate --compounds 900 --mode pos -o cations.csv");
    assert!(desk.ok("study own cations.csv -o out").err.contains("differ in polarity"));
    let page = desk.read("out/study.html");
    let methods = page.split("id=\"methods\"").nth(1).unwrap().split("</p>").next().unwrap();
    assert!(
        ["negative and positive mode", "[M-H]-", "[M+H]+"].iter().all(|words| methods.contains(words)),
        "{methods}"
    );
}
