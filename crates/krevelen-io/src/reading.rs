//! What a file holds, from its tables or its scans.

use std::collections::BTreeSet;

use krevelen_core::chem::Polarity;
use krevelen_core::nearest_word;
use krevelen_core::spectrum::{Spectrum, recurring_share};

use crate::error::{counted, quoted};
use crate::options::ReadOptions;
use crate::scans::{Channel, Channelled, Merged, Run};
use crate::table::Gatherer;
use crate::{Result, Source};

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
    /// Each column of a table, with what it was taken for or why it was left out.
    #[doc(hidden)]
    pub columns: Vec<(String, String)>,
}

impl Reading {
    /// One sample for each polarity and compensation voltage of a run.
    pub(crate) fn of_run(source: &Source, format: &str, run: Run, options: &ReadOptions) -> Result<Self> {
        let mut merged = run.finish().map_err(|cause| source.fault(cause))?;
        let (mut reading, naming) = (Self { description: format.into(), ..Self::default() }, Naming::of(&merged));
        let names: Vec<String> = merged.spectra.iter().filter_map(|spectrum| naming.name(spectrum.channel)).collect();
        check_wish(source, names.iter().map(String::as_str).collect(), options)?;
        merged.notes.extend(naming.by_polarity.then(|| "the polarities apart".into()));
        merged.notes.extend(naming.by_voltage.then(|| "the compensation voltages apart".into()));
        let wish = options.sample.as_ref().filter(|_| !names.is_empty());
        reading.add(source, merged, None, options.polarity.filter(|_| wish.is_none()))?;
        reading.samples.retain(|sample| wish.is_none() || sample.name.as_ref() == wish);
        reading.unless_empty(source)
    }

    /// One sample for each group of a table.
    pub(crate) fn of_groups(
        source: &Source,
        Gatherer { groups, warnings, passed_over, timing, polarity_of_ions, is_neutral, roles, .. }: Gatherer,
        polarity: Option<Polarity>,
        mut description: String,
        options: &ReadOptions,
    ) -> Result<Self> {
        check_wish(source, groups.iter().filter_map(|group| group.sample.as_deref()).collect(), options)?;
        if passed_over > 0 {
            description += &format!("; {} without a peak passed over", counted(passed_over, "row"));
        }
        let (mut reading, several) =
            (Self { description, warnings, columns: roles, ..Self::default() }, groups.len() > 1);
        for group in groups {
            let name = group.sample.clone().filter(|_| several);
            match group.merge(polarity_of_ions.or(polarity), timing, options).map_err(|cause| source.fault(cause))? {
                Some(merged) => reading.add(source, merged, name, options.polarity)?,
                None if options.sample.is_some() => {}
                None => reading.warnings.extend(name.map(|name| format!("sample {} has no peaks", quoted(&name)))),
            }
        }
        reading.samples.iter_mut().for_each(|sample| sample.spectrum.is_neutral = is_neutral);
        // The polarity of an earlier result is believed, since its table no longer holds all that decided it.
        if polarity_of_ions.is_some() { reading.by_instrument() } else { reading }.unless_empty(source)
    }

    /// Where there are several channels, each adds its name, and `wanted` picks among the polarities.
    fn add(&mut self, source: &Source, merged: Merged, name: Option<String>, wanted: Option<Polarity>) -> Result<()> {
        if self.samples.is_empty() && !merged.notes.is_empty() {
            self.description += &format!("; {}", merged.notes.join(", "));
        }
        let (naming, mut warnings) = (Naming::of(&merged), merged.warnings);
        for Channelled { channel, peaks, segments } in merged.spectra {
            let polarity = channel.polarity;
            if peaks.is_empty() || naming.by_polarity && wanted.is_some() && wanted != polarity {
                continue;
            }
            if peaks.len() >= 20
                && peaks.iter().all(|peak| peak.time.is_none())
                && recurring_share(peaks.iter().map(|peak| peak.mz), 1.5) > 0.6
            {
                warnings.push("most m/z occur more than once, as if several samples or scans were mixed in one list; to keep samples apart, name their column \"sample\"".into());
            }
            let mut spectrum =
                Spectrum::new(peaks).map_err(|error| source.fault(error))?.with_stated_polarity(polarity);
            spectrum.segments = segments;
            spectrum.note_scan_gaps(&merged.scan_gaps);
            let parts = name.iter().cloned().chain(naming.name(channel));
            self.samples.push(Sample { name: parts.reduce(|name, channel| format!("{name}.{channel}")), spectrum });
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
pub(crate) fn check_wish(source: &Source, names: Vec<&str>, options: &ReadOptions) -> Result<()> {
    let Some(wanted) = options.sample.as_deref().filter(|wanted| !names.is_empty() && !names.contains(wanted)) else {
        return Ok(());
    };
    let near = nearest_word(wanted, names.iter().copied()).unwrap_or(names[0]);
    Err(source.fault(format!("--sample: there is no sample {}; did you mean {}?", quoted(wanted), quoted(near))))
}

/// What the spectra of a run differ in, and so are named by.
struct Naming {
    by_polarity: bool,
    by_voltage: bool,
}

impl Naming {
    fn of(merged: &Merged) -> Self {
        let polarities: BTreeSet<_> = merged.spectra.iter().map(|spectrum| spectrum.channel.polarity).collect();
        Self { by_polarity: polarities.len() > 1, by_voltage: merged.spectra.len() > polarities.len() }
    }

    /// `neg`, `cv-45` or `neg.cv-45`; nothing for a run's only spectrum.
    fn name(&self, channel: Channel) -> Option<String> {
        let polarity = self.by_polarity.then(|| channel.polarity.map_or("unknown", Polarity::name).to_string());
        let voltage = self.by_voltage.then(|| channel.voltage().map_or("no-cv".into(), |volts| format!("cv{volts}")));
        polarity.into_iter().chain(voltage).reduce(|polarity, voltage| format!("{polarity}.{voltage}"))
    }
}
