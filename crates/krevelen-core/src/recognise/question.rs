//! What is known of a spectrum before the first look at it.

use super::kind::SampleKind;
use super::usual::Usual;
use crate::chem::{Atom, Formula, Ion, Polarity};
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
    /// Whether a polarity, and a kind of mixture, may still be the answer.
    pub(super) fn is_open(&self, polarity: Polarity, kind: Option<SampleKind>) -> bool {
        let settled = Some(self.usual).filter(|usual| usual.is_confirmed).unwrap_or_default();
        self.polarity.or(settled.likely_polarity()).is_none_or(|asked| asked == polarity)
            && kind.zip(settled.kind).is_none_or(|(kind, settled)| kind == settled)
    }

    /// Whether the user's elements demand an atom that no plain formula of a mixture has.
    pub(super) fn rules_out_plain(&self) -> bool {
        let is_plain = |atom: Atom| [Atom::C, Atom::H, Atom::N, Atom::O, Atom::S].contains(&atom);
        self.elements.is_some_and(|given| given.iter().any(|(atom, least, _)| least > 0 && !is_plain(atom)))
    }

    /// The polarity that the file claims, or else that of the other samples.
    pub(super) fn hinted_polarity(&self, cleaned: &Cleaned) -> Option<Polarity> {
        cleaned.stated_polarity.or(self.usual.likely_polarity())
    }
}
