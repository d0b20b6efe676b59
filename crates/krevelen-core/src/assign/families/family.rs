//! What the summary says of a family.

use serde::{Deserialize, Serialize};

/// A family of ions, an element or a repeating unit that the spectrum was tried for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Family {
    /// Such as `[M+Na-2H]-`, `Cl` or `CF2`.
    pub name: String,
    /// `ion`, `element`, `label` or `unit`.
    pub kind: String,
    /// Whether it is likelier than not.
    pub found: bool,
    /// How many peaks lie where it would.
    pub size: usize,
    /// Why it was found or ruled out.
    pub evidence: String,
    /// That the spectrum holds it. A repeating unit has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probability: Option<f64>,
}

impl Family {
    pub(crate) fn new(kind: &str, name: &str, found: bool, size: usize, evidence: String) -> Self {
        Self { name: name.into(), kind: kind.into(), found, size, evidence, probability: None }
    }
}
