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
//! | set another program's formulae beside ours | [`compare()`] |
//! | draw | [`Figure`] |
//! | ask about masses and formulae | [`search`], [`isobars`], [`describe`], [`FormulaFile`] |
//!
//! With `default-features = false`, none of the command line's code or dependencies is built.

#[cfg(feature = "app")]
mod app;
mod batch;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compare;
mod conditions;
mod draw;
mod error;
mod input;
mod lookup;
mod pipeline;
mod results;
mod settings;
mod simulate;
mod stored;
mod study;
mod words;

pub use batch::{Batch, Saved};
pub use compare::{Agreement, compare};
pub use draw::figure::Figure;
pub use draw::figure::dataset::Dataset;
pub use draw::figure::kinds::FigureKind;
pub use draw::figure::options::FigureOptions;
pub use error::{Error, Result};
pub use input::formula_file::{Described, FormulaFile};
pub use input::{assign, assign_table, peak_list, read};
/// Why text is no formula, ion, range or keyword, or why peaks are no spectrum.
#[doc(inline)]
pub use krevelen_core::Error as ValueError;
#[doc(inline)]
pub use krevelen_core::assign::{Call, ErrorRate, Family, GroupRates, PeakResult, Reason, Status};
#[doc(inline)]
pub use krevelen_core::calibrate::{Calibration, Verdict};
#[doc(inline)]
pub use krevelen_core::chem::{Atom, Formula, Ion, Polarity, Valences};
#[doc(inline)]
pub use krevelen_core::composition::{Composition, HalogenEffect, Indices, LogNormalFit, Means, PlanarLimit, Share};
#[doc(inline)]
pub use krevelen_core::descriptors::Boundary;
#[doc(inline)]
pub use krevelen_core::recognise::Preset;
#[doc(inline)]
pub use krevelen_core::search::{ElementRanges, Range};
#[doc(inline)]
pub use krevelen_core::simulate::{Analyser, Recipe, Sample as SimulatedSample, Simulation, Truth};
#[doc(inline)]
pub use krevelen_core::spectrum::{Instrument, Peak, Spectrum};
#[doc(inline)]
pub use krevelen_core::study::{Dispersion, Distance, Drift, Fates, Normalisation, Permanova, Weighting};
#[doc(inline)]
pub use krevelen_core::transient::{Transform, TransientRecord};
#[doc(inline)]
pub use krevelen_io::{Column, Format, Reading, Sample, ScanList, Table, Values};
pub use lookup::{describe, isobars, mara_table, search, search_steps};
pub use results::analysis::Analysis;
pub use results::contaminants::ContaminantSummary;
pub use results::isotopes::IsotopeCount;
pub use results::summary::{Counts, InputRecord, MaraCounts, Summary, TallPeak};
pub use results::suspects::found::{FoundSuspect, SuspectSummary};
pub use settings::Settings;
pub use settings::values::{Calibrate, Contaminants, Method};
pub use simulate::SimulateOptions;
#[doc(hidden)]
pub use simulate::simulation_tables;
pub use study::folder::Study;
pub use study::options::StudyOptions;
pub use study::progress::Progress;
pub use study::summary::{
    Comparison, Failure, Gradient, GroupRecord, Replicates, SampleRecord, Steps, StudySummary, Term,
};
