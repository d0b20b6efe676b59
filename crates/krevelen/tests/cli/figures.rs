use super::{Desk, rows};

/// The places of a figure's dots, and its texts.
fn drawn(desk: &Desk, line: &str) -> (Vec<(f64, f64)>, Vec<String>) {
    desk.ok(&format!("plot {line} -o figure.svg"));
    let svg = desk.read("figure.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let named = |name: &'static str| picture.descendants().filter(move |node| node.has_tag_name(name));
    let place =
        |node: roxmltree::Node| ["cx", "cy"].map(|name| node.attribute(name).unwrap().parse::<f64>().unwrap()).into();
    let text = |node: roxmltree::Node| node.children().filter_map(|span| span.text()).collect();
    (named("circle").map(place).collect(), named("text").map(text).collect())
}

#[test]
fn every_kind_is_drawn_from_a_peak_table_and_none_is_drawn_empty() {
    let desk = Desk::with_river();
    desk.ok("assign river.csv -o .");
    for (kind, words) in [
        ("spectrum", "Relative intensity (%)"),
        ("van-krevelen --regions --thresholds", "lignin"),
        ("van-krevelen --compare-halogens --colour nosc", "H(X)/C"),
        ("ternary", "N/C / 0.5"),
        ("kendrick --kendrick-base O --kendrick-divisor 15", "Nominal Kendrick mass (O/15)"),
        ("mass-remainder", "Mass remainder by CH2 (Da)"),
        ("dbe-carbon", "90% rule"),
        ("classes", "CHNO"),
        ("dbe-distribution", "DBE"),
        ("errors", "Before calibration"),
        ("scatter --x h_c --y lambda", "λ at pH 7"),
    ] {
        assert!(drawn(&desk, &format!("{kind} river.peaks.csv")).1.contains(&words.into()), "{kind}");
        desk.fails(&format!("plot {kind} river.peaks.csv --filter dbe>99"), 1, "are selected.");
    }
    assert_eq!(drawn(&desk, "van-krevelen river.csv"), drawn(&desk, "van-krevelen river.peaks.csv"));
    let table = rows(&desk.read("river.peaks.csv"));
    let chosen = table
        .iter()
        .filter(|row| row["status"] == "assigned" && row["class"] == "O8" && ["7", "8"].contains(&row["dbe"].as_str()));
    let chosen: Vec<_> = chosen.collect();
    assert_eq!(
        drawn(&desk, "van-krevelen river.peaks.csv --class O8 --filter dbe>6 --filter dbe=2-8").0.len(),
        chosen.len()
    );
    let mz: f64 = chosen[0]["mz"].parse().unwrap();
    let labels = drawn(&desk, &format!("spectrum river.peaks.csv --mz-range {}-{}", mz - 0.1, mz + 0.1)).1;
    assert!(labels.contains(&chosen[0]["formula"]), "{labels:?}");
}

#[test]
fn points_lie_where_their_ratios_say_with_the_tallest_on_top() {
    let desk = Desk::new();
    desk.write("old.csv", "Molecular Formula,Peak Height\nC6 H12 O6,5\nC6 H6,1\nC4 H8 O2,9\n");
    let [benzene, glucose, butyric] = drawn(&desk, "van-krevelen old.csv").0[..] else { panic!("not three dots") };
    assert!(
        (butyric.0 - (benzene.0 + glucose.0) / 2.0).abs() < 0.02 && butyric.1 == glucose.1 && benzene.1 > glucose.1
    );
}

#[test]
fn a_table_of_several_samples_is_drawn_whole_or_by_the_one_that_is_named() {
    let desk = Desk::new();
    desk.write(
        "wide.csv",
        "Mass,C,H,O,El_comp,Candidates,a,b\n77.04,6,6,0,CH,1,5,0\n179.06,6,12,6,CHO,1,0,2\n87.05,4,8,2,CHO,1,0,3\n",
    );
    desk.write("long.csv", "sample,formula,intensity\na,C6H6,5\nb,C6H12O6,2\nb,C4H8O2,3\n");
    for file in ["wide.csv", "long.csv"] {
        let dots =
            ["", "--sample a", "--sample b"].map(|flag| drawn(&desk, &format!("van-krevelen {file} {flag}")).0.len());
        assert_eq!(dots, [3, 1, 2], "{file}");
        assert!(desk.ok(&format!("plot van-krevelen {file}")).err.contains("holds 2 samples"));
        desk.fails(&format!("plot van-krevelen {file} --sample c"), 2, "sample \"c\"");
    }
}

#[test]
fn inputs_of_one_name_are_told_apart_and_numbers_stand_in_order() {
    let desk = Desk::new();
    ["a/t.csv", "b/t.csv"].iter().for_each(|file| desk.write(file, "formula\nC14H10\nC15H12\nC10H8\n"));
    let texts = drawn(&desk, "classes a/t.csv b/t.csv --by dbe").1;
    let place = |text: &str| texts.iter().position(|own| own == text).unwrap();
    assert!(place("a/t") < place("b/t") && texts[place("7") + 1] == "10", "{texts:?}");
    desk.fails("plot classes a", 1, "no finished study");
}

#[test]
fn the_isobars_of_400_have_the_papers_family_scores() {
    let texts = drawn(&Desk::new(), "isobars 400").1;
    assert!(
        ["−13", "−6", "1", "8", "15", "22", "29", "CH4O−1", "C4O−3", "mixing with C2H−8O−1", "C13H20O14 to C33H4"]
            .iter()
            .all(|text| texts.contains(&text.to_string()))
    );
}

#[test]
fn rare_classes_lie_on_top_classes_stand_in_order_and_no_row_vanishes_unsaid() {
    let desk = Desk::new();
    desk.write(
        "t.csv",
        "formula,intensity\nC20H20O13,9\nC20H20O12,8\nC20H20O14,7\nC20H20O9,6\nC10H21NO2,1\nH2O4S,5\nC6H6,\n",
    );
    let (dots, _) = drawn(&desk, "van-krevelen t.csv --colour element_group");
    assert!(dots[..4].iter().all(|cho| cho.0 > dots[4].0), "{dots:?}");
    let warned = desk.ok("plot van-krevelen t.csv").err;
    assert!(
        warned.contains("such as H2O4S, have no value on these axes") && warned.contains("no intensity"),
        "{warned}"
    );
    let classes = drawn(&desk, "classes t.csv --by class").1;
    assert_eq!(classes[..6], ["O9", "O12", "O13", "O14", "N1O2", "O4S1"]);
}

#[test]
fn the_halogen_figure_has_the_papers_four_panels() {
    let desk = Desk::new();
    desk.write("t.csv", "formula\nCHCl3\nC6H5ClO\n");
    let (dots, texts) = drawn(&desk, "van-krevelen t.csv --compare-halogens --colour nosc --x o_c");
    let titles = ["Traditional", "Halogen-adjusted", "NOSC without halogens", "NOSC with halogens", "H/C < 1.5"];
    // Two formulae in four panels, and the key of the three bands.
    assert!(dots.len() == 8 + 3 && titles.iter().all(|title| texts.contains(&title.to_string())), "{texts:?}");
    // Chloroform has H/C 1 and H(X)/C 4, and stays in the band of its H/C: four dots and the key.
    desk.ok("plot van-krevelen t.csv --compare-halogens --colour nosc --x o_c -o bands.svg");
    assert_eq!(desk.read("bands.svg").matches("#cc79a7").count(), 5);
}

#[test]
fn names_stay_text_and_sizes_are_as_asked() {
    let desk = Desk::new();
    desk.write("t.csv", "formula,note\nC6H6,</text>&'水\nC7H8,b\n");
    assert!(drawn(&desk, "van-krevelen t.csv --colour note").1.contains(&"</text>&'水".into()));
    assert!(
        desk.ok("plot van-krevelen t.csv --colour note --width 127 --height 50.8 --dpi 100 -o f.png")
            .err
            .contains("lacks 水")
    );
    assert_eq!(std::fs::read(desk.path("f.png")).unwrap()[16..24], [0, 0, 1, 244, 0, 0, 0, 200]);
    desk.ok("plot classes t.csv -o f.pdf");
    assert!(std::fs::read(desk.path("f.pdf")).unwrap().starts_with(b"%PDF"));
    desk.fails("plot classes t.csv -o f.jpg", 2, ".svg, .png or .pdf");
    desk.fails("plot van-krevelen t.csv --colour nocs", 2, "did you mean \"nosc\"");
}

#[test]
fn the_report_has_the_answer_and_the_methods_unless_it_is_declined() {
    let desk = Desk::with_river();
    desk.ok("assign river.csv -o with --fdr 0.02");
    let page = desk.read("with/river.html");
    assert!(
        ["Can this run be trusted?", "false discovery rate of 2%", "Perdue"].iter().all(|words| page.contains(words))
    );
    desk.ok("assign river.csv -o without --no-report");
    assert!(!desk.path("without/river.html").exists());
}
