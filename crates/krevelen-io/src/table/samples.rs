//! Which columns of a wide table are its samples, from their names, their values and their neighbours together.
//!
//! Samples stand in a block of like columns, whatever they are called. What is worked out from them, counts and
//! identifiers are none, and nor is a second measure of the same samples.

use std::collections::{BTreeMap, HashSet};

use super::Layout;
use super::names::Name;
use super::statistics::statistic_of;
use super::values::{LIKE_HEIGHTS, Numbers};
use crate::Row;
use crate::text::numbers::is_absent;

/// A column is like the samples if its numbers are within this factor of theirs, and scatter at least this share as widely.
const LIKE: f64 = 10.0;
const LEAST_SCATTER: f64 = 0.4;
/// One that scatters this share as widely is a sample at any size.
const AS_WIDELY: f64 = 0.6;
/// Counts of atoms, of peaks or of samples stay below this, and far below the heights.
const MOST_COUNT: f64 = 1000.0;
const COUNTS_BELOW_HEIGHTS: f64 = 30.0;
const NUMBERING: [&str; 6] = ["id", "number", "index", "count", "no", "nr"];

/// The columns of a table while its samples are decided.
struct Table<'a> {
    names: &'a [Name],
    /// The titles above each column, as one name.
    titles: &'a [Name],
    data: &'a [&'a Row],
    numbers: Vec<Numbers>,
    mz: usize,
}

impl Table<'_> {
    fn is_blank(&self, column: usize) -> bool {
        self.data.iter().all(|row| row.cell(column).is_empty())
    }

    fn holds_heights(&self, column: usize) -> bool {
        let is_text = |row: &&&Row| !is_absent(row.cell(column)) && !crate::Notation::is_number(row.cell(column));
        2 * self.data.iter().filter(is_text).count() <= self.numbers[column].values().count()
    }

    /// Why a column is no sample by its own values, beside samples of a `usual` size.
    fn fault(&self, column: usize, usual: f64) -> Option<&'static str> {
        let (own, name) = (&self.numbers[column], &self.names[column]);
        let most = own.sizes().map(|sizes| sizes.1);
        let is_whole = most.is_some() && own.are_whole();
        let is_small = is_whole && most < Some(MOST_COUNT.min(usual / COUNTS_BELOW_HEIGHTS));
        match () {
            () if !self.holds_heights(column) => Some("text"),
            () if is_whole && own.rises_throughout() && (own.counts_rows() || name.has(&NUMBERING)) => {
                Some("identifier")
            }
            () if is_small && !name.has(&["blank"]) => Some("count"),
            () if name.has(&NUMBERING) && own.are_whole() && own.typical() * LIKE < usual => Some("identifier"),
            () if own.is_a_mass_beside(&self.numbers[self.mz]) => Some("another mass"),
            () if name.is_isotopologue() => Some("isotopologue"),
            () => None,
        }
    }

    fn is_like(&self, column: usize, sample: usize) -> bool {
        let [own, other] = [column, sample].map(|at| &self.numbers[at]);
        let is_quality = !own.has_gaps(&self.numbers[self.mz])
            && (own.is_smooth() && !other.is_smooth()
                || !self.names[column].may_be_sample() && self.names[column].is_quality() && !own.has_tail());
        (own.typical() / other.typical()).ln().abs() < LIKE.ln()
            && own.values().all(|value| value >= 0.0)
            && own.scatter() >= LEAST_SCATTER * other.scatter()
            && !is_quality
    }

    /// The typical height of the middle one of some columns, less those that are far smaller than the largest.
    fn usual(&self, columns: &[usize]) -> f64 {
        let mut sizes: Vec<f64> = columns.iter().map(|column| self.numbers[*column].typical()).collect();
        sizes.sort_by(f64::total_cmp);
        let largest = sizes.last().copied().unwrap_or(0.0);
        sizes.retain(|size| size * LIKE_HEIGHTS >= largest);
        sizes.get(sizes.len() / 2).copied().unwrap_or(0.0)
    }

    /// Adds the like columns that touch a sample, or lie between two, and were passed over for their names alone.
    fn grow(&self, samples: &mut Vec<usize>, is_open: impl Fn(usize) -> bool) {
        let usual = self.usual(samples);
        let may_join = |column: usize| is_open(column) && self.fault(column, usual).is_none();
        let mut is_sample = vec![false; self.names.len()];
        samples.iter().for_each(|column| is_sample[*column] = true);
        let forwards: Vec<usize> = (0..self.names.len()).collect();
        for order in [forwards.clone(), forwards.into_iter().rev().collect()] {
            for pair in order.windows(2) {
                let is_like = || samples.iter().take(50).any(|sample| self.is_like(pair[1], *sample));
                is_sample[pair[1]] |= is_sample[pair[0]] && may_join(pair[1]) && is_like();
            }
        }
        let between = |at: usize| at > 0 && is_sample[at - 1] && is_sample.get(at + 1) == Some(&true);
        let is_empty = |at: usize| self.numbers[at].sizes().is_none() && !self.names[at].counts_atoms();
        *samples = (0..self.names.len())
            .filter(|at| is_sample[*at] || between(*at) && is_empty(*at) && may_join(*at))
            .collect();
    }

    /// The columns that stand apart from the main block and are unlike it, and the wholly empty ones at its ends.
    fn strays(&self, samples: &[usize]) -> Vec<(usize, &'static str)> {
        let blocks: Vec<&[usize]> = samples.chunk_by(|a, b| a + 1 == *b).collect();
        let size = |block: &[usize]| block.iter().map(|at| self.numbers[*at].typical().ln_1p()).sum::<f64>();
        let Some(main) = blocks.iter().max_by(|a, b| size(a).total_cmp(&size(b))) else { return Vec::new() };
        let filled: Vec<usize> = main.iter().copied().filter(|at| !self.is_blank(*at)).collect();
        let is_kin = |at: usize| filled.iter().any(|sample| self.names[at].is_kin_of(&self.names[*sample]));
        let is_like = |at: usize| {
            let is_alike = |sample: &usize| self.numbers[at].are_whole() == self.numbers[*sample].are_whole();
            filled.iter().take(50).any(|sample| self.is_like(at, *sample) && is_alike(sample))
        };
        let stray = |at: &usize| match () {
            () if filled.first().zip(filled.last()).is_none_or(|(first, last)| (first..=last).contains(&at)) => None,
            () if is_kin(*at) || self.names[*at].has(&["blank"]) => None,
            () if self.is_blank(*at) => Some((*at, "empty")),
            () => (!is_like(*at)).then_some((*at, "unlike the samples")),
        };
        samples.iter().filter_map(stray).collect()
    }

    /// Where the same names stand under several titles, those under all but the title that is nearest to raw heights.
    fn second_measures(&self, samples: &[usize]) -> Vec<usize> {
        let names: HashSet<&str> = samples.iter().map(|at| self.names[*at].text.as_str()).collect();
        let rank = |at: &usize| self.titles[*at].measure().unwrap_or(usize::MAX);
        let best = samples.iter().map(rank).min().filter(|_| names.len() < samples.len());
        samples.iter().copied().filter(|at| best.is_some_and(|best| rank(at) > best)).collect()
    }
}

impl Layout {
    /// The samples, from those that the names suggest. It notes why any of those is left out.
    pub(super) fn decide_samples(&mut self, mut samples: Vec<usize>, names: &[Name], data: &[&Row]) -> Vec<usize> {
        let numbers = (0..names.len()).map(|column| self.numbers(data, column)).collect();
        let titles: Vec<Name> =
            (0..names.len()).map(|at| Name::new(self.titles.get(at).map_or("", String::as_str))).collect();
        let table = Table { names, titles: &titles, data, numbers, mz: self.mz };
        // Where the names say what is measured, as "Area" does, the other columns measure something else.
        let is_by_values = self.program.is_none() && samples.iter().all(|at| !names[*at].says_more_than_height());
        let block = if is_by_values { self.block_of_heights(names, data) } else { Vec::new() };
        let usual = table.usual(&[&samples[..], &block].concat());
        let mut left: BTreeMap<usize, &'static str> =
            samples.iter().filter_map(|at| Some((*at, table.fault(*at, usual)?))).collect();
        let mut kept: Vec<usize> = samples.iter().copied().filter(|at| !left.contains_key(at)).collect();
        // The only column that its name leaves open may be the samples' sum, and far larger than they are.
        let narrowest = kept.iter().map(|at| table.numbers[*at].scatter()).reduce(f64::min).unwrap_or(0.0);
        kept.extend(block.iter().filter(|at| table.numbers[**at].scatter() > AS_WIDELY * narrowest));
        kept.sort_unstable();
        kept.dedup();
        if kept.is_empty() {
            return samples;
        }
        samples = kept;
        if is_by_values {
            table.grow(&mut samples, |at| at != self.mz && self.columns.contains(&at) && !names[at].text.is_empty());
        }
        let mut leave = |samples: &mut Vec<usize>, out: Vec<(usize, &'static str)>| {
            left.extend(out);
            samples.retain(|at| !left.contains_key(at));
        };
        let seconds = table.second_measures(&samples).into_iter().map(|at| (at, "second measure")).collect();
        leave(&mut samples, seconds);
        let is_hinted = |at: &usize| names[*at].statistic().or(titles[*at].statistic()).is_some();
        let (hinted, others): (Vec<usize>, Vec<usize>) = samples.iter().partition(|at| is_hinted(at));
        let all = samples.clone();
        for column in hinted.into_iter().chain(others) {
            let hint = names[column].statistic().or(titles[column].statistic());
            let of = |columns: &[usize]| statistic_of(column, hint, columns, &table.numbers);
            let statistic = (samples.len() > 1).then(|| of(&samples).or_else(|| of(&all).filter(|_| hint.is_some())));
            leave(&mut samples, statistic.flatten().map(|what| (column, what)).into_iter().collect());
        }
        let strays = table.strays(&samples);
        leave(&mut samples, strays);
        self.left_out.extend(left);
        samples
    }

    /// Where every name is that of something else, such as C, H and N: the widest block of like heights.
    pub(super) fn block_of_heights(&self, names: &[Name], data: &[&Row]) -> Vec<usize> {
        let mz = self.numbers(data, self.mz);
        let is_heights = |at: &usize| {
            let own = self.numbers(data, *at);
            let is_count =
                own.are_whole() && (own.rises_throughout() || own.sizes().is_none_or(|sizes| sizes.1 < MOST_COUNT));
            *at != self.mz && own.typical() > MOST_COUNT && !is_count && !own.is_smooth() && !own.is_a_mass_beside(&mz)
        };
        let heights: Vec<usize> = (0..names.len()).filter(|at| !names[*at].is_quality()).filter(is_heights).collect();
        let block = heights.chunk_by(|a, b| a + 1 == *b).max_by_key(|block| block.len());
        block.filter(|block| block.len() > 1).unwrap_or_default().to_vec()
    }
}
