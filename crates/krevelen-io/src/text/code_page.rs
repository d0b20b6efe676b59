//! Which legacy code page a text that is not UTF-8 was saved in.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_8859_2, SHIFT_JIS, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254};

/// So much of a text is looked at, from its first line that is not UTF-8.
pub(crate) const SAMPLE_BYTES: usize = 4 << 20;
/// A page declares its code page within so many bytes.
const DECLARATION_BYTES: usize = 2048;
/// The signs beyond ASCII that a laboratory's Western text has.
const SIGNS: &str = "µ°±²³¹Å‰–—×·“”„‘’«»€£½¼¾§®©™ºª…\u{a0}";
/// Western words have at most so many letters beyond ASCII in a row, as `Größe` has.
const LETTERS_IN_A_ROW: usize = 2;

/// The likeliest code page. The detector was made for pages of prose, and takes a lone `µ` or `°` for Chinese or
/// Japanese, so text that makes sense as Windows-1252 is only given to another code page of the Latin alphabet.
pub(crate) fn detect(sample: &[u8]) -> &'static Encoding {
    // A name that fills a column counts once.
    let mut seen = HashSet::new();
    let cells = sample.split(|byte| b"\r\n\t,;\"<>".contains(byte));
    let cells: Vec<&[u8]> = cells.filter(|cell| !cell.is_ascii() && seen.insert(*cell)).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for cell in &cells {
        detector.feed(cell, false);
        detector.feed(b"\n", false);
    }
    let guess = detector.guess(None, Utf8Detection::Deny);
    let texts = || cells.iter().map(|cell| WINDOWS_1252.decode_without_bom_handling(cell).0);
    let has_letters = texts().any(|text| text.chars().any(|one| !one.is_ascii() && !SIGNS.contains(one)));
    let is_latin = has_letters && [WINDOWS_1250, WINDOWS_1254, ISO_8859_2].contains(&guess);
    match texts().all(|text| is_western(&text)) {
        true if !is_latin => WINDOWS_1252,
        false if guess.is_single_byte() && cells.iter().all(|cell| is_kanji(cell)) => SHIFT_JIS,
        _ => guess,
    }
}

/// Whether all that is beyond ASCII is Shift_JIS's kana and common kanji, of which the detector needs more than a name
/// or two. They start with bytes that the Windows code pages of alphabets keep for punctuation and rare letters.
fn is_kanji(mut cell: &[u8]) -> bool {
    loop {
        cell = match cell {
            [] => return true,
            [..=0x7f, rest @ ..] | [0x81..=0x98, 0x40..=0x7e | 0x80..=0xfc, rest @ ..] => rest,
            _ => return false,
        }
    }
}

/// Whether all that is beyond ASCII is a usual sign, or a letter or two within a word.
fn is_western(text: &str) -> bool {
    let is_word = |word: &str| {
        let mut runs = word.split(|one: char| one.is_ascii());
        let is_letters = |run: &str| {
            run.chars().count() <= LETTERS_IN_A_ROW && run.chars().all(|one| one >= 'À' && one.is_alphabetic())
        };
        runs.all(is_letters) && (word.chars().count() < 2 || word.contains(|one: char| one.is_ascii()))
    };
    let has_few_signs = text.split(|one: char| one.is_ascii()).all(|run| run.chars().count() <= LETTERS_IN_A_ROW + 1);
    has_few_signs && text.split(|one: char| SIGNS.contains(one) || one.is_ascii() && !one.is_alphabetic()).all(is_word)
}

/// The text of an HTML or XML page: as UTF-8 if it is that, else in the code page that it declares or seems to have.
pub(crate) fn decode_page(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let (start, bytes) = (error.utf8_error().valid_up_to(), error.into_bytes());
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]).to_lowercase();
        let label = ["charset=", "encoding="].iter().find_map(|key| {
            head.split_once(key)?.1.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>', ';']).next()
        });
        let declared = label.and_then(|label| Encoding::for_label(label.as_bytes()));
        let legacy = declared.filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8);
        let word = bytes[..start].iter().rposition(|byte| *byte == b'>').unwrap_or(0);
        let encoding = legacy.unwrap_or_else(|| detect(&bytes[word..bytes.len().min(start + SAMPLE_BYTES)]));
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    })
}
