//! `--facet`: a dataset, and so a panel, for each value of a column.

use std::borrow::Cow;

use super::dataset::Dataset;
use super::foreign::word;
use super::options::{FigureOptions, MAX_PANELS};
use super::selection::Selection;
use crate::error::{Error, Result};

/// Numbers stand in their order, and words by their share of the first dataset that has them.
pub(super) fn facets<'a>(datasets: &'a [Dataset], options: &FigureOptions) -> Result<Cow<'a, [Dataset]>> {
    let Some(by) = &options.facet else { return Ok(Cow::Borrowed(datasets)) };
    let mut facets = Vec::new();
    for data in datasets {
        let (column, mut all) =
            (data.column(by).map_err(|error| error.about("--facet"))?, Selection::new(data, options, None)?);
        all.rows.retain(|row| !word(&column, *row).is_empty());
        let mut values: Vec<String> =
            all.shares(&column, &data.weights(&[])).into_iter().map(|share| share.0).collect();
        if values.is_empty() || facets.len() + values.len() > MAX_PANELS {
            let count = facets.len() + values.len();
            return Err(Error::Usage(format!("--facet {by} gives {count} panels, and a figure has 1 to {MAX_PANELS}")));
        }
        let (is_numeric, number) = (column.as_numbers().is_some(), |value: &String| value.parse().unwrap_or(0.0f64));
        values.sort_by(|a, b| number(a).total_cmp(&number(b)));
        for value in values {
            let shown = (0..data.formulae.len()).map(|row| word(&column, row) == value).collect();
            let own = if is_numeric { format!("{by} = {value}") } else { value };
            facets.push(data.part(if datasets.len() > 1 { format!("{}: {own}", data.name) } else { own }, shown));
        }
    }
    Ok(Cow::Owned(facets))
}
