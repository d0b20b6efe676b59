//! The formulae that samples had alone, and lost to the evidence of the study.

use std::collections::{HashMap, HashSet};

use krevelen_core::chem::{Formula, Ion};
use krevelen_core::company::Testimony;
use krevelen_core::study::{Measured, Species, State};

/// An ion of a formula, and whether its peak went to another.
pub(crate) type Lost = (Formula, Ion, bool);

pub(super) fn of(alone: &Testimony, now: &Measured, species: &[Species]) -> Vec<Lost> {
    let peaks: HashMap<u64, _> = now.peaks.iter().map(|peak| (peak.measured.to_bits(), peak)).collect();
    let lost = alone.claims.iter().filter(|claim| claim.is_accepted).filter_map(|claim| {
        let peak = peaks.get(&claim.measured.to_bits()).filter(|peak| peak.state != State::Taken)?;
        let name = peak.claim.filter(|_| peak.state == State::Assigned).map(|(one, _)| &species[one as usize]);
        let is_kept = name.is_some_and(|name| name.formula == claim.formula && name.ion == *alone.ion(claim));
        (!is_kept).then(|| (claim.formula, alone.ion(claim).clone(), name.is_some()))
    });
    lost.collect()
}

/// How many ions that are not `listed` were lost to a rival, and how many otherwise.
pub(super) fn count<'a>(lost: impl Iterator<Item = &'a Lost>, listed: impl Iterator<Item = &'a Species>) -> [usize; 2] {
    let listed: HashSet<_> = listed.map(|one| (one.formula, one.ion.name())).collect();
    let mut gone = HashMap::new();
    for (formula, ion, has_rival) in lost.filter(|one| !listed.contains(&(one.0, one.1.name()))) {
        *gone.entry((formula, ion.name())).or_insert(false) |= has_rival;
    }
    [true, false].map(|has_rival| gone.values().filter(|own| **own == has_rival).count())
}
