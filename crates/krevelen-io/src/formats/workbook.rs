//! Which sheets of a workbook hold the peaks: one, or one for each class, as PetroOrg writes them.

use super::Reading;
use super::classes::{is_class, is_rest};
use super::delimited::{preamble, stated_polarity};
use super::kind::Book;
use super::sheets::sheets;
use crate::error::quoted;
use crate::options::ReadOptions;
use crate::table::turned::upright;
use crate::table::{Gatherer, Layout};
use crate::{Result, Rows, Source};

pub(super) fn read(source: &Source, book: Book, options: &ReadOptions) -> Result<Reading> {
    let (mut tables, mut faults): (Vec<(String, Rows, Layout)>, Vec<_>) = (Vec::new(), Vec::new());
    for (name, rows) in sheets(source, book, options.sheet.as_deref())? {
        let rows = upright(rows, source.name())?;
        match Layout::of(&rows, options) {
            Ok(layout) => tables.push((name, rows, layout)),
            Err(error) => faults.push((rows.head().len(), name, error)),
        }
    }
    // Numbers without a header count only against a shorter table that has one.
    let longest_named =
        tables.iter().filter(|table| table.2.names_mz).map(|table| table.1.head().len()).max().unwrap_or(0);
    tables.retain(|table| table.2.names_mz || table.1.head().len() > longest_named);
    // Sheets S1, S2 and S3 may as well be samples; classes come with formulae, and are not all of one such letter.
    let letters = |name: &str| name.replace(|character: char| !character.is_alphabetic(), "");
    let are_numbered =
        tables.windows(2).all(|pair| letters(&pair[0].0) == letters(&pair[1].0) && letters(&pair[0].0) != "O");
    let by_class = !are_numbered
        && tables.iter().all(|(name, _, layout)| is_class(name) && (layout.repeats_peaks || is_rest(name)));
    // A sheet of peaks that cannot be read must not lose to a smaller one, nor be left out of a whole.
    faults.retain(|(rows, name, error)| {
        tables.is_empty() || error.cause.starts_with("several columns") || by_class && is_class(name) && *rows > 3
    });
    if let Some((.., error)) = faults.into_iter().max_by_key(|fault| fault.0) {
        let hint = if tables.is_empty() { "" } else { ", or choose another sheet with --sheet" };
        return Err(crate::Error { cause: format!("{}{hint}", error.cause), ..error });
    }
    if tables.len() > 1 && !by_class {
        let names: Vec<String> = tables.iter().take(12).map(|table| quoted(&table.0)).collect();
        return Err(source.fault(format!("several sheets hold peaks: {}; choose one with --sheet", names.join(", "))));
    }
    let (name, rows, layout) = &tables[0];
    let which = match book {
        _ if by_class => format!("workbook, {} sheets of classes joined", tables.len()),
        Book::Html => format!("HTML, table {name}"),
        Book::Binary | Book::Xml => format!("workbook, sheet {}", quoted(name)),
    };
    let (description, polarity) =
        (format!("{which}; {}", layout.describe()), stated_polarity(&preamble(rows, layout), layout));
    let mut gatherer = Gatherer::default();
    for (_, rows, layout) in &mut tables {
        layout.repeats_peaks |= by_class;
        gatherer.add(rows, layout, options)?;
    }
    Reading::of_groups(source, gatherer, polarity, description, options)
}
