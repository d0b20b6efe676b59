//! One spectrum, from its peaks to its results.

use std::path::{Path, PathBuf};

use krevelen_core::assign::{Assignment, PeakResult};
use krevelen_core::composition::{Composition, Distribution};
use krevelen_core::descriptors::{Conventions, Descriptor};
use krevelen_core::search::SearchSpace;
use krevelen_core::spectrum::Spectrum;
use krevelen_io::{Format, Staged, Table, write_in_parts};

use crate::{InputRecord, Result, Settings, Summary, pipeline, tables};

/// An assigned spectrum with its summary.
#[derive(Debug)]
pub struct Analysis {
    pub(crate) name: String,
    pub(crate) spectrum: Spectrum,
    pub(crate) assignment: Assignment,
    pub(crate) space: SearchSpace,
    pub(crate) conventions: Conventions,
    pub(crate) descriptors: Vec<&'static Descriptor>,
    classes: Vec<Distribution>,
    pub(crate) summary: Summary,
    format: Format,
    has_report: bool,
}

impl Analysis {
    /// Cleans, calibrates and assigns a spectrum. `name` is what its files will be called.
    pub fn of(name: &str, spectrum: Spectrum, settings: &Settings) -> Result<Self> {
        settings.check()?;
        let (plan, assignment) = pipeline::run(&spectrum, &settings.as_asked())?;
        let (conventions, descriptors) = (settings.conventions()?, settings.descriptors()?);
        let extra = plan.settings.extra_descriptors()?;
        let (summary, (composition, classes)) = rayon::join(
            || Summary::new(InputRecord::unfiled(name), &plan, &spectrum, &assignment),
            || Composition::of(&assignment.members(), &conventions, &extra),
        );
        let format = settings.format.unwrap_or(Format::Csv);
        Ok(Self {
            name: name.into(),
            spectrum,
            assignment,
            space: plan.space,
            conventions,
            descriptors,
            classes,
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
    /// names first, so an interrupted run leaves no half file.
    pub fn save(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let (name, mut staged) = (crate::batch::file_name(&self.name), Staged::default());
        let path = |kind: &str| folder.join(format!("{name}.{kind}.{}", self.format));
        let rows = |rows| tables::peaks::peak_rows(self, rows, &self.descriptors);
        let peaks = || staged.add(&path("peaks"), |out| write_in_parts(self.peaks().len(), rows, self.format, out));
        let rest = || {
            (tables::classes::tables(&self.classes), self.summary.to_json(), self.has_report.then(|| self.to_html()))
        };
        let (written, ((classes, distributions), summary, report)) = rayon::join(peaks, rest);
        written?;
        for (kind, table) in [("classes", classes), ("distributions", distributions)] {
            staged.add(&path(kind), |out| table.write(self.format, out))?;
        }
        staged.add(&folder.join(format!("{name}.summary.json")), |out| writeln!(out, "{summary}"))?;
        if let Some(report) = report {
            staged.add(&folder.join(format!("{name}.html")), |out| out.write_all(report.as_bytes()))?;
        }
        Ok(staged.commit()?)
    }
}
