//! The user's own formulae, with names.

pub(crate) mod list;
