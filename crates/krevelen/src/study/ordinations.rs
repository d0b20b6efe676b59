//! The three ordinations of the samples, their clusters, and their columns in the tables.

use krevelen_core::study::{self, Distances, Merge, Nmds, Ordination};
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

/// `clusters.csv`: SciPy's linkage, with the names of the samples.
pub(crate) fn cluster_table(merges: &[Merge], samples: &[&str]) -> Table {
    let part = |side: usize| merges.iter().map(move |merge| merge.parts[side]);
    let names = |side: usize| part(side).map(|part| samples.get(part).map(|name| name.to_string()));
    Table::from_iter([
        Column::integers("cluster", (0..merges.len()).map(|at| Some((samples.len() + at) as f64))),
        Column::integers("left", part(0).map(|part| Some(part as f64))),
        Column::integers("right", part(1).map(|part| Some(part as f64))),
        Column::rounded("distance", 6, merges.iter().map(|merge| Some(merge.distance))),
        Column::texts("left_sample", names(0)),
        Column::texts("right_sample", names(1)),
    ])
}
