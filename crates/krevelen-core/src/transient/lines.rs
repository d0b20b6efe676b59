//! The lines of a spectrum on its even grid of frequencies: their noise, place, height and width.

use rayon::prelude::*;

use crate::spectrum::peak::Artefact;

/// A line is listed from so many standard deviations of the noise, which reaches that at one point in 100,000.
const LEAST_SN: f32 = 4.5;
/// Of two maxima, the lower is a line of its own if the valley between them is so many standard deviations deep.
const LEAST_DIP: f32 = 2.5;
/// The noise is measured over so many points at a time, on every fourth since neighbours are alike.
pub(super) const NOISE_POINTS: usize = 8192;
/// A line is followed down for at most so many points on each side.
const MOST_POINTS: usize = 64;

/// One peak, in the points of its spectrum.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub place: f64,
    pub height: f64,
    /// The standard deviation of the noise there.
    pub noise: f64,
    /// At half height.
    pub width: f64,
    pub artefact: Option<Artefact>,
}

impl Line {
    pub fn sn(&self) -> f64 {
        self.height / self.noise
    }
}

/// The standard deviation σ of the noise in each stretch of a magnitude spectrum. The noise has Rayleigh's
/// distribution, whose lower quartile is σ √(−2 ln ¾); peaks seldom reach down to that.
pub(super) fn noise(magnitudes: &[f32]) -> Vec<f32> {
    let of_stretch = |stretch: &[f32]| {
        let mut heights: Vec<f32> = stretch.iter().step_by(4).copied().collect();
        let quartile = heights.len() / 4;
        *heights.select_nth_unstable_by(quartile, f32::total_cmp).1 / (-2.0 * 0.75f32.ln()).sqrt()
    };
    let own: Vec<f32> = magnitudes.par_chunks(NOISE_POINTS).map(of_stretch).collect();
    // A simulated transient may have no noise but that of rounding, in which no peak can be told from a lobe.
    let least = 1e-6 * magnitudes.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let smoothed = |at: usize| {
        let mut near = own[at.saturating_sub(2)..own.len().min(at + 3)].to_vec();
        near.sort_by(f32::total_cmp);
        near[near.len() / 2].max(least)
    };
    (0..own.len()).map(smoothed).collect()
}

/// The lines among `heights`, whose first point is number `first` of the spectrum.
pub(super) fn lines(heights: &[f32], noise: &[f32], first: usize) -> Vec<Line> {
    let of_stretch = |(stretch, noise): (usize, &f32)| {
        let (noise, from) = (*noise, stretch * NOISE_POINTS);
        let inner = from.max(1)..(from + NOISE_POINTS).min(heights.len().saturating_sub(1));
        let tall = inner.filter(move |at| heights[*at] > LEAST_SN * noise);
        let tops = tall.filter(|at| heights[*at] > heights[at - 1] && heights[*at] >= heights[at + 1]);
        tops.filter_map(move |top| measure(heights, top, noise))
            .map(|line| Line { place: line.place + first as f64, ..line })
    };
    noise.par_iter().enumerate().flat_map_iter(of_stretch).collect()
}

/// One side of a maximum.
struct Flank {
    /// How far it falls before it rises above the maximum, or before it is no longer followed.
    dip: f32,
    /// The distance to half height, if it gets there without rising.
    half_width: Option<f64>,
}

impl Flank {
    fn of(points: impl Iterator<Item = f32>, top: f32, height: f32) -> Self {
        let (mut lowest, mut half_width, mut only_falls) = (top, None, true);
        for (step, point) in points.take(MOST_POINTS).take_while(|point| *point <= top).enumerate() {
            only_falls &= point <= lowest;
            if only_falls && half_width.is_none() && point <= height / 2.0 && point < lowest {
                half_width = Some(step as f64 + f64::from((lowest - height / 2.0) / (lowest - point)));
            }
            lowest = lowest.min(point);
            if lowest <= 0.25 * top {
                break;
            }
        }
        Self { dip: top - lowest, half_width }
    }
}

fn measure(heights: &[f32], top: usize, noise: f32) -> Option<Line> {
    let (offset, height) = apex([heights[top - 1], heights[top], heights[top + 1]].map(f64::from));
    let below = Flank::of(heights[..top].iter().rev().copied(), heights[top], height as f32);
    let above = Flank::of(heights[top + 1..].iter().copied(), heights[top], height as f32);
    if below.dip.min(above.dip) < LEAST_DIP * noise {
        return None;
    }
    let (below, above) = (below.half_width.map(|far| far + offset), above.half_width.map(|far| far - offset));
    let width = below.or(above).zip(above.or(below)).map_or(f64::NAN, |(below, above)| below + above);
    Some(Line { place: top as f64 + offset, height, noise: noise.into(), width, artefact: None })
}

/// The top of the parabola through the fourth roots of three heights, which a Hann window's peak is nearly.
fn apex(heights: [f64; 3]) -> (f64, f64) {
    let [before, top, after] = heights.map(|height| height.max(0.0).sqrt().sqrt());
    let offset = 0.5 * (after - before) / (2.0 * top - before - after);
    (offset, (top + 0.25 * (after - before) * offset).powi(4))
}
