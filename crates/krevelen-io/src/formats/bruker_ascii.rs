//! The ASCII export of Bruker's DataAnalysis. A line is a scan: eight fields about it, and then its points.
//!
//! ```text
//! 0.0864,-,ESI,ms1,-,line,150.0000-500.0000,2,201.05571 1704324,203.07137 4536771
//! ```
//!
//! A line may be far longer than a table's, or be wrapped anywhere, so the file is read from comma to comma.

use std::io::{BufRead, Read};

use super::Reading;
use crate::error::quoted;
use crate::options::ReadOptions;
use crate::scans::points::MAX_POINTS;
use crate::scans::{Header, Purpose, Run, Shape, polarity_of_sign, window_of};
use crate::xml::number;
use crate::{Error, Result, Source};

/// A field holds two numbers, and perhaps the start of the next line.
const MAX_FIELD_BYTES: u64 = 4096;

/// Whether a text starts as this format does.
pub(super) fn is_start(text: &str) -> bool {
    let fields: Vec<&str> = text.splitn(9, ',').map(str::trim).collect();
    matches!(fields[..], [time, _, _, level, _, _, range, ..]
        if time.parse::<f64>().is_ok() && level_of(level).is_some() && window_of(range).is_some())
}

fn level_of(field: &str) -> Option<f64> {
    field.to_lowercase().strip_prefix("ms")?.parse::<u8>().ok().map(f64::from)
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Reading> {
    let mut fields = Fields { reader: source.text_stream()?.reader, line: 1, next_start: None };
    let mut run = Run::new(options);
    for number in 1.. {
        let mut scan = || {
            let Some((header, points)) = fields.scan(number)? else { return Ok(false) };
            if run.wants(&header) {
                run.add_points(&header, points)?;
            }
            Ok(true)
        };
        let outcome: std::result::Result<bool, String> = scan();
        if !outcome.map_err(|cause| Error::new(source.name(), Some(fields.line), format!("scan {number}: {cause}")))? {
            break;
        }
    }
    Reading::of_run(source, "Bruker ASCII", run, options)
}

type Parsed<T> = std::result::Result<T, String>;
type Scan = (Header, Vec<(f64, f64)>);

struct Fields {
    reader: Box<dyn BufRead + Send>,
    line: u64,
    /// The first field of the next scan, which no comma parts from the last of this one.
    next_start: Option<String>,
}

impl Fields {
    /// The text up to the next comma, and whether there was one.
    fn raw(&mut self) -> Parsed<(String, bool)> {
        let mut bytes = Vec::new();
        let read = self.reader.by_ref().take(MAX_FIELD_BYTES).read_until(b',', &mut bytes);
        if read.map_err(|error| Error::io("", &error).cause)? as u64 == MAX_FIELD_BYTES {
            return Err("the points are not separated by commas".into());
        }
        let has_comma = bytes.pop_if(|last| *last == b',').is_some();
        Ok((String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n"), has_comma))
    }

    fn unwrapped(&mut self, text: &str) -> String {
        self.line += text.matches('\n').count() as u64;
        text.replace(['\n', '\u{feff}', '\x1a'], "").trim().into()
    }

    /// A field that others must follow.
    fn inner(&mut self) -> Parsed<String> {
        match self.raw()? {
            (text, true) => Ok(self.unwrapped(&text)),
            _ => Err("the file is cut off; copy or export it again".into()),
        }
    }

    /// The last field of a scan.
    fn last(&mut self) -> Parsed<String> {
        let (text, has_comma) = self.raw()?;
        let next_line = text.rfind('\n').filter(|_| has_comma);
        let (own, next) = text.split_at(next_line.unwrap_or(text.len()));
        self.next_start = next_line.map(|_| next.into());
        Ok(self.unwrapped(own))
    }

    /// The next scan; `None` at the end.
    fn scan(&mut self, scan_number: u64) -> Parsed<Option<Scan>> {
        let start = match self.next_start.take() {
            Some(start) => start,
            None => self.raw()?.0,
        };
        let time = self.unwrapped(&start);
        if time.is_empty() && self.reader.fill_buf().is_ok_and(<[u8]>::is_empty) {
            return Ok(None);
        }
        let minutes = time.parse().map_err(|_| {
            format!("{} is no time; does the scan before hold more points than it announces?", quoted(&time))
        })?;
        let (polarity, _source, level) = (self.inner()?, self.inner()?, self.inner()?);
        let (_precursor, shape, range) = (self.inner()?, self.inner()?, self.inner()?);
        let header = Header {
            number: scan_number,
            minutes: Some(minutes),
            polarity: polarity_of_sign(&polarity),
            purpose: Purpose::of_level(level_of(&level).ok_or_else(|| format!("{} is no MS level", quoted(&level)))?),
            shape: match shape.to_lowercase().as_str() {
                "line" | "centroid" => Shape::Centroids,
                "profile" => Shape::Profile,
                _ => Shape::Unstated,
            },
            window: window_of(&range),
            ..Header::default()
        };
        Ok(Some((header, self.points()?)))
    }

    fn points(&mut self) -> Parsed<Vec<(f64, f64)>> {
        // The count is the last field of a scan without points.
        let count = self.last()?;
        let count = match self.next_start.take_if(|_| count != "0") {
            Some(rest) => count + &self.unwrapped(&rest),
            None => count,
        };
        let count: usize = count.parse().map_err(|_| format!("{} is no number of points", quoted(&count)))?;
        if count > MAX_POINTS {
            return Err(format!("more points than the limit of {MAX_POINTS}"));
        }
        let point = |place: usize| {
            let field = if place == count { self.last()? } else { self.inner()? };
            let misfit = || format!("{} is not point {place} of the {count} that are announced", quoted(&field));
            let (mz, height) = field.split_once([' ', '\t']).ok_or_else(misfit)?;
            Ok((number("m/z", mz)?, number("intensity", height).map_err(|_| misfit())?))
        };
        (1..=count).map(point).collect()
    }
}
