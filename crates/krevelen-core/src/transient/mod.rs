//! From an FT-ICR transient to its peaks, in magnitude or absorption mode. `docs/transients.md` explains the method.

mod absorption;
mod acquisition;
mod artefacts;
mod fourier;
mod lines;
mod phase;
mod processing;
mod profile;

pub use acquisition::{Acquisition, MassScale};
pub use phase::Phase;
pub use processing::{Picked, Processor, Transform};
pub use profile::{Profile, Transformed, TransientRecord};
