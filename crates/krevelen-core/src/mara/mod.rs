//! Mass-remainder analysis as published (Nagy et al., Anal. Chem. 2019, 91, 6479).

mod table;

pub use table::{Reference, ReferenceTable};

use crate::Result;
use crate::assign::intensity::{Contribution, share_out};
use crate::assign::{Assignment, Call, PeakResult, Reason};
use crate::calibrate::Calibrated;
use crate::chem::{Atom, Formula, Ion, isotopologues};
use crate::search::SearchSpace;
use crate::spectrum::{Cleaned, Spectrum};

/// Below this resolving power at m/z 400, an instrument is treated as the paper treats its TOF.
const TOF_BELOW: f64 = 100_000.0;

/// The tolerances of the procedure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The tolerance of the first pass.
    pub ppm: f64,
    /// That of the second, as a share of each peak's FWHM; 0 for none.
    pub overlap_width: f64,
    /// Whether to report formulae even if the calibration is doubtful or failed.
    pub keep_doubtful: bool,
}

impl Options {
    /// The paper's settings for an instrument. It gives no width for the second pass; 0.1 FWHM is our choice.
    pub fn published(resolving_power: f64) -> Self {
        let (ppm, overlap_width) = if resolving_power < TOF_BELOW { (1.5, 0.1) } else { (1.0, 0.0) };
        Self { ppm, overlap_width, keep_doubtful: false }
    }
}

/// An isotopologue that is expected in a peak.
#[derive(Debug, Clone, Copy)]
struct Expected {
    parent: usize,
    isotopes: Formula,
    call: Call,
    ratio: f64,
    height: f64,
}

/// Assigns a cleaned and calibrated spectrum by the five steps.
pub fn assign(
    spectrum: &Spectrum,
    cleaned: &Cleaned,
    calibrated: &Calibrated,
    space: &SearchSpace,
    options: &Options,
) -> Result<Assignment> {
    let table = ReferenceTable::new(space)?;
    let withheld = calibrated.report.withholds() && !options.keep_doubtful;
    let mut peaks = PeakResult::rows(spectrum, cleaned, calibrated, |_, _| ());
    let mut expected: Vec<Vec<Expected>> = vec![Vec::new(); peaks.len()];
    let mut contributions = Vec::new();
    // By rising m/z, so that each peak is corrected before its own isotopologues are worked out.
    for signal in &cleaned.signals {
        let row = signal.row as usize;
        let (peak, lines) = (&mut peaks[row], std::mem::take(&mut expected[row]));
        let width = spectrum.peaks()[row].resolving_power.map_or(signal.width, |power| signal.mz / power);
        let mut calls = look_up(&table, peak.mz_calibrated, width, options);
        peak.candidates = calls.len();
        let is_single = prefer_fewer_heteroatoms(&mut calls);
        let left = signal.height - lines.iter().map(|line| line.height).sum::<f64>();
        let tallest = lines.iter().max_by(|a, b| a.height.total_cmp(&b.height));
        peak.runner_up = calls.first().copied();
        match (calls.first(), tallest) {
            _ if withheld => peak.set_reason(Reason::Withheld),
            (Some(call), _) if left > 0.0 && is_single => {
                peak.set_call(*call, None);
                peak.runner_up = calls.get(1).copied();
                let shift_back = signal.mz - call.mz;
                for line in lines_of(row, call, &space.ions[call.ion], left) {
                    if let Some(target) =
                        cleaned.nearest(line.call.mz + shift_back, (width / 2.0).max(options.ppm * 1e-6 * signal.mz))
                    {
                        expected[cleaned.signals[target].row as usize].push(line);
                    }
                }
            }
            (Some(_), _) if left > 0.0 => peak.set_reason(Reason::Ambiguous),
            // A formula whose peak is used up is dropped. A peak without one is an isotopologue if that is most of it.
            (_, Some(line)) if left < signal.height / 2.0 => {
                peak.set_call(line.call, Some((line.isotopes, line.parent)))
            }
            _ => {}
        }
        contributions.extend(lines.iter().map(|line| Contribution {
            parent: line.parent,
            target: row,
            ratio: line.ratio,
        }));
    }
    share_out(&mut peaks, contributions);
    Ok(Assignment::new(peaks, space.ions.clone(), cleaned, calibrated))
}

/// Steps 1 and 2: the table's formulae for a peak's remainder, by the second pass if the first finds none.
fn look_up(table: &ReferenceTable, mz: f64, width: f64, options: &Options) -> Vec<Call> {
    let (first, second) = (options.ppm * 1e-6 * mz, options.overlap_width * width);
    let calls = table.matches(mz, first);
    if calls.is_empty() && second > first { table.matches(mz, second) } else { calls }
}

/// Step 3: puts the formulae with the fewest heteroatoms first, and says whether one alone has so few.
fn prefer_fewer_heteroatoms(calls: &mut [Call]) -> bool {
    let heteroatoms = |call: &Call| call.formula.count_where(Atom::is_heteroatom);
    calls.sort_by_key(heteroatoms);
    calls.get(1).is_none_or(|second| heteroatoms(second) > heteroatoms(&calls[0]))
}

/// Step 4: the 13C1, 13C2 and 34S1 lines of an ion whose corrected height is `height`.
fn lines_of(parent: usize, call: &Call, ion: &Ion, height: f64) -> Vec<Expected> {
    let atoms = ion.composition(&call.formula).unwrap_or_default().only(|atom| atom == Atom::C || atom == Atom::S);
    let published = |isotopes: &Formula| match isotopes.atoms().collect::<Vec<_>>()[..] {
        [(atom, count)] => matches!((atom.mass_number(), count), (13, 1 | 2) | (34, 1)),
        _ => false,
    };
    let lines = isotopologues(&atoms, 1e-3).into_iter().filter(|line| published(&line.isotopes));
    lines
        .map(|line| {
            let call = Call { mz: call.mz + line.shift / ion.divisor(), ..*call };
            Expected { parent, isotopes: line.isotopes, call, ratio: line.ratio, height: height * line.ratio }
        })
        .collect()
}
