//! `by_time.csv`: formula by time by sample.

use krevelen_core::study::Exclusion;
use krevelen_io::{Column, Table};

use super::matrix::Matrix;
use super::over_time::Moment;
use super::tables::joined;
use crate::results::tables::formulae::{DECIMALS, formula_column};

impl Matrix {
    /// `by_time.csv`: a row for each ion at each time, with each sample's height.
    pub fn time_table(&self) -> Table {
        let (moments, species) =
            (|| self.moments.iter(), || self.moments.iter().map(|moment| self.species(moment.ion)));
        let excluded =
            |moment: &Moment| if moment.is_blank { Some(Exclusion::Blank) } else { self.exclusion(moment.ion) };
        let keys = vec![
            formula_column("formula", &species().map(|one| Some(one.formula)).collect::<Vec<_>>()),
            Column::texts("ion", species().map(|one| Some(one.ion.to_string()))),
            Column::rounded("mz", DECIMALS, species().map(|one| Some(one.mz))),
            Column::numbers("time", moments().map(|moment| Some(moment.time))),
            Column::texts("excluded", moments().map(|moment| Some(excluded(moment)?.name()))),
            Column::rounded("blank_ratio", 3, moments().map(|moment| moment.blank_ratio)),
        ];
        let column = |sample: usize| {
            let height = |moment: &Moment| {
                let place = moment.heights.binary_search_by_key(&sample, |own| own.0);
                Some(place.map_or(0.0, |at| moment.heights[at].1))
            };
            Column::significant(self.name(sample), moments().map(height))
        };
        joined(keys, (0..self.members.len()).map(column).collect(), "_sample", usize::MAX)
    }
}
