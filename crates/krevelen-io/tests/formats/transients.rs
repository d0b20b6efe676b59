//! Bruker's raw folders, made from plain sums of waves.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use krevelen_core::spectrum::{Artefact, Peak};
use krevelen_core::transient::Transform;
use krevelen_io::{Method, ReadOptions, Reading, Source};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

const POINTS: usize = 1 << 16;
const SECONDS: f64 = POINTS as f64 / 1e6;
/// 450 kHz in 750 steps of 2 µs are 300 MHz a second.
const USUAL: &str = "TD=65536 SW_h=500000 ML1=1e8 ML2=20 ML3=0 API_Polarity=1 AQ_mod=0 MW_low=200 MW_high=2000 \
    EXC_Freq_Low=50000 EXC_Freq_High=500000 L_31=750 P_3=2";

/// The first value of each name counts. A second block repeats the names with zeros, as in real files.
fn method(parameters: &str, is_older: bool) -> String {
    let block = |zeroed: bool| -> String {
        let line = |(name, value): (&str, &str)| match (is_older, if zeroed { "0" } else { value }) {
            (true, value) => format!("<param><name>{name}</name><value>{value}</value></param>\n"),
            (false, value) => format!("<param name=\"{name}\"><value>{value}</value></param>\n"),
        };
        parameters.split_whitespace().filter_map(|pair| pair.split_once('=')).map(line).collect()
    };
    format!(
        "<method><other><paramlist>{}</paramlist></other><paramlist>{}</paramlist></method>",
        block(true),
        block(false)
    )
}

/// Waves of (frequency, amplitude, phase) in noise with a standard deviation of about 300.
fn transient(waves: &[(f64, f64, f64)]) -> Vec<u8> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let sample = |at: usize| {
        let wave =
            |(hertz, amplitude, phase): &(f64, f64, f64)| amplitude * (TAU * hertz * at as f64 / 1e6 + phase).cos();
        (waves.iter().map(wave).sum::<f64>() + random.random_range(-520.0..520.0)).round() as i32
    };
    (0..POINTS).map(sample).flat_map(i32::to_le_bytes).collect()
}

fn frequencies() -> impl Iterator<Item = f64> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(2);
    (0..90).map(move |at| 130_000.0 + 3000.0 * f64::from(at) + random.random_range(0.0..2000.0))
}

/// Ions of amplitude 1,000 after a sweep, whose phase has this coefficient of f².
fn swept(quadratic: f64) -> Vec<(f64, f64, f64)> {
    frequencies().map(|hertz| (hertz, 1000.0, quadratic * hertz * hertz + TAU * 0.0004 * hertz + 1.0)).collect()
}

fn read_with(files: &[(&str, &[u8])], transform: Option<Transform>) -> krevelen_io::Result<Reading> {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
    for (name, bytes) in files {
        let path = folder.path().join("sample.d").join(Path::new(name));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    options.transform = transform;
    krevelen_io::read(&Source::open(&folder.path().join("sample.d"))?, &options)
}

fn read(method: &str, fid: &[u8], transform: Option<Transform>) -> krevelen_io::Result<Reading> {
    read_with(&[("a.m/apexAcquisition.method", method.as_bytes()), ("fid", fid)], transform)
}

fn nearest(reading: &Reading, mz: f64) -> Peak {
    let peaks = reading.samples[0].spectrum.peaks().iter();
    *peaks.min_by(|a, b| (a.mz - mz).abs().total_cmp(&(b.mz - mz).abs())).unwrap()
}

/// Each ion lies within a twentieth of 1/T, and has its amplitude within 7% and a width of `width` / T.
#[track_caller]
fn assert_ions(reading: &Reading, mz_of: impl Fn(f64) -> f64, width: f64) {
    for hertz in frequencies() {
        let peak = nearest(reading, mz_of(hertz));
        assert!((peak.mz / mz_of(hertz) - 1.0).abs() * hertz * SECONDS < 0.05, "{peak:?} at {hertz}");
        assert!((peak.intensity / 1000.0 - 1.0).abs() < 0.07 && peak.artefact.is_none(), "{peak:?}");
        assert!((hertz * SECONDS / peak.resolving_power.unwrap() / width - 1.0).abs() < 0.15, "{peak:?}");
    }
}

#[test]
fn both_dialects_and_both_calibrations_give_the_ions_in_both_modes() {
    let fid = transient(&swept(PI / 3e8));
    let magnitude = read(&method(USUAL, false), &fid, Some(Transform::Magnitude)).unwrap();
    assert_ions(&magnitude, |hertz| 1e8 / (hertz + 20.0), 2.0);
    // S/N = amplitude × √(points / 3) / σ, in a Hann window.
    let sn = nearest(&magnitude, 400.0).sn.unwrap();
    assert!((sn / (1000.0 * (POINTS as f64 / 3.0).sqrt() / 300.0) - 1.0).abs() < 0.15, "{sn}");
    assert_eq!(magnitude.samples[0].spectrum.recorded_polarity().unwrap().name(), "neg");

    let older = method(
        &format!("ML3=9000 Polarity=0 EXC_low=200 EXC_hi=2000 {}", USUAL.replace("EXC_Freq", "X").replace("API_", "X")),
        true,
    );
    let absorption = read(&older, &fid, None).unwrap();
    assert!(absorption.description.contains("in absorption mode"), "{}", absorption.description);
    assert_ions(
        &absorption,
        |hertz| (1e8 + (1e16 + 4.0 * 9000.0 * (hertz - 20.0)).sqrt()) / (2.0 * (hertz - 20.0)),
        1.0,
    );
    assert_eq!(absorption.samples[0].spectrum.stated_polarity().unwrap().name(), "pos");
}

#[test]
fn a_listed_sweep_an_upward_one_and_detection_at_twice_the_frequency_are_phased() {
    // Steps of 500 Hz in 2 µs, where L_31 is stale; at twice the frequency the quadratic term is halved.
    let sweep: String = (0..=450).map(|step| format!("{}\n", 25_000 + 500 * step)).collect();
    let (method, fid) =
        (method(&format!("QPD_Enabled=1 L_31=99 {USUAL}"), false), transient(&swept(-PI / 2.5e8 / 2.0)));
    let sweep = format!("** a remark\n\n{sweep}");
    let files =
        [("a.m/apexAcquisition.method", method.as_bytes()), ("a.m/ExciteSweep", sweep.as_bytes()), ("fid", &fid)];
    assert_ions(&read_with(&files, Some(Transform::Absorption)).unwrap(), |hertz| 1e8 / (hertz + 20.0), 1.0);
}

#[test]
fn a_bad_phase_never_reaches_the_peak_list() {
    let (mut scattered, mut broken) = (swept(PI / 3e8), swept(PI / 3e8));
    scattered.iter_mut().for_each(|wave| wave.2 = 1e3 * wave.0.sin());
    broken.iter_mut().skip(60).for_each(|wave| wave.2 = 1e3 * wave.0.sin());
    for (waves, parameters) in [
        (scattered, USUAL.into()),
        (broken, USUAL.into()),
        (swept(PI / 3e8), format!("P_3=0 {USUAL}")),
        (swept(PI / 3e7), format!("P_3=20 {USUAL}")),
    ] {
        let (method, fid) = (method(&parameters, false), transient(&waves));
        let reading = read(&method, &fid, None).unwrap();
        assert!(reading.description.contains("in magnitude mode, since"), "{}", reading.description);
        assert_ions(&reading, |hertz| 1e8 / (hertz + 20.0), 2.0);
        assert!(read(&method, &fid, Some(Transform::Absorption)).unwrap_err().cause.contains("not possible"));
    }
    // One line that is out of phase, as radio interference is, keeps its place and height.
    let mut waves = swept(PI / 3e8);
    waves[40].2 += PI / 2.0;
    let (reading, mz) = (
        read(&method(USUAL, false), &transient(&waves), Some(Transform::Absorption)).unwrap(),
        1e8 / (waves[40].0 + 20.0),
    );
    let peak = nearest(&reading, mz);
    assert!((peak.mz / mz - 1.0).abs() * waves[40].0 * SECONDS < 0.05 && (peak.intensity / 1000.0 - 1.0).abs() < 0.05);
}

#[test]
fn side_lobes_and_harmonics_are_marked() {
    let giants = [101_111.0, 112_345.0, 123_459.0, 201_234.0];
    let waves: Vec<_> = giants.iter().flat_map(|hertz| [(*hertz, 1e4, 0.0), (3.0 * hertz, 200.0, 0.0)]).collect();
    let reading = read(&method(USUAL, false), &transient(&waves), None).unwrap();
    // The last harmonic folds back from 603,702 Hz.
    for hertz in [303_333.0, 337_035.0, 370_377.0, 396_298.0] {
        assert_eq!(nearest(&reading, 1e8 / (hertz + 20.0)).artefact, Some(Artefact::Harmonic));
    }
    let tall = || reading.samples[0].spectrum.peaks().iter().filter(|peak| peak.sn.unwrap() > 6.0);
    assert_eq!(tall().filter(|peak| peak.artefact.is_none()).count(), giants.len());
    assert!(tall().filter(|peak| peak.artefact == Some(Artefact::SideLobe)).count() >= 2 * giants.len());
}

#[test]
fn a_fault_names_its_cause_and_what_to_export() {
    let (sound, fid) = (method(USUAL, false), vec![0; 4 * POINTS]);
    let with = |parameters: &str| read(&method(parameters, false), &fid, None);
    let scans = b"<scanlist><scan><minutes>1</minutes></scan><scan><minutes>2</minutes></scan></scanlist>";
    for (outcome, cause) in [
        (read(&sound, &fid[4..], None), "is cut off"),
        (
            read_with(&[("a.m/apexAcquisition.method", sound.as_bytes()), ("ser", &fid), ("scan.xml", scans)], None),
            "is cut off",
        ),
        (read_with(&[("fid", &fid)], None), "lacks its method"),
        (read_with(&[("analysis.baf", b"")], None), "analysis.baf"),
        (with(&USUAL.replace("ML1", "X")), "lacks the parameter ML1"),
        (with(&format!("AQ_mod=1 {USUAL}")), "narrowband"),
        (with(&format!("BYTORDA=1 {USUAL}")), "big-endian"),
        (with(&format!("TD=67108864 {USUAL}")), "the limits are"),
        (with(&format!("ML1=0 {USUAL}")), "no range of m/z"),
    ] {
        let error = outcome.unwrap_err().cause;
        assert!(error.contains(cause) && error.contains("export the mass list"), "{error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn a_method_gives_back_its_numbers(points in 1024..8_000_000usize, highest in 3e5..2e6, a in 1e8..3e8, is_older: bool, cut in 0.0..1.0) {
        let text = method(&format!("TD={points} SW_h={highest} ML1={a} ML2=2.5 ML1_negative=7"), is_older);
        let acquisition = Method::read(&Source::from_bytes("method", text.clone().into())).unwrap().acquisition(&[]).unwrap();
        prop_assert_eq!((acquisition.points, acquisition.rate, acquisition.scale.a, acquisition.scale.c), (points, 2.0 * highest, a, -2.5));
        let part = &text.as_bytes()[..(cut * text.len() as f64) as usize];
        prop_assert!(Method::read(&Source::from_bytes("method", part.into())).is_err());
    }
}
