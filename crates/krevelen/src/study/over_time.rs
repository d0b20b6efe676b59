//! A study of runs: each formula's heights by time, and the blanks matched time by time.

use std::collections::HashMap;
use std::hash::Hash;

use krevelen_core::study::{Alignment, Exclusion, Filters, Measured, Observed};

use super::member::Member;

/// The rows of a run that have no formula are one peak within this many ppm.
const SAME_PEAK_PPM: f64 = 1.5;
/// Features of different samples are one within so many minutes.
const SAME_FEATURE_MINUTES: f64 = 0.1;

/// For each peak, the times and heights of its rows.
pub(super) type Profiles = Vec<Vec<(f64, f64)>>;

/// The rows of a run as one peak for each ion, with the heights added, by rising m/z.
pub(super) fn pooled<K: Eq + Hash>(
    rows: &[Observed],
    times: &[f64],
    ion_of: impl Fn(&Observed) -> Option<K>,
) -> (Vec<Observed>, Profiles) {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by(|a, b| rows[*a].mz.total_cmp(&rows[*b].mz));
    let (mut groups, mut by_ion) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for row in order {
        let is_same = |last: &Vec<usize>| {
            let (first, own) = (&rows[last[0]], &rows[row]);
            first.claim.is_none() && first.state == own.state && own.mz - first.mz < SAME_PEAK_PPM * 1e-6 * own.mz
        };
        let place = match ion_of(&rows[row]) {
            Some(ion) => *by_ion.entry((ion, rows[row].state as u8)).or_insert(groups.len()),
            None => groups.len() - usize::from(groups.last().is_some_and(is_same)),
        };
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(row);
    }
    let peak = |group: &Vec<usize>| {
        let tallest = group.iter().map(|row| rows[*row]).max_by(|a, b| a.intensity.total_cmp(&b.intensity));
        let points: Vec<(f64, f64)> = group.iter().map(|row| (times[*row], rows[*row].intensity)).collect();
        (Observed { intensity: points.iter().map(|point| point.1).sum(), ..tallest.unwrap_or(rows[group[0]]) }, points)
    };
    let mut peaks: Vec<_> = groups.iter().map(peak).collect();
    peaks.sort_by(|a, b| a.0.mz.total_cmp(&b.0.mz));
    peaks.into_iter().unzip()
}

/// One listed ion at one time.
pub(crate) struct Moment {
    pub(super) ion: usize,
    pub(super) time: f64,
    /// The samples that hold it, each with its height.
    pub(super) heights: Vec<(usize, f64)>,
    pub(super) blank_ratio: Option<f64>,
    pub(super) is_blank: bool,
}

/// The minutes within which the samples' times are one; or why their times cannot be compared, if some have any.
pub(super) fn tolerance(members: &[Member]) -> Result<f64, Option<&'static str>> {
    let summaries = || members.iter().map(|member| &member.gathered.summary);
    let segment = summaries().next().and_then(|first| first.settings.segment);
    match members.iter().filter(|member| !member.gathered.profiles.is_empty()).count() {
        0 => Err(None),
        timed if timed < members.len() => Err(Some("only some samples have retention times")),
        _ if summaries().any(|summary| summary.settings.segment != segment) => {
            Err(Some("the runs differ in --segment"))
        }
        _ => Ok(segment.map_or(SAME_FEATURE_MINUTES, |minutes| SAME_FEATURE_MINUTES.min(minutes / 2.0))),
    }
}

/// Every listed ion at each of its times, judged against the blanks.
pub(super) fn moments(
    members: &[Member],
    alignment: &Alignment,
    tolerance: f64,
    (filters, groups, blanks): (&Filters, &[Vec<usize>], &[usize]),
) -> Vec<Moment> {
    let mut points: Vec<Vec<(f64, usize, f64)>> = vec![Vec::new(); alignment.list.len()];
    for (sample, (member, cells)) in members.iter().zip(&alignment.cells).enumerate() {
        for cell in cells {
            let profile = &member.gathered.profiles[cell.peak as usize];
            points[cell.row as usize].extend(profile.iter().map(|(time, height)| (*time, sample, *height)));
        }
    }
    let (mut moments, mut by_sample) = (Vec::new(), vec![0.0; members.len()]);
    for (ion, mut points) in points.into_iter().enumerate() {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        for together in points.chunk_by(|a, b| b.0 - a.0 <= tolerance) {
            by_sample.fill(0.0);
            together.iter().for_each(|(_, sample, height)| by_sample[*sample] += height);
            let (blank_ratio, exclusion) = filters.judge(|sample| by_sample[sample], groups, blanks);
            let heights = by_sample.iter().copied().enumerate().filter(|(_, height)| *height > 0.0).collect();
            let (time, is_blank) = (together[together.len() / 2].0, exclusion == Some(Exclusion::Blank));
            moments.push(Moment { ion, time, heights, blank_ratio, is_blank });
        }
    }
    moments
}

/// Takes the times at which an ion is the blank's out of its height in every sample. An ion that has no other time keeps
/// its heights, and is then left out as a whole.
pub(super) fn take_out_blanks(moments: &[Moment], alignment: &mut Alignment, measured: &mut [Measured]) {
    let mut left: HashMap<usize, HashMap<usize, f64>> = HashMap::new();
    let is_mixed = |own: &&[Moment]| own.iter().any(|one| one.is_blank) && !own.iter().all(|one| one.is_blank);
    for moment in moments.chunk_by(|a, b| a.ion == b.ion).filter(is_mixed).flatten().filter(|one| !one.is_blank) {
        let heights = left.entry(moment.ion).or_default();
        moment.heights.iter().for_each(|(sample, height)| *heights.entry(*sample).or_default() += height);
    }
    for (sample, (cells, measured)) in alignment.cells.iter_mut().zip(measured).enumerate() {
        cells.retain(|cell| {
            let Some(heights) = left.get(&(cell.row as usize)) else { return true };
            heights.get(&sample).map(|height| measured.peaks[cell.peak as usize].intensity = *height).is_some()
        });
    }
}
