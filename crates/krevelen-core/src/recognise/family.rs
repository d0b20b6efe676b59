//! The verdict on a family, and the test against chance that every family must pass.

use serde::{Deserialize, Serialize};

/// A count stands out from chance if it is so many times as large, and so many standard deviations above it.
const TIMES_CHANCE: f64 = 2.5;
const SIGMAS_ABOVE_CHANCE: f64 = 6.0;

/// A family of ions, an element or a repeating unit that the spectrum was tried for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Family {
    /// Such as `[M+Na-2H]-`, `Cl` or `CF2`.
    pub name: String,
    /// `ion`, `element` or `unit`.
    pub kind: String,
    /// Whether it was found, or else ruled out.
    pub found: bool,
    /// How many peaks lie where it would.
    pub size: usize,
    /// Why it was found or ruled out.
    pub evidence: String,
}

impl Family {
    pub(crate) fn new(kind: &str, name: &str, found: bool, size: usize, evidence: String) -> Self {
        Self { name: name.into(), kind: kind.into(), found, size, evidence }
    }
}

pub(super) fn stands_out(count: usize, by_chance: f64) -> bool {
    let count = count as f64;
    count > TIMES_CHANCE * by_chance && count - by_chance > SIGMAS_ABOVE_CHANCE * (by_chance + 1.0).sqrt()
}
