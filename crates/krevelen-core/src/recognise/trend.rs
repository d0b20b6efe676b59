//! How the calibration drifts in the course of a run of single compounds, whose times share too few ions to show it.
//!
//! The error at each time is a hidden state that takes a random walk. The likely molecules near each tall peak are guesses
//! at the error when that peak elutes, and the forward-backward algorithm finds the path that most peaks agree on.

use rayon::prelude::*;

use super::compounds::{Line, SLOPE_STEP, SLOPES, STEP_PPM, STEPS, Witness, guesses, merits, tallest};
use super::survey::Question;
use crate::chem::Polarity;
use crate::spectrum::{Cleaned, Signal, Trend};

/// So many of the tallest anchors are used, in groups of at least so many that elute together.
const ANCHORS: usize = 600;
const LEAST_IN_GROUP: usize = 12;
/// The standard deviation of the walk over the whole run, and the most that it moves from one group to the next.
const WALK_PPM: f64 = 1.5;
const MOST_STEPS: usize = 10;
/// ln of the odds by which a drift must beat a steady error.
const CLEAR: f64 = 8.0;
/// A group's error is known if this share of its probability lies within so many steps of the likeliest.
const KNOWN_SHARE: f64 = 0.8;
const KNOWN_STEPS: usize = 3;

/// A value for each step of error.
type Row = [f64; STEPS];

/// One step of the walk, with a variance in ppm².
fn walked(from: &Row, variance: f64) -> Row {
    let kernel: [f64; MOST_STEPS + 1] =
        std::array::from_fn(|steps| (-0.5 * (steps as f64 * STEP_PPM).powi(2) / variance).exp());
    let total = 2.0 * kernel.iter().sum::<f64>() - kernel[0];
    std::array::from_fn(|to| {
        let near = to.saturating_sub(MOST_STEPS)..STEPS.min(to + MOST_STEPS + 1);
        near.map(|at| from[at] * kernel[at.abs_diff(to)]).sum::<f64>() / total
    })
}

/// Multiplies a probability by the exponential of `merits`, and scales it to a sum of 1. Returns ln of the scale.
fn observe(belief: &mut Row, merits: &Row) -> f64 {
    let best = merits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    belief.iter_mut().zip(merits).for_each(|(own, merit)| *own = (*own * (merit - best).exp()).max(1e-100));
    let total: f64 = belief.iter().sum();
    belief.iter_mut().for_each(|own| *own /= total);
    best + total.ln()
}

/// What the groups so far say of the error at each one before it is seen, and ln of the likelihood of them all.
fn filter<'a>(groups: impl Iterator<Item = &'a (f64, Row)>, minutes: f64) -> (Vec<Row>, f64) {
    let (mut belief, mut before) = ([1.0 / STEPS as f64; STEPS], None::<f64>);
    let (mut expected, mut ln_likelihood) = (Vec::new(), 0.0);
    for (time, merits) in groups {
        if let Some(before) = before.replace(*time) {
            belief = walked(&belief, WALK_PPM.powi(2) * ((time - before).abs() / minutes).max(1e-3));
        }
        expected.push(belief);
        ln_likelihood += observe(&mut belief, merits);
    }
    (expected, ln_likelihood)
}

/// The mean of a probability about its mode, in ppm from the first step; `None` if too little of it lies there.
fn known_error(belief: &Row) -> Option<f64> {
    let mode = (0..STEPS).max_by(|a, b| belief[*a].total_cmp(&belief[*b]))?;
    let near = mode.saturating_sub(KNOWN_STEPS)..STEPS.min(mode + KNOWN_STEPS + 1);
    let share: f64 = belief[near.clone()].iter().sum();
    (share > KNOWN_SHARE).then(|| near.map(|at| belief[at] * at as f64 * STEP_PPM).sum::<f64>() / share)
}

/// The path through groups of (time, ln odds of each error), for the slope in m/z that suits a drift best. `None` unless
/// that clearly beats a steady error of any slope.
fn path(of_slopes: &[Vec<(f64, Row)>]) -> Option<Trend> {
    let minutes = of_slopes.first()?.last()?.0 - of_slopes[0][0].0;
    let steady = |groups: &Vec<(f64, Row)>| {
        let mut belief = [1.0 / STEPS as f64; STEPS];
        groups.iter().map(|group| observe(&mut belief, &group.1)).sum::<f64>()
    };
    let steady = of_slopes.iter().map(steady).fold(f64::NEG_INFINITY, f64::max);
    let forwards: Vec<_> = of_slopes.par_iter().map(|groups| (groups, filter(groups.iter(), minutes))).collect();
    let (groups, (forwards, drifting)) = forwards.into_iter().max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    let (backwards, _) = filter(groups.iter().rev(), minutes);
    let knot = |(((time, merits), earlier), later): ((&(f64, Row), &Row), &Row)| {
        let mut belief: Row = std::array::from_fn(|at| earlier[at] * later[at]);
        observe(&mut belief, merits);
        Some((*time, known_error(&belief)?))
    };
    let knots = groups.iter().zip(&forwards).zip(backwards.iter().rev()).filter_map(knot);
    (drifting > steady + CLEAR).then(|| Trend::about_its_mean(knots.collect()))?
}

/// The drift of a pooled run, if it is beyond doubt.
pub(super) fn trend(cleaned: &Cleaned, anchors: &[Signal], polarity: Polarity, question: &Question) -> Option<Trend> {
    let timed = tallest(anchors, ANCHORS).into_iter().filter_map(|signal| Some((cleaned.apex(&signal)?, signal)));
    let mut timed: Vec<(f64, Signal)> = timed.collect();
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (times, anchors): (Vec<f64>, Vec<Signal>) = timed.into_iter().unzip();
    let guesses = guesses(&anchors, polarity, question)?;
    let witnesses: Vec<Witness> =
        anchors.iter().zip(&guesses).map(|(signal, guesses)| Witness::new(signal, guesses, false)).collect();
    let profiles: Vec<Row> = witnesses.iter().map(Witness::profile).collect();

    let (mut groups, mut first) = (Vec::new(), 0);
    for end in 1..=times.len() {
        if end - first >= LEAST_IN_GROUP && times.get(end) != Some(&times[end - 1]) {
            groups.push(std::mem::replace(&mut first, end)..end);
        }
    }
    let of_slope = |turn: i32| {
        let line = Line::with_slope(f64::from(turn) * SLOPE_STEP);
        let of_group = |own: &std::ops::Range<usize>| {
            (times[(own.start + own.end) / 2], merits(&witnesses[own.clone()], &profiles[own.clone()], line))
        };
        groups.iter().map(of_group).collect()
    };
    (groups.len() > 2).then(|| path(&(-SLOPES..=SLOPES).map(of_slope).collect::<Vec<_>>()))?
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten groups, each of which favours one error by e²⁰. The fifth favours an error 8 ppm away a little more.
    fn groups(ppm_at: impl Fn(f64) -> f64) -> Vec<Vec<(f64, Row)>> {
        let bump = |at: usize, ppm: f64| (-((at as f64 * STEP_PPM - 20.0 - ppm) / 0.4).powi(2)).exp();
        let group = |time: f64| {
            let stray = if time == 4.0 { 22.0 } else { 0.0 };
            (time, std::array::from_fn(|at| 20.0 * bump(at, ppm_at(time)) + stray * bump(at, 8.0)))
        };
        vec![(0..10).map(f64::from).map(group).collect()]
    }

    #[test]
    fn a_drift_is_followed_past_a_stray_group_and_a_steady_error_is_none() {
        let trend = path(&groups(|time| 0.3 * time)).unwrap();
        // About its mean, which lies at 4.5 minutes.
        assert!([0.0, 4.0, 6.5].iter().all(|time| (trend.ppm(*time) - 0.3 * (time - 4.5)).abs() < 0.06), "{trend:?}");
        assert!(path(&groups(|_| 1.0)).is_none());
    }
}
