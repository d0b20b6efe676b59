//! The course of the error along m/z among single compounds, and how sure it is.
//!
//! Light peaks have few likely formulae, and so show their error. A heavy one has a formula under any error, so there
//! the course is only as sure as it is smooth. A list that was pieced together from several windows has steps.

use super::walk::{Group, Likeliest, Row, Walk};
use super::witness::{Line, Witness, merits};
use crate::calibrate::anchors::{STRETCH_DA, stretch_of};
use crate::calibrate::ridge::REACH_PPM;
use crate::stats::with_odds;

const SMOOTH: Walk = Walk { variance: 0.1 * 0.1 / STRETCH_DA, jumps: 0.0 };
const PIECED: Walk = Walk { variance: 0.4 * 0.4 / STRETCH_DA, jumps: 0.05 };
/// The prior that a list is pieced together.
const IS_PIECED: f64 = 1e-3;
/// The peaks of one stretch are partly of one series, so each counts for this share of a witness.
const INDEPENDENCE: f64 = 0.5;
/// The course is followed up to this m/z.
const LAST_MZ: f64 = 1500.0;

/// The error in each stretch, as a departure from a line.
pub(super) struct Course {
    line: Line,
    stretches: Vec<Likeliest>,
}

impl Course {
    /// `line` passes through no error, and the witnesses are in order of m/z.
    pub fn of(witnesses: &[Witness], profiles: &[Row], line: Line) -> Self {
        let group = |stretch: usize| {
            let [from, to] = [stretch, stretch + 1].map(|at| witnesses.partition_point(|one| stretch_of(one.mz) < at));
            let merits = merits(&witnesses[from..to], &profiles[from..to], line);
            (stretch as f64 * STRETCH_DA, merits.map(|merit| INDEPENDENCE * merit))
        };
        let groups: Vec<Group> = (0..stretch_of(LAST_MZ)).map(group).collect();
        let (smooth, pieced) = (SMOOTH.beliefs(&groups), PIECED.beliefs(&groups));
        let share = with_odds(IS_PIECED, pieced.1 - smooth.1);
        let mixed = |(a, b): (&Row, &Row)| Likeliest::of(&std::array::from_fn(|at| a[at] + share * (b[at] - a[at])));
        Self { line, stretches: smooth.0.iter().zip(&pieced.0).map(mixed).collect() }
    }

    pub fn ppm(&self, mz: f64) -> f64 {
        self.line.at(mz) + self.stretches[stretch_of(mz).min(self.stretches.len() - 1)].ppm - REACH_PPM
    }

    /// For each stretch, the variance that other courses add, in ppm².
    pub fn variances(&self) -> Vec<f64> {
        self.stretches.iter().map(|stretch| stretch.variance).collect()
    }
}
