//! Simulated metabolites: a few building blocks of life, joined with the loss of water. They fill no series.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::species::{THRESHOLD, known_formula, normal};
use crate::chem::{Atom, Formula};

/// The kinds of building block. Each kind is as likely as any other.
const BLOCKS: [&str; 6] = [
    // Amino acids
    "C2H5NO2 C3H7NO2 C3H7NO3 C5H9NO2 C5H11NO2 C4H9NO3 C3H7NO2S C6H13NO2 C4H8N2O3 C4H7NO4 C5H10N2O3 C6H14N2O2 C5H9NO4 \
     C5H11NO2S C6H9N3O2 C9H11NO2 C6H14N4O2 C9H11NO3 C11H12N2O2",
    // Sugars and polyols
    "C6H12O6 C5H10O5 C6H12O5 C6H13NO5 C8H15NO6 C6H10O7 C3H8O3",
    // Nucleosides and amines
    "C10H13N5O4 C10H13N5O5 C9H13N3O5 C9H12N2O6 C10H14N2O5 C2H7NO C4H12N2 C7H19N3",
    // Fatty acids
    "C4H8O2 C8H16O2 C10H20O3 C12H24O2 C14H28O2 C16H32O2 C16H30O2 C18H34O2",
    // Other organic acids
    "C2H4O2 C3H4O3 C4H6O4 C4H6O5 C6H8O7 C7H6O3 C7H7NO2 C9H8O3 C6H5NO2",
    // Phosphoric acid
    "H3O4P",
];
const BLOCKS_IN_A_COMPOUND: RangeInclusive<usize> = 1..=4;
const MASSES: RangeInclusive<f64> = 150.0..=800.0;
const LEAST_CARBONS: i32 = 3;
/// ln (height / threshold) is the size of a normal draw with this standard deviation: a few are giants, most are small.
const HEIGHT_SPREAD: f64 = 2.6;
/// No height exceeds this S/N.
const TALLEST: f64 = 10_000.0;
/// The blocks make only so many formulae, so the search for new ones ends after this many tries for each.
const TRIES: usize = 20;

/// `count` distinct formulae, or as many as are found, each with its height.
pub(super) fn draw(count: usize, random: &mut ChaCha8Rng) -> Vec<(Formula, f64)> {
    let blocks = BLOCKS.map(|kind| kind.split_whitespace().map(known_formula).collect::<Vec<_>>());
    let mut formulae = BTreeSet::new();
    for _ in 0..TRIES * count {
        if formulae.len() == count {
            break;
        }
        formulae.extend(condense(&blocks, random));
    }
    let mut height = || (THRESHOLD * (HEIGHT_SPREAD * normal(random).abs()).exp()).min(TALLEST);
    formulae.into_iter().map(|formula| (formula, height())).collect()
}

/// M = Σ blocks − (n − 1) H2O
fn condense(blocks: &[Vec<Formula>], random: &mut ChaCha8Rng) -> Option<Formula> {
    let water = Formula::cho(0, 2, 1);
    let mut formula = water;
    for _ in 0..random.random_range(BLOCKS_IN_A_COMPOUND) {
        let kind = &blocks[random.random_range(0..blocks.len())];
        formula = formula.plus(&kind[random.random_range(0..kind.len())], 1)?.plus(&water, -1)?;
    }
    (MASSES.contains(&formula.mass()) && formula.count(Atom::C) >= LEAST_CARBONS).then_some(formula)
}
