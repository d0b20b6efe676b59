//! Which formulae a comparison leaves out, and how intensities are made comparable.

use crate::stats::median;

crate::keywords! {
    /// Why a formula takes no part in the comparison.
    Exclusion, "exclusion" {
        /// It is not clearly above the blanks.
        Blank = "blank",
        /// No group holds it often enough.
        Presence = "presence",
        /// It varies too much in the quality controls, or most of them lack it.
        Variation = "cv",
        /// It does not meet the user's condition.
        Filter = "filter",
    }
}

crate::keywords! {
    /// What a formula counts for in a sample's means and shares.
    Weighting, "weighting" {
        /// Its intensity.
        Intensity = "intensity",
        /// Each distinct formula counts once.
        Number = "number",
    }
}

crate::keywords! {
    /// How a sample's intensities are scaled.
    Normalisation, "normalisation" {
        /// To a sum of 1.
        Sum = "sum",
        /// To a median of 1, among the formulae that it holds.
        Median = "median",
        /// To 1 where present.
        Presence = "presence",
        /// Not at all.
        None = "none",
    }
}

impl Normalisation {
    /// What one sample's intensities are divided by. Among them, 0 stands for absent.
    #[doc(hidden)]
    pub fn divisor(self, intensities: &[f64]) -> f64 {
        match self {
            Self::Sum => intensities.iter().sum(),
            Self::Median => {
                // The mean of the two in the middle, if their number is even.
                let middle = |sign: f64| {
                    median(intensities.iter().filter(|height| **height > 0.0).map(|height| sign * height))
                        .unwrap_or(0.0)
                };
                (middle(1.0) - middle(-1.0)) / 2.0
            }
            _ => 1.0,
        }
    }

    /// Scales one sample's intensities.
    #[doc(hidden)]
    pub fn apply(self, intensities: &mut [f64]) {
        let divisor = self.divisor(intensities);
        for height in intensities.iter_mut().filter(|height| **height > 0.0) {
            *height = if self == Self::Presence { 1.0 } else { *height / divisor };
        }
    }
}

/// The filters of a study.
#[derive(Debug, Clone, Copy)]
pub struct Filters {
    /// How many times the blanks' mean a formula must reach.
    pub blank_ratio: f64,
    /// The share of a group's samples that must hold a formula.
    pub min_presence: f64,
}

impl Filters {
    /// Whether a group of `size` samples holds a formula that `count` of them do. 0.67 means two of three.
    pub fn is_present(&self, count: usize, size: usize) -> bool {
        count > 0 && count as f64 / size as f64 + 0.005 >= self.min_presence
    }

    /// Judges one formula by its raw intensity in each sample. Returns its ratio to the blanks, which is that of the
    /// group where it is tallest, over the samples that hold it; and why it is left out, if it is.
    pub fn judge(
        &self,
        intensity: impl Fn(usize) -> f64,
        groups: &[Vec<usize>],
        blanks: &[usize],
    ) -> (Option<f64>, Option<Exclusion>) {
        let (mut tallest, mut is_present) = (0.0f64, false);
        for group in groups {
            let (count, sum) = group
                .iter()
                .map(|sample| intensity(*sample))
                .fold((0, 0.0), |(count, sum), height| (count + usize::from(height > 0.0), sum + height));
            (tallest, is_present) =
                (tallest.max(sum / count.max(1) as f64), is_present || self.is_present(count, group.len()));
        }
        let in_blanks: f64 = blanks.iter().map(|blank| intensity(*blank)).sum();
        let ratio = (in_blanks > 0.0).then(|| tallest * blanks.len() as f64 / in_blanks);
        let exclusion = if ratio.is_some_and(|ratio| ratio < self.blank_ratio) {
            Some(Exclusion::Blank)
        } else {
            (!is_present).then_some(Exclusion::Presence)
        };
        (ratio, exclusion)
    }
}
