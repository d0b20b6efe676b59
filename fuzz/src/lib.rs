//! What the fuzz targets share.

use std::io::{Cursor, Write};
use std::sync::Once;

use krevelen_io::{ReadOptions, Source};

/// Reads a file that is put together from parts, and checks that whatever is accepted is sound.
pub fn read(parts: &[&[u8]]) {
    read_source(&Source::from_bytes("fuzz", parts.concat()));
}

/// Reads an input, and checks that whatever is accepted is sound.
pub fn read_source(source: &Source) {
    // The fuzzer stops at any panic, even one of another crate's that the reader turns into an error.
    static HOOK: Once = Once::new();
    HOOK.call_once(krevelen_io::silence_caught_panics);
    for sample in krevelen_io::read(source, &ReadOptions::default()).iter().flat_map(|reading| &reading.samples) {
        assert!(sample.spectrum.peaks().iter().all(|peak| peak.fault().is_none()));
    }
}

/// A zip archive of named files.
pub fn zip(files: &[(&str, &[u8])]) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files {
        archive.start_file(*name, stored)?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
