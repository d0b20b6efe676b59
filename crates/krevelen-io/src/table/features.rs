//! The tables of features that LC programs write, each known by its names for the m/z and the retention time.

use super::Layout;
use super::dialects::{DIALECTS, Dialect, Samples, plain};
use super::group::Timing;
use super::names::Name;
use crate::{Notation, Row};

/// xcms and asari give seconds. A table of theirs whose times all lie below this was converted to minutes.
const SHORTEST_RUN_SECONDS: f64 = 60.0;

/// What tells the samples of one table.
struct Columns<'a> {
    names: &'a [Name],
    plain: Vec<String>,
    /// The row above the header, in which MS-DIAL marks its means and deviations.
    above: Option<&'a Row>,
    data: &'a [&'a Row],
}

impl Columns<'_> {
    fn holds_heights(&self, column: usize) -> bool {
        let is_height =
            |row: &&Row| Notation::is_number(row.cell(column)) || crate::text::numbers::is_absent(row.cell(column));
        let is_statistic = self.above.is_some_and(|row| ["Average", "Stdev"].contains(&row.cell(column)));
        let numbers = self.data.iter().filter(|row| is_height(row)).count();
        !self.plain[column].is_empty() && !is_statistic && 2 * numbers > self.data.len()
    }

    /// After `npeaks`, xcms counts the samples of each class that hold a feature.
    fn counts_samples(&self, column: usize) -> bool {
        let is_count = |row: &&Row| {
            row.cell(column).parse::<f64>().is_ok_and(|count| count.fract() == 0.0 && count <= self.names.len() as f64)
        };
        let first = self.plain.iter().position(|name| name == "npeaks").map_or(usize::MAX, |at| at + 1);
        column == first && self.data.iter().all(is_count)
            || column > first && self.data.iter().all(is_count) && self.counts_samples(column - 1)
    }

    /// Each sample's column and name.
    fn samples(&self, samples: Samples, time: usize) -> Vec<(usize, String)> {
        let named = |column: usize| (column, self.names[column].text.clone());
        let after = |last: usize| (last + 1..self.names.len()).filter(|column| self.holds_heights(*column));
        let place = |name: &&str| self.plain.iter().position(|own| own == name);
        let ending = |ending: &&str| {
            let columns =
                (0..self.names.len()).filter(|column| self.names[*column].text.to_lowercase().ends_with(ending));
            Some(columns.map(named).collect::<Vec<_>>()).filter(|columns| !columns.is_empty())
        };
        match samples {
            Samples::Besides(others) => {
                let is_sample =
                    |column: &usize| !others.contains(&self.plain[*column].as_str()) && !self.counts_samples(*column);
                after(time).filter(is_sample).map(named).collect()
            }
            Samples::After(last) => place(&last).into_iter().flat_map(after).map(named).collect(),
            Samples::Ending(endings) => endings.iter().find_map(ending).unwrap_or_default(),
            Samples::Datafile => {
                let own_name = |(column, name): (usize, String)| {
                    Some((column, name.strip_prefix("datafile:")?.rsplit_once(':')?.0.into()))
                };
                [":height", ":area"].iter().find_map(ending).into_iter().flatten().filter_map(own_name).collect()
            }
            Samples::Areas => {
                let own_name = |(column, name): (usize, &Name)| {
                    let file = name.text.strip_prefix("Area: ")?;
                    Some((column, file.rsplit_once(" (F").map_or(file, |(file, _)| file).into()))
                };
                self.names.iter().enumerate().filter_map(own_name).collect()
            }
            Samples::Long(heights) => heights.iter().find_map(place).map(named).into_iter().collect(),
        }
    }
}

impl Layout {
    /// Takes the columns of a known program's table of features, and says whether it is one.
    pub(super) fn choose_features(&mut self, names: &[Name], above: &[&Row], data: &[&Row]) -> bool {
        let plain = names.iter().map(|name| plain(&name.text)).collect();
        let columns = Columns { names, plain, above: above.last().copied(), data };
        let with_samples = |dialect: &'static Dialect| {
            let (mz, time) = dialect.find(&columns.plain)?;
            Some((dialect, mz, time, columns.samples(dialect.samples, time))).filter(|found| !found.3.is_empty())
        };
        let Some((dialect, mz, time, mut samples)) = DIALECTS.iter().find_map(with_samples) else { return false };
        (self.mz, self.names_mz, self.program) = (mz, true, Some(dialect.program));
        self.notation = Notation::of(data.iter().map(|row| row.cell(mz)));
        // Whatever a later step has added to such a table stands among its samples.
        if matches!(dialect.samples, Samples::Besides(_) | Samples::After(_)) {
            let kept = self.decide_samples(samples.iter().map(|sample| sample.0).collect(), names, data);
            samples.retain(|sample| kept.binary_search(&sample.0).is_ok());
        }
        let is_long = matches!(dialect.samples, Samples::Long(_));
        // In the other tables, a measure of quality is of all samples together.
        if is_long || dialect.program == "CoreMS" {
            self.choose_optional(names, data, Some(samples[0].0));
            self.has_negative_charges =
                self.charge.is_some_and(|column| data.iter().all(|row| row.cell(column).starts_with('-')));
        }
        let is_wide = samples.len() > 1;
        self.sample = self.sample.filter(|_| !is_wide);
        self.intensities = samples.into_iter().map(|(column, name)| (column, is_wide.then_some(name))).collect();
        (self.time, self.scan, self.has_gaps) = (Some((time, 1.0)), None, true);
        self.repeats_peaks = dialect.program == "CoreMS";
        let seconds_from = dialect.has_seconds.then_some(SHORTEST_RUN_SECONDS);
        self.timing = Timing { is_of_features: true, seconds_from, latest: 0.0 };
        true
    }
}
