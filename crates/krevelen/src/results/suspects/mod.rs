//! The user's own formulae, with names.

pub(crate) mod found;
pub(crate) mod list;
mod written;
