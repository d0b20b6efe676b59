//! The one score of a family: ln of how much likelier the spectrum is with it than without.
//!
//! ```text
//! score = peaks + heights − ln(1 + odds of a family that is not listed)
//! ```
//!
//! `peaks` is the gain of `mixture`, from the peaks that had no formula and from the mass errors and isotopologues of
//! those that had one. `heights` says whether the members follow their parents. The last term is for a family that nobody thought of: it would fill the same places,
//! but with any mass error, and without the listed family's own isotopologues.

use super::cloud::{Cloud, height_of};
use super::court::{Court, INDEPENDENT_MEMBERS, Meeting, Member, Rival, Witness};
use super::heights::Following;
use super::hypothesis::{Change, Hypothesis};
use super::mixture::{Contested, Fit, fit};
use super::places::places;
use crate::stats::quantile;

/// What it costs that a family's size is fitted to the peaks.
const FITTED_SIZE: f64 = 2.0;
/// The chance of a large unlisted family at some place, per Da. Below so many members, the smaller are the commoner:
/// any sample has some short series of unknown compounds.
const UNLISTED_PER_DA: f64 = 3.0;
const SMALL_FAMILY: f64 = 60.0;
/// The share of such families whose carbon numbers and DBE would be as those of porphyrins.
const LIKE_PORPHYRINS: f64 = 0.03;
/// An unlisted family is tried so many standard deviations from the listed one's places.
const OFFSETS: [f64; 4] = [-2.0, -1.0, 1.0, 2.0];
/// What it costs a listed family to lie one standard deviation off.
const OFF_CENTRE: f64 = 3.5;
/// A family that follows its parents does so at least this closely.
const LEAST_CORRELATION: f64 = 0.1;
/// A family is looked into further unless its ln odds stay below this even if its isotopologues and heights speak for
/// it, by one unit for each member and by so many in all.
const HOPELESS: f64 = -8.0;
const MOST_TO_COME: f64 = 30.0;

/// What the trial of a family concludes.
#[derive(Debug, Clone, Default)]
pub struct Score {
    /// How many peaks lie at its places, and those of them that were witnesses.
    pub met: usize,
    pub members: Vec<Member>,
    pub following: Following,
    /// The terms of the equation above.
    pub peaks: f64,
    pub heights: f64,
    pub unlisted: f64,
}

impl Score {
    pub fn total(&self) -> f64 {
        self.peaks + self.heights - self.unlisted
    }

    /// The number of peaks that the family would take.
    pub fn size(&self) -> f64 {
        self.members.iter().map(|member| member.share).sum()
    }
}

/// The share of their evidence that so many members are believed for.
fn independent(members: f64) -> f64 {
    INDEPENDENT_MEMBERS / (INDEPENDENT_MEMBERS + members)
}

fn ln_one_plus_exp(value: f64) -> f64 {
    value.max(0.0) + (-value.abs()).exp().ln_1p()
}

impl Court<'_> {
    /// The width of the range within which the centre of the members' errors is known, in Da.
    fn precision(&self, witnesses: &[Witness], fit: &Fit) -> f64 {
        let information =
            |(one, share): (&Witness, &f64)| share / self.known.positions[one.member.at as usize].variance;
        let information: f64 = witnesses.iter().zip(&fit.shares).map(information).sum();
        (std::f64::consts::TAU / (information * independent(fit.members()))).sqrt().min(0.01)
    }

    /// Tries a family on the formulae of one ion.
    pub fn score(&self, hypothesis: &Hypothesis, cloud: &Cloud) -> Score {
        let (change, positions) = (&hypothesis.change, &self.known.positions);
        let ion = hypothesis.ion().unwrap_or(&self.known.search.space().ions[usize::from(cloud.ion)]);
        let [low, high] = [positions.first(), positions.last()].map(|end| end.map_or(0.0, |end| end.mz));
        let (mut score, mut witnesses, mut strengths) =
            (Score::default(), Vec::new(), Vec::with_capacity(cloud.parents.len()));
        let mut heights = vec![None; cloud.parents.len()];
        for place in
            places(change, cloud, &self.known.search).iter().filter(|place| (low..=high).contains(&place.found.mz))
        {
            if !self.may_meet(place) {
                heights.get_mut(place.parent as usize).into_iter().for_each(|height| _ = height.get_or_insert(0.0));
                strengths.push(place.strength);
                continue;
            }
            let meeting = self.meet(place, cloud, ion, change);
            let at = match &meeting {
                Meeting::Nothing => None,
                Meeting::Mute(at) => Some(*at),
                Meeting::Witness(witness) => Some(witness.member.at as usize),
            };
            if let Some(height) = heights.get_mut(place.parent as usize).filter(|height| height.is_none()) {
                *height = at.map_or(Some(0.0), |at| self.contests[at].own_level().map(height_of));
            }
            score.met += usize::from(at.is_some());
            strengths.extend((!matches!(meeting, Meeting::Mute(_))).then_some(place.strength));
            if let Meeting::Witness(witness) = meeting {
                witnesses.push(witness);
            }
        }
        self.keep_large_classes(&mut witnesses);
        // The weights level off where about as many parents are taller as there are peaks.
        let taller = (witnesses.len() as f64 / strengths.len().max(1) as f64).min(0.9);
        let half = quantile(&mut strengths, 1.0 - taller).unwrap_or(1.0);
        let weight = |strength: f64| strength / (strength + half);
        let exposure = strengths.iter().map(|strength| weight(*strength)).sum::<f64>().max(1.0);

        // With the members moved by so many standard deviations, and with so much of their own lines.
        let with = |witnesses: &[Witness], offset: f64, has_marks: bool, leeway: f64, share: f64| {
            let contested = |one: &Witness| {
                let position = positions[one.member.at as usize];
                let moved = || position.density(one.residual - offset * position.variance.sqrt(), position.variance);
                let fit = if offset == 0.0 { one.fit } else { moved() };
                let (rival, unit) =
                    (Rival { likeness: leeway * one.rival.likeness, ..one.rival }, weight(one.strength) * one.common);
                let member =
                    fit.max(rival.credit * rival.fit * rival.likeness) * if has_marks { one.marks } else { 1.0 };
                Contested { rest: one.rest, rival: unit * rival.density(one.fit), member: unit * member }
            };
            fit(&witnesses.iter().map(contested).collect::<Vec<_>>(), exposure, share)
        };
        let tempered = |gain: f64, members: f64| gain * independent(members) - FITTED_SIZE;
        let mut own = with(&witnesses, 0.0, true, 1.0, 0.5);
        score.peaks = tempered(own.gain, own.members());
        if score.peaks + own.members().min(MOST_TO_COME) + hypothesis.prior.ln() > HOPELESS {
            score.following = Following::of(cloud, &heights);
            score.heights = score.following.ln_ratio(hypothesis.follows_parents(), LEAST_CORRELATION);
            let share = score.following.share();
            own = with(&witnesses, 0.0, true, 1.0, share);
            let unmarked = own.gain;
            if self.known.ratios.in_use && self.look_up_marks(change, ion, &mut witnesses) {
                own = with(&witnesses, 0.0, true, 1.0, share);
            }
            // It has the lines of its parents' elements too.
            let has_marks = !hypothesis.has_marks();
            let moved = OFFSETS.map(|offset| with(&witnesses, offset, has_marks, 1.0, 0.5).gain);
            let unlisted = moved.into_iter().fold(if has_marks { own.gain } else { unmarked }, f64::max);
            let members = own.members();
            let shape = if matches!(change, Change::Porphyrin(_)) { LIKE_PORPHYRINS } else { 1.0 };
            let chance = shape
                * UNLISTED_PER_DA
                * self.precision(&witnesses, &own)
                * (1.0 + (SMALL_FAMILY / (members + 1.0)).powi(2));
            let off_centre = own.gain + moved[1].max(moved[2]) - if has_marks { own.gain } else { unmarked };
            score.peaks = tempered(own.gain, members).max(tempered(off_centre, members) - OFF_CENTRE);
            score.unlisted = ln_one_plus_exp(tempered(unlisted, members) + chance.ln());
            own = with(&witnesses, 0.0, true, 0.0, share);
        }
        let member = |(one, share): (&Witness, &f64)| Member {
            share: *share,
            weight: own.rate * weight(one.strength) * one.common * one.fit,
            ..one.member
        };
        score.members = witnesses.iter().zip(&own.shares).map(member).collect();
        score
    }
}
