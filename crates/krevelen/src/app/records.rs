//! What was made, each thing with what it was made from. Whether it is stale is never stored.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::changes::Changes;
use super::choices::Typed;
use crate::error::Result;
use crate::input::files::{listing, result_name};
use crate::results::summary::Summary;
use crate::study::folder::Study;
use crate::study::gather::SAMPLES;
use crate::study::stamp::checksum;

pub(super) const RESULTS: &str = "results";
pub(super) const STUDY: &str = "study";

/// One sample's results on the disk.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Sample {
    pub name: String,
    /// The settings that were asked for, and those of them that applied to its input.
    pub wanted: Typed,
    pub used: Typed,
    /// The peak table first.
    pub files: Vec<PathBuf>,
    /// That of its summary, by which a reopened work knows that the files are still these.
    pub checksum: Option<String>,
    /// New whenever the files are.
    pub stamp: u64,
    pub verdict: String,
    pub tone: String,
    pub formulae: usize,
    #[serde(skip)]
    pub changes: Option<Arc<Changes>>,
}

/// How the last whole try at an input ended.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Try {
    pub wanted: Typed,
    /// All samples that the input holds.
    pub names: Vec<String>,
    pub failure: Option<String>,
    /// What else a file that is no spectrum could serve as: `sheet`, `suspects` or `calibrate`.
    pub uses: Vec<String>,
}

/// What an input gave. A try that fails leaves the samples of the one before it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub last: Option<Try>,
    pub samples: Vec<Sample>,
}

/// One table that a study reads.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Part {
    pub table: PathBuf,
    /// The input and the settings that the table is made from; `None` if it was given as it is.
    pub assigned_from: Option<(PathBuf, Typed)>,
}

/// All that a study depends on.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct Recipe {
    pub parts: Vec<Part>,
    pub sheet: Vec<Vec<String>>,
    pub settings: Typed,
    pub options: Typed,
}

/// The study in the folder `study`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Studied {
    pub recipe: Recipe,
    /// Whether it came with a drop, so that its recipe is only what came with it.
    pub is_earlier: bool,
    pub checksum: Option<String>,
    pub files: Vec<PathBuf>,
    /// Each sample's final tables and summary.
    pub of_samples: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub stamp: u64,
}

pub(super) fn summary_file(name: &str) -> PathBuf {
    Path::new(RESULTS).join(format!("{name}.summary.json"))
}

impl Sample {
    pub fn new(name: String, files: Vec<PathBuf>, summary: &Summary, [wanted, used]: [Typed; 2]) -> Self {
        let (card, formulae) = (crate::draw::report::spectrum::trust(summary), summary.counts.distinct_formulae);
        let (verdict, tone, checksum) =
            (card.answer, format!("{:?}", card.tone).to_lowercase(), checksum(&summary_file(&name)));
        Self { name, wanted, used, files, checksum, stamp: 0, verdict, tone, formulae, changes: None }
    }

    pub fn summary(&self) -> Result<Summary> {
        Summary::from_file(&summary_file(&self.name))
    }

    pub fn is_on_disk(&self) -> bool {
        self.files.iter().all(|file| file.is_file()) && checksum(&summary_file(&self.name)) == self.checksum
    }
}

impl Studied {
    /// Reads the folder `study`. One that someone sent may list any file, so only plain names are taken.
    pub fn new(recipe: Recipe, is_earlier: bool, stamp: u64) -> Result<Self> {
        let (study, folder) = (Study::open(STUDY)?, Path::new(STUDY));
        let summary = study.summary();
        let is_listed = |file: &PathBuf| {
            summary.files.iter().map(String::as_str).chain(["study.json"]).any(|name| *file == folder.join(name))
        };
        let is_of_sample = |file: &PathBuf| {
            let name = file.file_name().and_then(|name| result_name(name.to_str()?));
            summary.samples.iter().flat_map(|sample| sample.tables()).any(|own| Some(own.as_str()) == name)
        };
        let failures = summary.failures.iter().map(|failure| failure.cause.clone());
        Ok(Self {
            recipe,
            is_earlier,
            checksum: checksum(&folder.join("study.json")),
            files: listing(folder)?.into_iter().filter(is_listed).collect(),
            of_samples: listing(&folder.join(SAMPLES)).into_iter().flatten().filter(is_of_sample).collect(),
            warnings: failures.chain(summary.warnings.iter().cloned()).collect(),
            stamp,
        })
    }
}
