//! Choosing the right formula, and saying how sure that is. `docs/method.md` explains the model.
//!
//! For each peak, its formulae, the isotopologues of other peaks, an unknown compound, an artefact and noise compete.
//! Each is weighed by the density that it gives to a peak of this m/z and height, and everything that those densities
//! need is learned from the spectrum, in rounds.

mod accept;
mod beyond;
mod candidates;
mod claims;
mod classes;
mod contest;
mod data;
mod decoys;
mod doubt;
mod error_rate;
mod evidence;
mod explain;
mod families;
pub(crate) mod intensity;
mod isotope_lines;
mod learned;
mod model;
mod opening;
mod outcome;
mod patterns;
mod resting;
mod rounds;
mod run;
mod weigh;

pub use data::{Options, Outside};
pub use doubt::Doubt;
pub use error_rate::{ErrorRate, GroupRates};
pub use evidence::factor::{Factor, rough};
pub use explain::{Explanation, Rival};
pub use families::family::Family;
pub use isotope_lines::{IsotopeLine, Showing, single_lines};
pub use outcome::{Assignment, Call, PeakResult, Reason, Status};
pub use run::{Request, assign};
