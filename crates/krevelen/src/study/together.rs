//! The second assignment of a study's samples, in which each hears what the others found alone.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use krevelen_core::assign::Status;
use krevelen_core::company::{Company, Testimony};
use krevelen_io::{Format, Source};
use rayon::prelude::*;

use super::folder::Study;
use super::gather::{ALONE, Gathered, Outcome, SAMPLES};
use super::progress::{Progress, go_on};
use super::{load, peak_table, reread, stamp};
use crate::error::{Error, Result};
use crate::results::analysis::Analysis;
use crate::results::summary::Summary;
use crate::settings::Settings;

/// Testimonies that are held at a time.
const BATCH: usize = 32;

/// What the samples found alone, as it is kept in a study's folder.
pub(super) struct Witnesses {
    folder: PathBuf,
    company: Company,
    /// The checksum of each testimony that counts, in their order. A copy has its original's, and vouches for nothing.
    heard: Vec<String>,
}

impl Witnesses {
    pub fn at(study: &Path) -> Self {
        Self { folder: study.join(SAMPLES), company: Company::default(), heard: Vec::new() }
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.join(ALONE).join(format!("{name}.testimony.json"))
    }

    pub fn read(&self, name: &str) -> Result<Testimony> {
        let file = self.file(name);
        let damaged = |error| Error::Input(format!("{}: {error}; run the study again", file.display()));
        serde_json::from_str(&krevelen_io::read_text(&file)?).map_err(damaged)
    }

    /// Takes a sample's testimony from its peak table, and keeps it. Returns it with its checksum.
    fn take(&self, sample: &Gathered) -> Result<(Testimony, String)> {
        let testimony = load::testimony(sample)?;
        let bytes = serde_json::to_vec(&testimony).unwrap_or_default();
        stamp::write(&self.file(&sample.name), &bytes)?;
        Ok((testimony, Source::from_bytes("", bytes).checksum()?))
    }

    fn hear(&mut self, testimony: &Testimony, checksum: String) {
        if !self.heard.contains(&checksum) {
            self.company.add(testimony);
            self.heard.push(checksum);
        }
    }

    /// Assigns a sample among the others, from the peaks and under the settings of an earlier result.
    fn analyse(&self, name: &str, table: &Path, earlier: &Summary, settings: &Settings) -> Result<Analysis> {
        let own = self.read(name)?;
        let (spectrum, others) =
            (reread::spectrum(table, earlier)?, settings.lends().then(|| self.company.without(&own)));
        let mut analysis = Analysis::among(name, spectrum, settings, others)?;
        analysis.summary.take_input_from(earlier);
        let accepted = own.claims.iter().filter(|claim| claim.is_accepted);
        let alone: HashSet<_> = accepted.map(|claim| (claim.formula, own.ion(claim).name())).collect();
        let calls = analysis.peaks().iter().map(|peak| peak.call.filter(|_| peak.status == Status::Assigned));
        let is_lent = calls
            .map(|call| call.is_some_and(|call| !alone.contains(&(call.formula, analysis.ions()[call.ion].name()))));
        let lent: Vec<bool> = is_lent.collect();
        analysis.summary.lent = Some(lent.iter().filter(|is_lent| **is_lent).count());
        analysis.lent = Some(lent);
        Ok(analysis)
    }

    /// A sample's final results.
    fn conclude(&self, alone: &Gathered, asked: &Settings, study: &str) -> Result<Gathered> {
        let (format, own) = (asked.format.unwrap_or(Format::Csv), alone.summary.settings.as_asked());
        let settings = Settings { format: asked.format, excel: asked.excel, no_report: Some(true), ..own };
        let files = [alone.table.as_path()].into_iter().chain(settings.suspects.as_deref());
        let files: Vec<Option<String>> = files.map(stamp::checksum).collect();
        let made_from = serde_json::json!([env!("CARGO_PKG_VERSION"), study, files, &alone.summary]).to_string();
        let made_from = Source::from_bytes("", made_from.into()).checksum()?;
        let (table, summary) = stamp::results((&self.folder, &alone.name, format), &made_from, || {
            self.analyse(&alone.name, &alone.table, &alone.summary, &settings)?.save_under_lock(&self.folder).map(drop)
        })?;
        Ok(Gathered::new(alone.name.clone(), &alone.path, table, summary))
    }
}

/// Assigns every sample again into the study's folder. One that cannot lend, as under mass-remainder analysis, comes
/// out as it did alone.
pub(super) fn lend(
    mut samples: Vec<Outcome>,
    (folder, settings): (&Path, &Settings),
    inputs: usize,
    progress: &dyn Progress,
) -> Result<Vec<Outcome>> {
    let mut witnesses = Witnesses::at(folder);
    for batch in samples.chunks_mut(BATCH) {
        go_on(progress)?;
        let take = |sample: &Outcome| Some(witnesses.take(sample.as_ref().ok()?));
        let taken: Vec<_> = batch.par_iter().map(take).collect();
        for (sample, taken) in batch.iter_mut().zip(taken) {
            match (taken, &*sample) {
                (Some(Ok((testimony, checksum))), _) => witnesses.hear(&testimony, checksum),
                (Some(Err(error)), Ok(alone)) => *sample = Err((alone.path.clone(), error)),
                _ => {}
            }
        }
    }
    let (study, steps) = (witnesses.heard.concat(), inputs + samples.len());
    let conclude = |sample: Outcome| {
        let outcome = sample.and_then(|alone| {
            go_on(progress)
                .and_then(|()| witnesses.conclude(&alone, settings, &study))
                .map_err(|error| (alone.path, error))
        });
        progress.step(steps);
        outcome
    };
    let concluded = samples.into_par_iter().with_max_len(1).map(conclude).collect();
    go_on(progress).map(|()| concluded)
}

impl Study {
    /// One sample as the study assigned it, with the others' evidence, to [`explain`](Analysis::explain) its peaks.
    pub fn analysis(&self, sample: &str) -> Result<Analysis> {
        let names: Vec<&str> = self.summary().samples.iter().flat_map(|one| one.tables()).map(String::as_str).collect();
        if !names.contains(&sample) {
            return Err(krevelen_core::Error::unknown("sample", sample, &names).into());
        }
        let mut witnesses = Witnesses::at(self.folder());
        let saved = witnesses.folder.join(format!("{sample}.summary.json"));
        let summary = saved.is_file().then(|| Summary::from_file(&saved)).transpose()?;
        let tables = Format::NAMES.iter().map(|format| witnesses.folder.join(format!("{sample}.peaks.{format}")));
        let table = peak_table::belonging_to(&saved, tables.filter(|table| table.is_file()).collect());
        let Some((summary, table)) = summary.filter(|summary| summary.lent.is_some()).zip(table) else {
            return Err(Error::Usage(format!("the study lent {sample} nothing; assign its own file to explain it")));
        };
        for name in names {
            if let Some(checksum) = stamp::checksum(&witnesses.file(name)) {
                witnesses.hear(&witnesses.read(name)?, checksum);
            }
        }
        witnesses.analyse(sample, &table, &summary, &summary.settings)
    }

    /// The study that made a peak table with the other samples' evidence, and that sample's name.
    pub(crate) fn behind(table: &Path) -> Option<(Self, String)> {
        let table = crate::input::files::real(table);
        let name = crate::input::files::result_name(table.file_name()?.to_str()?)?;
        Summary::from_file(&stamp::summary_beside(&table, name)).ok()?.lent?;
        Some((Self::open(table.parent()?.parent()?).ok()?, name.into()))
    }
}
