//! What follows the first bytes of gzip and of Zstandard.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    krevelen_fuzz::read(&[b"\x1f\x8b", bytes]);
    krevelen_fuzz::read(&[b"\x28\xb5\x2f\xfd", bytes]);
});
