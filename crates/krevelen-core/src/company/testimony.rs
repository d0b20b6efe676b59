//! What one sample, assigned alone, has to tell the others.

use serde::{Deserialize, Serialize};

use crate::chem::{Formula, Ion, Polarity};
use crate::recognise::SampleKind;

/// A peak's formula, or its best candidate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    /// The neutral formula.
    pub formula: Formula,
    /// The place of its ion in [`Testimony::ions`].
    pub ion: u16,
    /// That it is right.
    pub probability: f32,
    /// Whether the error rate admitted it.
    pub is_accepted: bool,
    /// The peak's m/z as read.
    pub measured: f64,
    /// The peak's height.
    pub height: f32,
}

/// One sample's own result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Testimony {
    /// Whether the others may hear it. Neutral masses and formulae without probabilities say nothing to them.
    pub vouches: bool,
    /// Its polarity.
    pub polarity: Polarity,
    /// Its kind, if its preset has one.
    pub kind: Option<SampleKind>,
    /// The families that were tried, each with its probability.
    pub families: Vec<(String, f64)>,
    /// The ions that were searched.
    pub ions: Vec<Ion>,
    /// At most one for each ion of a formula.
    pub claims: Vec<Claim>,
}

impl Testimony {
    /// Whether it has formulae, without which its polarity and kind are guesses.
    pub fn has_formulae(&self) -> bool {
        self.claims.iter().any(|claim| claim.is_accepted)
    }

    /// The ion of a claim.
    pub fn ion(&self, claim: &Claim) -> &Ion {
        &self.ions[usize::from(claim.ion)]
    }

    /// The exact m/z of a claim.
    pub fn mz(&self, claim: &Claim) -> f64 {
        self.ion(claim).mz(claim.formula.mass())
    }
}
