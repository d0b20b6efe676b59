//! Every format, on files that the tests write themselves.

mod columns;
mod declared;
mod features;
mod folders;
mod instruments;
mod limits;
mod make;
mod packed;
mod pages;
mod scans;
mod tables;
mod text;
mod transients;
mod wide;
mod workbooks;

use krevelen_io::{ReadOptions, Reading, Source};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

type Points = Vec<(f64, f64)>;

fn read_with(bytes: impl Into<Vec<u8>>, change: impl FnOnce(&mut ReadOptions)) -> Result<Reading, String> {
    let mut options = ReadOptions::default();
    change(&mut options);
    krevelen_io::read(&Source::from_bytes("file", bytes.into()), &options).map_err(|error| error.to_string())
}

#[track_caller]
fn read(bytes: impl Into<Vec<u8>>) -> Reading {
    read_with(bytes, |_| {}).unwrap()
}

fn points(reading: &Reading, sample: usize) -> Points {
    reading.samples[sample].spectrum.peaks().iter().map(|peak| (peak.mz, peak.intensity)).collect()
}

fn names(reading: &Reading) -> Vec<String> {
    reading.samples.iter().map(|sample| sample.name.clone().unwrap_or_default()).collect()
}

#[track_caller]
fn refuses(bytes: impl Into<Vec<u8>>, words: &str) {
    let error = read_with(bytes, |_| {}).map(|reading| reading.description).unwrap_err();
    assert!(error.starts_with("file") && error.contains(words), "{error}");
}

fn seeded() -> Config {
    Config { cases: 48, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}

/// Peak lists by rising m/z, with six decimals and whole heights.
fn lists() -> impl Strategy<Value = Points> {
    let peaks = proptest::collection::btree_map(100_000_000..999_000_000u32, 1..16_000_000u32, 3..60);
    peaks.prop_map(|peaks| peaks.into_iter().map(|(mz, height)| (f64::from(mz) / 1e6, height.into())).collect())
}

/// Forty peaks, the same each time.
fn list() -> Points {
    (0..40).map(|at| (f64::from(200_012_345 + at * at * 310_007) / 1e6, f64::from(1000 + at * 37 % 11 * 500))).collect()
}
