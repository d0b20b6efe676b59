//! Which rows of a study are kept, and each sample's normalised intensities of them.

use krevelen_core::chem::Polarity;
use krevelen_core::study::{Exclusion, Normalisation, variation};

use super::matrix::Matrix;
use super::member::side;
use crate::draw::figure::dataset::Dataset;
use crate::error::{Error, Result};
use crate::settings::Settings;

/// A coefficient of variation takes so many controls.
const LEAST_CONTROLS: usize = 2;

impl Matrix {
    /// A row's ions of one polarity.
    fn ions_of(&self, row: usize, polarity: Polarity) -> impl Iterator<Item = usize> {
        self.rows.ions(row).iter().copied().filter(move |ion| self.species(*ion).ion.polarity() == polarity)
    }

    /// Judges each polarity of a row by its own blanks. Where only one is the blanks', the samples lose that one.
    fn judge(&mut self, row: usize, sets: &[Vec<usize>], blanks: &[usize]) -> (Option<f64>, Option<Exclusion>) {
        let judge = |ions: &[usize], blanks: &[usize]| {
            self.options.filters.judge(|one| ions.iter().map(|ion| self.members[one].raw[*ion]).sum(), sets, blanks)
        };
        let (mut clean, mut ratios, mut dirty) = (Vec::new(), Vec::new(), Vec::new());
        for polarity in Polarity::ALL {
            let ions: Vec<usize> = self.ions_of(row, *polarity).collect();
            let is_own = |one: &usize| {
                self.measured[*one].polarity == *polarity || ions.iter().any(|ion| self.members[*one].raw[*ion] > 0.0)
            };
            let (ratio, exclusion) = judge(&ions, &blanks.iter().copied().filter(is_own).collect::<Vec<_>>());
            ratios.extend(ratio);
            if exclusion == Some(Exclusion::Blank) { dirty.extend(ions) } else { clean.extend(ions) }
        }
        let exclusion = if clean.is_empty() { Some(Exclusion::Blank) } else { judge(&clean, &[]).1 };
        for one in (0..self.members.len()).filter(|one| !clean.is_empty() && !dirty.is_empty() && !blanks.contains(one))
        {
            dirty.iter().for_each(|ion| self.members[one].raw[*ion] = 0.0);
            self.alignment.cells[one].retain(|cell| !dirty.contains(&(cell.row as usize)));
        }
        (ratios.into_iter().reduce(f64::max), exclusion)
    }

    /// Where polarities are joined, each gets an equal part: 1 / (its own divisor × the number of polarities).
    fn scales(&self, sample: usize, how: Normalisation) -> [f64; 2] {
        if self.factors.join.is_empty() || how == Normalisation::None {
            return [1.0; 2];
        }
        let (how, raw) =
            (if how == Normalisation::Presence { Normalisation::Sum } else { how }, &self.members[sample].raw);
        let divisors = [Polarity::Negative, Polarity::Positive].map(|polarity| {
            how.divisor(
                &self.kept.iter().map(|row| self.ions_of(*row, polarity).map(|ion| raw[ion]).sum()).collect::<Vec<_>>(),
            )
        });
        let held = divisors.iter().filter(|divisor| **divisor > 0.0).count() as f64;
        divisors.map(|divisor| if divisor > 0.0 { 1.0 / (divisor * held) } else { 0.0 })
    }

    /// A sample's intensity of an ion, on the scale that its polarities share.
    pub fn weight(&self, sample: usize, ion: usize) -> f64 {
        let member = &self.members[sample];
        member.raw[ion] * member.scales[side(self.species(ion).ion.polarity())]
    }

    /// That of a row.
    pub fn weight_of_row(&self, sample: usize, row: usize) -> f64 {
        self.rows.ions(row).iter().map(|ion| self.weight(sample, *ion)).sum()
    }

    /// Each row's variation in the controls that hold it, if most of those of its tallest ion's polarity do.
    fn variations(&self) -> Vec<Option<f64>> {
        let how =
            if self.options.normalise == Normalisation::Presence { Normalisation::Sum } else { self.options.normalise };
        let divisor = |one: &usize| {
            how.divisor(&self.kept.iter().map(|row| self.rows.sum(*row, &self.members[*one].raw)).collect::<Vec<_>>())
        };
        let controls: Vec<(usize, f64)> = self.controls.iter().map(|one| (*one, divisor(one))).collect();
        let of_row = |row: usize| {
            let polarity = self.main_ion(row).ion.polarity();
            let height = |(one, divisor): &(usize, f64)| {
                let height = self.rows.sum(row, &self.members[*one].raw) / divisor;
                let is_own = self.measured[*one].polarity == polarity || self.main_ion(row).ion.charge() == 0;
                is_own.then_some(height).filter(|height| height.is_finite())
            };
            let all: Vec<f64> = controls.iter().filter_map(height).collect();
            let held: Vec<f64> = all.iter().copied().filter(|height| *height > 0.0).collect();
            variation(&held).filter(|_| 2 * held.len() > all.len())
        };
        (0..self.rows.len()).map(of_row).collect()
    }

    fn exclude(&mut self, why: Exclusion, fails: impl Fn(&Self, usize) -> bool) {
        let (failed, kept): (Vec<usize>, Vec<usize>) = self.kept.iter().partition(|row| fails(self, **row));
        failed.into_iter().for_each(|row| self.verdicts[row].1 = Some(why));
        self.kept = kept;
    }

    fn filter(&mut self, conditions: &str, settings: &Settings) -> Result<()> {
        let all: Vec<usize> = (0..self.rows.len()).collect();
        let table = self.formula_description(settings)?.into_iter().collect();
        let data = Dataset::of_own_table("formulae.csv", table, self.formulae(&all), &settings.for_own_tables())?;
        let mut rows = self.kept.clone();
        crate::conditions::keep(&mut rows, conditions, |name| data.column(name))?;
        if rows.is_empty() && !self.kept.is_empty() {
            return Err(Error::Input(format!("no formula meets {conditions:?}, so there is nothing to compare")));
        }
        self.exclude(Exclusion::Filter, |_, row| rows.binary_search(&row).is_err());
        Ok(())
    }

    /// Judges every row by the blanks, by its presence in the `sets` of samples, by the controls and by `--filter`.
    pub(super) fn sift(&mut self, sets: &[Vec<usize>], blanks: &[usize], settings: &Settings) -> Result<()> {
        self.verdicts = (0..self.rows.len()).map(|row| self.judge(row, sets, blanks)).collect();
        self.kept = (0..self.rows.len()).filter(|row| self.verdicts[*row].1.is_none()).collect();
        self.cvs = self.variations();
        if let Some(most) = self.options.max_cv.filter(|_| !self.kept.is_empty()) {
            if self.controls.len() < LEAST_CONTROLS {
                return Err(Error::Usage(format!(
                    "--max-cv needs {LEAST_CONTROLS} quality controls with formulae, and there are {}; mark them with qc in a column role",
                    self.controls.len()
                )));
            }
            self.exclude(Exclusion::Variation, |matrix, row| matrix.cvs[row].is_none_or(|cv| cv > most));
            if self.kept.is_empty() {
                return Err(Error::Input(format!(
                    "--max-cv: no formula varies by {most}% or less in the quality controls"
                )));
            }
        }
        if let Some(conditions) = self.options.filter.clone() {
            self.filter(&conditions, settings).map_err(|error| error.about("--filter"))?;
        }
        let how = self.options.normalise;
        for one in self.compared.clone() {
            self.members[one].scales = self.scales(one, how);
            let mut heights: Vec<f64> = self.kept.iter().map(|row| self.weight_of_row(one, *row)).collect();
            how.apply(&mut heights);
            self.members[one].normalised = heights;
        }
        Ok(())
    }
}
