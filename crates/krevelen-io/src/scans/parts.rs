//! The averaged windows of a run, put together: stitched, less their background, and each with its segment's time.

use std::collections::BTreeMap;

use krevelen_core::spectrum::{Peak, Segment, less_background};

use super::windows::{self, AveragedWindow, Channel, Part};

/// The peaks of one channel.
pub(crate) struct Channelled {
    pub channel: Channel,
    pub peaks: Vec<Peak>,
    /// Empty unless the run was cut.
    pub segments: Vec<Segment>,
}

/// What averaging and joining came to.
#[derive(Default)]
pub(super) struct Outcome {
    pub scans: usize,
    pub rare_peaks: usize,
    pub passing_share: f64,
    pub time_spread: f64,
    pub windows: usize,
    pub replacing_windows: usize,
    pub segments: usize,
    pub background_scans: usize,
    pub background_peaks: usize,
    pub lacks_background: bool,
}

/// Every segment from the first to the last that has a number, with its scans.
pub(crate) fn segments_among(scans: &BTreeMap<i64, usize>, minutes: f64) -> Result<Vec<Segment>, String> {
    let Some((first, last)) = scans.keys().next().zip(scans.keys().last()) else { return Ok(Vec::new()) };
    if last.abs_diff(*first) >= Segment::MOST as u64 {
        return Err(format!("--segment {minutes} gives more segments than the limit of {}", Segment::MOST));
    }
    Ok((*first..=*last).map(|at| Segment::numbered(at, minutes, scans.get(&at).copied().unwrap_or(0))).collect())
}

impl Outcome {
    /// The peaks of one part's windows by rising m/z, and the number of its scans.
    fn stitch(&mut self, part: Part, windows: Vec<AveragedWindow>) -> (Vec<Peak>, usize) {
        let scans = windows.iter().map(|window| window.averaged.scans).sum();
        if part == Part::Background {
            self.background_scans += scans;
        } else {
            self.scans += scans;
            self.rare_peaks += windows.iter().map(|window| window.averaged.dropped).sum::<usize>();
            self.windows = self.windows.max(windows.len());
        }
        for window in windows.iter().filter(|_| part == Part::Whole) {
            self.passing_share = self.passing_share.max(window.averaged.passing_share);
            self.time_spread = self.time_spread.max(window.averaged.time_spread);
        }
        let (mut peaks, replacing) = windows::join(windows);
        self.replacing_windows = self.replacing_windows.max(replacing);
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        (peaks, scans)
    }

    /// One entry for each channel that has more than a background. `minutes` is the length of a segment.
    pub fn assemble(&mut self, windows: Vec<AveragedWindow>, minutes: Option<f64>) -> Result<Vec<Channelled>, String> {
        let mut channels: BTreeMap<Channel, BTreeMap<Part, Vec<AveragedWindow>>> = BTreeMap::new();
        for window in windows {
            channels.entry(window.channel).or_default().entry(window.part).or_default().push(window);
        }
        let mut spectra = Vec::new();
        for (channel, mut parts) in channels {
            let background = parts.remove(&Part::Background).map(|windows| self.stitch(Part::Background, windows).0);
            if parts.is_empty() {
                continue;
            }
            self.lacks_background |= background.is_none();
            let (mut all, mut scans_by_segment) = (Vec::new(), BTreeMap::new());
            for (part, windows) in parts {
                let (mut peaks, scans) = self.stitch(part, windows);
                if let Some(background) = &background {
                    let before = peaks.len();
                    peaks = less_background(peaks, background);
                    self.background_peaks += before - peaks.len();
                }
                if let (Part::Segment(number), Some(minutes)) = (part, minutes) {
                    let time = Segment::numbered(number, minutes, scans).middle();
                    peaks.iter_mut().for_each(|peak| peak.time = Some(time));
                    scans_by_segment.insert(number, scans);
                }
                all.append(&mut peaks);
            }
            let segments = segments_among(&scans_by_segment, minutes.unwrap_or(1.0))?;
            self.segments = self.segments.max(segments.len());
            spectra.push(Channelled { channel, peaks: all, segments });
        }
        Ok(spectra)
    }
}
