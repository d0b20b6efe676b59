//! How the calibration drifts in the course of a run of single compounds, whose times share too few ions to show it.
//!
//! The error at each time is a hidden state that takes a random walk. The likely molecules near each tall peak are guesses
//! at the error when that peak elutes, and the path is the one that most peaks agree on.

use rayon::prelude::*;

use super::compounds::{guesses, tallest};
use super::question::Question;
use super::walk::{Likeliest, Row, Walk, observe};
use super::witness::{Line, SLOPE_STEP, SLOPES, STEPS, Witness, merits};
use crate::chem::Polarity;
use crate::spectrum::{Cleaned, Signal, Trend};

/// So many of the tallest anchors are used, in groups of at least so many that elute together.
const ANCHORS: usize = 600;
const LEAST_IN_GROUP: usize = 12;
/// The standard deviation of the walk over the whole run.
const WALK_PPM: f64 = 1.5;
/// ln of the odds by which a drift must beat a steady error.
const CLEAR: f64 = 8.0;
/// A group's error is known if this share of its probability lies at the likeliest.
const KNOWN_SHARE: f64 = 0.8;

/// The path through groups of (time, ln odds of each error), for the slope in m/z that suits a drift best. `None` unless
/// that clearly beats a steady error of any slope.
fn path(of_slopes: &[Vec<(f64, Row)>]) -> Option<Trend> {
    let minutes = of_slopes.first()?.last()?.0 - of_slopes[0][0].0;
    let steady = |groups: &Vec<(f64, Row)>| {
        let mut belief = [1.0 / STEPS as f64; STEPS];
        groups.iter().map(|group| observe(&mut belief, &group.1)).sum::<f64>()
    };
    let steady = of_slopes.iter().map(steady).fold(f64::NEG_INFINITY, f64::max);
    let walk = Walk { variance: WALK_PPM.powi(2) / minutes, jumps: 0.0 };
    let forwards: Vec<_> = of_slopes.par_iter().map(|groups| (groups, walk.filter(groups.iter()).1)).collect();
    let (groups, drifting) = forwards.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let errors = groups.iter().zip(walk.beliefs(groups).0).map(|(group, belief)| (group.0, Likeliest::of(&belief)));
    let knots = errors.filter(|(_, error)| error.probability > KNOWN_SHARE).map(|(time, error)| (time, error.ppm));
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
    use crate::recognise::witness::STEP_PPM;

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
