//! What an assignment is given: the peaks, and the user's choices. No round changes them.

use crate::chem::Formula;
use crate::company::{Others, Side};
use crate::recognise::SampleKind;
use crate::search::{Bounds, ElementRanges, SearchSpace, Walls};
use crate::spectrum::Cleaned;

#[derive(Debug)]
pub(super) struct Data {
    pub cleaned: Cleaned,
    pub options: Options,
    /// Where the search starts.
    pub start: SearchSpace,
    /// From 0 for single compounds to 1 for a complex mixture.
    pub clouds: f64,
    pub walls: Walls,
    pub outside: Outside,
    /// The rest of its study, if it is part of one.
    pub company: Option<Others>,
    /// Whether its peaks were moved on purpose, so that they must teach nothing of the instrument.
    pub is_decoy: bool,
}

/// What a run may try outside its search space.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outside {
    /// The element ranges, if the user gave them. They are then walls.
    pub elements: Option<ElementRanges>,
    /// The bounds that the user gave.
    pub bounds: Bounds,
    /// Whether the common contaminants are tried, within those walls.
    pub contaminants: bool,
    /// The user's own formulae, which no wall keeps out.
    pub suspects: Vec<Formula>,
    /// The same for permanent cations, each with its charge.
    pub cations: Vec<(Formula, i32)>,
}

impl Data {
    /// What the other samples of its polarity hold.
    pub fn others(&self) -> Option<&Side> {
        self.company.as_ref()?.of(self.start.ions[0].polarity())
    }
}

/// The choices that an assignment leaves to its user.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The expected share of wrong formulae among those reported.
    pub fdr: f64,
    /// A hard limit on the error after calibration.
    pub ppm: Option<f64>,
    /// In an oil each number of oxygens is a class of its own; in organic matter they are neighbours.
    pub kind: SampleKind,
    /// Whether to report formulae even if the calibration is doubtful or failed.
    pub keep_doubtful: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { fdr: 0.01, ppm: None, kind: SampleKind::OrganicMatter, keep_doubtful: false }
    }
}
