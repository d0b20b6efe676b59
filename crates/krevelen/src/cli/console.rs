//! Standard output for tables, standard error for everything else.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use krevelen_io::{Format, Table, write_in_parts};

use crate::error::{Error, Result};
use crate::settings::Settings;

pub(super) struct Console {
    quiet: bool,
    status: AtomicU8,
}

/// Text from a file cannot drive the terminal.
fn harmless(text: impl Display) -> String {
    text.to_string().replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, status: AtomicU8::new(0) }
    }

    pub fn status(&self) -> u8 {
        self.status.load(Ordering::Relaxed)
    }

    pub fn note(&self, text: impl Display) {
        if !self.quiet {
            let _ = writeln!(io::stderr(), "{}", harmless(text));
        }
    }

    pub fn warn(&self, text: impl Display) {
        let _ = writeln!(io::stderr(), "warning: {}", harmless(text));
    }

    /// Reports an error, and remembers it for the exit status.
    pub fn error(&self, error: &Error) {
        let _ = writeln!(io::stderr(), "error: {}", harmless(error));
        self.status.fetch_max(if matches!(error, Error::Usage(_)) { 2 } else { 1 }, Ordering::Relaxed);
    }

    /// A progress bar, which shows only on a terminal.
    pub fn progress(&self, what: &'static str, steps: usize) -> ProgressBar {
        if self.quiet || !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let template =
            if steps > 1 { "{spinner} {msg} {bar:30} {pos}/{len}, {eta} left" } else { "{spinner} {msg} {elapsed}" };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(steps as u64)
            .with_style(style)
            .with_message(what)
            .with_finish(indicatif::ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(120));
        bar
    }

    /// Writes to standard output. False if its reader has gone, as `head` does, which is no error.
    pub fn out(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool> {
        let mut out = BufWriter::new(io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            Err(error) => Err(Error::System(format!("standard output: {error}"))),
        }
    }

    pub fn text(&self, text: impl Display) -> Result<()> {
        self.out(|out| writeln!(out, "{text}")).map(drop)
    }

    /// Prints a table: aligned on a terminal unless a format is asked for, else as CSV.
    pub fn table(&self, table: &Table, settings: &Settings) -> Result<()> {
        self.table_part(table, settings, true).map(drop)
    }

    /// Prints a table of which `part` makes any range of rows.
    pub fn table_in_parts(
        &self,
        rows: usize,
        part: impl Fn(Range<usize>) -> Table + Sync,
        settings: &Settings,
    ) -> Result<()> {
        if io::stdout().is_terminal() {
            return self.table(&part(0..rows), settings);
        }
        let format = settings.format.unwrap_or(Format::Csv);
        self.out(|out| out.write_all(settings.mark(format)).and_then(|()| write_in_parts(rows, part, format, out)))
            .map(drop)
    }

    /// Prints one part of a long table; false if nobody reads on.
    pub fn table_part(&self, table: &Table, settings: &Settings, is_first: bool) -> Result<bool> {
        if matches!(settings.format, Some(Format::Xlsx | Format::Parquet)) && io::stdout().is_terminal() {
            return Err(Error::Usage("this format is not for a terminal; send it to a file with > FILE".into()));
        }
        self.out(|out| match settings.format {
            None if io::stdout().is_terminal() => table.write_aligned(out),
            format if is_first => {
                let format = format.unwrap_or(Format::Csv);
                out.write_all(settings.mark(format)).and_then(|()| table.write(format, out))
            }
            format => table.write_rows(format.unwrap_or(Format::Csv), out),
        })
    }
}

pub(super) fn usage<T>(cause: &str) -> crate::error::Result<T> {
    Err(Error::Usage(cause.into()))
}
