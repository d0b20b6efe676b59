//! A zip archive and each of its files. Start it from a few small archives.
#![no_main]

use std::path::Component;

use krevelen_io::{Archive, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(Some(mut archive)) = Archive::of(&Source::from_bytes("fuzz", bytes.into())) else { return };
    for file in archive.files() {
        assert!(file.components().all(|part| matches!(part, Component::Normal(_))));
        archive.open(&file).iter().for_each(krevelen_fuzz::read_source);
    }
});
