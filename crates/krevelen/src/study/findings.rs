//! A study's tables and comparisons, as its page needs them.

use krevelen_io::Table;

use super::compare::Compared;
use super::gradients::Correlated;
use super::levels::Level;

/// The tables of a study that its page shows.
#[derive(Default)]
pub(crate) struct Findings {
    pub samples: Table,
    pub classes: Table,
    pub clusters: Table,
    pub means: Option<Table>,
    pub terms: Option<Table>,
    pub injections: Option<Table>,
    pub loadings: Option<Table>,
    pub fate_counts: Table,
    /// One for each group that is set against `--reference`.
    pub byproducts: Vec<Table>,
    /// For each group, each kept formula's level.
    pub levels: Vec<Vec<Level>>,
    /// Those among the first `MOST_GROUPS`.
    pub comparisons: Vec<Compared>,
    pub gradients: Vec<Correlated>,
}
