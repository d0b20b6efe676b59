//! Tables, held by column, and their way into files.

mod bruker_folder;
mod digits;
mod lock;
mod lock_file;
mod mzml;
mod parquet;
mod staged;
pub(crate) mod table;
mod text;
mod xlsx;

use std::io::{self, Write};

pub use self::parquet::write_parquet;
pub use bruker_folder::stage_transients;
pub use lock::FolderLock;
pub use mzml::write_mzml;
pub use staged::Staged;
pub use table::Format;
pub use table::Table;
pub(crate) use text::would_run;
pub use text::write_in_parts;

impl Table {
    /// Writes the table.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Xlsx => xlsx::write(self, out),
            Format::Parquet => write_parquet([self], out),
            _ => text::write_header(self, format, out).and_then(|()| self.write_rows(format, out)),
        }
    }

    /// Writes the rows as text without the header, to go on with a table that is too long to hold.
    #[doc(hidden)]
    pub fn write_rows(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        text::write_rows(self, format, out)
    }

    /// Writes the table in aligned columns, for a person to read.
    pub fn write_aligned(&self, out: &mut dyn Write) -> io::Result<()> {
        text::write_aligned(self, out)
    }
}
