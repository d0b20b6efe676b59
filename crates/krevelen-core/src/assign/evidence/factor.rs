//! What one kind of evidence says of one formula.

/// One of the factors whose product is a formula's odds against a compound outside the search.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Factor {
    /// The kind of evidence.
    pub name: &'static str,
    /// Above 1 it raises the odds.
    pub value: f64,
    /// What was seen.
    pub words: String,
}

/// Three significant digits.
pub fn rough(value: f64) -> String {
    match value {
        1e5.. | ..0.01 => format!("{value:.2e}"),
        _ => format!("{value:.*}", (2 - value.log10().floor() as i32).max(0) as usize),
    }
}
