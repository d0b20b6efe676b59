//! Columns that are told by their values, and lists that stand side by side.

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Points, list, lists, names, points, read, read_with, refuses, seeded};

/// Rows of m/z, height, S/N, resolving power and relative height, over `span` m/z of an ICR spectrum.
fn measured(seed: u64, span: f64) -> Vec<[f64; 5]> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let row = |at: i32| {
        let mz = ((200.0 + span * (f64::from(at) + random.random_range(0.0..0.9)) / 150.0) * 1e6).round() / 1e6;
        let sn = 4.0 * 300f64.powf(random.random_range(0.0..1.0f64).powi(3));
        let height = (sn * random.random_range(1.8e5..2.2e5)).round();
        [mz, height, (sn * 10.0).round() / 10.0, (2e8 / mz * random.random_range(0.8..1.2)).round(), height / 2.7e6]
    };
    (0..150).map(row).collect()
}

fn table(header: &str, rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> String {
    let line = |cells: &[f64]| cells.iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n";
    format!("{header}\n{}", rows.into_iter().map(|row| line(row.as_ref())).collect::<String>())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_name_may_be_unknown(
        seed: u64,
        span in prop::sample::select(&[10.0, 600.0][..]),
        known: [bool; 5],
        order in Just([0, 1, 2, 3, 4]).prop_shuffle(),
    ) {
        let words = [["Lage", "m/z"], ["Ampiezza", "I"], ["Rapporto", "S/N"], ["Potere", "Res."], ["Quota", "I %"]];
        let (rows, header) = (measured(seed, span), order.map(|at| words[at][usize::from(known[at])]).join(","));
        let reading = read(table(&header, rows.iter().map(|row| order.map(|at| row[at]))));
        let peaks = reading.samples[0].spectrum.peaks().iter();
        let found: Vec<_> = peaks.map(|peak| (peak.mz, peak.intensity, peak.sn, peak.resolving_power)).collect();
        let expected: Vec<_> = rows.iter().map(|row| (row[0], row[1], Some(row[2]), Some(row[3]))).collect();
        prop_assert!(reading.samples.len() == 1 && found == expected, "{header}: {}", reading.description);
        let is_told = known[..4].contains(&false);
        prop_assert_eq!(reading.description.contains("by its values"), is_told);
        prop_assert_eq!(reading.warnings.iter().any(|warning| warning.contains("told by their values")), is_told);
    }

    #[test]
    fn lists_side_by_side_are_samples(all in proptest::collection::vec(lists(), 2..5), gap in ",?", swapped: bool) {
        let pair = |a: &str, b: &str| if swapped { format!("{b},{a},{gap}") } else { format!("{a},{b},{gap}") };
        let titles: Vec<String> = (0..all.len()).map(|at| format!("site {at}")).collect();
        let mut text = titles.iter().map(|title| format!("{title},,{gap}")).collect::<String>() + "\n";
        text += &pair("m/z", "Intensity").repeat(all.len());
        for row in 0..all.iter().map(Vec::len).max().unwrap() {
            let cells = |list: &Points| list.get(row).map_or(pair("", ""), |peak| pair(&peak.0.to_string(), &peak.1.to_string()));
            text += &format!("\n{}", all.iter().map(cells).collect::<String>());
        }
        let reading = read(text);
        prop_assert_eq!(names(&reading), titles);
        prop_assert_eq!((0..all.len()).map(|at| points(&reading, at)).collect::<Vec<_>>(), all);
    }
}

#[test]
fn what_the_values_leave_open_is_refused() {
    let rows = measured(1, 600.0);
    let calculated = || rows.iter().map(|row| [row[0], row[0] + 1e-4, row[1]]);
    refuses(
        table("Lage,Soll,Ampiezza", calculated()),
        "\"Lage\" (column 1), \"Soll\" (column 2); choose one with --mz",
    );
    assert_eq!(points(&read(table("Lage,Berechnet,Ampiezza", calculated())), 0)[0].0, rows[0][0]);
    refuses(table("calc. m/z,DBE,I", rows.iter().map(|row| [row[0], 4.0, row[1]])), "no column holds a measured m/z");
    let areas = || rows.iter().zip(1..).map(|(row, at)| [row[0], row[1], row[1] * f64::from(at % 3 + 1)]);
    refuses(table("Lage,Altezza,Superficie", areas()), "choose one with --intensity-column");
    assert_eq!(names(&read(table("m/z,Lake,River", areas()))), ["Lake", "River"]);
    assert!(read(table("", areas())).warnings[0].contains("column 2 looks like intensities too"));
}

#[test]
fn a_row_of_units_is_not_taken_for_unknown_names() {
    let rows = measured(1, 600.0);
    for units in ["-,-,-", "Da,a.u.,", "[Th],,"] {
        let reading = read(table(&format!("Lage,Ampiezza,Rapporto\n{units}"), rows.iter().map(|row| &row[..3])));
        assert!(reading.description.contains("intensity from \"Ampiezza\""), "{}", reading.description);
        assert_eq!(points(&reading, 0), rows.iter().map(|row| (row[0], row[1])).collect::<Points>());
    }
}

#[test]
fn a_title_that_speaks_of_mass_is_not_taken_for_unknown_names() {
    let rows = measured(1, 600.0);
    let expected: Points = rows.iter().map(|row| (row[0], row[1])).collect();
    for (title, separator) in [("The mean mass of all peaks is 512.25", "    "), ("Mass list,river", ",")] {
        let list = table("Lage,Ampiezza,Rapporto,Potere", rows.iter().map(|row| &row[..4])).replace(',', separator);
        let reading = read(format!("{title}\n\n{list}"));
        assert_eq!((reading.samples.len(), points(&reading, 0)), (1, expected.clone()), "{title}");
    }
}

#[test]
fn a_formula_in_trailing_cells_hides_neither_the_header_nor_a_row() {
    let rows = measured(1, 600.0);
    let line = |(at, row): (usize, &[f64; 5])| {
        format!("{},{},{},C,9,H,8,O,4{}\n", row[0], row[1], row[3], if at == 0 { ",N,1" } else { "" })
    };
    let lines: String = rows.iter().enumerate().map(line).collect();
    let expected: Points = rows.iter().map(|row| (row[0], row[1])).collect();
    assert_eq!(points(&read(lines.clone()), 0), expected);
    let named = read(format!("Lage,Height,RP,Formula\n{lines}"));
    assert!(points(&named, 0) == expected && named.description.contains("intensity from \"Height\""));
}

#[test]
fn heights_under_an_unknown_name_beat_their_rounded_percentages() {
    let mut rows = measured(1, 600.0);
    rows.retain(|row| row[2] < 6.0);
    let percent = |row: &[f64; 5], decimals: i32| (row[1] / 1e7 * 10f64.powi(decimals)).round() / 10f64.powi(decimals);
    // Every percentage is 0.1.
    let coarse = read(table("m/z,Ampiezza,I %", rows.iter().map(|row| [row[0], row[1], percent(row, 1)])));
    assert_eq!(points(&coarse, 0), rows.iter().map(|row| (row[0], row[1])).collect::<Points>());
    let small = read(table("m/z,Ampiezza,I %", rows.iter().map(|row| [row[0], row[1] / 1e5, percent(row, 3)])));
    assert_eq!(points(&small, 0), rows.iter().map(|row| (row[0], row[1] / 1e5)).collect::<Points>());
    let with_sn = read(table("m/z,Rapporto,I %", rows.iter().map(|row| [row[0], row[2], percent(row, 3)])));
    assert!(with_sn.description.contains("intensity from \"I %\""), "{}", with_sn.description);
}

#[test]
fn percentages_under_an_unknown_name_are_no_second_sample() {
    let heights = |row: &[f64; 5]| (row[1] / 1e4).round();
    // Of a base peak that is not among these rows; the second rounds the weakest peaks to 0.
    for base_peak in [1e5, 2e5] {
        let rows = measured(1, 600.0);
        let line = |row: &[f64; 5]| [row[0], heights(row), (1000.0 * heights(row) / base_peak).round() / 10.0];
        let reading = read(table("m/z,Ampiezza,Ampiezza %", rows.iter().map(line)));
        assert_eq!(reading.samples.len(), 1, "{}", reading.description);
        assert_eq!(points(&reading, 0), rows.iter().map(|row| (row[0], heights(row))).collect::<Points>());
    }
}

#[test]
fn a_spectrum_in_a_line_is_refused() {
    let spot = |name: u8| {
        let peaks = list().iter().map(|(mz, height)| format!(";{mz};{height};10.0")).collect::<String>();
        format!("R00X{name}Y1;40{peaks}\n")
    };
    refuses((1..6).map(spot).collect::<String>(), "file:1: this line holds a whole spectrum");
    let (mz, heights): (Vec<f64>, Vec<f64>) = list().into_iter().unzip();
    refuses(table("", [mz, heights]), "whole spectrum");
}

#[test]
fn lists_side_by_side_are_named_by_their_headings_or_numbered() {
    let rows = || measured(1, 600.0).into_iter().zip(measured(2, 300.0)).map(|(a, b)| [a[0], a[1], b[0], b[1]]);
    for (header, expected) in [
        ("m/z,Lake,m/z,River", ["Lake", "River"]),
        ("m/z A,Intensity A,m/z B,Intensity B", ["A", "B"]),
        ("Lake,,River,", ["Lake", "River"]),
        ("m/z,I,m/z.1,I.1", ["1", "2"]),
        ("m/z,I,m/z (blank),I (blank)", ["1", "2"]),
        ("", ["1", "2"]),
    ] {
        let reading = read(table(header, rows()));
        assert_eq!(names(&reading), expected, "{header}");
        assert_eq!(points(&reading, 1), rows().map(|row| (row[2], row[3])).collect::<Points>());
    }
    let second = read_with(table("m/z,I,m/z,I", rows()), |options| options.sample = Some("2".into())).unwrap();
    assert_eq!((second.samples.len(), points(&second, 0)[0].0), (1, rows().next().unwrap()[2]));
    let neutral = measured(1, 600.0).into_iter().map(|row| [row[0], row[1], row[0] + 1.007_276, row[2]]);
    assert_eq!(read(table("", neutral)).samples.len(), 1);
    refuses("m/z I m/z I\n200.1234 5 300.1234 6\n301.1234 7\n", "file:3: a list ends here");
}
