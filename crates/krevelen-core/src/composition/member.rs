//! One assigned ion of a sample.

use crate::chem::Formula;
use crate::descriptors::{Conventions, Molecule};

/// One assigned ion.
#[derive(Debug, Clone, Copy)]
pub struct Member<'a> {
    /// The neutral formula.
    pub formula: Formula,
    /// The ion's name.
    pub ion: &'a str,
    /// Its m/z.
    pub mz: f64,
    /// The height of the monoisotopic peak, less other ions' share.
    pub intensity: f64,
    /// That, plus its own isotopologues.
    pub intensity_summed: f64,
}

/// A formula with its intensities summed over ions.
pub(super) struct Pooled<'a> {
    pub molecule: Molecule<'a>,
    pub intensity: f64,
    pub ions: usize,
}

pub(super) fn pool<'a>(members: &[Member], conventions: &'a Conventions) -> Vec<Pooled<'a>> {
    let mut places = rustc_hash::FxHashMap::with_capacity_and_hasher(members.len(), Default::default());
    let mut pooled: Vec<Pooled> = Vec::with_capacity(members.len());
    for member in members {
        let at = *places.entry(&member.formula).or_insert_with(|| {
            pooled.push(Pooled { molecule: Molecule::new(member.formula, conventions), intensity: 0.0, ions: 0 });
            pooled.len() - 1
        });
        pooled[at].intensity += member.intensity;
        pooled[at].ions += 1;
    }
    pooled
}
