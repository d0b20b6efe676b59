//! What the user has given: inputs, settings, the study's options and its sheet. Everything else follows from it.
//!
//! The process works within the work's own folder, so every path is relative, as in the commands that repeat the work.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::choices::{Choices, Typed};

/// A spectrum, or the peak table of an earlier run.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Input {
    pub id: u64,
    /// Its file is called as its results are, so that the commands name them alike.
    pub source: PathBuf,
    pub name: String,
    /// An earlier result stays as it is when the settings change.
    pub is_earlier: bool,
    /// Settings for it alone, which beat the others.
    pub own: Typed,
    /// Those of its samples that were removed.
    pub left_out: BTreeSet<String>,
}

#[derive(Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Plan {
    pub inputs: Vec<Input>,
    pub choices: Choices,
    /// The study's metadata, its header first.
    pub sheet: Vec<Vec<String>>,
}

impl Plan {
    pub fn input(&self, id: u64) -> Option<&Input> {
        self.inputs.iter().find(|input| input.id == id)
    }

    /// The settings that an input is to be assigned with.
    pub fn wanted(&self, input: &Input) -> Typed {
        let all = self.choices.settings.iter().chain(&input.own).filter(|_| !input.is_earlier);
        all.map(|(name, value)| (name.clone(), value.clone())).collect()
    }

    /// Whether a sample of an input belongs to the work.
    pub fn holds(&self, input: u64, sample: &str) -> bool {
        self.input(input).is_some_and(|input| !input.left_out.contains(sample))
    }
}
