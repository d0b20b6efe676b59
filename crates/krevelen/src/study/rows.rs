//! The rows of a study's tables: one for each listed ion, or one for each formula with its ions added.

use std::collections::HashMap;

use krevelen_core::chem::Formula;

/// Which of the study's listed ions make up each row. An ion is known by its place in the list.
pub(crate) struct RowMap {
    ions: Vec<Vec<usize>>,
    row_of: Vec<usize>,
}

impl RowMap {
    /// A row for each ion.
    pub fn by_ion(ions: usize) -> Self {
        Self { ions: (0..ions).map(|ion| vec![ion]).collect(), row_of: (0..ions).collect() }
    }

    /// A row for each formula, from each ion's formula and its intensity over all samples. A row's tallest ion comes
    /// first, and the rows are in the order of those ions.
    pub fn by_formula(formulae: &[Formula], intensities: &[f64]) -> Self {
        let mut by_formula: HashMap<Formula, Vec<usize>> = HashMap::new();
        for (ion, formula) in formulae.iter().enumerate() {
            by_formula.entry(*formula).or_default().push(ion);
        }
        let mut ions: Vec<Vec<usize>> = by_formula.into_values().collect();
        for own in &mut ions {
            own.sort_by(|a, b| intensities[*b].total_cmp(&intensities[*a]));
        }
        ions.sort_by_key(|own| own[0]);
        let mut row_of = vec![0; formulae.len()];
        for (row, own) in ions.iter().enumerate() {
            own.iter().for_each(|ion| row_of[*ion] = row);
        }
        Self { ions, row_of }
    }

    pub fn len(&self) -> usize {
        self.ions.len()
    }

    /// The ions of a row.
    pub fn ions(&self, row: usize) -> &[usize] {
        &self.ions[row]
    }

    /// The row of an ion.
    pub fn row_of(&self, ion: usize) -> usize {
        self.row_of[ion]
    }

    /// A row's intensity in one sample, from that sample's intensity of each ion.
    pub fn sum(&self, row: usize, intensities: &[f64]) -> f64 {
        self.ions[row].iter().map(|ion| intensities[*ion]).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_stands_where_its_tallest_ion_does() {
        let formulae = ["C9H10O4", "C10H12O5", "C9H10O4"].map(|text| text.parse().unwrap());
        let intensities = [1.0, 2.0, 4.0];
        let rows = RowMap::by_formula(&formulae, &intensities);
        assert_eq!(rows.ions, [vec![1], vec![2, 0]]);
        assert_eq!(rows.row_of, [1, 0, 1]);
        assert_eq!([0, 1].map(|row| rows.sum(row, &intensities)), [2.0, 5.0]);
    }
}
