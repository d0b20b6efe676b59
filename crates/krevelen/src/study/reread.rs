//! A result's peak table and summary, read back into the spectrum that they came from.

use std::path::Path;

use krevelen_core::spectrum::{Artefact, Peak, Spectrum};
use krevelen_io::{Notation, Row, Rows};

use crate::error::Result;
use crate::results::summary::Summary;

const COLUMNS: [&str; 6] = ["mz", "intensity", "sn", "resolving_power", "time", "reason"];

pub(crate) fn spectrum(table: &Path, summary: &Summary) -> Result<Spectrum> {
    let (mut rows, mut row, mut peaks) = (Rows::open(table, &Default::default())?, Row::default(), Vec::new());
    rows.read(&mut row)?;
    let places = COLUMNS.map(|name| row.cells().position(|cell| cell == name));
    while rows.read(&mut row)? {
        let cell = |column: usize| places[column].map_or("", |place| row.cell(place));
        let [Some(mz), Some(intensity), sn, power, time] = [0, 1, 2, 3, 4].map(|at| Notation::Point.parse(cell(at)))
        else {
            return Err(rows.fault(Some(row.line), "this row of the peak table is damaged").into());
        };
        let mut peak = Peak::new(mz, intensity).with_quality(sn, power);
        peak.time = time;
        peak.artefact = summary.transient.as_ref().and_then(|_| cell(5).parse::<Artefact>().ok());
        peaks.push(peak);
    }
    if peaks.len() != summary.counts.peaks {
        let cause = format!("it has {} rows where its summary counts {}", peaks.len(), summary.counts.peaks);
        return Err(rows.fault(None, format!("{cause}; assign it again")).into());
    }
    Ok(Spectrum::new(peaks)?.with_origin(summary.origin.spectrum.clone()))
}
