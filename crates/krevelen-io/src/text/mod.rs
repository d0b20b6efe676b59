//! Delimited text: its encoding, lines, separators and numbers.

pub(crate) mod code_page;
pub(crate) mod delimiter;
pub(crate) mod lines;
pub(crate) mod numbers;
