//! Writers of the instrument formats, after their specifications.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::Points;

#[derive(Clone)]
pub struct Scan {
    pub filter: &'static str,
    pub level: u8,
    pub window: (f64, f64),
    pub points: Points,
}

impl Scan {
    pub fn of(points: &[(f64, f64)]) -> Self {
        Self { filter: "FTMS - c ESI Full ms", level: 1, window: (100.0, 1000.0), points: points.to_vec() }
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

pub fn base64(bytes: Vec<u8>, deflate: bool) -> String {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    packer.write_all(&bytes).unwrap();
    STANDARD.encode(if deflate { packer.finish().unwrap() } else { bytes })
}

pub fn term(accession: u32, value: impl std::fmt::Display) -> String {
    format!(r#"<cvParam cvRef="MS" accession="MS:{accession}" name="term" value="{value}"/>"#)
}

pub fn array(terms: &[u32], text: &str) -> String {
    let terms: String = terms.iter().map(|accession| term(*accession, "")).collect();
    format!("<binaryDataArray>{terms}<binary>{text}</binary></binaryDataArray>")
}

pub fn spectrum(number: usize, length: usize, terms: &str, arrays: &str) -> String {
    format!(
        "<spectrum id=\"scan={number}\" defaultArrayLength=\"{length}\">{terms}<binaryDataArrayList>{arrays}</binaryDataArrayList></spectrum>\n"
    )
}

pub fn mzml_of(spectra: &str) -> String {
    let group = format!(r#"<referenceableParamGroup id="anions">{}</referenceableParamGroup>"#, term(1_000_129, ""));
    format!(
        "<?xml version=\"1.0\"?>\n<indexedmzML><mzML>{group}<run><spectrumList>\n{spectra}</spectrumList></run></mzML></indexedmzML>"
    )
}

/// Scan n is at n minutes.
pub fn mzml(scans: &[Scan], deflate: bool) -> String {
    let one = |(scan, number): (&Scan, usize)| {
        let polarity = if scan.filter.contains('+') {
            term(1_000_130, "")
        } else {
            r#"<referenceableParamGroupRef ref="anions"/>"#.into()
        };
        let time = term(1_000_016, 60 * number).replace("/>", r#" unitAccession="UO:0000010"/>"#);
        let window = term(1_000_501, scan.window.0) + &term(1_000_500, scan.window.1);
        let terms = format!(
            "{}{polarity}<scan>{time}{}{window}</scan>",
            term(1_000_511, scan.level),
            term(1_000_512, scan.filter)
        );
        let mz = base64(scan.points.iter().flat_map(|point| point.0.to_le_bytes()).collect(), deflate);
        let heights = base64(scan.points.iter().flat_map(|point| (point.1 as f32).to_le_bytes()).collect(), deflate);
        let packing = if deflate { 1_000_574 } else { 1_000_576 };
        let arrays = array(&[1_000_514, 1_000_523, packing], &mz) + &array(&[1_000_515, 1_000_521, packing], &heights);
        spectrum(number, scan.points.len(), &terms, &arrays)
    };
    mzml_of(&scans.iter().zip(1..).map(one).collect::<String>())
}

/// With a fragment spectrum nested in its parent.
pub fn mzxml(points: &Points, deflate: bool) -> String {
    let scan = |level: u8, points: &[(f64, f64)]| {
        let text =
            base64(points.iter().flat_map(|point| [point.0, point.1]).flat_map(f64::to_be_bytes).collect(), deflate);
        let (count, packing) = (points.len(), if deflate { "zlib" } else { "none" });
        format!(
            r#"<scan num="{level}" msLevel="{level}" polarity="-" retentionTime="PT1M3.5S" peaksCount="{count}"><peaks precision="64" compressionType="{packing}">{text}</peaks>"#
        )
    };
    format!(
        "<?xml version=\"1.0\"?><mzXML><msRun>{}{}</scan></scan></msRun></mzXML>",
        scan(1, points),
        scan(2, &[(50.5, 7.0)])
    )
}

pub fn bruker(points: &Points) -> String {
    let peaks: String =
        points.iter().map(|(mz, height)| format!("<pk mz=\"{mz}\" i=\"{height}\" sn=\"9\" res=\"5e5\"/>\n")).collect();
    format!(
        "<?xml version=\"1.0\"?>\n<root><ms_spectrum polarity=\"-\"><ms_peaks>\n{peaks}</ms_peaks></ms_spectrum></root>"
    )
}

pub fn lines(points: &[(f64, f64)], separator: &str) -> String {
    points.iter().map(|(mz, height)| format!("{mz}{separator}{height}\n")).collect()
}

pub fn mgf(points: &Points) -> String {
    format!("CHARGE=1-\nBEGIN IONS\nTITLE=a=b\n{}END IONS", lines(points, " "))
}

/// One line, without its end.
pub fn bruker_ascii(level: u8, points: &[(f64, f64)]) -> String {
    let pairs: String = points.iter().map(|(mz, height)| format!(",{mz} {height}")).collect();
    format!("0.25,-,ESI,ms{level},-,line,100.0000-1000.0000,{}{pairs}", points.len())
}

/// An mzML array of plain 64-bit numbers.
pub fn numbers(quantity: u32, values: impl IntoIterator<Item = f64>) -> String {
    array(&[quantity, 1_000_523], &base64(values.into_iter().flat_map(f64::to_le_bytes).collect(), false))
}

pub fn arrays(points: &[(f64, f64)]) -> String {
    numbers(1_000_514, points.iter().map(|point| point.0)) + &numbers(1_000_515, points.iter().map(|point| point.1))
}

pub fn zstandard(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

pub fn zip(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
