//! How often a sample of a study has a formula that no other sample holds.
//!
//! Among replicates that happens only at the detection limit, so a weak formula that is in no other sample is that much
//! less likely than it seemed alone. A class that only this sample has loses nothing, and nor does a tall peak.

use rustc_hash::FxHashMap;

use crate::assign::contest::Candidate;
use crate::spectrum::Signal;
use crate::stats::ramp;

/// The share is learned between these levels, and apart for peaks of which isotopologues give a notable part.
const EDGES: [f64; 4] = [0.1, 0.25, 0.5, 0.9];
const OVERLAPPED: f64 = 0.1;
/// Between these levels a peak that no other sample has turns from a stray into a compound of this sample's own.
const OWN_LEVELS: (f64, f64) = (1.5, 3.0);
/// This share of the unknown compounds that fit a formula do so in one sample only, by the chance of its error.
const STRAYS: f64 = 0.3;
/// Before any data, each stretch of level has so many formulae, all new; and each class so many that are not.
const PRIOR_FORMULAE: f64 = 2.0;

/// How many weak formulae there are, and how many of them are new.
type Counts = (f64, f64);

#[derive(Debug, Clone, Default)]
pub struct Novelty {
    by_level: [Counts; EDGES.len() + 2],
    by_class: FxHashMap<u32, Counts>,
}

fn stretch(signal: &Signal, level: f64) -> usize {
    if signal.level - level > OVERLAPPED { EDGES.len() + 1 } else { EDGES.partition_point(|edge| *edge < level) }
}

fn weakness(level: f64) -> f64 {
    1.0 - ramp(level, OWN_LEVELS)
}

impl Novelty {
    /// Counts a formula at a `level` of its peak, which `is_new` with that probability.
    pub fn count(&mut self, candidate: &Candidate, (signal, level): (&Signal, f64), is_new: f64) {
        let weight = candidate.belief.probability * weakness(level);
        for (all, new) in
            [&mut self.by_level[stretch(signal, level)], self.by_class.entry(candidate.class).or_default()]
        {
            (*all, *new) = (*all + weight, *new + weight * is_new);
        }
    }

    fn share(&self, signal: &Signal, level: f64) -> f64 {
        let (all, new) = self.by_level[stretch(signal, level)];
        (new + PRIOR_FORMULAE) / (all + PRIOR_FORMULAE)
    }

    /// The same loss for a compound outside the search. It would be in the other samples too, unless it is a stray.
    pub fn loss_of_unknown(&self, signal: &Signal, level: f64) -> f64 {
        (1.0 - STRAYS) * (1.0 - self.share(signal, level)) * weakness(level)
    }

    /// The share of its odds that a formula loses for being in no other sample.
    #[inline]
    pub fn loss(&self, candidate: &Candidate, (signal, level): (&Signal, f64)) -> f64 {
        let own = candidate.belief.probability * weakness(level);
        let of_class = |(all, new): &Counts| (new - own).max(0.0) / (all + PRIOR_FORMULAE);
        let share = self.share(signal, level).max(self.by_class.get(&candidate.class).map_or(0.0, of_class));
        (1.0 - share) * weakness(level)
    }
}
