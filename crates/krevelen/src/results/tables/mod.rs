//! Results as tables.

pub(crate) mod classes;
pub(crate) mod formulae;
pub(crate) mod over_time;
pub(crate) mod peaks;
