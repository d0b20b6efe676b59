//! Which families of ions a spectrum holds. Each family of the table is tried against the best rival account of the
//! same peaks, and is kept if it wins on one of these grounds:
//!
//! - its peaks had no formula;
//! - they show its own isotopologue, such as 41K;
//! - their heights follow their parents' better than they follow the rival's;
//! - the rival's formulae would lie outside the cloud of all others.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::family::{Family, stands_out};
use super::first_pass::FirstPass;
use super::ion_table::{Identity, Listed, listed};
use super::shadow::{Marks, Parents, Shadow, Step, shows_charge};
use crate::chem::{Atom, Formula, Ion, Polarity};
use crate::search::Found;

/// A family of fewer than this share of its parents is not worth the rivals that it adds to every peak.
const LEAST_SHARE_OF_PARENTS: f64 = 0.01;
/// Adducts in real spectra follow their parents with 0.4 or more; classes that only lie in their place, with under 0.25.
const FOLLOWS: f64 = 0.3;
/// The same in detail. Classes of one sample share some detail too, up to 0.2.
const FOLLOWS_IN_DETAIL: f64 = 0.25;
/// What it takes to name as an adduct an ion that is also another formula's.
const FOLLOWS_CLOSELY: f64 = 0.35;
/// A rival lies outside the cloud of formulae if less than this share of it has a skeleton within.
const OUTSIDE_THE_CLOUD: f64 = 0.3;
/// Fewer pairs have no correlation worth the name.
const LEAST_PAIRS: usize = 30;

/// What the trial of one family of ions concludes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct IonFinding {
    /// The ion.
    pub ion: Ion,
    /// The verdict in words.
    pub family: Family,
    /// Whether its name is only for peaks that no other ion gives.
    pub is_last_resort: bool,
    /// For a halide: how much better its peaks follow the molecule without HX than the one with H in place of X.
    /// `None` if there are no such peaks.
    pub addition_over_substitution: Option<f64>,
    /// Whether its peaks show its own isotopologue.
    is_marked: bool,
}

/// The class that holds most of a family's peaks so far.
struct Rival {
    name: String,
    /// All of its atoms but C, H and O, the ion's included.
    atoms: Formula,
    ion: u16,
    /// Whether it holds most of the peaks, as the parents' own ion of a formula with sulfur or phosphorus.
    is_acid: bool,
    charge: f64,
    /// The steps from the family's parent to the formulae that the rival's heights might follow. None if the rival is
    /// the parents' own class.
    steps: Vec<Step>,
}

impl FirstPass<'_> {
    /// Tries every family of ions. Those with their own isotopologue take their peaks first, and then the largest, so
    /// that no two are kept for the same ones.
    /// `parents` are of the singly charged ions, the commonest first. Returns the findings, and which peaks are taken.
    pub(super) fn ion_families(&self, parents: &[Parents], is_real: &[bool]) -> (Vec<IonFinding>, Vec<bool>) {
        let ions = &self.search.space().ions;
        let is_free = |at: usize| {
            self.peaks[at].unexplained > 0.5
                || self.peaks[at].best.is_some_and(|best| !is_real[usize::from(best.0.ion)])
        };
        let main = &parents[0];
        let main_ion = &ions[usize::from(main.ion)];
        let table: Vec<Listed> = listed(main_ion.polarity()).into_iter().filter(|row| row.ion != *main_ion).collect();

        let mut common: Vec<&Parents> = parents.iter().filter(|of_ion| 5 * of_ion.len() > main.len()).collect();
        common.sort_by_key(|of_ion| !has_metal(&ions[usize::from(of_ion.ion)]));
        let trial = |row: &Listed, shadow: &Shadow| self.judge(row, shadow, &is_free);
        let tried = |at: usize, parents| {
            let row = &table[at];
            let shadow = Shadow::new(self, parents, &row.ion);
            let finding = trial(row, &shadow);
            (row, shadow, finding)
        };
        // Another metal mostly binds where sodium does, but may follow the protonated molecules instead.
        let best_trial = |at: usize| {
            let ion = &table[at].ion;
            let others = common.iter().filter(|of_ion| has_metal(ion) && ions[usize::from(of_ion.ion)] != *ion);
            let mut trials = others.map(|parents| tried(at, *parents));
            match trials.next() {
                Some(first) if first.2.family.found => first,
                Some(first) => trials.find(|later| later.2.family.found).unwrap_or(first),
                None => tried(at, main),
            }
        };
        let mut shadows: Vec<(&Listed, Shadow, IonFinding)> =
            (0..table.len()).into_par_iter().map(best_trial).collect();
        let mut order: Vec<usize> = (0..shadows.len()).collect();
        order.sort_by_key(|at| {
            let IonFinding { family, is_last_resort, is_marked, .. } = &shadows[*at].2;
            (!family.found, *is_last_resort, !is_marked, std::cmp::Reverse(family.size))
        });
        let mut taken = vec![false; self.peaks.len()];
        for place in order {
            let (row, shadow, finding) = &mut shadows[place];
            if 10 * shadow.pairs().filter(|(_, at)| taken[*at]).count() > finding.family.size {
                shadow.leave(&taken);
                *finding = trial(row, shadow);
            }
            shadow.pairs().filter(|_| finding.family.found).for_each(|(_, at)| taken[at] = true);
        }
        (shadows.into_iter().map(|(_, _, finding)| finding).collect(), taken)
    }

    /// Whether a fair share of an ion's formulae lie where no ion of a lower charge can.
    pub(super) fn shows_its_charge(&self, ion: u16) -> bool {
        let likely = self.peaks.iter().filter_map(|peak| Some(peak.best.filter(|best| best.1 > 0.2)?.0));
        let members: Vec<Found> = likely.filter(|found| found.ion == ion).collect();
        let telling = members.iter().filter(|found| shows_charge(found, self.search.ion(found))).count();
        2 * telling >= members.len()
    }

    fn judge(&self, row: &Listed, shadow: &Shadow, is_free: &(impl Fn(usize) -> bool + Sync)) -> IonFinding {
        let parents = shadow.parents;
        // Some controls land on other real classes, so the lower counts tell what chance does: the lowest,
        // if the heights speak for the family too.
        let (size, follows) = (shadow.pairs().count(), shadow.follows((0, 0, 0)));
        let by_chance = shadow.controls(|_| true)[usize::from(follows < FOLLOWS)];
        let (ion, least) = (&row.ion, (LEAST_SHARE_OF_PARENTS * parents.len() as f64) as usize);
        let marks = shadow.marks(ion.adduct(), ion.divisor());
        let mut finding = IonFinding {
            ion: ion.clone(),
            family: Family::new("ion", ion.name(), false, size, String::new()),
            is_last_resort: row.identity != Identity::Distinct,
            addition_over_substitution: None,
            is_marked: marks.is_some_and(|marks| marks.are_there()),
        };
        let (new, new_by_chance) =
            (shadow.new_peaks(is_free, row.identity != Identity::Distinct), shadow.controls(is_free)[2]);
        // Other chemistry than binding makes radicals and higher charges, so they need not follow their parents.
        let has_to_follow = ion.divisor() == 1.0 && !(ion.is_radical() && new >= 2 * LEAST_PAIRS);
        let has_new_peaks =
            stands_out(new, new_by_chance) && new >= least && (follows > FOLLOWS / 2.0 || !has_to_follow);

        let (found, why) = if !(stands_out(size, by_chance) && size >= least || has_new_peaks) {
            (false, format!("chance would give {by_chance:.0}, so that is too few"))
        } else if let Some(marks) = marks.filter(|marks| marks.are_missing() && !has_new_peaks) {
            (false, format!("only {}", marks.words()))
        } else if let Some(words) = self.marked_rival(shadow, parents, ion).filter(|_| 3 * new < size) {
            (false, words)
        } else if row.identity == Identity::LikeHeteroatom && shadow.follows_in_detail() > FOLLOWS_CLOSELY {
            finding.is_last_resort = false;
            (true, "their heights repeat their parents' one by one, as those of other compounds would not".into())
        } else if has_new_peaks {
            // If much of the family can be nothing else, the rest of it is no other formula either.
            finding.is_last_resort &= row.identity == Identity::LikeLarger || 4 * new < size;
            (
                true,
                format!(
                    "{new} of them had no formula, where chance would give {new_by_chance:.0}, and their heights follow their parents' with a correlation of {follows:.2}"
                ),
            )
        } else if row.identity != Identity::Distinct {
            (false, "they are also the plain ions of other formulae, and are named as those".into())
        } else if let Some(marks) = marks.filter(Marks::are_there) {
            (true, marks.words())
        } else if ion.divisor() > 1.0 {
            (true, format!("no singly charged ion lies there, and chance would give {by_chance:.0}"))
        } else {
            self.against_rival(shadow, parents, ion, size)
        };
        let is_halide = ion.polarity() == Polarity::Negative && ion.adduct().atoms().all(|(atom, _)| atom.is_halogen());
        if found && is_halide && !ion.adduct().is_empty() {
            // The molecule with H in place of X has two more hydrogens than the one without HX.
            finding.addition_over_substitution = Some(follows - shadow.follows((0, -1, 0)));
        }
        finding.family.found = found;
        finding.family.evidence = format!("{size} peaks lie where {} of assigned formulae would; {why}", row.words);
        finding
    }

    fn against_rival(&self, shadow: &Shadow, parents: &Parents, ion: &Ion, size: usize) -> (bool, String) {
        let own = shadow.follows((0, 0, 0));
        let follow = format!("their heights follow their parents' with a correlation of {own:.2}");
        let follows = own > FOLLOWS && size >= LEAST_PAIRS;
        let Some(rival) = self.rival(shadow, parents, ion) else { return (follows, follow) };
        if rival.charge > 1.0 {
            let words = format!("they are {}, which also lie where no singly charged ion can", rival.name);
            return if self.shows_its_charge(rival.ion) { (false, words) } else { (follows, follow) };
        }
        let Some(theirs) = rival.steps.iter().map(|step| shadow.follows(*step)).reduce(f64::max) else {
            let detail = shadow.follows_in_detail();
            let words = format!(
                "they also fit {}, and repeat their parents' heights in detail with a correlation of at least {detail:.2}",
                rival.name
            );
            return (detail > FOLLOWS_IN_DETAIL, words);
        };
        // Adducts of the largest acids follow only those, which the correlation with all parents does not show.
        let with_skeleton = rival.steps.iter().map(|step| shadow.share_with(*step)).fold(0.0, f64::max);
        if rival.is_acid && with_skeleton < OUTSIDE_THE_CLOUD && size >= 2 * LEAST_PAIRS && theirs < FOLLOWS / 2.0 {
            let share = 100.0 * with_skeleton;
            return (
                true,
                format!("as {}, only {share:.0}% of them would have the skeleton of any assigned formula", rival.name),
            );
        }
        let words = format!("{follow}, against {theirs:.2} if they were {}", rival.name);
        (follows && own > theirs, words)
    }

    /// Why its peaks are the rival's, if they show an isotopologue that only the rival has.
    fn marked_rival(&self, shadow: &Shadow, parents: &Parents, ion: &Ion) -> Option<String> {
        let (rival, own) = (self.rival(shadow, parents, ion)?, shadow.marks(ion.adduct(), 1.0).map(|marks| marks.name));
        let marks = shadow.marks(&rival.atoms, 1.0).filter(|marks| marks.are_usual() && Some(marks.name) != own)?;
        Some(format!("they are {}, since {}", rival.name, marks.words()))
    }

    fn rival(&self, shadow: &Shadow, parents: &Parents, ion: &Ion) -> Option<Rival> {
        let search = self.search;
        let mut counts: FxHashMap<_, (usize, Found)> = FxHashMap::default();
        for (parent, at) in shadow.pairs() {
            if let Some((best, _)) = self.peaks[at].best.filter(|best| search.ion(&best.0) != ion) {
                let step = (best.c - parent.c, (search.dbe(&best) - search.dbe(parent)) as i16, best.o - parent.o);
                let step = if search.ion(&best).divisor() > 1.0 { (0, 0, 0) } else { step };
                counts.entry((best.ion, best.others, parent.others, step)).or_insert((0, best)).0 += 1;
            }
        }
        let ((_, others, own_others, (c, dbe, o)), (count, best)) =
            counts.into_iter().max_by_key(|(key, (count, _))| (*count, *key))?;
        let (atoms, their_ion) = (search.others(&best), search.ion(&best));
        // Sulfur and phosphorus may bring three oxygens of their own, which the skeleton lacks.
        let acids = (atoms.count(Atom::S) + atoms.count(Atom::P)) as i16;
        let is_parents_class = best.ion == parents.ion && others == own_others;
        let group = Formula::cho(1, 1, best.o.min(1)).plus(atoms, 1)?.element_group();
        (10 * count > shadow.pairs().count()).then(|| Rival {
            name: format!("{group} as {their_ion}"),
            atoms: atoms.plus(their_ion.adduct(), 1).unwrap_or_default(),
            ion: best.ion,
            is_acid: best.ion == parents.ion && acids > 0 && 2 * count > shadow.pairs().count(),
            charge: their_ion.divisor(),
            steps: if is_parents_class { Vec::new() } else { vec![(c, dbe, o), (c, dbe, o - 3 * acids)] },
        })
    }
}

fn has_metal(ion: &Ion) -> bool {
    ion.polarity() == Polarity::Positive && ion.adduct().count_where(Atom::is_metal) > 0
}
