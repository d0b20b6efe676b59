//! One spectrum, from its peaks to its results.

use std::collections::HashMap;

use krevelen_core::assign::{Assignment, IsotopeLine, PeakResult};
use krevelen_core::chem::{Atom, Formula};
use krevelen_core::company::Others;
use krevelen_core::composition::{Composition, Distribution};
use krevelen_core::descriptors::{Conventions, Descriptor};
use krevelen_core::search::SearchSpace;
use krevelen_core::spectrum::Spectrum;
use krevelen_io::{Format, Table};

use super::contaminants::Flagged;
use super::summary::{InputRecord, Summary};
use super::suspects::found::SuspectSummary;
use super::tables::classes::class_tables;
use crate::error::Result;
use crate::pipeline;
use crate::settings::Settings;
use crate::settings::values::Contaminants;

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
    pub(super) classes: Vec<Distribution>,
    /// In a study, for each row, whether it would not have had its formula alone.
    pub(crate) lent: Option<Vec<bool>>,
    /// For each row, the heavy isotopes that show or should.
    pub(super) isotope_lines: Vec<Vec<IsotopeLine>>,
    pub(crate) flagged: Flagged,
    pub(crate) suspect_names: HashMap<Formula, String>,
    pub(crate) summary: Summary,
    pub(super) format: Format,
    pub(super) mark: &'static [u8],
    pub(super) has_report: bool,
}

impl Analysis {
    /// Cleans, calibrates and assigns a spectrum. `name` is what its files will be called.
    pub fn of(name: &str, spectrum: Spectrum, settings: &Settings) -> Result<Self> {
        Self::among(name, spectrum, settings, None)
    }

    /// The same with the evidence of a study's other samples.
    pub(crate) fn among(name: &str, spectrum: Spectrum, settings: &Settings, others: Option<Others>) -> Result<Self> {
        let asked = settings.as_asked();
        asked.check()?;
        let suspects = settings.suspect_file()?;
        let (plan, assignment, drifts_ppm) = pipeline::run(&spectrum, &asked, others)?;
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
        let isotope_lines = assignment.isotope_lines(&spectrum);
        summary.isotopes = super::isotopes::count(&assignment.peaks, &isotope_lines);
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
            lent: None,
            isotope_lines,
            flagged,
            suspect_names: summary.suspects.as_ref().map(SuspectSummary::names).unwrap_or_default(),
            summary: Summary { composition, ..summary },
            format,
            mark: settings.mark(format),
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
    pub fn ions(&self) -> &[krevelen_core::chem::Ion] {
        &self.assignment.ions
    }

    /// The run as a whole.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// One row for each heteroatom class, pooled and by ion, with the log-normal fit of its DBE.
    pub fn class_table(&self) -> Table {
        class_tables(&self.classes).0
    }

    /// One row for each class and DBE, and for each class and carbon number.
    pub fn distribution_table(&self) -> Table {
        class_tables(&self.classes).1
    }
}
