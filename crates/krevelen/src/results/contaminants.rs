//! The contaminants of one sample: which they are, and what they do to its means.

use std::collections::{BTreeMap, HashMap};

use krevelen_core::chem::{Formula, Polarity};
use krevelen_core::composition::{Means, Member, Share};
use krevelen_core::contaminants::{foreign, prominent};
use krevelen_core::descriptors::{Conventions, Descriptor};
use krevelen_core::recognise::{Preset, SampleKind};
use serde::{Deserialize, Serialize};

use crate::settings::Settings;
use crate::settings::values::Contaminants;

/// The means that are compared, each with its label and the shift that is worth a warning. Differences of this size
/// between samples are commonly read as differences in their chemistry.
pub(crate) const COMPARED_MEANS: [(&str, &str, f64); 5] = [
    ("h_c", "H/C", 0.03),
    ("o_c", "O/C", 0.02),
    ("dbe", "DBE", 0.5),
    ("ai_mod", "AImod", 0.02),
    ("nosc", "NOSC", 0.06),
];

/// The contaminants that were flagged in a sample.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ContaminantSummary {
    /// Their percentage of the monoisotopic intensity of all assigned ions.
    pub intensity_percent: f64,
    /// Each family's share of all assigned formulae, contaminants included.
    pub families: BTreeMap<String, Share>,
    /// The sample's means with them.
    pub means_with: Means,
    /// Its means without them.
    pub means_without: Means,
}

/// The formulae that are flagged in a sample.
#[derive(Debug, Default)]
pub(crate) struct Flagged {
    families: HashMap<Formula, &'static str>,
    pub are_excluded: bool,
}

impl Settings {
    pub(crate) fn excludes_contaminants(&self) -> bool {
        self.contaminants == Some(Contaminants::Exclude)
    }
}

impl Flagged {
    /// `settings` are the run's resolved ones.
    pub fn among(members: &[Member], settings: &Settings) -> Self {
        if settings.contaminants == Some(Contaminants::Off) {
            return Self::default();
        }
        let is_mixture = settings.preset.and_then(Preset::kind).is_some_and(|kind| kind != SampleKind::Compounds);
        let foreigners = members.iter().filter_map(|member| Some((member.formula, foreign(&member.formula)?)));
        let mut families: HashMap<_, _> = foreigners.filter(|_| is_mixture).collect();
        families.extend(prominent(members, settings.mode.unwrap_or(Polarity::Negative)));
        Self { families, are_excluded: settings.excludes_contaminants() }
    }

    pub fn family(&self, formula: &Formula) -> Option<&'static str> {
        self.families.get(formula).copied()
    }

    fn others<'a>(&self, members: &[Member<'a>]) -> Vec<Member<'a>> {
        members.iter().filter(|member| self.family(&member.formula).is_none()).copied().collect()
    }

    /// The ions that count in means, shares and classes.
    pub fn counted<'a>(&self, members: &[Member<'a>]) -> Vec<Member<'a>> {
        if self.are_excluded { self.others(members) } else { members.to_vec() }
    }

    /// `counted` are the means of the counted ions. `None` if nothing is flagged.
    pub fn summary(
        &self,
        members: &[Member],
        counted: &Means,
        conventions: &Conventions,
        extra: &[&'static Descriptor],
    ) -> Option<ContaminantSummary> {
        if self.families.is_empty() {
            return None;
        }
        let means = |members: &[Member]| Means::of(members, conventions, extra);
        let (means_with, means_without) = if self.are_excluded {
            (means(members), counted.clone())
        } else {
            (counted.clone(), means(&self.others(members)))
        };
        let families = self.shares(members);
        let intensity_percent = families.values().map(|share| share.intensity_percent).sum();
        Some(ContaminantSummary { intensity_percent, families, means_with, means_without })
    }

    fn shares(&self, members: &[Member]) -> BTreeMap<String, Share> {
        let total = members.iter().map(|member| member.intensity).sum::<f64>().max(f64::MIN_POSITIVE);
        let (mut shares, mut seen) = (BTreeMap::<String, Share>::new(), std::collections::HashSet::new());
        for member in members {
            let is_new = seen.insert(member.formula);
            if let Some(family) = self.family(&member.formula) {
                let share = shares.entry(family.into()).or_default();
                share.formulae += usize::from(is_new);
                share.ions += 1;
                share.intensity_percent += 100.0 * member.intensity / total;
            }
        }
        for share in shares.values_mut() {
            share.number_percent = 100.0 * share.formulae as f64 / seen.len() as f64;
            share.ions_percent = 100.0 * share.ions as f64 / members.len() as f64;
        }
        shares
    }
}

impl ContaminantSummary {
    /// The families, the most intense first.
    pub(crate) fn ranked(&self) -> Vec<(&String, &Share)> {
        let mut families: Vec<_> = self.families.iter().collect();
        families.sort_by(|a, b| b.1.intensity_percent.total_cmp(&a.1.intensity_percent));
        families
    }

    pub(crate) fn formulae(&self) -> usize {
        self.families.values().map(|share| share.formulae).sum()
    }

    /// A mean by intensity, with the contaminants and without them.
    pub(crate) fn mean(&self, name: &str) -> Option<(f64, f64)> {
        Some((*self.means_with.intensity_weighted.get(name)?, *self.means_without.intensity_weighted.get(name)?))
    }

    /// What the user should know, if the contaminants are all there is, or shift means in which they count.
    pub(crate) fn warning(&self, are_excluded: bool) -> Option<String> {
        if self.means_without.intensity_weighted.is_empty() {
            return Some("every assigned formula is that of a common contaminant".into());
        }
        let shift = |(name, label, notable): (&str, &str, f64)| {
            let (with, without) = self.mean(name).filter(|(with, without)| (with - without).abs() >= notable)?;
            Some(format!("{label} from {without:.2} to {with:.2}"))
        };
        let shifts: Vec<String> = COMPARED_MEANS.into_iter().filter_map(shift).collect();
        let largest = self.ranked().first()?.0;
        (!are_excluded && !shifts.is_empty()).then(|| {
            format!(
                "likely contaminants hold {:.1}% of the assigned intensity (the largest family is {largest}) and move the mean {}; --contaminants exclude leaves them out",
                self.intensity_percent,
                shifts.join(", ")
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use krevelen_core::composition::Composition;

    use super::*;

    /// Palmitic acid (H/C 2) as two ions, beside one other formula (H/C 1).
    fn summary(treatment: Contaminants, other_height: f64) -> Option<ContaminantSummary> {
        let members =
            [("C16H32O2", "[M-H]-", 20.0), ("C16H32O2", "[M+Cl]-", 5.0), ("C10H10O5", "[M-H]-", other_height)].map(
                |(formula, ion, intensity)| Member {
                    formula: formula.parse().unwrap(),
                    ion,
                    mz: 200.0,
                    intensity,
                    intensity_summed: intensity,
                },
            );
        let flagged = Flagged::among(&members, &Settings { contaminants: Some(treatment), ..Settings::default() });
        let counted = Composition::without_distributions(&flagged.counted(&members), &Conventions::default(), &[]);
        flagged.summary(&members, &counted.means, &Conventions::default(), &[])
    }

    #[test]
    fn shares_and_means_are_the_same_whether_flagged_or_excluded() {
        for treatment in [Contaminants::Flag, Contaminants::Exclude] {
            let summary = summary(treatment, 75.0).unwrap();
            let acids = summary.families["fatty acid"];
            assert_eq!((acids.formulae, acids.ions, acids.number_percent), (1, 2, 50.0));
            assert_eq!((summary.intensity_percent, summary.mean("h_c")), (25.0, Some((1.25, 1.0))));
        }
        assert_eq!(summary(Contaminants::Off, 75.0), None);
    }

    #[test]
    fn only_a_notable_shift_of_the_reported_means_is_warned_of() {
        let warning = |other_height, excluded| summary(Contaminants::Flag, other_height).unwrap().warning(excluded);
        assert!(warning(75.0, false).unwrap().contains("H/C from 1.00 to 1.25"));
        assert_eq!((warning(75.0, true), warning(9975.0, false)), (None, None));
    }
}
