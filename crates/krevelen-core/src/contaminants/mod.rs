//! What solvents, plastics, detergents and salts add to a spectrum.

mod catalogue;
mod foreign;
mod prominence;

pub use catalogue::{Contaminant, catalogue};
pub use foreign::foreign;
pub use prominence::prominent;
