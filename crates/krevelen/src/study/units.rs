//! `--transformations`: the user's own units, each with a name and the atoms that it adds or takes away.

use std::path::Path;

use krevelen_core::chem::Formula;
use krevelen_core::study::Unit;
use krevelen_io::{Notation, Row, Rows};

use crate::error::{Error, Result};
use crate::input::formula_file::plain_name;

const NAMES: [&str; 4] = ["name", "transformation", "reaction", "label"];
const CHANGES: [&str; 6] = ["formula", "difference", "change", "formuladifference", "atoms", "unit"];
const MOST_UNITS: usize = 5000;

/// A change as `H-1Cl`, or in signed parts, as `+Cl -H` or `-CO2`.
fn change(text: &str) -> Option<Formula> {
    let text = text.replace(['−', '–'], "-");
    let starts_part = |(at, sign): &(usize, char)| {
        *sign == '+'
            || *sign == '-' && !text[at + 1..].trim_start().starts_with(|next: char| next.is_ascii_digit())
            || *sign == '-' && text[..*at].chars().next_back().is_none_or(char::is_whitespace)
    };
    let mut starts: Vec<usize> = text.char_indices().filter(starts_part).map(|own| own.0).collect();
    starts.insert(0, 0);
    starts.push(text.len());
    let mut sum = Formula::default();
    for part in starts.windows(2).map(|ends| text[ends[0]..ends[1]].trim()).filter(|part| !part.is_empty()) {
        let atoms = part.trim_start_matches(['+', '-']).trim_start();
        let bare = atoms.trim_start_matches(|digit: char| digit.is_ascii_digit());
        let times: i32 =
            if bare.len() == atoms.len() { 1 } else { atoms[..atoms.len() - bare.len()].parse::<u8>().ok()?.into() };
        sum = sum.plus(&bare.parse().ok()?, if part.starts_with('-') { -times } else { times })?;
    }
    Some(sum).filter(|sum| !sum.is_empty())
}

/// A table with a column of names and one of changes, under a header or in that order; or a list of changes.
pub(super) fn read(path: &Path) -> Result<Vec<Unit>> {
    let (mut rows, mut row, mut units) = (Rows::open(path, &Default::default())?, Row::default(), Vec::new());
    let place = |row: &Row, names: &[&str]| row.cells().position(|cell| names.contains(&plain_name(cell).as_str()));
    let header =
        rows.head().enumerate().find_map(|(at, row)| Some((at + 1, place(row, &NAMES), place(row, &CHANGES)?)));
    let is_list = rows.head().all(|row| row.width() <= 1);
    let (skip, name, column) = header.unwrap_or(if is_list { (0, None, 0) } else { (0, Some(0), 1) });
    rows.skip(skip);
    while rows.read(&mut row)? {
        let (text, is_comment) = (row.cell(column), row.cell(0).starts_with('#'));
        if row.width() == 0 || is_comment {
            continue;
        }
        let why = if Notation::is_number(text) { "is a mass" } else { "is no change of atoms" };
        let fault = || {
            rows.fault(
                Some(row.line),
                format!("{text:?} {why}; give the columns name and formula, with changes such as +Cl -H or -CO2"),
            )
        };
        let name = name.map(|name| row.cell(name)).filter(|name| !name.is_empty()).unwrap_or(text);
        units.push(Unit { name: name.into(), change: change(text).ok_or_else(fault)? });
    }
    if !(1..=MOST_UNITS).contains(&units.len()) {
        return Err(Error::from(
            rows.fault(None, format!("it lists {} transformations, and must list 1 to {MOST_UNITS}", units.len())),
        ));
    }
    Ok(units)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_change_is_read_as_people_write_it() {
        for (texts, meant) in [
            (&["H-1Cl", "+Cl -H", "+Cl-H", "−H + Cl", "Cl-H"][..], "H-1Cl"),
            (&["-CO2", "C-1O-2"], "C-1O-2"),
            (&["+2Cl -2H", "Cl2 -H2"], "H-2Cl2"),
        ] {
            assert!(texts.iter().all(|text| super::change(text) == meant.parse().ok()), "{texts:?}");
        }
        assert!(["", "+", "15.9949", "+O -O", "methyl"].iter().all(|text| super::change(text).is_none()));
    }
}
