//! What the terms of an mzML spectrum say about it.

use krevelen_core::chem::Polarity;

use super::array::{Array, Arrays};
use super::term::Term;
use crate::error::quoted;
use crate::scans::{Analyser, Header, Purpose, Run, Shape};
use crate::xml::{self, Step};

/// The spectrum being read.
#[derive(Default)]
pub(super) struct Scan {
    pub header: Header,
    length: Option<usize>,
    level: Option<f64>,
    /// What its type of spectrum says, where that outranks the level.
    purpose: Option<Purpose>,
    is_called_msn: bool,
    /// A UV spectrum, for one.
    is_of_light: bool,
    filter: String,
    /// The edges of its windows, two for each.
    edges: Vec<f64>,
    /// Settled where the arrays start.
    is_wanted: Option<bool>,
    pub array: Option<Array>,
    arrays: Arrays,
}

impl Scan {
    /// The spectrum at `place` in its file, from 1, which is its number unless its `id` has one.
    pub fn new(id: &str, place: u64, length: Option<usize>, analyser: Analyser) -> Self {
        let of_id = |key: &str| id.split(' ').find_map(|part| part.strip_prefix(key)?.parse().ok());
        let number = of_id("scan=").or(of_id("scanId=")).unwrap_or(place);
        let header = Header { number, analyser, function: of_id("function="), ..Header::default() };
        Self { header, length, ..Self::default() }
    }

    pub fn note(&mut self, term: &Term) -> Step {
        let (header, number) = (&mut self.header, || xml::number(&term.name, &term.value));
        if let Some(array) = &mut self.array {
            header.has_mobility |= term.name.contains("mobility");
            array.note(term);
            return Ok(());
        }
        match term.number {
            1_000_511 => self.level = Some(number()?),
            1_000_580 => self.is_called_msn = true,
            1_000_928 => self.purpose = Some(Purpose::Calibration),
            // Neutral gain and loss, precursor and product ions, and reaction monitoring.
            1_000_325 | 1_000_326 | 1_000_341 | 1_000_343 | 1_000_581 | 1_000_583 => {
                self.purpose = Some(Purpose::Fragments)
            }
            1_000_804..=1_000_806 | 1_000_620 => self.is_of_light = true,
            1_000_129 | 1_000_076 => header.polarity = Some(Polarity::Negative),
            1_000_130 | 1_000_077 => header.polarity = Some(Polarity::Positive),
            1_000_127 => header.shape = Shape::Centroids,
            // A peak picker may add its term and leave this one.
            1_000_128 if header.shape == Shape::Unstated => header.shape = Shape::Profile,
            1_000_016 => header.minutes = Some(number()? / units_in_a_minute(&term.unit)?),
            1_000_512 => self.filter.clone_from(&term.value),
            // FAIMS and SelexION.
            1_001_581 | 1_003_371 => header.voltage = Some(number()?),
            1_002_476 | 1_002_815 => header.has_mobility |= !term.value.eq_ignore_ascii_case("nan"),
            // A scan of several windows spans them all.
            1_000_501 | 1_000_500 => {
                let edge = number()?;
                self.edges.push(edge);
                header.window = Some(header.window.map_or((edge, edge), |(low, high)| (low.min(edge), high.max(edge))));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the run needs this scan's points. All its terms must have been noted.
    pub fn is_wanted(&mut self, run: &mut Run) -> bool {
        *self.is_wanted.get_or_insert_with(|| {
            // Old converters call every spectrum MSn, so that counts only where there is no level.
            let by_name = if self.is_called_msn { Purpose::Fragments } else { Purpose::Survey };
            self.header.purpose = self.purpose.or(self.level.map(Purpose::of_level)).unwrap_or(by_name);
            self.header.complete_from_filter(&self.filter);
            !self.is_of_light && run.wants(&self.header)
        })
    }

    pub fn end_array(&mut self) -> Step {
        self.array.take().map_or(Ok(()), |array| self.arrays.add(array, self.length))
    }

    pub fn add_to(mut self, run: &mut Run) -> Step {
        if !self.is_wanted(run) {
            return Ok(());
        }
        let (points, has_misfit) = self.arrays.into_points(self.length)?;
        if has_misfit {
            run.warn("arrays of S/N, noise or resolution were left out, since their lengths do not fit their scans");
        }
        let windows = self.edges.as_chunks().0.iter().map(|[one, other]: &[f64; 2]| (one.min(*other), one.max(*other)));
        run.add_windows(&self.header, points, windows.collect())
    }
}

/// By a unit's accession or its name. A time without a unit is in minutes.
fn units_in_a_minute(unit: &str) -> Result<f64, String> {
    Ok(match unit.to_lowercase().trim_end_matches('s') {
        "uo:0000028" | "millisecond" => 60_000.0,
        "uo:0000010" | "ms:1000039" | "second" => 60.0,
        "uo:0000031" | "ms:1000038" | "minute" | "min" => 1.0,
        "uo:0000032" | "hour" => 1.0 / 60.0,
        _ if unit.is_empty() => 1.0,
        _ if unit == "s" => 60.0,
        _ => return Err(format!("the unit of time {} is not supported; convert the file again", quoted(unit))),
    })
}
