//! Whether a column is the maximum, mean or sum of others.

use super::names::Hint;
use super::values::Numbers;

/// In a wider table, only a column that is named so, or is one of so many at either end, is tried.
const ALL_TRIED: usize = 64;
const AT_THE_ENDS: usize = 8;
/// Fewer rows than this show nothing.
const LEAST_ROWS: usize = 3;
/// Programs round to about four digits.
const DIGITS: f64 = 1e-3;

/// The statistics of some cells of one row.
#[derive(Clone, Copy, Default)]
struct Cells {
    most: f64,
    sum: f64,
    all: f64,
    positive: f64,
}

const NAMES: [&str; 4] = ["maximum of samples", "sum of samples", "mean of samples", "mean of samples"];

impl Cells {
    fn with(self, value: f64) -> Self {
        let positive = self.positive + f64::from(u8::from(value > 0.0));
        Self { most: self.most.max(value), sum: self.sum + value, all: self.all + 1.0, positive }
    }

    /// A mean may count the samples that lack the peak, or not.
    fn statistics(self) -> [f64; 4] {
        [self.most, self.sum, self.sum / self.all, self.sum / self.positive.max(1.0)]
    }
}

/// What a `column` is of a run of the other `columns`, if anything. A copy of one of them is a sample, unless it is named
/// as a statistic.
pub(super) fn statistic_of(
    column: usize,
    hint: Option<Hint>,
    columns: &[usize],
    numbers: &[Numbers],
) -> Option<&'static str> {
    let place = columns.iter().position(|at| *at == column)?;
    let is_at_an_end = place < AT_THE_ENDS || place + AT_THE_ENDS >= columns.len();
    if hint == Some(Hint::Spread) || hint.is_none() && columns.len() > ALL_TRIED && !is_at_an_end {
        return hint.map(|_| "spread of samples");
    }
    let others: Vec<&Numbers> = columns.iter().filter(|at| **at != column).map(|at| &numbers[*at]).collect();
    let own = &numbers[column];
    let rows: Vec<usize> = (0..own.rows()).filter(|row| own.at(*row) > 0.0).collect();
    if rows.len() < LEAST_ROWS && hint.is_none() || rows.is_empty() {
        return None;
    }
    let step = own.step();
    let is_near = |row: usize, value: f64| (own.at(row) - value).abs() <= DIGITS * value + step.min(0.1 * value);
    let is_copy = |run: &[&Numbers]| run.iter().any(|other| rows.iter().all(|row| is_near(*row, other.at(*row))));
    let holds = |run: &[&Numbers], which: usize| {
        let of = |row: usize| run.iter().fold(Cells::default(), |cells, other| cells.with(other.at(row)));
        (0..own.rows()).all(|row| is_near(row, of(row).statistics()[which])) && (hint.is_some() || !is_copy(run))
    };
    let is_start = |start: &usize| others.len() <= ALL_TRIED || *start < AT_THE_ENDS || *start == place;
    for start in (0..others.len()).filter(is_start) {
        let mut cells = Cells::default();
        for (end, other) in others.iter().enumerate().skip(start) {
            cells = cells.with(other.at(rows[0]));
            let fits =
                |which: &usize| is_near(rows[0], cells.statistics()[*which]) && holds(&others[start..=end], *which);
            if let Some(which) = (0..NAMES.len()).filter(|_| end > start).find(fits) {
                return Some(NAMES[which]);
            }
        }
    }
    // It may be of samples that stand apart, or that the table no longer has. Its name must then say so.
    let most = |row: usize| others.iter().map(|other| other.at(row)).fold(0.0, f64::max);
    match hint? {
        Hint::Above => {
            rows.iter().all(|row| own.at(*row) >= (1.0 - DIGITS) * most(*row)).then_some("maximum or sum of samples")
        }
        _ => rows.iter().all(|row| own.at(*row) <= (1.0 + DIGITS) * most(*row)).then_some("mean of samples"),
    }
}
