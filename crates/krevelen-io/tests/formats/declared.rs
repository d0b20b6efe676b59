//! What a file declares about its scans and arrays is believed.

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::make::{self, Scan, term};
use crate::{Points, list, lists, names, points, read, read_with, refuses, seeded};

const LOCK_MASS: [(f64, f64); 2] = [(554.2615, 9e7), (555.2648, 3e7)];

fn level(level: u8) -> String {
    term(1_000_511, level)
}

type Peaks<'a> = &'a [(f64, f64)];

/// Scans with their ids, terms and points.
fn run(scans: &[(&str, String, Peaks)]) -> String {
    let one = |(id, terms, points): &(&str, String, &[(f64, f64)])| {
        make::spectrum(1, points.len(), terms, &make::arrays(points)).replace("scan=1", id)
    };
    make::mzml_of(&scans.iter().map(one).collect::<String>())
}

fn sn(file: String) -> Vec<f64> {
    read(file).samples[0].spectrum.peaks().iter().map(|peak| peak.sn.unwrap()).collect()
}

#[test]
fn the_lock_mass_and_calibration_scans_are_left_out() {
    let lock = ("function=2 process=0 scan=1", level(1), &LOCK_MASS[..]);
    let waters = read(run(&[lock.clone(), ("function=1 process=0 scan=1", level(1), &list()), lock.clone()]));
    assert_eq!(points(&waters, 0), list());
    assert!(waters.description.contains("from function 1") && waters.warnings.is_empty());
    assert!(read(run(&[("function=1 scan=1", level(2), &list()), lock])).warnings[0].contains("lock mass"));

    let calibration = ("scan=1", level(1) + &term(1_000_928, ""), &LOCK_MASS[..]);
    let file = run(&[calibration.clone(), ("scan=2", level(1), &list())]);
    assert_eq!(points(&read(file.clone()), 0), list());
    assert!(read(file.clone()).description.contains("1 calibration scan left out"));
    let chosen = read_with(file, |options| options.scans = "1".parse().ok()).unwrap();
    assert!(points(&chosen, 0) == LOCK_MASS && chosen.warnings[0].contains("calibration"));
    refuses(run(&[calibration.clone(), calibration]), "only calibration spectra");
}

#[test]
fn the_level_outranks_the_term_msn() {
    let scan = ("", level(1) + &term(1_000_580, ""), &list()[..]);
    assert_eq!(points(&read(run(&[scan.clone(), scan])), 0).len(), 40);
    let unlevelled = ("", term(1_000_580, ""), &LOCK_MASS[..]);
    refuses(run(&[unlevelled.clone(), unlevelled]), "only fragment spectra");
}

#[test]
fn scans_are_chosen_by_their_own_numbers_and_units() {
    let file = run(&[("scanId=2450", level(1), &list()), ("scanId=3460", level(1), &LOCK_MASS)]);
    assert_eq!(points(&read_with(file, |options| options.scans = "2450".parse().ok()).unwrap(), 0), list());
    let at = |time: f64, unit: &str| term(1_000_016, time).replace("/>", &format!(" {unit}/>"));
    for (three_minutes, unit) in [
        (0.05, "unitAccession=\"UO:0000032\""),
        (180.0, "unitAccession=\"MS:1000039\""),
        (180_000.0, "unitName=\"millisecond\""),
        (3.0, ""),
    ] {
        let file = run(&[("", at(three_minutes, unit), &list()), ("", at(2.0 * three_minutes, unit), &LOCK_MASS)]);
        assert_eq!(points(&read_with(file, |options| options.time = "2.9-3.1".parse().ok()).unwrap(), 0), list());
    }
    refuses(run(&[("", at(1.0, "unitName=\"fortnight\""), &list())]), "unit of time \"fortnight\"");
}

#[test]
fn compensation_voltages_stay_apart() {
    let by_term = run(&[("", term(1_001_581, -45), &list()), ("", term(1_001_581, -60.5), &LOCK_MASS)]);
    let by_filter = make::mzml(
        &[
            Scan { filter: "FTMS - c ESI cv=-45.00 Full ms", ..Scan::of(&list()) },
            Scan { filter: "FTMS - c ESI cv=-60.50 Full ms", ..Scan::of(&LOCK_MASS) },
        ],
        false,
    );
    for file in [by_term, by_filter] {
        assert_eq!(names(&read(file.clone())), ["cv-60.5", "cv-45"]);
        let one = read_with(file, |options| options.sample = Some("cv-45".into())).unwrap();
        assert_eq!((one.samples.len(), points(&one, 0)), (1, list()));
    }
    assert!(read(run(&[("", term(1_002_476, 3.2), &list())])).warnings[0].contains("ion mobility"));
}

#[test]
fn windows_replace_a_full_scan_where_they_show_more() {
    let all: Points = (0..400).map(|at| (300.1 + 0.1 * f64::from(at) + 0.03 * f64::from(at * at % 3), 50.0)).collect();
    let within = |low: f64, high: f64| all.iter().copied().filter(move |peak| (low..high).contains(&peak.0));
    let window = |edges: (f64, f64), points: Points| Scan { window: edges, ..Scan::of(&points) };
    let tall = |every: usize| all.iter().copied().step_by(every).chain([(700.5, 9.0)]).collect::<Points>();
    // The first window's signal ends three units before its edge.
    let scans = [
        window((100.0, 1000.0), tall(10)),
        window((295.0, 323.0), within(295.0, 320.0).collect()),
        window((318.0, 345.0), within(318.0, 345.0).collect()),
    ];
    assert_eq!(points(&read(make::mzml(&scans, false)), 0), tall(1));
    let poorer = [window((100.0, 1000.0), tall(1)), window((310.0, 320.0), within(310.0, 320.0).step_by(9).collect())];
    assert_eq!(points(&read(make::mzml(&poorer, false)), 0), tall(1));
}

#[test]
fn centroids_are_not_centroided_again() {
    let isobars = |nominal: i32| {
        (0..8i32).map(move |step| (f64::from(nominal) + 0.036_385 * f64::from(step), f64::from(20 - (step - 4).pow(2))))
    };
    let formulae: Points = (301..401).step_by(2).flat_map(isobars).collect();
    assert_eq!(points(&read(make::mzxml(&formulae, false)), 0), formulae);

    // Every ripple of the noise, about a peak's width apart.
    let (mut random, mut mz) = (ChaCha8Rng::seed_from_u64(5), 400.0);
    let ripple = |at: usize| {
        mz += random.random_range(0.0016..0.0024);
        (mz, if at.is_multiple_of(50) { 9000.0 } else { random.random_range(50.0..100.0) })
    };
    let ripples: Points = (1..1000).map(ripple).collect();
    for file in
        [run(&[("", term(1_000_127, ""), &ripples)]), run(&[("", level(1), &ripples)]), make::lines(&ripples, ",")]
    {
        assert_eq!(points(&read(file), 0), ripples);
    }

    let shape = |at: i32| (400.0 + 0.0002 * f64::from(at), 1000.0 * (-(f64::from(at % 100 - 50) / 4.0).powi(2)).exp());
    let mislabelled = read(run(&[("", term(1_000_127, ""), &(0..500).map(shape).collect::<Points>())]));
    assert!(points(&mislabelled, 0).len() == 5 && mislabelled.warnings[0].contains("marked as centroids"));
}

#[test]
fn the_sn_comes_from_its_array_or_from_the_noise() {
    let peaks = [(100.5, 1100.0), (250.0, 2150.0), (500.5, 3200.0)];
    let with = |more: String| make::mzml_of(&make::spectrum(1, 3, "", &(make::arrays(&peaks) + &more)));
    // Noise less baseline is 100 up to m/z 200, 200 midway, and 300 from m/z 300.
    let sampled = [(1_002_745, [100.0, 200.0]), (1_002_744, [200.0, 500.0]), (1_002_743, [200.0, 300.0])];
    assert_eq!(sn(with(sampled.map(|(kind, values)| make::numbers(kind, values)).concat())), [10.0; 3]);
    assert_eq!(sn(with(make::numbers(1_002_742, [100.0, 50.0, 400.0]))), [11.0, 43.0, 8.0]);
    assert_eq!(sn(with(make::numbers(1_000_517, [4.0, 5.0, 6.0]))), [4.0, 5.0, 6.0]);
    assert!(read(with(make::numbers(1_000_517, [4.0]))).warnings[0].contains("lengths do not fit"));
}

#[test]
fn what_may_change_the_numbers_and_is_unknown_is_refused() {
    let (mzml, mzxml) = (make::mzml(&[Scan::of(&list())], false), make::mzxml(&list(), false));
    for accession in ["MS:1003826", "MS:1003089", "MS:1999999", "IMS:1000101"] {
        refuses(mzml.replacen("MS:1000576", accession, 1), &format!("({accession}) is not supported"));
    }
    refuses(mzxml.replace("\"none\"", "\"bzip2\""), "compressionType \"bzip2\"");
    refuses(mzxml.replace("precision=\"64\"", "precision=\"16\""), "precision \"16\"");
    refuses(mzxml.replace("<peaks ", "<peaks contentType=\"m/z ruler\" "), "\"m/z ruler\"");
    refuses(make::mzml_of(&make::spectrum(1, 5, "", "")), "no m/z and intensity arrays");
    refuses(make::mzml_of("<chromatogram id=\"SIM SIC 300\"/>"), "only chromatograms");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_point_at_zero_is_padding(peaks in lists(), place: prop::sample::Index) {
        let mut padded = peaks.clone();
        padded.insert(place.index(peaks.len()), (0.0, 0.0));
        for file in [make::mzml(&[Scan::of(&padded)], false), make::mzxml(&padded, false), make::mgf(&padded)] {
            let reading = read(file);
            prop_assert_eq!(&points(&reading, 0), &peaks);
            prop_assert!(reading.description.contains("1 empty point"));
        }
    }

    #[test]
    fn the_parts_of_an_mzxml_scan_come_in_any_order(peaks in lists(), order in Just([0, 1, 2]).prop_shuffle()) {
        let part = |kind: usize| {
            let values = peaks.iter().flat_map(|peak| [peak.0, peak.1, peak.1 / 4.0][kind].to_be_bytes());
            let content = ["m/z", "intensity", "S/N"][kind];
            format!("<peaks precision=\"64\" contentType=\"{content}\">{}</peaks>", make::base64(values.collect(), false))
        };
        let parts = order.map(part).concat();
        let file = format!("<mzXML><scan num=\"1\" peaksCount=\"{}\">{parts}</scan></mzXML>", peaks.len());
        prop_assert_eq!(&points(&read(file.clone()), 0), &peaks);
        prop_assert_eq!(sn(file), peaks.iter().map(|peak| peak.1 / 4.0).collect::<Vec<_>>());
    }

    #[test]
    fn mgf_may_have_notes_and_a_long_head(peaks in lists(), comments in 0..900usize) {
        let lines = make::lines(&peaks, " ").replace("0\n", "0 err=0.1\n");
        let file = format!("{}COM=x\nBEGIN IONS\n{lines}END IONS\n", "### acquired on a Tuesday\n".repeat(comments));
        prop_assert_eq!(points(&read(file), 0), peaks);
    }

    #[test]
    fn brukers_ascii_is_read_even_if_it_is_wrapped(peaks in lists(), width in 20..2000usize, end in "\r?\n") {
        let wrapped = |line: String| {
            let parts: Vec<_> = line.as_bytes().chunks(width).map(String::from_utf8_lossy).collect();
            parts.join(&end) + &end
        };
        let scans = [make::bruker_ascii(1, &peaks), make::bruker_ascii(2, &LOCK_MASS), make::bruker_ascii(1, &[])];
        let reading = read(scans.map(wrapped).concat());
        prop_assert_eq!(points(&reading, 0), peaks);
        prop_assert_eq!(reading.samples[0].spectrum.stated_polarity(), "neg".parse().ok());
    }
}

#[test]
fn brukers_ascii_holds_what_it_announces() {
    let scan = make::bruker_ascii(1, &list()) + "\n";
    assert!(read(scan.repeat(3)).description.contains("3 MS1 scans of 3"));
    refuses(scan.replace(",40,", ",41,"), "cut off");
    refuses(scan.replace(",40,", ",41,") + &scan, "of the 41 that are announced");
    refuses(scan.replace(",40,", ",39,"), "more points than it announces");
    let long: Points =
        (0..90_000).map(|at| (100.0 + f64::from(at) / 128.0 + f64::from(at * 7 % 5) / 1024.0, 5.0)).collect();
    assert_eq!(points(&read(make::bruker_ascii(1, &long)), 0), long, "a line of more than 1 MB");
}
