//! The tables of features that LC programs write, each known by its names for the m/z and the retention time.

use super::Layout;
use super::group::Timing;
use super::names::Name;
use crate::{Notation, Row};

/// xcms and asari give seconds. A table of theirs whose times all lie below this was converted to minutes.
const SHORTEST_RUN_SECONDS: f64 = 60.0;

/// Where a program puts its samples.
#[derive(Clone, Copy)]
enum Samples {
    /// In the columns of numbers that follow the time, but for those of these names.
    Besides(&'static [&'static str]),
    /// In the columns of numbers that follow this one.
    After(&'static str),
    /// In the columns whose names have the first of these endings that any has.
    Ending(&'static [&'static str]),
    /// Likewise, with each sample's name between `datafile:` and the ending.
    Datafile,
    /// In rows, with their height in the first of these columns that there is.
    Long(&'static [&'static str]),
}

/// Names are in lower case, with only their letters and digits.
struct Dialect {
    program: &'static str,
    /// The m/z, the time, and any further columns that give the program away.
    marks: &'static [&'static str],
    has_seconds: bool,
    samples: Samples,
}

#[rustfmt::skip]
const XCMS: Samples = Samples::Besides(&[
    "mzmin", "mzmax", "rtmin", "rtmax", "npeaks", "mslevel", "peakidx", "featureidx", "isotopes", "adduct", "pcgroup",
    "fold", "tstat", "pvalue", "qvalue", "anova", "metlin", "featuregroup",
]);
#[rustfmt::skip]
const EL_MAVEN: Samples = Samples::Besides(&[
    "maxquality", "adductname", "isotopelabel", "note", "compound", "compoundid", "formula", "expectedrtdiff", "ppmdiff",
    "parent", "category", "database", "ms2eventcount", "fragnumionsmatched", "fragmentfractionmatched", "ticmatched",
    "dotproduct", "weigteddotproduct", "hypergeomscore", "spearmanrankcorrelation", "mzfragmenterror", "ms2purity",
]);
#[rustfmt::skip]
const ASARI: Samples = Samples::Besides(&[
    "rtimeleftbase", "rtimerightbase", "parentmasstrackid", "peakarea", "height", "cselectivity", "goodnessfitting", "snr",
    "detectioncounts", "ri",
]);

const fn dialect(
    program: &'static str,
    marks: &'static [&'static str],
    has_seconds: bool,
    samples: Samples,
) -> Dialect {
    Dialect { program, marks, has_seconds, samples }
}

const DIALECTS: [Dialect; 11] = [
    dialect("xcms", &["mzmed", "rtmed"], true, XCMS),
    dialect("xcms", &["mz", "rt", "rtmax", "into"], true, Samples::Long(&["maxo", "into"])),
    dialect("xcms", &["mz", "rt", "rtmax", "npeaks"], true, XCMS),
    dialect(
        "MZmine",
        &["rowmz", "rowretentiontime"],
        false,
        Samples::Ending(&["peak height", "peak area", "peak.area"]),
    ),
    dialect("MZmine", &["mz", "rt"], false, Samples::Datafile),
    dialect("MS-DIAL", &["averagemz", "averagertmin"], false, Samples::After("msmsspectrum")),
    dialect("MS-DIAL", &["precursormz", "rtmin", "peakid"], false, Samples::Long(&["height", "area"])),
    dialect("El-MAVEN", &["medmz", "medrt"], false, EL_MAVEN),
    dialect("asari", &["mz", "rtime", "rtimeleftbase"], true, ASARI),
    dialect("CoreMS", &["mz", "time", "calibratedmz"], false, Samples::Long(&["peakheight"])),
    dialect("CoreMS", &["mz", "time", "calibratedmz"], false, Samples::Ending(&[".raw", ".mzml", ".d"])),
];

fn plain(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

impl Dialect {
    /// The columns of its m/z and its time, if a header has all its marks.
    fn find(&self, names: &[String]) -> Option<(usize, usize)> {
        let place = |mark: &&str| names.iter().position(|name| name == mark);
        let places: Vec<usize> = self.marks.iter().map(place).collect::<Option<_>>()?;
        Some((places[0], places[1]))
    }
}

/// Whether a row is a header whose m/z has a name that would otherwise pass for a derived one.
pub(super) fn is_header(row: &Row) -> bool {
    let names: Vec<String> = row.cells().map(plain).collect();
    DIALECTS.iter().any(|dialect| dialect.program == "MS-DIAL" && dialect.find(&names).is_some())
}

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
        let is_height = |row: &&Row| Notation::is_number(row.cell(column)) || super::is_absent(row.cell(column));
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
        let Some((dialect, mz, time, samples)) = DIALECTS.iter().find_map(with_samples) else { return false };
        (self.mz, self.names_mz, self.program) = (mz, true, Some(dialect.program));
        self.notation = Notation::of(data.iter().map(|row| row.cell(mz)));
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
