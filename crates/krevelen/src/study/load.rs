//! Peak tables, read back into the few numbers that a study needs.

use std::collections::{HashMap, HashSet};

use krevelen_core::assign::Reason;
use krevelen_core::chem::{Formula, Ion};
use krevelen_core::company::{Claim, Testimony};
use krevelen_core::recognise::Preset;
use krevelen_core::study::{Measured, Observed, Species, State};
use krevelen_io::{Notation, Row, Rows};
use rayon::prelude::*;

use super::gather::Gathered;
use super::over_time::{Profiles, pooled};
use crate::error::Result;

/// A candidate that is less likely than this lends nothing to other samples.
const LEAST_CLAIM: f64 = 0.05;
/// Tables that are held as text at a time.
const BATCH: usize = 32;
const COLUMNS: [&str; 11] = [
    "mz",
    "mz_calibrated",
    "intensity_corrected",
    "status",
    "reason",
    "formula",
    "ion",
    "probability",
    "runner_up",
    "runner_up_ion",
    "runner_up_probability",
];

/// A table's peaks, whose claims point into its own list of formulae and ions.
#[derive(Default)]
struct Loaded {
    peaks: Vec<Observed>,
    claims: Vec<(Formula, Ion)>,
    /// The contaminants that its run excluded.
    excluded: Vec<Formula>,
    profiles: Profiles,
}

fn load(sample: &Gathered) -> Result<Loaded> {
    let (mut rows, mut row) = (Rows::open(&sample.table, &Default::default())?, Row::default());
    rows.read(&mut row)?;
    let place = |name: &&str| {
        row.cells()
            .position(|cell| cell == *name)
            .ok_or_else(|| rows.fault(None, format!("this peak table has no column {name:?}")))
    };
    let places = COLUMNS.iter().map(place).collect::<krevelen_io::Result<Vec<usize>>>()?;
    let contaminant = sample.summary.settings.excludes_contaminants().then(|| place(&"contaminant")).transpose()?;
    let (time, mut times) = (sample.summary.times.map(|_| place(&"time")).transpose()?, Vec::new());
    let lent = sample.summary.lent.map(|_| place(&"lent")).transpose()?;
    let (mut ions, mut loaded) = (sample.summary.settings.ions.clone().unwrap_or_default(), Loaded::default());
    let open = [Reason::NoCandidate, Reason::Ambiguous, Reason::WeakEvidence, Reason::NoiseLevel].map(Reason::name);
    while rows.read(&mut row)? {
        let (cell, damaged) = (
            |column: usize| row.cell(places[column]),
            || rows.fault(Some(row.line), "this row of the peak table is damaged"),
        );
        let number = |column: usize| Notation::Point.parse(cell(column));
        let (state, first) = match (cell(3), cell(4)) {
            ("assigned", _) => (State::Assigned, 5),
            (_, reason) => (if open.contains(&reason) { State::Open } else { State::Taken }, 8),
        };
        let probability = number(first + 2).unwrap_or(if state == State::Assigned { 1.0 } else { 0.0 });
        let claim = (state == State::Assigned || state == State::Open && probability >= LEAST_CLAIM)
            .then_some((loaded.claims.len() as u32, probability as f32));
        if claim.is_some() {
            // The ions of listed compounds alone are not among those searched.
            if !ions.iter().any(|ion| ion.name() == cell(first + 1)) {
                ions.push(cell(first + 1).parse().map_err(|_| damaged())?);
            }
            let ion = ions.iter().find(|ion| ion.name() == cell(first + 1));
            loaded.claims.push(cell(first).parse().ok().zip(ion.cloned()).ok_or_else(damaged)?);
        }
        if state == State::Assigned && contaminant.is_some_and(|column| !row.cell(column).is_empty()) {
            loaded.excluded.extend(loaded.claims.last().map(|claim| claim.0));
        }
        let [Some(measured), Some(mz), Some(intensity)] = [0, 1, 2].map(number) else { return Err(damaged().into()) };
        let is_lent = lent.is_some_and(|column| !row.cell(column).is_empty());
        loaded.peaks.push(Observed { measured, mz, intensity, state, claim, is_lent });
        times.extend(time.map(|column| Notation::Point.parse(row.cell(column)).unwrap_or(f64::NAN)));
    }
    if loaded.peaks.len() != sample.summary.counts.peaks {
        return Err(rows
            .fault(
                None,
                format!(
                    "it has {} rows where its summary counts {}; assign it again",
                    loaded.peaks.len(),
                    sample.summary.counts.peaks
                ),
            )
            .into());
    }
    if time.is_some() {
        let ion_of = |peak: &Observed| {
            peak.claim.map(|(claim, _)| (loaded.claims[claim as usize].0, loaded.claims[claim as usize].1.name()))
        };
        (loaded.peaks, loaded.profiles) = pooled(&loaded.peaks, &times, ion_of);
    }
    loaded.peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    loaded.peaks.shrink_to_fit();
    Ok(loaded)
}

/// What a sample's own result tells the others.
pub(super) fn testimony(sample: &Gathered) -> Result<Testimony> {
    let (Loaded { mut peaks, claims: names, .. }, summary) = (load(sample)?, &sample.summary);
    // Of several peaks with one name, the accepted or the surest one has it.
    let strength = |peak: &Observed| (peak.state == State::Assigned, peak.claim.map_or(0, |claim| claim.1.to_bits()));
    peaks.sort_by_key(|peak| std::cmp::Reverse(strength(peak)));
    let (mut ions, mut claims, mut seen) = (Vec::<Ion>::new(), Vec::new(), HashSet::new());
    for (peak, (name, probability)) in peaks.iter().filter_map(|peak| Some((peak, peak.claim?))) {
        let (formula, ion) = &names[name as usize];
        ions.extend((!ions.contains(ion)).then(|| ion.clone()));
        let ion = ions.iter().position(|known| known == ion).unwrap_or(0) as u16;
        let (is_accepted, measured, height) = (peak.state == State::Assigned, peak.measured, peak.intensity as f32);
        let claim = Claim { formula: *formula, ion, probability, is_accepted, measured, height: height.min(f32::MAX) };
        claims.extend(seen.insert((formula, ion)).then_some(claim));
    }
    let families = summary.families.iter().filter_map(|family| Some((family.name.clone(), family.probability?)));
    Ok(Testimony {
        vouches: summary.settings.lends(),
        polarity: summary.settings.polarity(),
        kind: summary.settings.preset.and_then(Preset::kind),
        families: families.collect(),
        ions,
        claims,
    })
}

/// Every species that some table names, and each table's peaks.
pub(super) fn load_all(samples: &[Gathered]) -> (Vec<Species>, Vec<Result<(Measured, Profiles)>>) {
    let (mut species, mut places, mut measured) = (Vec::new(), HashMap::<Formula, Vec<u32>>::new(), Vec::new());
    let mut contaminants = HashSet::new();
    for batch in samples.chunks(BATCH) {
        for (sample, loaded) in batch.iter().zip(batch.par_iter().map(load).collect::<Vec<_>>()) {
            measured.push(loaded.map(|Loaded { mut peaks, claims, excluded, profiles }| {
                contaminants.extend(excluded);
                for (claim, _) in peaks.iter_mut().filter_map(|peak| peak.claim.as_mut()) {
                    let (formula, ion) = &claims[*claim as usize];
                    let known = places.entry(*formula).or_default();
                    let found = known
                        .iter()
                        .copied()
                        .find(|one| species.get(*one as usize).is_some_and(|one: &Species| one.ion == *ion));
                    *claim = found.unwrap_or_else(|| {
                        species.push(Species { formula: *formula, ion: ion.clone(), mz: ion.mz(formula.mass()) });
                        known.push(species.len() as u32 - 1);
                        species.len() as u32 - 1
                    });
                }
                let polarity = sample.summary.settings.polarity();
                (Measured { peaks, polarity, is_blank: false }, profiles)
            }));
        }
    }
    measured.iter_mut().flatten().for_each(|(sample, _)| exclude(sample, &species, &contaminants));
    (species, measured)
}

/// A contaminant of one sample is left out of all, or it would pass for a difference between them.
pub(super) fn exclude(sample: &mut Measured, species: &[Species], contaminants: &HashSet<Formula>) {
    for peak in &mut sample.peaks {
        if peak.claim.is_some_and(|(one, _)| contaminants.contains(&species[one as usize].formula)) {
            (peak.state, peak.claim) = (State::Taken, None);
        }
    }
}
