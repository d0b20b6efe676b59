//! Injections that become one sample: technical replicates, and then the two polarities.

use std::collections::HashSet;

use krevelen_core::calibrate::Verdict;
use krevelen_core::chem::Polarity;
use krevelen_core::study::{Measured, Merged, Source};

use super::factors::{Factors, label};
use super::member::Member;
use super::metadata::Metadata;
use crate::error::{Error, Result};
use crate::words::some_of;

pub(super) type Sample = (Member, Measured);

/// Neither a blank nor a control.
pub(super) fn is_ordinary((member, sample): &Sample) -> bool {
    !member.is_control && !sample.is_blank
}

pub(super) struct Merger<'a> {
    pub metadata: &'a mut Metadata,
    pub factors: &'a Factors,
    pub warnings: &'a mut Vec<String>,
}

fn names(samples: &[Sample]) -> String {
    some_of(&samples.iter().map(|sample| sample.0.injections[0].name.as_str()).collect::<Vec<_>>())
}

/// One member for several, whose merged peaks come from `sources`. It is as doubtful as the worst of them.
fn united(name: &str, mut members: Vec<Member>, sources: &[Vec<Source>]) -> Member {
    let profile = |sources: &Vec<Source>| {
        let points = sources.iter().flat_map(|source| {
            let own = &members[source.injection].gathered.profiles[source.peak];
            own.iter().map(move |(time, height)| (*time, height * source.weight))
        });
        points.collect()
    };
    let are_runs = members.iter().all(|member| !member.gathered.profiles.is_empty());
    let profiles = if are_runs { sources.iter().map(profile).collect() } else { Vec::new() };
    let mut first = members.remove(0);
    (first.gathered.name, first.gathered.profiles, first.gathered.summary.input.sample) = (name.into(), profiles, None);
    for other in members {
        let (own, theirs) = (&mut first.gathered.summary, other.gathered.summary);
        let more: Vec<String> = theirs.warnings.into_iter().filter(|one| !own.warnings.contains(one)).collect();
        own.warnings.extend(more);
        own.settings.mode = own.settings.mode.filter(|mode| theirs.settings.mode == Some(*mode));
        if let Some(ions) = &mut own.settings.ions {
            let more: Vec<_> = theirs.settings.ions.into_iter().flatten().filter(|ion| !ions.contains(ion)).collect();
            ions.extend(more);
        }
        own.settings.elements =
            own.settings.elements.take().zip(theirs.settings.elements).map(|(own, theirs)| own.widened_by(&theirs));
        if matches!(theirs.calibration.verdict, Verdict::Doubtful | Verdict::Failed) {
            own.calibration = theirs.calibration;
        }
        first.gathered.lost.extend(other.gathered.lost);
        first.injections.extend(other.injections);
        first.agreement =
            first.agreement.into_iter().chain(other.agreement).min_by(|a, b| a.shared.total_cmp(&b.shared));
    }
    first
}

impl Merger<'_> {
    /// The samples that share a value in some columns and an `extra` key, in the order of the first of each. Blanks,
    /// controls and samples without a value stay alone, and have no name here.
    fn sets<K: PartialEq>(
        &mut self,
        samples: Vec<Sample>,
        (flag, columns): (&str, &[usize]),
        extra: impl Fn(&Measured) -> K,
    ) -> Vec<(String, Vec<Sample>)> {
        let (mut sets, mut loose) = (Vec::<(String, Vec<Sample>)>::new(), Vec::new());
        for one in samples {
            let (may_merge, (member, sample)) = (is_ordinary(&one) && one.1.heights().next().is_some(), one);
            let name = if may_merge { label(self.metadata, member.row, columns) } else { String::new() };
            loose.extend((may_merge && name.is_empty()).then(|| member.gathered.name.clone()));
            match sets.iter_mut().find(|set| !name.is_empty() && set.0 == name && extra(&set.1[0].1) == extra(&sample))
            {
                Some(set) => set.1.push((member, sample)),
                None => sets.push((name, vec![(member, sample)])),
            }
        }
        self.warnings.extend((!loose.is_empty()).then(|| {
            let loose = some_of(&loose.iter().map(String::as_str).collect::<Vec<_>>());
            format!("these have no value for {flag}, and each stays a sample of its own: {loose}")
        }));
        sets
    }

    /// The first row keeps what all rows say alike. They must not differ in the design.
    fn merge_rows(&mut self, flag: &str, name: &str, set: &[Sample]) -> Result<()> {
        for column in 0..self.metadata.names.len() {
            let mut values: Vec<&str> = set.iter().map(|sample| self.metadata.cell(sample.0.row, column)).collect();
            values.sort_unstable();
            values.dedup();
            values.retain(|value| !value.is_empty());
            if values.len() > 1
                && self.factors.of_design().chain(self.factors.join.iter().copied()).any(|own| own == column)
            {
                return Err(Error::Usage(format!(
                    "{flag}: the injections of {name:?} differ in {} ({}), so they are not one sample. Name the columns that tell samples apart, as in {flag} site,depth",
                    self.metadata.names[column],
                    some_of(&values)
                )));
            }
            let value = match values[..] {
                _ if self.metadata.sample == Some(column) => name.into(),
                [only] => only.into(),
                _ if self.metadata.file == Some(column) => values.join("; "),
                _ => String::new(),
            };
            self.metadata.set(set[0].0.row, column, value);
        }
        Ok(())
    }

    fn replicates(&mut self, samples: Vec<Sample>) -> Result<Vec<Sample>> {
        let (factors, mut merged) = (self.factors, Vec::new());
        let polarity = |sample: &Measured| (!factors.join.is_empty()).then_some(sample.polarity);
        for (name, set) in self.sets(samples, ("--replicate", &factors.replicate), polarity) {
            if name.is_empty() {
                merged.extend(set);
                continue;
            }
            if set.iter().any(|sample| sample.1.polarity != set[0].1.polarity) {
                return Err(Error::Usage(format!(
                    "--replicate: {name:?} has injections of both polarities ({}); give --join too",
                    names(&set)
                )));
            }
            self.merge_rows("--replicate", &name, &set)?;
            let (mut members, spectra): (Vec<Member>, Vec<Measured>) = set.into_iter().unzip();
            let (own, agreement) = Merged::of_replicates(&spectra.iter().collect::<Vec<_>>());
            if members.len() > 1 {
                members
                    .iter_mut()
                    .zip(&agreement.distances)
                    .for_each(|(one, far)| one.injections[0].distance = Some(*far));
                members[0].agreement = Some(agreement);
            }
            merged.push((united(&name, members, &own.sources), own.sample));
        }
        Ok(merged)
    }

    fn polarities(&mut self, samples: Vec<Sample>) -> Result<Vec<Sample>> {
        let (mut joined, mut halves) = (Vec::new(), Vec::new());
        for (name, set) in self.sets(samples, ("--join", &self.factors.join), |_| ()) {
            if name.is_empty() {
                joined.extend(set);
                continue;
            }
            if let Some(twice) =
                Polarity::ALL.iter().find(|own| set.iter().filter(|one| one.1.polarity == **own).count() > 1)
            {
                return Err(Error::Usage(format!(
                    "--join: {name:?} has several spectra of the polarity {twice} ({}); if they are replicates, give --replicate too",
                    names(&set)
                )));
            }
            self.merge_rows("--join", &name, &set)?;
            halves.extend((set.len() == 1).then(|| name.clone()));
            let (members, spectra): (Vec<Member>, Vec<Measured>) = set.into_iter().unzip();
            let own = Merged::side_by_side(&spectra.iter().collect::<Vec<_>>());
            joined.push((Member { polarities: spectra, ..united(&name, members, &own.sources) }, own.sample));
        }
        self.warnings.extend((!halves.is_empty()).then(|| {
            let halves = some_of(&halves.iter().map(String::as_str).collect::<Vec<_>>());
            format!("these have one polarity only, and so differ from the others by all that it lacks: {halves}")
        }));
        Ok(joined)
    }

    pub fn merge(&mut self, mut samples: Vec<Sample>) -> Result<Vec<Sample>> {
        if !self.factors.replicate.is_empty() {
            samples = self.replicates(samples)?;
        }
        if !self.factors.join.is_empty() {
            samples = self.polarities(samples)?;
        }
        // An injection that gave no formula, a blank or a control may have the name that its sample now takes.
        let mut taken: HashSet<String> = HashSet::new();
        let mut order: Vec<usize> = (0..samples.len()).collect();
        order.sort_by_key(|at| std::cmp::Reverse(samples[*at].0.injections.len()));
        for at in order {
            while !taken.insert(samples[at].0.gathered.name.clone()) {
                samples[at].0.gathered.name += "_injection";
            }
        }
        Ok(samples)
    }
}
