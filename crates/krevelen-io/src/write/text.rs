//! Tables as CSV, TSV and aligned text.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::digits::{ROOM, put_count, put_number};
use super::table::{Column, Format, Table, Values};
use crate::Notation;

/// Rows are formatted in parallel in blocks of this many, and a few blocks are held at a time.
const BLOCK: usize = 256;
const BLOCKS_HELD: usize = 16;

/// Beside the separator. A spreadsheet in another locale splits at semicolons, so they are quoted too.
const QUOTED: [bool; 256] = {
    let (mut quoted, mut at) = ([false; 256], 0);
    while at < 256 {
        quoted[at] = matches!(at as u8, b'"' | b'\n' | b'\r' | b';' | b'\t' | b'|');
        at += 1;
    }
    quoted
};

fn separator(format: Format) -> u8 {
    if format == Format::Tsv { b'\t' } else { b',' }
}

/// Whether a spreadsheet would run this text as a formula.
pub(crate) fn would_run(text: &str) -> bool {
    match &text.as_bytes()[text.bytes().take_while(|byte| *byte == b' ').count()..] {
        [b'=' | b'@' | b'\t' | b'\r', ..] => true,
        [b'+' | b'-', _, ..] => !Notation::is_number(text),
        _ => false,
    }
}

/// Text that would run gets the apostrophe by which spreadsheets mark text.
#[inline]
fn escaped(text: &str, separator: u8) -> Cow<'_, str> {
    let guard = if would_run(text) { "'" } else { "" };
    if text.bytes().fold(false, |any, byte| any | QUOTED[usize::from(byte)] | (byte == separator)) {
        format!("\"{guard}{}\"", text.replace('"', "\"\"")).into()
    } else if guard.is_empty() {
        text.into()
    } else {
        format!("{guard}{text}").into()
    }
}

pub(super) fn write_header(table: &Table, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<_> = table.columns.iter().map(|column| escaped(&column.name, separator(format))).collect();
    writeln!(out, "{}", names.join(&char::from(separator(format)).to_string()))
}

/// Cells are written into room that is made for a whole row at once.
fn lines(table: &Table, rows: Range<usize>, separator: u8) -> Vec<u8> {
    let row_room = (table.columns.len() + 1) * ROOM;
    let (mut lines, mut end) = (vec![0; rows.len() * 7 * table.columns.len() + row_room], 0);
    let make_room = |lines: &mut Vec<u8>, length: usize| {
        if lines.len() < length {
            lines.resize(length + length / 4, 0);
        }
    };
    for row in rows {
        make_room(&mut lines, end + row_room);
        for column in &table.columns {
            let cell = |numbers: &[f64]| numbers.get(row).copied().filter(|number| !number.is_nan());
            end += match (&column.values, lines[end..].first_chunk_mut()) {
                (Values::Integers(numbers), Some(room)) => cell(numbers).map_or(0, |count| put_count(room, count)),
                (Values::Numbers(numbers), Some(room)) => cell(numbers).map_or(0, |number| put_number(room, number)),
                (Values::Texts(texts), _) => texts.get(row).filter(|text| !text.is_empty()).map_or(0, |text| {
                    let text = escaped(text, separator);
                    make_room(&mut lines, end + text.len() + row_room);
                    lines[end..][..text.len()].copy_from_slice(text.as_bytes());
                    text.len()
                }),
                _ => unreachable!("there is room for the row"),
            };
            lines[end] = separator;
            end += 1;
        }
        // A table that has a row has a column.
        lines[end - 1] = b'\n';
    }
    lines.truncate(end);
    lines
}

/// Makes the text of one batch of blocks while the batch before it is written.
fn write_blocks(rows: usize, block: impl Fn(Range<usize>) -> Vec<u8> + Sync, out: &mut dyn Write) -> io::Result<()> {
    if rows <= BLOCK {
        return out.write_all(&block(0..rows));
    }
    let blocks: Vec<Range<usize>> = (0..rows).step_by(BLOCK).map(|first| first..rows.min(first + BLOCK)).collect();
    let mut ready: Vec<Vec<u8>> = Vec::new();
    for batch in blocks.chunks(BLOCKS_HELD).chain([&[][..]]) {
        let mut next = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = batch.par_iter().cloned().map(&block).collect());
            ready.iter().try_for_each(|lines| out.write_all(lines))
        })?;
        ready = next;
    }
    Ok(())
}

pub(super) fn write_rows(table: &Table, format: Format, out: &mut dyn Write) -> io::Result<()> {
    write_blocks(table.rows(), |rows| lines(table, rows, separator(format)), out)
}

/// Writes a table of which `part` makes any range of rows. As text it is never held whole, which is much faster.
pub fn write_in_parts(
    rows: usize,
    part: impl Fn(Range<usize>) -> Table + Sync,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    if !matches!(format, Format::Csv | Format::Tsv) {
        return part(0..rows).write(format, out);
    }
    write_header(&part(0..0), format, out)?;
    write_blocks(rows, |rows| lines(&part(rows.clone()), 0..rows.len(), separator(format)), out)
}

pub(super) fn write_aligned(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let shown = |text: &str| text.replace(char::is_control, " ");
    let cells = |column: &Column| {
        let cell = |row: usize| column.number(row).map_or_else(|| shown(column.text(row)), |number| number.to_string());
        let cells: Vec<String> = [shown(&column.name)].into_iter().chain((0..table.rows()).map(cell)).collect();
        (
            cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0),
            matches!(column.values, Values::Texts(_)),
            cells,
        )
    };
    let columns: Vec<_> = table.columns.iter().map(cells).collect();
    for row in 0..=table.rows() {
        let padded = columns.iter().map(|(width, is_text, cells)| {
            if *is_text { format!("{:<width$}", cells[row]) } else { format!("{:>width$}", cells[row]) }
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
