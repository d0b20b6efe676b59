//! The arrays of mzML and mzXML: Base64, zlib, Zstandard, and the three codes of MS-Numpress (Teleman et al. 2014).

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use crate::scans::points::MAX_POINTS;
use crate::unpack::Zstandard;

type Decoded<T> = Result<T, String>;

/// How numbers are stored.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Code {
    Float32,
    Float64,
    Integer32,
    Integer64,
    /// Numpress: fixed-point residuals from a linear prediction.
    Linear,
    /// Numpress: rounded counts.
    Counts,
    /// Numpress: fixed-point logarithms.
    Logarithms,
}

/// How the bytes of the numbers are compressed.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) enum Packing {
    #[default]
    None,
    Zlib,
    Zstandard,
    /// The first bytes of all numbers come first, then the second bytes, and so on.
    ShuffledZstandard,
    /// The distinct numbers, and then each number's place among them. Both are shuffled.
    DictionaryZstandard,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Encoding {
    pub code: Code,
    pub packing: Packing,
    pub is_big_endian: bool,
    /// How many numbers make a point.
    pub per_point: usize,
}

const DAMAGED: &str = "a data array is damaged or cut short";
/// Room for the scale of Numpress, or for the two numbers that head a dictionary.
const HEADER_BYTES: usize = 16;

fn too_long() -> String {
    format!("a data array is longer than announced, or than the limit of {MAX_POINTS} points")
}

impl Encoding {
    /// The numbers of a text, which must make `points` if the file has announced how many.
    pub fn decode(self, text: &str, points: Option<usize>) -> Decoded<Vec<f64>> {
        if points.is_some_and(|points| points > MAX_POINTS) {
            return Err(too_long());
        }
        let count = points.map(|points| points * self.per_point);
        let most = count.unwrap_or(MAX_POINTS * self.per_point);
        let bytes = STANDARD_NO_PAD.decode(text.trim().trim_end_matches('=')).or_else(|_| {
            let letters: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace() && *byte != b'=').collect();
            STANDARD_NO_PAD.decode(letters).map_err(|_| format!("{DAMAGED}: it is not Base64"))
        })?;
        let bytes = if bytes.is_empty() { bytes } else { self.unpack(bytes, most)? };
        let values = match self.code {
            _ if bytes.is_empty() => Some(Vec::new()),
            Code::Float32 => self.words(&bytes, |word| f32::from_le_bytes(word).into()),
            Code::Float64 => self.words(&bytes, f64::from_le_bytes),
            Code::Integer32 => self.words(&bytes, |word| i32::from_le_bytes(word).into()),
            Code::Integer64 => self.words(&bytes, |word| i64::from_le_bytes(word) as f64),
            Code::Linear => linear(&bytes, most),
            Code::Counts => integers(&bytes, most).map(|counts| counts.into_iter().map(f64::from).collect()),
            Code::Logarithms => bytes.split_first_chunk().and_then(|(scale, rest)| {
                self.words(rest, |word| (f64::from(u16::from_le_bytes(word)) / f64::from_be_bytes(*scale)).exp() - 1.0)
            }),
        };
        match (values.ok_or(DAMAGED)?, count) {
            (values, Some(count)) if values.len() != count => {
                Err(format!("a data array holds {} numbers where {count} are announced", values.len()))
            }
            (values, _) if values.len() > most => Err(too_long()),
            (values, _) => Ok(values),
        }
    }

    /// The plain bytes of at most `most` numbers.
    fn unpack(self, packed: Vec<u8>, most: usize) -> Decoded<Vec<u8>> {
        // A dictionary adds an index of up to four bytes to a number of up to eight.
        let each = if self.packing == Packing::DictionaryZstandard { 12 } else { 8 };
        let most_bytes = each * most + HEADER_BYTES;
        let unpacked = |reader: &mut dyn Read| {
            let mut bytes = Vec::new();
            let read = reader.take(most_bytes as u64 + 1).read_to_end(&mut bytes);
            read.map(|_| bytes).map_err(|_| format!("{DAMAGED}: it does not unpack"))
        };
        let bytes = match self.packing {
            Packing::None => packed,
            Packing::Zlib => unpacked(&mut flate2::read::ZlibDecoder::new(&packed[..]))?,
            _ => unpacked(&mut Zstandard::new(&packed[..]))?,
        };
        if bytes.len() > most_bytes {
            return Err(too_long());
        }
        let width = if matches!(self.code, Code::Float32 | Code::Integer32) { 4 } else { 8 };
        let plain = match self.packing {
            _ if bytes.is_empty() => Some(bytes),
            Packing::ShuffledZstandard => unshuffled(&bytes, width),
            Packing::DictionaryZstandard => looked_up(&bytes, width, most),
            _ => Some(bytes),
        };
        Ok(plain.ok_or(DAMAGED)?)
    }

    fn words<const N: usize>(self, bytes: &[u8], value: impl Fn([u8; N]) -> f64) -> Option<Vec<f64>> {
        let (words, rest) = bytes.as_chunks::<N>();
        let little_endian = |mut word: [u8; N]| {
            if self.is_big_endian {
                word.reverse();
            }
            word
        };
        rest.is_empty().then(|| words.iter().copied().map(little_endian).map(value).collect())
    }
}

/// Words of `width` bytes, from all their first bytes, all their second bytes, and so on.
fn unshuffled(bytes: &[u8], width: usize) -> Option<Vec<u8>> {
    let words = bytes.len() / width;
    (words * width == bytes.len()).then(|| (0..bytes.len()).map(|at| bytes[at % width * words + at / width]).collect())
}

/// At most `most` words of `width` bytes, from a dictionary: where its indices start and how many entries it has, as
/// 64 bits each; the entries; and the indices, in as few bytes as tell the entries apart.
fn looked_up(bytes: &[u8], width: usize, most: usize) -> Option<Vec<u8>> {
    let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
    let ([start, entries], _) = header.as_chunks() else { return None };
    let entries = usize::try_from(u64::from_le_bytes(*entries)).ok()?;
    let (dictionary, indices) = rest.split_at_checked(entries.checked_mul(width)?)?;
    let index_width = match entries {
        ..=0x100 => 1,
        0x101..=0x1_0000 => 2,
        _ => 4,
    };
    let is_in_place = entries == 0 || u64::from_le_bytes(*start) == (HEADER_BYTES + dictionary.len()) as u64;
    if !is_in_place || indices.len() > most * index_width {
        return None;
    }
    let (dictionary, mut words) = (unshuffled(dictionary, width)?, Vec::new());
    for index in unshuffled(indices, index_width)?.chunks(index_width) {
        let index = index.iter().rev().fold(0, |high, low| high << 8 | usize::from(*low));
        words.extend_from_slice(dictionary.chunks(width).nth(index)?);
    }
    Some(words)
}

/// Numpress's integers, at most `most` of them. A half-byte counts the leading half-bytes that are 0 or, from 9 up,
/// that are 0xf; the others follow, the lowest first. A lone 0 pads the end.
fn integers(bytes: &[u8], most: usize) -> Option<Vec<u32>> {
    let mut halves = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf]).map(u32::from).peekable();
    let mut values = Vec::new();
    while let Some(head) = halves.next() {
        if head == 0 && halves.peek().is_none() {
            break;
        }
        let (left_out, mut value) = if head <= 8 { (head, 0) } else { (head - 8, u32::MAX << (4 * (16 - head))) };
        for place in 0..8 - left_out {
            value |= halves.next()? << (4 * place);
        }
        values.push(value);
        if values.len() > most {
            return None;
        }
    }
    Some(values)
}

/// A scale, two values in full, and then each value's distance from the line through the two before.
fn linear(bytes: &[u8], most: usize) -> Option<Vec<f64>> {
    let (scale, rest) = bytes.split_first_chunk()?;
    let (first, residuals) = rest.split_at(rest.len().min(8));
    let (first, []) = first.as_chunks::<4>() else { return None };
    let mut values: Vec<i64> = first.iter().map(|word| u32::from_le_bytes(*word).into()).collect();
    for residual in integers(residuals, most)? {
        let &[before, last] = values.last_chunk()?;
        values.push(last.checked_mul(2)?.checked_sub(before)?.checked_add(residual.cast_signed().into())?);
    }
    Some(values.into_iter().map(|value| value as f64 / f64::from_be_bytes(*scale)).collect())
}
