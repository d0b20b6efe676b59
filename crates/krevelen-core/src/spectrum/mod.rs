//! Peak lists, and what can be learned from one before any formula is tried.

mod artefacts;
mod average;
mod background;
mod centroid;
mod cleaned;
mod elution;
mod floor;
mod noise;
mod pairing;
pub(crate) mod peak;
mod profile;
mod resolution;
mod twins;

pub(crate) use artefacts::{Lobes, spike_densities};
pub use average::{Average, Averaged, recurring_share, stitch};
pub use background::less_background;
pub use centroid::centroid;
pub use cleaned::{Cleaned, Filters, Instrument};
pub(crate) use cleaned::{Coarse, Excluded, Signal, exclude};
pub use elution::Trend;
pub(crate) use elution::{Elution, Presence};
pub(crate) use noise::DetectionLimit;
pub(crate) use pairing::pairs;
pub use pairing::share_in_next;
pub use peak::Artefact;
pub use peak::Peak;
pub use profile::is_profile;
pub(crate) use resolution::Resolution;
pub use resolution::{FullestScans, Gap};

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::chem::Polarity;
use crate::transient::Transformed;
use crate::{Error, Result};

/// A stretch of a run.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    /// In minutes.
    pub start: f64,
    /// In minutes; a scan at this time belongs to the next.
    pub end: f64,
    /// How many scans were averaged; 0 in a table of features.
    pub scans: usize,
}

impl Segment {
    /// The most segments in a run.
    pub const MOST: usize = 2000;

    /// Segments are counted from time 0, so that those of different runs match.
    pub fn number_of(time: f64, minutes: f64) -> i64 {
        (time / minutes + 1e-9).floor() as i64
    }

    /// The segment of a number, where each lasts so many minutes.
    pub fn numbered(number: i64, minutes: f64, scans: usize) -> Self {
        let [start, end] = [number, number + 1].map(|edge| (edge as f64 * minutes * 1e6).round() / 1e6);
        Self { start, end, scans }
    }

    /// The time that its peaks get.
    pub fn middle(&self) -> f64 {
        ((self.start + self.end) * 0.5e6).round() / 1e6
    }
}

/// A peak list, by rising m/z.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    peaks: Vec<Peak>,
    stated_polarity: Option<Polarity>,
    polarity_is_recorded: bool,
    /// Whether its file says that the masses are of neutral molecules.
    #[doc(hidden)]
    pub is_neutral: bool,
    /// The segments of the run, empty ones too, if it was cut into any.
    #[doc(hidden)]
    pub segments: Vec<Segment>,
    /// The transient that the peaks were picked from, if any.
    #[doc(hidden)]
    pub transformed: Option<Arc<Transformed>>,
    /// What the gaps within single scans show, if it is an average of several.
    pub(crate) scan_resolution: Option<Resolution>,
    /// When each peak elutes, if each stands for several rows of a run.
    pub(crate) elution: Option<Arc<Elution>>,
}

/// What a file said of a spectrum beside its peaks. With this, a peak table can be assigned as its source was.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    stated_polarity: Option<Polarity>,
    polarity_is_recorded: bool,
    scan_resolution: Option<Resolution>,
    segments: Vec<Segment>,
}

impl Spectrum {
    /// The most peaks in one spectrum.
    pub const MAX_PEAKS: usize = 5_000_000;

    /// Checks and sorts peaks.
    pub fn new(mut peaks: Vec<Peak>) -> Result<Self> {
        if peaks.is_empty() || peaks.len() > Self::MAX_PEAKS {
            return Err(Error::Invalid(format!(
                "a spectrum needs 1 to {} peaks, not {}",
                Self::MAX_PEAKS,
                peaks.len()
            )));
        }
        if let Some((at, fault)) = peaks.iter().enumerate().find_map(|(at, peak)| Some((at, peak.fault()?))) {
            return Err(Error::Invalid(format!("peak {}: {fault}", at + 1)));
        }
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        let (segments, transformed, scan_resolution, elution) = Default::default();
        Ok(Self {
            peaks,
            stated_polarity: None,
            polarity_is_recorded: false,
            is_neutral: false,
            segments,
            transformed,
            scan_resolution,
            elution,
        })
    }

    /// Whether its peaks have retention times.
    #[doc(hidden)]
    pub fn has_times(&self) -> bool {
        self.peaks.iter().any(|peak| peak.time.is_some())
    }

    /// This spectrum with the polarity that its file claims. The claim is tested against the peaks.
    pub fn with_stated_polarity(self, stated_polarity: Option<Polarity>) -> Self {
        Self { stated_polarity, polarity_is_recorded: false, ..self }
    }

    /// Marks the stated polarity as the instrument's own record, which is believed.
    #[doc(hidden)]
    pub fn vouch_for_polarity(&mut self) {
        self.polarity_is_recorded = self.stated_polarity.is_some();
    }

    /// The polarity that the instrument recorded.
    #[doc(hidden)]
    pub fn recorded_polarity(&self) -> Option<Polarity> {
        self.stated_polarity.filter(|_| self.polarity_is_recorded)
    }

    /// Learns the peak width from the gaps within the scans that it is the average of.
    #[doc(hidden)]
    pub fn note_scan_gaps(&mut self, gaps: &[Gap]) {
        self.scan_resolution = Resolution::of_scans(gaps);
    }

    /// What its file said beside the peaks.
    #[doc(hidden)]
    pub fn origin(&self) -> Origin {
        let Self { stated_polarity, polarity_is_recorded, scan_resolution, .. } = *self;
        Origin { stated_polarity, polarity_is_recorded, scan_resolution, segments: self.segments.clone() }
    }

    /// This spectrum with what its first file said.
    #[doc(hidden)]
    pub fn with_origin(self, origin: Origin) -> Self {
        let Origin { stated_polarity, polarity_is_recorded, scan_resolution, segments } = origin;
        Self { stated_polarity, polarity_is_recorded, scan_resolution, segments, ..self }
    }

    /// This spectrum with a mass added to every peak.
    #[doc(hidden)]
    pub fn shifted(&self, by: f64) -> Self {
        let peaks = self.peaks.iter().map(|peak| Peak { mz: (peak.mz + by).max(f64::MIN_POSITIVE), ..*peak }).collect();
        Self { peaks, stated_polarity: None, polarity_is_recorded: false, ..self.clone() }
    }

    /// The peaks.
    pub fn peaks(&self) -> &[Peak] {
        &self.peaks
    }

    /// The polarity that the file claims.
    pub fn stated_polarity(&self) -> Option<Polarity> {
        self.stated_polarity
    }
}
