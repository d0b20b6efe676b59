//! What differs between groups: which formulae they share, and how each has changed.

use krevelen_core::study::{
    Difference, Normalisation, PresenceTest, benjamini_hochberg, blocked_difference, unpaired_difference,
};
use krevelen_io::{Column, Table};
use rayon::prelude::*;

use super::design::Block;
use super::fates::Outcome;
use super::levels::{Level, held_rows};
use super::matrix::Matrix;
use super::summary::{Comparison, SIGNIFICANT};

/// Pairs respond unlike each other if this share of the formulae say so, where chance would give `SIGNIFICANT`.
const INTERACTING_SHARE: f64 = 0.15;

/// One group against its reference.
pub(crate) struct Compared {
    pub record: Comparison,
    /// The kept formulae that either holds.
    pub rows: Vec<usize>,
    /// A row for each of them.
    pub table: Table,
    pub warning: Option<String>,
}

/// How many of some signed effects are significant: those above 0, and those below.
pub(super) fn significant(effects: &[Option<f64>], adjusted: &[Option<f64>]) -> [usize; 2] {
    let found = || effects.iter().zip(adjusted).filter(|(_, p)| p.is_some_and(|p| p <= SIGNIFICANT));
    [1.0, -1.0].map(|sign| found().filter(|(effect, _)| effect.is_some_and(|effect| effect * sign > 0.0)).count())
}

impl Matrix {
    /// log2 of a kept formula's normalised intensity, in a sample that holds it.
    pub fn logarithm(&self, sample: usize, row: usize) -> Option<f64> {
        Some(self.members[sample].normalised[row]).filter(|height| *height > 0.0).map(f64::log2)
    }

    /// How many samples on each side of a block hold a kept formula.
    pub fn holders(&self, block: &Block, row: usize) -> [usize; 2] {
        block.sides.each_ref().map(|side| side.iter().filter(|one| self.members[**one].normalised[row] > 0.0).count())
    }

    /// For each group, each kept formula's level.
    pub fn levels(&self) -> Vec<Vec<Level>> {
        let level = |samples: &[usize], row: usize| {
            let logarithms: Vec<f64> = samples.iter().filter_map(|one| self.logarithm(*one, row)).collect();
            let holders = logarithms.len();
            let mean = if holders == 0 { 0.0 } else { (logarithms.iter().sum::<f64>() / holders as f64).exp2() };
            Level { holders, mean, is_present: self.options.filters.is_present(holders, samples.len()) }
        };
        let rows = || (0..self.kept.len()).into_par_iter();
        self.groups.iter().map(|group| rows().map(|row| level(&group.1, row)).collect()).collect()
    }

    /// The design's test of some value of the samples. A sample without one is left out.
    pub fn difference(&self, blocks: &[Block], value: impl Fn(usize) -> Option<f64>) -> Difference {
        let values = |side: &Vec<usize>| side.iter().filter_map(|one| value(*one)).collect::<Vec<f64>>();
        let blocks: Vec<[Vec<f64>; 2]> = blocks.iter().map(|block| block.sides.each_ref().map(values)).collect();
        match &blocks[..] {
            [[group, reference]] if !self.is_paired() => unpaired_difference(group, reference),
            _ => blocked_difference(&blocks),
        }
    }

    /// For each of some rows, how many more holders the group has than its size would give it, and the p-value.
    fn presence_tests(&self, blocks: &[Block], rows: &[usize]) -> (Vec<Option<f64>>, Vec<Option<f64>>) {
        let sizes: Vec<[usize; 2]> = blocks.iter().map(|block| block.sides.each_ref().map(Vec::len)).collect();
        let test = PresenceTest::new(sizes.clone());
        let excess = |(held, size): (&[usize; 2], &[usize; 2])| {
            held[0] as f64 - ((held[0] + held[1]) * size[0]) as f64 / (size[0] + size[1]) as f64
        };
        let of_row = |row: &usize| {
            let holders: Vec<[usize; 2]> = blocks.iter().map(|block| self.holders(block, *row)).collect();
            (
                Some(holders.iter().zip(&sizes).map(excess).sum::<f64>()),
                test.as_ref().and_then(|test| test.p_value(&holders)),
            )
        };
        rows.par_iter().map(of_row).unzip()
    }

    /// Tests each formula that a group or its reference holds.
    pub fn compare(&self, levels: &[Vec<Level>], contrast: (usize, usize), outcome: &Outcome) -> Compared {
        let (rows, blocks) = (held_rows(levels, contrast), self.blocks(contrast));
        let sides = || rows.iter().map(|row| (&levels[contrast.0][*row], &levels[contrast.1][*row]));
        let presence = |(own, other): (&Level, &Level)| match (own.is_present, other.is_present) {
            (true, true) => "shared",
            (true, false) => "only group",
            _ => "only reference",
        };
        let has_heights = self.options.normalise != Normalisation::Presence;
        let differences: Vec<Difference> =
            rows.par_iter().map(|row| self.difference(&blocks, |one| self.logarithm(one, *row))).collect();
        let changes: Vec<Option<f64>> = differences.iter().map(|one| one.estimate.filter(|_| has_heights)).collect();
        let p_values: Vec<Option<f64>> = differences.iter().map(|one| one.p_value).collect();
        let (excesses, p_presence) = self.presence_tests(&blocks, &rows);
        let [adjusted, presence_adjusted] = [&p_values, &p_presence].map(|p_values| benjamini_hochberg(p_values));

        let count = |word: &str| sides().filter(|pair| presence(*pair) == word).count();
        let [higher, lower] = significant(&changes, &adjusted);
        let [more_often, less_often] = significant(&excesses, &presence_adjusted);
        let record = Comparison {
            group: self.groups[contrast.0].0.clone(),
            reference: self.groups[contrast.1].0.clone(),
            shared: count("shared"),
            only_group: count("only group"),
            only_reference: count("only reference"),
            tested: p_values.iter().flatten().count(),
            higher,
            lower,
            pairs: self.is_paired().then_some(blocks.len()),
            tested_for_presence: p_presence.iter().flatten().count(),
            more_often,
            less_often,
            fates: (!blocks.is_empty()).then(|| outcome.overall.iter().flatten().copied().collect()),
        };
        let mut columns = self.contrast_columns(contrast, &rows);
        columns.extend([
            Column::texts("presence", sides().map(|pair| Some(presence(pair)))),
            Column::integers("samples_group", sides().map(|pair| Some(pair.0.holders as f64))),
            Column::integers("samples_reference", sides().map(|pair| Some(pair.1.holders as f64))),
            Column::significant("mean_group", sides().map(|pair| Some(pair.0.mean))),
            Column::significant("mean_reference", sides().map(|pair| Some(pair.1.mean))),
            Column::rounded("log2_fold_change", 5, changes),
            Column::significant("p_value", p_values),
            Column::significant("p_adjusted", adjusted),
            Column::integers("pairs", differences.iter().map(|one| self.is_paired().then_some(one.blocks as f64))),
            Column::significant("p_presence", p_presence),
            Column::significant("p_presence_adjusted", presence_adjusted),
            Column::texts("fate", outcome.overall.iter().map(|fate| fate.map(|fate| fate.name()))),
        ]);
        Compared { warning: interaction_warning(&record, &differences), record, rows, table: Table::from_iter(columns) }
    }

    /// `group`, `reference`, `formula` and `ion` of some kept formulae.
    pub fn contrast_columns(&self, (group, reference): (usize, usize), rows: &[usize]) -> Vec<Column> {
        let named =
            |name: &str, group: usize| Column::texts(name, rows.iter().map(|_| Some(self.groups[group].0.clone())));
        let keys = self.key_columns(&rows.iter().map(|row| self.kept[*row]).collect::<Vec<_>>());
        [named("group", group), named("reference", reference)].into_iter().chain(keys.into_iter().take(2)).collect()
    }
}

/// The blocked test takes every replicate as independent evidence, which repeat measurements of one sample are not.
fn interaction_warning(record: &Comparison, differences: &[Difference]) -> Option<String> {
    let p_values: Vec<f64> = differences.iter().filter_map(|one| one.p_interaction).collect();
    let share = p_values.iter().filter(|p| **p <= SIGNIFICANT).count() as f64 / p_values.len().max(1) as f64;
    (share > INTERACTING_SHARE).then(|| {
        format!(
            "{} against {}: for {:.0}% of the formulae the change differs from pair to pair by more than the replicates explain. The p-values hold for these pairs only, and are too small if the replicates are repeat measurements of one sample; keep one of each then",
            record.group,
            record.reference,
            100.0 * share
        )
    })
}
