//! Many inputs at once: found in folders and archives, given names that cannot collide, and run in parallel.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use krevelen_io::{FolderLock, stem};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::input::files::{MAX_NAME_BYTES, file_name, inputs_at, real, result_name};
use crate::input::{Input, sample_name};
use crate::results::summary::Summary;
use crate::settings::Settings;
use crate::settings::values::Calibrate;

/// One sample's results on disk.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Saved {
    /// What its files are called.
    pub name: String,
    /// Its summary.
    pub summary: Summary,
    /// Its files, the peak table first.
    pub files: Vec<PathBuf>,
}

/// Inputs that are assigned into one folder.
#[derive(Debug)]
pub struct Batch {
    /// Each file with its name, or why a folder gave none.
    pub(crate) inputs: Vec<Result<(PathBuf, String)>>,
    folder: PathBuf,
    settings: Settings,
    /// The names in use, in lower case since some file systems ignore it.
    taken: Mutex<HashSet<String>>,
}

impl Batch {
    /// Finds the files of `inputs`, which are files, folders or zip archives, and names their results.
    pub fn new(inputs: &[PathBuf], folder: &Path, settings: &Settings) -> Result<Self> {
        settings.check().and_then(|()| settings.calibrants()).and_then(|_| settings.suspect_list())?;
        let suspects = settings.suspects.as_deref().map(real);
        let mut seen = HashSet::new();
        let expand = |input: &PathBuf| match inputs_at(input, settings) {
            Ok(files) => {
                files.into_iter().filter(|file| file == input || Some(real(file)) != suspects).map(Ok).collect()
            }
            Err(error) => vec![Err(error)],
        };
        let files: Vec<Result<PathBuf>> = inputs
            .iter()
            .flat_map(expand)
            .filter(|file| file.as_ref().map_or(true, |file| seen.insert(real(file))))
            .collect();

        // No result may take the name of an input that lies in the output folder.
        let calibrants = if let Some(Calibrate::File(path)) = &settings.calibrate { Some(real(path)) } else { None };
        let real_folder = real(folder);
        let in_folder =
            seen.iter().chain(&calibrants).chain(&suspects).filter(|file| file.parent() == Some(&real_folder));
        let taken = in_folder
            .filter_map(|file| result_name(&file.file_name()?.to_string_lossy().to_lowercase()).map(Into::into))
            .collect();
        let mut batch =
            Self { inputs: Vec::new(), folder: folder.into(), settings: settings.clone(), taken: Mutex::new(taken) };

        let mut stems: std::collections::HashMap<String, Vec<&Path>> = Default::default();
        files.iter().flatten().for_each(|file| stems.entry(stem(file).to_lowercase()).or_default().push(file));
        let named = |file: &Result<PathBuf>| {
            let file = file.clone()?;
            let name = batch.claim(&telling_name(&file, &stems[&stem(&file).to_lowercase()]));
            Ok((file, name))
        };
        batch.inputs = files.iter().map(named).collect();
        Ok(batch)
    }

    /// The number of files.
    pub fn len(&self) -> usize {
        self.inputs.len()
    }

    /// Whether there are no files.
    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty()
    }

    /// A name, unless another has it.
    #[cfg(feature = "app")]
    pub(crate) fn claim_if_free(&self, wish: &str) -> Option<String> {
        let is_free = self.taken.lock().unwrap_or_else(PoisonError::into_inner).insert(file_name(wish).to_lowercase());
        is_free.then(|| file_name(wish))
    }

    pub(crate) fn claim(&self, wish: &str) -> String {
        let (mut taken, wish) = (self.taken.lock().unwrap_or_else(PoisonError::into_inner), file_name(wish));
        let short = &wish[..wish.floor_char_boundary(MAX_NAME_BYTES - 10)];
        let mut names = [wish.clone()].into_iter().chain((2..).map(|number| format!("{short}-{number}")));
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    }

    /// Assigns and saves every sample. `report` is called once for each file, in their order, with the outcome of
    /// each of its samples; a file that fails does not stop the others. While a study is writing to the folder,
    /// every file fails.
    pub fn run(&self, report: impl FnMut(Vec<Result<Saved>>) + Send) {
        let lock = FolderLock::shared(&self.folder).map_err(Error::from);
        let queue = Mutex::new((0, std::collections::BTreeMap::new(), report));
        // Files are handed out in order, so that few finish ahead of their turn.
        self.inputs.iter().enumerate().par_bridge().for_each(|(place, input)| {
            let outcomes = input
                .clone()
                .and_then(|input| lock.as_ref().map(|_| input).map_err(Error::clone))
                .and_then(|(file, name)| self.run_one(&file, &name))
                .unwrap_or_else(|error| vec![Err(error)]);
            let (next, waiting, report) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(place, outcomes);
            while let Some(outcomes) = waiting.remove(next) {
                report(outcomes);
                *next += 1;
            }
        });
    }

    /// The samples of one file, each with its name.
    pub(crate) fn samples(&self, file: &Path, name: &str) -> Result<(Input, Vec<(String, krevelen_io::Sample)>)> {
        let (input, samples) = Input::read(file, &self.settings)?;
        let named = |sample: krevelen_io::Sample| {
            (if sample.name.is_some() { self.claim(&sample_name(name, &sample)) } else { name.into() }, sample)
        };
        Ok((input, samples.into_iter().map(named).collect()))
    }

    fn run_one(&self, file: &Path, name: &str) -> Result<Vec<Result<Saved>>> {
        let (input, samples) = self.samples(file, name)?;
        let save = |(name, sample): (String, krevelen_io::Sample)| {
            let analysis = input.analyse(&name, sample, &self.settings)?;
            let files = analysis.save_under_lock(&self.folder)?;
            let saved = Saved { files, summary: analysis.summary.clone(), name };
            if self.len() == 1 {
                // Its many small parts take a twentieth of the run to free, for which nobody need wait.
                rayon::spawn(move || drop(analysis));
            }
            Ok(saved)
        };
        Ok(samples.into_par_iter().map(save).collect())
    }
}

/// A file's stem; among files of one stem, with its folder or its extension to tell it apart.
fn telling_name(file: &Path, namesakes: &[&Path]) -> String {
    let folder =
        |file: &Path| real(file).parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy().into_owned();
    match namesakes {
        [_] => stem(file),
        _ if namesakes.iter().any(|other| folder(other) != folder(file)) => format!("{}-{}", folder(file), stem(file)),
        _ => format!("{}-{}", stem(file), file.extension().unwrap_or_default().to_string_lossy()),
    }
}
