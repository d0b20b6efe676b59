//! The user's table of samples, and which of its rows belongs to which input.

use std::collections::HashMap;
use std::path::Path;

use krevelen_core::nearest_word;
use krevelen_io::{Row, Rows};
use unicode_normalization::UnicodeNormalization;

use super::gather::Gathered;
use crate::error::Result;

const FILE_NAMES: [&str; 4] = ["file", "filename", "path", "input"];
const SAMPLE_NAMES: [&str; 3] = ["sample", "samplename", "sampleid"];
/// Columns that say what each sample is for, in which a blank has the word.
const ROLE_NAMES: [&str; 5] = ["role", "sampletype", "type", "filetype", "samplerole"];
/// How those columns name a quality control, without spaces or signs.
const CONTROLS: [&str; 7] = ["qc", "qualitycontrol", "pool", "pooled", "pooledqc", "qcpool", "qcsample"];
const ORDER_NAMES: [&str; 4] = ["injectionorder", "runorder", "order", "injectionnumber"];
const YES: [&str; 10] = ["yes", "y", "true", "t", "1", "x", "blank", "ja", "wahr", "oui"];
const NO: [&str; 13] = ["", "no", "n", "false", "f", "0", "-", "na", "n/a", "sample", "nein", "falsch", "non"];

/// Whether a sample of these names is the one that is meant.
type Test<'a> = &'a dyn Fn(&[String]) -> bool;

#[derive(Default)]
pub(crate) struct Metadata {
    shown: String,
    pub names: Vec<String>,
    rows: Vec<Row>,
    /// The cells of merged samples, by row and column.
    merged: HashMap<(usize, usize), String>,
    pub file: Option<usize>,
    pub sample: Option<usize>,
    blank: Option<usize>,
    role: Option<usize>,
    /// The column whose name says that it is the order of injection.
    pub order: Option<usize>,
    /// Whether its file suggests that a comma marks decimals.
    pub has_semicolons: bool,
    /// Rows whose cells may have moved.
    doubts: Vec<String>,
}

fn place(header: &Row, names: &[&str]) -> Option<usize> {
    let plain: Vec<String> =
        header.cells().map(|name| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")).collect();
    names.iter().find_map(|wanted| plain.iter().position(|name| name == wanted))
}

/// What a sample may be called, the most telling first.
fn names_of(sample: &Gathered) -> Vec<String> {
    let (input, path) = (&sample.summary.input, sample.path.to_string_lossy().replace('\\', "/"));
    let tails = path.match_indices('/').map(|(at, _)| path[at + 1..].to_string());
    let own = [sample.name.clone(), path.clone(), input.name.clone(), krevelen_io::stem(input.name.as_ref())];
    own.into_iter().chain(input.sample.clone()).chain(tails).map(|name| name.nfc().collect()).collect()
}

/// Whether a column's name holds a file's, with or without its extension, as `A1.mzML Peak area` holds `A1`.
fn holds_name(column: &str, file: &str) -> bool {
    let (column, name) = (column.to_lowercase(), krevelen_io::stem(file.as_ref()).to_lowercase());
    let stands_alone = |(at, _): (usize, &str)| {
        let (before, after) = (&column[..at], &column[at + name.len()..]);
        let has_extension = after.strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        let is_measure = [" peak ", " filtered ", ":"].iter().any(|words| after.starts_with(words));
        (before.is_empty() || before.ends_with([':', '(']) || before.ends_with(": ")) && (has_extension || is_measure)
    };
    !name.is_empty() && column.match_indices(&name).any(stands_alone)
}

const EXTRA_CELL: &str =
    "this row has more cells than the header; put text that holds a separator in quotation marks, or name the column";

impl Metadata {
    pub fn read(path: &Path) -> Result<Self> {
        let mut rows = Rows::open(path, &Default::default())?;
        let is_header = |row: &Row| place(row, &FILE_NAMES).or(place(row, &SAMPLE_NAMES)).is_some();
        let widest = rows.head().map(Row::width).max().unwrap_or(0);
        let at = rows.head().position(|row| is_header(row) && (row.width() > 1 || widest == 1));
        // A row of titles, such as "Sample" over several columns, may stand above the names.
        let filled = |row: &Row| row.cells().filter(|cell| !cell.is_empty()).count();
        let is_title = |at: &usize| {
            let (own, next) = (rows.head().nth(*at), rows.head().nth(at + 1));
            own.zip(next).is_some_and(|(own, next)| is_header(next) && filled(next) > filled(own))
        };
        let at = at.map(|at| at + usize::from(is_title(&at)));
        rows.skip(at.ok_or_else(|| rows.fault(None, "the metadata needs a column called file or sample"))?);
        let (mut header, mut row) = (Row::default(), Row::default());
        rows.read(&mut header)?;
        let (file, sample, blank) =
            (place(&header, &FILE_NAMES), place(&header, &SAMPLE_NAMES), place(&header, &["blank", "isblank"]));
        let name =
            |at: usize| if header.cell(at).is_empty() { format!("column_{}", at + 1) } else { header.cell(at).into() };
        let mut metadata = Self {
            shown: path.display().to_string(),
            names: (0..widest).map(name).collect(),
            rows: Vec::new(),
            merged: HashMap::new(),
            file,
            sample,
            blank,
            role: place(&header, &ROLE_NAMES),
            order: place(&header, &ORDER_NAMES),
            has_semicolons: rows.has_semicolons(),
            doubts: Vec::new(),
        };
        while rows.read(&mut row)? {
            let word = blank.map_or(String::new(), |column| row.cell(column).to_lowercase());
            if row.cell(0).starts_with('#') && row.width() == 1 {
                continue;
            }
            row.check_stored(0..row.width()).map_err(|cause| rows.fault(Some(row.line), cause))?;
            if rows.is_text() && row.cell_count() > header.cell_count() && row.width() > header.width() {
                return Err(rows.fault(Some(row.line), EXTRA_CELL).into());
            }
            if !YES.contains(&word.as_str()) && !NO.contains(&word.as_str()) {
                return Err(rows.fault(Some(row.line), format!("blank is {word:?}, and must be yes or no")).into());
            }
            metadata.rows.push(row.clone());
        }
        // A cell too many may also have pushed out an empty one, unless every row ends with a separator.
        if rows.is_text() && metadata.rows.iter().any(|row| row.cell_count() <= header.cell_count()) {
            let longer = metadata.rows.iter().filter(|row| row.cell_count() > header.cell_count());
            metadata.doubts = longer.map(|row| rows.fault(Some(row.line), EXTRA_CELL).to_string()).collect();
        }
        Ok(metadata)
    }

    /// The place of each row.
    pub fn places(&self) -> impl Iterator<Item = Option<usize>> {
        (0..self.rows.len()).map(Some)
    }

    /// What the rows call their files and samples.
    pub fn keys(&self) -> Vec<&str> {
        let columns = [self.file, self.sample].into_iter().flatten();
        columns.flat_map(|column| self.rows.iter().map(move |row| row.cell(column))).collect()
    }

    pub fn cell(&self, row: Option<usize>, column: usize) -> &str {
        row.map_or("", |row| self.merged.get(&(row, column)).map_or(self.rows[row].cell(column), String::as_str))
    }

    pub fn set(&mut self, row: Option<usize>, column: usize, value: String) {
        self.merged.extend(row.map(|row| ((row, column), value)));
    }

    pub fn is_control(&self, row: Option<usize>) -> bool {
        let word =
            |column: usize| self.cell(row, column).to_lowercase().replace(|letter: char| !letter.is_alphabetic(), "");
        !self.is_blank(row) && self.role.is_some_and(|column| CONTROLS.contains(&word(column).as_str()))
    }

    pub fn is_blank(&self, row: Option<usize>) -> bool {
        let word = |column: usize| self.cell(row, column).to_lowercase();
        let says_blank =
            |column: usize| word(column).split(|letter: char| !letter.is_alphabetic()).any(|word| word == "blank");
        let said = self.blank.map(word).filter(|word| !word.is_empty());
        said.map_or(self.role.is_some_and(says_blank), |word| YES.contains(&word.as_str()))
    }

    /// Each sample's row. What does not match is added to `warnings`, unless it names an input that has `failed`.
    pub fn match_rows(
        &self,
        samples: &[Gathered],
        failed: &[String],
        warnings: &mut Vec<String>,
    ) -> Vec<Option<usize>> {
        let (names, mut rows): (Vec<Vec<String>>, Vec<Option<usize>>) =
            (samples.iter().map(names_of).collect(), vec![None; samples.len()]);
        warnings.extend(self.doubts.iter().cloned());
        let called = |wanted: &str, among: &[usize]| {
            let wanted: String = wanted.replace('\\', "/").nfc().collect();
            let base = wanted.rsplit('/').next().unwrap_or_default();
            let tests: [Test; 6] = [
                &|names| names[0] == wanted,
                &|names| names.contains(&wanted),
                &|names| names.iter().any(|name| name.eq_ignore_ascii_case(&wanted)),
                &|names| names.iter().any(|name| name.eq_ignore_ascii_case(base)),
                &|names| names.iter().any(|name| name.eq_ignore_ascii_case(&krevelen_io::stem(base.as_ref()))),
                &|names| names.iter().any(|name| holds_name(name, base)),
            ];
            tests
                .iter()
                .map(|test| among.iter().copied().filter(|one| test(&names[*one])).collect::<Vec<_>>())
                .find(|found| !found.is_empty())
        };
        for (at, row) in self.rows.iter().enumerate() {
            let keys: Vec<&str> = [self.file, self.sample]
                .into_iter()
                .flatten()
                .map(|column| row.cell(column))
                .filter(|key| !key.is_empty())
                .collect();
            let (key, all) = (keys.first().copied().unwrap_or_default(), (0..samples.len()).collect::<Vec<_>>());
            // A file of several samples is narrowed by the sample; a sample that narrows nothing is the user's own label.
            let found = keys
                .iter()
                .fold(None, |found: Option<Vec<usize>>, key| called(key, found.as_deref().unwrap_or(&all)).or(found));
            let fault = match found.as_deref().unwrap_or_default() {
                [one] if rows[*one].is_none() => {
                    rows[*one] = Some(at);
                    continue;
                }
                [one] => format!("{key:?} is {:?} again, whose first row is kept", samples[*one].name),
                [] if failed
                    .iter()
                    .any(|path| Path::new(path).ends_with(key) || krevelen_io::stem(path.as_ref()) == key) =>
                {
                    continue;
                }
                [] => {
                    let near = nearest_word(
                        key,
                        names.iter().flat_map(|names| &names[..names.len().min(5)]).map(String::as_str),
                    );
                    format!(
                        "{key:?} matches no input{}",
                        near.map(|near| format!("; did you mean {near:?}?")).unwrap_or_default()
                    )
                }
                [first, second, ..] => format!(
                    "{key:?} matches several inputs; give a name such as {:?} or {:?}",
                    samples[*first].name, samples[*second].name
                ),
            };
            warnings.push(format!("{}:{}: {fault}", self.shown, row.line));
        }
        let missing: Vec<&str> = samples
            .iter()
            .zip(&rows)
            .filter(|(_, row)| row.is_none())
            .map(|(sample, _)| sample.name.as_str())
            .collect();
        if !missing.is_empty() && !self.names.is_empty() {
            warnings.push(format!("{} has no row for {}", self.shown, crate::words::some_of(&missing)));
        }
        rows
    }
}

/// The cells of a sheet as a study reads them, the header first.
#[cfg(feature = "app")]
pub(crate) fn metadata_rows(path: &Path) -> Result<Vec<Vec<String>>> {
    let Metadata { names, rows, .. } = Metadata::read(path)?;
    let cells = |row: &Row| (0..names.len()).map(|column| row.cell(column).into()).collect();
    Ok([names.clone()].into_iter().chain(rows.iter().map(cells)).collect())
}
