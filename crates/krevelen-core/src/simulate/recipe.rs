//! What to simulate: the kind of sample, the instrument and the seed.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::chem::{Formula, Ion, Polarity};
use crate::{Error, Result};

/// The largest ratio of an adduct to its main ion.
const LARGEST_ADDUCT_RATIO: f64 = 100.0;

crate::keywords! {
    /// What is simulated.
    Sample, "sample" {
        /// Natural organic matter.
        Nom = "nom",
        /// Organic matter that has been chlorinated and brominated.
        Halogenated = "halogenated",
        /// A crude oil by electrospray: nitrogen bases in positive mode, acids and carbazoles in negative.
        Oil = "oil",
        /// A crude oil by photoionisation: hydrocarbons and sulfur classes, as radicals too.
        OilAppi = "oil-appi",
        /// Marine organic matter, with adducts of chloride and bromide and with sodium salts.
        Seawater = "seawater",
        /// Organic matter that truly holds phosphorus.
        Soil = "soil",
        /// Organic matter under giant peaks of surfactants.
        Wastewater = "wastewater",
        /// Lightly chlorinated organic matter, in which a product's height follows its precursor's.
        Chlorinated = "chlorinated",
        /// Organic matter with polyethylene and polypropylene glycols, and with adducts of sodium and potassium.
        Glycols = "glycols",
        /// Organic matter with three series of fluorinated acids.
        Pfas = "pfas",
        /// A nitrogen-rich haze.
        Tholin = "tholin",
        /// A cell extract, whose compounds lie outside any series.
        Metabolites = "metabolites",
        /// Fatty acids, surfactants and noise.
        Blank = "blank",
        /// Phospholipids and triglycerides.
        Lipids = "lipids",
    }
}

crate::keywords! {
    /// The mass analyser, which sets how resolving power falls with m/z and what artefacts there are.
    Analyser, "analyser" {
        /// FT-ICR, with side lobes.
        Icr = "icr",
        /// Orbitrap, with shoulders.
        Orbitrap = "orbitrap",
        /// Time of flight.
        Tof = "tof",
    }
}

/// What to simulate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// The same seed gives the same mixture, whatever the instrument.
    pub seed: u64,
    /// The kind of sample.
    pub sample: Sample,
    /// The polarity; by default positive for an oil, glycols, a tholin, metabolites and lipids, and otherwise negative.
    pub polarity: Option<Polarity>,
    /// About how many compounds stand above the detection limit at the default noise. Adducts, chlorinated products
    /// and series of pollutants come on top. An extract of metabolites has an eighth as many, and a blank none.
    pub compounds: usize,
    /// How many compounds lie outside any series.
    pub lone_compounds: usize,
    /// The analyser.
    pub analyser: Analyser,
    /// The resolving power at m/z 400; by default 500,000, 170,000 or 40,000, by analyser.
    pub resolving_power: Option<f64>,
    /// The size of the calibration error in ppm. It drifts with m/z by about a third of that.
    pub drift_ppm: f64,
    /// The noise, as a multiple of the default; more of it hides more compounds. Peaks are listed from S/N 4.
    pub noise: f64,
    /// How many noise peaks there are for each real one.
    pub noise_peaks: f64,
    /// Another measurement of the same mixture, with its own noise and drift.
    pub replicate: u64,
    /// How far the mixture has been bleached, as by light: from 0 to 1, aromatic compounds fade.
    pub bleaching: f64,
    /// How far the instrument is from ideal, from 0 to 1. Tall peaks stand off the calibration curve, their
    /// isotopologues read low, and small peaks vanish beside them.
    pub roughness: f64,
    /// Further ions of every compound, each with the typical ratio of its height to the main ion's. The ratio varies
    /// smoothly with O/C and m/z, and scatters. An ion that the sample has already is replaced, or at 0 removed.
    pub adducts: Vec<(Ion, f64)>,
    /// Changes of formula, such as `H-1I` for iodine in place of hydrogen, each with the typical ratio of a product's
    /// height to its precursor's.
    pub products: Vec<(Formula, f64)>,
    /// The share of the ions that also occur with a quarter of their carbon as 13C, as after feeding a tracer.
    pub labelled: f64,
    /// The share of the peaks above m/z 450 that are split in two, as by a drifting field.
    pub split: f64,
    /// The share of the peaks that are listed twice.
    pub listed_twice: f64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            seed: 1,
            sample: Sample::Nom,
            polarity: None,
            compounds: 3500,
            lone_compounds: 40,
            analyser: Analyser::Icr,
            resolving_power: None,
            drift_ppm: 3.0,
            noise: 1.0,
            noise_peaks: 0.2,
            replicate: 0,
            bleaching: 0.0,
            roughness: 0.0,
            adducts: Vec::new(),
            products: Vec::new(),
            labelled: 0.0,
            split: 0.0,
            listed_twice: 0.0,
        }
    }
}

impl Recipe {
    pub(super) fn check(&self) -> Result<()> {
        for (name, value, min, max) in [
            ("compounds", self.compounds as f64, 0.0, 200_000.0),
            ("lone-compounds", self.lone_compounds as f64, 0.0, 10_000.0),
            ("resolving-power", self.resolving_power.unwrap_or(1e5), 5e3, 2e7),
            ("drift", self.drift_ppm, -1000.0, 1000.0),
            ("noise", self.noise, 0.01, 1000.0),
            ("noise-peaks", self.noise_peaks, 0.0, 20.0),
            ("bleaching", self.bleaching, 0.0, 1.0),
            ("roughness", self.roughness, 0.0, 1.0),
            ("labelled", self.labelled, 0.0, 1.0),
            ("split", self.split, 0.0, 1.0),
            ("listed-twice", self.listed_twice, 0.0, 1.0),
        ]
        .into_iter()
        .chain(self.products.iter().map(|(_, ratio)| ("products", *ratio, 0.0, LARGEST_ADDUCT_RATIO)))
        {
            if !(min..=max).contains(&value) {
                return Err(Error::Invalid(format!("--{name} must be from {min} to {max}, not {value}")));
            }
        }
        Ok(())
    }

    pub(super) fn check_adducts(&self, main: &Ion) -> Result<()> {
        for (ion, ratio) in &self.adducts {
            let fault = if ion.polarity() != main.polarity() {
                format!("{ion} cannot be seen in --mode {}", main.polarity())
            } else if ion == main {
                format!("{ion} is the main ion of this sample, which the others follow")
            } else if !(0.0..=LARGEST_ADDUCT_RATIO).contains(ratio) {
                format!("the ratio of {ion} must be from 0 to {LARGEST_ADDUCT_RATIO}, not {ratio}")
            } else {
                continue;
            };
            return Err(Error::Invalid(format!("--adducts: {fault}")));
        }
        Ok(())
    }

    /// The draws of this replicate's measurement; those of each further `part` of it are apart.
    pub(super) fn random(&self, part: u64) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(self.replicate.wrapping_add(1).max(1).wrapping_add(part << 32));
        random
    }
}
