//! What each kind of simulated sample holds. The abundances are chosen to be plausible, and are not measurements.

use super::recipe::Sample;
use super::series::{self, Series};
use crate::chem::{Ion, Polarity};

/// Names, each with a relative abundance.
type Abundances = &'static [(&'static str, f64)];

/// The shape of most of a sample.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bulk {
    OrganicMatter,
    Oil,
    Haze,
    Metabolites,
    Lipids,
    None,
}

/// One kind of sample in one polarity.
pub(super) struct Menu {
    pub bulk: Bulk,
    /// The heteroatoms of each class of the bulk.
    pub classes: Abundances,
    /// The ions of the bulk, whose heights scatter independently. The first is the main ion.
    pub ions: Abundances,
    /// Ions whose heights follow the main ion's.
    pub adducts: Abundances,
    /// Changes of formula, whose products follow the height of the unchanged molecule.
    pub substitutions: Abundances,
    /// The homologous series that stand out from the bulk.
    pub series: &'static [&'static [Series]],
}

const NOM: Abundances = &[("", 1.0), ("N", 0.05), ("N2", 0.015), ("S", 0.025), ("NS", 0.005), ("N3", 0.004)];
const HALOGENATED: Abundances = &[
    ("", 1.0),
    ("N", 0.04),
    ("S", 0.03),
    ("Cl", 0.12),
    ("Cl2", 0.04),
    ("Cl3", 0.01),
    ("Br", 0.04),
    ("Br2", 0.007),
    ("BrCl", 0.006),
];
const BASES: Abundances = &[
    ("N", 1.0),
    ("NS", 0.1),
    ("NO", 0.08),
    ("N2", 0.03),
    ("OS", 0.05),
    ("NS2", 0.015),
    ("NO2", 0.015),
    ("S", 0.02),
    ("NOS", 0.01),
    ("O2S", 0.008),
];
const ACIDS: Abundances =
    &[("O2", 1.0), ("N", 0.5), ("O", 0.15), ("O2S", 0.08), ("NS", 0.05), ("NO2", 0.03), ("O3", 0.03), ("O4", 0.02)];
const AROMATICS: Abundances = &[
    ("", 1.0),
    ("S", 0.7),
    ("S2", 0.15),
    ("N", 0.1),
    ("O", 0.07),
    ("OS", 0.04),
    ("S3", 0.02),
    ("NS", 0.02),
    ("N2", 0.005),
];
const MARINE: Abundances = &[("", 1.0), ("N", 0.15), ("N2", 0.06), ("S", 0.05), ("NS", 0.01), ("N3", 0.012)];
const SOIL: Abundances = &[("", 1.0), ("N", 0.08), ("N2", 0.02), ("S", 0.02), ("P", 0.08), ("NP", 0.01)];
const EFFLUENT: Abundances = &[("", 1.0), ("N", 0.12), ("N2", 0.04), ("S", 0.2), ("NS", 0.02)];
const HAZE: Abundances = &[("", 1.0), ("O", 0.05)];
const CHLORINATION: Abundances = &[("H-1Cl", 0.06), ("H-2Cl2", 0.02), ("H-3Cl3", 0.004)];

impl Sample {
    /// The polarity in which such a sample is usually measured.
    pub(super) fn usual_polarity(self) -> Polarity {
        match self {
            Self::Oil | Self::OilAppi | Self::Glycols | Self::Tholin | Self::Metabolites | Self::Lipids => {
                Polarity::Positive
            }
            _ => Polarity::Negative,
        }
    }
}

impl Menu {
    /// The ion that every compound has, and that its adducts follow.
    pub fn main_ion(&self) -> Ion {
        Ion::known(self.ions[0].0).remove(0)
    }

    pub fn of(sample: Sample, polarity: Polarity) -> Self {
        let (bulk, classes): (Bulk, Abundances) = match (sample, polarity) {
            (Sample::Nom | Sample::Chlorinated | Sample::Glycols | Sample::Pfas, _) => (Bulk::OrganicMatter, NOM),
            (Sample::Halogenated, _) => (Bulk::OrganicMatter, HALOGENATED),
            (Sample::Seawater, _) => (Bulk::OrganicMatter, MARINE),
            (Sample::Soil, _) => (Bulk::OrganicMatter, SOIL),
            (Sample::Wastewater, _) => (Bulk::OrganicMatter, EFFLUENT),
            (Sample::Oil, Polarity::Positive) => (Bulk::Oil, BASES),
            (Sample::Oil, Polarity::Negative) => (Bulk::Oil, ACIDS),
            (Sample::OilAppi, _) => (Bulk::Oil, AROMATICS),
            (Sample::Tholin, _) => (Bulk::Haze, HAZE),
            (Sample::Metabolites, _) => (Bulk::Metabolites, &[]),
            (Sample::Lipids, _) => (Bulk::Lipids, &[]),
            (Sample::Blank, _) => (Bulk::None, &[]),
        };
        Self {
            bulk,
            classes,
            ions: ions(sample, polarity),
            adducts: adducts(sample, polarity),
            substitutions: if sample == Sample::Chlorinated { CHLORINATION } else { &[] },
            series: match (sample, polarity) {
                (Sample::Wastewater, _) => &[series::GIANT_SURFACTANTS],
                (Sample::Glycols, _) => &[series::GLYCOLS],
                (Sample::Pfas, _) => &[series::FLUORINATED_ACIDS],
                (Sample::Blank, Polarity::Negative) => &[series::FATTY_ACIDS, series::TRACE_SURFACTANTS],
                (Sample::Blank, Polarity::Positive) => &[series::FATTY_ACIDS, series::GLYCOLS],
                _ => &[],
            },
        }
    }
}

fn ions(sample: Sample, polarity: Polarity) -> Abundances {
    match (sample, polarity) {
        (Sample::Nom, Polarity::Negative) => &[("[M-H]-", 1.0), ("[M+Cl]-", 0.004), ("[M-2H]2-", 0.005)],
        (Sample::Seawater, Polarity::Negative) => &[("[M-H]-", 1.0), ("[M-2H]2-", 0.005)],
        (Sample::OilAppi, Polarity::Negative) => &[("[M-H]-", 1.0), ("[M]-.", 0.4)],
        (_, Polarity::Negative) => &[("[M-H]-", 1.0)],
        (Sample::Nom | Sample::Halogenated, Polarity::Positive) => &[("[M+H]+", 0.5), ("[M+Na]+", 1.0)],
        (Sample::OilAppi, Polarity::Positive) => &[("[M]+.", 1.0), ("[M+H]+", 0.35)],
        (_, Polarity::Positive) => &[("[M+H]+", 1.0)],
    }
}

fn adducts(sample: Sample, polarity: Polarity) -> Abundances {
    match (sample, polarity) {
        (Sample::Nom | Sample::Halogenated | Sample::Oil | Sample::OilAppi | Sample::Tholin, _) => &[],
        (Sample::Seawater, Polarity::Negative) => {
            &[("[M+Cl]-", 0.08), ("[M+Na-2H]-", 0.05), ("[M+Na+Cl-H]-", 0.01), ("[M+Br]-", 0.015)]
        }
        (Sample::Wastewater | Sample::Glycols | Sample::Metabolites, Polarity::Negative) => &[("[M+Cl]-", 0.03)],
        (_, Polarity::Negative) => &[],
        (Sample::Seawater | Sample::Glycols, Polarity::Positive) => &[("[M+Na]+", 1.5), ("[M+K]+", 0.2)],
        (Sample::Lipids, Polarity::Positive) => &[("[M+Na]+", 0.4), ("[M+K]+", 0.7)],
        (Sample::Metabolites, Polarity::Positive) => &[("[M+Na]+", 0.3), ("[M+K]+", 0.1)],
        (_, Polarity::Positive) => &[("[M+Na]+", 1.0)],
    }
}
