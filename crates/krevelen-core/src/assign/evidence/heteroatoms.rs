//! Among single compounds most classes have one member, which teaches nothing of its class. Together they do teach how
//! common nitrogen, sulfur and phosphorus are:
//!
//! ```text
//! share with an element = (formulae with it + 10 × its share before any data) / (all formulae + 10)
//! ```

use crate::chem::{Atom, Formula};

const ELEMENTS: [Atom; 3] = [Atom::N, Atom::S, Atom::P];
/// The shares before any data count as so many formulae.
const PRIOR_FORMULAE: f64 = 10.0;

/// For each element, without and with it: the share before any data, and the number of formulae.
#[derive(Debug, Clone, Copy, Default)]
pub struct Heteroatoms([[(f64, f64); 2]; ELEMENTS.len()]);

impl Heteroatoms {
    /// From each class's atoms, its share before any data, and its number of formulae.
    pub fn of<'a>(classes: impl Iterator<Item = (&'a Formula, f64, f64)>) -> Self {
        let mut sums = Self::default();
        for (atoms, share, formulae) in classes {
            for (element, sides) in ELEMENTS.iter().zip(&mut sums.0) {
                let side = &mut sides[usize::from(atoms.count(*element) > 0)];
                side.0 += share;
                side.1 += formulae;
            }
        }
        sums
    }

    /// What the data makes of a class's share, without the formula whose probability is `own`.
    pub fn factor(&self, atoms: &Formula, own: f64) -> f64 {
        let of_element = |(element, sides): (&Atom, &[(f64, f64); 2])| {
            let (share, formulae) = sides[usize::from(atoms.count(*element) > 0)];
            let all = (sides[0].1 + sides[1].1 - own).max(0.0);
            ((formulae - own).max(0.0) / share.max(1e-3) + PRIOR_FORMULAE) / (all + PRIOR_FORMULAE)
        };
        ELEMENTS.iter().zip(&self.0).map(of_element).product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sulfur_in_half_of_the_formulae_makes_it_likelier_in_the_next() {
        let (plain, sulfur) = (Formula::default(), "S".parse().unwrap());
        let learned = Heteroatoms::of([(&plain, 0.9, 15.0), (&sulfur, 0.1, 16.0)].into_iter());
        // (15 + 10 × 0.1) / (30 + 10) = 0.4, against 0.1.
        assert!((learned.factor(&sulfur, 1.0) - 4.0).abs() < 1e-12);
        assert_eq!(Heteroatoms::default().factor(&sulfur, 0.0), 1.0);
    }
}
