//! Two peaks of one ion: some programs list a peak twice, and a field that drifts splits the heavier peaks.
//!
//! Both show as a band of like pairs among the tall peaks. The true doublets of a mixture make bands too, but theirs lie
//! a fixed mass apart. A repeat lies far nearer than any doublet, and the halves of a split peak lie a fixed frequency
//! apart, which is a mass that grows as (m/z)².

use super::noise::DetectionLimit;
use super::peak::Peak;
use crate::stats::{median, quantile, robust_sd};

/// A pair is tall if its taller peak has twice the detection limit.
const TALL: f64 = 2.0;
/// A band holds at least so many tall pairs. One of repeats has so many times as many as the gaps just beyond it.
const LEAST_PAIRS: usize = 15;
const STANDS_OUT: usize = 4;
/// The reaches within which repeats are looked for, in ppm, and the least ratio of their heights.
const REPEATS_PPM: [f64; 2] = [0.5, 1.0];
const LEAST_RATIO: f64 = 0.1;
/// The half widths of a band of halves, in ln gap and in ln ratio of heights, and those of its surroundings.
const BAND: (f64, f64) = (0.25, 0.45);
const SURROUNDINGS: (f64, f64) = (0.6, 1.5);
/// Halves lie within so many ppm of each other, and the ln ratio of their heights centres within this of 0.
const FARTHEST_PPM: f64 = 20.0;
const MOST_UNLIKE: f64 = 0.9;
/// Where peaks are split, at least this share of the tall ones are halves.
const LEAST_SPLIT: f64 = 0.25;
/// The gap of halves grows at least as this power of m/z. It is 2 for an FT-ICR, 1.5 for an Orbitrap, and 0 for doublets.
const LEAST_POWER: f64 = 1.2;

/// Two peaks that follow each other.
#[derive(Debug, Clone, Copy)]
struct Pair {
    /// The place of the lighter.
    first: usize,
    mz: f64,
    ppm: f64,
    /// ln(gap / (m/z)²)
    frequency: f64,
    /// ln(height of the heavier / height of the lighter)
    ratio: f64,
    is_tall: bool,
}

fn is_tall(peak: &Peak, limit: &DetectionLimit) -> bool {
    peak.intensity > TALL * limit.at(peak.mz)
}

fn near_pairs(peaks: &[Peak], limit: &DetectionLimit) -> Vec<Pair> {
    let pair = |(first, two): (usize, &[Peak])| {
        let (mz, gap) = (two[0].mz, two[1].mz - two[0].mz);
        (gap < FARTHEST_PPM * 1e-6 * mz).then(|| Pair {
            first,
            mz,
            ppm: gap / mz * 1e6,
            frequency: (gap / (mz * mz)).ln(),
            ratio: (two[1].intensity / two[0].intensity).ln(),
            is_tall: two.iter().any(|peak| is_tall(peak, limit)),
        })
    };
    peaks.windows(2).enumerate().filter_map(pair).collect()
}

/// The places of the peaks that repeat a taller one.
pub(super) fn repeats(peaks: &[Peak], limit: &DetectionLimit) -> Vec<usize> {
    let mut pairs = near_pairs(peaks, limit);
    pairs.retain(|pair| pair.ratio.abs() < -LEAST_RATIO.ln());
    let within = |ppm: f64| pairs.iter().filter(|pair| pair.is_tall && pair.ppm <= ppm).count();
    let is_band = |reach: &f64| {
        let count = within(*reach);
        count >= LEAST_PAIRS && 2 * within(reach / 2.0) >= count && count >= STANDS_OUT * (within(2.0 * reach) - count)
    };
    let Some(reach) = REPEATS_PPM.into_iter().rfind(is_band) else { return Vec::new() };
    let weaker = |pair: &Pair| pair.first + usize::from(pair.ratio < 0.0);
    pairs.iter().filter(|pair| pair.ppm <= reach).map(weaker).collect()
}

/// The pairs within some reach of a centre, in ln gap and in ln ratio.
fn around(pairs: &[Pair], centre: (f64, f64), reach: (f64, f64)) -> impl Iterator<Item = Pair> {
    let is_near =
        move |pair: &Pair| (pair.frequency - centre.0).abs() < reach.0 && (pair.ratio - centre.1).abs() < reach.1;
    pairs.iter().copied().filter(is_near)
}

/// By how many pairs a band outnumbers twice its surroundings. The heights of true doublets are far less alike.
fn excess(tall: &[Pair], centre: (f64, f64)) -> isize {
    let [band, all] = [BAND, SURROUNDINGS].map(|reach| around(tall, centre, reach).count() as isize);
    band - 2 * (all - band)
}

/// The power of m/z with which the gap grows, from the first and the last third of a band.
fn power(band: &[Pair]) -> Option<f64> {
    let centre = |part: &[Pair]| {
        Some((
            median(part.iter().map(|pair| pair.mz.ln()))?,
            median(part.iter().map(|pair| (pair.ppm * pair.mz).ln()))?,
        ))
    };
    let third = band.len() / 3;
    let (light, heavy) = (centre(&band[..third])?, centre(&band[band.len() - third..])?);
    Some((heavy.1 - light.1) / (heavy.0 - light.0))
}

/// The places of the lesser halves of split peaks: those on the side that is mostly the weaker.
pub(super) fn halves(peaks: &[Peak], limit: &DetectionLimit) -> Option<Vec<usize>> {
    let pairs = near_pairs(peaks, limit);
    let tall: Vec<Pair> = pairs.iter().copied().filter(|pair| pair.is_tall).collect();
    let centres = tall.iter().filter(|pair| pair.ratio.abs() < MOST_UNLIKE).step_by(1 + tall.len() / 100);
    let rough = centres.map(|pair| (pair.frequency, pair.ratio)).max_by_key(|centre| excess(&tall, *centre))?;
    let band: Vec<Pair> = around(&tall, rough, (2.0 * BAND.0, BAND.1)).collect();
    let centre = (median(band.iter().map(|pair| pair.frequency))?, median(band.iter().map(|pair| pair.ratio))?);
    let mut mz: Vec<f64> = band.iter().map(|pair| pair.mz).collect();
    let (lightest, usual) = (quantile(&mut mz, 0.0)?, quantile(&mut mz, 0.25)?..=quantile(&mut mz, 0.75)?);
    let tall_there = peaks.iter().filter(|peak| usual.contains(&peak.mz) && is_tall(peak, limit)).count();
    // Half of the band's pairs lie in that range, and each has two peaks.
    let is_split = excess(&tall, centre) >= LEAST_PAIRS as isize
        && band.len() as f64 >= LEAST_SPLIT * tall_there as f64
        && power(&band)? >= LEAST_POWER;
    let spread = robust_sd(band.iter().map(|pair| pair.frequency - centre.0))?;
    let split = around(&pairs, centre, ((3.5 * spread).clamp(BAND.0, 2.0 * BAND.0), 2.0 * BAND.1));
    let lesser = split.filter(|pair| pair.mz >= lightest).map(|pair| pair.first + usize::from(centre.1 < 0.0));
    is_split.then(|| lesser.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A peak at each Da, every second one with a partner at 0.7 of its height, over a floor of weak peaks.
    fn paired(gap: impl Fn(f64) -> f64) -> (Vec<Peak>, DetectionLimit) {
        let mut peaks = Vec::new();
        for step in 0..400 {
            let (mz, height) = (300.1 + f64::from(step), 10.0 + f64::from(step % 7));
            peaks.extend((step % 2 == 0).then(|| Peak::new(mz - gap(mz), 0.7 * height)));
            peaks.extend([Peak::new(mz, height), Peak::new(mz + 0.3, 1.0), Peak::new(mz + 0.6, 1.1)]);
        }
        let limit = DetectionLimit::of(&peaks);
        (peaks, limit)
    }

    #[test]
    fn a_gap_of_fixed_frequency_is_a_split_and_one_of_fixed_mass_is_a_doublet() {
        let (peaks, limit) = paired(|mz| 1e-3 * (mz / 400.0).powi(2));
        let lesser = halves(&peaks, &limit).unwrap();
        assert_eq!(lesser.len(), 200);
        assert!(lesser.iter().all(|at| peaks[*at].intensity < peaks[at + 1].intensity));
        assert!(repeats(&peaks, &limit).is_empty());

        let (peaks, limit) = paired(|_| 3.4e-3);
        assert!(halves(&peaks, &limit).is_none() && repeats(&peaks, &limit).is_empty());
    }

    #[test]
    fn the_weaker_of_two_rows_a_tenth_of_a_ppm_apart_is_a_repeat() {
        let (peaks, limit) = paired(|mz| 0.1e-6 * mz);
        let repeats = repeats(&peaks, &limit);
        assert_eq!(repeats.len(), 200);
        assert!(repeats.iter().all(|at| peaks[*at].intensity < peaks[at + 1].intensity));
    }
}
