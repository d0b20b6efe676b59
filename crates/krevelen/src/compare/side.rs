//! One of the two tables: what it calls each row.

use krevelen_core::chem::{Atom, Formula, Ion};

use super::matching::Row;
use crate::draw::figure::dataset::Dataset;
use crate::error::{Error, Result};

/// Other programs' columns for a row's ion.
const ION_COLUMNS: [&str; 3] = ["ion", "adduct", "Adduct"];

/// What a table calls a row.
#[derive(Clone)]
pub(super) struct Name {
    /// Without its heavy isotopes.
    pub formula: Formula,
    pub ion: Option<Ion>,
    pub is_isotopologue: bool,
}

pub(super) struct Side<'a> {
    pub data: &'a Dataset,
    pub names: Vec<Option<Name>>,
}

impl Name {
    /// Its atoms as an ion.
    pub fn atoms(&self) -> Option<Formula> {
        self.ion.as_ref()?.composition(&self.formula)
    }
}

impl<'a> Side<'a> {
    pub fn of(data: &'a Dataset) -> Self {
        // In a table of several samples, a row without an intensity is another sample's.
        let heights = data.weights(&[]);
        let name = |row: usize| {
            let given = data.formulae[row].filter(|_| heights[row] > 0.0)?;
            let is_isotopologue = data.text("status", row) != "assigned";
            let plain =
                || given.atoms().try_fold(Formula::default(), |sum, (atom, count)| sum.with(atom.element(), count));
            let ion = ION_COLUMNS.iter().find_map(|column| data.text(column, row).parse().ok());
            Some(Name { formula: if is_isotopologue { plain()? } else { given }, ion, is_isotopologue })
        };
        Self { data, names: (0..data.formulae.len()).map(name).collect() }
    }

    pub fn rows(&self, column: &str) -> Result<Vec<Row>> {
        if !self.data.has(column) {
            return Err(Error::Input(format!(
                "{} has no m/z, so its rows are no peaks; name that column with --mz-column",
                self.data.name
            )));
        }
        // Without hydrogen, a molecule's formula is that of its ion.
        let formulae =
            self.names.iter().map(|name| name.as_ref().map(|name| name.formula.only(|atom| atom != Atom::H)));
        Ok(self.data.numbers(column)?.into_iter().zip(formulae).collect())
    }
}

/// How two names of one peak stand to each other.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Likeness {
    Same,
    /// The atoms of the ion are the same, and the molecule is not.
    SameIon,
    Different,
}

/// Programs also give the ion's formula, or count an adduct's metal among the molecule's atoms.
pub(super) fn likeness(ours: &Name, theirs: &Name) -> Likeness {
    let is_ion_of = |ion: &Name, molecule: &Name| ion.ion.is_none() && molecule.atoms() == Some(ion.formula);
    let usual_ion = ours.ion.as_ref().map(|ion| ion.charge().signum());
    let their_atoms = theirs.atoms().or_else(|| theirs.formula.with(Atom::H, usual_ion?));
    let is_same_ion = their_atoms.is_some() && their_atoms == ours.atoms();
    let is_alike = ours.formula == theirs.formula
        || is_ion_of(theirs, ours)
        || is_ion_of(ours, theirs)
        || is_same_ion && theirs.formula.count_where(Atom::is_metal) > ours.formula.count_where(Atom::is_metal);
    match ours.is_isotopologue == theirs.is_isotopologue {
        true if is_alike => Likeness::Same,
        true if is_same_ion => Likeness::SameIon,
        _ => Likeness::Different,
    }
}
