//! The m/z windows of a run, each averaged on its own and then joined.

use krevelen_core::chem::Polarity;
use krevelen_core::spectrum::{Average, Averaged, Peak, stitch};

use super::Header;

/// Some converters give a scan's first and last peak as its window. Two such are one within this share of their width.
const SAME_WINDOW: f64 = 0.1;
/// An edge this close to a peak, in m/z, was taken from it.
const AT_PEAK: f64 = 0.01;
/// A window lies inside a wider scan if it has less than this share of its width.
const NARROW: f64 = 0.5;
/// A window has lost its signal where the stretch before an edge is so many times its widest gap between peaks.
const EMPTY_STRETCH: f64 = 2.0;
/// Fewer peaks than this show no usual gap.
const LEAST_PEAKS: usize = 10;

/// What keeps the spectra of one run apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Channel {
    pub polarity: Option<Polarity>,
    /// The compensation voltage, in hundredths of a volt.
    centivolts: Option<i64>,
}

impl Channel {
    pub(crate) fn of(scan: &Header) -> Self {
        Self { polarity: scan.polarity, centivolts: scan.voltage.map(|volts| (100.0 * volts).round() as i64) }
    }

    pub fn voltage(self) -> Option<f64> {
        self.centivolts.map(|centivolts| centivolts as f64 / 100.0)
    }
}

/// The part of a run that a scan belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Background,
    Whole,
    Segment(i64),
}

/// The scans of one channel, part and window.
pub(super) struct Window {
    pub part: Part,
    pub channel: Channel,
    pub function: Option<u64>,
    edges: Option<(f64, f64)>,
    /// Whether the edges were set on the instrument, and are not merely the first and last peak.
    is_set: bool,
    pub average: Average,
}

impl Window {
    /// An empty window for scans like this one.
    pub fn like(scan: &Header, part: Part, peaks: &[Peak]) -> Self {
        let is_at = |edge: f64, peak: Option<&Peak>| peak.is_some_and(|peak| (peak.mz - edge).abs() < AT_PEAK);
        Self {
            part,
            channel: Channel::of(scan),
            function: scan.function,
            edges: scan.window,
            is_set: scan.window.is_some_and(|(low, high)| !(is_at(low, peaks.first()) && is_at(high, peaks.last()))),
            average: Average::default(),
        }
    }

    pub fn takes(&self, scan: &Header, part: Part) -> bool {
        let alike = |(a, b): ((f64, f64), (f64, f64))| {
            let are_round = [a.0, a.1, b.0, b.1].iter().all(|edge| edge.fract() == 0.0);
            (a.0 - b.0).abs().max((a.1 - b.1).abs()) <= if are_round { 1.0 } else { SAME_WINDOW * (a.1 - a.0) }
        };
        self.part == part && self.is_of_stream(scan) && self.edges.zip(scan.window).is_none_or(alike)
    }

    /// Whether its scans are of the same channel and function as this one.
    pub fn is_of_stream(&self, scan: &Header) -> bool {
        (self.channel, self.function) == (Channel::of(scan), scan.function)
    }

    pub fn finish(self) -> AveragedWindow {
        let Self { part, channel, function, edges, is_set, average } = self;
        let (edges, mut averaged) = (edges.unwrap_or((0.0, Peak::MAX_MZ)), average.finish(part != Part::Whole));
        let peaks = std::mem::take(&mut averaged.peaks);
        AveragedWindow { part, channel, function, edges, reach: reach(edges, &peaks), is_set, peaks, averaged }
    }
}

/// The edges, drawn in where the peaks end long before them, so that the window does not hide what another shows there.
fn reach((low, high): (f64, f64), peaks: &[Peak]) -> (f64, f64) {
    if peaks.len() < LEAST_PEAKS {
        return (low, high);
    }
    let mut mz: Vec<f64> = peaks.iter().map(|peak| peak.mz).collect();
    mz.sort_by(f64::total_cmp);
    let gap = mz.windows(2).map(|pair| pair[1] - pair[0]).fold(1.0, f64::max);
    let (first, last) = (mz[0], mz[mz.len() - 1]);
    let is_empty = |stretch: f64| stretch > EMPTY_STRETCH * gap;
    (
        if is_empty(first - low) { first - AT_PEAK } else { low },
        if is_empty(high - last) { last + AT_PEAK } else { high },
    )
}

/// A window, averaged.
pub(super) struct AveragedWindow {
    pub part: Part,
    pub channel: Channel,
    pub function: Option<u64>,
    /// What the averaging came to.
    pub averaged: Averaged,
    edges: (f64, f64),
    /// The part in which it has signal.
    reach: (f64, f64),
    is_set: bool,
    pub peaks: Vec<Peak>,
}

impl AveragedWindow {
    fn covers(&self, mz: f64) -> bool {
        (self.reach.0..=self.reach.1).contains(&mz)
    }

    fn lies_inside(&self, other: &Self) -> bool {
        let width = |window: &Self| window.edges.1 - window.edges.0;
        let middle = (self.edges.0 + self.edges.1) / 2.0;
        self.is_set && (other.edges.0..=other.edges.1).contains(&middle) && width(self) < NARROW * width(other)
    }

    /// Whether this shows less than `other` does of the same range.
    fn is_poorer_than(&self, other: &Self) -> bool {
        self.peaks.len() < other.peaks.iter().filter(|peak| self.covers(peak.mz)).count()
    }
}

/// One spectrum from its windows, and how many of them replace a part of a wider scan. A narrow window is taken to
/// see weaker ions, so it replaces the wider scan in its range unless it shows fewer peaks there.
pub(super) fn join(windows: Vec<AveragedWindow>) -> (Vec<Peak>, usize) {
    let replaces = |one: &AveragedWindow| {
        let mut wider = windows.iter().filter(|other| one.lies_inside(other)).peekable();
        wider.peek().is_some() && wider.all(|other| !one.is_poorer_than(other))
    };
    let marks: Vec<bool> = windows.iter().map(replaces).collect();
    let (mut narrow, mut wide) = (Vec::new(), Vec::new());
    for (window, replaces) in windows.into_iter().zip(marks) {
        if replaces { narrow.push(window) } else { wide.push((window.reach, window.peaks)) }
    }
    let mut peaks = stitch(wide);
    if narrow.is_empty() {
        return (peaks, 0);
    }
    peaks.retain(|peak| !narrow.iter().any(|window| window.covers(peak.mz)));
    let replacing = narrow.len();
    peaks.extend(join(narrow).0);
    (peaks, replacing)
}
