//! What solvents, plastics, detergents and salts add to a spectrum.

mod catalogue;

pub use catalogue::{Contaminant, catalogue};
