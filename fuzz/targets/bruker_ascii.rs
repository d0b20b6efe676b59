//! Bruker's ASCII export, from the first scan's number of points on.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    krevelen_fuzz::read(&[b"0.25,-,ESI,ms1,-,line,100.0-1000.0,", bytes]);
});
