//! What a file holds, from its tables or its scans.

use krevelen_core::chem::Polarity;
use krevelen_core::nearest_word;
use krevelen_core::spectrum::{Spectrum, recurring_share};

use crate::error::quoted;
use crate::scans::{Merged, Run};
use crate::table::Gatherer;
use crate::{ReadOptions, Result, Source};

/// One spectrum of a file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Its name, if the file holds several.
    pub name: Option<String>,
    /// Its peaks.
    pub spectrum: Spectrum,
}

/// What a file holds.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Reading {
    /// At least one spectrum.
    pub samples: Vec<Sample>,
    /// The format, and what was taken from it.
    pub description: String,
    /// What the user should know before trusting it.
    pub warnings: Vec<String>,
}

impl Reading {
    /// One sample for each polarity of a run.
    pub(crate) fn of_run(source: &Source, format: &str, run: Run, options: &ReadOptions) -> Result<Self> {
        let mut merged = run.finish().map_err(|cause| source.fault(cause))?;
        let (mut reading, several) = (Self { description: format.into(), ..Self::default() }, merged.spectra.len() > 1);
        if several {
            check_wish(source, merged.spectra.iter().map(|spectrum| polarity_name(spectrum.0)).collect(), options)?;
        }
        let wanted = options.sample.as_deref().filter(|_| several).and_then(|name| name.parse().ok());
        merged.notes.extend(several.then(|| "the polarities apart".into()));
        reading.add(source, merged, None, wanted.or(options.polarity))?;
        reading.unless_empty(source)
    }

    /// One sample for each group of a table.
    pub(crate) fn of_groups(
        source: &Source,
        Gatherer { groups, warnings, .. }: Gatherer,
        polarity: Option<Polarity>,
        description: String,
        options: &ReadOptions,
    ) -> Result<Self> {
        check_wish(source, groups.iter().filter_map(|group| group.sample.as_deref()).collect(), options)?;
        let (mut reading, several) = (Self { description, warnings, ..Self::default() }, groups.len() > 1);
        for group in groups {
            let name = group.sample.clone().filter(|_| several);
            match group.merge(polarity, options).map_err(|cause| source.fault(cause))? {
                Some(merged) => reading.add(source, merged, name, options.polarity)?,
                None if options.sample.is_some() => {}
                None => reading.warnings.extend(name.map(|name| format!("sample {} has no peaks", quoted(&name)))),
            }
        }
        reading.unless_empty(source)
    }

    /// Where there are several polarities, each adds its name, and `wanted` picks one.
    fn add(&mut self, source: &Source, merged: Merged, name: Option<String>, wanted: Option<Polarity>) -> Result<()> {
        if self.samples.is_empty() && !merged.notes.is_empty() {
            self.description += &format!("; {}", merged.notes.join(", "));
        }
        let (mut warnings, several) = (merged.warnings, merged.spectra.len() > 1);
        for (polarity, peaks) in merged.spectra {
            if peaks.is_empty() || several && wanted.is_some() && wanted != polarity {
                continue;
            }
            if peaks.len() >= 20 && recurring_share(peaks.iter().map(|peak| peak.mz), 1.5) > 0.6 {
                warnings.push("most m/z occur more than once, as if several samples or scans were mixed in one list; to keep samples apart, name their column \"sample\"".into());
            }
            let spectrum = Spectrum::new(peaks).map_err(|error| source.fault(error))?.with_stated_polarity(polarity);
            let parts = name.iter().cloned().chain(several.then(|| polarity_name(polarity).into()));
            self.samples.push(Sample { name: parts.reduce(|name, polarity| format!("{name}.{polarity}")), spectrum });
        }
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Ok(())
    }

    /// This reading as one of an instrument's own file, whose polarity is a record and no claim.
    pub(crate) fn by_instrument(mut self) -> Self {
        self.samples.iter_mut().for_each(|sample| sample.spectrum.vouch_for_polarity());
        self
    }

    fn unless_empty(self, source: &Source) -> Result<Self> {
        if self.samples.is_empty() { Err(source.fault("there are no peaks")) } else { Ok(self) }
    }
}

/// Refuses a `--sample` that is none of a file's samples.
fn check_wish(source: &Source, names: Vec<&str>, options: &ReadOptions) -> Result<()> {
    let Some(wanted) = options.sample.as_deref().filter(|wanted| !names.is_empty() && !names.contains(wanted)) else {
        return Ok(());
    };
    let near = nearest_word(wanted, names.iter().copied()).unwrap_or(names[0]);
    Err(source.fault(format!("--sample: there is no sample {}; did you mean {}?", quoted(wanted), quoted(near))))
}

fn polarity_name(polarity: Option<Polarity>) -> &'static str {
    polarity.map_or("unknown", Polarity::name)
}
