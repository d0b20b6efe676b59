//! The kinds of sample, and the plain classes by which each is known.

use crate::chem::Ion;
use crate::descriptors::Boundary;
use crate::search::{Range, Search, SearchSpace};

crate::keywords! {
    /// The kinds of sample whose plain classes are known.
    SampleKind, "kind of sample" {
        /// Natural organic matter, where CHO formulae with several oxygens lead.
        OrganicMatter = "organic matter",
        /// Petroleum, where hydrocarbons and classes with one or two heteroatoms lead.
        Oil = "oil",
    }
}

/// The search for the plain classes of a kind of sample.
pub(super) fn plain_search(kind: SampleKind, elements: &str, ions: Vec<Ion>) -> Option<Search> {
    let mut space = SearchSpace::new(elements.parse().ok()?, ions);
    if kind == SampleKind::Oil {
        (space.bounds.dbe, space.bounds.boundary) = (Range::new(0.0, 35.0), Some(Boundary::Fossil));
    } else {
        space.bounds.dbe_o = Range::new(-10.0, 13.0);
        (space.bounds.h_c, space.bounds.o_c) = (Range::new(0.3, 2.3), Range::new(0.05, 1.1));
    }
    Search::new(&space).ok()
}
