//! What an assignment gives: its summary, tables, files and explanations.

mod account;
pub(crate) mod analysis;
pub(crate) mod contaminants;
mod excluded;
mod explain;
pub(crate) mod isotopes;
mod list_doubts;
mod save;
pub(crate) mod summary;
pub(crate) mod suspects;
pub(crate) mod tables;
mod twins;
