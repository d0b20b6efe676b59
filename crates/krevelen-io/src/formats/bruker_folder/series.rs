//! The transients in `fid` or `ser`, one at a time, and their times and spots from `scan.xml` or `ImagingInfo.xml`.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use crate::xml::{self, Step, Tag, Visitor};
use crate::{Error, Result, Source};

/// So many samples at the start of a transient show how many ions it has.
const START_POINTS: usize = 1 << 15;

pub(super) struct Series {
    name: String,
    file: File,
    points: usize,
    /// The time of each transient in minutes, where it is known.
    pub times: Vec<Option<f64>>,
    /// The spot of a target plate that each comes from; empty if they come from none.
    pub spots: Vec<String>,
}

/// The `minutes` and `spotName` of each `scan`.
#[derive(Default)]
struct Times {
    minutes: Vec<Option<f64>>,
    spots: Vec<String>,
    text: String,
}

impl Visitor for Times {
    fn open(&mut self, tag: &Tag) -> Step {
        self.text.clear();
        self.minutes.extend((tag.name() == "scan").then_some(None));
        Ok(())
    }

    fn text(&mut self, text: &str) -> Step {
        xml::append(&mut self.text, text)
    }

    fn close(&mut self, name: &str) -> Step {
        if let Some(time) = self.minutes.last_mut().filter(|_| name == "minutes") {
            *time = Some(xml::number("the time", &self.text)?);
        }
        self.spots.extend((name == "spotName").then(|| self.text.trim().into()));
        Ok(())
    }
}

impl Series {
    pub fn open(path: &Path, points: usize) -> Result<Self> {
        let name = path.display().to_string();
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|error| Error::io(&name, &error))?;
        let (each, is_series) = (4 * points as u64, path.ends_with("ser"));
        let list = ["ImagingInfo.xml", "scan.xml"]
            .map(|name| path.with_file_name(name))
            .into_iter()
            .find(|list| list.is_file());
        let mut listed = Times::default();
        if let Some(list) = list.filter(|_| is_series) {
            let source = Source::open(&list)?;
            xml::walk(source.name(), source.text_stream()?.reader, &mut listed)?;
        }
        let expected = match listed.minutes.len() as u64 {
            _ if !is_series => 1,
            0 => size.div_ceil(each).max(1),
            scans => scans,
        };
        if size != expected * each {
            let cause = if size < expected * each { "is cut off" } else { "does not fit its method" };
            let what = crate::error::counted(expected as usize, "transient");
            let cause = format!(
                "the file {cause}: it has {size} bytes, and {what} of {points} points would have {}. Copy the folder again, or {EXPORT}",
                expected * each
            );
            return Err(Error::new(name, None, cause));
        }
        listed.minutes.resize(expected as usize, None);
        let spots = Some(listed.spots).filter(|spots| spots.len() as u64 == expected).unwrap_or_default();
        Ok(Self { name, file, points, times: listed.minutes, spots })
    }

    fn start_of(&mut self, scan: usize, points: usize) -> Result<Vec<f32>> {
        let mut bytes = vec![0; 4 * points];
        let start = SeekFrom::Start(4 * (scan * self.points) as u64);
        let read = self.file.seek(start).and_then(|_| self.file.read_exact(&mut bytes));
        read.map_err(|error| Error::io(&self.name, &error))?;
        Ok(bytes.as_chunks().0.iter().map(|sample| i32::from_le_bytes(*sample) as f32).collect())
    }

    /// One transient, counted from 0.
    pub fn samples(&mut self, scan: usize) -> Result<Vec<f32>> {
        self.start_of(scan, self.points)
    }

    /// The one of these scans that has the strongest signal.
    pub fn strongest(&mut self, scans: &[usize]) -> Result<Option<usize>> {
        let mut powers = Vec::new();
        for scan in scans {
            let samples = self.start_of(*scan, self.points.min(START_POINTS))?;
            powers.push((*scan, samples.iter().map(|sample| f64::from(*sample).powi(2)).sum::<f64>()));
        }
        Ok(powers.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|strongest| strongest.0))
    }
}

pub(super) const EXPORT: &str = "export the mass list from DataAnalysis, as text or XML";
