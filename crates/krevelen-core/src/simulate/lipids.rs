//! Simulated lipids of a tissue: a few classes, each over chain lengths and double bonds.

use rand_chacha::ChaCha8Rng;

use super::species::{bell, known_formula, normal};
use crate::chem::Formula;

/// Each class as its formula with no carbon and no double bond in its chains, the usual number of those carbons, and
/// the S/N of its tallest member.
const CLASSES: [(&str, i16, f64); 7] = [
    ("C8H16NO8P", 36, 3000.0), // phosphatidylcholines
    ("C5H10NO8P", 37, 400.0),  // phosphatidylethanolamines
    ("C6H10NO10P", 37, 80.0),  // phosphatidylserines
    ("C8H18NO7P", 18, 300.0),  // lysophosphatidylcholines
    ("C5H13N2O6P", 38, 500.0), // sphingomyelins
    ("C3H2O6", 52, 800.0),     // triglycerides
    ("C3H4O5", 35, 100.0),     // diglycerides
];
/// Chains with an odd number of carbons are so much rarer.
const ODD_CHAINS: f64 = 0.06;
/// The standard deviation of ln height about a class's smooth shape.
const SCATTER: f64 = 0.7;

/// Each lipid with its height.
pub(super) fn draw(random: &mut ChaCha8Rng) -> Vec<(Formula, f64)> {
    let mut lipids = Vec::new();
    for (head, usual, tallest) in CLASSES {
        for (carbons, double_bonds) in (usual - 8..=usual + 8).flat_map(|carbons| (0..9).map(move |n| (carbons, n))) {
            let (longer, scale) = (f64::from(carbons - usual), f64::from(usual) / 36.0);
            let shape = bell(longer, 0.0, 2.6 * scale) * bell(double_bonds.into(), scale * (2.0 + 0.4 * longer), 1.6);
            let height = tallest * shape * if carbons % 2 == 0 { 1.0 } else { ODD_CHAINS };
            let formula = known_formula(head).plus(&Formula::cho(carbons, 2 * (carbons - double_bonds), 0), 1);
            lipids.extend(formula.map(|formula| (formula, height * (SCATTER * normal(random)).exp())));
        }
    }
    lipids
}
