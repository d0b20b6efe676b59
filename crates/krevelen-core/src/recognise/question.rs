//! What is known of a spectrum before the first look at it.

use super::kind::SampleKind;
use crate::chem::{Formula, Ion, Polarity};
use crate::search::ElementRanges;

/// What is known beforehand.
#[derive(Debug, Clone, Copy, Default)]
pub struct Question<'a> {
    /// The kind of sample.
    pub kind: Option<SampleKind>,
    /// The polarity.
    pub polarity: Option<Polarity>,
    /// The ions.
    pub ions: Option<&'a [Ion]>,
    /// The elements.
    pub elements: Option<&'a ElementRanges>,
    /// Molecules that may be there.
    pub suspects: &'a [Formula],
    /// Whether the spectrum is to be calibrated on itself.
    pub calibrates_itself: bool,
}
