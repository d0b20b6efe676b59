//! The formulae that are lost, kept and new, in each pair and over all pairs.

use std::io::{self, Write};

use krevelen_core::chem::Polarity;
use krevelen_core::study::{Detection, Fate, Fates, Sighting, size_factors};
use krevelen_io::{Column, Format, Table};
use rayon::prelude::*;

use super::design::Block;
use super::levels::{Level, held_rows};
use super::matrix::Matrix;
use super::member::side;

/// Rows of `fates.csv` that are held as text at a time.
const ROWS_PER_PART: usize = 1000;

/// The fates between one group and its reference.
pub(crate) struct Outcome {
    contrast: (usize, usize),
    /// The kept formulae that either holds.
    rows: Vec<usize>,
    /// The fate of each over all pairs.
    pub overall: Vec<Option<Fate>>,
    /// Each pair's place in the study, and the fates in it.
    by_pair: Vec<(usize, Vec<Option<Fate>>)>,
}

/// For each polarity, a sample's limits, and its height against the others of its block if it shares a formula with them.
struct Sensitivity<'a> {
    sample: usize,
    by_polarity: [Option<(Detection<'a>, f64)>; 2],
}

impl Matrix {
    fn sensitivities(&self, block: &Block) -> [Vec<Sensitivity<'_>>; 2] {
        let heights: Vec<&[f64]> = block.sides.iter().flatten().map(|one| &self.members[*one].raw[..]).collect();
        let is_on_both_sides =
            |ion: &usize| block.sides.iter().all(|side| side.iter().any(|one| self.members[*one].raw[*ion] > 0.0));
        let mut sizes = [Polarity::Negative, Polarity::Positive].map(|polarity| {
            let shared =
                self.kept_ions().filter(|ion| self.species(*ion).ion.polarity() == polarity && is_on_both_sides(ion));
            (polarity, size_factors(&heights, &shared.collect::<Vec<_>>()).into_iter())
        });
        block.sides.each_ref().map(|side| {
            let sensitivity = |one: &usize| Sensitivity {
                sample: *one,
                by_polarity: sizes
                    .each_mut()
                    .map(|(polarity, sizes)| sizes.next()?.map(|size| (self.detection(*one, *polarity), size))),
            };
            side.iter().map(sensitivity).collect()
        })
    }

    /// Whether the samples that lack a kept formula would have shown it: most have no peak at any of its ions, though
    /// one of these would have stood well above their limit at the height that it has in the `others`.
    fn misses(&self, row: usize, lacking: &[Sensitivity], others: &[Sensitivity]) -> bool {
        let level = |ion: &usize| {
            let (species, polarity) = (self.species(*ion), side(self.species(*ion).ion.polarity()));
            let height = |other: &Sensitivity| {
                Some(self.members[other.sample].raw[*ion] / other.by_polarity[polarity].as_ref()?.1)
            };
            let logarithms: Vec<f64> =
                others.iter().filter_map(height).filter(|height| *height > 0.0).map(f64::ln).collect();
            let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
            (2 * logarithms.len() > others.len())
                .then(|| (species, polarity, (mean.exp(), logarithms.len().min(lacking.len()))))
        };
        let levels: Vec<_> = self.rows.ions(self.kept[row]).iter().filter_map(level).collect();
        let is_blind = |one: &&Sensitivity| {
            let mut views = levels
                .iter()
                .filter_map(|(species, polarity, level)| Some((species, one.by_polarity[*polarity].as_ref()?, level)));
            !views
                .clone()
                .any(|(species, (detection, size), level)| detection.would_show(species.mz, size * level.0, level.1))
                || views.any(|(species, (detection, _), _)| detection.has_peak(species))
        };
        2 * lacking.iter().filter(is_blind).count() < lacking.len()
    }

    fn fates_in(&self, block: &Block, rows: &[usize]) -> Vec<Option<Fate>> {
        let sides = self.sensitivities(block);
        let fate = |row: &usize| {
            let holders = self.holders(block, *row);
            let sightings = [0, 1].map(|side| Sighting { samples: sides[side].len(), holders: holders[side] });
            Fate::in_pair(sightings, |side| self.misses(*row, &sides[side], &sides[1 - side]))
        };
        rows.iter().map(fate).collect()
    }

    /// The fate of each formula that a group or its reference holds.
    pub fn fates(&self, levels: &[Vec<Level>], contrast: (usize, usize)) -> Outcome {
        let (rows, blocks) = (held_rows(levels, contrast), self.blocks(contrast));
        let by_block: Vec<Vec<Option<Fate>>> = blocks.par_iter().map(|block| self.fates_in(block, &rows)).collect();
        let over_pairs =
            |at: usize| Fate::over_pairs(by_block.iter().filter_map(|own| own[at]).collect(), blocks.len());
        let overall = (0..rows.len()).map(over_pairs).collect();
        let by_pair = blocks.iter().zip(by_block).filter_map(|(block, fates)| Some((block.pair?, fates))).collect();
        Outcome { contrast, rows, overall, by_pair }
    }

    /// `fates.csv`: a row for each formula in each comparison, and a column for each pair.
    pub fn write_fates(&self, outcomes: &[Outcome], out: &mut dyn Write) -> io::Result<()> {
        let Some(first) = outcomes.first() else { return Ok(()) };
        self.fate_table(first, 0..0).write(Format::Csv, out)?;
        for outcome in outcomes {
            for start in (0..outcome.rows.len()).step_by(ROWS_PER_PART) {
                self.fate_table(outcome, start..outcome.rows.len().min(start + ROWS_PER_PART))
                    .write_rows(Format::Csv, out)?;
            }
        }
        Ok(())
    }

    fn fate_table(&self, outcome: &Outcome, part: std::ops::Range<usize>) -> Table {
        let words = |name: &str, fates: Option<&Vec<Option<Fate>>>| {
            Column::texts(name, part.clone().map(|at| fates?[at].map(Fate::name)))
        };
        let mut columns = self.contrast_columns(outcome.contrast, &outcome.rows[part.clone()]);
        columns.push(words("fate", Some(&outcome.overall)));
        if self.is_paired() {
            columns.extend(Fate::ALL.iter().map(|fate| {
                let count = |at: usize| outcome.by_pair.iter().filter(|pair| pair.1[at] == Some(*fate)).count();
                Column::integers(format!("pairs_{fate}"), part.clone().map(|at| Some(count(at) as f64)))
            }));
        }
        for (place, (name, _)) in self.pairs.iter().enumerate() {
            let own = outcome.by_pair.iter().find(|pair| pair.0 == place);
            columns.push(words(&format!("fate_{name}"), own.map(|pair| &pair.1)));
        }
        Table::from_iter(columns)
    }

    /// `fate_counts.csv`: for each comparison a row over all pairs, whose `pair` is empty, and then one for each pair.
    pub fn fate_count_table(&self, outcomes: &[Outcome]) -> Table {
        let mut rows: Vec<((usize, usize), Option<usize>, Fates)> = Vec::new();
        for outcome in outcomes.iter().filter(|outcome| outcome.overall.iter().any(Option::is_some)) {
            let count = |fates: &[Option<Fate>]| fates.iter().flatten().copied().collect();
            rows.push((outcome.contrast, None, count(&outcome.overall)));
            rows.extend(outcome.by_pair.iter().map(|(pair, fates)| (outcome.contrast, Some(*pair), count(fates))));
        }
        let counts =
            |name: &str, of: fn(Fates) -> usize| Column::integers(name, rows.iter().map(|row| Some(of(row.2) as f64)));
        Table::from_iter([
            Column::texts("group", rows.iter().map(|row| Some(self.groups[row.0.0].0.clone()))),
            Column::texts("reference", rows.iter().map(|row| Some(self.groups[row.0.1].0.clone()))),
            Column::texts("pair", rows.iter().map(|row| Some(self.pairs[row.1?].0.clone()))),
            counts("lost", |fates| fates.lost),
            counts("kept", |fates| fates.kept),
            counts("new", |fates| fates.new),
            counts("uncertain", |fates| fates.uncertain),
        ])
    }
}
