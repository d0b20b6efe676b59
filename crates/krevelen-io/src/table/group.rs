//! The rows of one sample of a table, by scan.

use std::collections::BTreeMap;

use krevelen_core::chem::Polarity;
use krevelen_core::spectrum::{Peak, recurring_share};

use crate::ReadOptions;
use crate::scans::{Header, Merged, Purpose, Run, Shape};

/// Scans of one infusion have most of their m/z in common within this many ppm.
const RECURRENCE_PPM: f64 = 8.0;

/// What a row says of its scan.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    pub number: Option<f64>,
    pub minutes: Option<f64>,
    pub polarity: Option<Polarity>,
    pub is_fragments: bool,
}

/// Peaks, or the points of a profile.
#[derive(Debug, Default)]
pub(super) struct Scan {
    place: Place,
    pub peaks: Vec<Peak>,
    pub points: Vec<(f64, f64)>,
}

#[derive(Debug, Default)]
pub(crate) struct Group {
    pub sample: Option<String>,
    scans: BTreeMap<(bool, Option<Polarity>, u64), Scan>,
}

impl Group {
    pub(super) fn new(sample: Option<&str>) -> Self {
        Self { sample: sample.map(Into::into), scans: BTreeMap::new() }
    }

    /// The scan of a number, or else of a time. A table that has neither is one scan.
    pub(super) fn scan(&mut self, place: Place) -> &mut Scan {
        let key = (place.is_fragments, place.polarity, place.number.or(place.minutes).unwrap_or(0.0).to_bits());
        self.scans.entry(key).or_insert_with(|| Scan { place, ..Scan::default() })
    }

    /// The sample's spectrum for each polarity; `None` if it has no rows.
    pub fn merge(self, polarity: Option<Polarity>, options: &ReadOptions) -> Result<Option<Merged>, String> {
        let mut scans: Vec<Scan> = self.scans.into_values().collect();
        let Some(first) = scans.first() else { return Ok(None) };
        let mut has_scans = first.place.number.or(first.place.minutes).is_some();
        let ms1 = scans.iter().filter(|scan| !scan.place.is_fragments).flat_map(|scan| &scan.peaks);
        // In a list of features the column only says where each was found, and there is nothing to average.
        if scans.len() > 1 && first.points.is_empty() && recurring_share(ms1.map(|peak| peak.mz), RECURRENCE_PPM) < 0.4
        {
            has_scans = false;
            scans.dedup_by(|later, kept| {
                let is_alike =
                    (later.place.polarity, later.place.is_fragments) == (kept.place.polarity, kept.place.is_fragments);
                kept.peaks.extend(later.peaks.iter().filter(|_| is_alike));
                is_alike
            });
        }
        let all = ReadOptions::default();
        let mut run = Run::new(if has_scans { options } else { &all });
        for (Scan { place, peaks, points }, count) in scans.into_iter().zip(1..) {
            let header = Header {
                number: place.number.map_or(count, |number| number as u64),
                minutes: place.minutes,
                polarity: place.polarity.or(polarity),
                purpose: if place.is_fragments { Purpose::Fragments } else { Purpose::Survey },
                shape: Shape::Profile,
                ..Header::default()
            };
            match run.wants(&header) {
                true if points.is_empty() => run.add_peaks(&header, peaks)?,
                true => run.add_points(&header, points)?,
                false => {}
            }
        }
        let mut merged = run.finish()?;
        if !has_scans && (options.scans.is_some() || options.time.is_some()) {
            merged.warnings.push("the table has no scans, so --scans and --time do not apply to it".into());
        }
        Ok(Some(merged))
    }
}
