//! Molecular formulae from ultrahigh-resolution mass spectra of complex mixtures, with an error rate that holds.
//!
//! ```
//! use krevelen::{Analysis, Recipe, Settings};
//!
//! let mut recipe = Recipe::default();
//! recipe.compounds = 800;
//! let spectrum = recipe.simulate()?.spectrum;
//! let analysis = Analysis::of("simulated", spectrum, &Settings::default())?;
//! assert!(analysis.summary().counts.assigned > 700);
//! let table = analysis.peak_table();
//! assert!(table.column("formula").is_some());
//! # Ok::<(), krevelen::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | assign a file, or a table in memory | [`assign`], [`assign_table`], with [`Settings`] |
//! | look into the result | [`Analysis`], [`Summary`], [`Table`] |
//! | assign many files into a folder | [`Batch`] |
//! | align and compare samples | [`Study`] |
//! | draw | [`Figure`] |
//! | ask about masses and formulae | [`search`], [`isobars`], [`describe`], [`FormulaFile`] |
//!
//! With `default-features = false`, none of the command line's code or dependencies is built.

mod analysis;
#[cfg(feature = "app")]
mod app;
mod batch;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod contaminants;
mod discovery;
mod error;
mod excluded;
mod explain;
mod figure;
mod files;
mod formula_file;
mod input;
mod lookup;
mod pipeline;
mod plan;
mod preset;
mod report;
mod settings;
mod simulate;
mod study;
mod summary;
mod suspects;
mod tables;

pub use analysis::Analysis;
pub use batch::{Batch, Saved};
pub use contaminants::{ContaminantSummary, Contaminants};
pub use error::{Error, Result};
pub use figure::{Dataset, Figure, FigureKind, FigureOptions};
pub use formula_file::{Described, FormulaFile};
pub use input::{assign, assign_table, peak_list, read};
/// Why text is no formula, ion, range or keyword, or why peaks are no spectrum.
#[doc(inline)]
pub use krevelen_core::Error as ValueError;
#[doc(inline)]
pub use krevelen_core::assign::{Call, ErrorRate, GroupRates, PeakResult, Reason, Status};
#[doc(inline)]
pub use krevelen_core::calibrate::{Calibration, Verdict};
#[doc(inline)]
pub use krevelen_core::chem::{Atom, Formula, Ion, Polarity, Valences};
#[doc(inline)]
pub use krevelen_core::composition::{Composition, HalogenEffect, Indices, LogNormalFit, Means, Share};
#[doc(inline)]
pub use krevelen_core::descriptors::Boundary;
#[doc(inline)]
pub use krevelen_core::recognise::Family;
#[doc(inline)]
pub use krevelen_core::search::{ElementRanges, Range};
#[doc(inline)]
pub use krevelen_core::simulate::{Analyser, Recipe, Sample as SimulatedSample, Simulation, Truth};
#[doc(inline)]
pub use krevelen_core::spectrum::{Instrument, Peak, Spectrum};
#[doc(inline)]
pub use krevelen_core::study::{Dispersion, Distance, Fates, Normalisation, Permanova};
#[doc(inline)]
pub use krevelen_core::transient::{Transform, TransientRecord};
#[doc(inline)]
pub use krevelen_io::{Column, Format, Reading, Sample, ScanList, Table, Values};
pub use lookup::{describe, isobars, mara_table, search, search_steps};
pub use preset::Preset;
pub use settings::{Calibrate, Method, Settings};
pub use simulate::SimulateOptions;
#[doc(hidden)]
pub use simulate::simulation_tables;
pub use study::{
    Comparison, Failure, Gradient, GroupRecord, Progress, SampleRecord, Steps, Study, StudyOptions, StudySummary,
};
pub use summary::{Counts, InputRecord, MaraCounts, Summary, TallPeak};
pub use suspects::found::{FoundSuspect, SuspectSummary};
