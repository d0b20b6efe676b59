//! What is this spectrum? Its kind of sample, its polarity, and how far off it is.

mod calibration;
mod compounds;
mod course;
mod kind;
mod mixture;
mod plain;
mod preset;
mod question;
mod reading;
mod survey;
mod trend;
mod usual;
mod walk;
mod witness;

pub use kind::SampleKind;
pub use preset::{Preset, mara_space};
pub use question::Question;
pub use survey::Survey;
pub use usual::Usual;
