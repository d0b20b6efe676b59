//! What the user has fixed of a search. All else is a starting point that the data may widen.

use super::bounds::{Bounds, Range};
use super::elements::ElementRanges;
use super::engine::SearchSpace;
use crate::chem::{Ion, Valences};
use crate::descriptors::Boundary;

/// `None` leaves a choice to the preset and the data.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Walls {
    /// The only atoms that a formula may have.
    pub elements: Option<ElementRanges>,
    /// Atoms that are searched beside those of the preset and the data.
    pub added_elements: Option<ElementRanges>,
    pub ions: Option<Vec<Ion>>,
    pub dbe: Option<Range>,
    pub h_c: Option<Range>,
    pub o_c: Option<Range>,
    pub n_c: Option<Range>,
    pub dbe_o: Option<Range>,
    pub max_heteroatoms: Option<Option<u32>>,
    pub boundary: Option<Option<Boundary>>,
    pub valences: Valences,
}

impl Walls {
    /// A search space with these walls laid over it.
    pub fn over(&self, space: SearchSpace) -> SearchSpace {
        let elements = match (&self.elements, &self.added_elements) {
            (Some(walls), _) => walls.clone(),
            (None, Some(added)) => space.elements.widened_by(added),
            (None, None) => space.elements,
        };
        let ions = self.ions.clone().unwrap_or(space.ions);
        SearchSpace { elements, ions, bounds: self.over_bounds(space.bounds), valences: self.valences.clone() }
    }

    /// The user's bounds, and `usual` ones where there are none.
    pub fn over_bounds(&self, usual: Bounds) -> Bounds {
        Bounds {
            dbe: self.dbe.unwrap_or(usual.dbe),
            h_c: self.h_c.unwrap_or(usual.h_c),
            o_c: self.o_c.unwrap_or(usual.o_c),
            n_c: self.n_c.unwrap_or(usual.n_c),
            dbe_o: self.dbe_o.unwrap_or(usual.dbe_o),
            max_heteroatoms: self.max_heteroatoms.unwrap_or(usual.max_heteroatoms),
            boundary: self.boundary.unwrap_or(usual.boundary),
        }
    }
}
