//! One spectrum, from its peaks to its results.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use krevelen_core::assign::{Assignment, PeakResult};
use krevelen_core::chem::Atom;
use krevelen_core::composition::{Composition, Distribution};
use krevelen_core::descriptors::{Conventions, Descriptor};
use krevelen_core::search::SearchSpace;
use krevelen_core::spectrum::Spectrum;
use krevelen_io::{FolderLock, Format, Staged, Table, write_in_parts};

use crate::contaminants::{Contaminants, Flagged};
use crate::suspects::found::SuspectSummary;
use crate::{Formula, InputRecord, Result, Settings, Summary, pipeline, tables};

/// An assigned spectrum with its summary.
#[derive(Debug)]
pub struct Analysis {
    pub(crate) name: String,
    pub(crate) spectrum: Spectrum,
    pub(crate) assignment: Assignment,
    pub(crate) space: SearchSpace,
    /// The atoms that were searched or found.
    pub(crate) atoms: Vec<Atom>,
    pub(crate) conventions: Conventions,
    pub(crate) descriptors: Vec<&'static Descriptor>,
    /// The descriptors that were asked for.
    pub(crate) extra: Vec<&'static Descriptor>,
    pub(crate) has_times: bool,
    /// What was taken out of each row of a run; empty for a spectrum.
    pub(crate) drifts_ppm: Vec<Option<f64>>,
    classes: Vec<Distribution>,
    pub(crate) flagged: Flagged,
    pub(crate) suspect_names: HashMap<Formula, String>,
    pub(crate) summary: Summary,
    format: Format,
    has_report: bool,
}

impl Analysis {
    /// Cleans, calibrates and assigns a spectrum. `name` is what its files will be called.
    pub fn of(name: &str, spectrum: Spectrum, settings: &Settings) -> Result<Self> {
        let asked = settings.as_asked();
        asked.check()?;
        let suspects = settings.suspect_file()?;
        let (plan, assignment, drifts_ppm) = pipeline::run(&spectrum, &asked)?;
        let (conventions, descriptors) = (settings.conventions()?, settings.descriptors()?);
        let extra = plan.settings.extra_descriptors()?;
        let members = assignment.members();
        let flagged = Flagged::among(&members, &plan.settings);
        let (mut summary, (composition, classes)) = rayon::join(
            || Summary::new(InputRecord::unfiled(name), &plan, &spectrum, &assignment),
            || Composition::of(&flagged.counted(&members), &conventions, &extra),
        );
        summary.settings.contaminants.get_or_insert(Contaminants::Flag);
        summary.contaminants = flagged.summary(&members, &composition.means, &conventions, &extra);
        summary.suspects = suspects.map(|file| SuspectSummary::new(file, &assignment));
        summary.warnings.splice(0..0, settings.warning_of_no_carbon());
        summary.warnings.extend(summary.contaminants.as_ref().and_then(|found| found.warning(flagged.are_excluded)));
        summary.warnings.extend(summary.suspects.as_ref().and_then(SuspectSummary::warning));
        let format = settings.format.unwrap_or(Format::Csv);
        Ok(Self {
            name: name.into(),
            has_times: spectrum.has_times(),
            drifts_ppm,
            extra,
            spectrum,
            assignment,
            space: plan.space,
            atoms: plan.atoms,
            conventions,
            descriptors,
            classes,
            flagged,
            suspect_names: summary.suspects.as_ref().map(SuspectSummary::names).unwrap_or_default(),
            summary: Summary { composition, ..summary },
            format,
            has_report: settings.no_report != Some(true),
        })
    }

    /// What its files are called.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The peaks as read.
    pub fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    /// What was concluded of each peak, in the spectrum's order.
    pub fn peaks(&self) -> &[PeakResult] {
        &self.assignment.peaks
    }

    /// The ions that were searched, to which each [`Call`](crate::Call) points.
    pub fn ions(&self) -> &[crate::Ion] {
        &self.assignment.ions
    }

    /// The run as a whole.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The peak table: one row for each peak.
    pub fn peak_table(&self) -> Table {
        tables::peaks::peak_rows(self, 0..self.peaks().len(), &self.descriptors)
    }

    /// One row for each heteroatom class, pooled and by ion, with the log-normal fit of its DBE.
    pub fn class_table(&self) -> Table {
        tables::classes::tables(&self.classes).0
    }

    /// One row for each class and DBE, and for each class and carbon number.
    pub fn distribution_table(&self) -> Table {
        tables::classes::tables(&self.classes).1
    }

    /// Writes the tables, the summary and the report into a folder, and returns their paths. All are written under temporary
    /// names first, so an interrupted run leaves no half file. It fails while a study is writing to the folder.
    pub fn save(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let _lock = FolderLock::shared(folder)?;
        self.save_under_lock(folder)
    }

    /// The same for a caller that holds the folder's lock.
    pub(crate) fn save_under_lock(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let (name, mut staged) = (crate::files::file_name(&self.name), Staged::default());
        let path = |kind: &str| folder.join(format!("{name}.{kind}.{}", self.format));
        let rows = |rows| tables::peaks::peak_rows(self, rows, &self.descriptors);
        let peaks = || staged.add(&path("peaks"), |out| write_in_parts(self.peaks().len(), rows, self.format, out));
        let rest = || {
            (tables::classes::tables(&self.classes), self.summary.to_json(), self.has_report.then(|| self.to_html()))
        };
        let (written, ((classes, distributions), summary, report)) = rayon::join(peaks, rest);
        written?;
        let (segments, elution) = (self.segment_table(), self.elution_table());
        let tables = [
            ("classes", Some(classes)),
            ("distributions", Some(distributions)),
            ("segments", segments),
            ("elution", elution),
        ];
        for (kind, table) in &tables {
            table.iter().try_for_each(|table| staged.add(&path(kind), |out| table.write(self.format, out)))?;
        }
        staged.add(&folder.join(format!("{name}.summary.json")), |out| writeln!(out, "{summary}"))?;
        if let Some(report) = report {
            staged.add(&folder.join(format!("{name}.html")), |out| out.write_all(report.as_bytes()))?;
        }
        let had_times = path("elution").is_file();
        let files = staged.commit()?;
        // An earlier run's tables over time would pass for this one's.
        for (kind, _) in tables.iter().filter(|(_, table)| had_times && table.is_none()) {
            let _ = std::fs::remove_file(path(kind));
        }
        Ok(files)
    }
}
