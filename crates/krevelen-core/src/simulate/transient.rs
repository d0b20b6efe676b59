//! A scan as the transient of a 15 T FT-ICR: a decaying wave for each line, in white noise.

use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::Run;
use super::instrument::resolving_power;
use super::species::normal;
use crate::transient::{Acquisition, MassScale};

const SCALE: MassScale = MassScale { a: 2.303e8, b: 0.0, c: -2.5 };
const BAND_HZ: (f64, f64) = (200_000.0, 1_500_000.0);
/// The excitation sweeps down through the band at this rate, and detection starts so long after it began.
const SWEEP_RATE: f64 = 4e7;
const DETECTION_SECONDS: f64 = 0.036;
/// The standard deviation of the lines' phases about the sweep's, in radians, and what roughness adds to it.
const PHASE_SCATTER: (f64, f64) = (0.05, 0.15);
/// The signal falls to 1/e within so many lengths of the transient.
const DECAY: f64 = 1.5;
/// The height of a line's third harmonic over its own.
const HARMONIC: f64 = 0.005;
/// The standard deviation of the noise, in the digitiser's counts.
const NOISE_COUNTS: f64 = 2000.0;
/// The waves are added as Gaussians of this standard deviation and reach on a grid of frequencies, whose transform is
/// then divided by the Gaussian's (Dutt and Rokhlin 1993, 10.1137/0914081).
const KERNEL: f64 = 1.4;
const KERNEL_REACH: i64 = 9;

impl Run {
    /// The measurement whose transients are the power of two in length that comes nearest to the recipe's resolving
    /// power in magnitude mode.
    pub fn acquisition(&self) -> Acquisition {
        let rate = 2.0 * BAND_HZ.1;
        let points = rate * 2.0 * resolving_power(&self.recipe) / SCALE.hertz(400.0);
        let points = 1 << (points.log2().round() as u32).clamp(15, 24);
        Acquisition { points, rate, scale: SCALE, band: BAND_HZ, sweep_rate: Some(SWEEP_RATE), multiple: 1 }
    }

    /// The transient of a scan. In magnitude mode, each ion has its S/N.
    pub fn transient(&self, scan: usize) -> Vec<i32> {
        let (acquisition, (lines, drift, mut random)) = (self.acquisition(), self.moment(scan));
        let (points, size) = (acquisition.points, 2 * acquisition.points);
        // A Hann window gives a peak of amplitude × points / 4, less the decay, in noise of σ √(3 points / 16).
        let amplitude_per_sn = NOISE_COUNTS * (3.0 / points as f64).sqrt() / (-0.5 / DECAY).exp();
        let scatter = PHASE_SCATTER.0 + PHASE_SCATTER.1 * self.recipe.roughness;
        let mut grid = vec![Complex32::ZERO; points + 1];
        for line in lines {
            let hertz = SCALE.hertz(line.mz * (1.0 + 1e-6 * drift(line.mz)));
            if !(BAND_HZ.0..BAND_HZ.1).contains(&hertz) {
                continue;
            }
            let delay = DETECTION_SECONDS - BAND_HZ.1 / SWEEP_RATE;
            let phase = PI * hertz * hertz / SWEEP_RATE + TAU * hertz * delay + scatter * normal(&mut random);
            for (multiple, share) in [(1.0, 1.0), (3.0, HARMONIC)] {
                let amplitude = share * line.height * amplitude_per_sn;
                add_wave(&mut grid, multiple * hertz / acquisition.step(), amplitude, multiple * phase);
            }
        }
        let mut waves = vec![0.0; size];
        RealFftPlanner::new().plan_fft_inverse(size).process(&mut grid, &mut waves).expect("the grid's ends are real");
        let sample = |at: usize| {
            let from_middle = at as f64 / size as f64 - 0.25;
            let kernel = KERNEL * TAU.sqrt() * (-2.0 * (PI * KERNEL * from_middle).powi(2)).exp();
            let wave = f64::from(waves[(at + size - points / 2) % size]) / kernel;
            (wave * (-(at as f64) / points as f64 / DECAY).exp() + NOISE_COUNTS * normal(&mut random)).round() as i32
        };
        (0..points).map(sample).collect()
    }
}

/// Adds a wave that has `phase` at the start of the transient. Time is counted from the middle, and a `place` beyond
/// the grid folds back.
fn add_wave(grid: &mut [Complex32], place: f64, amplitude: f64, phase: f64) {
    let last = (grid.len() - 1) as f64;
    let (place, phase) = (place % (2.0 * last), phase + PI / 2.0 * place);
    let (place, phase) = if place > last { (2.0 * last - place, -phase) } else { (place, phase) };
    let near = place as i64 - KERNEL_REACH..=place as i64 + KERNEL_REACH;
    for at in near.filter(|at| (1..last as i64).contains(at)) {
        let height = 0.5 * amplitude * super::species::bell(at as f64, place, KERNEL);
        grid[at as usize] += Complex32::from_polar(height as f32, (phase % TAU) as f32);
    }
}
