//! What every kind of evidence does: it learns from the present probabilities, and gives each formula its odds.

use super::factor::Factor;
use crate::assign::classes::Classes;
use crate::assign::contest::{Candidate, Contest, Position};
use crate::assign::data::Data;
use crate::search::{Beyond, Found, Search};
use crate::spectrum::Signal;

/// How far the rounds have come.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Stage {
    /// Classes compete as wholes. That has one best answer, whereas a wrong series that is given its neighbours too
    /// early supports itself.
    Classes,
    /// The first round in which formulae vouch for each other.
    HandOver,
    /// The later ones.
    Neighbours,
}

/// What a round has to learn from.
pub struct Lesson<'a> {
    pub stage: Stage,
    pub data: &'a Data,
    pub search: &'a Search,
    /// How far a series may be followed beyond the search.
    pub limits: &'a Beyond,
    pub positions: &'a [Position],
    pub contests: &'a [Contest],
}

/// What a kind of evidence may change once all have learned.
pub struct Notice<'a> {
    pub stage: Stage,
    pub data: &'a Data,
    pub search: &'a mut Search,
    pub classes: &'a mut Classes,
    pub contests: &'a mut [Contest],
    /// Formulae that become candidates wherever a peak lies within reach.
    pub expected: &'a mut Vec<Found>,
}

/// One peak, as its formulae are weighed.
pub struct Peak<'a> {
    pub signal: &'a Signal,
    /// ln(height / detection limit) of what other ions' isotopologues leave of it.
    pub level: f64,
    /// The density of a lone compound at this m/z and level.
    pub lone_density: f64,
    pub search: &'a Search,
    pub classes: &'a Classes,
}

/// Something that makes a formula likelier or less likely before its own peaks are looked at.
pub trait Evidence {
    /// Learns from the present probabilities. All kinds do so side by side.
    fn learn(&mut self, _lesson: &Lesson) {}

    /// Tells the candidates what has been learned. The kinds do so in the order of their list.
    fn inform(&mut self, _notice: &mut Notice) {}

    /// The odds, per unit of level, that a formula gives this peak. `before` are those from the kinds before this one.
    fn odds(&self, peak: &Peak, candidate: &mut Candidate, before: f64) -> f64;

    /// Its line in `explain`, where it has changed the odds by this `value`.
    fn factor(&self, peak: &Peak, candidate: &Candidate, value: f64) -> Option<Factor>;
}
