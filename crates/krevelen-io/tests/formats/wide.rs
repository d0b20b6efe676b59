//! Wide tables: every column is a sample, or is accounted for.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::{make, names, points, read, read_with, refuses, seeded};

const ROWS: usize = 60;

/// Heights from 10⁴ to 10⁷ that follow no order.
fn height(row: usize, sample: usize) -> f64 {
    let mixed = ((row * 131 + sample * 977 + 7) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    10f64.powf(4.0 + (mixed.wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as f64 / (1 << 24) as f64 * 3.0).round()
}

fn mz(row: usize) -> f64 {
    200.012_345 + 3.170_13 * row as f64
}

/// In the cells, `@` is the m/z, `#` the row's number, and `$n` the height of sample n. Others are worked out from three samples.
fn table(header: &str, cells: &str) -> String {
    let row = |row: usize| {
        let heights = [0, 1, 2].map(|sample| height(row, sample));
        let cell = |cell: &str| match cell {
            "@" => format!("{:.6}", mz(row)),
            "neutral" => format!("{:.6}", mz(row) + 1.007_276),
            "off" => format!("{:.6}", mz(row) * 1.000_001),
            "#" => (row + 1).to_string(),
            "few" => (row * 7 % 5).to_string(),
            "rt" => format!("{:.2}", 1.0 + (row * 37 % 60) as f64 * 0.21),
            "max" => heights.into_iter().fold(0.0, f64::max).to_string(),
            "sum" => heights.iter().sum::<f64>().to_string(),
            "mean" => format!("{:.1}", heights.iter().sum::<f64>() / 3.0),
            _ => cell.strip_prefix('$').map_or(cell.into(), |sample| height(row, sample.parse().unwrap()).to_string()),
        };
        cells.split(',').map(cell).collect::<Vec<_>>().join(",") + "\n"
    };
    format!("{header}\n{}", (0..ROWS).map(row).collect::<String>())
}

#[track_caller]
fn has_samples(header: &str, cells: &str, expected: &[&str]) {
    let reading = read(table(header, cells));
    assert_eq!(names(&reading), expected, "{header}");
    assert_eq!(points(&reading, 0)[5].1, height(5, 0), "{header}");
}

#[test]
fn samples_are_a_block_whatever_their_names() {
    has_samples("m/z,A,B,C,D,F,H", "@,$0,$1,$2,$3,$4,$5", &["A", "B", "C", "D", "F", "H"]);
    has_samples("m/z,G,H,I,J,K", "@,$0,$1,$2,$3,$4", &["G", "H", "I", "J", "K"]);
    has_samples("m/z,C,N,P", "@,$0,$1,$2", &["C", "N", "P"]);
    has_samples("m/z,Time 0,Time 1,Time", "@,$0,$1,$2", &["Time 0", "Time 1", "Time"]);
    has_samples("Mass,a,b,C,H,El_comp,NeutralMass,Candidates", "@,$0,$1,few,few,CH,neutral,few", &["a", "b"]);
    has_samples("m/z,Intensity,,\n,north,south,mouth", "@,$0,$1,$2", &["north", "south", "mouth"]);
}

#[test]
fn what_programs_add_to_their_samples_is_none() {
    let areas = "Area (Max.),Area: a.raw (F1),Area: b.raw (F2),Area: c.raw (F3),Peak Rating: a.raw (F1)";
    has_samples(
        &format!("Calc. MW,m/z,RT [min],{areas}"),
        "neutral,@,rt,max,$0,$1,$2,rt",
        &["a.raw", "b.raw", "c.raw"],
    );
    let xcms = "mzmed,rtmed,npeaks,row ID,network,group,partners,n,neutral M mass,auto MS2 verify,a,b";
    has_samples(xcms, "@,rt,few,#,few,few,337;180,few,neutral,,$0,$1", &["a", "b"]);
    let metaboscape = "FEATURE_ID,RT,PEPMASS,CCS,MaxIntensity,lake_MeanIntensity,a,b,c";
    has_samples(metaboscape, "#,rt,@,123.196,max,mean,$0,$1,$2", &["a", "b", "c"]);
    let progenesis = ",,,Normalised abundance,,Raw abundance,\n,,,x,y,x,y\nCompound,m/z,Maximum Abundance,a,b,a,b";
    has_samples(progenesis, "name,@,max,$3,$4,$0,$1", &["a", "b"]);
    let infusion = ",,,Batch ID,1,1,1,Average,Stdev\nAlignment ID,Average Mz,m/z matched,MS/MS spectrum,a,b,c,x,x";
    has_samples(infusion, "#,@,False,null,$0,$1,$2,mean,$5", &["a", "b", "c"]);
    has_samples("mz,rt,mz_area,mz+1_area,mz+2_area", "@,rt,$0,$1,$2", &[""]);
    has_samples("m/z,Mono Inty,Total Inty", "@,$0,sum", &[""]);
}

#[test]
fn every_column_has_a_role_and_those_left_out_are_named() {
    let reading = read(table("ID,m/z,a,b,c,all,note", "#,@,$0,$1,$2,sum,text"));
    let roles: Vec<&str> = reading.columns.iter().map(|column| column.1.as_str()).collect();
    assert_eq!(roles, ["left out", "m/z", "sample", "sample", "sample", "left out: sum of samples", "left out"]);
    assert!(reading.description.ends_with(r#"left out "all", "ID", "note""#), "{}", reading.description);
}

#[test]
fn the_flag_takes_several_columns_or_a_pattern() {
    let text = table("m/z,lake 1,lake 2,river", "@,$0,$1,$2");
    let chosen = |wish: &str| read_with(text.clone(), |options| options.intensity_column = Some(wish.into()));
    assert_eq!(names(&chosen("lake*").unwrap()), ["lake 1", "lake 2"]);
    assert_eq!(names(&chosen("river, 2").unwrap()), ["lake 1", "river"]);
    assert!(chosen("sea*").unwrap_err().contains("there is no column \"sea*\""));
}

#[test]
fn the_measured_mass_is_taken_and_a_neutral_one_is_marked() {
    assert!((points(&read(table("mz,observed,intensity", "@,off,$0")), 0)[0].0 / mz(0) - 1.000_001).abs() < 1e-8);
    let is_neutral = |header: &str, cells: &str| read(table(header, cells)).samples[0].spectrum.is_neutral;
    assert!(is_neutral("Neutral mass,Area", "@,$0") && !is_neutral("Neutral mass,m/z,Area", "neutral,@,$0"));
    // Without a header, percentages are smaller than their S/N.
    let row = |row: usize| {
        let percent = height(row, 0) / 1e5;
        format!("{:.6} {percent:.3} {:.1}\n", mz(row), percent * (30.0 + (row % 7) as f64 * 3.0))
    };
    assert!(points(&read((0..ROWS).map(row).collect::<String>()), 0).iter().all(|peak| peak.1 <= 100.0));
}

#[test]
fn a_row_for_each_sample_is_turned() {
    for prefix in ["", "mz=", "X"] {
        let header: String = (0..ROWS).map(|row| format!(",{prefix}{:.6}", mz(row))).collect();
        let line = |sample: usize| (0..ROWS).map(|row| format!(",{}", height(row, sample))).collect::<String>();
        let text = format!("group,sample{header}\nx,lake{}\nx,river{}\n", line(0), line(1));
        let reading = read(text.clone());
        assert_eq!((names(&reading), points(&reading, 1)[7].1), (vec!["lake".into(), "river".into()], height(7, 1)));
        refuses(&text[..text.len() - 40], "3: this row has fewer cells");
    }
}

#[test]
fn a_cut_row_and_a_block_of_nul_bytes_are_refused() {
    let text = table("m/z,intensity,a,b,c", "@,$0,text,,") + "400.123456,7000,te";
    refuses(text, "62: the file is cut off");
    let list = crate::list();
    let rows: String = list.iter().map(|peak| format!("<tr><td>{}</td><td>{}</td></tr>\n", peak.0, peak.1)).collect();
    let padding = "# a long preamble\n".repeat(500);
    for whole in
        [make::bruker(&list), format!("<html><table>{rows}</table></html>"), padding + &make::lines(&list, ",")]
    {
        let (mut bytes, end) = (whole.clone().into_bytes(), whole.len() - 200);
        bytes[end - 12..end].fill(0);
        refuses(bytes, "a block of NUL bytes");
    }
}

#[test]
fn every_window_of_a_scan_counts() {
    let scan = |number: usize, edges: [u32; 4], peaks: [(f64, f64); 2], drift: &str| {
        let edges: String =
            edges.iter().zip([1_000_501, 1_000_500].repeat(2)).map(|(edge, term)| make::term(term, edge)).collect();
        let terms = make::term(1_000_511, 1) + &make::term(1_002_476, drift) + &edges;
        make::spectrum(number, 2, &terms, &make::arrays(&peaks))
    };
    let scans = scan(1, [100, 200, 400, 500], [(150.01, 1.0), (450.01, 2.0)], "nan")
        + &scan(2, [200, 400, 500, 600], [(250.01, 3.0), (550.01, 4.0)], "nan");
    let reading = read(make::mzml_of(&scans));
    assert_eq!(points(&reading, 0), [(150.01, 1.0), (250.01, 3.0), (450.01, 2.0), (550.01, 4.0)]);
    assert!(!reading.warnings.concat().contains("mobility"));
}

#[rustfmt::skip]
const NAMES: [&str; 24] = [
    "A", "B", "C", "H", "I", "K", "N", "O", "P", "R", "S", "Cl", "Na", "Time", "ID", "Noise", "z", "Level", "Max", "Total",
    "lake 1", "Time 0", "blank", "QC",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, ..seeded() })]

    #[test]
    fn random_names_give_the_right_samples_or_a_refusal(
        samples in subsequence(&NAMES[..], 3).prop_shuffle(),
        derived in subsequence(&["max", "mean", "sum", "#", "few", "neutral"][..], 0..4).prop_shuffle(),
        heading in select(&["extra", "Area", "value"][..]),
        are_before in any::<bool>(),
    ) {
        let headings: Vec<String> = derived.iter().zip(["x", "y", "w"]).map(|(what, letter)| match heading {
            "Area" => format!("{what} of all").replace('#', "row"),
            _ => format!("{heading} {letter}"),
        }).collect();
        let mut parts = [(samples.join(","), "$0,$1,$2".to_string()), (headings.join(","), derived.join(","))];
        parts.rotate_left(usize::from(are_before));
        let (header, cells): (Vec<String>, Vec<String>) = parts.into_iter().filter(|part| !part.0.is_empty()).unzip();
        let header = format!("m/z,{}", header.join(","));
        match read_with(table(&header, &format!("@,{}", cells.join(","))), |_| {}) {
            Ok(reading) => prop_assert_eq!(names(&reading), samples, "{}", header),
            Err(cause) => prop_assert!(cause.contains("--intensity-column"), "{}", cause),
        }
    }
}
