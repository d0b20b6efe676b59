//! The kinds of sample, and how far a spectrum is of clouds or of single compounds.

use crate::spectrum::{Cleaned, Signal};
use crate::stats::ramp;

crate::keywords! {
    /// The kinds of sample whose plain classes are known.
    SampleKind, "kind of sample" {
        /// Natural organic matter, where CHO formulae with several oxygens lead.
        OrganicMatter = "organic matter",
        /// Petroleum, where hydrocarbons and classes with one or two heteroatoms lead.
        Oil = "oil",
        /// A haze or polymer of C, H and much N.
        NitrogenRich = "nitrogen-rich",
        /// Single compounds and short series, as in an extract or a blank.
        Compounds = "compounds",
    }
}

/// The masses of CH2, H2 and C. A member of a cloud has a neighbour along each; one of a series along one at most.
const CLOUD_STEPS: [f64; 3] = [14.015_650, 2.015_650, 12.0];
/// A neighbour is at least this tall, against the peak.
const LEAST_NEIGHBOUR: f64 = 0.15;

/// The share of anchors in a cloud up to which a spectrum is wholly of single compounds, and from which it is wholly a
/// mixture. Real extracts have up to 0.12, and sparse soils from 0.43.
const IN_CLOUDS: (f64, f64) = (0.1, 0.4);
/// The same of the share of anchors with plain formulae, which a short list of a mixture's tallest peaks keeps.
const PLAIN: (f64, f64) = (0.35, 0.65);

/// How far a spectrum is a complex mixture, from 0 to 1.
pub(super) fn clouds(cleaned: &Cleaned, anchors: &[Signal], plain_share: f64) -> f64 {
    let has = |signal: &Signal, step: f64| {
        [step, -step].iter().any(|shift| cleaned.neighbour_ratio(signal, *shift).is_some_and(|ratio| ratio > LEAST_NEIGHBOUR))
    };
    let in_cloud = |signal: &&Signal| CLOUD_STEPS.iter().all(|step| has(signal, *step));
    let in_clouds = anchors.iter().filter(in_cloud).count() as f64 / anchors.len().max(1) as f64;
    ramp(in_clouds, IN_CLOUDS).max(ramp(plain_share, PLAIN))
}
