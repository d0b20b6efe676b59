//! `krevelen peaks`

use std::path::PathBuf;

use super::console::Console;
use super::flags::Flags;
use crate::error::Result;
use crate::settings::declared::group::{READ, RUN};
use crate::words::grouped;

/// Print a peak list as it is read
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  krevelen peaks river.txt\n  krevelen peaks export.csv --mz-column 'Obs. m/z' > clean.csv"
)]
pub(super) struct Arguments {
    /// A peak list, a run or a Bruker .d folder; - is standard input
    input: PathBuf,
    #[command(flatten)]
    flags: Flags<{ READ | RUN }>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        let reading = crate::input::read(&self.input, &settings)?;
        let table = crate::input::peak_list(&reading);
        console.note(format!("{} peaks ({})", grouped(table.rows()), reading.description));
        reading.warnings.iter().for_each(|warning| console.warn(warning));
        console.table(&table, &settings)
    }
}
