//! A study: many samples gathered, aligned, compared, and kept in a folder.

mod by_time;
pub(crate) mod compare;
mod design;
mod factors;
mod fates;
pub(crate) mod findings;
pub(crate) mod folder;
mod formularity;
pub(crate) mod gather;
mod given;
pub(crate) mod gradients;
pub(crate) mod levels;
mod load;
mod lost;
pub(crate) mod matrix;
mod means;
pub(crate) mod metadata;
pub(crate) mod methods;
mod numbers;
pub(crate) mod options;
mod ordinations;
mod over_time;
mod peak_table;
pub(crate) mod progress;
mod quality;
mod reread;
mod rows;
mod samples;
mod stamp;
pub(crate) mod summary;
mod tables;
mod together;
pub(crate) mod words;
mod write;

use std::path::{Path, PathBuf};

use krevelen_core::study::Normalisation;

use crate::error::{Error, Result};
use crate::input::files::real;
use crate::settings::Settings;
use factors::Factors;
use folder::{FILES, Study};
use gather::{Inputs, Member};
use matrix::Matrix;
use metadata::Metadata;
use options::StudyOptions;
use progress::{Progress, go_on};
use samples::Samples;

impl Study {
    /// Runs a study of peak lists, folders and earlier results into `folder`. An input that fails does not stop it,
    /// and is listed in the summary's `failures`.
    pub fn run(
        inputs: &[PathBuf],
        metadata: Option<&Path>,
        folder: &Path,
        settings: &Settings,
        options: &StudyOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        settings.check()?;
        let mut options = options.clone();
        let other_tables = [metadata, settings.suspects.as_deref()];
        let (mut resolved, inputs) = (options.resolve()?, Inputs::find(inputs, other_tables, settings)?);
        let ours: Vec<PathBuf> = FILES.iter().map(|name| real(&folder.join(name))).collect();
        if let Some(input) = inputs
            .lists
            .iter()
            .map(PathBuf::as_path)
            .chain(other_tables.into_iter().flatten())
            .find(|input| ours.contains(&real(input)))
        {
            return Err(Error::Usage(format!(
                "the study would write over its input {}; choose another folder with -o",
                input.display()
            )));
        }
        let metadata = metadata.map(Metadata::read).transpose()?.unwrap_or_default();
        let factors = Factors::of(&metadata, &mut resolved)?;
        let _locks = gather::lock(folder)?;
        let Samples { gathered, mut measured, species, failures, mut warnings } = if resolved.keep_formulae {
            given::read(
                &inputs,
                (&metadata, resolved.normalise != Normalisation::Presence),
                folder,
                settings,
                progress,
            )?
        } else {
            Samples::assigned(&inputs, (folder, settings), !resolved.alone && settings.lends(), progress)?
        };
        if gathered.is_empty() {
            let causes: Vec<&str> = failures.iter().take(20).map(|failure| failure.cause.as_str()).collect();
            return Err(Error::Input(format!("no input gave a sample\n{}", causes.join("\n")).trim_end().into()));
        }

        let failed: Vec<String> = failures.iter().map(|failure| failure.input.clone()).collect();
        let rows = metadata.match_rows(&gathered, &failed, &mut warnings);
        measured.iter_mut().zip(&rows).for_each(|(sample, row)| sample.is_blank = metadata.is_blank(*row));
        if measured.iter().all(|sample| sample.is_blank) {
            return Err(Error::Input(
                "the metadata marks every sample as a blank, so there is nothing to study".into(),
            ));
        }
        let members = gathered.into_iter().zip(rows).map(|(gathered, row)| Member {
            gathered,
            row,
            pair: None,
            raw: Vec::new(),
            normalised: Vec::new(),
        });
        let matrix = Matrix::new(members.collect(), measured, species, (metadata, factors), resolved);
        go_on(progress)?;
        matrix.write(folder, settings, &mut matrix.summary(settings, options, failures, warnings))?;
        Self::open(folder)
    }
}
