//! The layout of a table of peaks, and whether a row fits it.

use std::collections::BTreeMap;

use super::group::Timing;
use super::header::{count_numbers, find_data, find_header, names_of, only_gives_units, only_numbers_columns, titles};
use super::values::holds_a_spectrum;
use crate::error::quoted;
use crate::options::ReadOptions;
use crate::{Notation, Result, Row, Rows};

/// So many rows of a table without a header are searched for one that is a spectrum in itself.
const SPECTRA_SOUGHT: usize = 10;
/// A line of a title has fewer numbers than this among its words.
const NUMBERS_PAST_A_TITLE: usize = 5;

/// The columns of a table of peaks.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    /// How many rows of the head come before the data.
    pub first_row: usize,
    pub(super) header: Option<Row>,
    /// The names of the columns, in line with the data.
    pub(super) names: Vec<String>,
    /// What the rows above the header say of each column.
    pub(super) titles: Vec<String>,
    /// Why each column that might have been a sample is none.
    pub(super) left_out: BTreeMap<usize, &'static str>,
    /// Whether the masses are of neutral molecules.
    pub is_neutral: bool,
    /// Whether rows that spaces separate lack some cells, so that the others have moved.
    pub(super) may_shift: bool,
    pub charge: Option<usize>,
    pub polarity: Option<usize>,
    /// The MS level.
    pub level: Option<usize>,
    pub warnings: Vec<String>,
    pub width: usize,
    /// The columns that belong to this list: all, unless others stand beside it.
    pub(super) columns: std::ops::Range<usize>,
    /// The lists to the right of this one.
    pub(super) beside: Vec<Self>,
    /// The columns that were taken for their values, and not for their names.
    pub(super) told_by_values: Vec<usize>,
    pub notation: Notation,
    pub mz: usize,
    /// Each with its sample's name, if the table is wide.
    pub intensities: Vec<(usize, Option<String>)>,
    pub sn: Option<usize>,
    pub resolving_power: Option<usize>,
    pub width_at_half_height: Option<usize>,
    pub sample: Option<usize>,
    pub scan: Option<usize>,
    /// The column of retention times, and how many of its units make a minute.
    pub time: Option<(usize, f64)>,
    pub(super) timing: Timing,
    /// The program whose table of features this is.
    pub(super) program: Option<&'static str>,
    /// Whether the rows are the points of a profile.
    pub is_profile: bool,
    /// Whether a header says which column is the m/z.
    pub names_mz: bool,
    /// Whether a peak has a row for each of its candidate formulae.
    pub repeats_peaks: bool,
    /// Whether an empty or zero intensity means that the sample lacks the peak.
    pub has_gaps: bool,
    /// Whether a column of charges says that the ions are anions.
    pub has_negative_charges: bool,
    /// The column of ions, in our own peak table.
    pub own_ions: Option<usize>,
}

impl Layout {
    pub fn of(rows: &Rows, options: &ReadOptions) -> Result<Self> {
        let head: Vec<&Row> = rows.head().collect();
        if head.is_empty() {
            return Err(rows.fault(None, "the file is empty"));
        }
        let header = find_header(&head, options);
        let is_named = header.is_some_and(|at| !holds_a_spectrum(head[at])) || options.mz_column.is_some();
        if let Some(row) = head.iter().take(SPECTRA_SOUGHT).find(|row| !is_named && holds_a_spectrum(row)) {
            let cause = "this line holds a whole spectrum; export one peak to a line, with a column \"sample\" if there are several";
            return Err(rows.fault(Some(row.line), cause));
        }
        let numbering = (header.is_none() && only_numbers_columns(head[0])).then_some(0);
        let after_header = header.or(numbering).map_or(0, |header| header + 1);
        let Some(first_data) = find_data(&head, after_header) else {
            for row in &head[after_header..] {
                row.check_stored(0..row.width()).map_err(|cause| rows.fault(Some(row.line), cause))?;
            }
            let cause = if header.is_some() {
                "there is a header but no peaks"
            } else {
                "there are no rows of m/z and intensity"
            };
            return Err(rows.fault(None, cause));
        };
        // A row of names that we do not know may still be a header.
        let widest = if rows.hides_empty_cells() { head[first_data].width() } else { head[first_data].cell_count() };
        let is_names =
            |row: &Row| count_numbers(row) == 0 && (head[first_data].width().max(2)..=widest).contains(&row.width());
        let names_above = |at: usize| at.checked_sub(1).filter(|above| numbering.is_none() && is_names(head[*above]));
        let units = first_data.checked_sub(1).filter(|above| only_gives_units(head[*above]));
        let header = header.or_else(|| names_above(units?)).or_else(|| names_above(first_data));
        let data = &head[first_data..];
        let mut layout = Self {
            first_row: first_data,
            header: header.map(|at| head[at].clone()),
            width: data[0].width(),
            columns: 0..usize::MAX,
            ..Self::default()
        };
        let below = header.map_or(&[][..], |at| &head[at + 1..first_data]);
        let below = below.last().filter(|_| !rows.hides_empty_cells());
        let names = layout.header.as_ref().map_or_else(Vec::new, |header| names_of(header, below.copied(), data));
        layout.titles = titles(&head[..header.filter(|_| !rows.hides_empty_cells()).unwrap_or(0)], names.len());
        layout.names = names.iter().map(|name| name.text.clone()).collect();
        let is_narrow = |row: &&Row| !row.is_comment() && row.width() < names.len();
        layout.may_shift =
            rows.hides_empty_cells() && data.iter().any(is_narrow) && !data[..data.len() - 1].iter().all(is_narrow)
                || rows.hides_empty_cells() && names.iter().any(|name| name.text == "z");
        let is_chosen = options.mz_column.is_some() || options.intensity_column.is_some();
        let above = &head[..header.unwrap_or(first_data)];
        let is_of_features = !is_chosen && layout.choose_features(&names, above, data);
        let is_open = !is_chosen && !is_of_features;
        if let Some(mut lists) = is_open.then(|| layout.side_by_side(&names, above, data)).flatten() {
            layout = Self { beside: lists.split_off(1), may_shift: rows.hides_empty_cells(), ..lists.remove(0) };
        } else if !is_of_features {
            let chosen = layout.choose(&names, data, options);
            chosen.map_err(|cause| rows.fault(layout.header.as_ref().map(|header| header.line), cause))?;
        }
        // Only units may stand between a header and the data; a damaged first row must not pass for a preamble.
        let is_damaged = |row: &Row| {
            let holds_value = |column: &usize| Notation::is_number(row.cell(*column)) || row.lacks_value(*column);
            !row.is_comment() && [layout.mz, layout.intensities[0].0].iter().any(holds_value)
        };
        let earliest = header.or(numbering).map_or(first_data.saturating_sub(1), |header| header + 1);
        let in_shape =
            |row: &Row| header.is_some() || row.width() == layout.width && !row.cell(0).ends_with([':', '=']);
        layout.first_row =
            (earliest..first_data).find(|at| is_damaged(head[*at]) && in_shape(head[*at])).unwrap_or(first_data);
        // Above that, rows that differ from the rest only in their width or in lacking values are still peaks.
        let is_peak = |row: &&&Row| {
            let has_decimals = row.cell(layout.mz).contains(['.', ',']);
            let is_numeric = count_numbers(row) >= row.width().min(NUMBERS_PAST_A_TITLE);
            row.lacks_value(layout.mz) || has_decimals && is_numeric && layout.holds_peak(row)
        };
        let first_free = header.or(numbering).map_or(0, |header| header + 1);
        layout.first_row -= head[first_free..layout.first_row].iter().rev().take_while(is_peak).count();
        Ok(layout)
    }

    /// This list and those beside it.
    pub(super) fn lists(&self) -> impl Iterator<Item = &Self> + Clone {
        [self].into_iter().chain(&self.beside)
    }

    /// Whether a row has numbers where the m/z and the height belong.
    pub(super) fn holds_peak(&self, row: &Row) -> bool {
        [self.mz, self.intensities[0].0].iter().all(|column| Notation::is_number(row.cell(*column)))
    }

    /// The columns that are read.
    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        let optional = [
            self.sn,
            self.resolving_power,
            self.width_at_half_height,
            self.sample,
            self.scan,
            self.polarity,
            self.level,
        ];
        let heights = self.intensities.iter().map(|intensity| intensity.0);
        [self.mz].into_iter().chain(heights).chain(optional.into_iter().flatten()).chain(self.time.map(|time| time.0))
    }

    /// Whether a row holds no peak: a comment, a total, the header again, or the continuation of the row above.
    pub fn passes_over(&self, row: &Row) -> bool {
        let mz = row.cell(self.mz);
        if mz.starts_with(|first: char| first.is_ascii_digit()) && !row.cell(0).starts_with('#') {
            // A total may add up the m/z too.
            return self.mz != self.columns.start
                && self.sample != Some(self.columns.start)
                && row.is_total(self.columns.start);
        }
        let continues = mz.is_empty() && self.intensities.iter().all(|(column, _)| row.cell(*column).is_empty());
        continues
            || row.is_total(self.columns.start)
            || row.is_comment()
            || self.header.as_ref().is_some_and(|header| header.cell(self.mz) == mz && !mz.is_empty())
    }

    /// Refuses a row whose cells may stand under the wrong names. An empty charge is common, and is put back.
    pub fn align(&self, row: &mut Row) -> std::result::Result<(), String> {
        let (width, named, intensity) = (row.width(), self.names.len(), self.intensities[0].0);
        let is_whole = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
        let is_thousands = |row: &Row| {
            is_whole(row.cell(intensity)) && row.cell(intensity + 1).len() == 3 && row.cell(intensity).len() <= 3
        };
        match self.charge {
            _ if self.may_shift && !self.beside.is_empty() && width < self.width => {
                return Err("a list ends here, and spaces do not show which; export with tabs or commas".into());
            }
            _ if named > 0
                && width > named
                && (is_whole(row.cell(self.mz)) || is_thousands(row))
                && count_numbers(row) == width =>
            {
                return Err(
                    "this row has more cells than the header; do commas stand both within and between its numbers?"
                        .into(),
                );
            }
            _ if !self.may_shift || width >= named => {}
            Some(charge) if width + 1 == named => row.insert_empty(charge),
            _ if self.mz.max(intensity) > 1 => {
                return Err("this row lacks a cell, and spaces do not show which; export with tabs or commas".into());
            }
            _ => {}
        }
        Ok(())
    }

    /// Which columns were taken, in words.
    pub fn describe(&self) -> String {
        let name = |column: usize| match self.names.get(column) {
            Some(name) if !name.is_empty() && self.told_by_values.contains(&column) => {
                format!("{} by its values", quoted(name))
            }
            Some(name) if !name.is_empty() => quoted(name),
            _ => format!("column {}", column + 1),
        };
        let intensity = match &self.intensities[..] {
            [(column, _)] => format!("intensity from {}", name(*column)),
            several => format!(
                "{} samples from {} to {}",
                several.len(),
                name(several[0].0),
                name(several[several.len() - 1].0)
            ),
        };
        let power = self.resolving_power.or(self.width_at_half_height);
        let optional = [
            ("S/N", self.sn),
            ("resolving power", power),
            ("sample", self.sample),
            ("scan", self.scan),
            ("time", self.time.map(|time| time.0)),
        ];
        let others = optional.into_iter().filter_map(|(what, column)| Some(format!("{what} from {}", name(column?))));
        let columns: Vec<String> =
            [format!("{} from {}", if self.is_neutral { "neutral mass" } else { "m/z" }, name(self.mz)), intensity]
                .into_iter()
                .chain(others)
                .collect();
        match self.beside.len() {
            0 => {
                let program = self.program.map(|program| format!("features of {program}, ")).unwrap_or_default();
                format!("{program}{}{}", columns.join(", "), self.left_out_in_words())
            }
            others => format!("{} lists side by side, the first with {}", others + 1, columns.join(", ")),
        }
    }
}
