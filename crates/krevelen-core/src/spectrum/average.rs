//! The average of an infusion's scans, and the stitching of overlapping windows.

use super::peak::{Artefact, Peak};
use crate::stats::{median, quantile};

/// One ion is looked for within this range of ppm from scan to scan; the scatter of the tall peaks says how far.
const REACH_PPM: (f64, f64) = (3.0, 40.0);
/// Weak peaks stray this many times the median of the tall ones.
const REACH_IN_MEDIANS: f64 = 12.0;
/// Tall peaks that scatter by more than this have paired by chance.
const CHANCE_PPM: f64 = 6.0;
/// With fewer pairs, neither a shift nor the scatter is known.
const MIN_PAIRS: usize = 20;
/// A peak is kept if it shows in two scans and this share of all. Noise seldom comes twice to one place.
const LEAST_PRESENCE: f64 = 0.1;
/// From so many peaks in a partial average, those seen once are dropped, so that a long run fits in memory.
const CROWDED: usize = 400_000;
/// A peak is passing if its intensity lies in less than this share of the scans.
const PASSING: f64 = 0.3;

/// One ion over some scans.
#[derive(Debug, Clone, Copy)]
struct Trace {
    /// The mean, weighted by height.
    mz: f64,
    scans: u32,
    sum: f64,
    squares: f64,
    /// Sums of the S/N, and of the resolving power times the height; 0 where unknown.
    sn: f64,
    power: f64,
    /// The sum of the height times the scan's place among those of its part.
    moment: f64,
    /// What every scan has marked it as.
    artefact: Option<Artefact>,
}

/// The traces of some scans, by rising m/z.
#[derive(Debug, Clone)]
struct Part {
    scans: u32,
    traces: Vec<Trace>,
}

/// An average in the making. Parts of like size are joined as they come, so that the cost grows as n log n.
#[derive(Debug, Clone, Default)]
pub struct Average {
    parts: Vec<Part>,
    /// The first scan as it was read, while it is the only one.
    only: Option<Vec<Peak>>,
}

/// A finished average.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Averaged {
    /// The peaks, each with its mean height over all scans.
    pub peaks: Vec<Peak>,
    /// How many scans went in.
    pub scans: usize,
    /// How many peaks were left out for showing in too few of them.
    pub dropped: usize,
    /// The share of the intensity in peaks that come and go, as they do in chromatography.
    pub passing_share: f64,
    /// How far the ions' mean times lie apart, as a share of the run: their standard deviation, weighted by height.
    pub time_spread: f64,
}

impl Average {
    /// Adds a scan.
    pub fn add(&mut self, peaks: Vec<Peak>) {
        let trace = |peak: &Peak| Trace {
            mz: peak.mz,
            scans: 1,
            sum: peak.intensity,
            squares: peak.intensity * peak.intensity,
            sn: peak.sn.unwrap_or(0.0),
            power: peak.resolving_power.unwrap_or(0.0) * peak.intensity,
            moment: 0.0,
            artefact: peak.artefact,
        };
        let mut part = Part { scans: 1, traces: peaks.iter().filter(|peak| peak.intensity > 0.0).map(trace).collect() };
        part.traces.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        self.only = self.parts.is_empty().then_some(peaks);
        while let Some(earlier) = self.parts.pop_if(|earlier| earlier.scans <= part.scans) {
            part = join(earlier, part);
        }
        self.parts.push(part);
    }

    /// How many peaks are held.
    pub fn held(&self) -> usize {
        self.parts.iter().map(|part| part.traces.len()).sum()
    }

    /// The average. A single scan comes back unchanged. Scans that share little keep all their peaks, unless they
    /// `may_be_empty`, as a segment or a background may, so that what they do not share is noise.
    pub fn finish(self, may_be_empty: bool) -> Averaged {
        if let Some(peaks) = self.only {
            return Averaged { peaks, scans: 1, ..Averaged::default() };
        }
        let Some(Part { scans, traces }) = self.parts.into_iter().rev().reduce(|later, earlier| join(earlier, later))
        else {
            return Averaged::default();
        };
        let count = f64::from(scans);
        let share = |test: &dyn Fn(&&Trace) -> bool| {
            let total = traces.iter().map(|trace| trace.sum).sum::<f64>().max(f64::MIN_POSITIVE);
            traces.iter().filter(test).map(|trace| trace.sum).sum::<f64>() / total
        };
        let is_steady = |trace: &&Trace| f64::from(trace.scans) >= (LEAST_PRESENCE * count).max(2.0);
        let typical = median(traces.iter().filter(is_steady).map(|trace| trace.sum)).unwrap_or(0.0);
        let is_kept = |trace: &&Trace| is_steady(trace) || trace.scans >= 3 && trace.sum >= typical;
        // Two scans cannot outvote each other, and scans that share little are no repeats of one spectrum.
        let keep_all = scans < 3 || !may_be_empty && share(&is_kept) < 0.5;
        let peak = |trace: &Trace| {
            let sn = (100.0 * trace.sn / count).round() / 100.0;
            let peak = Peak::new((trace.mz * 1e8).round() / 1e8, trace.sum / count);
            Peak { artefact: trace.artefact, ..peak.with_quality(Some(sn), Some((trace.power / trace.sum).round())) }
        };
        let peaks: Vec<Peak> = traces.iter().filter(|trace| keep_all || is_kept(trace)).map(peak).collect();
        let passing_share = share(&|trace| trace.sum * trace.sum / trace.squares < (PASSING * count).max(1.3));
        let time_spread = time_spread(traces.iter().filter(is_kept)) / count;
        Averaged { dropped: traces.len() - peaks.len(), peaks, scans: scans as usize, passing_share, time_spread }
    }
}

/// spread² = Σ height × (an ion's mean time − that of all)² / Σ height, in scans.
fn time_spread<'a>(traces: impl Iterator<Item = &'a Trace> + Clone) -> f64 {
    let total = traces.clone().map(|trace| trace.sum).sum::<f64>().max(f64::MIN_POSITIVE);
    let centre = traces.clone().map(|trace| trace.moment).sum::<f64>() / total;
    (traces.map(|trace| trace.sum * (trace.moment / trace.sum - centre).powi(2)).sum::<f64>() / total).sqrt()
}

fn pairs(first: &[Trace], second: &[Trace]) -> Vec<(usize, usize, f64)> {
    super::pairs(first, second, |trace| trace.mz, REACH_PPM.1)
}

/// Moves two parts onto their common mean, since space charge shifts a scan as a whole. Returns the reach in ppm.
fn align(first: &mut Part, second: &mut Part) -> f64 {
    let mut pairs = pairs(&first.traces, &second.traces);
    if pairs.len() < MIN_PAIRS {
        return 3.0 * REACH_PPM.0;
    }
    let height = |pair: &(usize, usize, f64)| first.traces[pair.0].sum.min(second.traces[pair.1].sum);
    let tall = quantile(&mut pairs.iter().map(height).collect::<Vec<_>>(), 0.75).unwrap_or(0.0);
    pairs.retain(|pair| height(pair) >= tall);
    let shift = median(pairs.iter().map(|pair| pair.2)).unwrap_or(0.0);
    let scatter = median(pairs.iter().map(|pair| (pair.2 - shift).abs())).unwrap_or(0.0);
    if scatter > CHANCE_PPM {
        return REACH_PPM.0;
    }
    let weight = f64::from(second.scans) / f64::from(first.scans + second.scans);
    for (part, ppm) in [(first, shift * weight), (second, shift * (weight - 1.0))] {
        part.traces.iter_mut().for_each(|trace| trace.mz *= 1.0 + ppm * 1e-6);
    }
    (REACH_IN_MEDIANS * scatter).clamp(REACH_PPM.0, REACH_PPM.1)
}

fn join(mut first: Part, mut second: Part) -> Part {
    let reach = align(&mut first, &mut second);
    second.traces.iter_mut().for_each(|trace| trace.moment += f64::from(first.scans) * trace.sum);
    for (a, b, ppm) in pairs(&first.traces, &second.traces) {
        let (kept, other) = (&mut first.traces[a], &mut second.traces[b]);
        let half_width = if kept.power > 0.0 { 0.5e6 * kept.sum / kept.power } else { 0.0 };
        if ppm.abs() <= reach.max(half_width) {
            kept.mz += (other.mz - kept.mz) * other.sum / (kept.sum + other.sum);
            (kept.sum, kept.squares) = (kept.sum + other.sum, kept.squares + other.squares);
            (kept.sn, kept.power) = (kept.sn + other.sn, kept.power + other.power);
            kept.moment += other.moment;
            kept.artefact = kept.artefact.and(other.artefact);
            kept.scans += std::mem::take(&mut other.scans);
        }
    }
    first.scans += second.scans;
    first.traces.extend(second.traces.into_iter().filter(|trace| trace.scans > 0));
    if first.traces.len() > CROWDED && first.scans >= 8 {
        first.traces.retain(|trace| trace.scans > 1);
    }
    first.traces.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    first
}

/// The share of m/z values that have another within `ppm`. It is high where several spectra are mixed in one list.
pub fn recurring_share(mz: impl Iterator<Item = f64>, ppm: f64) -> f64 {
    let mut mz: Vec<f64> = mz.collect();
    mz.sort_by(f64::total_cmp);
    let clusters = mz.chunk_by(|a, b| b - a <= ppm * 1e-6 * a).filter(|cluster| cluster.len() > 1);
    clusters.map(<[f64]>::len).sum::<usize>() as f64 / mz.len().max(1) as f64
}

/// One spectrum from the peaks of several m/z windows. Peaks are understated near a window's edges, so each nominal
/// mass comes from the window in which it lies deepest.
pub fn stitch(windows: Vec<((f64, f64), Vec<Peak>)>) -> Vec<Peak> {
    let edges: Vec<(f64, f64)> = windows.iter().map(|window| window.0).collect();
    let owner = |mz: f64| {
        // The border lies at a mass defect of 0.7, where few ions do, so that none is taken twice or lost.
        let middle = (mz + 0.3).floor() + 0.2;
        let depth = |at: &usize| (middle - edges[*at].0).min(edges[*at].1 - middle);
        (0..edges.len())
            .filter(|at| (edges[*at].0..=edges[*at].1).contains(&mz))
            .max_by(|a, b| depth(a).total_cmp(&depth(b)))
    };
    let own = |(at, (_, peaks)): (usize, (_, Vec<Peak>))| {
        peaks.into_iter().filter(move |peak| owner(peak.mz).is_none_or(|owner| owner == at))
    };
    windows.into_iter().enumerate().flat_map(own).collect()
}
