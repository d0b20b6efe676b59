//! The other samples of a study: a formula that they hold is likelier here, at about the height that it has there.
//!
//! ```text
//! chance = the share of them that hold it × how far this sample shares their formulae of that class
//! odds   = chance × density of its level / (1 − chance × probability that it would show)
//! ```
//!
//! How far it shares them is learned, so a sample that lacks a class is lent none of it. What it says of a formula
//! that none of them holds is in `novelty`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::factor::Factor;
use super::kind::{Evidence, Lesson, Notice, Peak, Stage};
use super::novelty::Novelty;
use super::roster::Roster;
use crate::assign::contest::Candidate;
use crate::assign::data::Data;
use crate::company::Held;
use crate::search::Search;
use crate::stats::{median, robust_sd, student, student_below};

/// What all classes share counts as so many formulae in each.
const PRIOR_FORMULAE: f64 = 2.0;
/// No formula is surer than this to be in one more sample.
const MOST_CHANCE: f64 = 0.95;
/// Heights repeat to this standard deviation of their logarithm at best, and to this where nothing shows it.
const LEAST_SPREAD: f64 = 0.3;
const UNKNOWN_SPREAD: f64 = 1.5;
/// This share of formulae change by far more than the rest, with this variance added.
const CHANGED: (f64, f64) = (0.1, 4.0);
/// A formula that is this likely here would have been proposed by the others too, had they its peak.
const LEAST_CLAIM: f64 = 0.2;

/// The formulae of one class and ion that the others hold.
#[derive(Debug, Clone, Copy, Default)]
struct Shared {
    /// How many of them would show here if this sample were like the others, and how many do.
    expected: f64,
    found: f64,
}

/// What does not change between rounds.
#[derive(Debug, Default)]
struct Witnesses {
    samples: f64,
    roster: Roster,
    /// Each with its class.
    held: Vec<(Held, usize)>,
    classes: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Peers {
    witnesses: Arc<Witnesses>,
    /// Empty until they are heard.
    presence: Vec<f32>,
    classes: Vec<Shared>,
    all: Shared,
    /// ln height here less ln relative height there, with its variance.
    offset: f64,
    variance: f64,
    novelty: Novelty,
}

/// The probability that no other sample truly holds an ion.
fn unheld(held: Option<&Held>) -> f64 {
    held.map_or(1.0, |held| f64::from(1.0 - held.holders).max(0.0))
}

impl Peers {
    pub fn new(data: &Data) -> Self {
        let Some(side) = data.others() else { return Self::default() };
        let (mut witnesses, mut classes) = (Witnesses::default(), FxHashMap::default());
        for held in &side.held {
            let next = classes.len();
            let class = *classes.entry((held.formula.beyond_cho(), held.ion)).or_insert(next);
            witnesses.roster.enter(held.mz, &side.ions[usize::from(held.ion)], witnesses.held.len());
            witnesses.held.push((*held, class));
        }
        (witnesses.samples, witnesses.classes) = (side.samples as f64, classes.len());
        Self { witnesses: Arc::new(witnesses), ..Self::default() }
    }

    /// What the others hold of a candidate's ion.
    pub fn held(&self, candidate: &Candidate, search: &Search) -> Option<&Held> {
        Some(&self.witnesses.held[self.witnesses.roster.place(candidate, search)?].0)
    }

    /// What is left of the weight of an unknown compound in a peak: all of it if the others hold one of its formulae.
    pub fn of_unknown(&self, peak: &Peak, candidates: &[Candidate]) -> f64 {
        if self.presence.is_empty() {
            return 1.0;
        }
        // Whether the others have a peak here is known only where that would have had a formula.
        let best = candidates.iter().max_by(|a, b| a.belief.probability.total_cmp(&b.belief.probability));
        let is_new: f64 = candidates.iter().map(|one| unheld(self.held(one, peak.search))).product();
        let would_show = best.map_or(0.0, |best| (best.belief.probability / LEAST_CLAIM).min(1.0));
        1.0 - is_new * would_show * self.novelty.loss_of_unknown(peak.signal, peak.level)
    }

    /// The level that a formula should have over a detection limit.
    fn level(&self, held: &Held, limit: f64) -> f64 {
        f64::from(held.ln_height) + self.offset - limit.ln()
    }

    fn learn_heights(&mut self, lesson: &Lesson) {
        let (mut offsets, mut novelty) = (Vec::new(), Novelty::default());
        for (signal, contest) in lesson.data.cleaned.signals.iter().zip(lesson.contests) {
            let Some(best) = contest.best() else { continue };
            let (held, level) = (self.held(best, lesson.search), contest.remainder.level);
            novelty.count(best, (signal, level), unheld(held));
            let believed = held.filter(|_| best.belief.probability > 0.5);
            offsets.extend(believed.map(|held| level + signal.limit.ln() - f64::from(held.ln_height)));
        }
        self.offset = median(offsets.iter().copied()).unwrap_or(0.0);
        let spread = robust_sd(offsets.iter().map(|offset| offset - self.offset)).unwrap_or(0.0).max(LEAST_SPREAD);
        let count = offsets.len() as f64;
        self.variance = (count * spread.powi(2) + PRIOR_FORMULAE * UNKNOWN_SPREAD.powi(2)) / (count + PRIOR_FORMULAE);
        self.novelty = novelty;
    }

    /// The odds that the others lend to the ion at a place of the roster.
    fn lent(&self, place: usize, peak: &Peak) -> f64 {
        let (held, class) = &self.witnesses.held[place];
        let (class, own) = (self.classes[*class], f64::from(self.presence[place]));
        let usual = (self.all.found - own).max(0.0) / (self.all.expected + PRIOR_FORMULAE);
        let shared = ((class.found - own).max(0.0) + PRIOR_FORMULAE * usual) / (class.expected + PRIOR_FORMULAE);
        let chance = (shared * f64::from(held.holders) / self.witnesses.samples).min(MOST_CHANCE);
        let level = self.level(held, peak.signal.limit);
        let density = (1.0 - CHANGED.0) * student(peak.level - level, self.variance)
            + CHANGED.0 * student(peak.level - level, self.variance + CHANGED.1);
        chance * density / (1.0 - chance * student_below(level, self.variance))
    }
}

impl Evidence for Peers {
    /// They are heard only once the sample has settled its own classes and families.
    fn learn(&mut self, lesson: &Lesson) {
        if self.witnesses.held.is_empty() || lesson.stage == Stage::Classes || lesson.data.is_decoy {
            return;
        }
        self.learn_heights(lesson);
        self.presence = self.witnesses.roster.presence(lesson.contests, lesson.search);
        let (cleaned, mut classes) = (&lesson.data.cleaned, vec![Shared::default(); self.witnesses.classes]);
        for ((held, class), presence) in self.witnesses.held.iter().zip(&self.presence) {
            let after = cleaned.first_from(held.mz);
            let limit = cleaned.signals.get(after).filter(|_| after > 0).map(|signal| signal.limit);
            let shows = limit.map_or(0.0, |limit| student_below(self.level(held, limit), self.variance));
            classes[*class].expected += shows * f64::from(held.holders) / self.witnesses.samples;
            classes[*class].found += f64::from(*presence);
        }
        let sum = |of: fn(&Shared) -> f64| classes.iter().map(of).sum();
        self.all = Shared { expected: sum(|class| class.expected), found: sum(|class| class.found) };
        self.classes = classes;
    }

    fn inform(&mut self, notice: &mut Notice) {
        let Some(side) = notice.data.others().filter(|_| notice.stage == Stage::HandOver) else { return };
        for held in &side.held {
            notice.expect(&held.formula, &side.ions[usize::from(held.ion)], held.mz);
        }
    }

    #[inline]
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, before: f64) -> f64 {
        if self.presence.is_empty() {
            return before;
        }
        let place = self.witnesses.roster.place(candidate, peak.search);
        let is_new = unheld(place.map(|place| &self.witnesses.held[place].0));
        let lost = is_new * self.novelty.loss(candidate, (peak.signal, peak.level));
        let lent = place.map_or(0.0, |place| self.lent(place, peak));
        candidate.from_peers = lent as f32;
        before - lost * (before - f64::from(candidate.from_list)).max(0.0) + lent
    }

    fn factor(&self, peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor> {
        let others = self.witnesses.samples;
        let words = match self.held(candidate, peak.search) {
            Some(held) => format!("{:.1} of the {others} other samples hold this ion", held.holders),
            None => format!("none of the {others} other samples holds this ion"),
        };
        (!self.presence.is_empty()).then_some(Factor { name: "study", value, words })
    }
}
