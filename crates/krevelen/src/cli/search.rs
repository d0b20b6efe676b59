//! `krevelen search`

use std::path::PathBuf;

use krevelen_io::{MzList, Source};

use super::console::Console;
use super::flags::Flags;
use crate::error::Result;
use crate::lookup::{Matches, search_steps};
use crate::settings::declared::group::{BOUNDS, DESCRIBE, RUN, SEARCH};

/// List every formula that fits an m/z
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  krevelen search 353.0878\n  krevelen search 404.33116 --mode pos --ppm 2\n  \
    krevelen search --neutral --steps 400.1006")]
pub(super) struct Arguments {
    /// The m/z values
    #[arg(value_name = "MZ", required_unless_present = "from")]
    masses: Vec<f64>,
    /// Take them from a list or a table, of our peak table the calibrated ones; - is standard input
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// They are neutral masses
    #[arg(long)]
    neutral: bool,
    /// Print the walk by low-mass moieties instead
    #[arg(long)]
    steps: bool,
    #[command(flatten)]
    flags: Flags<{ SEARCH | BOUNDS | DESCRIBE | RUN }>,
}

impl Arguments {
    pub fn run(mut self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        if let Some(path) = &self.from {
            let list = MzList::read(&Source::open(path)?)?;
            list.warning.iter().for_each(|warning| console.warn(warning));
            self.masses.extend(list.values);
        }
        if self.steps {
            return console.table(&search_steps(&self.masses, self.neutral, &settings)?, &settings);
        }
        let matches = Matches::of(&self.masses, self.neutral, &settings)?;
        if matches.count() == 0 {
            console.note("No formula fits. Widen --ppm, or add elements or ions with --elements and --ions.");
        }
        console.table_in_parts(matches.count(), |rows| matches.rows(rows), &settings)
    }
}
