//! Delimited text: plain tables, and the exports of Bruker, Thermo, Predator, MIDAS, CoreMS and their like.

use krevelen_core::chem::Polarity;

use super::Reading;
use crate::options::ReadOptions;
use crate::table::turned::upright;
use crate::table::{Gatherer, Layout};
use crate::{Result, Rows, Source};

/// Reads one table, which `kind` names for the user.
pub(super) fn read(source: &Source, rows: Rows, kind: &str, options: &ReadOptions) -> Result<Reading> {
    let mut rows = upright(rows, source.name())?;
    let layout = Layout::of(&rows, options)?;
    let preamble = preamble(&rows, &layout);
    let mut gatherer = Gatherer::default();
    gatherer.add(&mut rows, &layout, options)?;
    if let Some(declared) = declared_peaks(&preamble).filter(|declared| *declared > gatherer.rows) {
        return Err(source.fault(format!(
            "the file is cut off: its header announces {declared} peaks and it holds {}. If you removed peaks yourself, remove that line too",
            gatherer.rows
        )));
    }
    let code_page = rows.code_page().map(|name| format!(" in {name}")).unwrap_or_default();
    Reading::of_groups(
        source,
        gatherer,
        stated_polarity(&preamble, &layout),
        format!("{kind}{code_page}; {}", layout.describe()),
        options,
    )
}

/// The words above the data, in lower case.
pub(super) fn preamble(rows: &Rows, layout: &Layout) -> String {
    let words = rows.head().take(layout.first_row).flat_map(|row| row.cells().flat_map(str::split_whitespace));
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

/// Predator and MIDAS start with "There were 17068 Peaks found"; Xcalibur gives "Data points: 285".
fn declared_peaks(preamble: &str) -> Option<usize> {
    let after = |words: &str| preamble.split_once(words).map(|(_, rest)| rest);
    let predator = after("there were ").and_then(|rest| rest.split_once(" peaks found")).map(|(count, _)| count);
    predator.or_else(|| after("data points: ")?.split(' ').next())?.parse().ok()
}

/// Predator's "NEGATIVE ION MODE", the sign in a Thermo filter such as "FTMS - c ESI", or CoreMS's charges.
pub(super) fn stated_polarity(preamble: &str, layout: &Layout) -> Option<Polarity> {
    let says = |phrases: [&str; 2]| phrases.iter().any(|phrase| preamble.contains(phrase));
    match (
        layout.has_negative_charges || says(["negative ion mode", "ftms - "]),
        says(["positive ion mode", "ftms + "]),
    ) {
        (true, false) => Some(Polarity::Negative),
        (false, true) => Some(Polarity::Positive),
        _ => None,
    }
}
