//! Ions with two names. `[M+Cl]-` of one molecule is `[M-H]-` of a chlorinated one, and a nitrate, sulfate, phosphate or
//! ammonium adduct is the plain ion of a molecule with one more N, S or P. They are weighed once, and named at the end.
//!
//! That there are adducts, and that there are compounds, are two hypotheses, of which at least one holds. An adduct
//! follows the molecule without the acid. A halogenated compound follows the molecule with H in place of the halogen,
//! and has compounds with two halogens beside it. Where both hold, `shares` divides each peak.

use super::catalogue;
use super::cloud::{Cloud, believed, height_of};
use super::heights::Following;
use super::hypothesis::Hypothesis;
use super::pairs::{ADDUCT, COMPOUND, Nameable, Pair, halogen_of, nameable, pairs};
use super::shares::{Twin, presences};
use super::verdicts::{Fate, Name, Verdict};
use crate::assign::model::Model;
use crate::chem::{Atom, Formula, Ion, Polarity};
use crate::search::{ElementRanges, Found};
use crate::stats::{student_below, with_odds};

/// The prior that a sample holds halogenated compounds, where the user has asked for them or it shows a cloud with two
/// atoms of one halogen.
const SAID_TO_BE_HALOGENATED: f64 = 0.5;
/// Where the ions do not follow the parents of adducts, the user's word makes compounds so many times likelier again.
const USERS_WORD: f64 = 200.0;
/// The prior that compounds with N, S and P are there; and that of any other element, if it is searched and if not.
const USUAL_ELEMENTS: [(Atom, f64); 3] = [(Atom::N, 0.99), (Atom::S, 0.9), (Atom::P, 0.3)];
const OTHER_ELEMENT: [f64; 2] = [0.9, 0.002];
/// Where chloride adducts form, those of other acids are so many times as likely. Elsewhere other halides are as much rarer.
const BESIDE_CHLORIDE: f64 = 8.0;
/// Where plain ions take up an acid, salts do so with this probability, in negative and in positive mode.
const SALTS_TOO: [f64; 2] = [0.7, 0.05];
/// ln of the height of compounds with two halogens over those with one, and its variance.
const SECOND_HALOGEN: (f64, f64) = (-1.4, 0.7);
/// The share of chlorinated samples that hold no such compounds at all, and the same for the other halogens.
const NO_SECOND: [f64; 2] = [0.01, 0.5];
/// A sample without halogenated compounds still has so many formulae with two halogens, and so many for each adduct.
const STRAY_SECONDS: (f64, f64) = (3.0, 0.005);
/// The share of true families that follow their parents, and the least correlation that they then have: for adducts of
/// a halide, for adducts that outgrow a sample's own compounds with N, S or P, and for halogenated compounds.
const FOLLOWING: [(f64, f64); 3] = [(0.8, 0.1), (0.99, 0.25), (0.5, 0.1)];
/// A less likely mixture of both kinds is not looked into.
const LEAST_MIXTURE: f64 = 1e-3;

/// What is believed of the pairs of one acid and one base.
struct Sides {
    /// The probabilities that there are only adducts and only compounds, and that there are both.
    only: [f64; 2],
    both: f64,
    following: [Following; 2],
}

impl Sides {
    fn chance(&self, side: usize) -> f64 {
        self.only[side] + self.both
    }
}

impl Model {
    /// The prior that plain ions take up an acid.
    fn prior_of_adducts(&self, acid: &Formula, adducts: &Hypothesis) -> f64 {
        let has_chloride = self.learned.verdicts.probability("[M+Cl]-") > 0.5;
        let beside = match (halogen_of(acid), has_chloride) {
            (Some(Atom::CL), _) | (None, false) => 0.0,
            (Some(_), false) => -BESIDE_CHLORIDE.ln(),
            (_, true) => BESIDE_CHLORIDE.ln(),
        };
        with_odds(adducts.prior, beside)
    }

    /// The prior that compounds with an acid's element are there, from what else the sample holds.
    fn prior_of_compounds(&self, acid: &Formula, pairs: &[Pair]) -> f64 {
        let (verdicts, element) = (&self.learned.verdicts, acid.beyond_cho());
        let Some(halogen) = halogen_of(acid) else {
            let is_searched = element.atoms().all(|(atom, _)| self.learned.search.space().elements.of(atom).1 > 0);
            let usual = USUAL_ELEMENTS.iter().find(|(atom, _)| element.count(*atom) > 0);
            return usual.map_or(OTHER_ELEMENT[usize::from(!is_searched)], |usual| usual.1);
        };
        let is_said = self.data.start.elements.of(halogen).1 > 0;
        let usual = verdicts.named(halogen.symbol()).map_or(0.01, |at| verdicts.list[at].hypothesis.prior);
        let shown = ["Cl2", "Br2", "I2"].map(|name| verdicts.probability(name)).into_iter().fold(0.0, f64::max);
        let prior = usual + (SAID_TO_BE_HALOGENATED - usual) * if is_said { 1.0 } else { shown };
        with_odds(prior, self.by_second_halogens(halogen, pairs))
    }

    /// ln of how much likelier the number of formulae with several halogens is if the ions with one are compounds.
    fn by_second_halogens(&self, halogen: Atom, pairs: &[Pair]) -> f64 {
        let search = &self.learned.search;
        let halogens = |found: &Found| {
            [search.others(found), search.ion(found).adduct()].map(|atoms| atoms.only(Atom::is_halogen))
        };
        let is_second = |found: &Found| {
            let [own, added] = halogens(found);
            // A chloride adduct of a brominated compound shows no chlorinated one.
            let count = |atoms: &Formula| atoms.count_where(|atom| atom != Atom::F);
            count(&own) + count(&added) > 1 && (halogen != Atom::CL || own.count(halogen) + added.count(halogen) > 1)
        };
        let seen = believed(&self.contests).filter(|(_, found)| is_second(found)).count() as f64;
        let shows =
            |pair: &Pair| student_below(self.contests[pair.at].remainder.level + SECOND_HALOGEN.0, SECOND_HALOGEN.1);
        let stray = STRAY_SECONDS.0 + STRAY_SECONDS.1 * pairs.len() as f64;
        let expected = stray + pairs.iter().map(shows).sum::<f64>();
        // The geometric law, since neither mean is known to better than a factor of some.
        let ln_likelihood = |mean: f64| seen * (mean / (1.0 + mean)).ln() - (1.0 + mean).ln();
        let none = NO_SECOND[usize::from(halogen != Atom::CL)];
        (none + (1.0 - none) * (ln_likelihood(expected) - ln_likelihood(stray)).min(30.0).exp()).ln()
    }

    /// Weighs the two hypotheses, given their priors. The user's walls settle either.
    fn sides(&self, acid: &Formula, pairs: &[Pair], plain: &Cloud, priors: [f64; 2]) -> Sides {
        let following = [ADDUCT, COMPOUND].map(|side| {
            let mut heights = vec![Some(0.0); plain.parents.len()];
            for (pair, place) in pairs.iter().filter_map(|pair| Some((pair, pair.parents[side]?))) {
                heights[place] = self.contests[pair.at].own_level().map(height_of);
            }
            Following::of(plain, &heights)
        });
        let by_heights = |side: usize, following: Following, (share, least): (f64, f64)| {
            with_odds(priors[side], following.ln_ratio(share, least))
        };
        let (mut adduct, mut compound) = match halogen_of(acid) {
            Some(halogen) => {
                let (share, least) = FOLLOWING[0];
                let do_not_follow = (1.0 - share) / following[ADDUCT].ln_ratio(share, least).exp();
                let word = if self.data.start.elements.of(halogen).1 > 0 { USERS_WORD * do_not_follow } else { 0.0 };
                let compound = by_heights(COMPOUND, following[COMPOUND], FOLLOWING[2]);
                (by_heights(ADDUCT, following[ADDUCT], FOLLOWING[0]), with_odds(compound, word.ln_1p()))
            }
            None => {
                (by_heights(ADDUCT, following[ADDUCT].beyond(&following[COMPOUND]), FOLLOWING[1]), priors[COMPOUND])
            }
        };
        if let Some(ions) = &self.data.walls.ions {
            adduct = f64::from(ions.iter().any(|ion| Some(*ion.adduct()) == pairs[0].base.plus(acid, 1)));
        }
        let is_allowed = |walls: &ElementRanges| acid.atoms().all(|(atom, _)| walls.of(atom).1 > 0);
        if !self.data.walls.elements.as_ref().is_none_or(is_allowed) {
            compound = 0.0;
        }
        let any = (1.0 - (1.0 - adduct) * (1.0 - compound)).max(f64::MIN_POSITIVE);
        let only = [adduct * (1.0 - compound) / any, (1.0 - adduct) * compound / any];
        Sides { only, both: adduct * compound / any, following }
    }

    /// For each pair, the probabilities that its two names are in its peak.
    fn chances(&self, pairs: &[Pair], plain: &Cloud, sides: &Sides) -> Vec<[f64; 2]> {
        let twin = |pair: &Pair| {
            let parents = pair.parents.map(|parent| parent.map_or(0.0, |place| plain.parents[place].height));
            Twin::new(height_of(self.contests[pair.at].remainder.level), &pair.names[ADDUCT], parents)
        };
        let mixed = match sides.both > LEAST_MIXTURE {
            true => presences(&pairs.iter().map(twin).collect::<Vec<_>>(), sides.following.map(|one| one.correlation)),
            false => vec![[0.5; 2]; pairs.len()],
        };
        mixed.iter().map(|mixed| [ADDUCT, COMPOUND].map(|side| sides.only[side] + sides.both * mixed[side])).collect()
    }

    /// The ion that adds these atoms, if it is searched or the user has left the ions open.
    fn ion_adding(&self, atoms: &Formula, polarity: Polarity) -> Option<Ion> {
        let is_it = |ion: &&Ion| ion.adduct() == atoms && ion.divisor() == 1.0 && ion.molecules() == 1;
        let searched = self.learned.search.space().ions.iter().find(is_it).cloned();
        searched.or_else(|| catalogue::ion_holding(atoms, polarity).filter(|_| self.data.walls.ions.is_none()))
    }

    /// A pair under the name that it was not weighed under, if that is a molecule within the user's walls.
    fn respelt(&mut self, pair: &Pair, ion: &Ion) -> Option<Found> {
        let (search, other) = (&mut self.learned.search, pair.names[1 - pair.weighed]);
        let is_outside = |walls: &ElementRanges| walls.first_outside(&search.formula(&other)).is_some();
        if other.c == 0 || search.dbe(&other) < 0 || self.data.walls.elements.as_ref().is_some_and(is_outside) {
            return None;
        }
        let other = Found { ion: search.add_ion(ion)?, ..other };
        search.is_within(&other, &self.learned.reach.limits.bounds).then_some(other)
    }

    /// Gives each pair the likelier of its names. One that cannot have the other keeps its own.
    fn give_names(&mut self, acid: &Formula, pairs: &[Pair], chances: Vec<[f64; 2]>, verdict: usize) {
        let polarity = self.learned.search.space().ions[0].polarity();
        let ions = [pairs[0].base.plus(acid, 1), Some(pairs[0].base)].map(|atoms| self.ion_adding(&atoms?, polarity));
        for (pair, mut chances) in pairs.iter().zip(chances) {
            // An ion with several halogens keeps them together.
            let has_halogen = |atoms: &Formula| atoms.count_where(Atom::is_halogen) > 0;
            if has_halogen(acid) && has_halogen(self.learned.search.others(&pair.names[ADDUCT])) {
                chances = [0.0, 1.0];
            }
            let (weighed, side) = (pair.names[pair.weighed], usize::from(chances[COMPOUND] > chances[ADDUCT]));
            let found = if side == pair.weighed {
                Some(weighed)
            } else {
                ions[side].as_ref().and_then(|ion| self.respelt(pair, ion))
            };
            let Some(found) = found else { continue };
            let name = Name { found, doubt: 1.0 - chances[side], verdict };
            // An ion may hold two acids. The first to rename it stands, and else the one that casts more doubt.
            let earlier = self.learned.verdicts.names.entry((weighed.molecule(), weighed.ion)).or_insert(name);
            if earlier.found == weighed && (found != weighed || name.doubt > earlier.doubt) {
                *earlier = name;
            }
        }
    }

    /// Puts what the names have shown into the verdicts on the adducts and on the compounds. Returns the first.
    fn record_sides(&mut self, acid: &Formula, adducts: Hypothesis, size: usize, sides: &Sides) -> usize {
        let verdicts = &mut self.learned.verdicts;
        let compounds = halogen_of(acid).and_then(|halogen| verdicts.named(halogen.symbol()));
        let place = verdicts.named(&adducts.name).unwrap_or_else(|| {
            let (fate, evidence) = (Fate::Left, format!("{size} peaks lie where its members would"));
            verdicts.record(Verdict {
                hypothesis: adducts,
                fate,
                presence: 1.0,
                probability: 1.0,
                size,
                takes: 0.0,
                evidence,
                at_stake: 0.0,
            })
        });
        // A halide's ions are there if either family was found. Those with N, S or P are searched anyway.
        let presence = |at: usize| verdicts.list[at].presence;
        let is_searched_anyway = USUAL_ELEMENTS.iter().any(|(atom, _)| acid.count(*atom) > 0);
        let is_there = if is_searched_anyway { 1.0 } else { presence(place).max(compounds.map_or(0.0, presence)) };
        let [of_adducts, of_compounds] = sides.following.map(|following| following.correlation);
        let words = format!(
            ". {size} ions have the same atoms as adducts and as compounds; they follow the parents of the first with {of_adducts:.2}, and of the second with {of_compounds:.2}"
        );
        for (side, at) in [(ADDUCT, Some(place)), (COMPOUND, compounds)] {
            if let Some(verdict) = at.map(|at| &mut verdicts.list[at]).filter(|verdict| verdict.fate != Fate::Walled) {
                verdict.probability = is_there * sides.chance(side);
                verdict.evidence += &words;
            }
        }
        place
    }

    /// Names the ions that hold one acid: the plain ones first, and then each kind of salt, as those suggest.
    fn name_pairs(&mut self, acid: &Formula, adducts: Hypothesis, plain: &Cloud, ions: &[Nameable]) {
        let main = self.learned.search.space().ions[usize::from(plain.ion)].clone();
        let are_there = self.learned.verdicts.probability(&adducts.name) > 0.5;
        let all = pairs(acid, are_there, ions, plain, &mut self.learned.search);
        let mut bases: Vec<&[Pair]> = all.chunk_by(|a, b| a.base == b.base).collect();
        bases.sort_by_key(|pairs| pairs[0].base != *main.adduct());
        let Some(first) = bases.first() else { return };
        let mut priors = [self.prior_of_adducts(acid, &adducts), self.prior_of_compounds(acid, first)];
        let mut verdict = None;
        for pairs in bases {
            let sides = self.sides(acid, pairs, plain, priors);
            let place = *verdict.get_or_insert_with(|| {
                priors = [sides.chance(ADDUCT) * SALTS_TOO[usize::from(main.charge() > 0)], sides.chance(COMPOUND)];
                self.record_sides(acid, adducts.clone(), pairs.len(), &sides)
            });
            self.give_names(acid, pairs, self.chances(pairs, plain, &sides), place);
        }
    }

    /// Names every believed ion that has two names.
    pub(in crate::assign) fn name_twins(&mut self) {
        let ions = self.learned.search.space().ions.clone();
        let is_plain = |ion: &Ion| {
            ion.molecules() == 1 && ion.divisor() == 1.0 && ion.adduct().atoms().eq([(Atom::H, ion.charge())])
        };
        let Some(plain) = ions.iter().position(is_plain) else { return };
        let plain = Cloud::of(plain as u16, &self.contests);
        let nameable = nameable(&self.contests, &self.learned.search);
        for (acid, adducts) in catalogue::bridges(ions[0].polarity()) {
            // Only the user can tell an adduct of formate or acetate from a larger molecule.
            let is_given = self.data.walls.ions.iter().flatten().any(|ion| Some(ion) == adducts.ion());
            if is_given || !acid.beyond_cho().is_empty() {
                self.name_pairs(&acid, adducts, &plain, &nameable);
            }
        }
    }
}
