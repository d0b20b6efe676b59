//! What the other samples of a study say to one of them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::chem::{Formula, Ion, Polarity};
use crate::recognise::Usual;

/// The prior of a family stays below this, so that a sample must show it too.
const MOST_PRIOR: f64 = 0.5;
/// A formula calibrates a poor sample if the others' doubt of it is below this.
const CALIBRANT_DOUBT: f32 = 0.02;

/// Stands for an ion's atoms and charge, under whatever name: its exact m/z in steps of 10 nDa, with the upper bits cut.
#[inline]
pub(crate) fn ion_key(mz: f64) -> u32 {
    (mz * 1e8 + 0.5) as u64 as u32
}

/// An ion that other samples hold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Held {
    pub mz: f64,
    /// Its name in the sample that is surest of it; the ion is a place in [`Side::ions`].
    pub formula: Formula,
    pub ion: u16,
    /// The sum of its probabilities in them.
    pub holders: f32,
    /// The chance that they are wrong: the geometric mean of their own, less what its recurrence rules out.
    pub doubt: f32,
    /// The mean of ln(its height / the sample's median).
    pub ln_height: f32,
}

/// What the other samples of one polarity hold.
#[derive(Debug, Clone, Default)]
pub(crate) struct Side {
    pub samples: usize,
    pub ions: Vec<Ion>,
    pub held: Vec<Held>,
    /// For each family that some sample found or doubted, how many of the others are sure of it.
    pub families: BTreeMap<String, f64>,
    /// Their mean error before calibration, as points of m/z and ppm.
    pub curve: Vec<(f64, f64)>,
}

/// A study as one of its samples sees it, with that sample left out.
#[derive(Debug, Clone, Default)]
pub struct Others {
    pub(super) usual: Usual,
    /// Negative, then positive.
    pub(super) sides: [Side; 2],
    /// The ions that the sample had alone.
    pub(super) alone: FxHashSet<u32>,
}

impl Side {
    /// prior = (samples that are sure of the family + its prior without them) / (samples + 1), or that prior if it is
    /// larger: a family that only one sample holds is as likely there as without a study.
    pub fn prior(&self, family: &str, alone: f64) -> f64 {
        let sure = self.families.get(family).copied().unwrap_or(0.0);
        ((sure + alone) / (self.samples as f64 + 1.0)).min(MOST_PRIOR).max(alone)
    }

    /// The m/z of their sure formulae, in rising order.
    pub fn calibrants(&self) -> Vec<f64> {
        let mut sure: Vec<f64> = self.held.iter().filter(|one| one.doubt < CALIBRANT_DOUBT).map(|one| one.mz).collect();
        sure.sort_by(f64::total_cmp);
        sure
    }
}

impl Others {
    /// What is usual among them.
    pub fn usual(&self) -> Usual {
        self.usual
    }

    /// `None` if no other sample has this polarity.
    pub(crate) fn of(&self, polarity: Polarity) -> Option<&Side> {
        Some(&self.sides[usize::from(polarity == Polarity::Positive)]).filter(|side| side.samples > 0)
    }

    /// Whether the sample had any formulae alone.
    pub(crate) fn was_answered(&self) -> bool {
        !self.alone.is_empty()
    }

    /// Whether the sample had an ion alone.
    pub(crate) fn had_alone(&self, key: u32) -> bool {
        self.alone.contains(&key)
    }
}
