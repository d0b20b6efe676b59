//! The file formats of krevelen: peak lists in, tables out.
//!
//! This crate is internal: only what the `krevelen` crate exports keeps its form from release to release.

mod archive;
mod arrays;
mod error;
mod formats;
mod guard;
mod lists;
mod options;
mod raw_folder;
mod reading;
mod rows;
mod scans;
mod source;
mod stream;
mod table;
mod text;
mod unpack;
mod write;
mod xml;

#[doc(hidden)]
pub use archive::Archive;
#[doc(hidden)]
pub use error::NOT_FOUND;
#[doc(hidden)]
pub use error::{Error, Result};
#[doc(hidden)]
pub use formats::{Method, is_spectrum_name, read, read_table, stem};
#[doc(hidden)]
pub use guard::silence_caught_panics;
#[doc(hidden)]
pub use lists::{MzList, peak_columns, read_mz_list};
#[doc(hidden)]
pub use options::ReadOptions;
#[doc(hidden)]
pub use raw_folder::RawFolder;
#[doc(hidden)]
pub use reading::{Reading, Sample};
#[doc(hidden)]
pub use rows::{Row, Rows};
#[doc(hidden)]
pub use scans::NO_TIMES;
#[doc(hidden)]
pub use scans::ScanList;
#[doc(hidden)]
pub use source::Source;
#[doc(hidden)]
pub use text::lines::read_text;
#[doc(hidden)]
pub use text::numbers::Notation;
#[doc(hidden)]
pub use write::table::{Column, Format, Table, Values};
#[doc(hidden)]
pub use write::{FolderLock, Staged, stage_transients, write_in_parts, write_mzml, write_parquet};
