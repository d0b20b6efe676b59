//! Heteroatom classes and their distributions, as tidy tables.

use krevelen_core::composition::{Distribution, LogNormalFit};
use krevelen_io::{Column, Table};

/// The `ion` of a row that pools all ions.
const POOLED: &str = "all";

fn keys<'a>(rows: impl Iterator<Item = &'a Distribution> + Clone) -> [Column; 2] {
    [
        Column::texts("class", rows.clone().map(|row| Some(row.class.clone()))),
        Column::texts("ion", rows.map(|row| Some(row.ion.clone().unwrap_or(POOLED.into())))),
    ]
}

/// The table of classes, and that of their distributions.
pub(crate) fn class_tables(classes: &[Distribution]) -> (Table, Table) {
    let of_fit = |name: &str, of: fn(&LogNormalFit) -> f64| {
        Column::rounded(name, 5, classes.iter().map(|class| class.fit.as_ref().ok().map(of)))
    };
    let class_table = keys(classes.iter()).into_iter().chain([
        Column::integers("peaks", classes.iter().map(|class| Some(class.peaks as f64))),
        Column::rounded("percent", 5, classes.iter().map(|class| Some(class.percent))),
        of_fit("mu", |fit| fit.mu),
        of_fit("sigma", |fit| fit.sigma),
        of_fit("area", |fit| fit.area),
        of_fit("r_squared", |fit| fit.r_squared),
        Column::texts("no_fit", classes.iter().map(|class| class.fit.clone().err())),
        Column::rounded("mean_dbe", 4, classes.iter().map(|class| Some(class.mean_dbe))),
        Column::rounded("mean_carbon_number", 4, classes.iter().map(|class| Some(class.mean_carbon_number))),
        Column::rounded("planar_slope", 4, classes.iter().map(|class| Some(class.planar_limit?.slope))),
        Column::rounded("planar_intercept", 4, classes.iter().map(|class| Some(class.planar_limit?.intercept))),
    ]);

    let mut points = Vec::new();
    for class in classes {
        points.extend(
            class.by_dbe.iter().map(|point| (class, "dbe", *point, class.fit.as_ref().ok().map(|fit| fit.at(point.0)))),
        );
        points.extend(class.by_carbon.iter().map(|point| (class, "carbon_number", *point, None)));
    }
    let distribution_table = keys(points.iter().map(|point| point.0)).into_iter().chain([
        Column::texts("variable", points.iter().map(|point| Some(point.1))),
        Column::numbers("value", points.iter().map(|point| Some(point.2.0))),
        Column::rounded("percent_of_class", 5, points.iter().map(|point| Some(point.2.1))),
        Column::rounded("percent_fitted", 5, points.iter().map(|point| point.3)),
    ]);
    (class_table.collect(), distribution_table.collect())
}
