//! Whether a spectrum holds more of an element than is searched. The formulae that have the most of it are given one
//! more, and that family is tried as one of ions is.

use super::family::{Family, stands_out};
use super::first_pass::FirstPass;
use super::shadow::{Parents, Shadow};
use crate::chem::{Atom, Formula};

/// Each element with the change that adds one atom of it to a molecule, and by how many its range is widened if found.
const STEPS: [(Atom, &str, i32); 5] =
    [(Atom::N, "NH", 2), (Atom::O, "O", 4), (Atom::S, "S", 1), (Atom::P, "HPO3", 1), (Atom::I, "H-1I", 2)];
/// A family of fewer peaks is left to the wider search that tall peaks open.
const LEAST_PEAKS: usize = 20;
/// Classes with an atom more follow those without it at least this well.
const FOLLOWS: f64 = 0.15;

/// What the trial of one element concludes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ElementFinding {
    /// The most atoms of it that the search should hold.
    pub atoms: Formula,
    /// The verdict in words.
    pub family: Family,
}

impl FirstPass<'_> {
    /// Tries one more atom of each element. `taken` marks the peaks that a family of ions has.
    pub(super) fn element_families(&self, main: &Parents, taken: &[bool]) -> Vec<ElementFinding> {
        let (space, ion) = (self.search.space(), &self.search.space().ions[usize::from(main.ion)]);
        let is_free = |at: usize| self.peaks[at].unexplained > 0.5 && !taken[at];
        let trial = |(atom, step, more): (Atom, &str, i32)| {
            let most = space.elements.of(atom).1;
            let count = |found: &_| {
                if atom == Atom::O { self.search.counts(found).o } else { self.search.others(found).count(atom) }
            };
            let (parents, with_step) = (main.only(|found| count(found) == most), ion.with_atoms(&step.parse().ok()?)?);
            let shadow = Shadow::new(self, &parents, &with_step);
            let (size, by_chance) =
                (shadow.pairs().filter(|(_, at)| is_free(*at)).count(), shadow.controls(is_free)[2]);
            let follows = shadow.follows((0, 0, 0));
            let lacks_its_line =
                shadow.marks(&Formula::default().with(atom, most + 1)?, 1.0).is_some_and(|marks| marks.are_missing());
            let found =
                size >= LEAST_PEAKS && stands_out(size, 2.0 * by_chance) && follows > FOLLOWS && !lacks_its_line;
            let evidence = format!(
                "{size} peaks without a formula lie where formulae with {} {atom} would; chance would give {by_chance:.0}, and their heights follow those with one fewer with a correlation of {follows:.2}",
                most + 1
            );
            let family = Family::new("element", &format!("{atom}{}", most + 1), found, size, evidence);
            (parents.len() >= LEAST_PEAKS)
                .then_some(ElementFinding { atoms: Formula::default().with(atom, most + more)?, family })
        };
        STEPS.into_iter().filter_map(trial).collect()
    }
}
