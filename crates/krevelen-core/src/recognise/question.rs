//! What is known of a spectrum before the first look at it.

use super::kind::SampleKind;
use super::usual::Usual;
use crate::chem::{Formula, Ion, Polarity};
use crate::search::ElementRanges;
use crate::spectrum::Cleaned;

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
    /// What the other samples of its study are.
    pub usual: Usual,
}

impl Question<'_> {
    /// The polarity that the file claims, or else that of the other samples.
    pub(super) fn hinted_polarity(&self, cleaned: &Cleaned) -> Option<Polarity> {
        cleaned.stated_polarity.or(self.usual.likely_polarity())
    }
}
