//! What is this spectrum? Its kind of sample, its polarity, and the ions and elements that it holds.

mod compounds;
mod families;
pub(crate) mod first_pass;
mod ion_table;
mod kind;
mod probe;
mod reading;
mod shadow;
mod survey;

pub use families::{Family, IonFinding};
pub use first_pass::FirstPass;
pub use kind::SampleKind;
pub use probe::Probe;
pub use survey::{Question, Survey};
