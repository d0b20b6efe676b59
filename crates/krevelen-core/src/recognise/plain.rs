//! The sets of plain formulae by which a mixture is known, and how likely each is before its masses are seen.

use super::kind::SampleKind;
use crate::chem::{Atom, Ion, Polarity};
use crate::descriptors::Boundary;
use crate::search::{Found, Range, Search, SearchSpace};
use crate::stats::ramp;

/// ln of the prior odds of a haze, against organic matter or an oil.
const HAZE: f64 = -4.0;
/// The ions that may lead a spectrum of organic matter beside the usual ones, each with ln of its prior odds, and with
/// what is added to that if all tall peaks are of it, or in proportion if fewer are.
const UNUSUAL_IONS: [(&str, f64, f64); 7] = [
    ("[M+Na-2H]-", -2.0, -8.0),
    ("[M]-.", -2.0, -6.0),
    ("[M]+.", -2.0, -6.0),
    ("[M+K]+", -1.5, -2.0),
    ("[M+Li]+", -5.0, 0.0),
    ("[M+Ag]+", -5.0, 0.0),
    ("[M+Cs]+", -6.0, 0.0),
];
/// The share of plain formulae with nitrogen up to which organic matter is of acids, and from which it may be of bases.
const WITH_NITROGEN: (f64, f64) = (0.2, 0.4);

/// The plain formulae of a kind of sample, as ions of one polarity.
#[derive(Debug, Clone)]
pub(super) struct Plain {
    pub kind: SampleKind,
    pub polarity: Polarity,
    /// An ion beside the usual ones.
    pub unusual: Option<Ion>,
    unusual_odds: (f64, f64),
}

impl Plain {
    /// Each kind with its usual ions.
    pub fn usual() -> Vec<Self> {
        let kinds = [SampleKind::OrganicMatter, SampleKind::Oil, SampleKind::NitrogenRich];
        let of_kind = |kind: SampleKind| Polarity::ALL.iter().map(move |polarity| Self::of(kind, *polarity));
        kinds.into_iter().flat_map(of_kind).collect()
    }

    /// Organic matter with each unusual ion.
    pub fn unusual() -> Vec<Self> {
        let of_ion = |(name, once, all): (&'static str, f64, f64)| {
            let ion = Ion::known(name).remove(0);
            Self {
                unusual_odds: (once, all),
                unusual: Some(ion.clone()),
                ..Self::of(SampleKind::OrganicMatter, ion.polarity())
            }
        };
        UNUSUAL_IONS.into_iter().map(of_ion).collect()
    }

    pub fn of(kind: SampleKind, polarity: Polarity) -> Self {
        Self { kind, polarity, unusual: None, unusual_odds: (0.0, 0.0) }
    }

    fn usual_ions(&self) -> &'static str {
        match (self.kind, self.polarity) {
            (SampleKind::Oil, Polarity::Negative) => "[M-H]-,[M]-.",
            (SampleKind::Oil, Polarity::Positive) => "[M+H]+,[M]+.",
            (_, Polarity::Negative) => "[M-H]-",
            (SampleKind::NitrogenRich, Polarity::Positive) => "[M+H]+",
            (_, Polarity::Positive) => "[M+H]+,[M+Na]+",
        }
    }

    /// The search for them, as the first of the `given` ions if there are any.
    pub fn search(&self, given: Option<&[Ion]>, has_chlorine: bool) -> Option<Search> {
        let single = |ions: &[Ion]| ions.iter().filter(|ion| ion.charge().abs() == 1).take(3).cloned().collect();
        let mut ions = (given.map(single).filter(|single: &Vec<Ion>| !single.is_empty()))
            .or(given.map(<[Ion]>::to_vec))
            .unwrap_or_else(|| Ion::known(self.usual_ions()));
        ions.extend(self.unusual.clone());
        let chloride = Ion::known("[M+Cl]-").remove(0);
        if has_chlorine && self.polarity == Polarity::Negative && !ions.contains(&chloride) {
            ions.push(chloride);
        }
        let elements = match self.kind {
            SampleKind::OrganicMatter | SampleKind::Compounds => "C4-90,H4-180,O2-45,N0-1",
            SampleKind::Oil => "C6-120,H4-240,N0-1,O0-2,S0-1",
            SampleKind::NitrogenRich => "C3-70,H3-120,N3-30,O0-2",
        };
        let mut space = SearchSpace::new(elements.parse().ok()?, ions);
        let bounds = &mut space.bounds;
        match self.kind {
            SampleKind::Oil => (bounds.dbe, bounds.boundary) = (Range::new(0.0, 35.0), Some(Boundary::Fossil)),
            SampleKind::NitrogenRich => bounds.h_c = Range::new(0.5, 2.6),
            SampleKind::OrganicMatter | SampleKind::Compounds => {
                (bounds.h_c, bounds.o_c, bounds.dbe_o) =
                    (Range::new(0.3, 2.3), Range::new(0.05, 1.1), Range::new(-10.0, 13.0));
            }
        }
        Search::new(&space).ok()
    }

    /// How plain a formula of that search is, from 0 to 1.
    pub fn weight(&self, search: &Search, hit: &Found) -> f64 {
        let others = search.others(hit);
        let n_c = f64::from(others.count(Atom::N)) / f64::from(hit.c);
        match others.atoms().count() + usize::from(hit.o > 0) {
            _ if self.kind == SampleKind::NitrogenRich && !(0.2..=1.3).contains(&n_c) => 0.0,
            0 | 1 => 1.0,
            2 => 0.5,
            _ => 0.0,
        }
    }

    /// ln of the prior odds that the anchors are the `found` formulae. [M+H]+ and [M-H]- of like composition differ by
    /// two electrons only, so what ionises how has to help.
    pub fn prior(&self, search: &Search, found: &[Found]) -> f64 {
        let share = |test: &dyn Fn(&Found) -> bool| share(found, test);
        let only_nitrogen = |hit: &Found| hit.o == 0 && search.others(hit).count(Atom::N) == 1;
        let has_metal = |hit: &Found| search.ion(hit).adduct().count_where(Atom::is_metal) > 0;
        let of_bases = ramp(share(&|hit| search.others(hit).count(Atom::N) > 0), WITH_NITROGEN);
        let of_kind = match (self.kind, self.polarity) {
            // Where nitrogen compounds lead, they are more likely bases than acids.
            (SampleKind::OrganicMatter, Polarity::Negative) => -3.0 * of_bases,
            // Other organic matter is mostly measured in negative mode, and in positive mode it takes up a metal.
            (SampleKind::OrganicMatter, Polarity::Positive) => {
                (1.0 - of_bases) * (-8.0 + 6.0 * ramp(share(&has_metal), (0.05, 0.3)))
            }
            // A haze is of bases.
            (SampleKind::NitrogenRich, Polarity::Negative) => HAZE - 3.0,
            (SampleKind::NitrogenRich, Polarity::Positive) => HAZE,
            // Of an oil, negative mode shows acids and carbazoles, whose DBE is 9 or more. Other nitrogen is basic.
            (SampleKind::Oil, Polarity::Negative) => {
                let no_acids = share(&|hit| hit.o == 0 && !(only_nitrogen(hit) && search.dbe(hit) >= 9));
                -3.0 * ramp(no_acids, (0.05, 0.2)) - 20.0 * share(&|hit| only_nitrogen(hit) && search.dbe(hit) < 9)
            }
            (SampleKind::Oil, Polarity::Positive) => -5.0 * share(&|hit| hit.o == 2),
            _ => 0.0,
        };
        of_kind + self.unusual_odds.0 + self.unusual_odds.1 * self.unusual_share(search, found)
    }

    pub fn unusual_share(&self, search: &Search, found: &[Found]) -> f64 {
        share(found, &|hit| Some(search.ion(hit)) == self.unusual.as_ref())
    }
}

fn share(found: &[Found], test: &dyn Fn(&Found) -> bool) -> f64 {
    found.iter().filter(|hit| test(hit)).count() as f64 / found.len().max(1) as f64
}
