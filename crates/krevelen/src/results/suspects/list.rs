//! The file of `--suspects`: a list of formulae, or any table that has them.

use std::path::Path;

use krevelen_core::chem::Formula;
use krevelen_io::{Notation, Row, Rows};

use super::written::{self, Charged, cation_in};
use crate::error::{Error, Result};
use crate::input::formula_file::{FormulaFile, plain_name};
use crate::settings::Settings;

/// The headers of a column of names, the likeliest first.
const NAME_HEADERS: [&str; 11] = [
    "name",
    "preferredname",
    "compoundname",
    "compound",
    "chemicalname",
    "commonname",
    "cmpdname",
    "suspect",
    "substance",
    "analyte",
    "title",
];

/// A compound that the user looks for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Suspect {
    /// Its name, or else its formula.
    pub name: String,
    /// Its neutral formula, and its permanent cation with the charge. What may be either has both.
    pub molecule: Option<Formula>,
    pub cation: Option<Charged>,
}

impl Suspect {
    /// The formulae under which it may be assigned.
    pub fn formulae(&self) -> impl Iterator<Item = Formula> {
        self.cation.map(|cation| cation.0).into_iter().chain(self.molecule)
    }
}

/// All that a file of suspects holds.
#[derive(Debug, Default)]
pub(crate) struct SuspectFile {
    /// In the file's order, each pair of name and formula once.
    pub suspects: Vec<Suspect>,
    /// For each row that gave no suspect, its place and the cause.
    pub unread: Vec<String>,
}

impl Settings {
    /// The suspects; none if there is no file of them.
    pub(crate) fn suspect_list(&self) -> Result<Vec<Suspect>> {
        Ok(self.suspect_file()?.map(|file| file.suspects).unwrap_or_default())
    }

    /// The suspects, and the rows that gave none.
    pub(crate) fn suspect_file(&self) -> Result<Option<SuspectFile>> {
        let file = self.suspects.as_deref().map(read).transpose();
        file.map_err(|error| Error::Usage(format!("--suspects takes a list or a table of formulae: {error}")))
    }
}

fn read(path: &Path) -> Result<SuspectFile> {
    if path == Path::new("-") {
        return Err(Error::Usage("it is read for each sample, so give a file and not standard input".into()));
    }
    let mut table = FormulaFile::of(Rows::open(path, &Default::default())?, &Settings::default())?;
    let name_column = name_column(&table);
    let (mut file, mut row, mut seen) = (SuspectFile::default(), Row::default(), std::collections::HashSet::new());
    while table.rows.read(&mut row)? {
        match suspect_in(&table, &row, name_column) {
            Ok(suspect) if seen.insert(suspect.clone()) => file.suspects.push(suspect),
            Ok(_) => {}
            Err(_) if row.cell(0).starts_with('#') => {}
            Err(cause) => file.unread.push(table.rows.fault(Some(row.line), cause).to_string()),
        }
    }
    if file.suspects.is_empty() {
        let nothing = || table.rows.fault(None, "it holds no formulae").to_string();
        return Err(Error::Input(file.unread.first().cloned().unwrap_or_else(nothing)));
    }
    Ok(file)
}

/// The column that is headed as one of names, or else the first that holds words.
fn name_column(table: &FormulaFile) -> Option<usize> {
    let headers: Vec<String> = table.names.iter().map(|name| plain_name(name)).collect();
    let others = || (0..headers.len()).filter(|column| !table.holds_formulae(*column));
    let holds_words = |column: &usize| {
        let cells = || table.rows.head().map(|row| row.cell(*column)).filter(|cell| !cell.is_empty());
        2 * cells().filter(|cell| !Notation::is_number(cell)).count() > cells().count()
    };
    let known = NAME_HEADERS.iter().find_map(|known| others().find(|column| headers[*column] == *known));
    known.or_else(|| others().find(|column| headers[*column].contains("name"))).or_else(|| others().find(holds_words))
}

fn suspect_in(table: &FormulaFile, row: &Row, name_column: Option<usize>) -> std::result::Result<Suspect, String> {
    let last_header = table.names.iter().rposition(|name| !name.is_empty()).unwrap_or(0);
    if row.width() > last_header + 1 {
        return Err("this row has more cells than the header; put a name that holds a comma in quotation marks".into());
    }
    let written = |cause: String| table.text_of_formula(row).map_or(Err(cause), written::read);
    let (formula, charge) = match table.formula(row) {
        Ok(formula) => (formula.ok_or("this row has no formula")?, 0),
        Err(cause) => written(cause)?,
    };
    if formula.is_moiety() {
        return Err(format!("{formula} has a negative count; give the neutral formula"));
    }
    let name = name_column.map_or("", |column| row.cell(column)).replace(char::is_control, " ");
    let words: Vec<&str> = name.split_whitespace().collect();
    let name = if words.is_empty() { formula.to_string() } else { words.join(" ") };
    let cation =
        if charge > 0 { Some((formula, charge)) } else { cation_in(&formula, &name).map(|cation| (cation, 1)) };
    Ok(Suspect { name, molecule: (charge == 0).then_some(formula), cation })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_text(text: &str) -> Result<SuspectFile> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), text).unwrap();
        read(file.path())
    }

    fn pairs(file: &SuspectFile) -> Vec<String> {
        file.suspects.iter().map(|suspect| format!("{}={}", suspect.name, suspect.formulae().next().unwrap())).collect()
    }

    #[test]
    fn names_and_formulae_are_found_under_any_header_or_none() {
        for text in [
            "name,formula\nPFOS,C8HF17O3S\n\"2,4-D\",C8H6Cl2O3\n",
            "My list\n\nMolecular Formula;Compound\r\nC8 H F17 O3 S;PFOS\r\nC8H6Cl2O3;2,4-D\r\n",
            "DTXSID\tIUPAC_NAME\tPREFERRED_NAME\tMOLECULAR_FORMULA\nD1\tx\tPFOS\tC8HF17O3S\nD2\ty\t2,4-D\tC8H6Cl2O3\n",
            "PFOS\tC8HF17O3S\n2,4-D\tC8H6Cl2O3\n",
            "Nr;Stoff;Summenformel\n1;PFOS;C8HF17O3S\n2;2,4-D;C8H6Cl2O3\n3;PFOS;C8HF17O3S\n",
            "name;C;H;O;S;F;Cl\nPFOS;8;1;3;1;17;0\n2,4-D;8;6;3;0;0;2\n",
        ] {
            let file = read_text(text).unwrap();
            assert_eq!(pairs(&file), ["PFOS=C8HF17O3S", "2,4-D=C8H6Cl2O3"], "{text}");
            assert_eq!(file.unread, [""; 0], "{text}");
        }
    }

    #[test]
    fn a_suspect_without_a_name_is_called_by_its_formula() {
        assert_eq!(pairs(&read_text("# acids\nCF3COOH\nC6H6\n").unwrap()), ["C2HF3O2=C2HF3O2", "C6H6=C6H6"]);
    }

    #[test]
    fn a_row_that_is_no_formula_is_reported_with_its_line() {
        let file = read_text("name,formula\na,C6H6\nb,C6H5Qq\nc,\nO,O,S-ester,C3H9O3PS\ne,CH4O-1\n").unwrap();
        assert_eq!(pairs(&file), ["a=C6H6"]);
        let expected =
            [(":3:", "not an element"), (":4:", "no formula"), (":5:", "quotation marks"), (":6:", "negative")];
        assert_eq!(file.unread.len(), expected.len());
        for (message, (line, cause)) in file.unread.iter().zip(expected) {
            assert!(message.contains(line) && message.contains(cause), "{message}");
        }
    }

    #[test]
    fn a_file_without_formulae_is_refused() {
        for text in ["", "name,formula\n", "caffeine\nsucralose\n", "mz,intensity\n100.1,5\n"] {
            assert!(read_text(text).is_err(), "{text}");
        }
    }
}
