//! Bruker's folders of FT-ICR raw data: one transient or a series, with the method that recorded it.

mod method;
mod series;

use std::sync::Arc;

use krevelen_core::transient::{Acquisition, Phase, Processor, Profile, Transform, Transformed, TransientRecord};

use crate::options::ReadOptions;
use crate::scans::{Analyser, Header, Run};
use crate::{RawFolder, Reading, Result, Source};
use series::{EXPORT, Series};

pub use method::Method;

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
        source.fault(if folder.path().join("analysis.baf").exists() {
            format!("the folder holds only processed spectra (analysis.baf), and no transient (fid or ser); {EXPORT}")
        } else {
            "the folder holds no transient (fid or ser) and no peak lists; export one from the instrument's software, or convert the folder to mzML".into()
        })
    })?;
    let mut methods = Vec::new();
    for file in folder.methods() {
        let method = Method::read(&Source::open(&file)?)?;
        methods
            .push((method.acquisition(&sweep_beside(&file)).map_err(|cause| source.fault(cause))?, method.polarity()));
    }
    methods.dedup();
    let [(acquisition, (polarity, is_recorded))] = methods[..] else {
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
        polarity,
        analyser: Analyser::Fourier,
        ..Header::default()
    };
    let headers = series.times.iter().zip(1..).map(header).collect();
    let mut reader = Reader { source, options, acquisition, series, processor: Processor::new(acquisition), headers };
    let (run, transformed) = reader.best_mode()?;

    let record = &transformed.record;
    let why = record.doubt.as_ref().map(|doubt| format!(", since {doubt}")).unwrap_or_default();
    let format = format!("Bruker transient of {:.2} s, in {} mode{why}", record.seconds, record.transform);
    let (mut reading, transformed) = (Reading::of_run(source, &format, run, options)?, Arc::new(transformed));
    reading.samples.iter_mut().for_each(|sample| sample.spectrum.transformed = Some(transformed.clone()));
    Ok(if is_recorded { reading.by_instrument() } else { reading })
}

impl<'a> Reader<'a> {
    /// Absorption mode if every scan allows it, and otherwise magnitude mode for all.
    fn best_mode(&mut self) -> Result<(Run<'a>, Transformed)> {
        let wish = self.options.transform.unwrap_or(Transform::Auto);
        let is_signal =
            |at: &usize| self.options.choose(&self.headers[*at]) && !self.options.is_background(&self.headers[*at]);
        let chosen: Vec<usize> = (0..self.headers.len()).filter(is_signal).collect();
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
        for (at, header) in self.headers.iter().enumerate() {
            if !run.wants(header) {
                continue;
            }
            let known = phasing.as_ref().and_then(|phasing| phasing.as_ref().ok());
            let picked = self.processor.pick(&self.series.samples(at)?, phasing.is_none() || known.is_some(), known);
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
