//! The windows, and the transform with one zero-fill.

use std::f32::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

/// The window of absorption mode rises over this share of the transient. A sudden start would ripple the baseline far
/// from each peak, and a slow one digs troughs beside it (Kilgour and Van Orden 2015, 10.1002/rcm.7190).
const RISE: f32 = 0.015;
/// A window is computed at every so many points, and runs straight between them.
const STRETCH: usize = 16;

#[derive(Debug, Clone, Copy)]
pub(super) enum Window {
    /// For magnitude mode.
    Hann,
    /// For absorption mode: a brief rise, and then the falling half of a Hann window.
    HalfHann,
}

impl Window {
    /// The weight at a share of the transient's length. Its mean is a half.
    fn at(self, share: f32) -> f32 {
        let rising = |part: f32| 0.5 - 0.5 * (PI * part).cos();
        match self {
            Self::Hann => rising(2.0 * share),
            Self::HalfHann if share < RISE => rising(share / RISE),
            Self::HalfHann => rising((1.0 - share) / (1.0 - RISE)),
        }
    }

    /// The height of its lobes over that of its peak, at so many points from that: 1 / (π d (d² − 1)), where d counts
    /// the zeros of a Hann window's transform. The half window's are twice as close.
    pub fn lobes(self, points: f64) -> f64 {
        let d = if matches!(self, Self::Hann) { points / 2.0 } else { points };
        if d <= 1.5 { 0.0 } else { 1.0 / (std::f64::consts::PI * d * (d * d - 1.0)) }
    }
}

/// A plan and its room, which serve all scans of a series.
pub(super) struct Fourier {
    plan: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    output: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Fourier {
    pub fn new(points: usize) -> Self {
        let plan = RealFftPlanner::new().plan_fft_forward(2 * points);
        Self { input: plan.make_input_vec(), output: plan.make_output_vec(), scratch: plan.make_scratch_vec(), plan }
    }

    /// The spectrum, on which a wave that does not decay has the height of its amplitude.
    pub fn transform(&mut self, samples: &[f32], window: Window) -> &[Complex32] {
        let count = samples.len() as f32;
        let mean = (samples.iter().map(|sample| f64::from(*sample)).sum::<f64>() / f64::from(count)) as f32;
        let (signal, zeros) = self.input.split_at_mut(samples.len());
        zeros.fill(0.0);
        let stretches = signal.par_chunks_mut(STRETCH).zip(samples.par_chunks(STRETCH)).enumerate().with_min_len(4096);
        stretches.for_each(|(at, (weighted, samples))| {
            let [first, next] = [at, at + 1].map(|at| window.at((at * STRETCH) as f32 / count) * 4.0 / count);
            for (step, (weighted, sample)) in weighted.iter_mut().zip(samples).enumerate() {
                *weighted = (sample - mean) * (first + (next - first) * (step as f32 / STRETCH as f32));
            }
        });
        self.plan
            .process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch)
            .expect("the plan made these buffers");
        &self.output
    }
}
