//! A profile reduced to peaks, each with its S/N and resolving power.

use super::peak::Peak;
use super::profile::{BREAK, Floor, levelled, unrounded};
use crate::stats::Regression;

/// Noise is measured over so many points at a time.
const NOISE_WINDOW: usize = 8192;
/// A peak rises and falls by this many standard deviations of the noise. Magnitude-mode noise, which has a long
/// tail, does so at about one point in 25,000.
const LEAST_SN: f64 = 5.0;
/// Where the noise is unknown or tiny, a dip of this share of the height still has to part two peaks.
const LEAST_DIP: f64 = 0.03;
/// A Gaussian is fitted within so many widths of the apex. Further out, real shapes differ from it.
const FIT_WIDTHS: f64 = 0.9;
/// A Gaussian of width w at half height is exp(−SHAPE (x/w)²).
const SHAPE: f64 = 4.0 * std::f64::consts::LN_2;

/// The peaks of (m/z, height) points in rising order. A peak's height is taken above the baseline.
pub fn centroid(points: &[(f64, f64)]) -> Vec<Peak> {
    let points = &levelled(unrounded(points))[..];
    let window = points.len().div_ceil((points.len() / NOISE_WINDOW).max(1)).max(1);
    let floors: Vec<Floor> = points.chunks(window).map(Floor::of).collect();
    let step = |at: usize| points.get(at).zip(points.get(at.wrapping_sub(1))).map(|(to, from)| to.0 - from.0);
    let mut peaks = Vec::new();
    let mut emit = |from: usize, apex: usize, to: usize| {
        peaks.extend(measure(&points[from..=to], apex - from, floors[apex / window]));
    };
    // `valley` is `None` while the signal climbs to `apex`, and then the lowest point since.
    let (mut start, mut apex, mut valley) = (0, 0, None::<usize>);
    for at in 1..points.len() {
        let (height, floor) = (points[at].1, floors[at / window]);
        let swing = |level: f64| (LEAST_SN * floor.noise).max(LEAST_DIP * (level - floor.level));
        let beside = [step(at - 1), step(at + 1)].into_iter().flatten().fold(f64::INFINITY, f64::min);
        match valley {
            _ if step(at).is_some_and(|own| own > BREAK * beside && beside > 0.0) => {
                emit(start, apex, at - 1);
                (start, apex, valley) = (at, at, None);
            }
            None if height > points[apex].1 => apex = at,
            None if points[apex].1 - height > swing(points[apex].1) => valley = Some(at),
            Some(low) if height <= points[low].1 => valley = Some(at),
            Some(low) if height - points[low].1 > swing(height) => {
                emit(start, apex, low);
                (start, apex, valley) = (low, at, None);
            }
            _ => {}
        }
    }
    if !points.is_empty() {
        emit(start, apex, points.len() - 1);
    }
    peaks.retain(|peak| peak.fault().is_none());
    peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    peaks
}

/// The peak between two valleys, if it stands out of the noise.
fn measure(points: &[(f64, f64)], apex: usize, floor: Floor) -> Option<Peak> {
    let (place, top) = (points[apex].0, points[apex].1 - floor.level);
    if top <= LEAST_SN * floor.noise || apex == 0 || apex + 1 == points.len() {
        return None;
    }
    let half = floor.level + top / 2.0;
    let crossing = |(inner, outer): (&(f64, f64), &(f64, f64))| {
        (outer.1 <= half)
            .then(|| (inner.0 + (outer.0 - inner.0) * (inner.1 - half) / (inner.1 - outer.1) - place).abs())
    };
    let left = points[..=apex].windows(2).rev().find_map(|pair| crossing((&pair[1], &pair[0])));
    let right = points[apex..].windows(2).find_map(|pair| crossing((&pair[0], &pair[1])));
    let span = (points[points.len() - 1].0 - points[0].0) / 2.0;
    let (left, right) = (left.or(right).unwrap_or(span), right.or(left).unwrap_or(span));
    let rough = [place + (right - left) / 2.0, top, left + right];
    let [mz, height, width] = fit(points, floor.level, rough).unwrap_or(rough);
    let sn = (floor.noise > 0.0).then(|| (100.0 * height / floor.noise).round() / 100.0);
    Some(Peak::new((mz * 1e8).round() / 1e8, height).with_quality(sn, Some((mz / width).round())))
}

/// The place, height and width of the Gaussian that fits best, by the method of Gauss and Newton.
fn fit(points: &[(f64, f64)], baseline: f64, rough: [f64; 3]) -> Option<[f64; 3]> {
    let [mut place, mut height, mut width] = rough;
    for _ in 0..5 {
        let reach = FIT_WIDTHS * width;
        let near = &points[points.partition_point(|point| point.0 < place - reach)..];
        let near = &near[..near.partition_point(|point| point.0 <= place + reach)];
        if near.len() < 3 {
            return None;
        }
        let mut step = Regression::new([0.0; 3], 1e-6);
        for (mz, seen) in near {
            let x = (mz - place) / width;
            let bell = (-SHAPE * x * x).exp();
            let slope = 2.0 * SHAPE * x * bell;
            // Fading the outer points keeps the result from jumping as one enters or leaves.
            let weight = (4.0 * (1.0 - x.abs() / FIT_WIDTHS)).clamp(0.05, 1.0);
            step.add([slope, bell, slope * x], (seen - baseline) / height - bell, weight);
        }
        let [moved, raised, widened] = step.solve().map(|change| change.clamp(-0.4, 0.4));
        (place, height, width) = (place + moved * width, height * raised.exp(), width * widened.exp());
    }
    ((place - rough[0]).abs() < rough[2] / 2.0 && height < 1.6 * rough[1]).then_some([place, height, width])
}
