//! Thermo `.raw` files, through opentfraw. The instrument's own centroids and resolving powers are taken. Its noise
//! values are not, since their meaning is unconfirmed.
//!
//! opentfraw misreads the scan events, which hold the MS level, polarity and analyser, of some instruments' files. So
//! each event is held against the index and the trailer of its scan, which are stored apart from it.

use krevelen_core::chem::Polarity;
use krevelen_core::spectrum::Peak;
use opentfraw::{Analyzer, RawFileReader};

use super::Reading;
use crate::error::counted;
use crate::guard::guarded;
use crate::options::ReadOptions;
use crate::scans::{Analyser, Header, Purpose, Run, Shape};
use crate::{Result, Source};

/// 0xA101, and "Finnigan" in UTF-16.
pub(super) const MAGIC: &[u8] = b"\x01\xa1F\0i\0n\0n\0i\0g\0a\0n\0";

/// Marks the centroids, such as harmonics of tall peaks, that the instrument has struck from its own profile.
const STRUCK_OUT: u32 = 1 << 20;

/// Instruments on whose files opentfraw's authors found scan events misread.
const OFTEN_MISREAD: [&str; 3] = ["Lumos", "Ascend", "Eclipse"];
/// An event and the index give the same m/z range within this.
const SAME_EDGE: f64 = 1.0;

/// What the rest of a file says to an event that reads as MS1.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Check {
    Agrees,
    /// The index has another m/z range.
    OtherRange,
    /// The trailer names a precursor.
    HasPrecursor,
}

impl Check {
    fn of(event_ranges: &[(f64, f64)], index_range: (f64, f64), precursor: Option<f64>) -> Self {
        let span = event_ranges.iter().copied().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let is_same = |(low, high): (f64, f64)| {
            (low - index_range.0).abs() <= SAME_EDGE && (high - index_range.1).abs() <= SAME_EDGE
        };
        match precursor {
            Some(_) => Self::HasPrecursor,
            None if span.is_none_or(is_same) => Self::Agrees,
            None => Self::OtherRange,
        }
    }
}

/// A scan's header, with the check of it if it reads as MS1; `None` if the scan has no event.
fn described(raw: &RawFileReader, index: usize) -> Option<(Header, Option<Check>)> {
    let number = raw.run_header.sample_info.first_scan_number.saturating_add(index as u32);
    let (entry, event, trailer) = (raw.scan_index.get(index)?, raw.scan_events.get(index)?, raw.scan_params(number));
    let kind = event.preamble();
    let is_survey = !raw.flat_peaks && matches!(kind.ms_power(), None | Some(opentfraw::MsPower::Ms1));
    let ranges: Vec<_> = event.fraction_collectors().iter().map(|range| (range.low_mz(), range.high_mz())).collect();
    let precursor = trailer.as_ref().and_then(|trailer| trailer.monoisotopic_mz());
    let header = Header {
        number: number.into(),
        minutes: Some(entry.start_time),
        purpose: if is_survey { Purpose::Survey } else { Purpose::Fragments },
        polarity: match kind.polarity() {
            Some(opentfraw::Polarity::Negative) => Some(Polarity::Negative),
            Some(opentfraw::Polarity::Positive) => Some(Polarity::Positive),
            _ => None,
        },
        analyser: match kind.analyzer() {
            Some(Analyzer::FTMS) => Analyser::Fourier,
            Some(Analyzer::TOFMS) => Analyser::Tof,
            Some(Analyzer::ITMS | Analyzer::TQMS | Analyzer::SQMS) => Analyser::LowResolution,
            _ => Analyser::Unknown,
        },
        window: Some((entry.low_mz, entry.high_mz)),
        shape: Shape::Profile,
        voltage: trailer.filter(|trailer| trailer.faims_voltage_on() != Some(false)).and_then(|on| on.faims_cv()),
        ..Header::default()
    };
    Some((header, is_survey.then(|| Check::of(&ranges, (entry.low_mz, entry.high_mz), precursor))))
}

/// Sets the scans aside that only read as MS1, and says why the events are in doubt, if they are.
fn cross_check(scans: &mut [(Header, Option<Check>)], model: Option<&str>) -> Option<String> {
    let count = |wanted: Check| scans.iter().filter(|scan| scan.1 == Some(wanted)).count();
    // If no range agrees, the ranges tell nothing about single scans.
    let ranges_tell = count(Check::Agrees) > 0;
    let (contradicted, mut left_out) = (count(Check::OtherRange) + count(Check::HasPrecursor), 0);
    for (header, check) in scans {
        if *check == Some(Check::HasPrecursor) || ranges_tell && *check == Some(Check::OtherRange) {
            header.purpose = Purpose::Fragments;
            left_out += 1;
        }
    }
    let cause = if contradicted > 0 {
        format!("the file contradicts what was read of {} ({left_out} left out)", counted(contradicted, "MS1 scan"))
    } else {
        let model = model.filter(|model| OFTEN_MISREAD.iter().any(|name| model.contains(name)))?;
        format!("this reader is known to misread some files of the {model}")
    };
    Some(format!("{cause}, so MS levels and polarities may be wrong; convert the file to mzML and compare"))
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Reading> {
    let damaged = |cause: &dyn std::fmt::Display| {
        source.fault(format!("this Thermo file is cut off, damaged or of an unknown version ({cause}); copy it again, or convert it to mzML"))
    };
    guarded(source, || {
        let (mut file, mut run) = (source.seekable()?, Run::new(options));
        let raw = RawFileReader::open(&mut file).map_err(|error| damaged(&error))?;
        let scans: Option<Vec<_>> = (0..raw.scan_index.len()).map(|index| described(&raw, index)).collect();
        let mut scans = scans.ok_or_else(|| damaged(&"not every scan is described"))?;
        let doubt = cross_check(&mut scans, raw.instrument_model);
        for ((scan, _), event) in scans.into_iter().zip(&raw.scan_events) {
            let number = scan.number as u32;
            if !run.wants(&scan) {
                continue;
            }
            let packet =
                raw.read_scan(&mut file, number).map_err(|error| damaged(&format!("scan {number}: {error}")))?;
            let peak = |(at, peak): (usize, &opentfraw::scan_data::Peak)| {
                Peak::new(peak.mz, peak.abundance.into())
                    .with_quality(None, packet.resolutions.get(at).map(|power| f64::from(power.round())))
            };
            let is_signal =
                |(at, _): &(usize, _)| packet.descriptors.get(*at).is_none_or(|flags| flags & STRUCK_OUT == 0);
            let added = match packet.profile.as_ref().filter(|_| packet.peaks.is_empty()) {
                Some(profile) => run.add_points(&scan, profile.to_mz_intensity(event.coefficients())),
                None => run.add_peaks(&scan, packet.peaks.iter().enumerate().filter(is_signal).map(peak).collect()),
            };
            added.map_err(|cause| source.fault(format!("scan {number}: {cause}")))?;
        }
        let Some(doubt) = doubt else {
            return Reading::of_run(source, "Thermo raw", run, options).map(Reading::by_instrument);
        };
        // A polarity in doubt is only a claim, which is tested against the peaks.
        run.warn(&doubt);
        Reading::of_run(source, "Thermo raw", run, options)
            .map_err(|error| crate::Error { cause: format!("{}; {doubt}", error.cause), ..error })
    })
}

#[cfg(test)]
mod tests {
    use super::{Check, Header, Purpose, cross_check};

    fn surveys_after(checks: &[Check], model: Option<&str>) -> (usize, Option<String>) {
        let mut scans: Vec<_> = checks.iter().map(|check| (Header::default(), Some(*check))).collect();
        let doubt = cross_check(&mut scans, model);
        (scans.iter().filter(|scan| scan.0.purpose == Purpose::Survey).count(), doubt)
    }

    #[test]
    fn an_event_is_held_against_the_index_and_the_trailer() {
        assert_eq!(Check::of(&[(100.0, 300.0), (400.0, 900.0)], (100.0, 900.0), None), Check::Agrees);
        assert_eq!(Check::of(&[(f64::NAN, 900.0)], (100.0, 900.0), None), Check::OtherRange);
        assert_eq!(Check::of(&[(100.0, 900.0)], (100.0, 900.0), Some(652.9)), Check::HasPrecursor);
    }

    #[test]
    fn contradicted_scans_are_left_out_with_a_warning() {
        assert_eq!(surveys_after(&[Check::Agrees; 2], Some("LTQ FT")), (2, None));
        let (surveys, doubt) = surveys_after(&[Check::Agrees, Check::OtherRange, Check::HasPrecursor], None);
        assert!(surveys == 1 && doubt.unwrap().contains("2 MS1 scans (2 left out)"));
        let (surveys, doubt) = surveys_after(&[Check::OtherRange; 2], None);
        assert!(surveys == 2 && doubt.is_some());
        assert!(surveys_after(&[Check::Agrees], Some("Orbitrap Fusion Lumos")).1.unwrap().contains("Lumos"));
    }
}
