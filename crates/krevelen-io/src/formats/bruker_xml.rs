//! Bruker's XML peak lists: DataAnalysis writes `<pk mz="" i=""/>`, and flexAnalysis `<pk><mass/><absi/></pk>`.

use krevelen_core::chem::Polarity;
use krevelen_core::spectrum::{Peak, Spectrum};

use super::Reading;
use crate::options::ReadOptions;
use crate::scans::{Header, Purpose, Run};
use crate::xml::{self, Step, Tag, Visitor};
use crate::{Result, Source};

/// The attribute and the element for m/z, intensity, S/N, resolving power and width.
const FIELDS: [(&str, &str); 5] = [("mz", "mass"), ("i", "absi"), ("sn", "s2n"), ("res", "reso"), ("fwhm", "fwhm")];

struct Document<'a> {
    run: Run<'a>,
    scan: Header,
    peaks: Vec<Peak>,
    has_peaks: bool,
    /// The fields of the peak being read, and which of them the next text is.
    fields: Option<[Option<f64>; 5]>,
    field: Option<usize>,
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Reading> {
    let scan = Header { number: 1, ..Header::default() };
    let mut document =
        Document { run: Run::new(options), scan, peaks: Vec::new(), has_peaks: false, fields: None, field: None };
    xml::walk(source.name(), source.text_stream()?.reader, &mut document)?;
    document.end_spectrum().map_err(|cause| source.fault(cause))?;
    if !document.has_peaks {
        return Err(source.fault(
            "this XML is not mzML, mzXML or a Bruker peak list, or it holds no peaks; export the list as text",
        ));
    }
    Reading::of_run(source, "Bruker XML", document.run, options)
}

impl Document<'_> {
    fn end_spectrum(&mut self) -> Step {
        let (peaks, scan) = (std::mem::take(&mut self.peaks), self.scan);
        self.has_peaks |= !peaks.is_empty();
        self.scan =
            Header { number: scan.number + u64::from(!peaks.is_empty()), minutes: scan.minutes, ..Header::default() };
        if !peaks.is_empty() && self.run.wants(&scan) { self.run.add_peaks(&scan, peaks) } else { Ok(()) }
    }
}

impl Visitor for Document<'_> {
    fn open(&mut self, tag: &Tag) -> Step {
        match tag.name() {
            "ms_spectrum" => {
                self.end_spectrum()?;
                // Some versions write a code for the polarity, and the sign only in the label.
                let signs = ["polarity", "info"].map(|name| tag.get(name).unwrap_or_default().to_lowercase());
                let says = |words: [&str; 2]| signs.iter().any(|sign| words.iter().any(|word| sign.starts_with(word)));
                self.scan.polarity = says(["-", "neg"])
                    .then_some(Polarity::Negative)
                    .or(says(["+", "pos"]).then_some(Polarity::Positive));
                self.scan.purpose = Purpose::of_level(tag.number("msms_stage")?.unwrap_or(1.0));
            }
            "cmpd" => {
                let per_minute = if tag.get("rt_unit").is_some_and(|unit| unit.starts_with('m')) { 1.0 } else { 60.0 };
                self.end_spectrum()?;
                self.scan.minutes = tag.number("rt")?.map(|time| time / per_minute);
            }
            "pk" => {
                let [mz, intensity, others @ ..] = FIELDS.map(|(attribute, _)| tag.number(attribute));
                let [sn, power, width] = others.map(|value| value.unwrap_or(None));
                self.fields = Some([mz?, intensity?, sn, power, width]);
            }
            name => self.field = FIELDS.iter().position(|field| field.1 == name),
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Step {
        if let Some((fields, at)) = self.fields.as_mut().zip(self.field.take()) {
            fields[at] = Some(xml::number(FIELDS[at].1, text)?);
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Step {
        self.field = None;
        let Some(fields) = self.fields.take_if(|_| name == "pk") else { return Ok(()) };
        let [Some(mz), Some(intensity), sn, power, width] = fields else {
            return Err("a peak lacks its m/z or its intensity".into());
        };
        let peak = Peak::new(mz, intensity).with_quality(sn, power.or(width.map(|width| mz / width)));
        self.peaks.push(peak);
        if self.peaks.len() > Spectrum::MAX_PEAKS { self.end_spectrum() } else { peak.fault().map_or(Ok(()), Err) }
    }
}
