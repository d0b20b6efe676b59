//! Seeded spectra whose every peak is known: a mixture of ions, measured by a model of an instrument.

mod derived;
mod export;
mod instrument;
mod lipids;
mod menu;
mod metabolites;
mod mixture;
mod recipe;
mod roughness;
mod run;
mod series;
mod species;
mod transient;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::Result;
use menu::Menu;
use species::Species;

pub use recipe::Analyser;
pub use recipe::Recipe;
pub use recipe::Sample;
pub use run::{Eluting, Run};
pub use species::Simulation;
pub use species::Truth;

impl Recipe {
    /// Draws the mixture and measures it.
    pub fn simulate(&self) -> Result<Simulation> {
        instrument::measure(self, &self.mixture()?, &mut self.random(0))
    }

    fn mixture(&self) -> Result<Vec<Species>> {
        self.check()?;
        let menu = Menu::of(self.sample, self.polarity.unwrap_or(self.sample.usual_polarity()));
        self.check_adducts(&menu.main_ion())?;
        Ok(mixture::draw(self, &menu, &mut ChaCha8Rng::seed_from_u64(self.seed)))
    }
}
