//! A table of peaks, from text or a workbook: its layout is recognised, and its rows become spectra.

mod account;
mod columns;
mod dialects;
mod features;
mod group;
mod header;
mod layout;
pub(crate) mod names;
mod samples;
mod side_by_side;
mod statistics;
pub(crate) mod turned;
mod unnamed;
mod values;

use std::collections::{HashMap, HashSet};

use krevelen_core::chem::{Ion, Polarity};
use krevelen_core::spectrum::{Peak, Spectrum};

use crate::error::{counted, quoted};
use crate::options::ReadOptions;
use crate::text::numbers::is_absent;
use crate::{Result, Row, Rows};
use group::{Group, Place, Timing};

pub(crate) use layout::Layout;

/// Peaks or profile points in all the samples and scans of one table.
const MAX_PEAKS_IN_TABLE: usize = crate::scans::points::MAX_POINTS;

/// Gathers the peaks of one or more tables by sample, in the order in which the samples appear.
#[derive(Debug, Default)]
pub(crate) struct Gatherer {
    pub groups: Vec<Group>,
    places: HashMap<String, usize>,
    /// Peaks that a table of candidates has listed already.
    seen: HashSet<(usize, [u64; 3])>,
    /// The rows that held a peak, repeats included.
    pub rows: usize,
    total: usize,
    /// The rows among the data that held none: comments, totals, headers again, and continuations.
    pub passed_over: usize,
    pub warnings: Vec<String>,
    pub timing: Timing,
    /// That of the ions, if this is our own peak table and has any.
    pub polarity_of_ions: Option<Polarity>,
    /// Whether its masses are of neutral molecules.
    pub is_neutral: bool,
    /// Each column of the first table, with its role.
    pub roles: Vec<(String, String)>,
}

/// A sign or a word; some programs write 0 or -1 for negative, and 1 for positive.
fn polarity_in(cell: &str) -> Option<Polarity> {
    match cell.chars().next()? {
        '-' | '−' | 'n' | 'N' | '0' => Some(Polarity::Negative),
        '+' | 'p' | 'P' | '1' => Some(Polarity::Positive),
        _ => None,
    }
}

impl Gatherer {
    /// Reads a table to its end.
    pub fn add(&mut self, rows: &mut Rows, layout: &Layout, options: &ReadOptions) -> Result<()> {
        self.warnings.extend(layout.lists().flat_map(|list| &list.warnings).cloned());
        self.is_neutral |= layout.is_neutral;
        if self.roles.is_empty() {
            self.roles = layout.roles();
        }
        self.timing = Timing { latest: self.timing.latest, ..layout.timing };
        let mut commented: Vec<u64> = rows
            .head()
            .take(layout.first_row)
            .filter(|row| {
                layout.header.as_ref().is_some_and(|header| row.line > header.line)
                    && row.is_comment()
                    && layout.holds_peak(row)
            })
            .map(|row| row.line)
            .collect();
        // The samples of a wide table keep the order of their columns.
        let headings = layout.lists().flat_map(|list| &list.intensities).filter_map(|height| height.1.as_deref());
        headings.for_each(|sample| _ = self.group(Some(sample)));
        rows.skip(layout.first_row);
        let mut widths = (usize::MAX, 0, 0);
        rows.for_each(|row| {
            if layout.lists().all(|list| list.passes_over(row)) {
                self.passed_over += 1;
                commented.extend((row.is_comment() && layout.holds_peak(row)).then_some(row.line));
                return Ok(());
            }
            widths = (if widths.2 == 0 { usize::MAX } else { widths.0.min(widths.1) }, row.cells().len(), row.line);
            layout.align(row)?;
            layout.lists().filter(|list| !list.passes_over(row)).try_for_each(|list| self.add_row(row, list, options))
        })?;
        self.warnings.extend(commented.first().map(|line| {
            format!(
                "{} left out for starting with a comment sign, the first in line {line}",
                counted(commented.len(), "peak")
            )
        }));
        let (narrowest, last, line) = widths;
        if rows.ends_abruptly()
            && narrowest != usize::MAX
            && last < narrowest
            && last < layout.width.max(layout.names.len())
        {
            return Err(rows.fault(Some(line), "the file is cut off within this line; copy or export it again"));
        }
        Ok(())
    }

    fn add_row(&mut self, row: &Row, layout: &Layout, options: &ReadOptions) -> std::result::Result<(), String> {
        row.check_stored(layout.used())?;
        let number = |what: &str, column: usize| {
            let cell = row.cell(column);
            layout.notation.parse(cell).ok_or_else(|| {
                if cell.is_empty() {
                    format!("the {what} is missing")
                } else {
                    format!("{what} {} is not a number", quoted(cell))
                }
            })
        };
        let optional = |column: Option<usize>| layout.notation.parse(row.cell(column?));
        let mz = number("m/z", layout.mz)?;
        let resolving_power =
            optional(layout.resolving_power).or_else(|| Some(mz / optional(layout.width_at_half_height)?));
        let place = Place {
            number: layout.scan.map(|column| number("scan", column)).transpose()?,
            minutes: layout
                .time
                .and_then(|(column, per_minute)| Some(optional(Some(column))? / per_minute))
                .filter(|time| time.is_finite()),
            polarity: layout.polarity.and_then(|column| polarity_in(row.cell(column))),
            is_fragments: layout.level.is_some_and(|column| row.cell(column).ends_with(['2', '3', '4', 'n'])),
        };
        if let (None, Some(column)) = (self.polarity_of_ions, layout.own_ions) {
            let ion = row.cell(column).parse::<Ion>().ok();
            self.is_neutral |= ion.as_ref().is_some_and(|ion| ion.charge() == 0);
            self.polarity_of_ions = ion.filter(|ion| ion.charge() != 0).map(|ion| ion.polarity());
        }
        self.rows += 1;
        self.timing.latest = self.timing.latest.max(place.minutes.unwrap_or(0.0));
        for (column, heading) in &layout.intensities {
            let is_gap = is_absent(row.cell(*column)) && (layout.has_gaps || layout.sample.is_some());
            if is_gap || layout.has_gaps && optional(Some(*column)) == Some(0.0) {
                continue;
            }
            let mut peak =
                Peak::new(mz, number("intensity", *column)?).with_quality(optional(layout.sn), resolving_power);
            peak.time = place.minutes;
            // A profile may dip below zero.
            if let Some(fault) = if layout.is_profile { Peak::new(mz, peak.intensity.abs()) } else { peak }.fault() {
                return Err(fault);
            }
            let sample = heading.as_deref().or(layout.sample.map(|column| row.cell(column)));
            if sample == Some("") {
                return Err("the sample's name is missing".into());
            }
            if options.sample.as_deref().is_some_and(|wanted| sample.is_some_and(|sample| sample != wanted)) {
                self.group(sample);
                continue;
            }
            let group = self.group(sample);
            if layout.repeats_peaks
                && !self.seen.insert((group, [peak.mz, peak.intensity, peak.time.unwrap_or(0.0)].map(f64::to_bits)))
            {
                continue;
            }
            let scan = self.groups[group].scan(place);
            if layout.is_profile {
                scan.points.push((mz, peak.intensity))
            } else {
                scan.peaks.push(peak)
            }
            self.total += 1;
            if scan.peaks.len() > Spectrum::MAX_PEAKS || self.total > MAX_PEAKS_IN_TABLE {
                return Err(format!(
                    "more peaks than the limit of {} in a spectrum or {MAX_PEAKS_IN_TABLE} in a table",
                    Spectrum::MAX_PEAKS
                ));
            }
        }
        Ok(())
    }

    fn group(&mut self, sample: Option<&str>) -> usize {
        if self.groups.last().is_some_and(|last| last.sample.as_deref() == sample) {
            return self.groups.len() - 1;
        }
        let key = sample.unwrap_or_default();
        self.places.get(key).copied().unwrap_or_else(|| {
            self.places.insert(key.into(), self.groups.len());
            self.groups.push(Group::new(sample));
            self.groups.len() - 1
        })
    }
}
