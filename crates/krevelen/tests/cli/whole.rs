//! Results stay whole, repeat from their summaries, and take tables and sheets as people make them.

use super::{Desk, column, rows};

fn desk() -> Desk {
    let desk = Desk::new();
    desk.ok("simulate --compounds 800 -o river.csv");
    desk
}

#[test]
fn a_result_is_whole_or_absent() {
    let desk = desk();
    desk.ok("assign river.csv -o out --format tsv");
    desk.ok("assign river.csv -o out --no-report");
    assert_eq!(
        desk.list("out"),
        ["classes.csv", "distributions.csv", "peaks.csv", "summary.json"].map(|end| format!("river.{end}"))
    );
    let files = || [desk.read("out/river.peaks.csv"), desk.read("out/river.summary.json"), desk.list("out").concat()];
    std::fs::remove_file(desk.path("out/river.classes.csv")).unwrap();
    std::fs::create_dir(desk.path("out/river.classes.csv")).unwrap();
    let before = files();
    desk.fails("assign river.csv -o out --fdr 0.1", 1, "river.classes.csv: it cannot be replaced");
    assert!(files() == before);
    desk.write("out/river.peaks.csv", before[0].lines().take(500).flat_map(|line| [line, "\n"]).collect::<String>());
    desk.fails("plot van-krevelen out/river.peaks.csv", 1, "499 rows where its summary counts");
}

#[test]
fn a_summary_repeats_its_run_under_any_settings() {
    let desk = desk();
    desk.ok("simulate --compounds 800 --sample oil --analyser tof -o oil.csv");
    let flags = [
        "--method mara",
        "--preset any",
        "--ppm 3",
        "--min-sn 5",
        "--mz-range 250-600",
        "--fdr 0.05",
        "--elements +P0-1",
        "--dbe 0-20",
        "--contaminants exclude",
        "--keep-doubtful",
    ];
    for draw in 1..=16_u32 {
        let chosen = draw.wrapping_mul(0x9e37_79b9) >> 20 & draw.wrapping_mul(0x85eb_ca6b) >> 20 | draw >> 1 & 1;
        let chosen: Vec<&str> = (0..flags.len()).filter(|at| chosen >> at & 1 == 1).map(|at| flags[at]).collect();
        let name = ["river", "oil"][draw as usize % 2];
        if desk.run(&format!("assign {name}.csv -o first --no-report {}", chosen.join(" "))).status == 2 {
            assert!(chosen.contains(&"--method mara"), "{chosen:?}");
            continue;
        }
        desk.ok(&format!("assign {name}.csv -o again --no-report --config first/{name}.summary.json"));
        let [first, again] = ["first", "again"].map(|folder| desk.read(&format!("{folder}/{name}.peaks.csv")));
        assert!(first == again, "{name} {chosen:?}");
    }
}

#[test]
fn neutral_masses_get_the_ion_m() {
    let desk = desk();
    desk.ok("simulate --compounds 800 --sample soil --drift 0 -o soil.csv");
    let peaks = rows(&desk.read("soil.csv"));
    let line =
        |row: &super::Row| format!("{:.6},{}\n", row["mz"].parse::<f64>().unwrap() + 1.007_276_5, row["intensity"]);
    let list: String = peaks.iter().map(line).collect();
    desk.write("clear.csv", format!("Neutral mass,Area\n{list}"));
    desk.write("unclear.csv", format!("Mass,Area\n{list}"));
    assert!(desk.ok("assign unclear.csv -o out").err.contains("if these are neutral masses, give --ions M"));
    desk.ok("assign unclear.csv -o out --ions M");
    desk.ok("assign clear.csv -o out");
    desk.ok("assign out/clear.peaks.csv -o again");
    let truth = column(&rows(&desk.read("soil.truth.csv")), "formula");
    for file in ["out/clear", "out/unclear", "again/clear.peaks"] {
        let mut named = rows(&desk.read(&format!("{file}.peaks.csv")));
        named.retain(|row| row["status"] == "assigned");
        let wrong = named.iter().filter(|row| !truth.contains(&row["formula"])).count();
        assert!(named.len() > 700 && 50 * wrong < named.len() && named.iter().all(|row| row["ion"] == "M"), "{file}");
        let [mass, exact] = ["mass", "mz_theoretical"].map(|name| named[0][name].parse::<f64>().unwrap());
        assert!((mass - exact).abs() < 1e-6);
    }
    desk.ok("study clear.csv unclear.csv --ions M -o study");
    desk.fails("assign clear.csv --ions M,[M-H]-", 2, "no other ion");
}

#[test]
fn rounded_masses_and_equal_heights_are_warned_of() {
    let desk = desk();
    let line = |row: &super::Row| format!("{:.3},1,500000\n", row["mz"].parse::<f64>().unwrap());
    desk.write(
        "poor.csv",
        "mz,intensity,resolving_power\n".to_string()
            + &rows(&desk.read("river.csv")).iter().map(line).collect::<String>(),
    );
    let warned = desk.ok("assign poor.csv -o out").err;
    assert!(warned.contains("only 3 decimals") && warned.contains("all heights are equal"), "{warned}");
    assert_eq!(desk.json("out/poor.summary.json")["input_columns"]["resolving power"][0], "resolving_power");
}

#[test]
fn a_sheet_may_have_titles_merged_cells_roles_and_either_form_of_unicode() {
    let desk = Desk::new();
    for (at, name) in ["Mu\u{308}hle", "b", "c"].iter().enumerate() {
        desk.ok(&format!("simulate --compounds 300 --replicate {at} -o in/{name}.csv"));
    }
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    let lines = [
        "Sample,,Design",
        "file,site,sample_type,pair",
        "M\u{fc}hle.csv,,sample,s1",
        "b.csv,,sample,S1",
        "c.csv,far,Field blank,",
    ];
    for (line, row) in lines.iter().zip(0..) {
        sheet.write_row(row, 0, line.split(',')).unwrap();
    }
    sheet.merge_range(2, 1, 3, 1, "near", &Default::default()).unwrap();
    desk.write("sheet.xlsx", book.save_to_buffer().unwrap());
    let warned = desk.ok("study in --metadata sheet.xlsx --group site --pair pair --blank-ratio 0 -o out").err;
    let samples = rows(&desk.read("out/samples.csv"));
    assert_eq!(
        [column(&samples, "site"), column(&samples, "role")],
        [["near", "near", "far"], ["sample", "sample", "blank"]]
    );
    assert!(warned.contains("are taken as two pairs"), "{warned}");
}

#[test]
fn formulae_may_run_over_cells_and_sheets() {
    let desk = Desk::new();
    let mut book = rust_xlsxwriter::Workbook::new();
    for (class, header, row) in [
        ("O5", ",Exp. m/z,Rel. Abundance,Molecular Formula,,,,,,,H/C", "1,161.04558,5,,C,6,H,10,O,5,1.67"),
        ("N1 O5", ",Exp. m/z,Rel. Abundance,Molecular Formula,,,,,,,,,H/C", "1,186.04081,7,,C,7,H,9,N,1,O,5,1.29"),
    ] {
        let sheet = book.add_worksheet().set_name(class).unwrap();
        sheet.write_row(0, 0, header.split(',')).unwrap().write_row(1, 0, row.split(',')).unwrap();
    }
    desk.write("classes.xlsx", book.save_to_buffer().unwrap());
    desk.write("spread.csv", "Exp. m/z,Molecular Formula\n177.13862,C,11,H,16,N,2,13C,0,\n");
    assert_eq!(column(&desk.table("describe --from classes.xlsx"), "formula"), ["C6H10O5", "C7H9NO5"]);
    assert_eq!(column(&desk.table("describe --from spread.csv"), "formula"), ["C11H16N2"]);
}

#[test]
fn a_wide_table_is_drawn_with_its_own_formulae_and_samples() {
    let desk = Desk::new();
    let row = |c: u32| format!("{}.03498,{},{},{c},{},4\n", 53 + 14 * c, c * c % 17 * 9000, c % 7 * 8000, 2 * c - 10);
    desk.write("wide.csv", "Mass,north,south,C,H,O\n".to_string() + &(9..40).map(row).collect::<String>());
    assert!(desk.ok("plot van-krevelen wide.csv -o both.svg").err.contains("it holds 2 samples"));
    desk.fails("plot van-krevelen wide.csv --sample nort -o north.svg", 2, "did you mean \"north\"");
}

#[test]
fn given_formulae_without_masses_keep_their_row_and_an_error() {
    let desk = Desk::new();
    desk.write("long.csv", "sample,formula,mz,intensity\na,C9H8O4,,5\nb,C9H8O4,179.03498,6\n");
    desk.ok("study long.csv --keep-formulae -o out");
    assert_eq!(column(&rows(&desk.read("out/formulae.csv")), "ion"), ["[M-H]-"]);
    assert!(rows(&desk.read("out/Report.csv"))[0]["Error_ppm"].parse::<f64>().unwrap().abs() < 0.1);
}

#[test]
fn spots_and_alternating_polarities_are_kept_apart() {
    let desk = Desk::new();
    desk.ok("simulate --compounds 800 --resolving-power 100000 -o run.d");
    let (fid, method) = (desk.path("run.d/fid"), "run.d/simulated.m/apexAcquisition.method");
    let samples = || {
        let mut names = column(&desk.table("peaks run.d"), "sample");
        names.dedup();
        names
    };
    // A wrong number of steps must not cost the phase.
    desk.write(method, desk.read(method).replace("\"L_31\"><value>2000", "\"L_31\"><value>1585"));
    assert!(desk.ok("peaks run.d").err.contains("in absorption mode"));
    desk.write("run.d/ser", std::fs::read(&fid).unwrap().repeat(2));
    std::fs::remove_file(fid).unwrap();
    let scan = |spot: &str| format!("<scan><spotName>{spot}</spotName><minutes>1</minutes></scan>");
    desk.write("run.d/ImagingInfo.xml", format!("<ImagingInfo>{}{}</ImagingInfo>", scan("A1"), scan("B7")));
    assert_eq!(samples(), ["A1", "B7"]);
    std::fs::remove_file(desk.path("run.d/ImagingInfo.xml")).unwrap();
    let alternates = "<param name=\"Polarity_Alternate\"><value>1</value></param></paramlist>";
    desk.write(method, desk.read(method).replacen("</paramlist>", alternates, 1));
    assert_eq!(samples(), ["neg", "pos"]);
    std::fs::rename(desk.path("run.d/ser"), desk.path("run.d/fid_f")).unwrap();
    desk.fails("peaks run.d", 1, "narrowband");
}

#[test]
fn tables_for_excel_differ_by_their_mark_alone_and_read_back() {
    let desk = Desk::new();
    ["Åre", "Öre"].iter().for_each(|name| drop(desk.ok(&format!("simulate --compounds 500 -o in/{name}.csv"))));
    desk.ok("study in -o plain --no-report");
    desk.ok("study in -o marked --no-report --excel");
    for file in ["samples.csv", "samples/Åre.peaks.csv"] {
        assert_eq!(desk.read(&format!("marked/{file}")), format!("\u{feff}{}", desk.read(&format!("plain/{file}"))));
    }
    desk.ok("plot van-krevelen marked");
    assert!(desk.ok("describe C6H6 --excel").out.starts_with("\u{feff}formula"));
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_where_the_shell_does_not() {
    let desk = Desk::with_river();
    desk.ok("assign r*er.csv -o out --no-report");
    assert!(desk.path("out/river.peaks.csv").exists());
}
