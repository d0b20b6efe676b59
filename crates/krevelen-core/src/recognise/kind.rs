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

/// A member of a cloud has neighbours along CH2, H2 and C, as lipids do too. Unlike those it also has one along O, or
/// four double bonds away.
const CLOUD_STEPS: [&[f64]; 4] = [&[14.015_650], &[2.015_650], &[12.0], &[15.994_915, 8.062_600]];
/// A neighbour is at least this tall, against the peak.
const LEAST_NEIGHBOUR: f64 = 0.15;
/// The share of anchors in a cloud up to which a spectrum is wholly of single compounds, and from which it is wholly a
/// mixture. Real extracts have up to 0.1, and sparse soils from 0.42.
const IN_CLOUDS: (f64, f64) = (0.19, 0.38);
/// Programs that find features miss many of a mixture's humps, so the share in a run counts so many times.
const OVER_TIME: f64 = 1.9;
/// The same two ends for the share of anchors with plain formulae, which a list of a mixture's tallest peaks keeps.
const PLAIN: (f64, f64) = (0.35, 0.65);

/// How far a spectrum is a complex mixture, from 0 to 1.
pub(super) fn clouds(cleaned: &Cleaned, anchors: &[Signal], plain_share: f64) -> f64 {
    let has = |signal: &Signal, steps: &[f64]| {
        let ratios = steps.iter().flat_map(|step| [*step, -step]).map(|shift| cleaned.neighbour_ratio(signal, shift));
        ratios.flatten().any(|ratio| ratio > LEAST_NEIGHBOUR)
    };
    let is_in_cloud = |signal: &&Signal| CLOUD_STEPS.iter().all(|steps| has(signal, steps));
    let in_clouds = anchors.iter().filter(is_in_cloud).count() as f64 / anchors.len().max(1) as f64;
    ramp(in_clouds * if cleaned.has_times() { OVER_TIME } else { 1.0 }, IN_CLOUDS).max(ramp(plain_share, PLAIN))
}
