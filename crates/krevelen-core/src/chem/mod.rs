//! Elements, formulae, ions and isotopologues.

mod elements;
mod formula;
mod ion;
mod isotope_table;
mod isotopes;
pub(crate) mod molecules;
mod parse;
mod valence;

pub use elements::{Atom, CARBON_13_SHIFT, CHLORINE_37_SHIFT, ELECTRON_MASS};
pub use formula::Formula;
pub use ion::{Ion, Polarity};
pub use isotopes::{Isotopologue, isotopologues};
pub use valence::Valences;
