//! When the peaks of a pooled run elute.

/// The times at which one peak shows, in minutes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Presence {
    /// Where it is tallest.
    pub apex: f64,
    /// Empty if it has a row without a time.
    pub times: Vec<f64>,
    /// How much likelier these times are for noise than for an ion.
    pub noise_odds: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Elution {
    /// One for each peak.
    pub peaks: Vec<Presence>,
    /// Two ions of one compound elute within so many minutes of each other.
    pub tolerance: f64,
    /// Whether each row is a chromatographic peak that another program has found, and so no electronic spike.
    pub is_of_features: bool,
}

impl Elution {
    /// Whether the peak `other` shows where `peak` is tallest.
    pub fn shows_with(&self, peak: usize, other: usize) -> bool {
        let (peak, other) = (&self.peaks[peak], &self.peaks[other]);
        peak.times.is_empty()
            || other.times.is_empty()
            || other.times.iter().any(|time| (time - peak.apex).abs() <= self.tolerance)
    }
}

/// An error of m/z that changes with time: straight between knots of (minutes, ppm), and flat beyond them.
#[derive(Debug, Clone, PartialEq)]
pub struct Trend(Vec<(f64, f64)>);

impl Trend {
    /// `None` with fewer than two knots, which are by rising time.
    pub(crate) fn about_its_mean(mut knots: Vec<(f64, f64)>) -> Option<Self> {
        let mean = knots.iter().map(|knot| knot.1).sum::<f64>() / knots.len() as f64;
        knots.iter_mut().for_each(|knot| knot.1 -= mean);
        (knots.len() > 1).then_some(Self(knots))
    }

    pub(crate) fn ppm(&self, minutes: f64) -> f64 {
        let after = self.0.partition_point(|knot| knot.0 < minutes).clamp(1, self.0.len() - 1);
        let (a, b) = (self.0[after - 1], self.0[after]);
        a.1 + (b.1 - a.1) * ((minutes - a.0) / (b.0 - a.0)).clamp(0.0, 1.0)
    }
}
