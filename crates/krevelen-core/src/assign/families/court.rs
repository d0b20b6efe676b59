//! A peak at a family's place, with its densities as a member, as its likeliest other formula, and as anything else.

use rustc_hash::FxHashMap;

use super::cloud::{Cloud, moved};
use super::hypothesis::Change;
use super::places::{Place, others_of};
use crate::assign::classes::Class;
use crate::assign::contest::{Belief, Candidate, Contest, Link, NONE, Position};
use crate::assign::evidence::isotopologues::{self, Replies};
use crate::assign::evidence::mass_error;
use crate::assign::learned::Known;
use crate::assign::patterns::Pattern;
use crate::chem::{Atom, Ion};
use crate::search::Found;

/// A peak may be a member within so many standard deviations.
const MATCH_SIGMAS: f64 = 3.5;
/// The members of a family share part of their errors, so however many there are, they count as at most so many.
pub const INDEPENDENT_MEMBERS: f64 = 40.0;
/// The errors of a true class centre off zero by about so many ppm and so many standard deviations together. The
/// sulfur compounds of a fulvic acid at 21 T lie 0.05 ppm off.
const CLASS_OFFSET: (f64, f64) = (0.035, 0.3);
/// A class of so many formulae begins to be a cloud.
const CLOUD: f64 = 10.0;
/// The credit that a rival loses for lying outside a full cloud.
const OUTSIDE_THE_CLOUD: f64 = 0.4;
/// A peak is a witness only if other ions' isotopologues leave this share of it. A label, which gives no formula, may
/// claim a peak with less.
const LEAST_OWN_SHARE: [f64; 2] = [0.85, 0.4];

/// A spectrum between two rounds.
pub struct Court<'a> {
    pub known: Known<'a>,
    pub contests: &'a [Contest],
    pub replies: Replies<'a>,
    /// One for each class.
    credits: Vec<f64>,
    peaks: Near,
}

/// One bit for each step of m/z, set where a peak may be near. Most places have none, and this tells so at once.
struct Near {
    bits: Vec<u64>,
    steps_per_da: f64,
}

impl Near {
    const STEPS: f64 = (1 << 21) as f64;

    fn new(positions: &[Position]) -> Self {
        let steps_per_da = Self::STEPS / (1.0 + positions.last().map_or(0.0, |last| last.mz));
        let mut bits = vec![0; Self::STEPS as usize / 64];
        for Position { mz, variance, .. } in positions {
            let [low, high] =
                [-1.0, 1.0].map(|side| ((mz + side * MATCH_SIGMAS * variance.sqrt()) * steps_per_da) as usize);
            (low..=high.min(Self::STEPS as usize - 1)).for_each(|step| bits[step / 64] |= 1 << (step % 64));
        }
        Self { bits, steps_per_da }
    }

    #[inline]
    fn may_hold(&self, mz: f64) -> bool {
        let step = (mz * self.steps_per_da) as usize;
        self.bits.get(step / 64).is_some_and(|bits| bits >> (step % 64) & 1 == 1)
    }
}

/// A peak that may be a member.
#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub at: u32,
    /// As in `Place`.
    pub found: Found,
    /// Its parent's signal, or `NONE`.
    pub parent: u32,
    /// The probability that it is a member, if the family is there.
    pub share: f64,
    /// Its weight as one in the contest for its peak.
    pub weight: f64,
    /// The class of its likeliest formula, or `NONE`.
    pub holder: u32,
    /// Whether the peak is believed to be the member already.
    pub is_held: bool,
}

/// What a family's place meets.
pub enum Meeting {
    Nothing,
    /// A peak that says nothing of the member's mass: it has the same atoms under another name, or other peaks make much
    /// of it.
    Mute(usize),
    Witness(Witness),
}

/// The densities are per unit of rate.
pub struct Witness {
    pub member: Member,
    pub strength: f64,
    /// The density of its height and of the isotopologues that any compound has.
    pub common: f64,
    /// As a member: its mass error with its density, and the factor of the isotopologues of its own elements.
    pub residual: f64,
    pub fit: f64,
    pub marks: f64,
    pub rival: Rival,
    /// The weight of all other explanations.
    pub rest: f64,
    /// The rival's class, and the weight that the rival has as one of that class.
    held: Option<(u32, f64)>,
}

/// The other formula that is the strongest account of a peak.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rival {
    /// The density of its mass error, and the factor of the isotopologues of its own elements.
    pub fit: f64,
    pub marks: f64,
    /// How far its class may be a cloud, from 0 to 1.
    pub credit: f64,
    /// The least share of either formula's fit that the other has, were its whole class off by their difference.
    pub likeness: f64,
}

impl Rival {
    /// Its density, beside a member with this `fit`.
    pub fn density(&self, fit: f64) -> f64 {
        self.credit * self.fit.max(fit * self.likeness) * self.marks
    }
}

fn product(links: &[Link], keep: impl Fn(&Link) -> bool) -> f64 {
    links.iter().filter(|link| keep(link)).map(|link| f64::from(link.factor)).product()
}

/// The factors of a formula's isotopologues of C, H and O, and of the others.
fn split(belief: &Belief, contest: &Contest) -> (f64, f64) {
    let links = if belief.is_hopeless { &[] } else { &contest.links[belief.link_range()] };
    let marks = product(links, |link| link.line.marks_class());
    (belief.isotopes / marks, marks)
}

impl<'a> Court<'a> {
    /// A class is a cloud as far as it is large. What it costs that so unlikely a class is there at all is spread over
    /// its members: credit = (size / (size + 10))² × chance^(1 / 40).
    pub fn new(known: Known<'a>, contests: &'a [Contest], replies: Replies<'a>) -> Self {
        let sizes = known.classes.sizes();
        let credit = |class: &Class| {
            let size = sizes[&(class.others, class.ion)];
            (size / (size + CLOUD)).powi(2) * class.chance().powf(1.0 / INDEPENDENT_MEMBERS)
        };
        Self {
            known,
            contests,
            replies,
            credits: known.classes.list.iter().map(credit).collect(),
            peaks: Near::new(&known.positions),
        }
    }

    /// The peak that lies at a place.
    fn peak_at(&self, mz: f64) -> Option<usize> {
        let positions = &self.known.positions;
        let at = self.known.data.cleaned.nearest_calibrated(mz, |at| positions[at].mz)?;
        ((positions[at].mz - mz).powi(2) < MATCH_SIGMAS.powi(2) * positions[at].variance).then_some(at)
    }

    /// The classes of one sample lie in much the same cloud, so a rival whose skeleton none of the parents has is less
    /// credible. Sulfur and phosphorus may each bring three oxygens of their own, and radicals have a cloud of their own.
    fn credit_of_skeleton(&self, rival: &Found, place: &Place, cloud: &Cloud) -> f64 {
        let Some(parent) = cloud.parents.get(place.parent as usize).map(|parent| &parent.found) else { return 1.0 };
        let search = &self.known.search;
        if search.ion(rival).is_radical() != search.ion(parent).is_radical() {
            return 1.0;
        }
        let acids = search.others(rival).count_where(|atom| [Atom::S, Atom::P].contains(&atom)) as i16;
        let (c, dbe) = (rival.c - parent.c, (search.dbe(rival) - search.dbe(parent)) as i16);
        let is_there = |o: i16| cloud.place_of(&moved(parent, (c, dbe, o - parent.o), 1)).is_some();
        if is_there(rival.o) || is_there(rival.o - 3 * acids) { 1.0 } else { 1.0 - OUTSIDE_THE_CLOUD * cloud.occupancy }
    }

    /// False for most places that meet nothing.
    #[inline]
    pub fn may_meet(&self, place: &Place) -> bool {
        self.peaks.may_hold(place.found.mz)
    }

    /// `ion` is the member's.
    pub fn meet(&self, place: &Place, cloud: &Cloud, ion: &Ion, change: &Change) -> Meeting {
        let Some(at) = self.peak_at(place.found.mz) else { return Meeting::Nothing };
        let (search, contest, position) = (&self.known.search, &self.contests[at], self.known.positions[at]);
        let is_same =
            |other: &Found| (other.mz - place.found.mz).abs() < 1e-7 && search.ion(other).charge() == ion.charge();
        let same = contest.candidates.iter().find(|other| is_same(&other.found));
        let least = LEAST_OWN_SHARE[usize::from(matches!(change, Change::Label(_)))];
        if contest.remainder.share < least
            || contest.formulae().find(is_same).is_some_and(|same| search.ion(&same) != ion)
        {
            return Meeting::Mute(at);
        }
        if !search.shows_charge_as(&place.found, ion) {
            return Meeting::Mute(at);
        }
        // Two formulae that differ by a few carbons are told apart by their other elements alone.
        let of_unknown = product(&contest.links[contest.unknown.link_range()], |link| link.line.carbon_13 > 0);
        let of_best = contest.best().map_or(0.0, |best| split(&best.belief, contest).0);
        let common =
            contest.scale * self.known.background.unknown_level(contest.remainder.level) * of_unknown.max(of_best);
        let mut own = Candidate::new(place.found);
        let fit = mass_error::density(position, &mut own, &contest.remainder, None);
        // Where two formulae lie δ apart, the errors of a whole class may be off by that, at a cost of δ² / 2τ² for all
        // its members together. So neither fits much worse than the other.
        let offset = (CLASS_OFFSET.0 * 1e-6 * position.mz).powi(2) + CLASS_OFFSET.1.powi(2) * position.variance;
        let as_rival = |one: &Candidate| Rival {
            fit: one.fit.into(),
            marks: split(&one.belief, contest).1,
            // An ion of higher charge that could be one of a lower is no sign of a cloud of such ions.
            credit: f64::from(search.shows_charge(&one.found))
                * self.credits[one.class as usize]
                * self.credit_of_skeleton(&one.found, place, cloud),
            likeness: (-(one.found.mz - place.found.mz).powi(2) / (2.0 * offset * INDEPENDENT_MEMBERS)).exp(),
        };
        let others = || contest.candidates.iter().filter(|other| same.is_none_or(|same| same.found != other.found));
        let rivals = others().map(|one| (one, as_rival(one)));
        let strongest =
            rivals.max_by(|a, b| a.1.density(fit).total_cmp(&b.1.density(fit))).filter(|one| one.1.credit > 0.0);
        let is_other = |one: &&Candidate| strongest.is_none_or(|rival| rival.0.found != one.found);
        let formulae: f64 = others().filter(is_other).map(|one| one.belief.weight * one.belief.isotopes).sum();
        let not_formulae = contest.isotopologue + contest.noise + contest.lobe + contest.spike + contest.labelled;
        let rest = formulae + not_formulae + contest.unknown.weight * contest.unknown.isotopes + f64::MIN_POSITIVE;
        Meeting::Witness(Witness {
            member: Member {
                at: at as u32,
                found: place.found,
                parent: cloud.parents.get(place.parent as usize).map_or(NONE, |parent| parent.at),
                share: 0.0,
                weight: 0.0,
                holder: contest.best().map_or(NONE, |best| best.class),
                is_held: same.is_some_and(|same| same.belief.probability > 0.5),
            },
            strength: place.strength,
            common,
            residual: own.residual.into(),
            fit,
            marks: 1.0,
            rival: strongest.map_or(Rival::default(), |rival| rival.1),
            rest,
            held: strongest.map(|(one, _)| (one.class, one.belief.weight * one.belief.isotopes)),
        })
    }

    /// A class of which a family meets only a few peaks is there with or without that family. Those may be its worst
    /// fits, so they keep the weight that they have in it: all of it times (1 − peaks met / members)⁴.
    pub fn keep_large_classes(&self, witnesses: &mut [Witness]) {
        let mut met = FxHashMap::<u32, f64>::default();
        witnesses.iter().filter_map(|one| one.held).for_each(|(class, _)| *met.entry(class).or_default() += 1.0);
        for one in witnesses {
            if let Some((class, weight)) = one.held {
                one.rest +=
                    weight * (1.0 - met[&class] / self.known.classes.list[class as usize].members).max(0.0).powi(4);
            }
        }
    }

    /// Gives each witness the factor of the member's own isotopologues, such as 41K. Returns whether any could show.
    pub fn look_up_marks(&self, change: &Change, ion: &Ion, witnesses: &mut [Witness]) -> bool {
        let (mut patterns, mut links) = (FxHashMap::<u32, Pattern>::default(), Vec::new());
        let cleaned = &self.known.data.cleaned;
        for one in witnesses.iter_mut() {
            let (at, found) = (one.member.at as usize, &one.member.found);
            let pattern = patterns.entry(found.others).or_insert_with(|| {
                Pattern::new(&others_of(change, self.known.search.others(found)).unwrap_or_default(), ion)
            });
            if pattern.may_show_a_mark(&cleaned.signals[at]) {
                links.clear();
                pattern.link(found, &cleaned.signals[at], cleaned, &mut links);
                links.retain(|link| link.line.marks_class());
                one.marks = isotopologues::judge(
                    &self.known.overlap(),
                    at,
                    &self.contests[at].remainder,
                    &mut links,
                    &self.replies,
                );
            }
        }
        witnesses.iter().any(|one| one.marks != 1.0)
    }
}
