//! What a study's inputs gave.

use std::path::Path;

use krevelen_core::study::{Measured, Species};
use rayon::prelude::*;

use super::gather::{Gathered, Gatherer, Inputs};
use super::progress::Progress;
use super::summary::Failure;
use super::together::{Witnesses, lend};
use super::{load, lost};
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
    /// Assigns the inputs that need it, then all of them together if the study `lends`, and reads every peak table back.
    pub(super) fn assigned(
        inputs: &Inputs,
        (folder, settings): (&Path, &Settings),
        lends: bool,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut failures = Vec::new();
        let mut fail = |path: &Path, error: Error| {
            failures.push(Failure { input: path.display().to_string(), cause: error.to_string() })
        };
        let (mut outcomes, count) = Gatherer::new(folder, settings, lends, progress)?.run(inputs)?;
        if lends {
            outcomes = lend(outcomes, (folder, settings), count, progress)?;
        }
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
        let witnesses = Witnesses::at(folder);
        whole.par_iter_mut().zip(&measured).filter(|(one, _)| one.summary.lent.is_some()).try_for_each(
            |(one, now)| witnesses.read(&one.name).map(|alone| one.lost = lost::of(&alone, now, &species)),
        )?;
        Ok(Self { gathered: whole, measured, species, failures, warnings: Vec::new() })
    }
}
