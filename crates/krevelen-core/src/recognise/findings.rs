//! All that the first rounds show beyond what was searched.

use super::elements::ElementFinding;
use super::first_pass::FirstPass;
use super::ions::IonFinding;
use super::shadow::Parents;

impl FirstPass<'_> {
    /// Tries the families of ions, and then more of each element on the peaks that they leave.
    pub fn findings(&self) -> (Vec<IonFinding>, Vec<ElementFinding>) {
        let ions = &self.search.space().ions;
        let places = || 0..ions.len() as u16;
        let single = places().filter(|ion| ions[usize::from(*ion)].charge().abs() == 1);
        let mut parents: Vec<Parents> = single.map(|ion| Parents::of(self, ion)).collect();
        parents.sort_by_key(|of_ion| std::cmp::Reverse(of_ion.len()));
        let Some(main) = parents.first() else { return Default::default() };
        let is_real: Vec<bool> = places().map(|ion| self.shows_its_charge(ion)).collect();
        let (of_ions, taken) = self.ion_families(&parents, &is_real);
        (of_ions, self.element_families(main, &taken))
    }
}
