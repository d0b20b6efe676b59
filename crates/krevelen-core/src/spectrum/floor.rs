//! Noise that is settled at once: the hump of noise in an average of scans, and the weakest peaks of a huge list.
//!
//! A list that was cut at a threshold has most of its noise just above that. In an average, each scan's noise peaks are
//! divided by the number of scans, and form a hump that reaches far below any ion. It shows at the mass defects where
//! the mixture has no ions.

use super::noise::{DetectionLimit, windows};
use super::peak::Peak;
use crate::chem::CARBON_13_SHIFT;
use crate::stats::{median, quantile};

/// Mass defects are counted in tenths, of which the three emptiest are taken for noise.
const DEFECT_BINS: usize = 10;
const EMPTY_BINS: usize = 3;
/// The least width in Da and number of peaks of a window, and the least number of its peaks that are noise.
const WINDOW: (f64, usize) = (28.0, 300);
const LEAST_NOISE_PEAKS: usize = 20;
/// Were the emptiest bins' density even, it would make up at least this share of the list.
const LEAST_EVEN_SHARE: f64 = 0.3;
/// The median of a hump over the list's lowest heights. It is at most 1.25 in public lists that were cut at a
/// threshold, and 2.2 to 8 in averages.
const LEAST_HUMP: f64 = 1.6;
/// At most this share of noise peaks has a 13C partner beyond chance; more, and they are ions.
const MOST_WITH_CARBON_13: f64 = 0.1;
/// How near a partner lies, and how far from its place chance is measured, in Da.
const PARTNER_PPM: f64 = 1.5;
const CONTROL_DA: f64 = 0.02;
/// The share of the hump that is settled. Under it, three averages held at most 2% of their formulae.
const SETTLED_SHARE: f64 = 0.75;
/// The floor is at most so many times the hump's median, in case ions make its upper part.
const MOST_OVER_MEDIAN: f64 = 2.0;

/// The peaks of a window that lie at its emptiest mass defects.
fn at_empty_defects(window: &[Peak]) -> Vec<&Peak> {
    let bin_of = |peak: &Peak| (peak.mz * DEFECT_BINS as f64) as usize % DEFECT_BINS;
    let mut counts = [0; DEFECT_BINS];
    window.iter().for_each(|peak| counts[bin_of(peak)] += 1);
    let mut bins: [usize; DEFECT_BINS] = std::array::from_fn(|bin| bin);
    bins.sort_by_key(|bin| counts[*bin]);
    window.iter().filter(|peak| bins[..EMPTY_BINS].contains(&bin_of(peak))).collect()
}

/// The share of some peaks that have another at ±`shift` Da.
fn share_with_partner(some: &[&Peak], all: &[Peak], shift: f64) -> f64 {
    let is_there = |mz: f64| {
        let reach = PARTNER_PPM * 1e-6 * mz;
        all.get(all.partition_point(|peak| peak.mz < mz - reach)).is_some_and(|peak| peak.mz < mz + reach)
    };
    some.iter().filter(|peak| is_there(peak.mz + shift) || is_there(peak.mz - shift)).count() as f64 / some.len() as f64
}

/// The height under which peaks are noise, if the list holds a hump of it. `limit` is that of all its peaks.
pub(super) fn floor_of_hump(peaks: &[Peak], limit: &DetectionLimit) -> Option<DetectionLimit> {
    let (mut noise, mut humps, mut points) = (Vec::new(), Vec::new(), Vec::new());
    for window in windows(peaks, WINDOW) {
        let (mz, here) = (window[window.len() / 2].mz, at_empty_defects(window));
        let mut heights: Vec<f64> = here.iter().map(|peak| peak.intensity).collect();
        if here.len() < LEAST_NOISE_PEAKS {
            points.push((mz, 0.0));
            continue;
        }
        let middle = quantile(&mut heights, 0.5)?;
        humps.push(middle / limit.at(mz));
        points.push((mz, quantile(&mut heights, SETTLED_SHARE)?.min(MOST_OVER_MEDIAN * middle)));
        noise.extend(here);
    }
    let even_share = (noise.len() * DEFECT_BINS) as f64 / (peaks.len() * EMPTY_BINS) as f64;
    let with_partner = |shift: f64| share_with_partner(&noise, peaks, shift);
    let is_noise = median(humps)? >= LEAST_HUMP
        && even_share >= LEAST_EVEN_SHARE
        && with_partner(CARBON_13_SHIFT) - with_partner(CARBON_13_SHIFT + CONTROL_DA) <= MOST_WITH_CARBON_13;
    is_noise.then(|| DetectionLimit::through(points))
}

/// The height, in units of the limit, that at most `most` of the peaks exceed; `None` if there are no more than that.
pub(super) fn cut_for(most: usize, peaks: &[Peak], limit: &DetectionLimit) -> Option<f64> {
    (peaks.len() > most).then(|| {
        let mut heights: Vec<f64> = peaks.iter().map(|peak| peak.intensity / limit.at(peak.mz)).collect();
        *heights.select_nth_unstable_by(most, |a, b| b.total_cmp(a)).1
    })
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// 20,000 peaks at any mass defect, whose heights are a function of a number from 0 to 1.
    fn scattered(height: fn(f64) -> f64, with_carbon_13: bool) -> Vec<Peak> {
        let (mut random, mut peaks) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
        for _ in 0..20_000 {
            let (mz, intensity) = (random.random_range(200.0..800.0), height(random.random()));
            peaks.push(Peak::new(mz, intensity));
            peaks.extend(with_carbon_13.then(|| Peak::new(mz + CARBON_13_SHIFT, 0.3 * intensity)));
        }
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        peaks
    }

    fn floor(peaks: &[Peak]) -> Option<f64> {
        floor_of_hump(peaks, &DetectionLimit::of(peaks)).map(|floor| floor.at(500.0))
    }

    #[test]
    fn three_quarters_of_a_hump_are_settled_but_neither_cut_noise_nor_ions() {
        let hump = |share: f64| 2.0 + 40.0 * share;
        assert!((floor(&scattered(hump, false)).unwrap() - 32.0).abs() < 3.0);
        assert_eq!(floor(&scattered(|share| 10.0 - 2.0 * (1.0 - share).ln(), false)), None);
        assert_eq!(floor(&scattered(hump, true)), None);
    }

    #[test]
    fn the_cut_leaves_the_tallest() {
        let peaks: Vec<Peak> = (1..=10).map(|at| Peak::new(100.0 + f64::from(at), at.into())).collect();
        let limit = DetectionLimit::through(vec![(100.0, 1.0)]);
        assert_eq!((cut_for(3, &peaks, &limit), cut_for(10, &peaks, &limit)), (Some(7.0), None));
    }
}
