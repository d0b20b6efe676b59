//! The scans of a run, from any format: which are taken, and their way into one spectrum for each channel.

mod grid;
mod header;
mod list;
mod parts;
pub(crate) mod points;
mod windows;

use std::collections::BTreeMap;

use krevelen_core::chem::Polarity;
use krevelen_core::spectrum::{FullestScans, Gap, Peak, Segment, Spectrum};

use crate::error::counted;
use crate::options::ReadOptions;
use parts::Outcome;
use windows::{AveragedWindow, Part, Window};

pub(crate) use grid::is_profile;
pub(crate) use header::{Analyser, Header, Purpose, Shape, polarity_of_sign, window_of};
pub use list::ScanList;
pub(crate) use parts::{Channelled, segments_among};
pub(crate) use points::{Noise, Points};
pub(crate) use windows::Channel;

/// Windows of one run. Stitched runs have up to a few hundred.
const MAX_WINDOWS: usize = 1000;
/// A peak this far below a window, in m/z, still belongs to it.
const AT_EDGE: f64 = 0.5;
/// From this share of the intensity in passing peaks, a run is no steady infusion.
const UNSTEADY: f64 = 0.35;
/// Nor is it if its ions' mean times spread by this share of its length.
const SPREAD_IN_TIME: f64 = 0.06;

/// Why an input cannot be cut into segments.
pub const NO_TIMES: &str = "--segment needs scans with retention times, and this input has none; leave it out";

/// A run, averaged as it is read.
pub(crate) struct Run<'a> {
    options: &'a ReadOptions,
    /// The best analyser so far; only its scans are held.
    analyser: Analyser,
    windows: Vec<Window>,
    /// The windows of segments that have ended.
    ended: Vec<AveragedWindow>,
    fullest: FullestScans,
    /// Each polarity's lowest Waters function so far; only its scans are held.
    functions: BTreeMap<Option<Polarity>, u64>,
    /// The first chosen scan, if it is no survey. It is taken if it is the only one.
    other: Option<(Header, Vec<Peak>)>,
    tally: Tally,
    warnings: Vec<String>,
}

/// What has been met in a run, for its description.
#[derive(Default)]
struct Tally {
    seen: usize,
    chosen: usize,
    calibrations: usize,
    padding: usize,
    numbers: Option<(u64, u64)>,
    minutes: Option<(f64, f64)>,
    /// The lowest and the highest Waters function.
    functions: Option<(u64, u64)>,
    had_profiles: bool,
}

/// The spectra of a run, one for each channel.
#[derive(Default)]
pub(crate) struct Merged {
    pub spectra: Vec<Channelled>,
    /// What was taken, if there was a choice.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub scan_gaps: Vec<Gap>,
}

fn widen<T: PartialOrd + Copy>(range: &mut Option<(T, T)>, value: Option<T>) {
    let Some(value) = value else { return };
    let (low, high) = range.get_or_insert((value, value));
    if value < *low {
        *low = value;
    } else if value > *high {
        *high = value;
    }
}

impl ReadOptions {
    /// Whether `--scans` and `--time` choose a scan.
    pub(crate) fn choose(&self, scan: &Header) -> bool {
        self.scans.as_ref().is_none_or(|list| list.contains(scan.number))
            && self.time.is_none_or(|time| scan.minutes.is_some_and(|now| time.contains(now)))
    }

    pub(crate) fn is_background(&self, scan: &Header) -> bool {
        self.background.as_ref().is_some_and(|list| list.contains(scan.number))
    }

    fn part_of(&self, scan: &Header) -> Result<Part, String> {
        match (self.segment, scan.minutes) {
            _ if self.is_background(scan) => Ok(Part::Background),
            (None, _) => Ok(Part::Whole),
            (Some(minutes), Some(time)) => Ok(Part::Segment(Segment::number_of(time, minutes))),
            (Some(_), None) => Err(NO_TIMES.into()),
        }
    }
}

impl<'a> Run<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            analyser: Analyser::LowResolution,
            windows: Vec::new(),
            ended: Vec::new(),
            fullest: FullestScans::default(),
            functions: BTreeMap::new(),
            other: None,
            tally: Tally::default(),
            warnings: Vec::new(),
        }
    }

    /// Adds a warning, once.
    pub fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|known| known == warning) {
            self.warnings.push(warning.into());
        }
    }

    /// Counts a scan, and says whether its points are needed.
    pub fn wants(&mut self, scan: &Header) -> bool {
        let tally = &mut self.tally;
        tally.seen += 1;
        widen(&mut tally.numbers, Some(scan.number));
        widen(&mut tally.minutes, scan.minutes);
        widen(&mut tally.functions, scan.function);
        if !self.options.choose(scan) && !self.options.is_background(scan) {
            return false;
        }
        tally.chosen += 1;
        tally.calibrations += usize::from(scan.purpose == Purpose::Calibration);
        match scan.purpose {
            Purpose::Survey => self.is_first_function(scan) && scan.analyser >= self.analyser,
            Purpose::Fragments | Purpose::Calibration => tally.chosen == 1,
        }
    }

    /// Whether no lower function of this polarity has come yet. Higher ones that came before are dropped.
    fn is_first_function(&mut self, scan: &Header) -> bool {
        let Some(function) = scan.function else { return true };
        let first = self.functions.entry(scan.polarity).or_insert(function);
        if function < *first {
            *first = function;
            self.windows.retain(|window| window.channel.polarity != scan.polarity || window.function.is_none());
            self.ended.retain(|window| window.channel.polarity != scan.polarity || window.function.is_none());
        }
        function == *first
    }

    /// Adds a wanted scan of points, which may be a profile.
    pub fn add_points(&mut self, scan: &Header, points: impl Into<Points>) -> Result<(), String> {
        self.add_windows(scan, points, Vec::new())
    }

    /// The same for a scan of several `windows`, each of which is averaged with its like.
    pub fn add_windows(
        &mut self,
        scan: &Header,
        points: impl Into<Points>,
        mut windows: Vec<(f64, f64)>,
    ) -> Result<(), String> {
        let picked = points.into().pick(scan.shape)?;
        self.tally.had_profiles |= picked.was_profile;
        self.tally.padding += picked.padding;
        if picked.was_profile && scan.shape == Shape::Centroids {
            self.warn("scans that are marked as centroids hold peak shapes on an even grid, and were centroided");
        }
        // Windows that touch are one, and a summed spectrum repeats the same one.
        windows.sort_by(|a, b| a.0.total_cmp(&b.0));
        windows.dedup_by(|later, kept| {
            let touches = later.0 <= kept.1;
            kept.1 = if touches { kept.1.max(later.1) } else { kept.1 };
            touches
        });
        if windows.len() < 2 || scan.purpose != Purpose::Survey {
            return self.add_peaks(scan, picked.peaks);
        }
        let mut parts = vec![Vec::new(); windows.len()];
        for peak in picked.peaks {
            let after = windows.partition_point(|window| window.0 - AT_EDGE <= peak.mz);
            parts[after.saturating_sub(1)].push(peak);
        }
        let add = |(window, peaks)| self.add_peaks(&Header { window: Some(window), ..*scan }, peaks);
        windows.into_iter().zip(parts).try_for_each(add)
    }

    /// Adds a wanted scan of peaks.
    pub fn add_peaks(&mut self, scan: &Header, peaks: Vec<Peak>) -> Result<(), String> {
        let too_many = || format!("more peaks than the limit of {} in a spectrum", Spectrum::MAX_PEAKS);
        if let Some(fault) = peaks.iter().find_map(Peak::fault) {
            return Err(fault);
        }
        if peaks.len() > Spectrum::MAX_PEAKS {
            return Err(too_many());
        }
        if scan.has_mobility {
            self.warn("the scans are resolved by ion mobility, which krevelen does not use; an ion may be listed several times, or be left out as rare. Sum over the mobilities when you convert the file");
        }
        if scan.purpose != Purpose::Survey {
            self.other = Some((*scan, peaks));
        } else if !peaks.is_empty() {
            if scan.analyser > self.analyser {
                self.analyser = scan.analyser;
                (self.windows, self.ended, self.fullest) = Default::default();
            }
            self.fullest.add(&peaks);
            let part = self.options.part_of(scan)?;
            self.end_segments_before(scan, part)?;
            let at = self.windows.iter().position(|window| window.takes(scan, part)).unwrap_or_else(|| {
                self.windows.push(Window::like(scan, part, &peaks));
                self.windows.len() - 1
            });
            self.windows[at].average.add(peaks);
        }
        if self.windows.len() > MAX_WINDOWS {
            return Err(format!("more m/z windows than the limit of {MAX_WINDOWS}; choose some with --scans"));
        }
        let held: usize = self.windows.iter().map(|window| window.average.held()).sum();
        if held > 2 * Spectrum::MAX_PEAKS { Err(too_many()) } else { Ok(()) }
    }

    /// Averages the segments that a scan comes after, so that only their results are held.
    fn end_segments_before(&mut self, scan: &Header, part: Part) -> Result<(), String> {
        let Part::Segment(now) = part else { return Ok(()) };
        let segment = |window: &Window| match window.part {
            Part::Segment(number) if window.is_of_stream(scan) => number,
            _ => now,
        };
        if self.windows.iter().any(|window| segment(window) > now) {
            return Err(format!(
                "scan {} is earlier than those before it, so the run cannot be cut into segments",
                scan.number
            ));
        }
        let before = self.ended.len();
        self.ended.extend(self.windows.extract_if(.., |window| segment(window) < now).map(Window::finish));
        if self.ended.len() > before
            && self.ended.iter().map(|window| window.peaks.len()).sum::<usize>() > Spectrum::MAX_PEAKS
        {
            return Err(format!(
                "the segments hold more peaks than the limit of {}; give a longer --segment",
                Spectrum::MAX_PEAKS
            ));
        }
        Ok(())
    }

    /// What is left of a run without a survey scan: the one scan that was chosen, or why there is nothing.
    fn without_surveys(mut self) -> Result<Merged, String> {
        let Tally { chosen, calibrations, numbers, minutes, .. } = self.tally;
        if let Some((first, last)) = numbers.filter(|_| chosen == 0) {
            let times = minutes
                .map_or("have no times".into(), |(first, last)| format!("run from {first:.2} to {last:.2} minutes"));
            return Err(format!(
                "--scans and --time choose no scan; the scans are numbered {first} to {last} and {times}"
            ));
        }
        let (scan, peaks) = self.other.take().ok_or("there are no peaks")?;
        if chosen > 1 {
            let kind = if calibrations == chosen { "calibration" } else { "fragment" };
            return Err(format!(
                "there are no MS1 peaks, only {kind} spectra; to take one of them, name it with --scans"
            ));
        }
        let kind = if scan.purpose == Purpose::Calibration { "a calibration scan" } else { "fragments (MS2)" };
        self.warn(&format!("the one spectrum is marked as {kind}, and is taken as it is"));
        let spectra = vec![Channelled { channel: Channel::of(&scan), peaks, segments: Vec::new() }];
        Ok(Merged { spectra, warnings: self.warnings, ..Merged::default() })
    }

    pub fn finish(mut self) -> Result<Merged, String> {
        if self.windows.is_empty() {
            return self.without_surveys();
        }
        let (mut windows, mut outcome) = (std::mem::take(&mut self.ended), Outcome::default());
        windows.extend(self.windows.drain(..).map(Window::finish));
        let spectra = outcome.assemble(windows, self.options.segment)?;
        let (first, last) = self.tally.numbers.unwrap_or_default();
        if self.options.background.is_some() && (outcome.background_scans == 0 || spectra.is_empty()) {
            let cause = if spectra.is_empty() { "leaves no other MS1 scan" } else { "chooses no MS1 scan" };
            return Err(format!("--background {cause}; the scans are numbered {first} to {last}"));
        }
        let (notes, doubts) = (self.notes(&outcome), self.doubts(&outcome));
        Ok(Merged { spectra, notes, scan_gaps: self.fullest.gaps(), warnings: [doubts, self.warnings].concat() })
    }

    fn notes(&self, outcome: &Outcome) -> Vec<String> {
        let Tally { seen, calibrations, padding, functions, had_profiles, .. } = self.tally;
        let kind = match self.analyser {
            Analyser::Fourier => "FT ",
            Analyser::Tof => "TOF ",
            _ => "",
        };
        let taken: Vec<String> = self.functions.values().map(u64::to_string).collect();
        that_hold([
            (had_profiles, "profile data, centroided".into()),
            (seen > 1, format!("{} {kind}MS1 scans of {seen} averaged", outcome.scans)),
            (outcome.segments > 0, format!("in {}", counted(outcome.segments, "segment"))),
            (
                outcome.background_scans > 0,
                format!(
                    "{} subtracted, which took {} away",
                    counted(outcome.background_scans, "scan"),
                    counted(outcome.background_peaks, "peak")
                ),
            ),
            (functions.is_some_and(|(low, high)| low < high), format!("from function {}", taken.join(" and "))),
            (calibrations > 0, format!("{} left out", counted(calibrations, "calibration scan"))),
            (outcome.windows > 1, format!("{} windows stitched", outcome.windows)),
            (outcome.replacing_windows > 0, format!("{} of them in place of a wider scan", outcome.replacing_windows)),
            (outcome.rare_peaks > 0, format!("{} peaks left out for showing in too few scans", outcome.rare_peaks)),
            (padding > 0, format!("{} at m/z 0 left out", counted(padding, "empty point"))),
        ])
    }

    fn doubts(&self, outcome: &Outcome) -> Vec<String> {
        let first_taken = self.functions.values().min().copied();
        that_hold([
            (
                self.analyser == Analyser::LowResolution,
                "the scans are from an ion trap or quadrupole, whose resolving power is too low for formulae".into(),
            ),
            (
                self.options.background.is_none()
                    && (outcome.passing_share > UNSTEADY || outcome.time_spread > SPREAD_IN_TIME),
                format!(
                    "this looks like chromatography, or like several samples, not like one infusion: its ions come and go. The scans are averaged; {}choose a part with --time or --scans, or subtract some with --background",
                    if self.tally.minutes.is_some() { "follow it in time with --segment 1, " } else { "" }
                ),
            ),
            (
                self.options.background.is_some() && outcome.lacks_background,
                "--background holds no scan of one polarity or voltage, from which nothing is subtracted".into(),
            ),
            (
                first_taken.zip(self.tally.functions).is_some_and(|(taken, (lowest, _))| taken > lowest),
                "the run's first function gave no MS1 scan, so a later one was taken, which may be the lock mass"
                    .into(),
            ),
        ])
    }
}

fn that_hold<const N: usize>(statements: [(bool, String); N]) -> Vec<String> {
    statements.into_iter().filter_map(|(holds, text)| holds.then_some(text)).collect()
}
