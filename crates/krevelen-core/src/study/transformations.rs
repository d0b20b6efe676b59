//! Pairs of formulae that differ by a common chemical unit. A pair shows that a reaction is possible, not that it ran.

use rustc_hash::FxHashMap;

use super::distances::presence_bits;
use crate::chem::Formula;

/// Each transformation's name, and the atoms that it adds.
pub const TRANSFORMATIONS: [(&str, &str); 24] = [
    ("hydrogenation", "H2"),
    ("methylation", "CH2"),
    ("oxidation", "O"),
    ("hydration", "H2O"),
    ("carbonylation", "CO"),
    ("carboxylation", "CO2"),
    ("ethylation", "C2H4"),
    ("methoxylation", "CH2O"),
    ("acetylation", "C2H2O"),
    ("dioxygenation", "O2"),
    ("oxygen for two hydrogens", "H-2O"),
    ("amination", "HN"),
    ("ammonia addition", "H3N"),
    ("amine for hydroxyl", "HNO-1"),
    ("nitration", "H-1NO2"),
    ("glycine", "C2H3NO"),
    ("hexose", "C6H10O5"),
    ("sulfurisation", "S"),
    ("sulfide addition", "H2S"),
    ("sulfonation", "O3S"),
    ("phosphorylation", "HO3P"),
    ("chlorination", "H-1Cl"),
    ("bromination", "H-1Br"),
    ("iodination", "H-1I"),
];

/// A change of atoms with a name.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    /// What it is called.
    pub name: String,
    /// The atoms that it adds. Those that it takes away have negative counts.
    pub change: Formula,
}

impl Unit {
    /// From a list such as [`TRANSFORMATIONS`].
    pub fn all(listed: &[(&str, &str)]) -> Vec<Self> {
        listed
            .iter()
            .filter_map(|(name, change)| Some(Self { name: name.to_string(), change: change.parse().ok()? }))
            .collect()
    }
}

/// Two formulae that differ by a transformation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Edge {
    /// The formula before.
    pub source: Formula,
    /// The formula after.
    pub target: Formula,
    /// Its place among the units.
    pub transformation: usize,
    /// How many samples hold both.
    pub samples: usize,
}

/// The transformations of a study.
#[derive(Debug, Clone, Default)]
pub struct Network {
    /// The pairs that some sample holds.
    pub edges: Vec<Edge>,
    /// For each sample, how many pairs of each transformation it holds.
    pub counts: Vec<Vec<usize>>,
}

impl Network {
    /// From formulae, which may repeat as several ions, and each sample's intensity of each.
    pub fn of(formulae: &[Formula], samples: &[&[f64]]) -> Self {
        Self::along(&Unit::all(&TRANSFORMATIONS), formulae, samples)
    }

    /// The same with other units.
    pub fn along(units: &[Unit], formulae: &[Formula], samples: &[&[f64]]) -> Self {
        let (mut holders, mut nodes) = (FxHashMap::<Formula, Vec<u64>>::default(), Vec::new());
        for (row, formula) in formulae.iter().enumerate() {
            let bits = presence_bits(samples.iter().map(|sample| sample[row]));
            let known = holders.entry(*formula).or_insert_with(|| {
                nodes.push(*formula);
                bits.clone()
            });
            known.iter_mut().zip(bits).for_each(|(known, more)| *known |= more);
        }
        let mut network = Self { edges: Vec::new(), counts: vec![vec![0; units.len()]; samples.len()] };
        for (transformation, unit) in units.iter().enumerate() {
            for (source, target) in nodes.iter().filter_map(|source| Some((*source, source.plus(&unit.change, 1)?))) {
                let Some((before, after)) = holders.get(&source).zip(holders.get(&target)) else { continue };
                let both = (0..samples.len())
                    .filter(|sample| (before[sample / 64] & after[sample / 64]) >> (sample % 64) & 1 == 1);
                let samples = both.map(|sample| network.counts[sample][transformation] += 1).count();
                network.edges.extend((samples > 0).then_some(Edge { source, target, transformation, samples }));
            }
        }
        network
    }
}
