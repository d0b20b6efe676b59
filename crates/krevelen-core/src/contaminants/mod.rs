//! What solvents, plastics, detergents and salts add to a spectrum.

mod catalogue;
mod prominence;

pub use catalogue::{Contaminant, catalogue};
pub use prominence::prominent;
