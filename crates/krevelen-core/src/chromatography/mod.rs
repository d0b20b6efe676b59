//! Peaks with retention times: the segments of a run, or a table of features. `docs/chromatography.md` explains the method.
//!
//! The rows of one m/z are pooled into one peak, and the pool is assigned as one spectrum, in which an isotopologue or
//! an adduct must elute with its parent. Each row then gets the verdict of its peak.

mod carry;
mod drift;
mod features;
mod pool;
mod profile;
mod segments;

pub use pool::Pool;
pub use profile::{Profile, profiles};
