//! A family that a spectrum may hold: where its members would lie, and how likely it is beforehand.

use crate::chem::{Formula, Ion};

/// How the members of a family come from the formulae that are believed.
#[derive(Debug, Clone, PartialEq)]
pub enum Change {
    /// The same molecules as another ion.
    Ion(Ion),
    /// The same ion of molecules with these atoms more or fewer, such as `H-1Cl`, so many times over.
    Atoms { unit: Formula, times: i32 },
    /// Copies of the same ions in which each carbon is 13C with this probability.
    Label(f64),
    /// Porphyrins around this centre, such as `VO`. They follow no other formula.
    Porphyrin(Formula),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Hypothesis {
    pub name: String,
    pub change: Change,
    /// The share of spectra that are taken to hold it.
    pub prior: f64,
}

impl Hypothesis {
    /// Its `kind` in the summary.
    pub fn kind(&self) -> &'static str {
        match self.change {
            Change::Ion(_) => "ion",
            Change::Atoms { .. } | Change::Porphyrin(_) => "element",
            Change::Label(_) => "label",
        }
    }

    pub fn ion(&self) -> Option<&Ion> {
        match &self.change {
            Change::Ion(ion) => Some(ion),
            _ => None,
        }
    }

    /// Whether the atoms that it adds have isotopologues of their own.
    pub fn has_marks(&self) -> bool {
        let atoms = match &self.change {
            Change::Ion(ion) => ion.adduct(),
            Change::Atoms { unit: atoms, .. } | Change::Porphyrin(atoms) => atoms,
            Change::Label(_) => return false,
        };
        atoms.beyond_cho().atoms().any(|(atom, _)| atom.abundance() < 0.99)
    }

    /// The share of true families of this kind whose heights repeat their parents' single ups and downs. An adduct
    /// does, being the same compound. A radical, an ion of higher charge or a product is made by other chemistry.
    pub fn follows_parents(&self) -> f64 {
        match &self.change {
            Change::Ion(ion) if ion.divisor() == 1.0 && !ion.is_radical() => 0.85,
            Change::Label(_) => 0.95,
            _ => 0.5,
        }
    }
}
