//! Many samples: aligned by formula, filtered, and compared. `docs/study.md` explains the method.

mod align;
mod blanks;
mod by_term;
mod cells;
mod cluster;
mod correlation;
mod design;
mod detection;
mod dispersion;
mod distances;
mod drift;
mod fates;
mod filters;
mod limits;
mod linear;
mod matching;
mod nmds;
mod ordination;
mod permanova;
mod presence;
mod reactions;
mod replicates;
mod significance;
mod transformations;

pub use crate::stats::{median, standard_deviation, variation};
pub use align::align;
pub use cells::{Alignment, Cell};
pub use cluster::{Merge, cluster, leaf_order};
pub use correlation::{Correlation, Spearman};
pub use design::Design;
pub use detection::Detection;
pub use dispersion::{Dispersion, dispersion, distances_to_centroid};
pub use distances::{Distance, Distances};
pub use drift::{Controls, Drift, LEAST_CONTROLS};
pub use fates::{Fate, Fates, Sighting, size_factors};
pub use filters::{Exclusion, Filters, Normalisation, Weighting};
pub use limits::{CommonLimit, Limit};
pub use linear::{LinearModel, Predictor, TermTest};
pub use nmds::{Nmds, nmds};
pub use ordination::{Ordination, ordinate, principal_components};
pub use permanova::{PERMUTATIONS, Permanova, permanova, permanova_of};
pub use presence::PresenceTest;
pub use reactions::{Pairs, REACTIONS, Reaction};
pub use replicates::{Agreement, Merged, Source};
pub use significance::{Difference, benjamini_hochberg, blocked_difference, unpaired_difference, welch};
pub use transformations::{Edge, Network, TRANSFORMATIONS, Unit};

use crate::chem::{Formula, Ion, Polarity};

/// A formula as one ion.
#[derive(Debug, Clone, PartialEq)]
pub struct Species {
    /// The neutral formula.
    pub formula: Formula,
    /// The ion.
    pub ion: Ion,
    /// Its exact m/z.
    pub mz: f64,
}

/// What a sample's assignment made of a peak.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum State {
    /// It has a formula.
    Assigned,
    /// It has none, and could take one.
    Open,
    /// It is an isotopologue or an artefact, or was filtered out.
    Taken,
}

/// One peak of a sample.
#[derive(Debug, Clone, Copy)]
pub struct Observed {
    /// Its m/z as read.
    pub measured: f64,
    /// Its m/z after calibration.
    pub mz: f64,
    /// Its height, less other ions' isotopologues.
    pub intensity: f64,
    /// What it is.
    pub state: State,
    /// Its formula or its best candidate, as a place among the species, with the probability.
    pub claim: Option<(u32, f32)>,
    /// Whether the sample would not have had that formula alone.
    pub is_lent: bool,
}

/// One sample.
#[derive(Debug, Clone)]
pub struct Measured {
    /// By rising m/z.
    pub peaks: Vec<Observed>,
    /// Its polarity.
    pub polarity: Polarity,
    /// A blank adds no formula to the list; it is only searched for the samples' formulae.
    pub is_blank: bool,
}

impl Measured {
    /// Each assigned peak with its species and probability.
    fn calls(&self) -> impl Iterator<Item = (&Observed, usize, f64)> + Clone {
        let call = |peak| Some((peak, Observed::call(peak)?));
        self.peaks.iter().filter_map(call).map(|(peak, (species, probability))| (peak, species, probability))
    }

    /// Each species that it holds, with its height.
    pub fn heights(&self) -> impl Iterator<Item = (usize, f64)> {
        self.calls().map(|(peak, species, _)| (species, peak.intensity))
    }

    /// Whether it takes part in the alignment.
    fn votes(&self) -> bool {
        !self.is_blank && self.calls().next().is_some()
    }
}

impl Observed {
    fn call(&self) -> Option<(usize, f64)> {
        let (species, probability) = self.claim.filter(|_| self.state == State::Assigned)?;
        Some((species as usize, probability.into()))
    }
}
