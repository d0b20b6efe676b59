//! What is this spectrum? Its kind of sample, its polarity, and the ions and elements that it holds.

mod kind;
mod probe;
mod reading;
mod survey;

pub use kind::SampleKind;
pub use probe::Probe;
pub use survey::{Question, Survey};
