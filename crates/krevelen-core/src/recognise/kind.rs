//! The kinds of sample, and the plain classes by which each is known.

use crate::chem::{Ion, Polarity};
use crate::descriptors::Boundary;
use crate::search::{Range, Search, SearchSpace};

crate::keywords! {
    /// The kinds of sample whose plain classes are known.
    SampleKind, "kind of sample" {
        /// Natural organic matter, where CHO formulae with several oxygens lead.
        OrganicMatter = "organic matter",
        /// Petroleum, where hydrocarbons and classes with one or two heteroatoms lead.
        Oil = "oil",
        /// A haze or polymer of C, H and much N.
        NitrogenRich = "nitrogen-rich",
        /// Single compounds and short series, as in an extract or a blank.
        Compounds = "compounds",
    }
}

impl SampleKind {
    /// Whether its formulae come in clouds. Among single compounds a neighbour is no sign of one, and series are
    /// followed unit by unit.
    pub(crate) fn has_lattice(self) -> bool {
        self != Self::Compounds
    }
}

/// The sets of plain formulae that a mixture is read with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Plain {
    Oxygenated,
    /// The same with their sodium salts, which in negative mode lie where sodium adducts do in positive mode.
    Salts,
    /// The same formulae as radical ions.
    Radicals,
    Oil,
    Nitrogenous,
}

impl Plain {
    pub fn of(kind: SampleKind) -> Self {
        match kind {
            SampleKind::Oil => Self::Oil,
            SampleKind::NitrogenRich => Self::Nitrogenous,
            SampleKind::OrganicMatter | SampleKind::Compounds => Self::Oxygenated,
        }
    }

    pub fn kind(self) -> SampleKind {
        match self {
            Self::Oxygenated | Self::Salts | Self::Radicals => SampleKind::OrganicMatter,
            Self::Oil => SampleKind::Oil,
            Self::Nitrogenous => SampleKind::NitrogenRich,
        }
    }

    pub fn elements(self) -> &'static str {
        match self {
            Self::Oxygenated | Self::Salts | Self::Radicals => "C4-90,H4-180,O2-45",
            Self::Oil => "C6-120,H4-240,N0-1,O0-2,S0-1",
            Self::Nitrogenous => "C3-70,H3-120,N3-30",
        }
    }

    pub fn ions(self, polarity: Polarity) -> &'static str {
        match (self, polarity) {
            (Self::Oxygenated | Self::Nitrogenous, Polarity::Negative) => "[M-H]-",
            (Self::Salts, Polarity::Negative) => "[M-H]-,[M+Na-2H]-",
            (Self::Oxygenated | Self::Salts, Polarity::Positive) => "[M+H]+,[M+Na]+",
            (Self::Nitrogenous, Polarity::Positive) => "[M+H]+",
            (Self::Radicals, Polarity::Negative) => "[M]-.",
            (Self::Radicals, Polarity::Positive) => "[M]+.",
            (Self::Oil, Polarity::Negative) => "[M-H]-,[M]-.",
            (Self::Oil, Polarity::Positive) => "[M+H]+,[M]+.",
        }
    }
}

/// The search for the plain classes of a kind of sample.
pub(super) fn plain_search(kind: SampleKind, elements: &str, ions: Vec<Ion>) -> Option<Search> {
    let mut space = SearchSpace::new(elements.parse().ok()?, ions);
    if kind == SampleKind::Oil {
        (space.bounds.dbe, space.bounds.boundary) = (Range::new(0.0, 35.0), Some(Boundary::Fossil));
    } else if kind == SampleKind::NitrogenRich {
        space.bounds.h_c = Range::new(0.5, 2.6);
    } else {
        space.bounds.dbe_o = Range::new(-10.0, 13.0);
        (space.bounds.h_c, space.bounds.o_c) = (Range::new(0.3, 2.3), Range::new(0.05, 1.1));
    }
    Search::new(&space).ok()
}
