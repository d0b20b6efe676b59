//! Archives, our own tables, metadata, calibrants, and folders that several runs write to.

use std::io::Write;

use krevelen_io::FolderLock;

use super::{Desk, column, rows};

fn with_two_lists() -> Desk {
    let desk = Desk::new();
    desk.ok("simulate --compounds 500 --seed 1 -o a.csv");
    desk.ok("simulate --compounds 500 --seed 2 -o b.csv");
    desk
}

fn pack(desk: &Desk, name: &str, files: &[(&str, &str)]) {
    let mut archive = zip::ZipWriter::new(std::fs::File::create(desk.path(name)).unwrap());
    for (inner, file) in files {
        archive.start_file(*inner, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(desk.read(file).as_bytes()).unwrap();
    }
    archive.finish().unwrap();
}

#[test]
fn an_archive_is_taken_as_a_folder() {
    let desk = with_two_lists();
    desk.write("groups.csv", "file,site\na.csv,lake\nb.csv,river\n");
    let files = [("x/a.csv", "a.csv"), ("x/b.csv", "b.csv"), ("x/groups.csv", "groups.csv")];
    pack(&desk, "study.zip", &files);
    pack(&desk, "lists.zip", &[files[0], files[1], ("notes.pdf", "groups.csv")]);
    desk.ok("assign a.csv b.csv -o plain --no-report");
    desk.ok("assign lists.zip -o packed --no-report");
    assert_eq!(desk.list("packed"), desk.list("plain"));
    assert!(desk.read("packed/b.peaks.csv") == desk.read("plain/b.peaks.csv"));
    for one in ["lists.zip/x/b.csv", "lists.zip --sample b"] {
        assert!(desk.ok(&format!("peaks {one}")).out == desk.read("b.csv"), "{one}");
    }
    let analyses = krevelen::assign(desk.path("lists.zip"), &Default::default()).unwrap();
    assert_eq!(analyses.iter().map(krevelen::Analysis::name).collect::<Vec<_>>(), ["a", "b"]);
    desk.ok("study study.zip --metadata study.zip/x/groups.csv -o study --no-report");
    assert_eq!(column(&rows(&desk.read("study/samples.csv")), "site"), ["lake", "river"]);

    pack(&desk, "results.zip", &[("a.peaks.csv", "plain/a.peaks.csv"), ("a.summary.json", "plain/a.summary.json")]);
    desk.ok("study results.zip b.csv -o mixed --no-report");
    assert_eq!(column(&rows(&desk.read("mixed/samples.csv")), "sample"), ["a", "b"]);
    desk.fails("peaks lists.zip/c.csv", 1, "holds no such file");
}

#[test]
fn search_takes_the_calibrated_mz_of_our_table_and_peaks_the_measured() {
    let desk = Desk::new();
    // C16H18O9 less a proton is 353.087806, and is measured 3 ppm higher.
    desk.write("own.csv", "mz,intensity,mz_calibrated\n353.088865,900,353.087806\n");
    assert_eq!(
        column(&desk.table("search --from own.csv --ppm 0.5 --elements C1-30,H2-60,O0-15"), "formula"),
        ["C16H18O9"]
    );
    assert_eq!(column(&desk.table("peaks own.csv"), "mz"), ["353.088865"]);
}

#[test]
fn a_study_takes_the_table_that_the_summary_belongs_to() {
    let desk = with_two_lists();
    desk.ok("assign a.csv b.csv -o runs --no-report");
    let stale = desk.read("runs/a.peaks.csv");
    assert!(column(&rows(&stale), "formula").iter().any(|formula| formula.contains('N')));
    desk.ok("assign a.csv b.csv -o runs --no-report --elements C1-60,H4-120,O1-25 --format parquet");
    // As after a copy, the older table has the later time.
    desk.write("runs/a.peaks.csv", stale);
    for inputs in ["runs", "runs/a.peaks.csv runs/b.peaks.csv"] {
        desk.ok(&format!("study {inputs} -o study --no-report"));
        let formulae = column(&rows(&desk.read("study/formulae.csv")), "formula");
        assert!(formulae.len() > 100 && !formulae.iter().any(|formula| formula.contains('N')));
    }
}

#[test]
fn a_row_of_metadata_keeps_its_cells_or_is_named() {
    let desk = with_two_lists();
    let study = "study a.csv b.csv --metadata m.csv -o study --no-report";
    desk.write("m.csv", "file,site,treatment\na.csv,Lake, North,dark\nb.csv,River,light\n");
    desk.fails(study, 1, "m.csv:2: this row has more cells than the header");
    desk.write("m.csv", "file,site,notes\na.csv,Lake, North,\nb.csv,River,\n");
    assert!(desk.ok(study).err.contains("m.csv:2: this row has more cells"));
    desk.write("m.csv", "file,site,notes\na.csv,Lake,filtered; SPE\nb.csv,River,filtered; SPE\n");
    desk.ok(study);
    assert_eq!(column(&rows(&desk.read("study/samples.csv")), "notes"), ["filtered; SPE"; 2]);
}

#[test]
fn faults_in_a_list_of_calibrants_are_named() {
    let desk = Desk::with_river();
    desk.write("bad.csv", "name,mz\nC17H18O8,about 349.092891\nC18H18O8,361.092891\n");
    desk.fails("assign river.csv --calibrate bad.csv", 2, "bad.csv:2:");
    desk.write("gap.csv", "name,mz\nC17H18O8,\nC18H18O8,361.092891\n");
    assert!(
        desk.run("assign river.csv --calibrate gap.csv --no-report").err.contains("gap.csv:2: 1 row without an m/z")
    );

    // A neutral mass lies 3.9 mDa above the 13C peak of its ion.
    let mut peaks = desk.table("assign river.csv -o -");
    peaks.retain(|peak| peak["status"] == "assigned" && peak["ion"] == "[M-H]-");
    peaks.sort_by(|a, b| b["intensity"].parse::<f64>().unwrap().total_cmp(&a["intensity"].parse().unwrap()));
    let neutral = |peak: &super::Row| format!("{:.6}\n", peak["mz_theoretical"].parse::<f64>().unwrap() + 1.007_276);
    desk.write("neutral.txt", peaks.iter().take(25).map(neutral).collect::<String>());
    assert!(desk.run("assign river.csv --calibrate neutral.txt --no-report").err.contains("neutral masses"));
}

#[test]
fn a_second_writer_is_refused_and_a_dead_one_is_cleared_away() {
    let desk = with_two_lists();
    let study = FolderLock::alone(&desk.path("out")).unwrap();
    desk.fails("study a.csv b.csv -o out", 1, "another run of krevelen is writing to this folder");
    desk.fails("assign a.csv -o out", 1, "another run of krevelen is writing to this folder");
    let analyses = krevelen::assign(desk.path("a.csv"), &Default::default()).unwrap();
    assert!(analyses[0].save(&desk.path("out")).unwrap_err().to_string().contains("another run"));
    drop(study);

    let left = ["out/.krevelen.lock", "out/.krevelen-a1.part", "out/samples/.krevelen-b2.part"];
    left.iter().for_each(|name| desk.write(name, "half"));
    desk.ok("study a.csv b.csv -o out --no-report");
    assert!(left[1..].iter().all(|name| !desk.path(name).exists()));
    let _assign = FolderLock::shared(&desk.path("out")).unwrap();
    desk.ok("assign a.csv -o out --no-report");
}
