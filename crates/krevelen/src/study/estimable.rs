//! The model on the samples that are compared, and why their design cannot estimate a term.

use std::collections::BTreeSet;

use krevelen_core::study::{LinearModel, Predictor};

use super::matrix::Matrix;
use super::model::{Model, Variable};
use crate::error::{Error, Result};
use crate::words::some_of;

/// How a sheet says that a value is missing.
const MISSING: [&str; 6] = ["", "na", "n/a", "nan", "-", "#n/a"];
/// No more combinations of levels than this are searched for empty ones.
const MOST_CELLS: usize = 10_000;

/// One variable of the model in its samples.
pub(super) struct Column {
    pub name: String,
    pub predictor: Predictor,
    /// In the order of the metadata, or with the reference first; empty for numbers.
    pub levels: Vec<String>,
}

/// A model with its samples.
pub(super) struct Fitted {
    /// The samples that have every value, as places among the compared ones.
    pub places: Vec<usize>,
    pub columns: Vec<Column>,
    pub terms: Vec<Vec<usize>>,
    blocks: Vec<usize>,
    pub linear: LinearModel,
}

impl Fitted {
    pub fn name(&self, term: usize) -> String {
        self.terms[term].iter().map(|one| self.columns[*one].name.as_str()).collect::<Vec<_>>().join(":")
    }

    /// The same design with some of its terms only.
    fn with(&self, terms: &[usize], blocks: &[usize]) -> LinearModel {
        let predictors: Vec<Predictor> = self.columns.iter().map(|column| column.predictor.clone()).collect();
        LinearModel::new(&predictors, &terms.iter().map(|term| self.terms[*term].clone()).collect::<Vec<_>>(), blocks)
    }

    /// The combinations of a term's levels that no sample has.
    fn empty_cells(&self, term: usize) -> Vec<String> {
        let mut cells = vec![(Vec::new(), (0..self.places.len()).collect::<Vec<usize>>())];
        for column in self.terms[term].iter().map(|one| &self.columns[*one]) {
            let Predictor::Levels(of_sample) = &column.predictor else { continue };
            let split = |(names, samples): &(Vec<String>, Vec<usize>)| {
                let cell = |(at, level): (usize, &String)| {
                    let own = samples.iter().copied().filter(|one| of_sample[*one] == at).collect();
                    ([&names[..], &[format!("{}={level}", column.name)]].concat(), own)
                };
                column.levels.iter().enumerate().map(cell).collect::<Vec<_>>()
            };
            cells = cells.iter().flat_map(split).take(MOST_CELLS).collect();
        }
        cells.into_iter().filter(|cell| cell.1.is_empty()).map(|cell| cell.0.join(" with ")).collect()
    }

    /// Why a term has no degree of freedom.
    fn why_not(&self, term: usize) -> String {
        let (one_block, empty) = (vec![0; self.places.len()], self.empty_cells(term));
        let is_lost = |others: &[usize], blocks: &[usize]| {
            self.with(&[others, &[term]].concat(), blocks).freedom()[others.len()] == 0
        };
        let rivals: Vec<String> = (0..self.terms.len())
            .filter(|other| *other != term && is_lost(&[*other], &one_block))
            .map(|other| self.name(other))
            .collect();
        if is_lost(&[], &one_block) {
            "all samples have one value of it".into()
        } else if !empty.is_empty() {
            format!("no sample has {}", some_of(&empty.iter().map(String::as_str).collect::<Vec<_>>()))
        } else if is_lost(&[], &self.blocks) {
            "it does not vary within the pairs of --pair".into()
        } else if rivals.is_empty() {
            "it is confounded with the other terms taken together".into()
        } else {
            format!("it is confounded with {}, which already tells its value", rivals.join(" and "))
        }
    }

    /// Refuses a term that cannot be estimated, and warns of one that can be only in part.
    fn check(&self, warnings: &mut Vec<String>) -> Result<()> {
        let freedom = self.linear.freedom();
        if let Some(term) = freedom.iter().position(|freedom| *freedom == 0) {
            let (name, why) = (self.name(term), self.why_not(term));
            return Err(Error::Usage(format!("{name} cannot be estimated: {why}. Leave that term out")));
        }
        if self.linear.freedom_left() == 0 {
            let (count, last) = (self.places.len(), self.name(freedom.len() - 1));
            return Err(Error::Usage(format!(
                "its terms use up all {count} samples, and leave none to measure chance by. Leave out a term, such as {last}"
            )));
        }
        for term in 0..freedom.len() {
            let empty = self.empty_cells(term);
            warnings.extend((!empty.is_empty()).then(|| {
                let empty = some_of(&empty.iter().map(String::as_str).collect::<Vec<_>>());
                format!("no sample has {empty}, so {} is tested on the other combinations only", self.name(term))
            }));
        }
        Ok(())
    }
}

impl Matrix {
    fn cell_of(&self, place: usize, column: usize) -> &str {
        self.metadata.cell(self.members[self.compared[place]].row, column)
    }

    /// A column is of numbers if all its values are numbers or dates, and it names no groups.
    fn model_column(&self, variable: &Variable, places: &[usize], warnings: &mut Vec<String>) -> Result<Column> {
        let name = self.metadata.names[variable.column].clone();
        let cells: Vec<&str> = places.iter().map(|place| self.cell_of(*place, variable.column)).collect();
        let (numbers, doubt) = super::numbers::read(&cells, self.metadata.has_semicolons);
        if !variable.is_factor && !self.factors.group.contains(&variable.column) {
            let words: Vec<&str> = cells.iter().zip(&numbers).filter(|own| own.1.is_none()).map(|own| *own.0).collect();
            if words.is_empty() {
                warnings.extend(doubt.map(|doubt| format!("in the column {name:?}, {doubt}")));
                let values: BTreeSet<&str> = cells.iter().copied().collect();
                let counts_up = (1..=values.len()).all(|count| values.contains(count.to_string().as_str()));
                warnings.extend((counts_up && values.len() > 2 && values.len() < cells.len()).then(|| {
                    format!("{name} is taken as a number, with a slope; if its values are labels, write factor({name})")
                }));
                let predictor = Predictor::Numbers(numbers.into_iter().flatten().collect());
                return Ok(Column { name, predictor, levels: Vec::new() });
            }
            if 2 * words.len() < cells.len() {
                return Err(Error::Usage(format!(
                    "the column {name:?} holds numbers, and {:?} too. Mend or empty that cell, or write factor({name})",
                    words[0]
                )));
            }
        }
        let mut order: Vec<usize> = (0..places.len()).collect();
        let row = |at: usize| self.members[self.compared[places[at]]].row;
        order.sort_by_key(|at| (Some(cells[*at]) != self.options.reference.as_deref(), row(*at)));
        let (mut levels, mut of_sample) = (Vec::<String>::new(), vec![0; places.len()]);
        for at in order {
            of_sample[at] = levels.iter().position(|level| level == cells[at]).unwrap_or(levels.len());
            levels.extend((of_sample[at] == levels.len()).then(|| cells[at].into()));
        }
        Ok(Column { name, predictor: Predictor::Levels(of_sample), levels })
    }

    /// The model on the samples that have all of its values, within their pairs.
    pub(super) fn fitted(&self, model: &Model, warnings: &mut Vec<String>) -> Result<Fitted> {
        let is_whole = |place: &usize| {
            let is_given =
                |one: &Variable| !MISSING.contains(&self.cell_of(*place, one.column).to_lowercase().as_str());
            model.variables.iter().all(is_given)
                && self.members[self.compared[*place]].pair.is_some() == self.is_paired()
        };
        let (places, others): (Vec<usize>, Vec<usize>) = (0..self.compared.len()).partition(is_whole);
        if places.is_empty() {
            return Err(Error::Usage("no sample has a value in all of its columns".into()));
        }
        let others: Vec<&str> = others.iter().map(|place| self.name(self.compared[*place])).collect();
        warnings.extend(
            (!others.is_empty())
                .then(|| format!("left out of the model, for an empty cell in the metadata: {}", some_of(&others))),
        );
        let columns = model.variables.iter().map(|variable| self.model_column(variable, &places, warnings));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        let blocks: Vec<usize> =
            places.iter().map(|place| self.members[self.compared[*place]].pair.unwrap_or(0)).collect();
        let predictors: Vec<Predictor> = columns.iter().map(|column| column.predictor.clone()).collect();
        let linear = LinearModel::new(&predictors, &model.terms, &blocks);
        let fitted = Fitted { places, columns, terms: model.terms.clone(), blocks, linear };
        fitted.check(warnings).map(|()| fitted)
    }
}
