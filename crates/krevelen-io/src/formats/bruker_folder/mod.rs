//! Bruker's folders of FT-ICR raw data: one transient or a series, with the method that recorded it.

mod method;
mod series;

use std::collections::BTreeMap;
use std::sync::Arc;

use krevelen_core::chem::Polarity;
use krevelen_core::transient::{Acquisition, Phase, Processor, Profile, Transform, Transformed, TransientRecord};

use crate::options::ReadOptions;
use crate::scans::{Analyser, Header, Run};
use crate::{RawFolder, Reading, Result, Source};
use series::{EXPORT, Series};

pub use method::Method;

/// The spots of the largest target plate. Of more than a few, the profiles would fill the memory.
const MOST_SPOTS: usize = 1536;
const PROFILES_KEPT: usize = 8;

/// A phase function, or why there is none if one was looked for.
type Phasing = std::result::Result<Phase, Option<String>>;

/// The scans of one folder on their way to peaks.
struct Reader<'a> {
    source: &'a Source,
    options: &'a ReadOptions,
    acquisition: Acquisition,
    series: Series,
    processor: Processor,
    headers: Vec<Header>,
}

/// The frequency of each step of the excitation, if the method's folder lists them.
fn sweep_beside(method: &std::path::Path) -> Vec<f64> {
    let text = crate::text::lines::read_text(&method.with_file_name("ExciteSweep")).unwrap_or_default();
    let steps = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('*'));
    steps.map(|line| line.parse().ok()).collect::<Option<_>>().unwrap_or_default()
}

pub(super) fn read(source: &Source, folder: &RawFolder, options: &ReadOptions) -> Result<Reading> {
    let transient = folder.transient().ok_or_else(|| {
        source.fault(if ["fid_f", "ser_f"].iter().any(|name| folder.path().join(name).exists()) {
            format!("the transient (fid_f or ser_f) is a narrowband one in floating point, which krevelen does not read; {EXPORT}")
        } else if folder.path().join("analysis.baf").exists() {
            format!("the folder holds only processed spectra (analysis.baf), and no transient (fid or ser); {EXPORT}")
        } else {
            "the folder holds no transient (fid or ser) and no peak lists; export one from the instrument's software, or convert the folder to mzML".into()
        })
    })?;
    let mut methods = Vec::new();
    for file in folder.methods() {
        let method = Method::read(&Source::open(&file)?)?;
        methods.push((
            method.acquisition(&sweep_beside(&file)).map_err(|cause| source.fault(cause))?,
            method.polarity(),
            method.alternates(),
        ));
    }
    methods.dedup();
    let [(acquisition, (polarity, is_recorded), alternates)] = methods[..] else {
        let cause = if methods.is_empty() {
            "lacks its method, NAME.m/apexAcquisition.method"
        } else {
            "holds several methods that differ"
        };
        return Err(source.fault(format!("the folder {cause}; copy it again as it was recorded, or {EXPORT}")));
    };
    let series = Series::open(&transient, acquisition.points)?;
    let header = |(minutes, number): (&Option<f64>, u64)| Header {
        number,
        minutes: *minutes,
        polarity: polarity.map(|first| if alternates && number % 2 == 0 { other(first) } else { first }),
        analyser: Analyser::Fourier,
        ..Header::default()
    };
    let headers: Vec<Header> = series.times.iter().zip(1..).map(header).collect();
    let mut spots: BTreeMap<String, Vec<Header>> = BTreeMap::new();
    series.spots.iter().zip(&headers).for_each(|(spot, scan)| spots.entry(spot.clone()).or_default().push(*scan));
    let mut reader = Reader { source, options, acquisition, series, processor: Processor::new(acquisition), headers };
    // Whoever chooses scans or segments means them as one run.
    let is_one_run = spots.len() < 2 || options.scans.is_some() || options.time.is_some() || options.segment.is_some();
    let mut reading = if is_one_run { reader.read(options)? } else { reader.read_spots(spots)? };
    if alternates && reader.series.times.len() > 1 {
        reading
            .warnings
            .push("the method alternates the polarity, and every other scan is taken to have the other one".into());
        return Ok(reading);
    }
    Ok(if is_recorded { reading.by_instrument() } else { reading })
}

fn other(polarity: Polarity) -> Polarity {
    if polarity == Polarity::Negative { Polarity::Positive } else { Polarity::Negative }
}

impl<'a> Reader<'a> {
    fn read(&mut self, options: &ReadOptions) -> Result<Reading> {
        let (run, transformed) = self.best_mode()?;
        let record = &transformed.record;
        let why = record.doubt.as_ref().map(|doubt| format!(", since {doubt}")).unwrap_or_default();
        let format = format!("Bruker transient of {:.2} s, in {} mode{why}", record.seconds, record.transform);
        let (mut reading, transformed) = (Reading::of_run(self.source, &format, run, options)?, Arc::new(transformed));
        reading.samples.iter_mut().for_each(|sample| sample.spectrum.transformed = Some(transformed.clone()));
        Ok(reading)
    }

    /// Each spot of a target plate as a sample.
    fn read_spots(&mut self, mut spots: BTreeMap<String, Vec<Header>>) -> Result<Reading> {
        crate::reading::check_wish(self.source, spots.keys().map(String::as_str).collect(), self.options)?;
        spots.retain(|spot, _| self.options.sample.as_ref().is_none_or(|wanted| wanted == spot));
        if spots.len() > MOST_SPOTS {
            let cause = format!(
                "the folder holds {} spots, as an image does; choose one with --sample, or average some with --scans",
                spots.len()
            );
            return Err(self.source.fault(cause));
        }
        let (mut all, count) = (Reading::default(), spots.len());
        for (spot, scans) in spots {
            self.headers = scans;
            let mut reading = self.read(&ReadOptions { sample: None, ..self.options.clone() })?;
            for sample in &mut reading.samples {
                sample.name = Some(sample.name.as_ref().map_or(spot.clone(), |channel| format!("{spot}.{channel}")));
                if let Some(transformed) = sample.spectrum.transformed.as_mut().filter(|_| count > PROFILES_KEPT) {
                    let profile = Profile { acquisition: self.acquisition, heights: Vec::new() };
                    *transformed = Arc::new(Transformed { record: transformed.record.clone(), profile });
                }
            }
            if all.samples.is_empty() {
                all.description = format!("{count} spots, each a sample; {spot}: {}", reading.description);
            }
            all.warnings.extend(reading.warnings.iter().map(|warning| format!("{spot}: {warning}")));
            all.samples.append(&mut reading.samples);
        }
        Ok(all)
    }

    /// Absorption mode if every scan allows it, and otherwise magnitude mode for all.
    fn best_mode(&mut self) -> Result<(Run<'a>, Transformed)> {
        let wish = self.options.transform.unwrap_or(Transform::Auto);
        let is_signal = |scan: &&Header| self.options.choose(scan) && !self.options.is_background(scan);
        let chosen: Vec<usize> = self.headers.iter().filter(is_signal).map(|scan| scan.number as usize - 1).collect();
        // A series is phased on its strongest scan, since some may hold no ions at all.
        let strongest =
            if wish != Transform::Magnitude && self.headers.len() > 1 { self.series.strongest(&chosen)? } else { None };
        let mut phasing: Option<Phasing> = match strongest {
            Some(scan) => Some(self.processor.pick(&self.series.samples(scan)?, true, None).phase),
            None => (wish == Transform::Magnitude).then_some(Err(None)),
        };
        loop {
            match self.scans(phasing)? {
                Ok((_, Transformed { record: TransientRecord { doubt: Some(doubt), .. }, .. }))
                    if wish == Transform::Absorption =>
                {
                    return Err(self
                        .source
                        .fault(format!("absorption mode is not possible, since {doubt}; leave out --transform")));
                }
                Ok(done) => return Ok(done),
                Err(doubt) => phasing = Some(Err(Some(doubt))),
            }
        }
    }

    /// Every wanted scan, by a series' phase function or in magnitude mode; a lone transient, for which there is no
    /// `phasing` yet, finds its own. Gives up with the reason at a scan that the series' function does not fit.
    fn scans(&mut self, mut phasing: Option<Phasing>) -> Result<std::result::Result<(Run<'a>, Transformed), String>> {
        let (mut run, mut sum, mut count) = (Run::new(self.options), Vec::new(), 0.0);
        for header in &self.headers {
            if !run.wants(header) {
                continue;
            }
            let known = phasing.as_ref().and_then(|phasing| phasing.as_ref().ok());
            let picked = self.processor.pick(
                &self.series.samples(header.number as usize - 1)?,
                phasing.is_none() || known.is_some(),
                known,
            );
            if let (Some(_), Err(Some(doubt))) = (known, &picked.phase) {
                return Ok(Err(format!("in scan {}, {doubt}", header.number)));
            }
            phasing.get_or_insert(picked.phase);
            run.add_peaks(header, picked.peaks).map_err(|cause| self.source.fault(cause))?;
            if self.options.is_background(header) {
                continue;
            }
            count += 1.0;
            if sum.is_empty() {
                sum = picked.heights;
            } else {
                sum.iter_mut().zip(picked.heights).for_each(|(sum, height)| *sum += height);
            }
        }
        sum.iter_mut().for_each(|height| *height /= count);
        let record = TransientRecord::new(&self.acquisition, &phasing.unwrap_or(Err(None)));
        Ok(Ok((run, Transformed { record, profile: Profile { acquisition: self.acquisition, heights: sum } })))
    }
}
