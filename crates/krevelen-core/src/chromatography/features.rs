//! What a table of features shows of itself: how near isomers lie in m/z, and the ions of one compound in time.

use super::segments::Scaled;
use crate::chem::CARBON_13_SHIFT;
use crate::spectrum::peak::Peak;
use crate::stats::median;

/// Where a table shows no isomers, features are pooled within the first of these, in ppm; and never beyond the second.
const REACH_PPM: (f64, f64) = (0.5, 9.0);
/// The gaps between isomers have ended where an octave of gaps adds at most this share to so many smaller ones.
const FURTHER_SHARE: f64 = 0.35;
const LEAST_GAPS: usize = 10;
/// So many of the tallest features are asked for the time of their 13C peak, within so many ppm.
const TALLEST: usize = 200;
const CARBON_13_PPM: f64 = 5.0;
/// Ions of one compound lie within so many times the median of that, and within this range of minutes.
const TOLERANCE_IN_MEDIANS: f64 = 8.0;
const TOLERANCE_MINUTES: (f64, f64) = (0.05, 0.3);

/// The rows as they are, each with the reach within which it is an isomer of another.
pub(super) fn scaled(peaks: &[Peak], rows: &[usize]) -> Vec<Scaled> {
    let gaps: Vec<f64> = rows.windows(2).map(|two| (peaks[two[1]].mz / peaks[two[0]].mz - 1.0) * 1e6).collect();
    let below = |ppm: f64| gaps.iter().filter(|gap| **gap < ppm).count();
    // The gaps between isomers crowd near 0, and those between different ions do not. Equal m/z show no scatter.
    let equal = below(f64::MIN_POSITIVE);
    let has_ended = |gap: &f64| {
        let (smaller, further) = (below(*gap) - equal, below(2.0 * gap) - below(*gap));
        smaller >= LEAST_GAPS && further as f64 <= FURTHER_SHARE * smaller as f64
    };
    let mut steps = std::iter::successors(Some(REACH_PPM.0 / 3.0), |gap| Some(gap * 1.25));
    let ended = steps.by_ref().take_while(|gap| 3.0 * gap <= REACH_PPM.1).find(has_ended);
    let reach_ppm = ended.map_or(REACH_PPM.0, |gap| 3.0 * gap);
    rows.iter().map(|row| Scaled { row: *row, mz: peaks[*row].mz, height: peaks[*row].intensity, reach_ppm }).collect()
}

/// The minutes within which two ions of one compound elute.
pub(super) fn tolerance(peaks: &[Peak]) -> f64 {
    let mut tallest: Vec<&Peak> = peaks.iter().collect();
    tallest.sort_by(|a, b| b.intensity.total_cmp(&a.intensity));
    let lag_of_carbon_13 = |parent: &&Peak| {
        let [low, high] = [-1.0, 1.0].map(|side| {
            let edge = parent.mz + CARBON_13_SHIFT + side * CARBON_13_PPM * 1e-6 * parent.mz;
            peaks.partition_point(|peak| peak.mz < edge)
        });
        let lags = peaks[low..high].iter().filter_map(|peak| Some((peak.time? - parent.time?).abs()));
        lags.filter(|lag| *lag < TOLERANCE_MINUTES.1).reduce(f64::min)
    };
    let usual = median(tallest.iter().take(TALLEST).filter_map(lag_of_carbon_13)).unwrap_or(0.0);
    (TOLERANCE_IN_MEDIANS * usual).clamp(TOLERANCE_MINUTES.0, TOLERANCE_MINUTES.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reach_among(gaps_ppm: impl Fn(u32) -> f64) -> f64 {
        let twins =
            |at: u32| [0.0, gaps_ppm(at)].map(|ppm| Peak::new((200.0 + f64::from(at)) * (1.0 + ppm * 1e-6), 1.0));
        let peaks: Vec<Peak> = (0..300).flat_map(twins).collect();
        scaled(&peaks, &(0..peaks.len()).collect::<Vec<_>>())[0].reach_ppm
    }

    #[test]
    fn isomers_set_the_reach_and_close_neighbours_do_not() {
        assert!((1.0..3.5).contains(&reach_among(|at| f64::from(at % 10 + 1) / 10.0)));
        assert_eq!(reach_among(|at| 1.5 + f64::from(at) / 30.0), REACH_PPM.0);
    }
}
