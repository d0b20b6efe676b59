//! mzXML 2 and 3, whose scans may nest.

use std::collections::HashMap;

use super::Reading;
use crate::arrays::{Code, Encoding, Packing};
use crate::error::quoted;
use crate::options::ReadOptions;
use crate::scans::{Analyser, Header, Points, Purpose, Run, Shape, polarity_of_sign};
use crate::xml::{self, Step, Tag, Visitor};
use crate::{Result, Source};

struct Document<'a> {
    run: Run<'a>,
    analysers: HashMap<u8, Analyser>,
    instrument: u8,
    /// What is said of the run as a whole.
    shape: Shape,
    /// The scan being read, if it is wanted.
    scan: Option<Scan>,
}

/// Version 3 may give the m/z, the intensities and the S/N apart, in any order.
#[derive(Default)]
struct Scan {
    header: Header,
    count: Option<usize>,
    /// The `peaks` being read, with its text.
    peaks: Option<(Content, Encoding, String)>,
    mz: Vec<f64>,
    heights: Vec<f64>,
    sn: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Pairs,
    Mz,
    Intensity,
    Sn,
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Reading> {
    let (run, analysers) = (Run::new(options), HashMap::new());
    let mut document = Document { run, analysers, instrument: 0, shape: Shape::Unstated, scan: None };
    xml::walk(source.name(), source.text_stream()?.reader, &mut document)?;
    Reading::of_run(source, "mzXML", document.run, options)
}

/// The minutes of a duration such as `PT57.15S` or `P0DT1H2M3S`.
fn minutes(duration: &str) -> Option<f64> {
    let part = |part: &str| {
        let units = [('H', 60.0), ('M', 1.0), ('S', 1.0 / 60.0)];
        units.iter().find_map(|(unit, minutes)| Some(part.strip_suffix(*unit)?.parse::<f64>().ok()? * minutes))
    };
    let (date, clock) = duration.trim().split_once('T')?;
    let days = date.strip_suffix('D').and_then(|date| date.rsplit(char::is_alphabetic).next()?.parse::<f64>().ok());
    let within_day: Option<f64> = clock.split_inclusive(['H', 'M', 'S']).map(part).sum();
    Some(days.unwrap_or(0.0) * 24.0 * 60.0 + within_day?)
}

fn shape(tag: &Tag) -> Option<Shape> {
    tag.get("centroided").map(|value| if value == "1" || value == "true" { Shape::Centroids } else { Shape::Profile })
}

fn instrument(tag: &Tag) -> Option<u8> {
    tag.get("msInstrumentID").or(tag.get("id"))?.trim_start_matches(char::is_alphabetic).parse().ok()
}

/// What a `peaks` holds and how; `None` if it is of no use.
fn storage(tag: &Tag) -> std::result::Result<Option<(Content, Encoding)>, String> {
    let word = |name: &str| tag.get(name).unwrap_or_default().trim().to_lowercase();
    let unknown = |name: &str| {
        format!("peaks with {name} {} are not supported; convert to mzML", quoted(&tag.get(name).unwrap_or_default()))
    };
    let content_name = if word("contentType").is_empty() { "pairOrder" } else { "contentType" };
    let content = match word(content_name).as_str() {
        "" | "m/z-int" => Content::Pairs,
        "m/z" => Content::Mz,
        "intensity" => Content::Intensity,
        "s/n" => Content::Sn,
        "charge" => return Ok(None),
        _ => return Err(unknown(content_name)),
    };
    let code = match word("precision").as_str() {
        "" | "32" => Code::Float32,
        "64" => Code::Float64,
        _ => return Err(unknown("precision")),
    };
    let packing = match word("compressionType").as_str() {
        "" | "none" => Packing::None,
        "zlib" => Packing::Zlib,
        _ => return Err(unknown("compressionType")),
    };
    let is_big_endian = match word("byteOrder").as_str() {
        "" | "network" | "big" => true,
        "little" => false,
        _ => return Err(unknown("byteOrder")),
    };
    let per_point = if content == Content::Pairs { 2 } else { 1 };
    Ok(Some((content, Encoding { code, packing, is_big_endian, per_point })))
}

impl Scan {
    fn end_peaks(&mut self) -> Step {
        // An empty scan may hold one pair of zeros.
        let Some((content, encoding, text)) = self.peaks.take().filter(|_| self.count != Some(0)) else {
            return Ok(());
        };
        let values = encoding.decode(&text, self.count)?;
        match content {
            Content::Pairs => {
                let (pairs, []) = values.as_chunks() else { return Err("the last m/z has no intensity".into()) };
                (self.mz, self.heights) = pairs.iter().map(|[mz, height]| (*mz, *height)).unzip();
            }
            Content::Mz => self.mz = values,
            Content::Intensity => self.heights = values,
            Content::Sn => self.sn = values,
        }
        Ok(())
    }

    fn add_to(self, run: &mut Run) -> Step {
        let count = self.count.unwrap_or(self.mz.len());
        if self.mz.len() != count || self.heights.len() != count || ![0, count].contains(&self.sn.len()) {
            return Err("there is not one m/z and one intensity for each peak".into());
        }
        let points = self.mz.into_iter().zip(self.heights).collect();
        run.add_points(&self.header, Points { points, sn: self.sn, ..Points::default() })
    }
}

impl Document<'_> {
    fn header(&self, tag: &Tag) -> std::result::Result<Header, String> {
        let is_calibration = tag.get("scanType").is_some_and(|kind| kind.to_lowercase().starts_with("calib"));
        let by_level = Purpose::of_level(tag.number("msLevel")?.unwrap_or(1.0));
        let mut header = Header {
            number: tag.number("num")?.unwrap_or(0.0) as u64,
            minutes: tag.get("retentionTime").and_then(|duration| minutes(&duration)),
            purpose: if is_calibration { Purpose::Calibration } else { by_level },
            polarity: tag.get("polarity").and_then(|sign| polarity_of_sign(&sign)),
            analyser: self.analysers.get(&instrument(tag).unwrap_or(self.instrument)).copied().unwrap_or_default(),
            window: tag.number("startMz")?.zip(tag.number("endMz")?),
            shape: shape(tag).unwrap_or(self.shape),
            voltage: tag.number("compensationVoltage")?,
            ..Header::default()
        };
        header.complete_from_filter(&tag.get("filterLine").unwrap_or_default());
        // These are the first and last peak, unless they are round.
        let range = tag.number("lowMz")?.zip(tag.number("highMz")?);
        header.window = header.window.or(range.filter(|(low, high)| low.fract() == 0.0 && high.fract() == 0.0));
        Ok(header)
    }

    /// A scan's own peaks come before the scans that it holds.
    fn end_scan(&mut self) -> Step {
        let Some(scan) = self.scan.take() else { return Ok(()) };
        let number = scan.header.number;
        scan.add_to(&mut self.run).map_err(|cause| format!("scan {number}: {cause}"))
    }
}

impl Visitor for Document<'_> {
    fn open(&mut self, tag: &Tag) -> Step {
        match (tag.name(), &mut self.scan) {
            ("msInstrument", _) => self.instrument = instrument(tag).unwrap_or(0),
            ("msMassAnalyzer", _) => {
                // There is room for one name, and a hybrid may give that of its quadrupole.
                let name = tag.get("value").filter(|name| !name.eq_ignore_ascii_case("quadrupole")).unwrap_or_default();
                self.analysers.insert(self.instrument, Analyser::named(&name));
            }
            ("dataProcessing", _) if self.shape != Shape::Centroids => self.shape = shape(tag).unwrap_or(self.shape),
            ("scan", _) => {
                self.end_scan()?;
                let (header, count) = (self.header(tag)?, tag.number("peaksCount")?.map(|count| count as usize));
                self.scan = self.run.wants(&header).then(|| Scan { header, count, ..Scan::default() });
            }
            ("peaks", Some(scan)) => {
                scan.peaks = storage(tag)?.map(|(content, encoding)| (content, encoding, String::new()));
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Step {
        let peaks = self.scan.as_mut().and_then(|scan| scan.peaks.as_mut());
        peaks.map_or(Ok(()), |peaks| xml::append(&mut peaks.2, text))
    }

    fn close(&mut self, name: &str) -> Step {
        match (name, &mut self.scan) {
            ("peaks", Some(scan)) => scan.end_peaks().map_err(|cause| format!("scan {}: {cause}", scan.header.number)),
            ("scan", _) => self.end_scan(),
            _ => Ok(()),
        }
    }
}
