//! Which further ions and elements a spectrum holds.
//!
//! Each family is a hypothesis: `catalogue` generates them, `score` gives each one log likelihood ratio, and `judge` adds
//! those that are likelier than not to the model. What doubt remains is kept in `verdicts`, and lowers the probability
//! of every formula that hangs on it. `names` settles the ions that have two names.

mod catalogue;
mod cloud;
mod court;
pub(super) mod family;
mod heights;
pub(super) mod hypothesis;
mod judge;
mod mixture;
mod names;
mod pairs;
mod places;
mod score;
mod shares;
pub(super) mod verdicts;
mod widen;
