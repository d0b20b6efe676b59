//! A Thermo file. Start it from a small one.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const MAGIC: &[u8] = b"\x01\xa1F\0i\0n\0n\0i\0g\0a\0n\0";
    krevelen_fuzz::read(&[MAGIC, bytes.strip_prefix(MAGIC).unwrap_or(bytes)]);
});
