//! Lipids, generated from the general formula of each class:
//!
//! ```text
//! lipid n:d = head + n CH2 − d H2, for n carbons and d double bonds in all its chains
//! ```

use crate::chem::Formula;

/// Each class with its number of chains, the C, H and O of its head, and the head's other atoms.
const CLASSES: [(&str, i16, [i16; 3], &str); 22] = [
    ("FA", 1, [0, 0, 2], ""),
    ("CAR", 1, [7, 13, 4], "N"),
    ("MG", 1, [3, 6, 4], ""),
    ("DG", 2, [3, 4, 5], ""),
    ("TG", 3, [3, 2, 6], ""),
    ("CE", 1, [27, 44, 2], ""),
    ("PA", 2, [3, 5, 8], "P"),
    ("PC", 2, [8, 16, 8], "NP"),
    ("PE", 2, [5, 10, 8], "NP"),
    ("PG", 2, [6, 11, 10], "P"),
    ("PI", 2, [9, 15, 13], "P"),
    ("PS", 2, [6, 10, 10], "NP"),
    ("ether PC", 2, [8, 18, 7], "NP"),
    ("ether PE", 2, [5, 12, 7], "NP"),
    ("LPA", 1, [3, 7, 7], "P"),
    ("LPC", 1, [8, 18, 7], "NP"),
    ("LPE", 1, [5, 12, 7], "NP"),
    ("LPI", 1, [9, 17, 12], "P"),
    ("Cer", 2, [0, 1, 3], "N"),
    ("HexCer", 2, [6, 11, 8], "N"),
    ("SHexCer", 2, [6, 11, 11], "NS"),
    ("SM", 2, [5, 13, 6], "N2P"),
];
/// The usual number of carbons in a chain, and its standard deviation.
const CHAIN: (f64, f64) = (18.0, 3.5);
/// Chains are built of two carbons at a time, so an odd total is this much rarer.
const ODD: f64 = 0.15;
/// A chain has at most so many double bonds, and each beyond one a chain makes a lipid this much rarer.
const MOST_DOUBLE_BONDS: i16 = 6;
const FURTHER_DOUBLE_BOND: f64 = 0.7;
const LEAST_WEIGHT: f64 = 0.01;

fn weight(chains: i16, carbons: i16, double_bonds: i16) -> f64 {
    let z_squared = (f64::from(carbons) - f64::from(chains) * CHAIN.0).powi(2) / (f64::from(chains) * CHAIN.1.powi(2));
    let parity = if carbons % 2 == 0 { 1.0 } else { ODD };
    (-z_squared / 2.0).exp() * parity * FURTHER_DOUBLE_BOND.powi((double_bonds - chains).max(0).into())
}

/// Each lipid with its class, and how common it is in that class.
pub(super) fn all() -> impl Iterator<Item = (Formula, &'static str, f64)> {
    CLASSES.into_iter().flat_map(|(class, chains, [c, h, o], others)| {
        let others: Formula = others.parse().unwrap_or_default();
        let totals = (8 * chains..=28 * chains)
            .flat_map(move |carbons| (0..=MOST_DOUBLE_BONDS * chains).map(move |bonds| (carbons, bonds)));
        totals.filter_map(move |(carbons, bonds)| {
            let formula = Formula::cho(c + carbons, h + 2 * (carbons - bonds), o).plus(&others, 1)?;
            Some((formula, class, weight(chains, carbons, bonds))).filter(|lipid| lipid.2 >= LEAST_WEIGHT)
        })
    })
}
