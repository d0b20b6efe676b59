//! The inputs that lack current results. Each is assigned as `krevelen assign` would, in a thread of its own.
//!
//! An assignment cannot be interrupted. One that is cancelled runs to the end of its step, and then writes nothing.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use krevelen_io::Staged;

use super::changes::Changes;
use super::choices::{Typed, confined, parsed};
use super::plan::Input;
use super::records::{RESULTS, Sample, Try, summary_file};
use super::sorting::{files_of_result, other_uses};
use super::work::{App, Running, Stage, Work, caught};
use crate::batch::Batch;
use crate::error::{Error, Result};
use crate::results::analysis::Analysis;
use crate::results::summary::Summary;
use crate::settings::Settings;

/// The samples of a file, each with the name of its results.
type Named = Vec<(String, krevelen_io::Sample)>;

/// One try at one input.
struct Job {
    app: Arc<App>,
    number: u64,
    input: Input,
    wanted: Typed,
    /// The names that other inputs' results have.
    taken: Vec<String>,
}

pub(super) fn cancel(work: &mut Work) {
    let pending: Vec<u64> =
        work.saved.plan.inputs.iter().filter(|input| work.stage(input).is_pending()).map(|input| input.id).collect();
    work.stopped.extend(pending);
    work.running.clear();
}

/// Starts waiting inputs, one for each core.
pub(super) fn go_on(app: &Arc<App>) {
    let mut work = app.work();
    while work.running.len() < rayon::current_num_threads() {
        let waiting = work.saved.plan.inputs.iter().find(|input| work.stage(input) == Stage::Waiting);
        let Some(input) = waiting.cloned() else { return };
        let (number, wanted, taken) = (work.next_number(), work.saved.plan.wanted(&input), work.names(input.id));
        work.running.insert(input.id, Running { number, wanted: wanted.clone(), stage: Stage::Reading });
        let job = Job { app: app.clone(), number, input, wanted, taken };
        std::thread::spawn(move || job.finish(caught(|| if job.input.is_earlier { job.copy() } else { job.assign() })));
    }
}

impl Job {
    fn is_current(&self, work: &Work) -> bool {
        work.running.get(&self.input.id).is_some_and(|job| job.number == self.number)
    }

    fn read(&self, used: &Typed) -> Result<(Settings, crate::input::Input, Named)> {
        let settings = confined(parsed(used)?)?;
        let batch = Batch::new(&[], RESULTS.as_ref(), &settings)?;
        self.taken.iter().for_each(|name| _ = batch.claim(name));
        let (input, samples) = batch.samples(&self.input.source, &self.input.name)?;
        Ok((settings, input, samples))
    }

    /// Assigns the samples that lack a current result, and returns the names of all.
    fn assign(&self) -> Result<Vec<String>> {
        let mut used = self.wanted.clone();
        let (settings, input, samples) = match self.read(&used) {
            // Segments that are set for all inputs are meant for those that are runs.
            Err(error)
                if error.to_string().contains(krevelen_io::NO_TIMES) && !self.input.own.contains_key("segment") =>
            {
                used.remove("segment");
                self.read(&used)?
            }
            read => read?,
        };
        let names = samples.iter().map(|sample| sample.0.clone()).collect();
        for (name, sample) in samples {
            let mut work = self.app.work();
            let is_made = work.sample(&name).is_ok_and(|(_, own)| own.wanted == self.wanted);
            let is_needed = work.saved.plan.holds(self.input.id, &name) && !is_made;
            let Some(job) = work.running.get_mut(&self.input.id).filter(|job| job.number == self.number) else { break };
            job.stage = Stage::Assigning;
            drop(work);
            if is_needed {
                let analysis = Arc::new(input.analyse(&name, sample, &settings)?);
                self.keep(&name, &used, Some(&analysis), || {
                    Ok((analysis.save(Path::new(RESULTS))?, analysis.summary.clone()))
                })?;
            }
        }
        Ok(names)
    }

    /// Copies an earlier run's files among the results.
    fn copy(&self) -> Result<Vec<String>> {
        let Input { source, name, .. } = &self.input;
        self.keep(name, &self.wanted, None, || {
            let (summary, mut staged) =
                (Summary::from_file(&source.with_file_name(format!("{name}.summary.json")))?, Staged::default());
            for file in files_of_result(source, name)? {
                let copy = Path::new(RESULTS).join(file.file_name().unwrap_or_default());
                staged.add(&copy, |out| std::io::copy(&mut std::fs::File::open(file)?, out).map(drop))?;
            }
            Ok((staged.commit()?, summary))
        })?;
        Ok(vec![name.clone()])
    }

    /// Lets `write` replace a sample's files, unless this job was cancelled, and records what they were made from.
    fn keep(
        &self,
        name: &str,
        used: &Typed,
        analysis: Option<&Arc<Analysis>>,
        write: impl FnOnce() -> Result<(Vec<PathBuf>, Summary)>,
    ) -> Result<()> {
        let (_writing, work) = (self.app.writing(), self.app.work());
        if !self.is_current(&work) {
            return Ok(());
        }
        let earlier = work.sample(name).ok().map(|own| own.1);
        drop(work);
        let changes = earlier
            .as_ref()
            .zip(analysis)
            .and_then(|(earlier, analysis)| Changes::since(&earlier.files[0], analysis).ok());
        let (files, summary) = write()?;
        let sample = Sample::new(name.into(), files, &summary, [self.wanted.clone(), used.clone()]);

        // The files are on the disk now, even if the job has just been cancelled.
        let mut work = self.app.work();
        let sample = Sample { stamp: work.next_number(), changes: changes.map(Arc::new), ..sample };
        work.at_hand = analysis.map(|analysis| (sample.stamp, analysis.clone()));
        let others = work.saved.outcomes.iter_mut().filter(|(id, _)| **id != self.input.id);
        others.for_each(|(_, outcome)| outcome.samples.retain(|other| other.name != name));
        let samples = &mut work.saved.outcomes.entry(self.input.id).or_default().samples;
        match samples.iter_mut().find(|own| own.name == name) {
            Some(own) => *own = sample,
            None => samples.push(sample),
        }
        work.saved.write()
    }

    fn finish(&self, outcome: Result<Vec<String>>) {
        let uses = if outcome.is_err() && !self.input.is_earlier { other_uses(&self.input.source) } else { Vec::new() };
        let (writing, mut work) = (self.app.writing(), self.app.work());
        if self.is_current(&work) {
            work.running.remove(&self.input.id);
            let own = work.saved.outcomes.entry(self.input.id).or_default();
            if let Ok(names) = &outcome {
                let gone = own.samples.extract_if(.., |one| !names.contains(&one.name));
                gone.flat_map(|one| one.files).for_each(|file| _ = std::fs::remove_file(file));
                own.samples.sort_by_key(|one| names.iter().position(|name| *name == one.name));
            }
            let failure = outcome.as_ref().err().map(Error::to_string);
            own.last = Some(Try { wanted: self.wanted.clone(), names: outcome.unwrap_or_default(), failure, uses });
            // A record that cannot be written costs only the time to make its results again.
            let _ = work.saved.write();
        }
        drop((work, writing));
        let _ = self.app.tidy();
        go_on(&self.app);
    }
}

/// A sample's analysis, made again from its input and its own summary unless it is at hand.
pub(super) fn analysis_of(app: &App, name: &str) -> Result<Arc<Analysis>> {
    let work = app.work();
    let (Input { source, is_earlier, .. }, sample) = work.sample(name)?;
    if let Some((_, analysis)) = work.at_hand.as_ref().filter(|(stamp, _)| *stamp == sample.stamp) {
        return Ok(analysis.clone());
    }
    drop(work);

    let settings = confined(Settings::from_file(&summary_file(name))?)?;
    let reading = if is_earlier { Settings::default() } else { settings.as_asked() };
    let (input, samples) = crate::input::Input::read(&source, &reading)?;
    let wanted = sample.summary()?.input.sample.filter(|_| !is_earlier);
    let own = samples.into_iter().find(|own| own.name == wanted);
    let own = own.ok_or_else(|| Error::Input(format!("{} no longer holds {name}", source.display())))?;
    let analysis = Arc::new(input.analyse(name, own, &settings)?);
    app.work().at_hand = Some((sample.stamp, analysis.clone()));
    Ok(analysis)
}
