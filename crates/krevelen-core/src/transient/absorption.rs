//! The absorption spectrum: the real part once each frequency is turned back by its phase.

use rayon::prelude::*;
use realfft::num_complex::{Complex32, Complex64};

use super::lines::{Line, NOISE_POINTS};
use super::phase::Phase;
use crate::spectrum::peak::Artefact;
use crate::stats::median;

/// The phase is computed at every so many points, and runs straight between them.
const STRETCH: usize = 32;
/// The baseline is the median of so many points. Within so many standard deviations of zero it is noise itself.
const BASELINE_POINTS: usize = 32;
const BASELINE_NOISE: f32 = 1.2;
/// A line is out of phase if the spectrum falls within so many points by this share of its height, and clear of noise.
const REACH_POINTS: f64 = 4.0;
const DEEPEST_TROUGH: f64 = 0.2;
const TROUGH_SN: f64 = 4.0;
/// It disturbs no line that is so many times taller.
const DOMINANT: f64 = 2.5;
/// Beyond its outermost peaks a phase function is trusted for this share of the distance between them.
const MARGIN: f64 = 0.03;

/// `first` is the number of the spectrum's first point, and `step` the distance of two in Hz.
pub(super) fn absorption(spectrum: &[Complex32], phase: &Phase, first: usize, step: f64) -> Vec<f32> {
    let mut heights = vec![0.0; spectrum.len()];
    let stretches = heights.par_chunks_mut(STRETCH).zip(spectrum.par_chunks(STRETCH)).enumerate().with_min_len(1024);
    stretches.for_each(|(at, (heights, spectrum))| {
        let [start, next] = [0, 1].map(|point| phase.at((first + at * STRETCH + point) as f64 * step));
        let single = |turn: Complex64| Complex32::new(turn.re as f32, turn.im as f32);
        let (mut back, turn) = (single(Complex64::cis(-start)), single(Complex64::cis(start - next)));
        for (height, point) in heights.iter_mut().zip(spectrum) {
            *height = (point * back).re;
            back *= turn;
        }
    });
    heights
}

/// Takes out the shallow troughs that the window's rise digs around tall peaks.
pub(super) fn level(heights: &mut [f32], noise: &[f32]) {
    let of_block = |(at, block): (usize, &[f32])| {
        let noise = BASELINE_NOISE * noise[at * BASELINE_POINTS / NOISE_POINTS];
        if 2 * block.iter().filter(|height| **height < -noise).count() < block.len() {
            return 0.0;
        }
        let mut sorted = block.to_vec();
        *sorted.select_nth_unstable_by((block.len() - 1) / 2, f32::total_cmp).1
    };
    let levels: Vec<f32> = heights.par_chunks(BASELINE_POINTS).enumerate().with_min_len(1024).map(of_block).collect();
    for (at, two) in levels.windows(2).enumerate().filter(|(_, two)| *two != [0.0; 2]) {
        let between = heights.iter_mut().skip(at * BASELINE_POINTS + BASELINE_POINTS / 2).take(BASELINE_POINTS);
        for (step, height) in between.enumerate() {
            *height -= two[0] + (two[1] - two[0]) * step as f32 / BASELINE_POINTS as f32;
        }
    }
}

/// The lines in absorption mode, but for those where the phase does not hold: beyond the peaks that vouch for it, and
/// at a line that is out of phase, as a harmonic or radio interference is. There the lines of magnitude mode stand.
pub(super) fn trusted(
    mut lines: Vec<Line>,
    magnitude: &[Line],
    (heights, first): (&[f32], usize),
    checked: (f64, f64),
) -> Vec<Line> {
    let margin = MARGIN * (checked.1 - checked.0);
    let is_checked = |line: &Line| (checked.0 - margin..=checked.1 + margin).contains(&line.place);
    let is_out_of_phase = |line: &Line| {
        let [from, to] = [-REACH_POINTS, REACH_POINTS + 1.0].map(|side| (line.place + side - first as f64) as usize);
        let deepest = f64::from(heights[from..to.min(heights.len())].iter().copied().fold(0.0, f32::min));
        line.artefact != Some(Artefact::SideLobe) && -deepest > DEEPEST_TROUGH * line.height + TROUGH_SN * line.noise
    };
    let beside = |lines: &[Line], place: f64| {
        let after = lines.partition_point(|line| line.place < place - 1.0);
        lines.get(after).filter(|line| line.place < place + 1.0).map(|line| line.height)
    };
    // The signal decays, so the window that favours its start gives taller peaks.
    let gain =
        median(magnitude.iter().filter_map(|line| Some(beside(&lines, line.place)? / line.height))).unwrap_or(1.0);
    let strays: Vec<&Line> = magnitude.iter().filter(|line| is_out_of_phase(line)).collect();
    let is_disturbed = |line: &Line, height: f64| {
        let near = &strays[strays.partition_point(|stray| stray.place < line.place - 2.0 * REACH_POINTS)..];
        let mut near = near.iter().take_while(|stray| stray.place <= line.place + 2.0 * REACH_POINTS);
        !is_checked(line) || near.any(|stray| DOMINANT * stray.height > height)
    };
    lines.retain(|line| !is_disturbed(line, line.height / gain));
    for (at, line) in magnitude.iter().enumerate().filter(|(_, line)| is_disturbed(line, line.height)) {
        // Where the frequencies drift during a transient, each tall line has a satellite that is out of phase.
        let mut beside = [magnitude.get(at.wrapping_sub(1)), magnitude.get(at + 1)].into_iter().flatten();
        let is_satellite = is_checked(line)
            && beside.any(|tall| {
                (tall.place - line.place).abs() < 2.0 * REACH_POINTS && tall.height > DOMINANT * line.height
            });
        let artefact = line.artefact.or(is_satellite.then_some(Artefact::SideLobe));
        lines.push(Line { height: gain * line.height, noise: gain * line.noise, artefact, ..*line });
    }
    lines.sort_by(|a, b| a.place.total_cmp(&b.place));
    lines
}
