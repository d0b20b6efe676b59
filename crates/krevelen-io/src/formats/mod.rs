//! One module a format, with `kind` to tell them apart.

mod bruker_ascii;
mod bruker_folder;
mod bruker_xml;
mod cells;
mod classes;
mod delimited;
mod html;
mod kind;
mod mgf;
mod mzml;
mod mzxml;
mod parquet;
mod sheets;
mod thermo;
mod workbook;
mod xml_spreadsheet;

use std::path::Path;

use crate::options::ReadOptions;
use crate::source::STANDARD_INPUT;
use crate::text::lines::Lines;
use crate::write::table::Table;
use crate::{Error, Reading, Result, Rows, Source};
use kind::Kind;

#[doc(hidden)]
pub use bruker_folder::Method;

/// The extensions by which spectra are picked from a folder, and which a result's name leaves out.
const EXTENSIONS: [&str; 20] = [
    "csv", "tsv", "tab", "txt", "asc", "ascii", "dat", "xy", "prn", "pks", "xlsx", "xlsm", "xls", "ods", "xml", "mzml",
    "mzxml", "mgf", "raw", "parquet",
];

/// The extensions of a packed file, which follow its own.
const PACKINGS: [&str; 2] = ["gz", "zst"];

/// Reads the spectra of a file.
pub fn read(source: &Source, options: &ReadOptions) -> Result<Reading> {
    if let Some(folder) = source.raw_folder() {
        return bruker_folder::read(source, folder, options);
    }
    match Kind::of(source)? {
        Kind::Text => delimited::read(source, Rows::of_text(source, true)?, "text", options),
        Kind::Parquet => delimited::read(source, parquet::rows(source)?, "Parquet", options),
        Kind::Sheets(book) => workbook::read(source, book, options),
        Kind::MzMl => mzml::read(source, options).map(Reading::by_instrument),
        Kind::MzXml => mzxml::read(source, options).map(Reading::by_instrument),
        Kind::OtherXml => bruker_xml::read(source, options).map(Reading::by_instrument),
        Kind::Mgf => mgf::read(source, options),
        Kind::Thermo => thermo::read(source, options),
        Kind::BrukerAscii => bruker_ascii::read(source, options).map(Reading::by_instrument),
    }
}

/// Reads the spectra of a table in memory, as if it were a file called `name` whose first row of data is line 1.
pub fn read_table(name: &str, table: Table, options: &ReadOptions) -> Result<Reading> {
    delimited::read(&Source::from_bytes(name, Vec::new()), Rows::of_table(name, table)?, "table", options)
}

/// The rows of a table that need not be of peaks. Of a workbook, that is the sheet asked for, or all sheets of
/// classes, or else the longest.
pub(crate) fn table(source: &Source, options: &ReadOptions, split_spaces: bool) -> Result<Rows> {
    match Kind::of(source)? {
        Kind::Parquet => parquet::rows(source),
        Kind::Sheets(book) => {
            let sheets = sheets::sheets(source, book, options.sheet.as_deref())?;
            if sheets.iter().filter_map(classes::header).count() > 1 {
                return classes::joined(source.name(), sheets);
            }
            let longest = sheets.into_iter().rev().map(|sheet| sheet.1).max_by_key(|rows| rows.head().len());
            longest.ok_or_else(|| source.fault("the workbook is empty"))
        }
        _ => Rows::of_text(source, split_spaces),
    }
}

fn without_extension<'a>(name: &'a str, extensions: &[&str]) -> Option<&'a str> {
    let (stem, extension) = name.rsplit_once('.')?;
    (!stem.is_empty() && extensions.contains(&extension.to_lowercase().as_str())).then_some(stem)
}

/// A file's name less its format's extensions: `river` for `data/river.mzML.gz`.
pub fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let unpacked = without_extension(&name, &PACKINGS).unwrap_or(&name);
    let unpacked = without_extension(unpacked, &["zip"]).unwrap_or(unpacked);
    let unpacked = without_extension(unpacked, &["d"]).filter(|_| path.is_dir()).unwrap_or(unpacked);
    if name == "-" { "stdin".into() } else { without_extension(unpacked, &EXTENSIONS).unwrap_or(unpacked).into() }
}

/// Whether a file in a folder is taken for a spectrum. Hidden files and the lock files of spreadsheets are not.
pub fn is_spectrum_name(name: &str) -> bool {
    !name.starts_with(['.', '~'])
        && without_extension(without_extension(name, &PACKINGS).unwrap_or(name), &EXTENSIONS).is_some()
}

impl Rows {
    /// Opens a table whose cells may hold spaces, as formulae and names do. Standard input is streamed.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        if path == Path::new("-") {
            let stream = crate::stream::unpacked(Box::new(std::io::stdin()), u64::MAX)
                .map_err(|error| Error::io(STANDARD_INPUT, &error))?;
            return Self::of_lines(Lines::of(STANDARD_INPUT, stream)?, STANDARD_INPUT, false);
        }
        Self::of_source(&Source::open(path)?, options)
    }

    /// The same, from an input that may be read again.
    pub fn of_source(source: &Source, options: &ReadOptions) -> Result<Self> {
        table(source, options, false)
    }
}
