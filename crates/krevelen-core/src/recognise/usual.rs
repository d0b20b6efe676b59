//! What is usual among the other samples of a study.

use super::kind::SampleKind;
use crate::chem::Polarity;

/// The usual polarity is a hint only from this probability.
const LIKELY: f64 = 0.9;

/// Hints that a spectrum's own evidence can overrule. By default there are none.
#[derive(Debug, Clone, Copy, Default)]
pub struct Usual {
    /// The kind of most mixtures among them.
    pub(crate) kind: Option<SampleKind>,
    /// The commoner polarity, with the probability that one more sample has it.
    pub(crate) polarity: Option<(Polarity, f64)>,
    /// Whether the sample alone has shown that polarity and kind too.
    pub(crate) is_confirmed: bool,
    /// ln of the odds that one more sample is a complex mixture.
    pub(crate) ln_odds_of_mixture: f64,
}

impl Usual {
    pub(crate) fn likely_polarity(&self) -> Option<Polarity> {
        self.polarity.filter(|usual| usual.1 > LIKELY).map(|usual| usual.0)
    }
}
