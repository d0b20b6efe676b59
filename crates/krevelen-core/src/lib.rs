//! The chemistry and algorithms of krevelen. Nothing here touches a file or the terminal.
//!
//! This crate is internal: only what the `krevelen` crate exports keeps its form from release to release.

#[doc(hidden)]
pub mod assign;
#[doc(hidden)]
pub mod calibrate;
#[doc(hidden)]
pub mod chem;
#[doc(hidden)]
pub mod chromatography;
#[doc(hidden)]
pub mod company;
#[doc(hidden)]
pub mod composition;
#[doc(hidden)]
pub mod contaminants;
#[doc(hidden)]
pub mod descriptors;
mod error;
mod known;
#[doc(hidden)]
pub mod mara;
#[doc(hidden)]
pub mod recognise;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod simulate;
#[doc(hidden)]
pub mod spectrum;
#[doc(hidden)]
pub mod stats;
#[doc(hidden)]
pub mod study;
mod text;
#[doc(hidden)]
pub mod transient;

pub use error::Error;
#[doc(hidden)]
pub use error::{Result, nearest_word};
