//! Numbers as programs and locales write them: `4172039`, `4.172039E+06`, `4,172,039`, `400,0027`, `4 172 039`.

/// Which mark a file uses for decimals. The other may group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Notation {
    /// `1,234.5`
    #[default]
    Point,
    /// `1.234,5`
    Comma,
}

fn is_gap(character: char) -> bool {
    matches!(character, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
}

impl Notation {
    /// The notation of cells that hold decimals, as m/z values do.
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a str>) -> Self {
        let votes = cells.into_iter().map(|cell| match cell.rfind(['.', ',']).map(|at| cell.as_bytes()[at]) {
            Some(b',') if Self::Comma.parse(cell).is_some() => 1,
            Some(b'.') if Self::Point.parse(cell).is_some() => -1,
            _ => 0,
        });
        if votes.sum::<i64>() > 0 { Self::Comma } else { Self::Point }
    }

    /// Whether a cell is a number in either notation.
    pub fn is_number(cell: &str) -> bool {
        Self::Point.parse(cell).or_else(|| Self::Comma.parse(cell)).is_some()
    }

    /// The finite number in a cell. A group of other than three digits is never taken for thousands.
    pub fn parse(self, cell: &str) -> Option<f64> {
        let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        if self == Self::Point
            && let Some(value) = finite(cell)
        {
            return Some(value);
        }
        // Spreadsheets keep a number as text behind an apostrophe, or as ="123".
        let cell = cell.trim_start_matches(['\'', '=']).trim_matches('"').trim_end_matches('%').trim();
        if !cell.ends_with(|last: char| last.is_ascii_digit() || last == '.') {
            return None;
        }
        let (decimal, grouping) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let plain = cell.replace('−', "-");
        let (whole, fraction) = plain.split_once(decimal).unwrap_or((&plain, ""));
        let groups: Vec<&str> = whole.split(|character| character == grouping || is_gap(character)).collect();
        let leading = groups[0].trim_start_matches(['-', '+']);
        let in_threes =
            groups[1..].iter().all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
        match groups.len() {
            2.. if !(in_threes && (1..=3).contains(&leading.len()) && !leading.starts_with('0')) => {
                // A lone mark that groups no thousands can only be a decimal one.
                (groups.len() == 2 && fraction.is_empty()).then(|| finite(&whole.replace(',', "."))).flatten()
            }
            _ if fraction.is_empty() => finite(&groups.concat()),
            _ => finite(&format!("{}.{fraction}", groups.concat())),
        }
    }
}

pub(crate) fn is_absent(cell: &str) -> bool {
    const ABSENT: [&str; 12] = ["", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none", "n.a.", "n.d.", "nd"];
    !cell.starts_with(|first: char| first.is_ascii_digit()) && ABSENT.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

#[cfg(test)]
mod tests {
    use super::Notation::{self, Comma, Point};

    #[test]
    fn numbers_are_read_in_their_notation() {
        for (notation, cell, value) in [
            (Point, "4.172039E+06", 4_172_039.0),
            (Point, "4,172,039", 4_172_039.0),
            (Point, "1,234.5", 1234.5),
            (Point, "4'172'039", 4_172_039.0),
            (Point, "−3.5", -3.5),
            (Point, "23,7", 23.7),
            (Comma, "400,002718", 400.002_718),
            (Comma, "1.234", 1234.0),
            (Comma, "1.234,5", 1234.5),
            (Comma, "4\u{a0}172\u{a0}039", 4_172_039.0),
            (Comma, "4,172039E+06", 4_172_039.0),
            (Comma, "23.7", 23.7),
        ] {
            assert_eq!(notation.parse(cell), Some(value), "{cell}");
        }
    }

    #[test]
    fn what_is_no_number_is_none() {
        for cell in ["", "n.a.", "NaN", "inf", "1e999", "1,23,4", "12 34", "1.2.3", "-", "C6"] {
            assert!(!Notation::is_number(cell), "{cell}");
        }
    }
}
