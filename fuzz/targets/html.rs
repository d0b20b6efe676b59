//! The inside of an HTML table.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    krevelen_fuzz::read(&[b"<html><table><tr><td>", bytes, b"</table>"]);
});
