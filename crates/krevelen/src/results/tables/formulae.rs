//! The columns that describe formulae, shared by every table that holds some.

use krevelen_core::assign::Call;
use krevelen_core::chem::{Atom, Formula};
use krevelen_core::descriptors::{Compute, Conventions, Descriptor, Molecule};
use krevelen_io::Column;
use rayon::prelude::*;

/// The elements that always have a column.
const USUAL: [Atom; 6] = [Atom::C, Atom::H, Atom::N, Atom::O, Atom::S, Atom::P];
/// 0.001 ppm at m/z 100, and more than any ratio needs.
pub(crate) const DECIMALS: i32 = 7;

/// For fewer rows than this, threads cost more than they save.
pub(super) const FEW_ROWS: usize = 500;

pub(crate) fn formula_column(name: &str, formulae: &[Option<Formula>]) -> Column {
    Column::texts(name, formulae.iter().map(|formula| formula.map(String::from)))
}

/// A count for each usual element, and for each of `others`.
pub(crate) fn element_columns(formulae: &[Option<Formula>], others: impl IntoIterator<Item = Atom>) -> Vec<Column> {
    let mut others: Vec<Atom> = others.into_iter().filter(|atom| !USUAL.contains(atom)).collect();
    others.sort_by_key(|atom| (atom.symbol(), *atom));
    others.dedup();
    let column = |atom: Atom| {
        Column::integers(
            atom.to_string(),
            formulae.iter().map(|formula| formula.map(|formula| formula.count(atom).into())),
        )
    };
    USUAL.into_iter().chain(others).map(column).collect()
}

pub(crate) fn descriptor_columns(
    formulae: &[Option<Formula>],
    descriptors: &[&Descriptor],
    conventions: &Conventions,
) -> Vec<Column> {
    let molecules: Vec<Option<Molecule>> =
        formulae.iter().map(|formula| Some(Molecule::new((*formula)?, conventions))).collect();
    let column = |descriptor: &&Descriptor| match descriptor.compute {
        Compute::Integer(compute) => {
            Column::integers(descriptor.name, molecules.iter().map(|molecule| compute(molecule.as_ref()?)))
        }
        Compute::Number(compute) => {
            Column::rounded(descriptor.name, DECIMALS, molecules.iter().map(|molecule| compute(molecule.as_ref()?)))
        }
        Compute::Text(compute) => {
            Column::texts(descriptor.name, molecules.iter().map(|molecule| compute(molecule.as_ref()?)))
        }
    };
    if formulae.len() < FEW_ROWS {
        descriptors.iter().map(column).collect()
    } else {
        descriptors.par_iter().map(column).collect()
    }
}

/// No formula is certain, so a probability is not rounded up to 1.
const SUREST: f64 = 0.999_999;

pub(crate) fn probability(call: Option<Call>) -> Option<f64> {
    Some(call?.probability?.min(SUREST))
}
