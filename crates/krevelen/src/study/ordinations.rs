//! The three ordinations of the samples, and their columns in the tables.

use krevelen_core::study::{self, Distances, Nmds, Ordination};
use krevelen_io::{Column, Table};

use super::matrix::Matrix;
use super::summary::StudySummary;

/// The axes of a PCoA and of a PCA that get a column.
const AXES: usize = 3;

pub(crate) struct Ordinations {
    pub coordinates: Vec<Ordination>,
    /// Each with the loading of every kept formula.
    components: Vec<(Ordination, Vec<f64>)>,
    nmds: Option<Nmds>,
}

impl Ordinations {
    pub fn of(matrix: &Matrix, distances: &Distances) -> Self {
        let coordinates = study::ordinate(distances);
        let nmds = study::nmds(distances, &coordinates, matrix.options.seed.into());
        Self { coordinates, components: study::principal_components(&matrix.profiles()), nmds }
    }

    pub fn record(&self, summary: &mut StudySummary) {
        summary.ordination_shares = self.coordinates.iter().map(|axis| axis.share).collect();
        summary.pca_shares = self.components.iter().map(|component| component.0.share).collect();
        summary.nmds_stress = self.nmds.as_ref().map(|nmds| nmds.stress);
    }

    /// `pca_1` to `pca_3`, `nmds_1` and `nmds_2` of every sample.
    pub fn sample_columns(&self, matrix: &Matrix) -> Vec<Column> {
        let places = || (0..matrix.members.len()).map(|one| matrix.compared.binary_search(&one).ok());
        let scores = |axis: usize| {
            let score = |place: Option<usize>| Some(self.components.get(axis)?.0.coordinates[place?]);
            Column::significant(format!("pca_{}", axis + 1), places().map(score))
        };
        let points = |axis: usize| {
            let point = |place: Option<usize>| Some(self.nmds.as_ref()?.points[place?][axis]);
            Column::rounded(format!("nmds_{}", axis + 1), 6, places().map(point))
        };
        (0..AXES).map(scores).chain((0..2).map(points)).collect()
    }

    /// `loadings.csv`; `None` if the samples do not differ.
    pub fn loading_table(&self, matrix: &Matrix) -> Option<Table> {
        let loadings = |axis: usize| {
            let loading = |row: usize| Some(self.components.get(axis)?.1[row]);
            Column::significant(format!("pca_{}", axis + 1), (0..matrix.kept.len()).map(loading))
        };
        (!self.components.is_empty())
            .then(|| matrix.key_columns(&matrix.kept).into_iter().chain((0..AXES).map(loadings)).collect())
    }
}
