//! Data arrays under mzML's three Zstandard terms: plain, shuffled, and with a dictionary.
#![no_main]

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, data)) = bytes.split_first() else { return };
    let (packing, width) = (1_003_780 + u32::from(choice % 3), if choice & 4 == 0 { 1_000_521 } else { 1_000_523 });
    let packed = compress_to_vec(data, CompressionLevel::Uncompressed);
    let text = base64::Engine::encode(&base64::engine::general_purpose::STANDARD, packed);
    let array = |quantity: u32| {
        let terms = [quantity, width, packing].map(|term| format!("<cvParam accession=\"MS:{term}\"/>"));
        format!("<binaryDataArray>{}<binary>{text}</binary></binaryDataArray>", terms.concat())
    };
    // The same numbers serve as m/z, heights and noise.
    let arrays = [1_000_514, 1_000_515, 1_002_742].map(array).concat();
    krevelen_fuzz::read(&[b"<mzML><spectrum>", arrays.as_bytes(), b"</spectrum></mzML>"]);
});
