//! The numbers in a column of the metadata, as people type them.

use chrono::NaiveDate;
use krevelen_io::Notation;

/// Dates in which the day and the month cannot be mistaken for each other.
const DATES: [&str; 3] = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y"];

fn day(cell: &str) -> Option<NaiveDate> {
    DATES.iter().find_map(|format| NaiveDate::parse_from_str(cell.split([' ', 'T']).next()?, format).ok())
}

/// Each cell's number, with a warning if they could be read in two ways. Dates are days since the first.
pub(crate) fn read(cells: &[&str], has_semicolons: bool) -> (Vec<Option<f64>>, Option<String>) {
    if let Some(first) = cells.iter().filter_map(|cell| day(cell)).min() {
        return (cells.iter().map(|cell| Some((day(cell)? - first).num_days() as f64)).collect(), None);
    }
    let marked: Vec<&str> =
        cells.iter().copied().filter(|cell| cell.contains(',') && Notation::is_number(cell)).collect();
    let is_either = |cell: &&str| Notation::Point.parse(cell) != Notation::Comma.parse(cell);
    let unclear = marked.first().filter(|_| marked.iter().all(is_either));
    let notation = match unclear {
        Some(_) if has_semicolons => Notation::Comma,
        Some(_) => Notation::Point,
        None => Notation::of(cells.iter().copied()),
    };
    let warning = unclear.and_then(|cell| {
        Some(format!("{cell:?} is read as {}; if that is wrong, write it without the comma", notation.parse(cell)?))
    });
    (cells.iter().map(|cell| notation.parse(cell)).collect(), warning)
}

#[cfg(test)]
mod tests {
    use super::read;

    #[test]
    fn thousands_decimal_commas_and_dates_are_told_apart() {
        let numbers = |cells: &[&str], has_semicolons: bool| read(cells, has_semicolons).0;
        assert_eq!(numbers(&["500", "4,600", "n/a"], false), [Some(500.0), Some(4600.0), None]);
        assert_eq!(numbers(&["4,600", "1,5"], false), [Some(4.6), Some(1.5)]);
        assert_eq!(numbers(&["4,600"], true), [Some(4.6)]);
        assert_eq!(numbers(&["2024-03-01", "28.02.2024", ""], false), [Some(2.0), Some(0.0), None]);
        assert!(read(&["4,600"], false).1.unwrap().contains("is read as 4600") && read(&["1,5"], false).1.is_none());
    }
}
