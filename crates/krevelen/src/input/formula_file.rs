//! Formulae from a list, or from another program's table: as text in one column, or as counts in several.

use std::path::Path;

use krevelen_core::chem::{Atom, Formula};
use krevelen_core::descriptors::{Conventions, Descriptor, Molecule};
use krevelen_io::{Column, Notation, Row, Rows, Table};

use crate::error::{Error, Result};
use crate::results::tables::formulae::{descriptor_columns, element_columns, formula_column};
use crate::settings::Settings;

/// Rows that are described at a time, so that memory does not grow with the file.
const BLOCK: usize = 4096;
/// What programs write for a peak without a formula.
const NO_FORMULA: [&str; 9] = ["", "na", "n/a", "nan", "none", "null", "unassigned", "-", "no hit"];
/// The names of a formula column, the likeliest to hold the neutral formula first.
const FORMULA_NAMES: [&str; 9] = [
    "formula",
    "molecularformula",
    "neutralformula",
    "formulae",
    "formulas",
    "mf",
    "sumformula",
    "composition",
    "ionformula",
];

enum Columns {
    Text(usize),
    Counts(Vec<(usize, Atom)>),
    /// Over the cells from this one on, as MIDAS and PetroOrg write them: `C`, `26`, `H`, `44`, `13C`, `1`.
    Spread(usize),
}

/// The next rows of a file, described.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Described {
    /// The user's own columns, then the descriptors. A row without a formula has none.
    pub table: Table,
    /// The formula of each row.
    pub formulae: Vec<Option<Formula>>,
    /// One for each row whose formula could not be read.
    pub errors: Vec<Error>,
    /// The line and formula of each row whose DBE ends in a half.
    pub half_dbe: Vec<(u64, Formula)>,
}

/// A file of formulae, described block by block.
pub struct FormulaFile {
    pub(crate) rows: Rows,
    /// Empty for a bare list.
    pub(crate) names: Vec<String>,
    columns: Columns,
    descriptors: Vec<&'static Descriptor>,
    conventions: Conventions,
    started: bool,
}

/// A column's name in lower case, with only its letters and digits.
pub(crate) fn plain_name(name: &str) -> String {
    name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

fn formula_column_of(header: &Row) -> Option<usize> {
    let plain: Vec<String> = header.cells().map(plain_name).collect();
    let exact = FORMULA_NAMES.iter().find_map(|known| plain.iter().position(|name| name == known));
    exact.or(plain.iter().position(|name| name.ends_with("formula") && header.width() > 1))
}

/// The atom that a column counts: `C`, `13C`, `C13`, and MFAssignR's `Fl`.
pub(crate) fn atom_of(name: &str) -> Option<Atom> {
    let name = name.trim_matches(['[', ']']);
    let symbol = name.trim_matches(|c: char| c.is_ascii_digit());
    let element = Atom::from_symbol(if symbol == "Fl" { "F" } else { symbol })?;
    if symbol == name { Some(element) } else { element.isotope(name.replacen(symbol, "", 1).parse().ok()?) }
}

/// The formula that starts in or just after `column`. It ends at the first filled cell that names no atom.
fn spread_from(row: &Row, column: usize) -> Option<Formula> {
    let start = column + usize::from(atom_of(row.cell(column)).is_none());
    let mut cells = row.cells().skip(start).filter(|cell| !cell.is_empty());
    let mut counts: Vec<(Atom, i32)> = Vec::new();
    while let Some(atom) = cells.next().and_then(atom_of) {
        counts.push((atom, cells.next()?.parse::<u8>().ok()?.into()));
    }
    Formula::from_counts(counts).filter(|formula| !formula.is_empty())
}

fn count_in(cell: &str) -> Option<i32> {
    let value =
        if NO_FORMULA.contains(&cell.to_lowercase().as_str()) { 0.0 } else { Notation::of([cell]).parse(cell)? };
    (value.fract() == 0.0 && value.abs() < 1000.0).then_some(value as i32)
}

/// The columns of counts. One whose values are no counts, such as an intensity named `I`, is left out.
fn count_columns(header: &Row, data: &[&Row]) -> Option<Vec<(usize, Atom)>> {
    let atoms = header.cells().enumerate().filter_map(|(column, name)| Some((column, atom_of(name)?)));
    let counts = |&(column, atom): &(usize, Atom)| {
        let few = |row: &&&Row| count_in(row.cell(column)).is_some_and(|count| count <= 30);
        let any = |row: &&&Row| count_in(row.cell(column)).is_some();
        let is_usual = [Atom::C, Atom::H, Atom::O, Atom::N].contains(&atom);
        is_usual && 2 * data.iter().filter(any).count() >= data.len()
            || 2 * data.iter().filter(few).count() > data.len()
    };
    // What follows `Candidates` in Formularity's report is a sample, even if it is called S33 or K.
    let end = header.cells().position(|name| name == "Candidates").unwrap_or(usize::MAX);
    let columns: Vec<(usize, Atom)> = atoms.filter(|(column, _)| *column < end).filter(counts).collect();
    [Atom::C, Atom::H].iter().all(|needed| columns.iter().any(|(_, atom)| atom == needed)).then_some(columns)
}

impl FormulaFile {
    /// Opens a list or a table; `-` is standard input.
    pub fn open(path: impl AsRef<Path>, settings: &Settings) -> Result<Self> {
        settings.check()?;
        Self::of(Rows::open(path.as_ref(), &settings.read_options())?, settings)
    }

    /// The same for a table in memory, which errors call `name`.
    pub fn of_table(name: &str, table: Table, settings: &Settings) -> Result<Self> {
        settings.check()?;
        Self::of(Rows::of_table(name, table)?, settings)
    }

    pub(crate) fn of(mut rows: Rows, settings: &Settings) -> Result<Self> {
        let head: Vec<&Row> = rows.head().collect();
        let with_header = (0..head.len()).find_map(|at| {
            let is_spread = |column: usize| {
                head[at].cell(column + 1).is_empty()
                    && head[at + 1..].iter().any(|row| spread_from(row, column).is_some())
            };
            let text = formula_column_of(head[at])
                .map(|own| if is_spread(own) { Columns::Spread(own) } else { Columns::Text(own) });
            Some((at + 1, text.or_else(|| count_columns(head[at], &head[at + 1..]).map(Columns::Counts))?))
        });
        let width = head.iter().map(|row| row.width()).max().unwrap_or(0);
        let (skip, names, columns) = match with_header {
            Some((skip, columns)) => {
                let width = head[skip - 1..].iter().map(|row| row.width()).max().unwrap_or(0);
                (skip, (0..width).map(|column| head[skip - 1].cell(column).to_string()).collect(), columns)
            }
            None if width == 1 => (0, Vec::new(), Columns::Text(0)),
            None => {
                let parses = |row: &&&Row, column: usize| {
                    row.cell(column).parse::<Formula>().is_ok_and(|formula| formula.atoms().count() > 1)
                };
                let parsed = |column: usize| head.iter().filter(move |row| parses(row, column));
                // A name such as PFOS reads as a formula too, but has no counts.
                let lacks_counts = |column: &usize| {
                    !parsed(*column).any(|row| row.cell(*column).contains(|letter: char| letter.is_numeric()))
                };
                let column = (0..width)
                    .filter(|column| 2 * parsed(*column).count() >= head.len())
                    .min_by_key(lacks_counts)
                    .ok_or_else(|| rows.fault(None, "there is no column of formulae, nor columns C and H of counts"))?;
                let has_header = !parses(&&head[0], column) && !head[0].cells().any(Notation::is_number);
                let name =
                    |at: usize| if has_header { head[0].cell(at).to_string() } else { format!("column_{}", at + 1) };
                (usize::from(has_header), (0..width).map(name).collect(), Columns::Text(column))
            }
        };
        rows.skip(skip);
        Ok(Self {
            rows,
            names,
            columns,
            descriptors: settings.descriptors()?,
            conventions: settings.conventions()?,
            started: false,
        })
    }

    /// Whether the formulae are read from this column.
    pub(crate) fn holds_formulae(&self, column: usize) -> bool {
        match &self.columns {
            Columns::Text(own) | Columns::Spread(own) => *own == column,
            Columns::Counts(own) => own.iter().any(|(own, _)| *own == column),
        }
    }

    /// The cell that holds a row's formula, unless that is given by counts.
    pub(crate) fn text_of_formula<'a>(&self, row: &'a Row) -> Option<&'a str> {
        match self.columns {
            Columns::Text(column) => row.check_stored(std::iter::once(column)).ok().map(|()| row.cell(column)),
            Columns::Counts(_) | Columns::Spread(_) => None,
        }
    }

    pub(crate) fn formula(&self, row: &Row) -> std::result::Result<Option<Formula>, String> {
        row.check_stored((0..row.width()).filter(|column| self.holds_formulae(*column)))?;
        match &self.columns {
            Columns::Text(column) if NO_FORMULA.iter().any(|word| word.eq_ignore_ascii_case(row.cell(*column))) => {
                Ok(None)
            }
            Columns::Text(column) => {
                row.cell(*column).parse().map(Some).map_err(|error: krevelen_core::Error| error.to_string())
            }
            Columns::Spread(column) => match (spread_from(row, *column), row.cell(*column)) {
                (Some(formula), _) => Ok(Some(formula)),
                (None, _) if row.width() > column + 1 => {
                    Err("the cells of this formula are not atoms and counts in turn".into())
                }
                (None, cell) if NO_FORMULA.iter().any(|word| word.eq_ignore_ascii_case(cell)) => Ok(None),
                (None, cell) => cell.parse().map(Some).map_err(|error: krevelen_core::Error| error.to_string()),
            },
            Columns::Counts(columns) => {
                let count = |&(column, atom): &(usize, Atom)| {
                    Ok((
                        atom,
                        count_in(row.cell(column)).ok_or_else(|| {
                            format!("column {}: {:?} is not a count of atoms", self.names[column], row.cell(column))
                        })?,
                    ))
                };
                let counts = columns.iter().map(count).collect::<std::result::Result<Vec<_>, String>>()?;
                Ok(Some(Formula::from_counts(counts).ok_or("too many kinds of atom")?)
                    .filter(|formula| !formula.is_empty()))
            }
        }
    }

    /// The next rows, at most `most` of them; `None` at the end.
    pub fn next_rows(&mut self, most: usize) -> Result<Option<Described>> {
        let (mut rows, mut row) = (Vec::new(), Row::default());
        while rows.len() < most && self.rows.read(&mut row)? {
            if !(self.names.is_empty() && row.is_comment()) {
                rows.push(row.clone());
            }
        }
        if std::mem::replace(&mut self.started, true) && rows.is_empty() {
            return Ok(None);
        }
        let mut errors: Vec<Error> = Vec::new();
        let mut fault = |row: &Row, cause: String| errors.push(self.rows.fault(Some(row.line), cause).into());
        let formulae: Vec<Option<Formula>> =
            rows.iter().map(|row| self.formula(row).map_err(|cause| fault(row, cause)).unwrap_or(None)).collect();
        rows.iter()
            .filter(|row| row.width() > self.names.len().max(1) && !matches!(self.columns, Columns::Spread(_)))
            .for_each(|row| fault(row, "this row has more cells than the header".into()));
        let is_half = |formula: &Formula| Molecule::new(*formula, &self.conventions).has_half_dbe();
        let half_dbe = rows
            .iter()
            .zip(&formulae)
            .filter_map(|(row, formula)| Some((row.line, formula.filter(is_half)?)))
            .collect();
        Ok(Some(Described { table: self.table(&rows, &formulae), formulae, errors, half_dbe }))
    }

    /// The next block of rows; `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<Described>> {
        self.next_rows(BLOCK)
    }

    /// A descriptor keeps its name, so a column of the user's that has it too gets `_input` added.
    fn table(&self, rows: &[Row], formulae: &[Option<Formula>]) -> Table {
        // The cells of a formula that is spread out become its column `formula`.
        let is_of_formula = |column: usize| match self.columns {
            Columns::Spread(first) => {
                column == first || column > first && self.names[first + 1..=column].iter().all(String::is_empty)
            }
            _ => false,
        };
        let own = self.names.iter().enumerate().filter(|(column, _)| !is_of_formula(*column)).map(|(column, name)| {
            let clashes = self.descriptors.iter().any(|descriptor| descriptor.name == name);
            Column::texts(
                if clashes { format!("{name}_input") } else { name.clone() },
                rows.iter().map(|row| Some(row.cell(column).to_string())),
            )
        });
        let formula = if self.names.is_empty() {
            Column::texts(
                "formula",
                rows.iter()
                    .zip(formulae)
                    .map(|(row, formula)| Some(formula.map_or(row.cell(0).into(), |formula| formula.to_string()))),
            )
        } else {
            formula_column("formula", formulae)
        };
        let added = [formula]
            .into_iter()
            .chain(element_columns(formulae, []))
            .filter(|column| self.names.iter().enumerate().all(|(at, name)| *name != column.name || is_of_formula(at)));
        own.chain(added).chain(descriptor_columns(formulae, &self.descriptors, &self.conventions)).collect()
    }
}
