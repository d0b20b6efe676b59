//! Two ways in which a test finds a difference that is none: injections counted as samples, and unequal detection limits.

use std::collections::BTreeMap;

use krevelen_core::study::{Distance, Distances, LinearModel, Predictor, TermTest, median};

use super::design::as_argument;
use super::estimable::Fitted;
use super::factors::label;
use super::matrix::Matrix;
use super::summary::SIGNIFICANT;
use crate::words::some_of;

/// Samples are as alike as repeated injections within this Bray–Curtis distance. Real triplicates lie 0.07 to 0.25 apart.
const AS_INJECTIONS: f64 = 0.1;
/// They are too within this share of the usual distance in their group: the first if a column of the metadata sets the
/// same samples together, and else the second.
const NEARER: [f64; 2] = [0.6, 0.3];
/// Limits differ if they do so by this factor and surely; or by the other, where there are too few samples to tell.
const UNEQUAL: [f64; 2] = [1.2, 1.5];

impl Matrix {
    /// The compared samples, as places, by their values in some columns.
    fn alike_in(&self, columns: &[usize]) -> Vec<Vec<usize>> {
        let mut sets: BTreeMap<Vec<&str>, Vec<usize>> = BTreeMap::new();
        for (place, one) in self.compared.iter().enumerate() {
            let values = columns.iter().map(|column| self.metadata.cell(self.members[*one].row, *column));
            sets.entry(values.collect()).or_default().push(place);
        }
        sets.into_values().collect()
    }

    /// The pairs of samples that the design counts apart, though they are as alike as repeated injections.
    fn twins(&self, distances: &Distances, design: &[usize], nearer: f64) -> Vec<[usize; 2]> {
        let mut twins = Vec::new();
        for cell in self.alike_in(design) {
            let pairs = || (0..cell.len()).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| [cell[b], cell[a]]);
            let usual = median(pairs().map(|[a, b]| distances.between(a, b))).unwrap_or(0.0);
            twins.extend(pairs().filter(|[a, b]| distances.between(*a, *b) < AS_INJECTIONS.max(nearer * usual)));
        }
        twins
    }

    /// The columns whose sets of samples are most nearly the twins.
    fn naming_twins(&self, twins: &[[usize; 2]], design: &[usize]) -> Option<String> {
        let key =
            |place: usize, columns: &[usize]| label(&self.metadata, self.members[self.compared[place]].row, columns);
        let overlap = |columns: &Vec<usize>| {
            let together: usize = self.alike_in(columns).iter().map(|set| set.len() * (set.len() - 1) / 2).sum();
            let both = twins
                .iter()
                .filter(|[a, b]| !key(*a, columns).is_empty() && key(*a, columns) == key(*b, columns))
                .count();
            both as f64 / (together + twins.len() - both).max(1) as f64
        };
        let others = || (0..self.metadata.names.len()).filter(|column| !design.contains(column));
        let with_design = others().map(|column| [&[column], design].concat());
        let choices = others().map(|column| vec![column]).chain([design.to_vec()]).chain(with_design);
        // Of equally good ones the first is taken, which is the shortest.
        let best = choices.rev().max_by(|a, b| overlap(a).total_cmp(&overlap(b))).filter(|best| overlap(best) > 0.5)?;
        Some(as_argument(
            &best.iter().map(|column| self.metadata.names[*column].as_str()).collect::<Vec<_>>().join(","),
        ))
    }

    /// A warning if half of the samples have a twin.
    pub(super) fn injections_counted_apart(&self, bray_curtis: &Distances) -> Option<String> {
        let mut design: Vec<usize> = self.factors.of_design().collect();
        design.sort_unstable();
        design.dedup();
        design.first()?;
        let named = |twins: Vec<[usize; 2]>| Some((self.naming_twins(&twins, &design)?, twins));
        let (flag, twins) =
            NEARER.iter().find_map(|nearer| named(self.twins(bray_curtis, &design, *nearer))).unwrap_or_else(|| {
                ("with a column that names each sample".into(), self.twins(bray_curtis, &design, NEARER[1]))
            });
        let mut twinned: Vec<usize> = twins.concat();
        twinned.sort_unstable();
        twinned.dedup();
        let [a, b] = *twins.first().filter(|_| 2 * twinned.len() >= self.compared.len())?;
        Some(format!(
            "{} of {} samples are as like another as repeated injections are: {} and {} lie {:.3} apart by {}. If they are injections of one sample, every p-value is too small; give --replicate {flag}",
            twinned.len(),
            self.compared.len(),
            self.name(self.compared[a]),
            self.name(self.compared[b]),
            bray_curtis.between(a, b),
            Distance::BrayCurtis,
        ))
    }

    /// A warning if the detection limit goes with the groups, a term of the model or a gradient.
    pub(super) fn unequal_limits(&self, fitted: Option<&Fitted>) -> Option<String> {
        let limit = |one: usize| Some(self.members[one].limit()?.relative.ln());
        // The factor between two groups of one size that would give a term its sum of squares.
        let factor = |test: &TermTest, limits: &[Option<f64>]| {
            let values: Vec<f64> = limits.iter().flatten().copied().collect();
            let variance =
                krevelen_core::study::standard_deviation(&values)?.powi(2) * (1.0 - 1.0 / values.len() as f64);
            let least = UNEQUAL[usize::from(test.p_value.is_none_or(|p| p > SIGNIFICANT))];
            let is_shown = test.p_value.is_none_or(|p| p <= SIGNIFICANT) || test.freedom_left < 4;
            Some((2.0 * (test.r_squared? * variance).sqrt()).exp()).filter(|factor| is_shown && *factor >= least)
        };
        let mut unequal: Vec<(String, f64)> = Vec::new();
        for (name, predictor, samples) in self.single_predictors() {
            let limits: Vec<Option<f64>> = samples.iter().map(|one| limit(*one)).collect();
            let block = |one: &usize| {
                self.members[*one].pair.filter(|_| matches!(predictor, Predictor::Levels(_))).map_or(0, |pair| pair + 1)
            };
            let blocks: Vec<usize> = samples.iter().map(block).collect();
            let test = LinearModel::new(&[predictor], &[vec![0]], &blocks).test(&limits)[0];
            unequal.extend(factor(&test, &limits).map(|factor| (name, factor)));
        }
        if let Some(fitted) = fitted {
            let limits: Vec<Option<f64>> = fitted.places.iter().map(|place| limit(self.compared[*place])).collect();
            let tests = fitted.linear.test(&limits).into_iter().enumerate();
            unequal.extend(tests.filter_map(|(term, test)| Some((fitted.name(term), factor(&test, &limits)?))));
        }
        let mut names: Vec<&str> = unequal.iter().map(|own| own.0.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        let largest = unequal.iter().map(|own| own.1).reduce(f64::max).filter(|_| !self.options.common_limit)?;
        Some(format!(
            "the detection limit, relative to the signal, differs with {} by a factor of about {largest:.1}. That alone shifts every mean and share; give --common-limit to cut all samples at one limit",
            some_of(&names)
        ))
    }

    /// The groups and each gradient, with the samples that have a value of it.
    fn single_predictors(&self) -> Vec<(String, Predictor, Vec<usize>)> {
        let grouped = self.groups.iter().enumerate().flat_map(|(at, group)| group.1.iter().map(move |one| (at, *one)));
        let (levels, samples): (Vec<usize>, Vec<usize>) = grouped.unzip();
        let groups = (self.options.group.join(" / "), Predictor::Levels(levels), samples);
        let gradient = |column: &usize| {
            let (numbers, samples) = self.numbers(*column, &mut Vec::new()).into_iter().unzip();
            (self.metadata.names[*column].clone(), Predictor::Numbers(numbers), samples)
        };
        let all = [groups].into_iter().chain(self.factors.correlate.iter().map(gradient));
        all.filter(|own| own.2.len() > 1).collect()
    }
}
