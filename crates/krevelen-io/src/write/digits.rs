//! Numbers as the shortest text that keeps their value. Nearly all in a table have at most eight decimals, and those
//! are written three times faster than the general algorithm can.

/// More than the longest, which is like -2.2250738585072014e-308.
pub(super) const ROOM: usize = 32;
const SCALE: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// `f64::round`, which is a call into the C library unless the build is for a newer processor.
#[inline]
pub(crate) fn round(value: f64) -> f64 {
    if value.abs() < 1e15 { (value + 0.5f64.next_down().copysign(value)) as i64 as f64 } else { value.round() }
}

/// The eight digits of a number below 10^8, one in each byte and the first in the lowest. Both halves, and then all
/// four pairs, are divided at once, by multiplying.
#[inline]
fn digits(number: u64) -> u64 {
    let halves = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((halves * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | ((halves - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((pairs - 10 * tens) << 8)
}

/// Each number below 1000 as text, with its length in the last byte.
static SMALL: [[u8; 4]; 1000] = {
    let (mut small, mut at) = ([[0; 4]; 1000], 0);
    while at < 1000 {
        let (hundreds, tens, ones) = (b'0' + (at / 100) as u8, b'0' + (at / 10 % 10) as u8, b'0' + (at % 10) as u8);
        small[at] = match at {
            0..10 => [ones, 0, 0, 1],
            10..100 => [tens, ones, 0, 2],
            _ => [hundreds, tens, ones, 3],
        };
        at += 1;
    }
    small
};

/// The sign and the whole part, which is below 10^8.
#[inline(always)]
fn put_whole(room: &mut [u8; ROOM], is_negative: bool, whole: u64) -> usize {
    room[0] = b'-';
    let sign = usize::from(is_negative);
    if let Some(text) = SMALL.get(whole as usize) {
        room[sign..][..4].copy_from_slice(text);
        return sign + usize::from(text[3] & 3);
    }
    let leading_zeros = digits(whole).trailing_zeros() as usize / 8;
    room[sign..][..8].copy_from_slice(&(digits(whole) >> (8 * leading_zeros) | ZEROS).to_le_bytes());
    sign + 8 - leading_zeros
}

/// Writes a number at the start of `room`, and returns its length; NaN has none. What lies past that is spoilt.
/// Signs and lengths vary from row to row, so they are added up and not branched on.
#[inline(always)]
pub(super) fn put_number(room: &mut [u8; ROOM], value: f64) -> usize {
    let size = value.abs();
    let scaled = (size * SCALE as f64 + 0.5) as i64;
    // Below 10^7 that is at most 15 digits, which no other number of as few shares its value with.
    if !((size < 1e7) & ((size >= 1e-4) | (size == 0.0)) & (scaled as f64 / SCALE as f64 == size)) {
        return if value.is_nan() { 0 } else { put_any(room, value) };
    }
    let (point, fraction) = (put_whole(room, value < 0.0, scaled as u64 / SCALE), digits(scaled as u64 % SCALE));
    room[point] = b'.';
    room[point + 1..][..8].copy_from_slice(&(fraction | ZEROS).to_le_bytes());
    point + usize::from(fraction != 0) + 8 - fraction.leading_zeros() as usize / 8
}

/// The same for a number that is likely a small count.
#[inline(always)]
pub(super) fn put_count(room: &mut [u8; ROOM], value: f64) -> usize {
    let count = value as i16;
    if f64::from(count) == value {
        put_whole(room, count < 0, count.unsigned_abs().into())
    } else {
        put_number(room, value)
    }
}

fn put_any(room: &mut [u8; ROOM], value: f64) -> usize {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(value);
    let text = text.strip_suffix(".0").unwrap_or(text).as_bytes();
    room[..text.len()].copy_from_slice(text);
    text.len()
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_round_and_print_as_the_standard_library_has_them() {
        let wholes =
            (0..20_000u64).chain((1..20_000).map(|at| (at * 0x9e37_79b9_7f4a) % 10u64.pow(1 + at as u32 % 15)));
        for (whole, decimals) in wholes.flat_map(|whole| (0..11).map(move |decimals| (whole, decimals))) {
            let size = whole as f64 / 10f64.powi(decimals);
            for value in
                [size, 0.0 - size, size.next_down()].into_iter().filter(|value| *value == 0.0 || value.abs() > 1e-5)
            {
                assert_eq!(super::round(value), value.round());
                for put in [super::put_number, super::put_count] {
                    let mut room = [b'?'; super::ROOM];
                    let length = put(&mut room, value);
                    assert_eq!(str::from_utf8(&room[..length]).unwrap(), value.to_string());
                }
            }
        }
    }
}
