//! From the spectra to the samples that are compared: chosen, cut at one limit, freed of drift, and merged.

use krevelen_core::chem::Polarity;
use krevelen_core::study::{CommonLimit, Controls, Drift, LEAST_CONTROLS, Measured};
use krevelen_io::Column;

use super::factors::{Factors, find};
use super::member::Member;
use super::merge::{Merger, Sample, is_ordinary};
use super::metadata::Metadata;
use super::options::Resolved;
use crate::error::{Error, Result};
use crate::words::some_of;

/// A warning is given if the common limit takes this share of the formulae.
const MUCH_CUT: f64 = 0.5;

/// What was done to the samples before they were aligned.
#[derive(Default)]
pub(crate) struct Preparation {
    /// The formulae, over all spectra, that lay below the common limit.
    pub below_limit: Option<usize>,
    pub drift: Option<Drift>,
    /// Whether `injections.csv` is written.
    pub lists_injections: bool,
}

/// Blanks and controls serve all samples, unless they have a value that fails the condition.
fn choose(samples: &mut Vec<Sample>, metadata: &Metadata, conditions: &str) -> Result<()> {
    let names: Vec<&str> = metadata.names.iter().map(String::as_str).collect();
    for condition in conditions.split(" and ") {
        let place = find("column", condition.split(['<', '>', '=', '!']).next().unwrap_or_default().trim(), &names)?;
        let cells: Vec<&str> = samples.iter().map(|sample| metadata.cell(sample.0.row, place)).collect();
        let texts = Column::texts(names[place], cells.iter().map(|cell| Some(cell.to_string())));
        let (column, mut rows) = (texts.inferred(), (0..samples.len()).collect());
        crate::conditions::keep(&mut rows, condition, |_| Ok(column.clone()))?;
        if !rows.iter().any(|row| is_ordinary(&samples[*row])) {
            let mut values: Vec<&str> = cells.into_iter().filter(|cell| !cell.is_empty()).collect();
            values.sort_unstable();
            values.dedup();
            return Err(Error::Input(format!("no sample meets {condition:?}; the column holds {}", some_of(&values))));
        }
        let mut stays = (0..samples.len())
            .map(|at| rows.contains(&at) || cells[at].is_empty() && !is_ordinary(&samples[at]))
            .collect::<Vec<_>>()
            .into_iter();
        samples.retain(|_| stays.next() == Some(true));
    }
    Ok(())
}

/// Gives each spectrum its detection limit. With `cuts`, counts the formulae that it takes from them all.
fn limit(samples: &mut [Sample], cuts: bool, warnings: &mut Vec<String>) -> Option<usize> {
    let (mut cut, all) =
        (0, samples.iter().filter(|one| !one.1.is_blank).map(|one| one.1.heights().count()).sum::<usize>());
    for polarity in Polarity::ALL {
        let setters = samples.iter().filter(|one| is_ordinary(one) && one.1.polarity == *polarity);
        let common = CommonLimit::of(&setters.map(|one| &one.1).collect::<Vec<_>>());
        for (member, sample) in samples.iter_mut().filter(|one| !one.1.is_blank && one.1.polarity == *polarity) {
            member.injections[0].limit = common.own(sample);
            cut += if cuts { common.cut(sample) } else { 0 };
        }
    }
    let relative = |member: &&Member| member.limit().map_or(0.0, |limit| limit.relative);
    let members = samples.iter().filter(|one| is_ordinary(one)).map(|one| &one.0);
    let dullest = members.max_by(|a, b| relative(a).total_cmp(&relative(b)));
    warnings.extend(dullest.filter(|_| cut as f64 > MUCH_CUT * all as f64).map(|member| {
        let (percent, name) = (100.0 * cut as f64 / all as f64, &member.gathered.name);
        format!("--common-limit takes {percent:.0}% of the formulae. The least sensitive sample is {name}; if it failed, leave it out")
    }));
    cuts.then_some(cut)
}

fn read_orders(samples: &mut [Sample], metadata: &Metadata, column: usize) {
    let cells: Vec<&str> = samples.iter().map(|sample| metadata.cell(sample.0.row, column)).collect();
    let (orders, _) = super::numbers::read(&cells, metadata.has_semicolons);
    samples.iter_mut().zip(orders).for_each(|(sample, order)| sample.0.injections[0].order = order);
}

/// Measures the drift in the controls of each polarity, and takes it from every spectrum if it `corrects`.
fn drift(samples: &mut [Sample], corrects: bool) -> Result<Option<Drift>> {
    let (order, mut all) = (|one: &Sample| one.0.injections[0].order, Vec::new());
    for polarity in Polarity::ALL {
        let is_own = |one: &Sample| !one.1.is_blank && one.1.polarity == *polarity && one.0.injections[0].signal > 0.0;
        let own: Vec<usize> = (0..samples.len()).filter(|at| is_own(&samples[*at])).collect();
        let (ordered, loose): (Vec<usize>, Vec<usize>) = own.iter().partition(|at| order(&samples[**at]).is_some());
        let places: Vec<usize> = ordered.iter().copied().filter(|at| samples[*at].0.is_control).collect();
        let spectra = places.iter().filter_map(|at| Some((order(&samples[*at])?, &samples[*at].1)));
        let controls = Controls::new(&spectra.collect::<Vec<(f64, &Measured)>>());
        if corrects && !own.is_empty() {
            let loose: Vec<&str> = loose.iter().map(|at| samples[*at].0.gathered.name.as_str()).collect();
            if !loose.is_empty() {
                return Err(Error::Usage(format!(
                    "--correct-drift: these have no number in the order of injection: {}",
                    some_of(&loose)
                )));
            }
            let controls = controls.as_ref().ok_or_else(|| {
                Error::Usage(format!(
                    "--correct-drift needs {LEAST_CONTROLS} quality controls of each polarity, at different places in the order; {polarity} has {}",
                    places.len()
                ))
            })?;
            for at in ordered {
                let (as_control, order) =
                    (places.iter().position(|own| *own == at), order(&samples[at]).unwrap_or(0.0));
                let (member, sample) = &mut samples[at];
                for (peak, factor) in controls.corrections(sample, order, as_control).into_iter().enumerate() {
                    sample.peaks[peak].intensity *= factor;
                    member.gathered.profiles.get_mut(peak).into_iter().flatten().for_each(|point| point.1 *= factor);
                }
            }
        }
        all.extend(controls);
    }
    Ok(Controls::drift(&all))
}

pub(super) fn prepare(
    mut samples: Vec<Sample>,
    (metadata, factors): (&mut Metadata, &Factors),
    options: &Resolved,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Sample>, Preparation)> {
    if let Some(conditions) = &options.only {
        choose(&mut samples, metadata, conditions).map_err(|error| error.about("--where"))?;
    }
    if !samples.iter().any(is_ordinary) {
        let what = if samples.iter().any(|one| one.0.is_control) { "a quality control or a blank" } else { "a blank" };
        return Err(Error::Input(format!("the metadata marks every sample as {what}, so there is nothing to study")));
    }
    factors.order.into_iter().for_each(|column| read_orders(&mut samples, metadata, column));
    let preparation = Preparation {
        below_limit: limit(&mut samples, options.common_limit, warnings),
        drift: drift(&mut samples, options.correct_drift)?,
        lists_injections: factors.order.is_some() || !factors.replicate.is_empty() || !factors.join.is_empty(),
    };
    for (member, sample) in samples.iter_mut().filter(|one| preparation.lists_injections && !one.1.is_blank) {
        member.injections[0].heights = sample.heights().collect();
    }
    Ok((Merger { metadata, factors, warnings }.merge(samples)?, preparation))
}
