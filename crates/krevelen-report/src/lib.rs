//! The figures and pages of krevelen. This crate draws what it is given, and knows neither chemistry nor files.
//!
//! This crate is internal: only what the `krevelen` crate exports keeps its form from release to release.

mod axis;
mod chart;
mod colour;
mod export;
mod key;
mod labels;
mod layout;
mod page;
mod panel;
mod svg;
mod text;

#[doc(hidden)]
pub use axis::Axis;
#[doc(hidden)]
pub use chart::{Anchor, Bar, Chart, Dot, Entry, Label, Mark, Panel, Scale, Shape, Stroke, Symbol};
#[doc(hidden)]
pub use colour::Colour;
#[doc(hidden)]
pub use export::{to_pdf, to_png};
#[doc(hidden)]
pub use page::{Card, Page, Script, Section, Tone};
#[doc(hidden)]
pub use text::{Text, missing_letters};
