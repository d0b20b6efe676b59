//! The peaks that two lists have in common.

use super::peak::Peak;

/// Scans of one run have an ion within this many ppm of each other.
const RECURRENCE_PPM: f64 = 8.0;

/// For each item of `from`, the nearest of `to`.
fn nearest<T>(from: &[T], to: &[T], mz: impl Fn(&T) -> f64) -> Vec<usize> {
    let mut at = 0;
    let advance = |item: &T| {
        while at + 1 < to.len() && (mz(&to[at + 1]) - mz(item)).abs() <= (mz(&to[at]) - mz(item)).abs() {
            at += 1;
        }
        at
    };
    from.iter().map(advance).collect()
}

/// The items of two lists by rising m/z that are each other's nearest within `reach_ppm`, with the distance in ppm from
/// the first to the second.
pub(crate) fn pairs<T>(first: &[T], second: &[T], mz: impl Fn(&T) -> f64, reach_ppm: f64) -> Vec<(usize, usize, f64)> {
    let back = nearest(second, first, &mz);
    let mutual = nearest(first, second, &mz).into_iter().enumerate().filter(|(a, b)| back.get(*b) == Some(a));
    let with_distance = mutual.map(|(a, b)| (a, b, (mz(&second[b]) / mz(&first[a]) - 1.0) * 1e6));
    with_distance.filter(|pair| pair.2.abs() < reach_ppm).collect()
}

/// The share of the peaks that the next list holds too. It is high for scans or segments, and near 0 for features that
/// are grouped by their times. Each list is by rising m/z.
pub fn share_in_next(lists: &[&[Peak]]) -> f64 {
    let shared = lists.windows(2).map(|two| pairs(two[0], two[1], |peak| peak.mz, RECURRENCE_PPM).len());
    let possible = lists.windows(2).map(|two| two[0].len().min(two[1].len()));
    shared.sum::<usize>() as f64 / possible.sum::<usize>().max(1) as f64
}
