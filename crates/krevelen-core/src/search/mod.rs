//! From a mass to every formula that fits it.

mod bounds;
mod elements;
mod engine;
mod isobars;
mod moieties;
mod walls;

pub use bounds::{Bounds, Range, Violation};
pub use elements::ElementRanges;
pub(crate) use engine::Beyond;
pub(crate) use engine::{Found, combinations};
pub use engine::{Hit, Match, Search, SearchSpace};
pub use isobars::{Isobar, isobars};
pub use moieties::{MoietyCounts, Step, walk};
pub use walls::Walls;
