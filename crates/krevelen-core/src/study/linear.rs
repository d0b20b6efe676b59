//! A linear model of factors, numbers and their interactions, within blocks.
//!
//! The sums of squares are of type II: each term is added last to the blocks and to all terms that do not contain it.
//! The order of the terms therefore plays no part, and in a balanced design every type gives the same.

use std::ops::Range;

use super::significance::f_test;

/// A column depends on those before it if they leave less than this share of its sum of squares.
const DEPENDENT: f64 = 1e-9;
/// A response that some samples lack is tested only if it leaves so many degrees of freedom.
const LEAST_LEFT: usize = 3;

/// A variable of the design, with a value for each sample.
#[derive(Debug, Clone)]
pub enum Predictor {
    /// Each sample's level, from 0.
    Levels(Vec<usize>),
    /// Each sample's number.
    Numbers(Vec<f64>),
}

/// One term's part in one response.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct TermTest {
    /// Its degrees of freedom; 0 if the samples cannot estimate it.
    pub freedom: usize,
    /// Those that the whole model leaves.
    pub freedom_left: usize,
    /// Its share of the total sum of squares.
    pub r_squared: Option<f64>,
    /// Its mean square over that of the residuals.
    pub f: Option<f64>,
    /// The chance of so large an F.
    pub p_value: Option<f64>,
    /// The slope of a number, or the second of two levels less the first.
    pub estimate: Option<f64>,
}

/// The Cholesky factor of XᵀX for some columns in some order, less those that depend on earlier ones.
#[derive(Debug, Clone, Default)]
pub(super) struct Basis {
    columns: Vec<usize>,
    lower: Vec<Vec<f64>>,
    /// Where the columns of the last term begin.
    pub start: usize,
}

impl Basis {
    /// Solves L z = Xᵀy. The squares of z are the sums of squares that the columns add in turn.
    pub fn coordinates(&self, moment: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut solved: Vec<f64> = Vec::with_capacity(self.columns.len() + 1);
        for (column, row) in self.columns.iter().zip(&self.lower) {
            let earlier: f64 = row.iter().zip(&solved).map(|(a, b)| a * b).sum();
            solved.push((moment(*column) - earlier) / row[solved.len()]);
        }
        solved
    }

    fn add(&mut self, columns: Range<usize>, products: &[Vec<f64>], sizes: &[f64]) {
        self.start = self.columns.len();
        for column in columns {
            let mut row = self.coordinates(|other| products[column][other]);
            let left = products[column][column] - squares(&row);
            if left > DEPENDENT * sizes[column] {
                row.push(left.sqrt());
                self.columns.push(column);
                self.lower.push(row);
            }
        }
    }
}

/// The design as some of the samples have it.
#[derive(Debug, Clone, Default)]
pub(super) struct Factorised {
    pub whole: Basis,
    pub by_term: Vec<Basis>,
    pub freedom_left: usize,
}

/// A design, factorised once for all responses that every sample has.
#[derive(Debug, Clone)]
pub struct LinearModel {
    /// The predictors of each term, and its columns.
    terms: Vec<(Vec<usize>, Range<usize>)>,
    /// For each term, whether one number describes it.
    has_estimate: Vec<bool>,
    /// For each sample and term, the one column that is not 0, and its value.
    pub(super) cells: Vec<Vec<(usize, f64)>>,
    /// The samples of each block.
    pub(super) blocks: Vec<Vec<usize>>,
    pub(super) complete: Factorised,
}

fn squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

/// Centring a number keeps its products apart from it. It changes no test if each of its terms stands without it too.
fn centre_of(predictor: usize, values: &[f64], terms: &[Vec<usize>]) -> f64 {
    let has_margin = |term: &Vec<usize>| {
        let rest: Vec<usize> = term.iter().copied().filter(|other| *other != predictor).collect();
        rest.is_empty() || terms.contains(&rest)
    };
    if terms.iter().all(has_margin) { values.iter().sum::<f64>() / values.len() as f64 } else { 0.0 }
}

impl LinearModel {
    /// From the predictors of each term, in rising order, and each sample's block. A design without blocks has one.
    pub fn new(predictors: &[Predictor], terms: &[Vec<usize>], block_of: &[usize]) -> Self {
        let mut blocks = vec![Vec::new(); block_of.iter().max().map_or(0, |last| last + 1)];
        block_of.iter().enumerate().for_each(|(sample, block)| blocks[*block].push(sample));
        blocks.retain(|block| !block.is_empty());
        let (cells, complete) = (vec![Vec::new(); block_of.len()], Factorised::default());
        let mut model = Self { terms: Vec::new(), has_estimate: Vec::new(), cells, blocks, complete };
        for term in terms {
            let (mut keys, mut values) = (vec![Vec::new(); block_of.len()], vec![1.0; block_of.len()]);
            for predictor in term {
                match &predictors[*predictor] {
                    Predictor::Levels(levels) => keys.iter_mut().zip(levels).for_each(|(key, level)| key.push(*level)),
                    Predictor::Numbers(numbers) => {
                        let centre = centre_of(*predictor, numbers, terms);
                        values.iter_mut().zip(numbers).for_each(|(value, number)| *value *= number - centre);
                    }
                }
            }
            // The first level comes last, and so is the one that is dropped.
            let mut known = keys.clone();
            known.sort_by(|a, b| b.cmp(a));
            known.dedup();
            let start = model.width();
            for ((cells, key), value) in model.cells.iter_mut().zip(&keys).zip(values) {
                cells.push((start + known.partition_point(|other| other > key), value));
            }
            model.has_estimate.push(term.len() == 1 && known.len() <= 2);
            model.terms.push((term.clone(), start..start + known.len()));
        }
        model.complete = model.factorised(&model.blocks);
        model
    }

    pub(super) fn width(&self) -> usize {
        self.terms.last().map_or(0, |term| term.1.end)
    }

    /// The degrees of freedom of each term.
    pub fn freedom(&self) -> Vec<usize> {
        self.complete.by_term.iter().map(|basis| basis.columns.len() - basis.start).collect()
    }

    /// Those that are left for the residuals.
    pub fn freedom_left(&self) -> usize {
        self.complete.freedom_left
    }

    /// Within blocks, XᵀX = Σ_samples x xᵀ − Σ_blocks s sᵀ / n, where s adds the rows x of a block's n samples.
    fn factorised(&self, blocks: &[Vec<usize>]) -> Factorised {
        let width = self.width();
        let (mut products, mut sizes) = (vec![vec![0.0; width]; width], vec![0.0; width]);
        for block in blocks {
            let mut sums = vec![0.0; width];
            for cells in block.iter().map(|sample| &self.cells[*sample]) {
                for (column, value) in cells {
                    sums[*column] += value;
                    sizes[*column] += value * value;
                    cells.iter().for_each(|(other, with)| products[*column][*other] += value * with);
                }
            }
            for (row, sum) in products.iter_mut().zip(&sums).filter(|(_, sum)| **sum != 0.0) {
                row.iter_mut().zip(&sums).for_each(|(product, other)| *product -= sum * other / block.len() as f64);
            }
        }
        let basis = |terms: &mut dyn Iterator<Item = &(Vec<usize>, Range<usize>)>| {
            let mut basis = Basis::default();
            terms.for_each(|term| basis.add(term.1.clone(), &products, &sizes));
            basis
        };
        let with_last = |last: &(Vec<usize>, Range<usize>)| {
            let lacks_it = |term: &&(Vec<usize>, _)| !last.0.iter().all(|predictor| term.0.contains(predictor));
            basis(&mut self.terms.iter().filter(lacks_it).chain([last]))
        };
        let (whole, within_blocks) = (basis(&mut self.terms.iter()), blocks.iter().map(|block| block.len() - 1));
        Factorised {
            freedom_left: within_blocks.sum::<usize>().saturating_sub(whole.columns.len()),
            by_term: self.terms.iter().map(with_last).collect(),
            whole,
        }
    }

    /// Tests each term on one response. The samples without a value are left out.
    pub fn test(&self, response: &[Option<f64>]) -> Vec<TermTest> {
        if response.iter().all(Option::is_some) {
            return self.test_on(response, &self.blocks, &self.complete);
        }
        let held = |block: &Vec<usize>| block.iter().copied().filter(|one| response[*one].is_some()).collect();
        let blocks: Vec<Vec<usize>> = self.blocks.iter().map(held).filter(|own: &Vec<usize>| !own.is_empty()).collect();
        let design = self.factorised(&blocks);
        if design.freedom_left < LEAST_LEFT.min(self.freedom_left()) {
            return vec![TermTest::default(); self.terms.len()];
        }
        self.test_on(response, &blocks, &design)
    }

    /// F = (SS of the term / its degrees of freedom) / (SS that the whole model leaves / theirs)
    fn test_on(&self, response: &[Option<f64>], blocks: &[Vec<usize>], design: &Factorised) -> Vec<TermTest> {
        let (mut moments, mut within) = (vec![0.0; self.width()], 0.0);
        for block in blocks {
            let mean = block.iter().filter_map(|sample| response[*sample]).sum::<f64>() / block.len() as f64;
            for sample in block {
                let deviation = response[*sample].unwrap_or(mean) - mean;
                within += deviation * deviation;
                self.cells[*sample].iter().for_each(|(column, value)| moments[*column] += value * deviation);
            }
        }
        let values = || response.iter().flatten();
        let mean = values().sum::<f64>() / values().count() as f64;
        let total: f64 = values().map(|value| (value - mean).powi(2)).sum();
        let left = within - squares(&design.whole.coordinates(|column| moments[column]));
        let rounding = f64::EPSILON * DEPENDENT * values().map(|value| value * value).sum::<f64>();
        let has_yardstick = design.freedom_left > 0 && left > (DEPENDENT * within).max(rounding);
        let test = |(basis, has_estimate): (&Basis, &bool)| {
            let own = basis.coordinates(|column| moments[column]).split_off(basis.start);
            let freedom = (own.len() as f64, design.freedom_left as f64);
            let explained = Some(squares(&own)).filter(|_| !own.is_empty() && total > rounding);
            let f = explained.filter(|_| has_yardstick).map(|explained| explained / freedom.0 / (left / freedom.1));
            let pivot = basis.lower.last().and_then(|row| row.last());
            TermTest {
                freedom: own.len(),
                freedom_left: design.freedom_left,
                r_squared: explained.map(|explained| explained / total),
                f,
                p_value: f.and_then(|f| f_test(f, freedom)),
                estimate: own.first().zip(pivot).filter(|_| *has_estimate).map(|(last, pivot)| last / pivot),
            }
        };
        design.by_term.iter().zip(&self.has_estimate).map(test).collect()
    }
}
