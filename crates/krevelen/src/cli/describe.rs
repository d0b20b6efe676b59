//! `krevelen describe`

use std::path::{Path, PathBuf};

use krevelen_core::chem::Formula;
use krevelen_core::descriptors::Molecule;
use krevelen_io::Format;

use super::console::{Console, usage};
use super::flags::Flags;
use crate::error::{Error, Result};
use crate::input::formula_file::FormulaFile;
use crate::settings::Settings;
use crate::settings::declared::group::{DESCRIBE, RUN, SHEET};
use crate::words::grouped;

/// Past so many, faulty rows are only counted.
const ERRORS_SHOWN: usize = 20;
const HALF_DBE: &str =
    "has a half-integer DBE, as an ion or a radical does; the descriptors are meant for the neutral molecule";

/// Print the descriptors of formulae
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  krevelen describe C17H20O11 CHCl3 --columns nosc_traditional\n  \
    krevelen describe --from corems-export.csv > checked.csv\n  krevelen describe CH4O-1\n  krevelen describe --between C13H20O14 C33H4")]
pub(super) struct Arguments {
    /// Neutral formulae, or moieties with negative counts
    #[arg(value_name = "FORMULA", required_unless_present = "from")]
    formulae: Vec<String>,
    /// Take them from a list or another program's table, whose columns are kept; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["formulae", "between"])]
    from: Option<PathBuf>,
    /// Describe what leads from the first of two formulae to the second, in low-mass moieties
    #[arg(long)]
    between: bool,
    #[command(flatten)]
    flags: Flags<{ DESCRIBE | SHEET | RUN }>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let mut settings = self.flags.settings()?;
        if let Some(path) = &self.from {
            return from_file(path, &settings, console);
        }
        let parsed = self.formulae.iter().map(|text| text.parse().map_err(|error| console.error(&Error::from(error))));
        let mut formulae: Vec<Formula> = parsed.flatten().collect();
        if formulae.is_empty() || self.between && formulae.len() < self.formulae.len() {
            return Ok(());
        }
        if self.between {
            formulae = vec![difference(&formulae)?];
            settings.columns.get_or_insert_default().push("moieties".into());
        }
        let conventions = settings.conventions()?;
        for formula in formulae.iter().filter(|formula| Molecule::new(**formula, &conventions).has_half_dbe()) {
            console.warn(format!("{formula} {HALF_DBE}"));
        }
        console.table(&crate::lookup::describe(&formulae, &settings)?, &settings)
    }
}

fn difference(formulae: &[Formula]) -> Result<Formula> {
    let [from, to] = formulae else { return usage("--between takes two formulae") };
    let (first, second) = (from.nominal_mass(), to.nominal_mass());
    if first != second {
        return Err(Error::Input(format!(
            "{from} and {to} are not isobars: their nominal masses are {first} and {second}"
        )));
    }
    let in_moieties =
        |difference: &Formula| !difference.is_empty() && krevelen_core::search::MoietyCounts::of(difference).is_some();
    to.plus(from, -1)
        .filter(in_moieties)
        .ok_or_else(|| Error::Input(format!("{from} and {to} must differ, and in C, H and O alone")))
}

fn from_file(path: &Path, settings: &Settings, console: &Console) -> Result<()> {
    let mut file = FormulaFile::open(path, settings)?;
    let streams = matches!(settings.format, None | Some(Format::Csv | Format::Tsv));
    let (mut is_first, mut errors, mut halves, mut first_half) = (true, 0, 0, None);
    while let Some(block) = if streams { file.next_block()? } else { file.next_rows(usize::MAX)? } {
        block.errors.iter().take(ERRORS_SHOWN.saturating_sub(errors)).for_each(|error| console.error(error));
        (errors, halves, first_half) = (
            errors + block.errors.len(),
            halves + block.half_dbe.len(),
            first_half.or(block.half_dbe.first().copied()),
        );
        if !console.table_part(&block.table, settings, std::mem::take(&mut is_first))? {
            break;
        }
    }
    if errors > ERRORS_SHOWN {
        console.error(&Error::Input(format!(
            "{} more rows are at fault; each keeps its place, without descriptors",
            grouped(errors - ERRORS_SHOWN)
        )));
    }
    if let Some((line, formula)) = first_half {
        let more = if halves > 1 { format!(". So do {} more", grouped(halves - 1)) } else { String::new() };
        console.warn(format!("{}:{line}: {formula} {HALF_DBE}{more}", path.display()));
    }
    Ok(())
}
