//! mzML 1.1, indexed or not. It is read from start to end, one scan at a time, so the index plays no part.

mod array;
mod scan;
mod term;

use std::collections::HashMap;

use super::Reading;
use crate::options::ReadOptions;
use crate::scans::{Analyser, Run};
use crate::xml::{self, Step, Tag, Visitor};
use crate::{Result, Source};
use array::Array;
use scan::Scan;
use term::Term;

/// Shared terms and instrument configurations in one file; real ones have a few dozen.
const MAX_DEFINITIONS: usize = 10_000;

struct Document<'a> {
    run: Run<'a>,
    groups: HashMap<String, Vec<Term>>,
    analysers: HashMap<String, Analyser>,
    definitions: usize,
    /// The group or the configuration being defined.
    group: Option<String>,
    configuration: Option<String>,
    in_analyser: bool,
    usual_analyser: Analyser,
    scan: Option<Scan>,
    count: u64,
    has_chromatograms: bool,
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Reading> {
    let mut document = Document {
        run: Run::new(options),
        groups: HashMap::new(),
        analysers: HashMap::new(),
        definitions: 0,
        group: None,
        configuration: None,
        in_analyser: false,
        usual_analyser: Analyser::Unknown,
        scan: None,
        count: 0,
        has_chromatograms: false,
    };
    xml::walk(source.name(), source.text_stream()?.reader, &mut document)?;
    if document.count == 0 && document.has_chromatograms {
        return Err(source.fault(
            "the file holds only chromatograms and no spectra; for SIM scans, convert it again with msconvert's --simAsSpectra",
        ));
    }
    Reading::of_run(source, "mzML", document.run, options)
}

impl Document<'_> {
    fn note(&mut self, term: &Term) -> Step {
        if let Some(scan) = &mut self.scan {
            scan.note(term)?;
        } else if let Some(group) = &self.group {
            self.definitions += 1;
            self.groups.entry(group.clone()).or_default().push(term.clone());
        } else if let Some(configuration) = self.configuration.as_ref().filter(|_| self.in_analyser) {
            // A hybrid lists its quadrupole too.
            self.definitions += 1;
            let best = self.analysers.entry(configuration.clone()).or_insert(Analyser::LowResolution);
            if term.value.is_empty() {
                *best = Analyser::named(&term.name).max(*best);
            }
        }
        if self.definitions > MAX_DEFINITIONS {
            return Err(format!("more shared terms than the limit of {MAX_DEFINITIONS}"));
        }
        Ok(())
    }

    fn analyser(&self, tag: &Tag, attribute: &str) -> Option<Analyser> {
        Some(self.analysers.get(tag.get(attribute)?.as_ref()).copied().unwrap_or_default())
    }
}

impl Visitor for Document<'_> {
    fn open(&mut self, tag: &Tag) -> Step {
        let text = |name: &str| tag.get(name).unwrap_or_default().into_owned();
        let length = |name: &str| Ok::<_, String>(tag.number(name)?.map(|length| length as usize));
        let scan_analyser = self.analyser(tag, "instrumentConfigurationRef");
        match (tag.name(), &mut self.scan) {
            ("cvParam", _) => {
                let accession = text("accession");
                let number = accession.strip_prefix("MS:").and_then(|number| number.parse().ok()).unwrap_or(0);
                let unit = tag.get("unitAccession").filter(|unit| !unit.is_empty()).or(tag.get("unitName"));
                let unit = unit.unwrap_or_default().into_owned();
                self.note(&Term { accession, number, name: text("name"), value: text("value"), unit })?;
            }
            ("referenceableParamGroupRef", _) => {
                self.groups.get(&text("ref")).cloned().iter().flatten().try_for_each(|term| self.note(term))?;
            }
            ("referenceableParamGroup", _) => self.group = Some(text("id")),
            ("instrumentConfiguration", _) => self.configuration = Some(text("id")),
            ("analyzer", _) => self.in_analyser = true,
            ("run", _) => {
                self.usual_analyser = self.analyser(tag, "defaultInstrumentConfigurationRef").unwrap_or_default()
            }
            ("spectrum", _) => {
                self.count += 1;
                self.scan =
                    Some(Scan::new(&text("id"), self.count, length("defaultArrayLength")?, self.usual_analyser));
            }
            ("chromatogram", _) => self.has_chromatograms = true,
            ("scan", Some(scan)) => scan.header.analyser = scan_analyser.unwrap_or(scan.header.analyser),
            ("binaryDataArray", Some(scan)) => scan.array = Some(Array::of_length(length("arrayLength")?)),
            ("binary", Some(scan)) => {
                let text = scan.is_wanted(&mut self.run).then(String::new);
                if let Some(array) = &mut scan.array {
                    array.text = text;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Step {
        let held = self.scan.as_mut().and_then(|scan| scan.array.as_mut()?.text.as_mut());
        held.map_or(Ok(()), |held| xml::append(held, text))
    }

    fn close(&mut self, name: &str) -> Step {
        match (name, &mut self.scan) {
            ("referenceableParamGroup", _) => self.group = None,
            ("analyzer", _) => self.in_analyser = false,
            ("binaryDataArray", Some(scan)) => {
                scan.end_array().map_err(|cause| format!("scan {}: {cause}", scan.header.number))?;
            }
            ("spectrum", _) => {
                if let Some(scan) = self.scan.take() {
                    let number = scan.header.number;
                    scan.add_to(&mut self.run).map_err(|cause| format!("scan {number}: {cause}"))?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
