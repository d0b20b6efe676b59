//! What separates the cells of a text table.

use std::cmp::Ordering;

use super::numbers::Notation;

/// The lines that vote: the last of the head, which are past any preamble.
const VOTERS: usize = 30;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Delimiter {
    Byte(u8),
    Spaces,
    /// Each line is one cell.
    None,
}

fn outside_quotes(line: &str, mark: char) -> bool {
    line.split('"').step_by(2).any(|part| part.contains(mark))
}

fn is_numbers_and_spaces(line: &str) -> bool {
    line.split_whitespace().count() >= 2 && line.split_whitespace().all(Notation::is_number)
}

/// The cells of a line, less what stands in quotes.
fn cells(line: &str, mark: char) -> impl Iterator<Item = &str> {
    line.split('"').step_by(2).flat_map(move |part| part.split(mark)).map(str::trim)
}

fn count(line: &str, mark: char) -> usize {
    line.split('"').step_by(2).map(|part| part.matches(mark).count()).sum()
}

/// A number with three decimals or more, as an m/z is.
fn is_measurement(cell: &str) -> bool {
    let decimals = cell.rsplit_once(['.', ',']).map_or("", |(_, decimals)| decimals);
    decimals.bytes().take_while(u8::is_ascii_digit).count() >= 3 && Notation::is_number(cell)
}

/// The first lines of a text, and those among them that vote.
struct Poll<'a> {
    lines: Vec<&'a str>,
    voters: Vec<&'a str>,
}

impl Poll<'_> {
    fn most(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.voters.iter().filter(|line| test(line)).count() > self.voters.len()
    }

    fn separates(&self, mark: char, spaces: bool) -> bool {
        match mark {
            ',' => self.most(|line| outside_quotes(line, ',')) && !(spaces && self.most(is_numbers_and_spaces)),
            // A tab at the end of a line of commas separates nothing.
            '\t' => {
                self.most(|line| outside_quotes(line.trim_end(), '\t'))
                    || self.most(|line| line.contains('\t') && !line.contains([',', ';', ' ']))
            }
            _ => self.most(|line| outside_quotes(line, mark)),
        }
    }

    fn frees_a_measurement(&self, mark: char) -> bool {
        self.most(|line| cells(line, mark).any(is_measurement))
    }

    /// Whether the first cell, and it alone, would be an m/z with further numbers after it.
    fn leaves_a_peak_whole(&self, mark: char) -> bool {
        let is_peak = |cell: &str| is_numbers_and_spaces(cell) && cell.split(' ').next().is_some_and(is_measurement);
        self.most(|line| cells(line, mark).enumerate().all(|(at, cell)| is_peak(cell) == (at == 0)))
    }

    /// How many lines, the header among them, have the mark as often as the median voter has.
    fn regular_lines(&self, mark: char) -> usize {
        let mut counts: Vec<usize> = self.voters.iter().map(|line| count(line, mark)).collect();
        counts.sort_unstable();
        self.lines.iter().filter(|line| count(line, mark) == counts[counts.len() / 2]).count()
    }

    /// Whether `mark`, which would go first, only stands within text, and `rival` is what separates the cells.
    fn is_within_text(&self, mark: char, rival: char) -> bool {
        let starts_well = |mark: char| self.most(|line| cells(line, mark).next().is_some_and(is_measurement));
        if starts_well(mark) != starts_well(rival) {
            return starts_well(rival);
        }
        let is_in_numbers =
            self.most(|line| cells(line, mark).filter(|cell| cell.contains(rival)).all(Notation::is_number));
        if mark == '\t' || is_in_numbers {
            return false;
        }
        let is_prose = |mark: char| self.most(|line| line.split(mark).skip(1).all(|rest| rest.starts_with(' ')));
        let lines_with_mark = self.lines.iter().filter(|line| outside_quotes(line, mark)).count();
        match self.regular_lines(rival).cmp(&lines_with_mark) {
            // The header, at least, has the rival and lacks the mark.
            Ordering::Greater => true,
            Ordering::Less => false,
            Ordering::Equal => {
                self.regular_lines(mark) < lines_with_mark
                    || is_prose(mark) && !is_prose(rival)
                    || self.frees_a_measurement(rival) && !self.frees_a_measurement(mark)
            }
        }
    }
}

impl Delimiter {
    /// Tabs, semicolons and bars go before commas, which may be decimal marks, unless they only stand within text.
    /// Spaces count only where `spaces` allows, since formulae may hold them.
    pub fn of<'a>(lines: impl DoubleEndedIterator<Item = &'a str> + Clone, spaces: bool) -> Self {
        let mostly_digits = |line: &&str| {
            4 * line.bytes().filter(u8::is_ascii_digit).count() > line.split_whitespace().map(str::len).sum()
        };
        let mut voters: Vec<&str> =
            lines.clone().rev().filter(|line| spaces && mostly_digits(line)).take(VOTERS).collect();
        if voters.is_empty() {
            voters.extend(lines.clone().rev().filter(|line| !line.trim().is_empty()).take(VOTERS));
        }
        let poll = Poll { lines: lines.filter(|line| !line.starts_with("# ")).collect(), voters };
        let marks = ['\t', ';', '|', ','].into_iter().filter(|mark| poll.separates(*mark, spaces));
        let mark = marks.reduce(|mark, rival| if poll.is_within_text(mark, rival) { rival } else { mark });
        let spaces_do_better = |mark: char| {
            let has_no_number = poll.most(|line| !cells(line, mark).any(is_measurement) && !line.contains('"'));
            let is_better = has_no_number && poll.frees_a_measurement(' ') || poll.leaves_a_peak_whole(mark);
            spaces && mark != '\t' && is_better
        };
        match mark {
            Some(mark) if !spaces_do_better(mark) => Self::Byte(mark as u8),
            _ if spaces => Self::Spaces,
            _ => Self::None,
        }
    }
}

/// The cells of a line of names that spaces separate, some of which hold spaces themselves: `I %`, `Peak Height`.
pub(crate) fn split_names(line: &str) -> Vec<String> {
    const LEADING: [&str; 14] = [
        "peak",
        "meas",
        "measured",
        "observed",
        "obs",
        "exp",
        "calc",
        "theo",
        "rel",
        "abs",
        "resolving",
        "scaled",
        "centroid",
        "recal",
    ];
    let wide: Vec<String> = line
        .split('\t')
        .flat_map(|part| part.split("  "))
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .map(Into::into)
        .collect();
    let mut names: Vec<String> = Vec::new();
    for part in &wide {
        let mut leads = false;
        for (at, word) in part.split(' ').enumerate() {
            let follows = at > 0 && (leads || word.starts_with(['%', '(', '[']) || wide.len() > 2);
            match names.last_mut() {
                Some(name) if follows => *name = format!("{name} {word}"),
                _ => names.push(word.into()),
            }
            leads = LEADING.contains(&word.trim_end_matches('.').to_lowercase().as_str());
        }
    }
    names
}

/// Whether a line holds only spaces and visible ASCII. It has no early exit, and so is vectorised.
pub(crate) fn is_printable(line: &str) -> bool {
    line.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
}

/// Hands over each word of a printable line. Columns that are padded with spaces are mostly padding, so eight bytes are
/// looked at in one step.
pub(crate) fn split_ascii(line: &str, mut take: impl FnMut(&str)) {
    const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);
    let next = |mut at: usize, in_word: bool| {
        while let Some(eight) = line.as_bytes()[at..].first_chunk() {
            // Adding 0x5f sets the high bit of each byte above the space.
            let letters = (u64::from_le_bytes(*eight) + u64::from_le_bytes([0x5f; 8])) & HIGH_BITS;
            match if in_word { letters } else { letters ^ HIGH_BITS } {
                0 => at += 8,
                found => return at + found.trailing_zeros() as usize / 8,
            }
        }
        line.bytes().skip(at).position(|byte| (byte > b' ') == in_word).map_or(line.len(), |past| at + past)
    };
    let mut start = next(0, true);
    while start < line.len() {
        let end = next(start, false);
        take(&line[start..end]);
        start = next(end, true);
    }
}
