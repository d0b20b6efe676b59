//! What the settings make of a search space.

use krevelen_core::search::SearchSpace;

use super::Settings;

impl Settings {
    /// A search space with these settings laid over it.
    pub(crate) fn over(&self, mut space: SearchSpace) -> SearchSpace {
        space.elements = self.elements_over(space.elements);
        space.ions = self.ions.clone().unwrap_or(space.ions);
        space.valences = self.valences.clone().unwrap_or_default();
        let bounds = &mut space.bounds;
        (bounds.dbe, bounds.dbe_o) = (self.dbe.unwrap_or(bounds.dbe), self.dbe_o.unwrap_or(bounds.dbe_o));
        (bounds.h_c, bounds.o_c) = (self.h_c.unwrap_or(bounds.h_c), self.o_c.unwrap_or(bounds.o_c));
        bounds.n_c = self.n_c.unwrap_or(bounds.n_c);
        bounds.max_heteroatoms = self.max_heteroatoms.unwrap_or(bounds.max_heteroatoms);
        bounds.boundary = self.boundary.unwrap_or(bounds.boundary);
        space
    }

    /// Records a search space, so that these settings give it again whatever the preset.
    pub(crate) fn record(&mut self, space: &SearchSpace) {
        let bounds = space.bounds;
        self.added_elements = None;
        (self.elements, self.ions) = (Some(space.elements.clone()), Some(space.ions.clone()));
        (self.dbe, self.h_c, self.o_c, self.dbe_o) =
            (Some(bounds.dbe), Some(bounds.h_c), Some(bounds.o_c), Some(bounds.dbe_o));
        self.n_c = Some(bounds.n_c);
        (self.max_heteroatoms, self.boundary) = (Some(bounds.max_heteroatoms), Some(bounds.boundary));
    }
}
