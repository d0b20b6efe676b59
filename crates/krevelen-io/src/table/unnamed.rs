//! The columns that no known name explains, told by their values where that is clear.

use super::Layout;
use super::names::Name;
use super::values::{Choice, LEAST_ROWS, LIKE_HEIGHTS, Numbers, among};
use crate::Row;

/// From so many rows, a column without a long upper tail is no height.
const ROWS_FOR_A_TAIL: usize = 20;
/// Heights are at least so many times their S/N, unless they are relative. So a second sample is not taken for one.
const LEAST_NOISE: f64 = 10.0;

/// Without a header: the column whose numbers look like m/z. Of several, a sorted one is taken.
pub(super) fn likeliest_mz(data: &[&Row]) -> Option<usize> {
    let columns: Vec<usize> = (0..data[0].width()).filter(|column| Numbers::of(data, *column).is_like_mz()).collect();
    columns.iter().copied().find(|column| Numbers::of(data, *column).values().is_sorted()).or(columns.first().copied())
}

/// Under names that we do not know: the one column that looks like m/z. Two may be a measured and a calculated one.
pub(super) fn only_mz(names: &[Name], data: &[&Row]) -> Choice<usize> {
    let fits = |column: &usize| {
        let numbers = Numbers::of(data, *column);
        names[*column].may_be_mz() && numbers.is_like_mz() && numbers.has_size_of_mz()
    };
    let mut columns: Vec<usize> = (0..names.len()).filter(fits).collect();
    // Heights may have decimals and the size of m/z, but then they have a tail, and are not what the rows rise by.
    let is_heights = |column: &usize| {
        let numbers = Numbers::of(data, *column);
        numbers.has_tail() && !numbers.values().is_sorted()
    };
    if !columns.iter().all(is_heights) {
        columns.retain(|column| !is_heights(column));
    }
    match columns[..] {
        [column] => Ok(column),
        [] => Err(format!(
            "no column holds a measured m/z{}; if one does, name it with --mz-column",
            among(names, 0..names.len())
        )),
        _ => Err(format!(
            "no name says which is the measured m/z{}; choose one with --mz-column",
            among(names, columns.into_iter())
        )),
    }
}

/// The largest of the columns that have a long upper tail or, as a stretch of mere noise has none, an S/N beside them.
fn largest_heights(candidates: &[(usize, Numbers)]) -> Option<&(usize, Numbers)> {
    let has_sn = |own: &Numbers| {
        candidates.iter().any(|(_, other)| LEAST_NOISE * other.typical() < own.typical() && other.is_like_sn(own))
    };
    let heights = candidates.iter().rev().filter(|(_, own)| own.is_like_heights() || has_sn(own));
    heights.max_by(|a, b| a.1.typical().total_cmp(&b.1.typical()))
}

impl Layout {
    pub(super) fn numbers(&self, data: &[&Row], column: usize) -> Numbers {
        Numbers::new(data, column, self.notation)
    }

    /// The columns of numbers that have no role yet, by name or otherwise.
    pub(super) fn open_columns(&self, names: &[Name], data: &[&Row]) -> Vec<usize> {
        let is_open = |column: &usize| {
            let numbers = self.numbers(data, *column);
            self.columns.contains(column)
                && ![Some(self.mz), self.sample].contains(&Some(*column))
                && (names.is_empty() || names[*column].is_unknown())
                && numbers.values().next().is_some()
                && !numbers.counts_rows()
        };
        (0..if names.is_empty() { self.width } else { names.len() }).filter(is_open).collect()
    }

    /// The open columns with their numbers, less a resolving power.
    fn candidates(&self, names: &[Name], data: &[&Row]) -> Vec<(usize, Numbers)> {
        let mz = self.numbers(data, self.mz);
        let open = self.open_columns(names, data).into_iter().map(|column| (column, self.numbers(data, column)));
        open.filter(|(_, own)| !own.is_like_resolving_power(&mz)).collect()
    }

    /// Without a header: the likeliest column of heights, with a warning if another is much like it.
    pub(super) fn likeliest_heights(&mut self, data: &[&Row]) -> Choice<usize> {
        let candidates = self.candidates(&[], data);
        let Some((column, heights)) = largest_heights(&candidates).filter(|_| data.len() >= ROWS_FOR_A_TAIL) else {
            let first = self.open_columns(&[], data).first().copied();
            return Ok(
                first.ok_or("no column holds an intensity; if one does, give its number with --intensity-column")?
            );
        };
        // Percentages of the tallest peak are smaller than their S/N, and unlike it start from no threshold.
        let are_percentages = |(other, own): &&(usize, Numbers)| {
            other < column
                && own.sizes().is_some_and(|sizes| sizes.1 <= 100.0)
                && !own.is_like_sn(heights)
                && heights.is_like_sn(own)
                && !own.is_rounded_from(heights)
        };
        if let Some((percentages, _)) = candidates.iter().find(are_percentages) {
            return Ok(*percentages);
        }
        let is_alike = |other: &Numbers| other.is_like_heights() && LEAST_NOISE * other.typical() > heights.typical();
        if let Some((other, _)) =
            candidates.iter().find(|(other, own)| other != column && is_alike(own) && !own.is_like_mz())
        {
            self.warnings.push(format!(
                "there is no header, and column {} looks like intensities too; column {} was taken, and --intensity-column takes another",
                other + 1,
                column + 1
            ));
        }
        Ok(*column)
    }

    /// Under names that we do not know: the column of heights, if every other one describes the peaks and so is no
    /// second sample.
    pub(super) fn only_heights(&self, names: &[Name], data: &[&Row]) -> Option<usize> {
        let (mz, candidates) = (self.numbers(data, self.mz), self.candidates(names, data));
        let (column, heights) = largest_heights(&candidates)?;
        let describes = |other: &Numbers| {
            let is_tiny =
                other.sizes().is_none_or(|(_, most)| most <= 100.0 && most * LIKE_HEIGHTS < heights.typical());
            let is_derived = LEAST_NOISE * other.typical() < heights.typical()
                && (other.is_like_sn(heights) || other.is_in_proportion(heights));
            // Weak peaks may be rounded to 0%, which is no gap.
            let is_percentages = other.sizes().is_some_and(|(_, most)| most <= 100.0)
                && other.typical() < heights.typical()
                && other.is_rounded_from(heights);
            // A sample of a wide table lacks some peaks.
            is_tiny
                || is_percentages
                || other.values().any(|value| value < 0.0)
                || !other.has_gaps(&mz) && (is_derived || other.is_smooth())
        };
        let is_clear = candidates.iter().all(|(other, own)| other == column || describes(own));
        (is_clear && data.len() >= LEAST_ROWS).then_some(*column)
    }

    /// The column of absolute heights under an unknown name, of which a named column gives the rounded percentages.
    pub(super) fn absolute_heights(&self, names: &[Name], data: &[&Row], relative: usize) -> Option<usize> {
        let (relative, candidates) = (self.numbers(data, relative), self.candidates(names, data));
        // An S/N is nearly in proportion too, but is not so much larger.
        let is_larger = |heights: &Numbers| heights.typical() > LIKE_HEIGHTS * relative.typical().max(1.0);
        let in_proportion = largest_heights(&candidates).filter(|(_, heights)| {
            is_larger(heights) && data.len() >= LEAST_ROWS && relative.is_in_proportion(heights)
        });
        // Weak peaks may all be 0.1%, which shows no proportion.
        let within_rounding = candidates.iter().filter(|(_, heights)| {
            relative.is_rounded_from(heights) && (is_larger(heights) || self.sn.is_some() || relative.is_fine())
        });
        let largest = in_proportion.or(within_rounding.max_by(|a, b| a.1.typical().total_cmp(&b.1.typical())));
        largest.map(|(column, _)| *column)
    }

    /// Takes an S/N and a resolving power by their values, where no name gives them and just one column fits.
    pub(super) fn tell_quality(&mut self, names: &[Name], data: &[&Row], intensity: usize) {
        let (mz, heights) = (self.numbers(data, self.mz), self.numbers(data, intensity));
        let open = self.open_columns(names, data);
        let only = |fits: &dyn Fn(Numbers) -> bool| {
            let mut fitting = open.iter().filter(|column| **column != intensity && fits(self.numbers(data, **column)));
            fitting.next().copied().filter(|_| fitting.next().is_none())
        };
        let has_width = self.resolving_power.or(self.width_at_half_height).is_some();
        let is_enough = names.is_empty() || data.len() >= LEAST_ROWS;
        let sn = only(&|own| own.is_like_sn(&heights)).filter(|_| self.sn.is_none() && is_enough);
        let power = only(&|own| own.is_like_resolving_power(&mz))
            .filter(|_| !has_width && (heights.has_tail() || self.sn.or(sn).is_some()));
        self.sn = self.sn.or(sn);
        self.resolving_power = self.resolving_power.or(power);
        self.told_by_values.extend(sn.into_iter().chain(power));
    }
}
