//! The samples of a study as witnesses for each other. `docs/study.md` explains what is shared.
//!
//! Each sample is assigned alone and gives its testimony. It is then assigned again, and hears that of all the others.

mod others;
mod pool;
mod testimony;

pub use others::Others;
pub(crate) use others::{Held, Side, ion_key};
pub use pool::Company;
pub use testimony::{Claim, Testimony};
