//! The inside of a Parquet file. Start it from small files under each codec, less their first and last four bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    krevelen_fuzz::read(&[b"PAR1", bytes, b"PAR1"]);
});
