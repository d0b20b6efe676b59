//! A term of the controlled vocabulary.

/// A term of the PSI-MS vocabulary, by its number, with its value.
#[derive(Clone)]
pub(super) struct Term {
    pub accession: String,
    /// 0 for a term of another vocabulary.
    pub number: u32,
    pub name: String,
    pub value: String,
    pub unit: String,
}
