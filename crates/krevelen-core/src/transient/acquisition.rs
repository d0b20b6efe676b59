//! What must be known of a measurement to read its transient.

/// frequency = a / (m/z) + b / (m/z)² + c, in Hz.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MassScale {
    /// The term of the magnetic field.
    pub a: f64,
    /// The term of the trapping field, where the calibration has one.
    pub b: f64,
    /// The offset.
    pub c: f64,
}

impl MassScale {
    /// The frequency of an m/z.
    pub fn hertz(&self, mz: f64) -> f64 {
        self.a / mz + self.b / (mz * mz) + self.c
    }

    /// m/z = (a + √(a² + 4 b (f − c))) / (2 (f − c))
    pub fn mz(&self, hertz: f64) -> f64 {
        let rest = hertz - self.c;
        (self.a + (self.a * self.a + 4.0 * self.b * rest).sqrt()) / (2.0 * rest)
    }
}

/// A broadband measurement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Acquisition {
    /// The number of samples in one transient.
    pub points: usize,
    /// Samples a second.
    pub rate: f64,
    /// From frequency to m/z.
    pub scale: MassScale,
    /// The lowest and the highest detected frequency at which there are ions.
    pub band: (f64, f64),
    /// How fast the excitation sweeps, in Hz a second.
    pub sweep_rate: Option<f64>,
    /// The multiple of the cyclotron frequency that is detected: 1 or 2.
    pub multiple: u8,
}

impl Acquisition {
    /// The length of a transient in seconds.
    pub fn seconds(&self) -> f64 {
        self.points as f64 / self.rate
    }

    /// The distance in Hz between the points of a spectrum, after one zero-fill.
    pub fn step(&self) -> f64 {
        0.5 / self.seconds()
    }

    /// The points of the spectrum that lie in the band.
    pub(super) fn bins(&self) -> std::ops::Range<usize> {
        let [low, high] = [self.band.0, self.band.1].map(|hertz| ((hertz / self.step()) as usize).min(self.points));
        low..high.max(low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_gives_back_the_mz_of_a_frequency() {
        let scale = MassScale { a: 2e8, b: 1e4, c: -3.0 };
        // 2e8 / 400 + 1e4 / 400² − 3
        assert_eq!(scale.hertz(400.0), 499_997.062_5);
        assert!((scale.mz(499_997.062_5) - 400.0).abs() < 1e-10);
    }
}
