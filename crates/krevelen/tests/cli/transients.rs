//! Bruker's raw folders, from the command line.

use super::runs::ions;
use super::{Desk, column, rows};

const SHORT: &str = "simulate --compounds 2500 --resolving-power 200000";

#[test]
fn absorption_mode_is_taken_and_gives_more_formulae() {
    let desk = Desk::new();
    // Resolving power counts where peaks are crowded, as in an oil.
    desk.ok(&format!("{SHORT} --sample oil-appi -o oil.d"));
    let truth = ions(&rows(&desk.read("oil.truth.csv")));
    let [magnitude, auto] = ["magnitude", "auto"].map(|mode| {
        desk.ok(&format!("assign oil.d --transform {mode} -o {mode}"));
        let found = ions(&rows(&desk.read(&format!("{mode}/oil.peaks.csv"))));
        assert!(found.difference(&truth).count() as f64 <= 0.015 * found.len() as f64, "{mode}");
        found.intersection(&truth).count()
    });
    assert!(magnitude > 1100 && auto > magnitude, "{magnitude} and {auto}");
    assert_eq!(desk.json("auto/oil.summary.json")["transient"]["transform"], "absorption");
    assert!(desk.read("auto/oil.html").contains("transformed in absorption mode"));
    desk.ok("assign oil.d --config magnitude/oil.summary.json -o again");
    assert_eq!(desk.read("again/oil.peaks.csv"), desk.read("magnitude/oil.peaks.csv"));

    desk.ok("plot spectrum oil.d --mz-range 353-353.2 -o sticks.svg");
    desk.ok("plot spectrum oil.d --mz-range 353-353.2 --profile -o profile.svg");
    assert!(desk.read("profile.svg").len() > desk.read("sticks.svg").len() + 1000);
    desk.fails("plot spectrum auto/oil.peaks.csv --profile", 2, "give the .d folder");
}

#[test]
fn a_folder_of_raw_folders_is_a_batch_and_an_exported_list_goes_first() {
    let desk = Desk::new();
    for name in ["a", "b"] {
        desk.ok(&format!("{SHORT} -o raw/{name}.d"));
    }
    desk.write("raw/b.d/SampleInfo.xml", "<SampleTable><Sample Name=\"b\"/></SampleTable>");
    desk.ok("study raw -o study");
    assert_eq!(column(&rows(&desk.read("study/samples.csv")), "sample"), ["a", "b"]);
    desk.write("raw/b.d/export.csv", "m/z,I\n353.0878,5\n");
    assert!(desk.ok("assign raw -o results").err.contains("export.csv was taken"));
    assert!(desk.path("results/a.html").exists() && desk.path("results/export.html").exists());
    assert_eq!(desk.table("peaks raw/b.d").len(), 1);
    assert!(desk.table("peaks raw/b.d --transform auto").len() > 1000);
}

#[test]
fn a_series_has_scans_and_times() {
    let desk = Desk::new();
    desk.ok(&format!("{SHORT} --minutes 8 --scans 8 -o run.d"));
    assert!(desk.ok("peaks run.d --scans 4-5").err.contains("absorption mode; 2 FT MS1 scans of 8"));
    assert_eq!(desk.table("peaks run.d --time 3-5"), desk.table("peaks run.d --scans 4-5"));
    desk.ok("assign run.d --segment 2 -o .");
    assert_eq!(column(&rows(&desk.read("run.segments.csv")), "scans"), ["2"; 4]);
    let (truth, found) = (ions(&rows(&desk.read("run.truth.csv"))), ions(&rows(&desk.read("run.elution.csv"))));
    assert!(found.len() > 1000 && found.difference(&truth).count() as f64 <= 0.02 * found.len() as f64);
}

#[test]
fn a_simulation_does_not_replace_measured_data() {
    let desk = Desk::new();
    desk.write("real.d/fid", "measured");
    desk.fails(&format!("{SHORT} -o real.d"), 2, "holds measured data");
    assert_eq!(desk.read("real.d/fid"), "measured");
}
