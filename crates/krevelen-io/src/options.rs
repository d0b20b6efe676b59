//! What the user asks of a reader.

use krevelen_core::chem::Polarity;
use krevelen_core::search::Range;
use krevelen_core::transient::Transform;

use crate::ScanList;

/// What settles a file that could be read in several ways.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The m/z column, by name or by number from 1.
    pub mz_column: Option<String>,
    /// The intensity column, likewise.
    pub intensity_column: Option<String>,
    /// The one sample to take from a file of several.
    pub sample: Option<String>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The scans to average.
    pub scans: Option<ScanList>,
    /// The same by time, in minutes.
    pub time: Option<Range>,
    /// The polarity to take from a run that has both.
    pub polarity: Option<Polarity>,
    /// The scans to subtract.
    pub background: Option<ScanList>,
    /// The length of the segments that a run is cut into, in minutes.
    pub segment: Option<f64>,
    /// How a transient becomes a spectrum.
    pub transform: Option<Transform>,
}
