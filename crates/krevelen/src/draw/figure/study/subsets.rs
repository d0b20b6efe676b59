//! Parts of a study as `--groups` and `--facet` choose them, and the formulae of each.

use std::collections::HashSet;

use krevelen_io::Table;

use super::labels::{metadata_columns, number, text};
use crate::draw::figure::dataset::Dataset;
use crate::draw::figure::options::FigureOptions;
use crate::error::{Error, Result};
use crate::study::folder::Study;

/// A name, and its samples.
pub(super) type Set = (String, Vec<String>);

/// A sample's column in a table of formulae.
pub(super) fn heights<'a>(table: &'a Table, sample: &str) -> Option<&'a [f64]> {
    let is_own = |name: &str| name == sample || name.strip_suffix("_sample") == Some(sample);
    table.columns.iter().skip(3).find(|column| is_own(&column.name))?.as_numbers()
}

impl Study {
    /// The compared samples by their values in some columns of `samples.csv`.
    pub(super) fn sets_by(&self, samples: &Table, columns: &[&str]) -> Vec<Set> {
        let mut sets: Vec<Set> = Vec::new();
        for row in (0..samples.rows()).filter(|row| text(samples, "role", *row) == "sample") {
            let values: Vec<&str> = columns.iter().map(|column| text(samples, column, row)).collect();
            let (name, sample) = (values.join(" / "), text(samples, "sample", row).to_string());
            match sets.iter_mut().find(|set| set.0 == name) {
                _ if values.contains(&"") => {}
                Some(set) => set.1.push(sample),
                None => sets.push((name, vec![sample])),
            }
        }
        sets
    }

    /// The study with the samples of some groups only. In one that has no groups, they are values of a factor of its model.
    pub(super) fn of_groups(&self, wanted: &[String]) -> Result<Self> {
        let (summary, samples) = (self.summary(), self.text_table("samples", |_| true)?);
        let mut known: Vec<Set> = summary.groups.iter().map(|own| (own.name.clone(), own.samples.clone())).collect();
        let modelled = Some(summary.model_columns().into_iter().map(String::from).collect());
        known.extend(metadata_columns(&samples, &modelled).into_iter().flat_map(|own| self.sets_by(&samples, &[own])));
        if known.is_empty() {
            return Err(Error::Usage("--groups: the study has no groups; run it with --group, or try --facet".into()));
        }
        let (names, mut shown) = (known.iter().map(|set| set.0.as_str()).collect::<Vec<_>>(), HashSet::new());
        for name in wanted {
            let place = crate::study::factors::find("group", name, &names).map_err(|error| error.about("--groups"))?;
            shown.extend(known[place].1.iter().cloned());
        }
        Ok(self.showing(shown))
    }

    /// The kept formulae of some samples, at their mean normalised intensities.
    fn dataset_of(&self, (name, samples): &Set, formulae: &Table, normalised: &Table) -> Result<Dataset> {
        let columns: Vec<&[f64]> = samples.iter().filter_map(|sample| heights(normalised, sample)).collect();
        let kept: Vec<usize> = (0..formulae.rows()).filter(|row| text(formulae, "excluded", *row).is_empty()).collect();
        let mean = |row: usize| {
            let place = kept.binary_search(&row).ok()?;
            Some(columns.iter().filter_map(|own| own.get(place)).sum::<f64>() / columns.len() as f64)
        };
        Ok(Dataset { name: name.clone(), is_part: true, ..self.dataset(formulae, mean)? })
    }

    /// The kept formulae: of each value of `--facet`, if that is a column of the metadata; else of the `--groups`; else of
    /// all samples. The options that come back no longer hold what is done.
    pub(super) fn formula_datasets(&self, options: &FigureOptions) -> Result<(Vec<Dataset>, FigureOptions)> {
        let (formulae, samples) = (self.table("formulae")?, self.text_table("samples", |_| true)?);
        let asked = options.facet.clone().filter(|name| formulae.column(name).is_none()).map(|name| vec![name]);
        let (by, mut rest) = (metadata_columns(&samples, &asked), FigureOptions { groups: None, ..options.clone() });
        let sets = match (&by[..], &options.groups) {
            ([], None) => {
                let is_kept = |row: usize| text(&formulae, "excluded", row).is_empty();
                let height = |row: usize| number(&formulae, "mean_intensity", row).filter(|_| is_kept(row));
                return Ok((vec![self.dataset(&formulae, height)?], rest));
            }
            ([], Some(groups)) => {
                let all = self.summary().samples.iter().map(|sample| sample.name.clone());
                vec![(groups.join(" and "), all.collect())]
            }
            _ => {
                rest.facet = None;
                self.sets_by(&samples, &by)
            }
        };
        let normalised = self.table("normalised")?;
        Ok((sets.iter().map(|set| self.dataset_of(set, &formulae, &normalised)).collect::<Result<_>>()?, rest))
    }

    /// For each row of a table, whether some shown sample holds its formula and ion.
    pub(super) fn held(&self, table: &Table) -> Result<Vec<bool>> {
        let normalised = self.table("normalised")?;
        let samples: Vec<&[f64]> =
            self.summary().samples.iter().filter_map(|one| heights(&normalised, &one.name)).collect();
        let held = (0..normalised.rows()).filter(|row| samples.iter().any(|own| own[*row] > 0.0));
        let held: HashSet<_> = held.map(|row| ["formula", "ion"].map(|name| text(&normalised, name, row))).collect();
        Ok((0..table.rows()).map(|row| held.contains(&["formula", "ion"].map(|name| text(table, name, row)))).collect())
    }
}
