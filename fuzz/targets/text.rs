//! Delimited text in any code page, as a peak list, as a list of m/z and as a table such as metadata.
#![no_main]

use krevelen_io::{Row, Rows, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("fuzz", bytes.into());
    krevelen_fuzz::read_source(&source);
    assert!(krevelen_io::read_mz_list(&source).iter().flatten().all(|mz| *mz > 0.0));
    if let Ok(mut rows) = Rows::of_source(&source, &Default::default()) {
        let mut row = Row::default();
        while rows.read(&mut row).unwrap_or(false) {
            assert!(row.width() <= row.cell_count());
        }
    }
});
