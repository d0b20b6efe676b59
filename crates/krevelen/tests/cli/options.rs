//! Every kind of figure obeys every option, or refuses it.

use krevelen::{Dataset, Figure, FigureKind, FigureOptions, Settings, Study};

use super::Desk;

/// Values of each option, of which one must change a figure that takes the option. `with` sets the stage for some.
fn values(option: &str) -> &'static [&'static str] {
    match option {
        "x" => &["n_c", "dose"],
        "y" => &["dbe"],
        "colour" => &["dbe"],
        "class" => &["CHNO", "lignin", "O8"],
        "filter" => &["dbe>8", "dose>3", "steps=2"],
        "by" => &["aromaticity", "site"],
        "groups" => &["dark", "bright"],
        "x-range" => &["0.3-0.6", "300-400", "10-20", "0-3", "-0.01..5", "0-1000"],
        "y-range" => &["0-1000"],
        "colour-range" => &["-1..50"],
        "title" => &["A title"],
        "width" | "height" => &["111"],
        "pair" => &["S1"],
        "variable" => &["depth"],
        "component" => &["2"],
        "facet" => &["aromaticity"],
        "shape" => &["aromaticity", "site"],
        "labels" => &["none"],
        _ => &["true"],
    }
}

/// What a figure needs before an option can show.
fn with(kind: FigureKind, option: &str) -> Vec<(&'static str, &'static str)> {
    let mut options = match kind {
        FigureKind::Scatter => vec![("x", "o_c"), ("y", "h_c")],
        _ => Vec::new(),
    };
    options.extend(match (kind, option) {
        (FigureKind::Spectrum, "labels") => vec![("x-range", "350-354")],
        (FigureKind::Means, "colour" | "shape" | "x-range") => vec![("x", "dose")],
        (FigureKind::Means, "colour-range") => vec![("x", "dose"), ("colour", "dbe")],
        (FigureKind::Ordination | FigureKind::Pca | FigureKind::Nmds, "hulls") => Vec::new(),
        (_, "hulls") => vec![("colour", "element_group")],
        (_, "colour-range") => vec![("colour", "dbe")],
        _ => Vec::new(),
    });
    options
}

/// The options that a source's figures neither obey nor refuse, and the kinds that it can be drawn as.
fn passed_over(
    draw: impl Fn(FigureKind, &FigureOptions) -> krevelen::Result<Figure> + Sync,
) -> (Vec<String>, Vec<FigureKind>) {
    let (mut faults, mut kinds) = (Vec::new(), Vec::new());
    for kind in FigureKind::ALL {
        let svg = |given: &[(&str, &str)]| {
            let mut options = FigureOptions::default();
            given.iter().for_each(|(name, value)| options.set(name, value).unwrap());
            draw(*kind, &options).map(|figure| figure.to_svg())
        };
        let Ok(plain) = svg(&with(*kind, "")) else { continue };
        kinds.push(*kind);
        // The resolution shows in a PNG alone, and the other two act on how an input is read.
        for option in FigureOptions::NAMES.iter().filter(|name| !["dpi", "reassign", "profile"].contains(name)) {
            let stage = with(*kind, option);
            let before = if stage == with(*kind, "") { Ok(plain.clone()) } else { svg(&stage) };
            let mut after = values(option).iter().map(|value| svg(&[&stage[..], &[(option, value)]].concat()));
            let is_obeyed = after.any(|after| match after {
                Ok(after) => before.as_ref() != Ok(&after),
                Err(error) => error.to_string().contains("has no effect on"),
            });
            faults.extend((!is_obeyed).then(|| format!("{kind} --{option}")));
        }
    }
    (faults, kinds)
}

#[test]
fn every_option_changes_a_figure_or_is_refused() {
    let desk = Desk::new();
    let mut sheet = "file,site,treatment,dose,depth,order\n".to_string();
    for at in 0..8 {
        let (site, bleaching) = (at / 2 + 1, at % 2);
        desk.ok(&format!(
            "simulate --compounds 500 --sample {} --seed {site} --replicate {at} --bleaching {bleaching} -o in/s{at}.csv",
            ["nom", "chlorinated"][bleaching]
        ));
        let treatment = ["dark", if site < 4 { "light" } else { "bright" }][bleaching];
        sheet += &format!("s{at},S{site},{treatment},{at},{},{at}\n", at * 5 % 8);
    }
    desk.write("m.csv", sheet);
    desk.ok("study in --metadata m.csv --group treatment --pair site --reference dark --correlate dose,depth -o out --no-report");
    desk.ok("simulate --compounds 400 --minutes 4 --scans 40 -o run.mzML");
    desk.ok("assign run.mzML --segment 1 -o . --no-report");

    let (study, run) = (
        Study::open(desk.path("out")).unwrap(),
        [Dataset::open(desk.path("run.peaks.csv"), false, &Settings::default()).unwrap()],
    );
    let (of_study, of_run) = std::thread::scope(|scope| {
        let of_study = scope.spawn(|| passed_over(|kind, options| study.figure(kind, options)));
        let of_run = passed_over(|kind, options| match kind {
            FigureKind::Isobars => Figure::isobars(200, options, &Settings::default()),
            _ => Figure::new(kind, &run, None, options),
        });
        (of_study.join().unwrap(), of_run)
    });
    assert_eq!((of_study.0, of_run.0), (Vec::new(), Vec::new()));
    let undrawn = FigureKind::ALL.iter().find(|kind| !of_study.1.contains(kind) && !of_run.1.contains(kind));
    assert_eq!(undrawn, None);
}

#[test]
fn odd_formulae_set_no_axis_rare_counts_lie_on_top_and_numbers_keep_every_value() {
    let desk = Desk::new();
    let crowd: String = (0..30).map(|at| format!("C{}H{}ClO5,1000\n", 10 + at, 11 + 2 * (at % 2))).collect();
    desk.write("t.csv", format!("formula,intensity\nC9H10Cl2O9,1\nCH2O14,0.01\n{crowd}C14H10,50\nC12H8S,50\n"));
    let figure = |line: &str| (desk.ok(&format!("plot {line} -o f.svg")).err, desk.read("f.svg"));
    let (warned, svg) = figure("van-krevelen t.csv --colour Cl");
    assert!(warned.contains("1 odd formulae lie outside") && svg.contains("1 outside"));
    let across = |line: &str| line.split('"').nth(1).unwrap().parse::<f64>().unwrap();
    let dots: Vec<f64> = svg.lines().filter(|line| line.starts_with("<circle")).map(across).collect();
    assert_eq!(dots.last().copied(), dots.iter().copied().reduce(f64::max));
    let svg = figure("classes t.csv --by C --absolute --width 300").1;
    assert!(svg.contains("Number of formulae") && svg.contains(">39<") && !svg.contains("all others"));
    assert_eq!(figure("dbe-distribution t.csv --class HC,S1").1.matches("Share of class").count(), 2);
    assert!(figure("dbe-carbon t.csv --class HC,N7").0.contains("no formula is of N7"));
}
