//! What is this spectrum? Its kind of sample, its polarity, and the ions and elements that it holds.

mod compounds;
mod discovery;
mod elements;
mod family;
mod findings;
pub(crate) mod first_pass;
mod ion_table;
mod ions;
mod kind;
mod preset;
mod probe;
mod reading;
mod shadow;
mod survey;
mod trend;

pub use discovery::Discovery;
pub use family::Family;
pub use kind::SampleKind;
pub use preset::{Preset, mara_space};
pub use survey::{Question, Survey};
