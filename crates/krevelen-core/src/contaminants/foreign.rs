//! Formulae that lie far outside the kind of a mixture. They may well be real, as silicic acid esters are in a river,
//! but they are no part of its organic matter, and a few tall ones move its means.

use crate::chem::{Atom, Formula};

/// So many fluorines make a perfluorinated chain.
const CHAIN_FLUORINE: i32 = 5;
/// No natural mixture reaches these ratios, once the oxygen of sulfate, phosphate and nitrate is set aside.
const MOST_H_C: f64 = 3.0;
const MOST_O_C: f64 = 1.5;

/// The family that a formula is flagged under in a mixture, if it is foreign to it.
pub fn foreign(formula: &Formula) -> Option<&'static str> {
    let [c, h, n, o, p, s] = [Atom::C, Atom::H, Atom::N, Atom::O, Atom::P, Atom::S].map(|atom| formula.count(atom));
    let exceeds = |count: i32, most: f64| f64::from(count) > most * f64::from(c);
    match () {
        () if formula.count_where(Atom::is_label) > 0 => Some("labelled standard"),
        () if formula.count(Atom::SI) > 0 => Some("other silicon compound"),
        () if formula.count(Atom::F) >= CHAIN_FLUORINE => Some("other fluorinated compound"),
        () if c == 0 || exceeds(h - n, MOST_H_C) || exceeds(o - 3 * (n + p + s), MOST_O_C) => {
            Some("outside the sample's kind")
        }
        () => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn esters_of_silicic_acid_are_foreign_and_an_organosulfate_is_not() {
        let is_foreign = |formula: &str| foreign(&formula.parse().unwrap()).is_some();
        assert!(["C3H14O12Si4", "C9HF17O3", "C14HD27O2", "Cl3Na3", "C4H6O9"].into_iter().all(is_foreign));
        assert!(!["C5H12O7S", "C6H8O7", "C18H36O2", "C28H28N4OV", "C3H9N5"].into_iter().any(is_foreign));
    }
}
