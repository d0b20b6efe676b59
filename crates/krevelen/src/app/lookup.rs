//! The calculators: `search`, `describe` and `isobars`.

use krevelen_core::chem::Formula;
use krevelen_io::{Format, Table};
use serde::Deserialize;
use serde_json::{Value, json};

use super::choices::{Typed, confined, parsed};
use crate::error::{Error, Result};
use crate::lookup::nominal_masses;

/// So many rows are shown; the saved table has all, up to the limit.
const ROWS_SHOWN: usize = 300;
const MAX_ROWS: usize = 200_000;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Calculator {
    Search,
    /// The same for neutral masses.
    Neutral,
    Describe,
    Isobars,
}

fn text_of(table: &Table, format: Format) -> Result<String> {
    let mut bytes = Vec::new();
    table.write(format, &mut bytes).map_err(|error| Error::System(error.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// Words are formulae of their own, unless each is one element, as in `C17 H20 O11`.
fn formulae_in(text: &str) -> Vec<&str> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_one_element = |word: &&str| word.chars().filter(char::is_ascii_uppercase).count() == 1;
    if words.len() > 1 && words.iter().all(is_one_element) { vec![text.trim()] } else { words }
}

/// A table as the page shows and saves it.
pub(super) fn shown(table: &Table) -> Result<Value> {
    let tabbed = text_of(table, Format::Tsv)?;
    let shown: Vec<Vec<&str>> = tabbed.lines().take(1 + ROWS_SHOWN).map(|line| line.split('\t').collect()).collect();
    Ok(json!({ "count": table.rows(), "rows": shown, "csv": text_of(table, Format::Csv)? }))
}

impl Calculator {
    pub fn answer(&self, typed: &str, settings: &Typed) -> Result<Value> {
        let (settings, words) = (confined(parsed(settings)?)?, typed.split_whitespace());
        let mass =
            |word: &str| word.replace(',', ".").parse().map_err(|_| Error::Usage(format!("{word:?} is not a mass")));
        let table = match self {
            Self::Search | Self::Neutral => {
                let masses = words.map(|word| mass(word.trim_end_matches([',', ';']))).collect::<Result<Vec<f64>>>()?;
                crate::lookup::search(&masses, matches!(self, Self::Neutral), &settings)?
            }
            Self::Describe => {
                let formulae = typed.split([',', ';']).flat_map(formulae_in).map(|text| Ok(text.parse()?));
                crate::lookup::describe(&formulae.collect::<Result<Vec<Formula>>>()?, &settings)?
            }
            Self::Isobars => crate::lookup::isobars(nominal_masses(typed)?, false, &settings)?,
        };
        if table.rows() > MAX_ROWS {
            return Err(Error::Usage(format!("that gives more than {MAX_ROWS} rows; narrow --elements")));
        }
        shown(&table)
    }
}
