//! Centroided MS1 scans as mzML 1.1.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use krevelen_core::chem::Polarity;
use krevelen_core::spectrum::Peak;
use rayon::prelude::*;

/// So many scans are made at a time.
const BATCH: usize = 16;
const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2">
<cv id="MS" fullName="Proteomics Standards Initiative Mass Spectrometry Ontology" URI="https://raw.githubusercontent.com/HUPO-PSI/psi-ms-CV/master/psi-ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/>
</cvList>
<fileDescription><fileContent><cvParam cvRef="MS" accession="MS:1000579" name="MS1 spectrum"/></fileContent></fileDescription>
<softwareList count="1"><software id="krevelen" version="0"><cvParam cvRef="MS" accession="MS:1000799" name="custom unreleased software tool" value="krevelen simulate"/></software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="simulated"><cvParam cvRef="MS" accession="MS:1000031" name="instrument model" value="simulated"/></instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="simulation"><processingMethod order="0" softwareRef="krevelen"><cvParam cvRef="MS" accession="MS:1000544" name="Conversion to mzML"/></processingMethod></dataProcessing></dataProcessingList>
<run id="simulated" defaultInstrumentConfigurationRef="simulated">
"#;

fn term(accession: u32, name: &str, rest: &str) -> String {
    format!(r#"<cvParam cvRef="MS" accession="MS:{accession}" name="{name}"{rest}/>"#)
}

fn array(terms: [String; 2], bytes: Vec<u8>) -> String {
    let (text, packing) = (STANDARD.encode(bytes), term(1_000_576, "no compression", ""));
    let (length, terms) = (text.len(), terms.concat());
    format!(r#"<binaryDataArray encodedLength="{length}">{terms}{packing}<binary>{text}</binary></binaryDataArray>"#)
}

fn spectrum(index: usize, polarity: Polarity, minutes: f64, peaks: &[Peak]) -> String {
    let kind = [
        term(1_000_579, "MS1 spectrum", ""),
        term(1_000_511, "ms level", r#" value="1""#),
        term(1_000_127, "centroid spectrum", ""),
        if polarity == Polarity::Negative {
            term(1_000_129, "negative scan", "")
        } else {
            term(1_000_130, "positive scan", "")
        },
    ];
    let unit = r#"unitCvRef="UO" unitAccession="UO:0000031" unitName="minute""#;
    let time = term(1_000_016, "scan start time", &format!(r#" value="{minutes:.6}" {unit}"#));
    let mz = array(
        [term(1_000_514, "m/z array", ""), term(1_000_523, "64-bit float", "")],
        peaks.iter().flat_map(|peak| peak.mz.to_le_bytes()).collect(),
    );
    let heights = array(
        [term(1_000_515, "intensity array", ""), term(1_000_521, "32-bit float", "")],
        peaks.iter().flat_map(|peak| (peak.intensity as f32).to_le_bytes()).collect(),
    );
    let (number, length, kind, combination) =
        (index + 1, peaks.len(), kind.concat(), term(1_000_795, "no combination", ""));
    format!(
        r#"<spectrum index="{index}" id="scan={number}" defaultArrayLength="{length}">{kind}<scanList count="1">{combination}<scan>{time}</scan></scanList><binaryDataArrayList count="2">{mz}{heights}</binaryDataArrayList></spectrum>"#
    )
}

/// Writes a simulated run, of which `scan` makes any one's time in minutes and peaks.
pub fn write_mzml(
    scans: usize,
    polarity: Polarity,
    scan: impl Fn(usize) -> (f64, Vec<Peak>) + Sync,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, r#"{HEAD}<spectrumList count="{scans}" defaultDataProcessingRef="simulation">"#)?;
    for first in (0..scans).step_by(BATCH) {
        let text = |index: usize| {
            let (minutes, peaks) = scan(index);
            spectrum(index, polarity, minutes, &peaks)
        };
        let texts: Vec<String> = (first..scans.min(first + BATCH)).into_par_iter().map(text).collect();
        texts.iter().try_for_each(|text| writeln!(out, "{text}"))?;
    }
    writeln!(out, "</spectrumList></run></mzML>")
}
