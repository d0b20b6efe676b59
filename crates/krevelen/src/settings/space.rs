//! What the settings make of a search space.

use krevelen_core::search::{SearchSpace, Walls};

use super::Settings;

impl Settings {
    /// What these settings fix of a search.
    pub(crate) fn walls(&self) -> Walls {
        let mut elements = self.elements.clone();
        let added_elements = elements.take_if(|elements| elements.is_addition()).or(self.added_elements.clone());
        let Self { dbe, h_c, o_c, n_c, dbe_o, max_heteroatoms, boundary, .. } = *self;
        let (ions, valences) = (self.ions.clone(), self.valences.clone().unwrap_or_default());
        Walls { elements, added_elements, ions, dbe, h_c, o_c, n_c, dbe_o, max_heteroatoms, boundary, valences }
    }

    /// A search space with these settings laid over it.
    pub(crate) fn over(&self, space: SearchSpace) -> SearchSpace {
        self.walls().over(space)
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
