//! `terms.csv` and `formula_terms.csv`: each term of the model, for the composition, the means and every formula.

use krevelen_core::composition::Composition;
use krevelen_core::study::{Distances, Normalisation, Predictor, TermTest, benjamini_hochberg};
use krevelen_io::{Column, Table};
use rayon::prelude::*;

use super::estimable::Fitted;
use super::matrix::Matrix;
use super::measures::Family;
use super::summary::{SIGNIFICANT, Term};

/// One term's test of one response.
struct Row {
    response: usize,
    term: usize,
    test: TermTest,
    p_adjusted: Option<f64>,
}

/// What the model found.
pub(crate) struct Modelled {
    pub records: Vec<Term>,
    pub terms: Table,
    /// `None` where intensities are reduced to presence.
    pub formulae: Option<Table>,
}

/// A row for each response and term. Each term's p-values are adjusted among these responses.
fn adjusted(tests: &[Vec<TermTest>], first_response: usize) -> Vec<Row> {
    let of_term = |term: usize| benjamini_hochberg(&tests.iter().map(|own| own[term].p_value).collect::<Vec<_>>());
    let by_term: Vec<Vec<Option<f64>>> = (0..tests.first().map_or(0, Vec::len)).map(of_term).collect();
    let places = (0..tests.len()).flat_map(|at| (0..by_term.len()).map(move |term| (at, term)));
    let row = |(at, term): (usize, usize)| Row {
        response: first_response + at,
        term,
        test: tests[at][term],
        p_adjusted: by_term[term][at],
    };
    places.map(row).filter(|row| row.test.freedom > 0).collect()
}

fn test_columns(rows: &[Row], fitted: &Fitted) -> [Column; 8] {
    let names: Vec<String> = (0..fitted.terms.len()).map(|term| fitted.name(term)).collect();
    let tests = || rows.iter().map(|row| row.test);
    [
        Column::texts("term", rows.iter().map(|row| Some(names[row.term].clone()))),
        Column::integers("df", tests().map(|test| Some(test.freedom as f64))),
        Column::rounded("r2", 6, tests().map(|test| test.r_squared)),
        Column::significant("f", tests().map(|test| test.f)),
        Column::significant("p_value", tests().map(|test| test.p_value)),
        Column::significant("p_adjusted", rows.iter().map(|row| row.p_adjusted)),
        Column::integers("df_residual", tests().map(|test| Some(test.freedom_left as f64))),
        Column::significant("estimate", tests().map(|test| test.estimate)),
    ]
}

/// What a term's estimate is.
fn estimate_in_words(fitted: &Fitted, term: usize) -> Option<String> {
    let [only] = fitted.terms[term][..] else { return None };
    let column = &fitted.columns[only];
    match (&column.predictor, &column.levels[..]) {
        (Predictor::Numbers(_), _) => Some(format!("for each unit of {}", column.name)),
        (_, [first, second]) => Some(format!("{second} less {first}")),
        _ => None,
    }
}

impl Matrix {
    /// A test of some value of the samples.
    pub(super) fn test_terms(&self, fitted: &Fitted, value: impl Fn(usize) -> Option<f64>) -> Vec<TermTest> {
        fitted.linear.test(&fitted.places.iter().map(|place| value(self.compared[*place])).collect::<Vec<_>>())
    }

    pub(super) fn modelled(&self, fitted: &Fitted, distances: &Distances, compositions: &[Composition]) -> Modelled {
        let whole = fitted.linear.permanova(distances, &fitted.places, self.options.seed.into());
        let mut responses = vec![("composition".to_string(), "distances")];
        let mut rows = adjusted(std::slice::from_ref(&whole), 0);
        for family in Family::all(compositions) {
            let (measures, weighting) =
                (family.measures(self.compared.iter().map(|one| &compositions[*one])), self.options.weighting);
            let test =
                |measure: &&str| self.test_terms(fitted, |one| family.value(&compositions[one], measure, weighting));
            rows.extend(adjusted(&measures.iter().map(test).collect::<Vec<_>>(), responses.len()));
            responses.extend(measures.iter().map(|measure| (family.full_name(measure), family.name())));
        }
        let response = Column::texts("response", rows.iter().map(|row| Some(responses[row.response].0.clone())));
        let by = Column::texts("by", rows.iter().map(|row| Some(responses[row.response].1.to_string())));
        let terms = [response].into_iter().chain(test_columns(&rows, fitted)).chain([by]).collect();

        let has_heights = self.options.normalise != Normalisation::Presence;
        let of_formula = |row: usize| self.test_terms(fitted, |one| self.logarithm(one, row));
        let tested = if has_heights { self.kept.len() } else { 0 };
        let rows = adjusted(&(0..tested).into_par_iter().map(of_formula).collect::<Vec<_>>(), 0);
        let keys = self.key_columns(&rows.iter().map(|row| self.kept[row.response]).collect::<Vec<_>>());
        let record = |(term, test): (usize, &TermTest)| {
            let p_values = || rows.iter().filter(|row| row.term == term).filter_map(|row| row.p_adjusted);
            Term {
                name: fitted.name(term),
                samples: fitted.places.len(),
                freedom: test.freedom,
                r_squared: test.r_squared,
                pseudo_f: test.f,
                p_value: test.p_value,
                tested: p_values().count(),
                changed: p_values().filter(|p| *p <= SIGNIFICANT).count(),
                estimate: estimate_in_words(fitted, term),
            }
        };
        Modelled {
            records: whole.iter().enumerate().map(record).collect(),
            terms,
            formulae: has_heights.then(|| keys.into_iter().take(2).chain(test_columns(&rows, fitted)).collect()),
        }
    }
}
