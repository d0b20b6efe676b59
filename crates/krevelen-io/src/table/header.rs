//! Where a table's header is, and where its data start.

use super::names::{Name, Role};
use crate::options::ReadOptions;
use crate::{Notation, Row};

/// So many rows above a header may hold titles of its columns.
const TITLE_ROWS: usize = 2;

pub(super) fn count_numbers(row: &Row) -> usize {
    row.cells().filter(|cell| Notation::is_number(cell)).count()
}

/// The last row above the data that names an m/z column, or else that names the heights of the row below it.
pub(super) fn find_header(head: &[&Row], options: &ReadOptions) -> Option<usize> {
    let names_heights = |at: &usize| {
        let (row, next) = (head[*at], head[*at + 1]);
        let is_heights = |(column, name): (usize, &str)| {
            Name::new(name).rank(Role::Intensity).is_some() && Notation::is_number(next.cell(column))
        };
        // A formula may be spread over more cells than the header has, but a title names no measure of quality.
        let is_quality = |name: &Name| name.rank(Role::Sn).or(name.rank(Role::ResolvingPower)).is_some();
        count_numbers(row) == 0
            && (row.width() >= next.width() || Name::all(row).iter().any(is_quality))
            && count_numbers(next) >= 2
            && row.cells().enumerate().any(is_heights)
    };
    let named = find_mz_header(head, options).map(|at| header_below_title(head, at).unwrap_or(at));
    let named = head.iter().take(10).position(|row| super::dialects::is_header(row)).or(named);
    named.or_else(|| (0..head.len() - 1).find(names_heights))
}

/// A title may hold the word "mass" too. It gives way to a later row that has a name for each column, as it has not.
fn header_below_title(head: &[&Row], title: usize) -> Option<usize> {
    let data = find_data(head, title + 1)?;
    let fits = |row: &Row| row.width() == head[data].width();
    let is_names = |row: &Row| row.cells().take(row.width()).all(|cell| cell.contains(char::is_alphabetic));
    let below = (title + 1..data).rfind(|at| !head[*at].is_comment() && !only_gives_units(head[*at]))?;
    (!fits(head[title]) && fits(head[below]) && is_names(head[below]) && count_numbers(head[below]) == 0)
        .then_some(below)
}

fn find_mz_header(head: &[&Row], options: &ReadOptions) -> Option<usize> {
    let is_header = |row: &Row| {
        let asked = options
            .mz_column
            .as_deref()
            .is_some_and(|wish| !Notation::is_number(wish) && row.cells().any(|cell| cell.eq_ignore_ascii_case(wish)));
        let short = |cell: &&str| cell.len() < 40 && !cell.contains([':', '=']) && !Notation::is_number(cell);
        row.width() >= 2 && (asked || row.cells().filter(short).any(|cell| Name::new(cell).names_a_mass()))
    };
    let first = head.iter().position(|row| is_header(row))?;
    // A preamble may hold a pair of numbers, so the data start where several rows do.
    let dense = |at: &usize| head[*at..].iter().take(3).all(|row| count_numbers(row) >= 2 && !is_header(row));
    let data = (first + 1..head.len()).find(dense).unwrap_or(head.len());
    (first..data).rfind(|at| is_header(head[*at]))
}

/// The first row from `start` that holds two numbers; without a header, the first of a run of such rows.
pub(super) fn find_data(head: &[&Row], start: usize) -> Option<usize> {
    let is_data = |row: &&Row| !row.is_comment() && count_numbers(row) >= 2;
    let all_numbers = |row: &&Row| is_data(row) && 2 * count_numbers(row) >= row.width();
    (start..head.len()).find(|at| match start {
        0 => {
            all_numbers(&head[*at])
                && head[*at..].iter().take(4).filter(|row| all_numbers(row) && row.width() == head[*at].width()).count()
                    * 2
                    > (head.len() - at).min(4)
        }
        _ => is_data(&head[*at]),
    })
}

/// Whether a header only numbers the columns, as R's `V1,V2` and pandas' `0,1` do.
pub(super) fn only_numbers_columns(row: &Row) -> bool {
    let number = |cell: &str| {
        let digits = cell.trim_start_matches(|letter: char| letter.is_alphabetic() || letter == ' ');
        ["", "V", "X", "Var", "Column", "Column "]
            .contains(&&cell[..cell.len() - digits.len()])
            .then(|| digits.parse::<usize>().ok())?
    };
    let numbers: Option<Vec<usize>> = row.cells().filter(|cell| !cell.is_empty()).map(number).collect();
    numbers.is_some_and(|numbers| {
        numbers.len() >= 2 && numbers[0] <= 1 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1)
    })
}

/// Whether each cell of a row is a unit, or a dash for none.
pub(super) fn only_gives_units(row: &Row) -> bool {
    const UNITS: [&str; 11] = ["", "-", "–", "%", "da", "th", "u", "amu", "a.u.", "au", "ppm"];
    row.cells().all(|cell| cell.starts_with(['(', '[']) || UNITS.contains(&cell.to_lowercase().as_str()))
}

/// The header's names, moved into line with the data where R or pandas has left out the name of its row numbers, or
/// where a comment sign stands before them.
pub(super) fn names_of(header: &Row, below: Option<&Row>, data: &[&Row]) -> Vec<Name> {
    let mut names = Name::all(header);
    // One heading may span several columns, whose own names stand below it.
    let names_spanned = |row: &&Row| {
        let is_spanned = |at: usize| header.cell(at).is_empty() || at > 0 && header.cell(at) == header.cell(at - 1);
        !row.is_comment()
            && !only_gives_units(row)
            && (0..row.width()).any(|at| is_spanned(at) && !row.cell(at).is_empty())
    };
    if let Some(below) = below.filter(names_spanned).filter(|row| count_numbers(row) < 2) {
        let name = |at: usize| match header.cell(at) {
            own if below.cell(at).is_empty() || Name::new(own).rank(Role::Mz).is_some() => Name::new(own),
            _ => Name::new(below.cell(at)),
        };
        names = (0..header.cell_count().max(below.width())).map(name).collect();
    }
    let is_whole = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    // Whole numbers beside whole numbers may be m/z that a decimal comma has split.
    let has_row_names = data.iter().all(|row| is_whole(row.cell(0)) && row.width() == names.len() + 1)
        && data
            .iter()
            .any(|row| !row.cells().all(is_whole) && (is_whole(row.cell(1)) == (names[0].rank(Role::Mz).is_none())));
    // xcms names its rows, as FT001.
    let has_row_names = has_row_names
        || names[0].rank(Role::Mz).is_some()
            && data
                .iter()
                .all(|row| row.cell_count() == names.len() + 1 && row.cell(0).starts_with(char::is_alphabetic));
    let counts_rows = data.iter().zip(1..).all(|(row, number)| row.cell(0) == number.to_string());
    if header.cell(0) == "#" && data.iter().all(|row| row.cells().len() + 1 == names.len()) && !counts_rows {
        names.remove(0);
    } else if header.cell(0) != "#"
        && (has_row_names || counts_rows && data.iter().all(|row| row.width() == names.len() + 1))
    {
        names.insert(0, Name::new(""));
    }
    names
}

/// For each column, the words that the last rows above the header give it. A title reaches as far as the next one.
pub(super) fn titles(above: &[&Row], width: usize) -> Vec<String> {
    let mut titles = vec![String::new(); width];
    for row in above.iter().rev().take(TITLE_ROWS).filter(|row| row.width() > 1 && row.cell(0).is_empty()) {
        let mut last = "";
        for (column, title) in titles.iter_mut().enumerate() {
            last = Some(row.cell(column)).filter(|cell| !cell.is_empty()).unwrap_or(last);
            *title += &format!(" {last}");
        }
    }
    titles
}
