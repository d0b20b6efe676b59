//! An error that takes a random walk, over time or over m/z, and is seen only through the guesses of peaks. The
//! forward-backward algorithm gives its probability at each place.

use super::witness::{STEP_PPM, STEPS};

/// The most that it moves in one step, but for a jump, and in a jump.
const MOST_STEPS: usize = 10;
const MOST_JUMP: usize = 25;
/// An error lies at the likeliest one if it is within so many steps of it.
const NEAR_STEPS: usize = 3;

/// A value for each step of error.
pub(super) type Row = [f64; STEPS];
/// A time or an m/z, with ln of the odds of each error there.
pub(super) type Group = (f64, Row);

/// How an error wanders.
#[derive(Debug, Clone, Copy)]
pub(super) struct Walk {
    /// In ppm², for each unit of time or m/z.
    pub variance: f64,
    /// The probability of a jump from one group to the next.
    pub jumps: f64,
}

/// Multiplies a probability by the exponential of `merits`, and scales it to a sum of 1. Returns ln of the scale.
pub(super) fn observe(belief: &mut Row, merits: &Row) -> f64 {
    let best = merits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    belief.iter_mut().zip(merits).for_each(|(own, merit)| *own = (*own * (merit - best).exp()).max(1e-100));
    let total: f64 = belief.iter().sum();
    belief.iter_mut().for_each(|own| *own /= total);
    best + total.ln()
}

fn near(at: usize, reach: usize) -> std::ops::Range<usize> {
    at.saturating_sub(reach)..STEPS.min(at + reach + 1)
}

impl Walk {
    fn step(&self, from: &Row, distance: f64) -> Row {
        let variance = (self.variance * distance).max(1e-3);
        let kernel: [f64; MOST_STEPS + 1] =
            std::array::from_fn(|steps| (-0.5 * (steps as f64 * STEP_PPM).powi(2) / variance).exp());
        let total = 2.0 * kernel.iter().sum::<f64>() - kernel[0];
        std::array::from_fn(|to| {
            let walked = near(to, MOST_STEPS).map(|at| from[at] * kernel[at.abs_diff(to)]).sum::<f64>() / total;
            let jumped = || from[near(to, MOST_JUMP)].iter().sum::<f64>() / (2 * MOST_JUMP + 1) as f64;
            if self.jumps > 0.0 { walked + self.jumps * (jumped() - walked) } else { walked }
        })
    }

    /// What the groups so far say of the error at each one before it is seen, and ln of the likelihood of them all.
    pub fn filter<'a>(&self, groups: impl Iterator<Item = &'a Group>) -> (Vec<Row>, f64) {
        let (mut belief, mut before) = ([1.0 / STEPS as f64; STEPS], None::<f64>);
        let (mut expected, mut ln_likelihood) = (Vec::new(), 0.0);
        for (place, merits) in groups {
            if let Some(before) = before.replace(*place) {
                belief = self.step(&belief, (place - before).abs());
            }
            expected.push(belief);
            ln_likelihood += observe(&mut belief, merits);
        }
        (expected, ln_likelihood)
    }

    /// The probability of each error at each group, given them all, and ln of their likelihood.
    pub fn beliefs(&self, groups: &[Group]) -> (Vec<Row>, f64) {
        let ((forwards, ln_likelihood), (backwards, _)) =
            (self.filter(groups.iter()), self.filter(groups.iter().rev()));
        let belief = |((group, earlier), later): ((&Group, &Row), &Row)| {
            let mut belief: Row = std::array::from_fn(|at| earlier[at] * later[at]);
            observe(&mut belief, &group.1);
            belief
        };
        (groups.iter().zip(&forwards).zip(backwards.iter().rev()).map(belief).collect(), ln_likelihood)
    }
}

/// The likeliest error of a belief.
#[derive(Debug, Clone, Copy)]
pub(super) struct Likeliest {
    /// In ppm from the first step.
    pub ppm: f64,
    /// The probability that the error lies there, and the variance that the rest adds, in ppm².
    pub probability: f64,
    pub variance: f64,
}

impl Likeliest {
    pub fn of(belief: &Row) -> Self {
        let there = near((0..STEPS).max_by(|a, b| belief[*a].total_cmp(&belief[*b])).unwrap_or(0), NEAR_STEPS);
        let probability: f64 = belief[there.clone()].iter().sum();
        let ppm = there.clone().map(|at| belief[at] * at as f64 * STEP_PPM).sum::<f64>() / probability;
        let elsewhere = (0..STEPS).filter(|at| !there.contains(at));
        Self { ppm, probability, variance: elsewhere.map(|at| belief[at] * (at as f64 * STEP_PPM - ppm).powi(2)).sum() }
    }
}
