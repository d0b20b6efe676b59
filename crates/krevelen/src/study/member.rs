//! One sample of a study, with the injections that it is made of.

use krevelen_core::chem::Polarity;
use krevelen_core::study::{Agreement, Limit, Measured};

use super::gather::Gathered;

/// One spectrum, as it was before it was merged with others.
pub(crate) struct Injection {
    pub name: String,
    pub polarity: Polarity,
    /// Its number in the order of injection.
    pub order: Option<f64>,
    /// The sum of its formulae's heights, and its detection limit, as measured.
    pub signal: f64,
    pub limit: Option<Limit>,
    /// Its Bray–Curtis distance from the nearest other injection of its sample.
    pub distance: Option<f64>,
    /// Each species that it holds, with its height; empty unless the study lists its injections.
    pub heights: Vec<(usize, f64)>,
}

/// One sample with all that is known of it.
pub(crate) struct Member {
    /// Of a merged sample, that of its first injection under the sample's name.
    pub gathered: Gathered,
    /// Its row of the metadata.
    pub row: Option<usize>,
    /// Whether it is a quality control.
    pub is_control: bool,
    pub injections: Vec<Injection>,
    /// How well its replicates agree, in the polarity in which they do so least.
    pub agreement: Option<Agreement>,
    /// The spectrum of each polarity, if it has two.
    pub polarities: Vec<Measured>,
    /// Its place among the study's pairs.
    pub pair: Option<usize>,
    /// Its intensity of each listed ion, and of each kept row normalised; 0 where absent.
    pub raw: Vec<f64>,
    pub normalised: Vec<f64>,
    /// What brings its anions and its cations to one scale; 1 unless polarities are joined.
    pub scales: [f64; 2],
}

/// The place of a polarity in [`Member::scales`].
pub(super) fn side(polarity: Polarity) -> usize {
    usize::from(polarity == Polarity::Positive)
}

impl Member {
    pub fn new(gathered: Gathered, row: Option<usize>, sample: &Measured, is_control: bool) -> Self {
        let own = Injection {
            name: gathered.name.clone(),
            polarity: sample.polarity,
            order: None,
            signal: sample.heights().map(|own| own.1).sum(),
            limit: None,
            distance: None,
            heights: Vec::new(),
        };
        let (polarities, raw, normalised) = Default::default();
        let (injections, agreement, pair) = (vec![own], None, None);
        Self { gathered, row, is_control, injections, agreement, polarities, pair, raw, normalised, scales: [1.0; 2] }
    }

    /// The geometric mean of its injections' detection limits.
    pub fn limit(&self) -> Option<Limit> {
        let limits: Vec<Limit> = self.injections.iter().filter_map(|one| one.limit).collect();
        let mean =
            |of: fn(&Limit) -> f64| limits.iter().map(|one| of(one).powf(1.0 / limits.len() as f64)).product::<f64>();
        (!limits.is_empty()).then(|| Limit { height: mean(|one| one.height), relative: mean(|one| one.relative) })
    }
}
