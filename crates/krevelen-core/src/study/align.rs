//! One list of formulae for a study, and each sample's peak for each. Samples lend each other evidence: rivals for
//! one peak are settled across all of them, and a formula that others hold may fill a gap where a peak was measured.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::cells::{Alignment, Cell};
use super::matching::Matcher;
use super::recurrence::{Sighting, posteriors};
use super::{Measured, Species, State, blanks};
use crate::stats::median;

/// One sample's vote for a formula, −ln(1 − probability), counts at most this much.
const STRONGEST_VOTE: f64 = 7.0;
/// A gap is not filled by a peak this many times taller, for its sample, than the formula is in the others.
const TALLEST_FILL: f64 = 20.0;

/// What all samples say of one species.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    /// The samples that propose it, and the sums of their probabilities and of the squares.
    claims: usize,
    sum: f64,
    squares: f64,
    /// The sum of ln height over their medians.
    levels: f64,
    votes: f64,
    /// The samples that accept it.
    accepted: usize,
    /// The samples that have a peak there.
    seen: usize,
}

impl Tally {
    fn level(&self) -> f64 {
        self.levels / self.claims.max(1) as f64
    }
}

/// Aligns samples. `fdr` holds for the list and for each sample; `None` is for calls without probabilities, and
/// fills no gaps.
pub fn align(species: &[Species], samples: &[Measured], fdr: Option<f64>) -> Alignment {
    let mut tallies = tally(species, samples);
    let rivalries = look_around(species, samples, &mut tallies);
    let shares = settle(species, &tallies, &rivalries);
    let sighting = |tally: &Tally| Sighting {
        prior: tally.squares / tally.sum.max(1e-300),
        doubt: (-tally.votes / tally.claims.max(1) as f64).exp(),
        claims: tally.claims,
        seen: tally.seen,
    };
    let chances: Vec<f64> = samples
        .par_iter()
        .filter(|sample| sample.votes())
        .map(|sample| Matcher::new(sample, species).chance())
        .collect();
    let probabilities = posteriors(&tallies.iter().map(sighting).collect::<Vec<_>>(), chances.iter().skip(1).sum());

    let proposed = (0..species.len()).filter(|one| tallies[*one].accepted > 0);
    let mut list: Vec<(usize, f64)> = proposed.clone().map(|one| (one, probabilities[one] * shares[one])).collect();
    admit(&mut list, |entry| entry.1, fdr.unwrap_or(1.0), (0.0, 0));
    list.sort_by(|a, b| species[a.0].mz.total_cmp(&species[b.0].mz).then(a.0.cmp(&b.0)));
    let cells = samples.par_iter().map(|sample| cells(sample, samples, species, &tallies, &list, fdr)).collect();
    let outvoted = proposed.clone().filter(|one| shares[*one] == 0.0).count();
    let mut alignment = Alignment { list, cells, proposed: proposed.count(), outvoted, unanchored_blanks: Vec::new() };
    blanks::match_all(species, samples, &mut alignment);
    alignment
}

/// Keeps the surest items, as far as each is likelier than not and the mean error stays within `fdr`. `already` is
/// the summed error and the count of what is in anyway.
fn admit<T>(items: &mut Vec<T>, probability: impl Fn(&T) -> f64, fdr: f64, already: (f64, usize)) {
    items.sort_by(|a, b| probability(b).total_cmp(&probability(a)));
    let (mut wrong, mut kept) = (already.0, 0);
    for (item, count) in items.iter().take_while(|item| probability(item) > 0.5).zip(1..) {
        wrong += 1.0 - probability(item);
        kept = if wrong <= fdr * (already.1 + count) as f64 { count } else { kept };
    }
    items.truncate(kept);
}

fn typical_height(sample: &Measured) -> f64 {
    median(sample.calls().map(|call| call.0.intensity)).unwrap_or(1.0).max(f64::MIN_POSITIVE)
}

fn tally(species: &[Species], samples: &[Measured]) -> Vec<Tally> {
    let mut tallies = vec![Tally::default(); species.len()];
    for sample in samples.iter().filter(|sample| sample.votes()) {
        let typical = typical_height(sample);
        for (peak, (one, probability)) in sample.peaks.iter().filter_map(|peak| Some((peak, peak.claim?))) {
            let (tally, probability) = (&mut tallies[one as usize], f64::from(probability));
            (tally.claims, tally.sum, tally.squares) =
                (tally.claims + 1, tally.sum + probability, tally.squares + probability * probability);
            tally.levels += (peak.intensity / typical).max(1e-9).ln();
            if peak.state == State::Assigned {
                tally.accepted += 1;
            }
            tally.votes += (-(1.0 - probability).ln()).min(STRONGEST_VOTE);
        }
    }
    tallies
}

/// Counts the samples that have a peak at each species. Returns, for a species and a rival, in how many samples the
/// species' peak could be the rival instead.
fn look_around(species: &[Species], samples: &[Measured], tallies: &mut [Tally]) -> BTreeMap<(usize, usize), usize> {
    let mut rivalries = BTreeMap::new();
    for batch in samples.chunks(64) {
        let look = |sample: &Measured| {
            let (matcher, mut found) = (Matcher::new(sample, species), Vec::new());
            let mut is_claimed = vec![false; species.len()];
            sample.peaks.iter().filter_map(|peak| peak.claim).for_each(|(one, _)| is_claimed[one as usize] = true);
            for one in (0..species.len()).filter(|one| tallies[*one].claims > 0) {
                match matcher.find(&species[one]).map(|at| &sample.peaks[at]) {
                    _ if is_claimed[one] => found.push((one, None)),
                    Some(peak) if peak.state != State::Taken => found.push((one, peak.call().map(|call| call.0))),
                    _ => {}
                }
            }
            found
        };
        let found: Vec<Vec<(usize, Option<usize>)>> =
            batch.par_iter().filter(|sample| sample.votes()).map(look).collect();
        for (one, holder) in found.into_iter().flatten() {
            match holder {
                Some(holder) => *rivalries.entry((holder, one)).or_default() += 1,
                None => tallies[one].seen += 1,
            }
        }
    }
    rivalries
}

/// For each species, the probability that its peak is not a rival's: 0 if most of its peaks could be a stronger one.
fn settle(species: &[Species], tallies: &[Tally], rivalries: &BTreeMap<(usize, usize), usize>) -> Vec<f64> {
    let mut shares = vec![1.0; species.len()];
    let mut contests: Vec<(usize, usize)> = rivalries
        .iter()
        .filter(|((one, _), count)| 2 * **count >= tallies[*one].accepted)
        .map(|(pair, _)| *pair)
        .collect();
    contests.sort_by(|a, b| tallies[b.1].votes.total_cmp(&tallies[a.1].votes));
    for (one, rival) in contests {
        let lead = tallies[rival].votes - tallies[one].votes;
        if lead >= 0.0 && shares[rival] > 0.0 {
            shares[one] = 0.0;
            // Two names for one ion cast no doubt on it. Samples err alike, so a lead in votes counts by half.
            let atoms = |one: usize| species[one].ion.composition(&species[one].formula);
            shares[rival] *= if atoms(one) == atoms(rival) { 1.0 } else { 1.0 / (1.0 + (-lead / 2.0).exp()) };
        }
    }
    shares
}

/// A sample's own calls that are in the list, and the gaps that its error rate leaves room to fill.
fn cells(
    sample: &Measured,
    all: &[Measured],
    species: &[Species],
    tallies: &[Tally],
    list: &[(usize, f64)],
    fdr: Option<f64>,
) -> Vec<Cell> {
    if !sample.votes() {
        return Vec::new();
    }
    let (matcher, typical) = (Matcher::new(sample, species), typical_height(sample));
    let peers = all.iter().filter(|other| other.polarity == sample.polarity && !other.is_blank).count() as f64;
    let mut rows = vec![None; species.len()];
    list.iter().zip(0u32..).for_each(|((one, _), row)| rows[*one] = Some(row));
    let listed = |peak: usize| sample.peaks[peak].call().and_then(|(one, probability)| Some((rows[one]?, probability)));
    let lent = |peak: usize, row: u32, is_own: bool| {
        let (one, probability) = list[row as usize];
        let prevalence = (tallies[one].accepted - usize::from(is_own)) as f64 / (peers + 1.0);
        probability * matcher.belief(&sample.peaks[peak], &species[one], prevalence)
    };
    let cell = |peak: usize, row: u32, probability: f64, is_filled| Cell {
        row,
        peak: peak as u32,
        probability: fdr.map(|_| probability as f32),
        is_filled,
    };
    let own = |peak: usize| {
        listed(peak).map(|(row, alone)| {
            cell(peak, row, if alone > 0.9999 { alone } else { alone.max(lent(peak, row, true)) }, false)
        })
    };
    let mut cells: Vec<Cell> = (0..sample.peaks.len()).filter_map(own).collect();
    let mut has = vec![false; list.len()];
    cells.iter().for_each(|cell| has[cell.row as usize] = true);

    let fill = |row: usize| {
        let (one, peak) = (list[row].0, matcher.find(&species[list[row].0])?);
        let level = (sample.peaks[peak].intensity / typical).ln() - tallies[one].level();
        let is_free = sample.peaks[peak].state != State::Taken && listed(peak).is_none() && level < TALLEST_FILL.ln();
        is_free.then(|| cell(peak, row as u32, lent(peak, row as u32, false), true))
    };
    let chance = |cell: &Cell| cell.probability.map_or(0.0, f64::from);
    let mut fills: Vec<Cell> = (0..list.len()).filter(|row| !has[*row]).filter_map(fill).collect();
    // A peak that two formulae could fill is left open.
    fills = fills.chunk_by(|a, b| a.peak == b.peak).filter(|rivals| rivals.len() == 1).flatten().copied().collect();
    admit(&mut fills, chance, fdr.unwrap_or(0.0), (cells.iter().map(|cell| 1.0 - chance(cell)).sum(), cells.len()));
    cells.extend(fills);
    cells.sort_by_key(|cell| cell.row);
    cells
}
