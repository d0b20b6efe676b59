//! A study: many samples gathered, aligned, compared, and kept in a folder.

mod by_time;
mod cautions;
pub(crate) mod compare;
mod design;
mod estimable;
pub(crate) mod factors;
mod fates;
pub(crate) mod findings;
pub(crate) mod folder;
mod formularity;
pub(crate) mod gather;
mod given;
pub(crate) mod gradients;
mod injections;
pub(crate) mod levels;
mod load;
mod lost;
pub(crate) mod matrix;
mod means;
mod measures;
mod member;
mod merge;
pub(crate) mod metadata;
pub(crate) mod methods;
mod model;
pub(crate) mod numbers;
pub(crate) mod options;
pub(crate) mod ordinations;
mod over_time;
mod peak_table;
mod prepare;
pub(crate) mod progress;
mod quality;
mod reactions;
pub(crate) mod reread;
mod rows;
mod samples;
mod sift;
pub(crate) mod stamp;
pub(crate) mod summary;
mod tables;
pub(crate) mod terms;
mod together;
mod units;
pub(crate) mod words;
mod write;

use std::path::{Path, PathBuf};

use krevelen_core::study::Normalisation;

use crate::error::{Error, Result};
use crate::input::files::real;
use crate::settings::Settings;
use factors::Factors;
use folder::{FILES, Study};
use gather::Inputs;
use matrix::Matrix;
use member::Member;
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
        let own_units = options.transformations.clone();
        let other_tables = [metadata, settings.suspects.as_deref(), own_units.as_deref()];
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
        let mut metadata = metadata.map(Metadata::read).transpose()?.unwrap_or_default();
        let factors = Factors::of(&metadata, &mut resolved)?;
        let _locks = gather::lock(folder)?;
        let Samples { gathered, measured, species, failures, mut warnings } = if resolved.keep_formulae {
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
        let samples = gathered.into_iter().zip(measured).zip(rows).map(|((gathered, mut sample), row)| {
            sample.is_blank = metadata.is_blank(row);
            (Member::new(gathered, row, &sample, metadata.is_control(row)), sample)
        });
        let prepared = prepare::prepare(samples.collect(), (&mut metadata, &factors), &resolved, &mut warnings)?;
        let matrix = Matrix::new(prepared, species, (metadata, factors), resolved, settings)?;
        go_on(progress)?;
        matrix.write(folder, settings, &mut matrix.summary(settings, options, failures, warnings))?;
        match matrix.why_nothing_is_compared() {
            Some(why) => Err(Error::Input(format!(
                "{why}, so nothing could be compared; see {}",
                folder.join("samples.csv").display()
            ))),
            None => Self::open(folder),
        }
    }
}
