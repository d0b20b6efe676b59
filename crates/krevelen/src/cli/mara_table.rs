//! `krevelen mara-table`

use super::console::Console;
use super::flags::Flags;
use crate::error::Result;
use crate::settings::declared::group::{BOUNDS, RUN, SEARCH};

/// Print the reference table of mass-remainder analysis
#[derive(clap::Args)]
#[command(
    after_help = "The defaults are those of assign --method mara in positive mode.\n\nExample:\n  krevelen mara-table --dbe 0-30"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    flags: Flags<{ SEARCH | BOUNDS | RUN }>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        console.table(&crate::lookup::mara_table(&settings)?, &settings)
    }
}
