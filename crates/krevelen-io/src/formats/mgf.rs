//! Mascot generic format: spectra between `BEGIN IONS` and `END IONS`. One with a precursor is of fragments.

use krevelen_core::chem::Polarity;

use super::Reading;
use crate::error::quoted;
use crate::options::ReadOptions;
use crate::scans::points::MAX_POINTS;
use crate::scans::{Header, Purpose, Run};
use crate::text::lines::Lines;
use crate::xml::{Step, number};
use crate::{Error, Result, Source};

struct Document<'a> {
    run: Run<'a>,
    /// What the lines above the first spectrum say of all.
    usual: Header,
    scan: Option<(Header, Vec<(f64, f64)>)>,
    stated_level: Option<f64>,
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with(['#', ';', '!', '/'])
}

/// A peak may have a note with `=` after it.
fn is_parameter(line: &str) -> bool {
    let is_peak = line.split_whitespace().next().is_some_and(crate::Notation::is_number);
    line.contains('=') && !is_peak
}

/// Whether a text could still go on as MGF, having only comments and parameters.
pub(super) fn is_preamble(text: &str) -> bool {
    // The last line may be cut short.
    text.rsplit(['\r', '\n']).skip(1).map(str::trim).all(|line| is_comment(line) || is_parameter(line))
}

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Reading> {
    let (mut lines, mut line) = (Lines::new(source)?, String::new());
    let mut document = Document { run: Run::new(options), usual: Header::default(), scan: None, stated_level: None };
    let fault = |line: u64, cause: String| Error::new(source.name(), Some(line), cause);
    while lines.read(&mut line)? {
        document.take(line.trim()).map_err(|cause| fault(lines.number, cause))?;
    }
    if document.scan.is_some() {
        return Err(fault(lines.number, "the file is cut off before END IONS; copy or export it again".into()));
    }
    Reading::of_run(source, "MGF", document.run, options)
}

impl Document<'_> {
    fn take(&mut self, line: &str) -> Step {
        match (line, &mut self.scan) {
            _ if is_comment(line) => {}
            (_, None) if line.eq_ignore_ascii_case("BEGIN IONS") => {
                self.usual.number += 1;
                (self.scan, self.stated_level) = (Some((self.usual, Vec::new())), None);
            }
            (_, Some((scan, points))) if line.eq_ignore_ascii_case("END IONS") => {
                scan.purpose = self.stated_level.map_or(scan.purpose, Purpose::of_level);
                if self.run.wants(scan) {
                    self.run.add_points(scan, std::mem::take(points))?;
                }
                self.scan = None;
            }
            _ if is_parameter(line) => {
                line.split_once('=').into_iter().for_each(|(key, value)| self.note(key, value.trim()))
            }
            (_, Some((_, points))) if points.len() < MAX_POINTS => {
                let mut cells = line.split_whitespace();
                let mz = number("m/z", cells.next().unwrap_or_default())?;
                let height = number("intensity", cells.next().ok_or("the intensity is missing")?)?;
                if mz <= 0.0 && (mz, height) != (0.0, 0.0) {
                    return Err(format!("m/z {mz} is not positive"));
                }
                points.push((mz, height));
            }
            (_, Some(_)) => return Err(format!("more points than the limit of {MAX_POINTS}")),
            (_, None) => return Err(format!("{} stands outside BEGIN IONS and END IONS", quoted(line))),
        }
        Ok(())
    }

    fn note(&mut self, key: &str, value: &str) {
        let scan = self.scan.as_mut().map_or(&mut self.usual, |scan| &mut scan.0);
        let first_number = value.split([' ', '\t', '-', ',']).next().and_then(|word| word.parse::<f64>().ok());
        match key.trim().to_uppercase().as_str() {
            "PEPMASS" if first_number.is_some_and(|mass| mass > 0.0) => scan.purpose = Purpose::Fragments,
            "PEPMASS" => scan.purpose = Purpose::Survey,
            "MSLEVEL" => self.stated_level = first_number,
            "RTINSECONDS" => scan.minutes = first_number.map(|seconds| seconds / 60.0),
            "RTINMINUTES" => scan.minutes = first_number,
            "SCANS" => scan.number = first_number.map_or(scan.number, |number| number as u64 % (1 << 53)),
            "CHARGE" if value.contains('-') => scan.polarity = Some(Polarity::Negative),
            // Many programs write 1+ whatever the polarity.
            "CHARGE" if value.contains('+') => scan.polarity = scan.polarity.or(Some(Polarity::Positive)),
            "IONMODE" => scan.polarity = value.get(..3).and_then(|word| word.parse().ok()).or(scan.polarity),
            _ => {}
        }
    }
}
