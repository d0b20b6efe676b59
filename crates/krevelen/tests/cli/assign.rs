use super::{Desk, column, rows};

#[test]
fn one_command_gives_a_row_for_every_peak_and_says_what_it_chose() {
    let desk = Desk::with_river();
    let run = desk.ok("assign river.csv");
    assert!(run.out.is_empty() && run.err.contains("preset nom (auto), mode neg (auto)"), "{}", run.err);
    let (input, table) = (rows(&desk.read("river.csv")), rows(&desk.read("krevelen-results/river.peaks.csv")));
    for name in ["mz", "intensity", "sn", "resolving_power"] {
        assert_eq!(column(&input, name), column(&table, name));
    }
    for row in &table {
        let has_formula = ["assigned", "isotopologue"].contains(&row["status"].as_str());
        assert!(
            ["formula", "ion", "probability", "q_value", "dbe", "C"]
                .iter()
                .all(|name| row[*name].is_empty() != has_formula),
            "{row:?}"
        );
        assert_eq!(
            (row["reason"].is_empty(), row["parent_mz"].is_empty()),
            (has_formula, row["status"] != "isotopologue")
        );
    }
    let summary = desk.json("krevelen-results/river.summary.json");
    assert_eq!(
        (summary["format_version"].as_u64(), summary["counts"]["peaks"].as_u64()),
        (Some(1), Some(input.len() as u64))
    );
    assert_eq!(desk.ok("assign river.csv -o -").out, desk.read("krevelen-results/river.peaks.csv"));
    assert_eq!(desk.ok("peaks krevelen-results/river.peaks.csv").out, desk.read("river.csv"));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads_and_the_summary_repeats_the_run() {
    let desk = Desk::with_river();
    desk.ok("assign river.csv -o one --threads 1 --fdr 0.02 --kendrick-base O");
    desk.ok("assign river.csv -o five --threads 5 --fdr 0.02 --kendrick-base O");
    desk.ok("assign river.csv -o again --config one/river.summary.json");
    for file in desk.list("one") {
        for other in ["five", "again"] {
            assert!(desk.read(&format!("one/{file}")) == desk.read(&format!("{other}/{file}")), "{other}/{file}");
        }
    }
}

#[test]
fn a_bad_file_is_named_with_its_line_and_stops_nothing_else() {
    let desk = Desk::with_river();
    desk.write("bad.csv", "mz,intensity\n200.1,5\nn.a.,7\n");
    desk.write("out/bad.peaks.csv", "an earlier result");
    desk.fails("assign bad.csv missing.csv river.csv -o out", 1, "bad.csv:3: m/z \"n.a.\" is not a number");
    assert_eq!(desk.read("out/bad.peaks.csv"), "an earlier result");
    assert!(
        desk.list("out").contains(&"river.peaks.csv".into())
            && desk.list("out").iter().all(|name| !name.starts_with('.'))
    );
}

#[test]
fn no_input_and_no_namesake_is_overwritten() {
    let desk = Desk::with_river();
    let list = desk.read("river.csv");
    ["a/x.csv", "b/x.csv", "b/x.txt", "river.peaks.csv"].iter().for_each(|name| desk.write(name, &list));
    desk.ok("assign a b -o out");
    assert_eq!(desk.list("out").iter().filter(|name| name.ends_with(".peaks.csv")).count(), 3);
    desk.ok("assign river.csv river.peaks.csv -o .");
    assert!(desk.read("river.peaks.csv") == list && desk.path("river-2.peaks.csv").exists());
}

#[test]
fn flags_beat_the_config_which_beats_the_preset() {
    let desk = Desk::with_river();
    desk.write("lab.toml", "preset = \"nom\"\nfdr = 0.05\nh_c = [0.5, 2.0]\nions = [\"[M-H]-\"]\n");
    desk.ok("assign river.csv --config lab.toml --fdr 0.02 -o out");
    let settings = &desk.json("out/river.summary.json")["settings"];
    assert_eq!(
        (settings["fdr"].as_f64(), settings["h_c"].as_str(), settings["o_c"].as_str()),
        (Some(0.02), Some("0.5-2"), Some("0-1.3"))
    );
}

#[test]
fn wrong_usage_is_status_2_with_a_suggestion() {
    let desk = Desk::with_river();
    desk.write("typo.toml", "fdr = 0.05\nelemnts = \"C1-9\"\n");
    desk.write("later.toml", "format_version = 2\n");
    for (flags, words) in [
        ("--config typo.toml", "typo.toml:2: unknown setting \"elemnts\"; did you mean \"elements\"?"),
        ("--config later.toml", "upgrade krevelen"),
        ("--preset petrolium", "did you mean \"petroleum\"?"),
        ("--columns lamda", "did you mean \"lambda\"?"),
        ("--fdr 5", "0.01 is 1%"),
        ("--mode pos --ions [M-H]-", "differ in polarity"),
        ("--calibrate atuo", "auto, none or a file"),
        ("--elements C1-90,H4-200,N0-99,S0-99,P0-99", "narrow N0-99"),
        ("--preset any --elements C1-90,H0-200,O0-30,N0-20,S0-9,P0-9,F0-20,Si0-3 --ppm 50", "narrow the heteroatoms"),
    ] {
        desk.fails(&format!("assign river.csv {flags}"), 2, words);
    }
    assert!(!desk.path("krevelen-results").exists());
}

#[test]
fn explain_gives_the_evidence_or_the_bound_and_its_flag() {
    let desk = Desk::with_river();
    let table = desk.table("assign river.csv -o -");
    let tall = table
        .iter()
        .find(|row| row["class"] == "O8" && row["status"] == "assigned" && row["sn"].parse::<f64>().unwrap() > 100.0)
        .unwrap();
    let explain = |flags: &str| desk.ok(&format!("explain river.csv {} {flags}", tall["mz"])).out;
    assert!(
        [&format!("1. {} as [M-H]-", tall["formula"]), "mass error", "neighbours", "13C1 at"]
            .iter()
            .all(|words| explain("").contains(*words))
    );
    let formula = format!("--formula {}", tall["formula"]);
    assert!(explain(&format!("{formula} --dbe 0-1")).contains(&format!("lift this with --dbe 0-{}", tall["dbe"])));
    assert!(explain(&format!("{formula} --elements C1-60,H2-120,O0-5")).contains("--elements C1-60,H2-120,O0-8"));
    assert!(explain("--formula C6H6").contains("does not fit"));
    let contested = table.iter().find(|row| row["status"] == "assigned" && !row["runner_up"].is_empty()).unwrap();
    assert!(
        desk.ok(&format!("explain river.csv {} --formula {}", contested["mz"], contested["runner_up"]))
            .out
            .contains("lost to")
    );
    let table = desk.ok(&format!("explain river.csv {} --table", contested["mz"]));
    let mut lines = table.out.lines();
    assert!(lines.next().unwrap().starts_with("explanation,formula,ion,probability,by_"), "{}", table.out);
    let chances: Vec<f64> = lines.map(|line| line.split(',').nth(3).unwrap().parse().unwrap()).collect();
    assert!((chances.iter().sum::<f64>() - 1.0).abs() < 0.01, "{}", table.out);
    assert!([&contested["formula"], &contested["runner_up"]].iter().all(|formula| table.out.contains(*formula)));
    desk.fails("explain river.csv 5000", 1, "no peak near");
}

#[test]
fn distributions_are_tidy_tables_that_add_up() {
    let desk = Desk::new();
    desk.ok("simulate --sample oil-appi --compounds 1500 -o oil.csv");
    desk.ok("assign oil.csv -o .");
    let sum = |file: &str, name: &str, keep: &dyn Fn(&super::Row) -> bool| {
        rows(&desk.read(file)).iter().filter(|row| keep(row)).map(|row| row[name].parse::<f64>().unwrap()).sum::<f64>()
    };
    for total in [
        sum("oil.classes.csv", "percent", &|row| row["ion"] == "all"),
        sum("oil.classes.csv", "percent", &|row| row["ion"] != "all"),
        sum("oil.distributions.csv", "percent_of_class", &|row| {
            row["ion"] == "all" && row["class"] == "S1" && row["variable"] == "dbe"
        }),
    ] {
        assert!((total - 100.0).abs() < 0.01);
    }
    assert!(rows(&desk.read("oil.classes.csv")).iter().all(|row| row["mu"].is_empty() != row["no_fit"].is_empty()));
}

#[test]
fn the_hump_of_noise_in_an_average_is_called_noise_and_leaves_the_ions() {
    let desk = Desk::with_river();
    let ions = desk.table("peaks river.csv");
    let number = |row: &super::Row, column: &str| row[column].parse::<f64>().unwrap();
    let weakest = ions.iter().map(|row| number(row, "intensity")).fold(f64::INFINITY, f64::min);
    let mut list: String = ions.iter().map(|row| format!("{},{}\n", row["mz"], row["intensity"])).collect();
    // Multiples of the golden ratio and of √2 fall evenly over m/z and height.
    for at in (0..20_000).map(f64::from) {
        let (mz, share) = (200.0 + 500.0 * (at * 0.618_033_988_75).fract(), (at * std::f64::consts::SQRT_2).fract());
        list += &format!("{mz:.6},{}\n", weakest * (0.05 + 0.9 * share));
    }
    desk.write("average.csv", format!("mz,intensity\n{list}"));
    desk.ok("assign river.csv average.csv -o out --no-report");
    let [clean, noisy] = ["river", "average"].map(|name| desk.json(&format!("out/{name}.summary.json")));
    let assigned = |summary: &serde_json::Value| summary["counts"]["assigned"].as_f64().unwrap();
    assert!(noisy["reasons"]["noise level"].as_u64().unwrap() > 14_000, "{}", noisy["reasons"]);
    assert!((assigned(&noisy) / assigned(&clean) - 1.0).abs() < 0.1, "{} of {}", assigned(&noisy), assigned(&clean));
}
