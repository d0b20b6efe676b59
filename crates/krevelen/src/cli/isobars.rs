//! `krevelen isobars`

use super::console::Console;
use super::flags::Flags;
use crate::error::Result;
use crate::lookup::nominal_masses;
use crate::settings::declared::group::{BOUNDS, DESCRIBE, RUN};

/// List every valid formula of a nominal mass, with family scores
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  krevelen isobars 400\n  krevelen isobars 400-404 --elements C1-40,H2-80,O0-20,N0-2 --h-c 0.3-2.2"
)]
pub(super) struct Arguments {
    /// A nominal mass, or a range such as 400-414
    nominal_mass: String,
    /// Add the chemically invalid formulae, and a column that marks them
    #[arg(long)]
    invalid: bool,
    #[command(flatten)]
    flags: Flags<{ BOUNDS | DESCRIBE | RUN }>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        let table = crate::lookup::isobars(nominal_masses(&self.nominal_mass)?, self.invalid, &settings)?;
        if table.rows() == 0 {
            console.note(
                "There is no such formula. An odd nominal mass needs N, or a label such as [13C], in --elements.",
            );
        }
        console.table(&table, &settings)
    }
}
