//! `krevelen compare`

use std::path::PathBuf;

use super::console::Console;
use super::flags::{ALL, Flags};
use crate::error::Result;
use crate::words::grouped;

/// So many element groups are counted beside the table.
const MOST_GROUPS: usize = 8;

/// Set another program's formulae beside ours, peak by peak
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  krevelen compare krevelen-results/river.peaks.csv river-corems.csv > peaks.csv\n  \
    krevelen compare river.csv Report.csv --sample river --counts"
)]
pub(super) struct Arguments {
    /// Our peak table, or a peak list, which is then assigned
    ours: PathBuf,
    /// Any table of formulae and m/z of the same spectrum
    theirs: PathBuf,
    /// Print the counts by element group and class, and not the peaks
    #[arg(long)]
    counts: bool,
    #[command(flatten)]
    flags: Flags<ALL>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let settings = self.flags.settings()?;
        let agreement = crate::compare::compare(&self.ours, &self.theirs, &settings)?;
        console.table(if self.counts { &agreement.counts } else { &agreement.peaks }, &settings)?;
        let [by, class, numbers @ ..] = &agreement.counts.columns[..] else { return Ok(()) };
        let line = |name: &str, cells: Vec<String>| {
            console.note(format!("{name:<10}{}", cells.iter().map(|cell| format!("{cell:>13}")).collect::<String>()));
        };
        if !self.counts {
            line("Peaks", numbers.iter().map(|column| column.name.replace('_', " ")).collect());
            for row in (0..by.rows()).filter(|row| by.text(*row) != "class").take(1 + MOST_GROUPS) {
                line(
                    class.text(row),
                    numbers.iter().map(|column| grouped(column.number(row).unwrap_or(0.0) as usize)).collect(),
                );
            }
        }
        agreement.warnings.iter().for_each(|warning| console.warn(warning));
        Ok(())
    }
}
