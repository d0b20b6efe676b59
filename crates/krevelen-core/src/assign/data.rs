//! What an assignment is given: the peaks, and the user's choices. No round changes them.

use crate::recognise::SampleKind;
use crate::spectrum::Cleaned;

#[derive(Debug)]
pub(super) struct Data {
    pub cleaned: Cleaned,
    pub options: Options,
    /// Whether its peaks were moved on purpose, so that they must teach nothing of the instrument.
    pub is_decoy: bool,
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
    /// Whether an ion that is both, such as `[M+Cl]-` of CHO and `[M-H]-` of CHOCl, is named as the adduct.
    pub prefer_adducts: bool,
    /// One bit for each ion of the search that names only what no other ion does, such as a dimer.
    pub last_resort_ions: u32,
    /// Whether to report formulae even if the calibration is doubtful or failed.
    pub keep_doubtful: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            fdr: 0.01,
            ppm: None,
            kind: SampleKind::OrganicMatter,
            prefer_adducts: true,
            last_resort_ions: 0,
            keep_doubtful: false,
        }
    }
}
