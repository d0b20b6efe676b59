//! Small numerical pieces that several steps share.

use nalgebra::{SMatrix, SVector};

/// The value below which `share` of the values lie; `None` if there are none.
pub fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let at = (share * values.len().checked_sub(1)? as f64).round() as usize;
    Some(*values.select_nth_unstable_by(at, f64::total_cmp).1)
}

/// The mean of some values; `None` if there are none.
pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The middle one of some values, or the greater of the middle two.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(&mut values.into_iter().collect::<Vec<_>>(), 0.5)
}

/// The standard deviation about zero, from the median size, so that outliers do not count.
pub fn robust_sd(residuals: impl IntoIterator<Item = f64>) -> Option<f64> {
    median(residuals.into_iter().map(f64::abs)).map(|size| 1.4826 * size)
}

/// Pearson's correlation; 0 where either side does not vary.
pub fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let mut sums = [0.0; 6];
    for (x, y) in pairs {
        sums.iter_mut().zip([1.0, x, y, x * x, y * y, x * y]).for_each(|(sum, term)| *sum += term);
    }
    let [count, x, y, xx, yy, xy] = sums;
    let spread = (count * xx - x * x) * (count * yy - y * y);
    if spread > 1e-9 { (count * xy - x * y) / spread.sqrt() } else { 0.0 }
}

/// The density of Student's t with 5 degrees of freedom: heavy-tailed, and free of transcendental functions.
#[inline]
pub fn student(deviation: f64, variance: f64) -> f64 {
    let base = variance + 0.2 * deviation * deviation;
    0.379_606_7 * variance * variance * variance.sqrt() / (base * base * base)
}

/// The weight that a residual gets when a location or scale of `student` is fitted.
#[inline]
pub fn student_weight(z_squared: f64) -> f64 {
    6.0 / (5.0 + z_squared)
}

/// The distribution function of Student's t with 4 degrees of freedom, the nearest that has a cheap closed form.
#[inline]
pub fn student_below(deviation: f64, variance: f64) -> f64 {
    let x = deviation / (4.0 * variance + deviation * deviation).sqrt();
    0.5 + 0.25 * x * (3.0 - x * x)
}

/// A probability once its odds are multiplied by exp(`ln_ratio`).
pub fn with_odds(probability: f64, ln_ratio: f64) -> f64 {
    probability / (probability + (1.0 - probability) * (-ln_ratio).min(700.0).exp()).max(f64::MIN_POSITIVE)
}

/// 0 up to the first end, 1 from the second, and straight between them.
pub fn ramp(value: f64, (low, high): (f64, f64)) -> f64 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}

/// ln Σ exp(value), without overflow.
pub fn ln_sum_exp(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    let top = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    top + values.iter().map(|value| (value - top).exp()).sum::<f64>().ln()
}

/// The place of a value among `count` bins of `width` that start at `start`; the outer bins take what lies beyond.
#[inline]
pub fn bin(value: f64, start: f64, width: f64, count: usize) -> usize {
    // Processors convert to a signed integer in one step.
    ((value - start) / width).max(0.0).min((count - 1) as f64) as i32 as usize
}

/// Turns counts in bins of `width` into a density.
pub fn normalise(counts: &mut [f64], width: f64) {
    let total: f64 = counts.iter().sum();
    counts.iter_mut().for_each(|count| *count /= total * width);
}

/// The standard deviation of two values or more.
pub fn standard_deviation(values: &[f64]) -> Option<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

/// The coefficient of variation, in percent: 100 × standard deviation / mean.
pub fn variation(values: &[f64]) -> Option<f64> {
    Some(100.0 * standard_deviation(values)? * values.len() as f64 / values.iter().sum::<f64>())
}

/// Weighted least squares, drawn towards prior coefficients so that few data change little.
pub struct Regression<const N: usize> {
    normal: SMatrix<f64, N, N>,
    moment: SVector<f64, N>,
    prior: [f64; N],
}

impl<const N: usize> Regression<N> {
    pub fn new(prior: [f64; N], strength: f64) -> Self {
        Self { normal: SMatrix::identity() * strength, moment: SVector::from(prior) * strength, prior }
    }

    #[inline]
    pub fn add(&mut self, features: [f64; N], value: f64, weight: f64) {
        let features = SVector::from(features);
        self.normal += features * (features * weight).transpose();
        self.moment += features * (value * weight);
    }

    /// Adds the data and the prior's strength of another fit.
    pub fn merge(&mut self, other: &Self) {
        self.normal += other.normal;
        self.moment += other.moment;
    }

    pub fn solve(&self) -> [f64; N] {
        self.normal.cholesky().map_or(self.prior, |factors| factors.solve(&self.moment).into())
    }
}

#[inline]
pub fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn student_has_unit_area_and_the_tabled_quantile() {
        let area: f64 = (-20_000..20_000).map(|step| student(f64::from(step) * 0.01, 4.0) * 0.01).sum();
        assert!((area - 1.0).abs() < 1e-5);
        assert!((student_below(2.0 * 2.776, 4.0) - 0.975).abs() < 1e-4);
    }

    #[test]
    fn regression_finds_a_line() {
        let mut fit = Regression::new([0.0, 0.0], 1e-9);
        (0..10).for_each(|x| fit.add([1.0, f64::from(x)], 3.0 + 2.0 * f64::from(x), 1.0));
        let [intercept, slope] = fit.solve();
        assert!((intercept - 3.0).abs() < 1e-6 && (slope - 2.0).abs() < 1e-6);
    }
}
