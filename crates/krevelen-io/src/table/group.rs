//! The rows of one sample of a table, by scan.

use std::collections::BTreeMap;

use krevelen_core::chem::Polarity;
use krevelen_core::spectrum::{Peak, Segment, recurring_share, share_in_next};

use crate::options::ReadOptions;
use crate::scans::{Channel, Channelled, Header, Merged, Purpose, Run, Shape, segments_among};

/// Scans of one infusion have most of their m/z in common within this many ppm.
const RECURRENCE_PPM: f64 = 8.0;
/// In a table of scans, at least this share of the m/z recur, and this share of a scan's peaks are in the next.
const RECURRING: f64 = 0.4;
const IN_NEXT_SCAN: f64 = 0.2;

/// What a whole table shows of its times.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Timing {
    /// Whether its header shows that each row is a feature.
    pub is_of_features: bool,
    /// Where no unit is stated, the times of features are seconds if they reach this.
    pub seconds_from: Option<f64>,
    pub latest: f64,
}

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
    /// Each has its own time, if any.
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
    pub fn merge(
        self,
        polarity: Option<Polarity>,
        timing: Timing,
        options: &ReadOptions,
    ) -> Result<Option<Merged>, String> {
        let mut scans: Vec<Scan> = self.scans.into_values().collect();
        let Some(first) = scans.first() else { return Ok(None) };
        let mut has_scans = first.place.number.or(first.place.minutes).is_some();
        let are_centroids = scans.len() > 1 && first.points.is_empty();
        let ms1 = || scans.iter().filter(|scan| !scan.place.is_fragments);
        let recurs =
            || recurring_share(ms1().flat_map(|scan| &scan.peaks).map(|peak| peak.mz), RECURRENCE_PPM) >= RECURRING;
        let has_times = ms1().any(|scan| scan.place.minutes.is_some());
        if has_times && (timing.is_of_features || are_centroids && !(recurs() && go_on(ms1()))) {
            return features(scans, polarity, timing, options).map(Some);
        }
        // The column only says in which scan each peak was found, and there is nothing to average.
        if are_centroids && !recurs() {
            has_scans = false;
            scans.dedup_by(|later, kept| {
                let is_alike =
                    (later.place.polarity, later.place.is_fragments) == (kept.place.polarity, kept.place.is_fragments);
                kept.peaks.extend(later.peaks.iter().filter(|_| is_alike));
                is_alike
            });
        }
        let all = ReadOptions { segment: options.segment, ..ReadOptions::default() };
        let mut run = Run::new(if has_scans { options } else { &all });
        for (Scan { place, mut peaks, points }, count) in scans.into_iter().zip(1..) {
            peaks.iter_mut().for_each(|peak| peak.time = None);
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
        merged.warnings.extend((!has_scans && options.background.is_some()).then(|| NO_BACKGROUND.into()));
        Ok(Some(merged))
    }
}

const NO_BACKGROUND: &str = "the table has no scans, so --background does not apply to it";

/// Whether each scan's peaks show in the next, as no feature does.
fn go_on<'a>(scans: impl Iterator<Item = &'a Scan>) -> bool {
    let by_mz = |scan: &Scan| {
        let mut peaks = scan.peaks.clone();
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        peaks
    };
    let lists: Vec<Vec<Peak>> = scans.map(by_mz).collect();
    share_in_next(&lists.iter().map(Vec::as_slice).collect::<Vec<_>>()) >= IN_NEXT_SCAN
}

/// Each row as a peak with its time.
fn features(
    scans: Vec<Scan>,
    polarity: Option<Polarity>,
    timing: Timing,
    options: &ReadOptions,
) -> Result<Merged, String> {
    let (mut merged, mut by_polarity) = (Merged::default(), BTreeMap::<_, Vec<Peak>>::new());
    let are_seconds = timing.seconds_from.is_some_and(|seconds| timing.latest >= seconds);
    let fragments: usize = scans.iter().filter(|scan| scan.place.is_fragments).map(|scan| scan.peaks.len()).sum();
    for mut scan in scans.into_iter().filter(|scan| !scan.place.is_fragments) {
        let in_minutes = |time: f64| if are_seconds { (time / 60.0 * 1e6).round() / 1e6 } else { time };
        scan.peaks.iter_mut().for_each(|peak| peak.time = peak.time.map(in_minutes));
        let chosen = scan
            .peaks
            .into_iter()
            .filter(|peak| options.time.is_none_or(|range| peak.time.is_some_and(|time| range.contains(time))));
        by_polarity.entry(scan.place.polarity.or(polarity)).or_default().extend(chosen);
    }
    for (polarity, peaks) in by_polarity {
        let cut = |minutes: f64| {
            let numbers = peaks.iter().filter_map(|peak| Some((Segment::number_of(peak.time?, minutes), 0)));
            segments_among(&numbers.collect(), minutes)
        };
        let segments = options.segment.map(cut).transpose()?.unwrap_or_default();
        merged.spectra.push(Channelled {
            channel: Channel::of(&Header { polarity, ..Header::default() }),
            peaks,
            segments,
        });
    }
    merged.notes.push(format!("each row a feature{}", if are_seconds { ", its time taken for seconds" } else { "" }));
    merged
        .notes
        .extend((fragments > 0).then(|| format!("{} of MS2 left out", crate::error::counted(fragments, "row"))));
    merged
        .warnings
        .extend(options.scans.is_some().then(|| "the table has no scans, so --scans does not apply to it".into()));
    merged.warnings.extend(options.background.is_some().then(|| NO_BACKGROUND.into()));
    Ok(merged)
}
