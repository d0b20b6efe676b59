//! A study's list of formulae, with each sample's peak for each.

/// One formula in one sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cell {
    /// The formula's place in the study's list.
    pub row: u32,
    /// The peak's place in its sample.
    pub peak: u32,
    /// That the peak is this formula. A blank's peak is matched by its m/z alone, and has none.
    pub probability: Option<f32>,
    /// Whether the sample alone gave the peak no formula, or another.
    pub is_filled: bool,
}

/// A study's formulae.
#[derive(Debug, Clone, Default)]
pub struct Alignment {
    /// The list, by rising m/z: each species' place, and its probability.
    pub list: Vec<(usize, f64)>,
    /// For each sample, by row.
    pub cells: Vec<Vec<Cell>>,
    /// The blanks that share too few peaks with the samples to be calibrated on them.
    pub unanchored_blanks: Vec<usize>,
}
