//! What is this spectrum? Its kind of sample, its polarity, and the ions and elements that it holds.

mod compounds;
mod elements;
mod family;
mod findings;
pub(crate) mod first_pass;
mod ion_table;
mod ions;
mod kind;
mod probe;
mod reading;
mod shadow;
mod survey;
mod trend;

pub use elements::ElementFinding;
pub use family::Family;
pub use first_pass::FirstPass;
pub use ions::IonFinding;
pub use kind::SampleKind;
pub use probe::Probe;
pub use survey::{Question, Survey};
