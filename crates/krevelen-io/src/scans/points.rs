//! The numbers of one scan as its file gives them, and their way to peaks.

use krevelen_core::spectrum::{Peak, centroid};

use super::{Shape, grid};

/// The points of one scan. Each list beside `points` is empty, or has an entry for each point.
#[derive(Debug, Default)]
pub(crate) struct Points {
    /// The m/z and the height.
    pub points: Vec<(f64, f64)>,
    pub sn: Vec<f64>,
    pub resolving_power: Vec<f64>,
    pub noise: Noise,
}

impl From<Vec<(f64, f64)>> for Points {
    fn from(points: Vec<(f64, f64)>) -> Self {
        Self { points, ..Self::default() }
    }
}

/// The noise and the baseline at some m/z, between which both run straight.
#[derive(Debug, Default)]
pub(crate) struct Noise(Vec<[f64; 3]>);

impl Noise {
    /// Where `baseline` is empty, it is 0.
    pub fn new(mz: &[f64], noise: &[f64], baseline: &[f64]) -> Self {
        let sample = |(at, (mz, noise)): (usize, (&f64, &f64))| [*mz, *noise, baseline.get(at).copied().unwrap_or(0.0)];
        let mut samples: Vec<[f64; 3]> = mz.iter().zip(noise).enumerate().map(sample).collect();
        samples.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Self(samples)
    }

    /// S/N = (height − baseline) / (noise − baseline), as Thermo's software has it. A noise below the baseline can only
    /// be an amplitude about it.
    fn sn(&self, mz: f64, height: f64) -> Option<f64> {
        let next = self.0.partition_point(|sample| sample[0] < mz);
        let (before, after) = (self.0.get(next.saturating_sub(1))?, self.0.get(next).or(self.0.last())?);
        let share = if after[0] > before[0] { (mz - before[0]) / (after[0] - before[0]) } else { 0.0 };
        let [noise, baseline] = [1, 2].map(|at| before[at] + share * (after[at] - before[at]));
        Some((height - baseline) / if noise > baseline { noise - baseline } else { noise })
    }
}

/// Converters fill arrays up with this.
const PADDING: (f64, f64) = (0.0, 0.0);

/// The peaks of a scan, and how they came about.
pub(super) struct Picked {
    pub peaks: Vec<Peak>,
    pub was_profile: bool,
    /// How many points were (0, 0).
    pub padding: usize,
}

impl Points {
    pub(super) fn pick(mut self, declared: Shape) -> Result<Picked, String> {
        if self.points.len() > MAX_POINTS {
            return Err(format!("more points than the limit of {MAX_POINTS}"));
        }
        let padding = self.drop_padding();
        let was_profile = grid::is_profile(&self.points, declared);
        let peaks = if was_profile { self.centroided()? } else { self.as_peaks() };
        Ok(Picked { peaks, was_profile, padding })
    }

    fn drop_padding(&mut self) -> usize {
        for values in [&mut self.sn, &mut self.resolving_power] {
            let mut points = self.points.iter();
            values.retain(|_| points.next() != Some(&PADDING));
        }
        let before = self.points.len();
        self.points.retain(|point| *point != PADDING);
        before - self.points.len()
    }

    fn as_peaks(&self) -> Vec<Peak> {
        let peak = |(at, &(mz, height)): (usize, &(f64, f64))| {
            let sn = self.sn.get(at).copied().or_else(|| self.noise.sn(mz, height));
            Peak::new(mz, height).with_quality(sn, self.resolving_power.get(at).copied())
        };
        self.points.iter().enumerate().take(krevelen_core::spectrum::Spectrum::MAX_PEAKS + 1).map(peak).collect()
    }

    fn centroided(mut self) -> Result<Vec<Peak>, String> {
        if let Some((mz, height)) = self.points.iter().find(|(mz, height)| !(mz.is_finite() && height.abs() < 1e100)) {
            return Err(format!("the point at m/z {mz} with intensity {height} is no measurement"));
        }
        self.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let with_noise =
            |peak: Peak| peak.with_quality(self.noise.sn(peak.mz, peak.intensity).or(peak.sn), peak.resolving_power);
        Ok(centroid(&self.points).into_iter().map(with_noise).collect())
    }
}

/// Points in one profile: twice the longest transients' spectra.
pub(crate) const MAX_POINTS: usize = 32 << 20;
