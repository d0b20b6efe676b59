//! The metadata's columns that give the groups, their reference, the pairs, the replicates and the model.

use std::collections::BTreeSet;

use super::metadata::Metadata;
use super::model::Model;
use super::options::Resolved;
use crate::error::{Error, Result};

/// The places of the metadata's columns that the options name.
pub(crate) struct Factors {
    pub group: Vec<usize>,
    pub pair: Vec<usize>,
    pub correlate: Vec<usize>,
    pub replicate: Vec<usize>,
    pub join: Vec<usize>,
    pub order: Option<usize>,
    pub model: Option<Model>,
}

/// The name of a group or pair: a row's values in some columns. It is empty if one is missing.
pub(crate) fn label(metadata: &Metadata, row: Option<usize>, columns: &[usize]) -> String {
    let values: Vec<&str> = columns.iter().map(|column| metadata.cell(row, *column)).collect();
    if values.contains(&"") { String::new() } else { values.join(" / ") }
}

/// The place of a name among others, as it is spelt or else in any case.
pub(crate) fn find(what: &'static str, wanted: &str, names: &[&str]) -> Result<usize> {
    let exact = names.iter().position(|name| *name == wanted);
    let found = exact.or(names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    found.ok_or_else(|| krevelen_core::Error::unknown(what, wanted, names).into())
}

impl Factors {
    /// The columns that some test rests on.
    pub fn of_design(&self) -> impl Iterator<Item = usize> {
        let modelled = self.model.iter().flat_map(|model| &model.variables).map(|variable| variable.column);
        self.group.iter().chain(&self.pair).chain(&self.correlate).copied().chain(modelled)
    }

    /// Refuses a column or a reference that the metadata lacks, and spells the reference as the metadata does.
    pub fn of(metadata: &Metadata, options: &mut Resolved) -> Result<Self> {
        let names: Vec<&str> = metadata.names.iter().map(String::as_str).collect();
        let columns = |flag: &str, wanted: &[String]| {
            if names.is_empty() && !wanted.is_empty() {
                return Err(Error::Usage(format!("{flag} names a column of the metadata; give --metadata too")));
            }
            let mut places = Vec::new();
            for name in wanted {
                let place = find("column", name, &names).map_err(|error| error.about(flag))?;
                places.extend((!places.contains(&place)).then_some(place));
            }
            Ok(places)
        };
        for (flag, text) in [("--model", &options.model), ("--where", &options.only)] {
            if names.is_empty() && text.is_some() {
                return Err(Error::Usage(format!("{flag} names columns of the metadata; give --metadata too")));
            }
        }
        let model = options.model.as_ref().map(|text| Model::parse(text, &names, |name| find("column", name, &names)));
        let factors = Self {
            replicate: columns("--replicate", &options.replicate)?,
            join: columns("--join", &options.join)?,
            order: columns("--order", options.order.as_slice())?.first().copied().or(metadata.order),
            model: model.transpose().map_err(|error| error.about("--model"))?,
            group: columns("--group", &options.group)?,
            pair: columns("--pair", &options.pair)?,
            correlate: columns("--correlate", &options.correlate)?,
        };
        if options.correct_drift && factors.order.is_none() {
            return Err(Error::Usage(
                "--correct-drift needs the order of injection; name its column with --order".into(),
            ));
        }
        if !factors.pair.is_empty() && factors.of_design().count() == factors.pair.len() {
            return Err(Error::Usage(
                "--pair needs --group or --model, to say what is compared within each pair".into(),
            ));
        }
        if !factors.group.is_empty() && factors.group.iter().all(|column| factors.pair.contains(column)) {
            return Err(Error::Usage("--pair names the column of --group, so no pair could hold two groups; to average replicates for --correlate, leave out --group".into()));
        }
        if let Some(reference) = &mut options.reference {
            if factors.group.is_empty() {
                return Err(Error::Usage("--reference names one of the groups; give --group too".into()));
            }
            let groups: BTreeSet<String> = metadata.places().map(|row| label(metadata, row, &factors.group)).collect();
            let groups: Vec<&str> = groups.iter().map(String::as_str).filter(|name| !name.is_empty()).collect();
            *reference = groups[find("group", reference, &groups).map_err(|error| error.about("--reference"))?].into();
        }
        Ok(factors)
    }
}
