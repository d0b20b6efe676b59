//! Tables of numbers under any header, for columns that are told by their values and lists that stand side by side.
#![no_main]

const HEADINGS: [&str; 8] = ["", "m/z", "I", "S/N", "I %", "Lage", "Lake", "m/z (blank)"];

/// A cell that looks like a rising m/z, a height, an S/N, a resolving power or a gap, by the kind of its column.
fn cell(kind: u8, row: usize, byte: u8) -> String {
    let (mz, value) = (200.123_456 + 3.01 * row as f64, f64::from(byte));
    match kind % 8 {
        _ if byte == 0 => String::new(),
        0 => format!("{:.6}", mz + value / 1e3),
        1 => format!("{:.6}", mz + value * 1.001),
        2 => format!("{:.0}", 1e5 * (value / 40.0).exp()),
        3 => format!("{:.1}", 4.0 * (value / 40.0).exp()),
        4 => format!("{:.0}", (2e8 + 1e5 * value) / mz),
        5 => row.to_string(),
        _ => (value - 9.0).to_string(),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((width, rest)) = bytes.split_first() else { return };
    let Some((kinds, cells)) = rest.split_at_checked(usize::from(width % 8) + 1) else { return };
    let mut text = kinds.iter().map(|kind| HEADINGS[usize::from(kind >> 5)]).collect::<Vec<_>>().join(",");
    for (row, bytes) in cells.chunks(kinds.len()).enumerate() {
        let cells: Vec<String> = kinds.iter().zip(bytes).map(|(kind, byte)| cell(*kind, row, *byte)).collect();
        text += &format!("\n{}", cells.join(","));
    }
    krevelen_fuzz::read(&[text.as_bytes()]);
});
