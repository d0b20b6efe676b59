//! What a spectrum adds to a preset: the ions and elements that it shows, and what is said of those that the user's
//! walls keep out.

use super::elements::ElementFinding;
use super::family::Family;
use super::first_pass::FirstPass;
use super::ions::IonFinding;
use super::kind::SampleKind;
use super::preset::Preset;
use super::probe::Probe;
use super::survey::Survey;
use crate::Result;
use crate::chem::{Atom, Formula, Ion, Polarity};
use crate::search::{SearchSpace, Walls};
use crate::spectrum::Cleaned;

/// A halogen is clearly added, or clearly substituted, if its peaks follow that parent better by this correlation.
const CLEAR_LEAD: f64 = 0.1;
/// So many peaks with one chlorine can show substitution without any that have two.
const MANY_PEAKS: usize = 200;

/// All that the data has decided so far.
#[derive(Debug, Clone)]
pub struct Discovery {
    asked: Option<Preset>,
    walls: Walls,
    pub preset: Preset,
    polarity: Polarity,
    /// The ions beyond the preset's, each with whether it names only what no other does.
    ions: Vec<(Ion, bool)>,
    /// Atoms that the element ranges must admit.
    atoms: Vec<Formula>,
    /// Whether organic matter has shown halogens that no adduct explains, if the preset is open to that.
    shows_halogens: bool,
    /// Whether the ions with one chlorine are clearly adducts.
    pub chloride_is_added: bool,
    pub families: Vec<Family>,
    pub warnings: Vec<String>,
}

fn names_halogens(asked: &Walls) -> bool {
    asked.elements.as_ref().is_some_and(|elements| elements.of(Atom::CL).1 + elements.of(Atom::BR).1 > 0)
}

impl Discovery {
    /// What shows before any formula is weighed.
    pub fn new(given: Option<Preset>, asked: &Walls, cleaned: &Cleaned, survey: &Survey) -> Result<Self> {
        let preset = given.unwrap_or_else(|| match survey.kind {
            SampleKind::Oil => Preset::Petroleum,
            SampleKind::NitrogenRich => Preset::NitrogenRich,
            SampleKind::Compounds => Preset::Metabolites,
            _ if names_halogens(asked) => Preset::Halogenated,
            _ => Preset::Nom,
        });
        let (ions, atoms, families, warnings) = Default::default();
        let mut found = Self {
            asked: given,
            walls: asked.clone(),
            preset,
            polarity: survey.polarity,
            ions,
            atoms,
            shows_halogens: false,
            chloride_is_added: false,
            families,
            warnings,
        };
        let finds = |probe: Probe| survey.finds(cleaned, probe);
        let (oil, positive) = (survey.kind == SampleKind::Oil, survey.polarity == Polarity::Positive);
        if survey.is_of_radicals() {
            found.ions.push((if positive { "[M]+." } else { "[M]-." }.parse()?, false));
        }
        if oil && asked.ions.is_none() {
            if finds(Probe::Radicals) {
                found.ions.push((if positive { "[M]+." } else { "[M]-." }.parse()?, false));
            }
            if positive && finds(Probe::Sodium) {
                found.ions.push(("[M+Na]+".parse()?, false));
            }
        }
        for (probe, porphyrin) in [(Probe::Vanadyl, "C32H36N4OV"), (Probe::Nickel, "C32H36N4Ni")] {
            if oil && asked.elements.is_none() && finds(probe) {
                found.atoms.push(porphyrin.parse()?);
            }
        }
        found.shows_halogens = found.may_turn_halogenated() && finds(Probe::Halogens);
        Ok(found)
    }

    fn may_turn_halogenated(&self) -> bool {
        self.preset == Preset::Nom && self.asked.is_none() && self.walls.elements.is_none()
    }

    /// The preset's space with what was found, under the user's walls.
    pub fn space(&self) -> Result<SearchSpace> {
        let mut space = self.preset.space(self.polarity)?;
        for (ion, _) in &self.ions {
            if !space.ions.contains(ion) {
                space.ions.push(ion.clone());
            }
        }
        for atoms in &self.atoms {
            space.elements = space.elements.widened_to(atoms);
        }
        Ok(self.walls.over(space))
    }

    /// Whether an ion that is both an adduct and the plain ion of another formula is named as the adduct.
    pub fn prefers_adducts(&self) -> bool {
        matches!(self.preset, Preset::Nom | Preset::Petroleum | Preset::Metabolites)
            || self.ions.iter().any(|(ion, _)| is_halide(ion))
    }

    /// One bit for each of these ions that names only what no other does.
    pub fn last_resorts(&self, ions: &[Ion]) -> u32 {
        let bit = |(at, ion): (usize, &Ion)| u32::from(self.ions.contains(&(ion.clone(), true))) << at;
        ions.iter().enumerate().take(32).map(bit).sum()
    }

    /// Takes in what the first rounds show.
    pub fn widen(&mut self, searched: &SearchSpace, pass: &FirstPass) {
        let (findings, of_elements) = pass.findings();
        let is_substituted = |finding: &IonFinding| {
            let lead = finding.addition_over_substitution.unwrap_or(0.0);
            lead < -CLEAR_LEAD && finding.family.size >= MANY_PEAKS
                || lead < -CLEAR_LEAD / 2.0 && finding.ion.adduct().count(Atom::CL) == 0
        };
        // Where bromide adducts form, chloride adducts do, so bromine without clear adducts of either is in the molecules.
        let halides = || findings.iter().filter_map(|finding| Some((finding, finding.addition_over_substitution?)));
        let has_bromine = halides().any(|(finding, _)| finding.ion.adduct().count(Atom::BR) > 0);
        let is_brominated = has_bromine && halides().all(|(_, lead)| lead < CLEAR_LEAD / 2.0);
        if self.may_turn_halogenated() && (self.shows_halogens || is_brominated || findings.iter().any(is_substituted))
        {
            self.preset = Preset::Halogenated;
        }
        for mut finding in findings {
            if let Some(lead) = finding.addition_over_substitution {
                self.chloride_is_added |= lead > CLEAR_LEAD && finding.ion.adduct().count(Atom::CL) > 0;
                self.tell_addition_from_substitution(&mut finding.family, lead);
            }
            self.take(searched, finding);
        }
        for ElementFinding { atoms, family, .. } in of_elements {
            if self.families.iter().any(|earlier| earlier.name == family.name) {
                continue;
            }
            if family.found && self.walls.elements.is_none() {
                self.atoms.push(atoms);
            } else if family.found {
                self.warnings
                    .push(format!("the spectrum holds more of an element than --elements allows: {}", family.evidence));
            }
            self.families.push(family);
        }
    }

    /// `[M+Cl]-` of one formula is `[M-H]-` of a chlorinated one. In a halogenated sample it is an adduct only if its
    /// heights clearly say so, and the user has not said otherwise.
    fn tell_addition_from_substitution(&self, family: &mut Family, lead: f64) {
        let (better, worse) = ("the molecule without the hydrogen halide", "the one with H in place of the halogen");
        let how = if lead >= 0.0 { "better" } else { "worse" };
        family.evidence += &format!("; they follow {better} {how} than {worse}, by a correlation of {:.2}", lead.abs());
        if self.preset == Preset::Halogenated
            && (lead < CLEAR_LEAD || self.asked.is_some() || names_halogens(&self.walls))
        {
            family.found = false;
            family.evidence += "; they are named as halogenated compounds";
        }
    }

    fn take(&mut self, searched: &SearchSpace, finding: IonFinding) {
        let IonFinding { ion, mut family, is_last_resort, .. } = finding;
        let earlier = self.families.iter().position(|earlier| earlier.name == family.name);
        if earlier.is_some_and(|at| self.families[at].found) {
            return;
        }
        if !family.found && self.ions.iter().any(|(known, _)| *known == ion) {
            family.found = true;
            family.evidence += "; but the tall peaks hold series of this ion far more often than chance gives";
        } else if !family.found && searched.ions.contains(&ion) {
            family.evidence += "; the ion is among those searched all the same";
        } else if family.found && self.walls.ions.is_none() {
            self.ions.push((ion, is_last_resort));
        } else if family.found && !searched.ions.contains(&ion) {
            self.warnings.push(format!(
                "the spectrum holds {ion}, which --ions leaves out, so its peaks may get wrong formulae ({}). Add it, or leave out --ions",
                family.evidence
            ));
        }
        match earlier {
            Some(at) => self.families[at] = family,
            None => self.families.push(family),
        }
    }
}

fn is_halide(ion: &Ion) -> bool {
    !ion.adduct().is_empty() && ion.adduct().atoms().all(|(atom, _)| atom.is_halogen())
}
