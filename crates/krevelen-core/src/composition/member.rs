//! One assigned ion of a sample.

use crate::chem::Formula;

/// One assigned ion.
#[derive(Debug, Clone, Copy)]
pub struct Member<'a> {
    /// The neutral formula.
    pub formula: Formula,
    /// The ion's name.
    pub ion: &'a str,
    /// Its m/z.
    pub mz: f64,
    /// The height of the monoisotopic peak, less other ions' share.
    pub intensity: f64,
    /// That, plus its own isotopologues.
    pub intensity_summed: f64,
}
