//! The LC programs whose tables of features are known, each by its names for the m/z and the retention time.

use crate::Row;

/// Where a program puts its samples.
#[derive(Clone, Copy)]
pub(super) enum Samples {
    /// In the columns of numbers that follow the time, but for those of these names.
    Besides(&'static [&'static str]),
    /// In the columns of numbers that follow this one.
    After(&'static str),
    /// In the columns whose names have the first of these endings that any has.
    Ending(&'static [&'static str]),
    /// Likewise, with each sample's name between `datafile:` and the ending.
    Datafile,
    /// In the columns that are named as `Area: NAME.raw (F1)` is.
    Areas,
    /// In rows, with their height in the first of these columns that there is.
    Long(&'static [&'static str]),
}

/// Names are in lower case, with only their letters and digits.
pub(super) struct Dialect {
    pub program: &'static str,
    /// The m/z, the time, and any further columns that give the program away.
    pub marks: &'static [&'static str],
    pub has_seconds: bool,
    pub samples: Samples,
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

pub(super) const fn dialect(
    program: &'static str,
    marks: &'static [&'static str],
    has_seconds: bool,
    samples: Samples,
) -> Dialect {
    Dialect { program, marks, has_seconds, samples }
}

pub(super) const DIALECTS: [Dialect; 12] = [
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
    dialect("Compound Discoverer", &["mz", "rtmin"], false, Samples::Areas),
    dialect("El-MAVEN", &["medmz", "medrt"], false, EL_MAVEN),
    dialect("asari", &["mz", "rtime", "rtimeleftbase"], true, ASARI),
    dialect("CoreMS", &["mz", "time", "calibratedmz"], false, Samples::Long(&["peakheight"])),
    dialect("CoreMS", &["mz", "time", "calibratedmz"], false, Samples::Ending(&[".raw", ".mzml", ".d"])),
];

pub(super) fn plain(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

impl Dialect {
    /// The columns of its m/z and its time, if a header has all its marks.
    pub(super) fn find(&self, names: &[String]) -> Option<(usize, usize)> {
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
