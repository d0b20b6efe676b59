//! The design that the user asks for: groups, their reference and pairs, and what in the metadata does not fit it.

use std::collections::{BTreeMap, BTreeSet};

use krevelen_core::study::Design;
use krevelen_io::Notation;

use super::matrix::Matrix;
use crate::words::some_of;

/// With more groups, each is compared with the first only.
const MOST_GROUPS_IN_PAIRS: usize = 6;
/// A column looks like a pairing if this share of the samples have a partner by it.
const PARTNERED_SHARE: f64 = 0.75;

/// The samples that one pair sets against each other: those of the group, and those of the reference. A study without
/// pairs has one block of all.
pub(crate) struct Block {
    /// Its place among the study's pairs.
    pub pair: Option<usize>,
    pub sides: [Vec<usize>; 2],
}

impl Matrix {
    pub fn is_paired(&self) -> bool {
        !self.factors.pair.is_empty()
    }

    /// Whether `--reference` names a group that has samples. That group comes first.
    pub fn has_reference(&self) -> bool {
        self.groups.first().is_some_and(|first| Some(&first.0) == self.options.reference.as_ref())
    }

    /// Each group that is compared, with its reference: the one that is named, or else the earlier in the metadata.
    pub fn contrasts(&self) -> Vec<(usize, usize)> {
        let groups = self.groups.len();
        let references = if groups > MOST_GROUPS_IN_PAIRS || self.has_reference() { 1 } else { groups };
        (0..references).flat_map(|reference| (reference + 1..groups).map(move |group| (group, reference))).collect()
    }

    /// The blocks that hold both a group and its reference.
    pub fn blocks(&self, (group, reference): (usize, usize)) -> Vec<Block> {
        let block = |pair: Option<usize>| {
            let within = |one: &usize| self.members[*one].pair == pair;
            let sides = [group, reference].map(|side| self.groups[side].1.iter().copied().filter(within).collect());
            Block { pair, sides }
        };
        let pairs: Vec<Option<usize>> =
            if self.is_paired() { (0..self.pairs.len()).map(Some).collect() } else { vec![None] };
        pairs.into_iter().map(block).filter(|block| block.sides.iter().all(|side| !side.is_empty())).collect()
    }

    /// Whether some pair holds several samples of one group.
    pub fn has_replicates_in_pairs(&self) -> bool {
        let mut blocks = self.contrasts().into_iter().flat_map(|contrast| self.blocks(contrast));
        self.is_paired() && blocks.any(|block| block.sides.iter().any(|side| side.len() > 1))
    }

    /// The design for tests on the distances.
    pub fn design(&self) -> Design {
        if self.is_paired() {
            Design::blocked(&self.group_places(), |place| self.members[self.compared[place]].pair)
        } else {
            Design::unpaired(&self.group_places())
        }
    }

    /// What does not fit the design, and what might fit it better.
    pub fn design_warnings(&self) -> Vec<String> {
        let mut warnings = self.numeric_groups();
        if let Some(reference) = self.options.reference.as_ref().filter(|_| !self.has_reference()) {
            warnings.push(format!("the reference {reference:?} has no sample with formulae, so the groups are compared in the order of the metadata"));
        }
        match &self.groups[..] {
            _ if self.factors.group.is_empty() => {}
            [] => warnings.push("--group gives fewer than two groups, so none are compared".into()),
            [(only, _)] => {
                warnings.push(format!("--group gives fewer than two groups, so none are compared: the only one is {only:?}"))
            }
            _ if self.is_paired() => warnings.extend(self.without_partners()),
            _ => warnings.extend(self.likely_pairing().map(|name| {
                format!("the column {name:?} looks like a pairing, since its values recur from group to group; if samples with one value belong together, give --pair {} for paired tests", as_argument(name))
            })),
        }
        warnings
    }

    fn without_partners(&self) -> Vec<String> {
        let grouped = self.groups.iter().flat_map(|group| &group.1);
        let loose: Vec<&str> =
            grouped.filter(|one| self.members[**one].pair.is_none()).map(|one| self.name(*one)).collect();
        let mut warnings = Vec::new();
        if !loose.is_empty() {
            warnings.push(format!("in no pair, and so in no paired test: {}", some_of(&loose)));
        }
        for (name, samples) in &self.groups {
            let has_any = |pair: &[usize], samples: &[usize]| pair.iter().any(|one| samples.contains(one));
            let is_used = |pair: &[usize]| self.groups.iter().any(|group| has_any(pair, &group.1));
            let lacking = self.pairs.iter().filter(|pair| !has_any(&pair.1, samples) && is_used(&pair.1));
            let lacking: Vec<&str> = lacking.map(|pair| pair.0.as_str()).collect();
            if !lacking.is_empty() {
                warnings.push(format!(
                    "these pairs lack a partner in the group {name:?}, and are left out of its tests and fates: {}",
                    some_of(&lacking)
                ));
            }
        }
        warnings
    }

    /// The first column by which most samples have a partner in another group.
    fn likely_pairing(&self) -> Option<&str> {
        let samples: usize = self.groups.iter().map(|group| group.1.len()).sum();
        if samples == self.groups.len() {
            return None;
        }
        let pairs_up = |column: &usize| {
            let mut groups_by_value: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
            for (group, one) in
                self.groups.iter().enumerate().flat_map(|(at, group)| group.1.iter().map(move |one| (at, *one)))
            {
                groups_by_value.entry(self.metadata.cell(self.members[one].row, *column)).or_default().push(group);
            }
            groups_by_value.retain(|value, groups| !value.is_empty() && groups.first() != groups.last());
            let partnered: usize = groups_by_value.values().map(Vec::len).sum();
            groups_by_value.len() >= 2 && partnered as f64 >= PARTNERED_SHARE * samples as f64
        };
        // Replicates are numbered alike in every group, and have nothing else in common.
        let numbers_replicates = |column: &usize| self.metadata.names[*column].to_lowercase().starts_with("rep");
        let mut columns = (0..self.metadata.names.len())
            .filter(|column| !self.factors.of_design().any(|own| own == *column) && !numbers_replicates(column));
        columns.find(pairs_up).map(|column| self.metadata.names[column].as_str())
    }

    /// A hint for each column of `--group` that holds three or more different numbers and nothing else.
    fn numeric_groups(&self) -> Vec<String> {
        let is_gradient = |column: &&usize| {
            let values: BTreeSet<&str> =
                self.compared.iter().map(|one| self.metadata.cell(self.members[*one].row, **column)).collect();
            let values: Vec<&str> = values.into_iter().filter(|value| !value.is_empty()).collect();
            values.len() >= 3 && values.iter().all(|value| Notation::is_number(value))
        };
        let hint = |column: &usize| {
            let name = &self.metadata.names[*column];
            format!(
                "the column {name:?} holds numbers, and --group makes a group of each; for a gradient, give --correlate {}",
                as_argument(name)
            )
        };
        self.factors
            .group
            .iter()
            .filter(|column| !self.factors.correlate.contains(column))
            .filter(is_gradient)
            .map(hint)
            .collect()
    }
}

/// A column's name as it can be pasted into a shell.
pub(super) fn as_argument(name: &str) -> String {
    if name.chars().all(|letter| letter.is_alphanumeric() || "_.,-".contains(letter)) {
        name.into()
    } else {
        format!("'{}'", name.replace('\'', r"'\''"))
    }
}
