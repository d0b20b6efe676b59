//! What a study's inputs gave.

use std::path::Path;

use krevelen_core::study::{Measured, Species};

use super::gather::{Gathered, Gatherer, Inputs};
use super::load;
use super::progress::Progress;
use super::summary::Failure;
use crate::error::{Error, Result};
use crate::settings::Settings;

/// What the inputs gave.
#[derive(Default)]
pub(super) struct Samples {
    pub gathered: Vec<Gathered>,
    /// The peaks of each.
    pub measured: Vec<Measured>,
    pub species: Vec<Species>,
    pub failures: Vec<Failure>,
    pub warnings: Vec<String>,
}

impl Samples {
    /// Assigns the inputs that need it, and reads every peak table back.
    pub(super) fn assigned(
        inputs: &Inputs,
        folder: &Path,
        settings: &Settings,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut failures = Vec::new();
        let mut fail = |path: &Path, error: Error| {
            failures.push(Failure { input: path.display().to_string(), cause: error.to_string() })
        };
        let outcomes = Gatherer::new(folder, settings, progress)?.run(inputs)?;
        let gathered: Vec<_> = outcomes
            .into_iter()
            .filter_map(|outcome| outcome.map_err(|(path, error)| fail(&path, error)).ok())
            .collect();
        let (species, loaded) = load::load_all(&gathered);
        let (mut whole, mut measured) = (Vec::new(), Vec::new());
        for (one, loaded) in gathered.into_iter().zip(loaded) {
            match loaded {
                Ok((peaks, profiles)) => {
                    whole.push(Gathered { profiles, ..one });
                    measured.push(peaks);
                }
                Err(error) => fail(&one.path, error),
            }
        }
        Ok(Self { gathered: whole, measured, species, failures, warnings: Vec::new() })
    }
}
