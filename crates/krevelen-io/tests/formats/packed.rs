//! Compression and archives.

use std::path::Path;

use krevelen_io::{Archive, Source};
use proptest::prelude::*;

use crate::{Points, list, lists, make, points, read, read_with, refuses, seeded};

fn shuffled(words: &[Vec<u8>]) -> Vec<u8> {
    (0..words[0].len()).flat_map(|byte| words.iter().map(move |word| word[byte])).collect()
}

/// An array under one of the three Zstandard terms of the PSI-MS vocabulary.
fn zstandard_array(quantity: u32, packing: u32, values: impl Iterator<Item = f64>) -> String {
    let words: Vec<Vec<u8>> = values.map(|value| value.to_le_bytes().into()).collect();
    let bytes = match packing {
        1_003_780 => words.concat(),
        1_003_781 => shuffled(&words),
        _ => {
            let mut entries = words.clone();
            entries.sort();
            entries.dedup();
            let width = if entries.len() > 256 { 2 } else { 1 };
            let index = |word| entries.binary_search(word).unwrap().to_le_bytes()[..width].to_vec();
            let head = [16 + 8 * entries.len() as u64, entries.len() as u64].map(u64::to_le_bytes).concat();
            [head, shuffled(&entries), shuffled(&words.iter().map(index).collect::<Vec<_>>())].concat()
        }
    };
    make::array(&[quantity, 1_000_523, packing], &make::base64(make::zstandard(&bytes), false))
}

fn zstandard_mzml(peaks: &Points, packing: u32) -> String {
    let mz = zstandard_array(1_000_514, packing, peaks.iter().map(|peak| peak.0));
    let heights = zstandard_array(1_000_515, packing, peaks.iter().map(|peak| peak.1));
    make::mzml_of(&make::spectrum(1, peaks.len(), "", &(mz + &heights)))
}

fn archive(bytes: Vec<u8>) -> Result<Archive, String> {
    Archive::of(&Source::from_bytes("lists.zip", bytes)).map(Option::unwrap).map_err(|error| error.to_string())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn arrays_under_zstandard_are_read(peaks in lists(), packing in 1_003_780..=1_003_782u32) {
        prop_assert_eq!(points(&read(zstandard_mzml(&peaks, packing)), 0), peaks);
    }

    #[test]
    fn a_packed_file_may_be_in_parts_and_padded(peaks in lists(), zeros in 0..600usize, is_gzip: bool, share in 0.1..0.9) {
        let (text, pack) = (make::lines(&peaks, ","), if is_gzip { make::gzip } else { make::zstandard });
        let (first, second) = text.as_bytes().split_at(text.len() / 2);
        prop_assert_eq!(points(&read([pack(first), pack(second), vec![0; zeros]].concat()), 0), peaks);
        let whole = pack(text.as_bytes());
        prop_assert!(read_with(&whole[..(share * whole.len() as f64) as usize], |_| {}).is_err(), "cut off");
        prop_assert!(read_with([&whole[..], b"300.1234,5\n"].concat(), |_| {}).is_err(), "text after the end");
    }

    #[test]
    fn the_files_of_an_archive_are_read_as_they_are(one in lists(), two in lists()) {
        let files = [("a/one.csv", make::lines(&one, ",").into()), ("two.mgf.gz", make::gzip(make::mgf(&two).as_bytes()))];
        let mut archive = archive(make::zip(&files)).unwrap();
        for (file, peaks) in archive.files().iter().zip([one, two]) {
            let reading = krevelen_io::read(&archive.open(file).unwrap(), &Default::default()).unwrap();
            prop_assert_eq!(points(&reading, 0), peaks);
        }
    }
}

#[test]
fn a_long_dictionary_has_wider_indices() {
    let peaks: Points = (0..700).map(|at| (100.123 + f64::from(at), f64::from(at % 3 + 1))).collect();
    assert_eq!(points(&read(zstandard_mzml(&peaks, 1_003_782)), 0), peaks);
}

#[test]
fn an_archive_stays_within_itself_and_its_limits() {
    let text = || make::lines(&list(), ",").into_bytes();
    let names = ["/../up.csv", "__MACOSX/._a.csv", "run.d/scan.xml", "b\\c.csv"];
    let bytes = make::zip(&names.map(|name| (name, text())));
    assert_eq!(archive(bytes.clone()).unwrap().files(), [Path::new("b/c.csv"), Path::new("up.csv")]);
    refuses(bytes.clone(), "name one file in it");
    refuses(&bytes[..bytes.len() - 30], "cut off");

    let inner = archive(make::zip(&[("inner.csv", bytes)])).unwrap().open("inner.csv".as_ref()).unwrap();
    assert!(krevelen_io::read(&inner, &Default::default()).unwrap_err().cause.contains("within an archive"));
    let bomb = make::zip(&[("a.csv", vec![b'\n'; 20 << 20]), ("b.csv", vec![b'\n'; 20 << 20])]);
    assert!(archive(bomb).err().unwrap().contains("the limit for such a file"));
    assert!(archive(make::zip(&[("a.csv", text()), ("./a.csv", text())])).err().unwrap().contains("two files"));
    refuses(make::zstandard(&[b'\n'; 1 << 20]).repeat(40), "the limit for such a file");
}

#[test]
fn an_archive_under_another_method_says_what_to_do() {
    const BZIP2: u8 = 12;
    let mut bytes = make::zip(&[("a.csv", make::lines(&list(), ",").into())]);
    // The method stands 8 bytes into a file's header, and 10 into its entry in the directory (APPNOTE 4.3).
    let entry = bytes.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[8] = BZIP2;
    bytes[entry + 10] = BZIP2;
    let error = archive(bytes).unwrap().open("a.csv".as_ref()).unwrap_err();
    assert!(error.cause.contains("another method than Deflate; unpack"), "{error}");
}

/// A Parquet file of one column each of m/z and heights, whose pages are compressed by `pack` and marked as `codec`.
fn parquet(peaks: &Points, codec: parquet::basic::Compression, pack: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    use parquet::basic::Encoding;
    use parquet::column::page::{CompressedPage, Page, PageWriter};
    use parquet::column::writer::ColumnCloseResult;
    use parquet::file::metadata::ColumnChunkMetaData;
    use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};

    let schema = parquet::schema::parser::parse_message_type("message t { required double mz; required double I; }");
    let mut file = SerializedFileWriter::new(Vec::new(), schema.unwrap().into(), Default::default()).unwrap();
    let columns = file.schema_descr().columns().to_vec();
    let mut group = file.next_row_group().unwrap();
    for (at, column) in columns.into_iter().enumerate() {
        let plain: Vec<u8> = peaks.iter().flat_map(|peak| [peak.0, peak.1][at].to_le_bytes()).collect();
        let page = Page::DataPage {
            buf: pack(&plain).into(),
            num_values: peaks.len() as u32,
            encoding: Encoding::PLAIN,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        let mut chunk = TrackedWrite::new(Vec::new());
        let written = SerializedPageWriter::new(&mut chunk).write_page(CompressedPage::new(page, plain.len())).unwrap();
        let metadata = ColumnChunkMetaData::builder(column)
            .set_compression(codec)
            .set_num_values(peaks.len() as i64)
            .set_total_compressed_size(written.compressed_size as i64)
            .set_total_uncompressed_size(written.uncompressed_size as i64)
            .set_data_page_offset(0);
        let closed = ColumnCloseResult {
            bytes_written: written.bytes_written,
            rows_written: peaks.len() as u64,
            metadata: metadata.build().unwrap(),
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        group.append_column(&bytes::Bytes::from(chunk.into_inner().unwrap()), closed).unwrap();
    }
    group.close().unwrap();
    file.into_inner().unwrap()
}

/// One meta-block that is not compressed, and an empty last one (RFC 7932, section 9.2).
fn brotli(plain: &[u8]) -> Vec<u8> {
    let header = (plain.len() as u32 - 1) << 4 | 1 << 20;
    [&header.to_le_bytes()[..3], plain, &[0b11]].concat()
}

/// One sequence of an LZ4 block, all literals, of which there are at least 15.
fn lz4(plain: &[u8]) -> Vec<u8> {
    let more = plain.len() - 15;
    [&[0xf0][..], &vec![0xff; more / 255], &[(more % 255) as u8], plain].concat()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn parquet_is_read_under_each_usual_codec(peaks in lists()) {
        use parquet::basic::Compression::{BROTLI, GZIP, LZ4_RAW, ZSTD};
        for file in [
            parquet(&peaks, ZSTD(Default::default()), make::zstandard),
            parquet(&peaks, GZIP(Default::default()), make::gzip),
            parquet(&peaks, BROTLI(Default::default()), brotli),
            parquet(&peaks, LZ4_RAW, lz4),
        ] {
            prop_assert_eq!(&points(&read(file), 0), &peaks);
        }
        refuses(parquet(&peaks, ZSTD(Default::default()), |_| make::zstandard(&[0; 9000])), "longer than announced");
    }
}
