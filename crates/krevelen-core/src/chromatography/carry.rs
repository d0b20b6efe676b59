//! The verdicts on a pool's peaks, carried back to the rows of the run.

use super::pool::Pool;
use super::segments::Scaled;
use crate::assign::{Assignment, PeakResult, Reason, Status};
use crate::spectrum::Spectrum;

/// One row is less precise than the mean of several, so it may lie so many search windows from their formula.
const MOST_WINDOWS: f64 = 1.5;

impl Pool {
    /// The assignment of the run, from that of the pool. `ppm` is the user's limit on the error.
    pub fn carry_back(&self, run: &Spectrum, mut assignment: Assignment, ppm: Option<f64>) -> Assignment {
        let pooled = std::mem::take(&mut assignment.peaks);
        let unweighed = |(peak, why): (&crate::spectrum::peak::Peak, &Option<_>)| {
            let near = self.spectrum.peaks().partition_point(|other| other.mz < peak.mz).min(pooled.len() - 1);
            let mz = peak.mz * pooled[near].mz_calibrated / self.spectrum.peaks()[near].mz;
            PeakResult::without_formula(mz, peak.intensity, why.map_or(Reason::NoCandidate, Reason::from))
        };
        let mut rows: Vec<PeakResult> = run.peaks().iter().zip(&self.excluded).map(unweighed).collect();
        let mut pooled_rows = vec![None; rows.len()];
        for (at, members) in self.members.iter().enumerate() {
            for one in members {
                let window = assignment.window(at, one.height / members[0].height).map(|da| MOST_WINDOWS * da);
                let reach = ppm.map(|ppm| ppm * 1e-6 * one.mz).or(window);
                rows[one.row] = self.row(at, one, &pooled[at], run.peaks()[one.row].intensity, reach);
                pooled_rows[one.row] = Some(at as u32);
            }
        }
        self.tie_isotopologues(run, &mut rows);
        assignment.peaks = rows;
        assignment.pooled_rows = Some(pooled_rows);
        assignment
    }

    /// A row with the verdict on its peak. An isotopologue still points to its parent's peak.
    fn row(&self, at: usize, one: &Scaled, verdict: &PeakResult, height: f64, reach: Option<f64>) -> PeakResult {
        let peak = &self.spectrum.peaks()[at];
        let (mz, aside_ppm) = (one.mz * verdict.mz_calibrated / peak.mz, (one.mz / peak.mz - 1.0) * 1e6);
        let intensity_corrected = height * (verdict.intensity_corrected / peak.intensity);
        let row = PeakResult {
            mz_calibrated: mz,
            intensity_corrected,
            intensity_summed: verdict.intensity_summed.map(|_| intensity_corrected),
            error_corrected_ppm: verdict.error_corrected_ppm.map(|error| error + aside_ppm),
            ..verdict.clone()
        };
        // The peak as a whole was found near enough, so a row that is as near is too.
        let is_astray = verdict
            .call
            .zip(reach)
            .is_some_and(|(call, reach)| (mz - call.mz).abs() > reach.max((verdict.mz_calibrated - call.mz).abs()));
        if is_astray { withdrawn(&row, height, Reason::WeakEvidence) } else { row }
    }

    /// Gives each isotopologue the row of its parent that elutes with it, and adds its height to that one's sum.
    fn tie_isotopologues(&self, run: &Spectrum, rows: &mut [PeakResult]) {
        for row in 0..rows.len() {
            let Some((isotopes, parent)) = rows[row].isotopologue else { continue };
            let peak = &run.peaks()[row];
            let lag = |other: &usize| peak.time.zip(run.peaks()[*other].time).map_or(0.0, |(a, b)| (a - b).abs());
            let parents = self.members[parent].iter().map(|one| one.row);
            let together =
                parents.filter(|other| rows[*other].status == Status::Assigned && lag(other) <= self.tolerance);
            match together.min_by(|a, b| lag(a).total_cmp(&lag(b))) {
                Some(parent) => {
                    rows[row].isotopologue = Some((isotopes, parent));
                    let height = rows[row].intensity_corrected;
                    rows[parent].intensity_summed = rows[parent].intensity_summed.map(|sum| sum + height);
                }
                None => rows[row] = withdrawn(&rows[row], peak.intensity, Reason::ParentUnassigned),
            }
        }
    }
}

/// A row that does not get its peak's formula after all.
fn withdrawn(row: &PeakResult, height: f64, reason: Reason) -> PeakResult {
    PeakResult { candidates: row.candidates, ..PeakResult::without_formula(row.mz_calibrated, height, reason) }
}
