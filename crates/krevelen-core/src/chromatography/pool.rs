//! The rows of a run, pooled by m/z into one spectrum.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::features;
use super::segments::{Scaled, Segments};
use crate::spectrum::peak::Peak;
use crate::spectrum::{Elution, Excluded, Filters, Presence, Resolution, Spectrum, Trend, exclude};

/// A peak that merges with another in the course of a run moves by up to so many widths from one segment to the next.
const WANDER_WIDTHS: f64 = 0.5;

/// A run as one spectrum, with the way back to its rows.
#[derive(Debug)]
pub struct Pool {
    /// Each peak has the mean m/z of its rows, and the height of the tallest.
    pub spectrum: Spectrum,
    /// The rows of each peak, the tallest first.
    pub(super) members: Vec<Vec<Scaled>>,
    /// Why a row of the run takes no part.
    pub(super) excluded: Vec<Option<Excluded>>,
    /// An isotopologue's row lies within so many minutes of its parent's.
    pub(super) tolerance: f64,
}

impl Pool {
    /// `None` if the peaks have no times, or if the filters leave none. A `trend` that an earlier pool showed is taken out.
    pub fn of(run: &Spectrum, filters: &Filters, trend: Option<&Trend>) -> Option<Self> {
        let peaks = run.has_times().then(|| run.peaks())?;
        let mut excluded = exclude(peaks, filters);
        // Isomers may have the very same m/z.
        excluded.iter_mut().for_each(|why| _ = why.take_if(|why| *why == Excluded::Repeated));
        let rows: Vec<usize> = (0..peaks.len()).filter(|row| excluded[*row].is_none()).collect();
        rows.first()?;
        let segments = Segments::of(peaks, &rows, run.segments.iter().any(|segment| segment.scans > 0));
        let of_scans = run.scan_resolution.or_else(|| Resolution::of_scans(&segments.as_ref()?.gaps()));
        let steadied = |mut rows: Vec<Scaled>| {
            for one in &mut rows {
                one.mz /= 1.0 + 1e-6 * trend.zip(peaks[one.row].time).map_or(0.0, |(trend, time)| trend.ppm(time));
            }
            rows
        };
        let (mut members, tolerance, together) = match &segments {
            Some(segments) => {
                let resolution = Resolution::of(peaks, of_scans);
                let wander = |mz: f64| WANDER_WIDTHS * resolution.width(mz);
                // A weak isotopologue may show only in the segment beside its parent's best.
                (gather(steadied(segments.scaled()), peaks, segments.beside(), wander), 0.0, segments.beside())
            }
            None => {
                let tolerance = features::tolerance(peaks);
                (gather(steadied(features::scaled(peaks, &rows)), peaks, 0.0, |_| 0.0), tolerance, tolerance)
            }
        };
        members.sort_by(|a, b| mean_mz(a).total_cmp(&mean_mz(b)));
        let pooled = |rows: &Vec<Scaled>| Peak {
            mz: mean_mz(rows),
            intensity: rows[0].height,
            time: None,
            ..peaks[rows[0].row]
        };
        let presence = |rows: &Vec<Scaled>| {
            let times: Option<Vec<f64>> = rows.iter().map(|one| peaks[one.row].time).collect();
            let times = times.unwrap_or_default();
            Presence { apex: times.first().copied().unwrap_or(0.0), times, noise_odds: 1.0 }
        };
        let mut spectrum =
            Spectrum::new(members.iter().map(pooled).collect()).ok()?.with_stated_polarity(run.stated_polarity());
        if run.recorded_polarity().is_some() {
            spectrum.vouch_for_polarity();
        }
        let mut presences: Vec<Presence> = members.iter().map(presence).collect();
        if let Some(segments) = &segments {
            segments.weigh_noise(spectrum.peaks(), &mut presences);
        }
        spectrum.scan_resolution = of_scans;
        spectrum.elution =
            Some(Arc::new(Elution { peaks: presences, tolerance: together, is_of_features: segments.is_none() }));
        Some(Self { spectrum, members, excluded, tolerance })
    }

    /// The drift that was taken out of each row of the run, in ppm.
    pub fn drift_ppm(&self, run: &Spectrum) -> Vec<Option<f64>> {
        let mut drifts = vec![None; run.peaks().len()];
        for one in self.members.iter().flatten() {
            drifts[one.row] = Some((run.peaks()[one.row].mz / one.mz - 1.0) * 1e6);
        }
        drifts
    }
}

/// The mean by height of the rows that have not wandered.
fn mean_mz(rows: &[Scaled]) -> f64 {
    let steady = || rows.iter().filter(|one| one.reaches(rows[0].mz));
    let offset: f64 = steady().map(|one| (one.mz - rows[0].mz) * one.height).sum();
    rows[0].mz + offset / steady().map(|one| one.height).sum::<f64>()
}

/// From the tallest down, each row joins the nearest peak that has no row of its time, or starts one. It must reach the
/// peak's tallest row, or lie within `wander` Da of a row at most `beside` minutes away. So a flank stays with its peak, and
/// an isobar that has a maximum of its own in time starts another.
fn gather(mut scaled: Vec<Scaled>, peaks: &[Peak], beside: f64, wander: impl Fn(f64) -> f64) -> Vec<Vec<Scaled>> {
    scaled.sort_by(|a, b| b.height.total_cmp(&a.height));
    let mut members: Vec<Vec<Scaled>> = Vec::new();
    // The bits of a positive number sort as the number does.
    let mut by_mz = BTreeSet::<(u64, usize)>::new();
    for one in scaled {
        let (time, wander) = (peaks[one.row].time, wander(one.mz));
        let furthest = (one.reach_ppm * 1e-6 * one.mz).max(2.0 * wander);
        let [low, high] = [(one.mz - furthest).max(0.0), one.mz + furthest].map(f64::to_bits);
        let is_flank = |other: &Scaled| {
            let lag = peaks[other.row].time.zip(time).map_or(f64::INFINITY, |(a, b)| (a - b).abs());
            lag <= beside && (other.mz - one.mz).abs() < wander
        };
        let takes = |at: &usize| {
            let rows = &members[*at];
            rows.iter().all(|other| peaks[other.row].time != time)
                && (one.reaches(rows[0].mz) || rows.iter().any(is_flank))
        };
        let distance = |at: &usize| (members[*at][0].mz - one.mz).abs();
        let near = by_mz.range((low, 0)..=(high, usize::MAX)).map(|entry| entry.1).filter(takes);
        match near.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            Some(at) => members[at].push(one),
            None => {
                by_mz.insert((one.mz.to_bits(), members.len()));
                members.push(vec![one]);
            }
        }
    }
    members
}
