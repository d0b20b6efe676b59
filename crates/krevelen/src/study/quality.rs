//! Which samples need a second look, and whether they can be compared at all.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use krevelen_core::calibrate::Verdict;
use krevelen_core::recognise::Preset;
use krevelen_core::stats::median;
use krevelen_core::study::Distances;

use super::matrix::Matrix;
use crate::settings::declared::Declares;
use crate::words::some_of;

/// A sample has few formulae below this share of the median.
const FEW: f64 = 0.5;
/// A sample is far from its replicates if the nearest is this many times further than is usual in the study,
const FAR: f64 = 2.0;
/// and further than this, which repeat measurements of one solution reach.
const LEAST_FAR: f64 = 0.05;
/// A sample is the odd one if at most this share of the samples has its polarity, or its kind.
const ODD: f64 = 0.34;
/// Settings that do not bear on the formulae, or that follow from others that are reported.
const HARMLESS: [&str; 7] = ["mz-column", "intensity-column", "sample", "sheet", "scans", "time", "columns"];

#[derive(Default, Clone)]
pub(crate) struct Quality {
    /// The distance to the nearest other sample of its group.
    pub replicate_distance: Option<f64>,
    pub flags: Vec<&'static str>,
}

/// The lesser of two middle distances, so that one stray sample of a few does not set what is usual.
fn usual(distances: impl Iterator<Item = f64>) -> f64 {
    median(distances.map(|distance| -distance)).map_or(0.0, |median| -median)
}

/// For each sample, whether an earlier one has the very same peaks. Given formulae may have no heights to tell by.
fn copies(matrix: &Matrix) -> Vec<bool> {
    let mut seen = HashSet::new();
    let is_copy = |sample: &krevelen_core::study::Measured| {
        let mut hasher = DefaultHasher::new();
        sample.peaks.iter().for_each(|peak| [peak.measured, peak.intensity].map(f64::to_bits).hash(&mut hasher));
        !seen.insert(hasher.finish()) && !matrix.options.keep_formulae
    };
    matrix.measured.iter().map(is_copy).collect()
}

pub(super) fn judge(matrix: &Matrix, distances: &Distances) -> Vec<Quality> {
    let mut qualities = vec![Quality::default(); matrix.members.len()];
    for group in matrix.group_places() {
        for one in &group {
            let others = group.iter().filter(|other| *other != one).map(|other| distances.between(*one, *other));
            qualities[matrix.compared[*one]].replicate_distance = others.reduce(f64::min);
        }
    }
    let far = (FAR * usual(qualities.iter().filter_map(|quality| quality.replicate_distance))).max(LEAST_FAR);
    let injection_distances = |one: usize| matrix.members[one].injections.iter().filter_map(|own| own.distance);
    let far_injection = (FAR * usual((0..matrix.members.len()).flat_map(injection_distances))).max(LEAST_FAR);
    let count = |one: usize| matrix.alignment.cells[one].len() as f64;
    let few = FEW * median(matrix.compared.iter().map(|one| count(*one))).unwrap_or(0.0);
    let settings = |one: usize| &matrix.members[one].gathered.summary.settings;
    let is_odd = |one: usize, is_alike: &dyn Fn(usize) -> bool| {
        let alike = matrix.compared.iter().filter(|other| is_alike(**other)).count() as f64;
        matrix.compared.binary_search(&one).is_ok() && alike <= ODD * matrix.compared.len() as f64
    };
    let (kind, copies) = (|one: usize| settings(one).preset.and_then(Preset::kind), copies(matrix));
    for (one, quality) in qualities.iter_mut().enumerate().filter(|(one, _)| !matrix.measured[*one].is_blank) {
        let summary = &matrix.members[one].gathered.summary;
        let flags = [
            (matches!(summary.calibration.verdict, Verdict::Doubtful | Verdict::Failed), "bad calibration"),
            (count(one) < few.max(1.0), "few formulae"),
            (quality.replicate_distance.is_some_and(|distance| distance > far), "far from replicates"),
            (summary.error_rate.is_some_and(|rate| !rate.agree), "decoys disagree"),
            (is_odd(one, &|other| settings(other).mode == settings(one).mode), "other polarity"),
            (is_odd(one, &|other| kind(other) == kind(one)), "other kind"),
            (copies[one], "copy of another"),
            (injection_distances(one).any(|distance| distance > far_injection), "injections disagree"),
        ];
        quality.flags.extend(flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1));
    }
    qualities
}

/// One warning for each kind of flag, for each setting in which samples differ, and for each that their own runs gave.
pub(super) fn warnings(matrix: &Matrix, qualities: &[Quality]) -> Vec<String> {
    let mut by_flag: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (one, quality) in qualities.iter().enumerate() {
        quality.flags.iter().for_each(|flag| by_flag.entry(flag).or_default().push(matrix.name(one)));
        if !matrix.measured[one].is_blank
            && !matrix.controls.contains(&one)
            && matrix.compared.binary_search(&one).is_err()
        {
            by_flag.entry("no formulae, and so left out of the comparison").or_default().push(matrix.name(one));
        }
    }
    let flagged = by_flag.into_iter().map(|(flag, names)| format!("{flag}: {}", some_of(&names)));
    let loose = matrix.alignment.unanchored_blanks.iter().map(|one| {
        format!(
            "the blank {} shares too few peaks with the samples to be calibrated on them, and is matched within 1 ppm",
            matrix.name(*one)
        )
    });
    let warned: Vec<usize> = matrix
        .compared
        .iter()
        .copied()
        .filter(|one| !matrix.members[*one].gathered.summary.warnings.is_empty())
        .collect();
    let own = warned.first().map(|first| {
        let names: Vec<&str> = warned.iter().map(|one| matrix.name(*one)).collect();
        format!(
            "{} had warnings, which samples.csv lists; the first is: {}",
            some_of(&names),
            matrix.members[*first].gathered.summary.warnings[0]
        )
    });
    let is_empty_blank = |one: &usize| matrix.measured[*one].is_blank && matrix.alignment.cells[*one].is_empty();
    let empty = (0..matrix.members.len()).filter(|one| matrix.options.keep_formulae && is_empty_blank(one));
    let empty = empty.map(|one| format!("the blank {} has no formulae, and so takes none out", matrix.name(one)));
    let of_design = slips_in_groups(matrix).into_iter().chain(matrix.design_warnings());
    differences(matrix).into_iter().chain(of_design).chain(flagged).chain(loose).chain(empty).chain(own).collect()
}

/// Samples without a group, and groups or pairs whose names differ only in case or spacing.
fn slips_in_groups(matrix: &Matrix) -> Vec<String> {
    let has_group =
        |one: &usize| matrix.options.group.is_empty() || matrix.groups.iter().any(|group| group.1.contains(one));
    let loose: Vec<&str> = matrix.compared.iter().filter(|one| !has_group(one)).map(|one| matrix.name(*one)).collect();
    let twins = [("groups", &matrix.groups), ("pairs", &matrix.pairs)].into_iter().flat_map(|(what, sets)| {
        let mut spellings = BTreeMap::new();
        sets.iter().filter_map(move |(name, _)| {
            let earlier = spellings.insert(name.to_lowercase().replace([' ', '_'], ""), name)?;
            Some(format!("{earlier:?} and {name:?} are taken as two {what}; if they are one, spell them alike"))
        })
    });
    let loose =
        (!loose.is_empty()).then(|| format!("in no group, and so in no test between groups: {}", some_of(&loose)));
    twins.chain(loose).collect()
}

/// The settings in which samples differ. Ions, elements and bounds that each sample's data chose for it are no fault;
/// a polarity or a preset is, since it changes what a peak is called.
fn differences(matrix: &Matrix) -> Vec<String> {
    let settings = || matrix.compared.iter().map(|one| &matrix.members[*one].gathered.summary.settings);
    let mut walls: BTreeSet<String> = settings().flat_map(|own| own.as_asked().to_map()).map(|entry| entry.0).collect();
    walls.extend(["preset", "mode"].map(String::from));
    let mut values: BTreeMap<String, BTreeMap<String, Vec<&str>>> = BTreeMap::new();
    for one in &matrix.compared {
        for (name, value) in matrix.members[*one].gathered.summary.settings.to_map() {
            let value = value.as_str().map_or_else(|| value.to_string(), Into::into);
            values.entry(name).or_default().entry(value).or_default().push(matrix.name(*one));
        }
    }
    values.retain(|name, values| values.len() > 1 && walls.contains(name) && !HARMLESS.contains(&name.as_str()));
    if values.contains_key("preset") {
        values.retain(|name, _| {
            !["elements", "ions", "dbe", "h-c", "o-c", "n-c", "dbe-o", "boundary"].contains(&name.as_str())
        });
    }
    // Presets of one kind of sample differ only in where the search starts.
    if settings()
        .map(|own| own.preset.and_then(Preset::kind))
        .collect::<Vec<_>>()
        .windows(2)
        .all(|two| two[0].is_some() && two[0] == two[1])
    {
        values.remove("preset");
    }
    if values.contains_key("mode") {
        values.remove("ions");
    }
    let warning = |(name, values): (String, BTreeMap<String, Vec<&str>>)| {
        let parts: Vec<String> =
            values.iter().take(3).map(|(value, names)| format!("{value} in {}", some_of(names))).collect();
        match name.as_str() {
            "mode" => format!(
                "the samples differ in polarity, so {}: {}. If they are the two polarities of each sample, give --join",
                if matrix.options.sum_ions {
                    "their distances show mostly that"
                } else {
                    "they share no ions and their distances say little"
                },
                parts.join("; ")
            ),
            _ => format!(
                "the samples differ in the setting {name}: {}. Give --{name} to treat all alike",
                parts.join("; ")
            ),
        }
    };
    values.into_iter().map(warning).collect()
}
