//! The sites of the lattice: what is believed of each formula and ion, and of its surroundings.

use crate::assign::contest::NONE;
use crate::search::Found;
use crate::spectrum::Cleaned;
use crate::stats::student_below;

/// From these odds, a site is expected in the peak that it lies in.
const EXPECTED_ODDS: f32 = 0.1;

/// One formula and ion, seen or not.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub found: Found,
    pub class: u32,
    /// The signal in which its ion would lie, or `NONE`.
    pub peak: u32,
    /// Its row in `Lattice::neighbours`, or `NONE`.
    pub row: u32,
    /// Whether that peak is known to have its ion among the candidates.
    pub is_nominated: bool,
    pub own: Occupant,
    pub around: Surroundings,
    /// The support of the round before, from which its own neighbours' part is taken back.
    pub last_support: f32,
    /// The odds that it is occupied, and the mean and variance of its level if so.
    pub odds: f32,
    pub level: f32,
    pub level_variance: f32,
}

/// What is believed of a site itself.
#[derive(Debug, Clone, Copy, Default)]
pub struct Occupant {
    pub presence: f32,
    // Sums weighted by probability, over the peaks that may be it.
    pub level: f32,
    pub z: f32,
    pub lone: f32,
    pub odds: f32,
}

/// Sums over a site's neighbours, by weight and presence.
#[derive(Debug, Clone, Copy, Default)]
pub struct Surroundings {
    /// From 0 to 1.
    pub support: f32,
    /// How many neighbours are present.
    pub count: f32,
    pub level: f32,
    /// Their errors in standard deviations.
    pub z: f32,
    pub homologues: f32,
    pub homologue_level: f32,
}

/// A monoisotopic ion that its neighbours expect within a peak.
#[derive(Debug, Clone, Copy, Default)]
pub struct Unresolved {
    pub site: u32,
    pub mz: f64,
    /// That it is there, if another ion leads the peak; and its share then.
    pub probability: f64,
    pub share: f64,
}

impl Site {
    /// Whether its neighbours expect it in a measured peak.
    pub fn is_expected(&self) -> bool {
        self.peak != NONE && self.odds > EXPECTED_ODDS
    }

    pub fn as_unresolved(&self, place: u32, cleaned: &Cleaned) -> Unresolved {
        let below_peak = f64::from(self.level) - cleaned.signals[self.peak as usize].level;
        let below =
            |ln_share: f64| f64::from(self.odds) * student_below(ln_share - below_peak, self.level_variance.into());
        // It matters from 5% of the peak, and above half it would lead.
        let probability = ((below(-0.7) - below(-3.0)) / (1.0 + below(-0.7))).min(0.8);
        Unresolved { site: place, mz: self.found.mz, probability, share: below_peak.exp().clamp(0.08, 0.4) }
    }
}
