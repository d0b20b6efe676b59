//! Two tables of one spectrum, peak by peak: what agrees, what differs, and why.

mod matching;
mod side;

use std::collections::BTreeMap;
use std::path::Path;

use krevelen_io::{Column, Table};

use crate::draw::figure::dataset::Dataset;
use crate::error::{Error, Result};
use crate::input::files::result_name;
use crate::results::analysis::Analysis;
use crate::results::summary::Summary;
use crate::settings::Settings;
use crate::study::folder::Study;
use side::{Likeness, Name, Side, likeness};

const AGREEMENTS: [&str; 4] = ["same", "different", "first only", "second only"];
/// Two tables are hardly of one spectrum if fewer of the second's named rows than this are peaks of the first.
const LEAST_MATCHED: f64 = 0.5;

/// How two tables of one spectrum agree.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Agreement {
    /// A row for each peak that either names. Its `agreement` is `same`, `different`, `first only` or `second only`.
    pub peaks: Table,
    /// Their numbers: of all, by element group and by heteroatom class. A peak counts under its first name.
    pub counts: Table,
    /// What the user should know before trusting them.
    pub warnings: Vec<String>,
}

/// One peak: its row in each table, where that has one.
struct Pair {
    rows: [Option<usize>; 2],
    mz: f64,
    agreement: &'static str,
}

/// The run behind one of our peak tables, done again so that it can explain itself.
fn run_behind(table: &Path) -> Result<Option<Analysis>> {
    if let Some((study, sample)) = Study::behind(table) {
        return study.analysis(&sample).map(Some);
    }
    let Some(name) = table.file_name().and_then(|name| result_name(name.to_str()?)) else { return Ok(None) };
    let saved = table.with_file_name(format!("{name}.summary.json"));
    if !saved.is_file() {
        return Ok(None);
    }
    let summary = Summary::from_file(&saved)?;
    // The table can be compared as it stands where its run cannot be repeated, as when a list of suspects has moved.
    Ok(Analysis::of(name, crate::study::reread::spectrum(table, &summary)?, &summary.settings).ok())
}

/// A table of formulae as it stands. A peak list is refused, and not assigned.
fn table_of_formulae(path: &Path, settings: &Settings) -> Result<Dataset> {
    Dataset::of_formulae(path, &krevelen_io::Source::open(path)?, settings)?
        .ok_or_else(|| Error::Input(format!("{}: it holds no formulae to compare with", path.display())))
}

/// Sets two tables of one spectrum side by side. The first may be a peak list too, which is then assigned with `settings`.
/// Where it is ours, each difference says why our formula won.
///
/// ```no_run
/// let agreement = krevelen::compare("river.peaks.csv", "river-corems.csv", &Default::default())?;
/// println!("{} peaks have a name in either", agreement.peaks.rows());
/// # Ok::<(), krevelen::Error>(())
/// ```
pub fn compare(ours: impl AsRef<Path>, theirs: impl AsRef<Path>, settings: &Settings) -> Result<Agreement> {
    settings.check()?;
    let (ours, theirs) = (ours.as_ref(), table_of_formulae(theirs.as_ref(), settings)?);
    let source = krevelen_io::Source::open(ours)?;
    // The columns and the sample that the settings name are those of the second table, if the first is a result.
    match Dataset::of_formulae(ours, &source, &Settings { sample: None, sheet: None, ..settings.for_own_tables() })? {
        Some(table) => agreement(&table, &theirs, run_behind(ours)?.as_ref()),
        None => {
            let analysis = crate::input::assign_one(ours, &source, settings)?;
            agreement(&Dataset::from(&analysis), &theirs, Some(&analysis))
        }
    }
}

impl Analysis {
    /// As [`compare`], with this as the first table.
    pub fn compare(&self, theirs: impl AsRef<Path>, settings: &Settings) -> Result<Agreement> {
        agreement(&Dataset::from(self), &table_of_formulae(theirs.as_ref(), settings)?, Some(self))
    }
}

/// Of several rows for one peak, as programs give for their candidates, the one that agrees best counts.
fn pairs([ours, theirs]: &[Side; 2]) -> Result<(Vec<Pair>, f64)> {
    let (their_rows, our_rows) = (theirs.rows("mz")?, ours.rows("mz")?);
    let matched = [&our_rows, &ours.rows("mz_calibrated")?].map(|rows| matching::nearest(rows, &their_rows));
    let miss =
        |matches: &Vec<Option<(usize, f64)>>| matches.iter().map(|own| own.map_or(5.0, |own| own.1)).sum::<f64>();
    let matches = &matched[usize::from(miss(&matched[1]) < miss(&matched[0]))];
    let (mut partners, mut pairs) = (vec![None::<(Likeness, usize)>; our_rows.len()], Vec::new());
    let named: Vec<(usize, &Name)> =
        theirs.names.iter().enumerate().filter_map(|(row, name)| Some((row, name.as_ref()?))).collect();
    for (row, name) in &named {
        let Some((own, _)) = matches[*row] else {
            pairs.extend(their_rows[*row].0.map(|mz| Pair { rows: [None, Some(*row)], mz, agreement: AGREEMENTS[3] }));
            continue;
        };
        let likeness = ours.names[own].as_ref().map_or(Likeness::Different, |own| likeness(own, name));
        partners[own] = partners[own].filter(|earlier| earlier.0 <= likeness).or(Some((likeness, *row)));
    }
    let share_matched = 1.0 - pairs.len() as f64 / named.len().max(1) as f64;
    // A table that leaves out all isotopologues does not disagree about each of them.
    let has_isotopologues = named.iter().any(|own| own.1.is_isotopologue);
    for (row, (partner, name)) in partners.into_iter().zip(&ours.names).enumerate() {
        let agreement = match (name, partner) {
            (Some(_), Some((likeness, _))) => AGREEMENTS[usize::from(likeness != Likeness::Same)],
            (Some(name), None) if has_isotopologues || !name.is_isotopologue => AGREEMENTS[2],
            (None, Some(_)) => AGREEMENTS[3],
            _ => continue,
        };
        pairs.extend(our_rows[row].0.map(|mz| Pair { rows: [Some(row), partner.map(|own| own.1)], mz, agreement }));
    }
    pairs.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    Ok((pairs, share_matched))
}

fn why(pair: &Pair, [ours, theirs]: &[Side; 2], analysis: Option<&Analysis>) -> Option<String> {
    let theirs = theirs.names[pair.rows[1]?].as_ref().filter(|_| pair.agreement != AGREEMENTS[0])?;
    let Some(row) = pair.rows[0] else { return Some("The first table has no peak there.".into()) };
    let own = ours.names[row].as_ref();
    if own.is_some_and(|own| likeness(own, theirs) == Likeness::SameIon) {
        return Some("Both are the same ion, read as another molecule with another adduct.".into());
    }
    if theirs.is_isotopologue {
        return Some(
            "The second table takes it for an isotopologue of a formula that the first does not give that peak.".into(),
        );
    }
    // A later version may name the peak otherwise than the saved table does.
    let is_as_saved = |run: &&Analysis| {
        run.peaks()
            .get(row)
            .is_some_and(|peak| own.is_none() || peak.call.map(|call| call.formula) == own.map(|own| own.formula))
    };
    Some(analysis.filter(is_as_saved)?.why_not(row, &theirs.formula))
}

fn count_table(pairs: &[Pair], sides: &[Side; 2]) -> Table {
    let mut counts: BTreeMap<(usize, String), [f64; 4]> = BTreeMap::new();
    for pair in pairs {
        let Some(name) = (0..2).find_map(|side| sides[side].names[pair.rows[side]?].as_ref()) else { continue };
        for key in ["all".into(), name.formula.element_group(), name.formula.class()].into_iter().enumerate() {
            counts.entry(key).or_default()[AGREEMENTS.iter().position(|own| *own == pair.agreement).unwrap_or(0)] +=
                1.0;
        }
    }
    let mut rows: Vec<_> = counts.into_iter().collect();
    rows.sort_by_key(|((by, _), counts)| (*by, std::cmp::Reverse(counts.iter().sum::<f64>() as u64)));
    let keys = [
        Column::texts("by", rows.iter().map(|row| Some(["all", "element_group", "class"][row.0.0]))),
        Column::texts("class", rows.iter().map(|row| Some(row.0.1.clone()))),
    ];
    let counted =
        |at: usize| Column::integers(AGREEMENTS[at].replace(' ', "_"), rows.iter().map(|row| Some(row.1[at])));
    keys.into_iter().chain((0..AGREEMENTS.len()).map(counted)).collect()
}

fn agreement(ours: &Dataset, theirs: &Dataset, analysis: Option<&Analysis>) -> Result<Agreement> {
    let sides = [Side::of(ours), Side::of(theirs)];
    let (pairs, share_matched) = pairs(&sides)?;
    let heights = [ours, theirs].map(|data| data.numbers("intensity").unwrap_or(vec![None; data.formulae.len()]));
    let probabilities = ours.numbers("probability").unwrap_or(vec![None; ours.formulae.len()]);
    let name = |pair: &Pair, side: usize| sides[side].names[pair.rows[side]?].as_ref();
    let mut columns = vec![
        Column::numbers("mz", pairs.iter().map(|pair| Some(pair.mz))),
        Column::numbers("intensity", pairs.iter().map(|pair| (0..2).find_map(|side| heights[side][pair.rows[side]?]))),
        Column::texts("agreement", pairs.iter().map(|pair| Some(pair.agreement))),
    ];
    for (side, end) in ["first", "second"].into_iter().enumerate() {
        let names = || pairs.iter().map(|pair| name(pair, side));
        columns.extend([
            Column::texts(format!("formula_{end}"), names().map(|name| Some(name?.formula.to_string()))),
            Column::texts(format!("ion_{end}"), names().map(|name| Some(name?.ion.as_ref()?.to_string()))),
            Column::integers(format!("isotopologue_{end}"), names().map(|name| name?.is_isotopologue.then_some(1.0))),
        ]);
    }
    columns.extend([
        Column::numbers("probability", pairs.iter().map(|pair| probabilities[pair.rows[0]?])),
        Column::texts("why", pairs.iter().map(|pair| why(pair, &sides, analysis))),
    ]);
    let mut warnings: Vec<String> = theirs
        .warnings
        .iter()
        .map(|warning| format!("{}: {}", theirs.name, warning.replace("drawn", "compared")))
        .collect();
    warnings.extend((share_matched < LEAST_MATCHED).then(|| {
        format!(
            "only {:.0}% of the formulae of {} lie on a peak of {}; the tables may be of different spectra, or one may give neutral masses",
            100.0 * share_matched,
            theirs.name,
            ours.name
        )
    }));
    warnings.extend((analysis.is_none() && ours.has("runner_up")).then(|| {
        format!(
            "the run of {} could not be repeated from a summary beside it, so most differences have no reason",
            ours.name
        )
    }));
    Ok(Agreement { counts: count_table(&pairs, &sides), peaks: columns.into_iter().collect(), warnings })
}
