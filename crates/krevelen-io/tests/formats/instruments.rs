use krevelen_core::chem::Polarity;
use proptest::prelude::*;

use crate::make::{self, Scan};
use crate::{Points, list, lists, points, read, read_with, refuses, seeded};

fn every_format(peaks: &Points, deflate: bool) -> [String; 4] {
    [make::mzml(&[Scan::of(peaks)], deflate), make::mzxml(peaks, deflate), make::bruker(peaks), make::mgf(peaks)]
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_written_is_read(peaks in lists(), deflate: bool, packed: bool) {
        for text in every_format(&peaks, deflate) {
            let reading = read(if packed { make::gzip(text.as_bytes()) } else { text.into() });
            prop_assert_eq!(&points(&reading, 0), &peaks);
            prop_assert_eq!(reading.samples[0].spectrum.stated_polarity(), Some(Polarity::Negative));
        }
    }

    #[test]
    fn a_file_that_is_cut_anywhere_is_refused(peaks in lists(), share in 0.0..1.0) {
        for text in every_format(&peaks, true) {
            let packed = make::gzip(text.as_bytes());
            for bytes in [text.as_bytes(), &packed] {
                let kept = &bytes[..(share * bytes.len() as f64) as usize];
                prop_assert!(read_with(kept, |_| {}).is_err(), "{}", String::from_utf8_lossy(kept));
            }
        }
    }

    #[test]
    fn damage_gives_an_error_or_sound_peaks(peaks in lists(), changes in proptest::collection::vec((0.0..1.0, any::<u8>()), 1..5)) {
        for text in every_format(&peaks, false).into_iter().chain([make::lines(&peaks, ","), make::bruker_ascii(1, &peaks)]) {
            let mut bytes = text.into_bytes();
            let length = bytes.len() as f64;
            changes.iter().for_each(|(place, byte)| bytes[(place * length) as usize] = *byte);
            match read_with(bytes, |_| {}) {
                Ok(reading) => prop_assert!(points(&reading, 0).iter().all(|(mz, height)| *mz > 0.0 && height.is_finite())),
                Err(error) => prop_assert!(error.starts_with("file")),
            }
        }
    }
}

/// The arrays were encoded by pynumpress, which wraps the reference implementation.
#[test]
fn numpress_is_decoded_as_the_reference_encodes_it() {
    let mz = [200.0, 300.0001, 300.0002, 401.5, 402.25, 999.9];
    let heights = [0.0, 1.0, 17.0, 4000.0, 123_456.0, 7e7];
    let plain = make::array(&[1_000_514, 1_002_312], "QS6EgAAAAAAAwusLZKPhEZAPGgoUM8wGmB6u+QCo85Mg");
    let deflated = make::array(&[1_000_514, 1_002_746], "eJxz1GtpYACBQ6+5UxY/FJzAL8UlYnyGbYbcup8MKz5PVgAArOsLrA==");
    let counts = make::array(&[1_000_515, 1_000_521, 1_002_313], "hxYRUK8wQuEQjRwk");
    let logarithms = make::array(&[1_000_515, 1_002_314, 1_000_574], "eJxzWF7AAAHyHPcVjROTOzdcBgArJwWC");
    for (arrays, tolerance) in [(plain + &counts, 0.0), (deflated + &logarithms, 4e-4)] {
        let peaks = points(&read(make::mzml_of(&make::spectrum(1, 6, "", &arrays))), 0);
        assert_eq!(peaks.iter().map(|peak| peak.0).collect::<Vec<_>>(), mz);
        assert!(peaks.iter().zip(heights).all(|(peak, height)| (peak.1 - height).abs() <= tolerance * height));
    }
}

#[test]
fn faults_are_named_with_their_place() {
    let mzml = make::mzml(&[Scan::of(&list())], false);
    refuses(mzml.replace("Length=\"40\"", "Length=\"41\""), "file:3: scan 1: a data array holds 40 numbers where 41");
    refuses(make::bruker(&list()).replacen("i=\"1000\"", "i=\"x\"", 1), "file:3: i \"x\" is not a number");
    refuses("BEGIN IONS\n200.1 5\n300.2\nEND IONS\n", "file:3: the intensity is missing");
    refuses("<?xml version=\"1.0\"?><method></method>", "not mzML");
    refuses(b"\x01\xa1F\0i\0n\0n\0i\0g\0a\0n\0\0\0\0\0".to_vec(), "Thermo file is cut off");
}

#[test]
fn other_dialects_are_read() {
    let flex = "<?xml version=\"1.0\"?><pklist><pk><absi>7</absi><mass>200.5</mass><s2n>4</s2n></pk></pklist>";
    assert_eq!(points(&read(flex), 0), [(200.5, 7.0)]);
    let latin: Vec<u8> = make::mzxml(&list(), false)
        .replace("<msRun>", "<msRun file=\"~\">")
        .bytes()
        .map(|byte| if byte == b'~' { 0xb5 } else { byte })
        .collect();
    assert_eq!(points(&read(latin), 0), list());
    let fragments = "BEGIN IONS\nPEPMASS=400.1\n200.1 5 1+\nEND IONS\n";
    assert!(read(fragments).warnings[0].contains("MS2"));
    refuses(fragments.repeat(2), "--scans");
}
