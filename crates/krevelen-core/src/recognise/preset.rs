//! The presets: which elements, ions and bounds suit a kind of sample.

use super::kind::SampleKind;
use crate::Result;
use crate::chem::{Ion, Polarity};
use crate::descriptors::Boundary;
use crate::search::{Range, SearchSpace};

crate::keywords! {
    /// A kind of sample.
    Preset, "preset" {
        /// Natural organic matter.
        Nom = "nom",
        /// Crude oil and its products.
        Petroleum = "petroleum",
        /// Chlorinated or brominated organic matter.
        Halogenated = "halogenated",
        /// No bound but valence.
        Any = "any",
        /// Single compounds, as in a cell extract or a blank.
        Metabolites = "metabolites",
        /// Per- and polyfluorinated compounds, alone or in organic matter.
        Fluorinated = "fluorinated",
        /// A haze or polymer of C, H and much N.
        NitrogenRich = "nitrogen-rich",
    }
}

impl Preset {
    /// The preset from which a kind of sample starts.
    pub(crate) fn of(kind: SampleKind) -> Self {
        match kind {
            SampleKind::OrganicMatter => Self::Nom,
            SampleKind::Oil => Self::Petroleum,
            SampleKind::NitrogenRich => Self::NitrogenRich,
            SampleKind::Compounds => Self::Metabolites,
        }
    }

    /// The kind of sample that it stands for, if for one.
    #[doc(hidden)]
    pub fn kind(self) -> Option<SampleKind> {
        match self {
            Self::Nom | Self::Halogenated => Some(SampleKind::OrganicMatter),
            Self::Petroleum => Some(SampleKind::Oil),
            Self::Metabolites => Some(SampleKind::Compounds),
            Self::NitrogenRich => Some(SampleKind::NitrogenRich),
            Self::Any | Self::Fluorinated => None,
        }
    }

    fn elements(self) -> &'static str {
        match self {
            Self::Nom => "C1-100,H2-200,O0-40,N0-3,S0-2,P0-1",
            Self::Petroleum => "C1-130,H4-260,O0-6,N0-3,S0-3",
            Self::Halogenated => "C1-100,H1-200,O0-40,N0-2,S0-1,Cl0-4,Br0-3,I0-1",
            Self::Metabolites => "C1-90,H1-180,O0-30,N0-10,S0-2,P0-3",
            Self::Fluorinated => "C1-70,H0-120,O0-30,N0-2,S0-2,F0-37",
            Self::NitrogenRich => "C1-100,H2-200,O0-3,N0-40",
            Self::Any => "C1-130,H0-260,O0-40,N0-6,S0-3,P0-2",
        }
    }

    fn ions(self, polarity: Polarity) -> &'static str {
        match (self, polarity) {
            // Chloride adducts would otherwise pass for phosphorus.
            (Self::Nom, Polarity::Negative) => "[M-H]-,[M+Cl]-,[M-2H]2-",
            (Self::Metabolites, Polarity::Negative) => "[M-H]-,[M+Cl]-",
            (_, Polarity::Negative) => "[M-H]-",
            (Self::Nom | Self::Halogenated | Self::Metabolites, _) => "[M+H]+,[M+Na]+",
            _ => "[M+H]+",
        }
    }

    /// The preset's own search space.
    #[doc(hidden)]
    pub fn space(self, polarity: Polarity) -> Result<SearchSpace> {
        let mut space = SearchSpace::new(self.elements().parse()?, Ion::parse_list(self.ions(polarity))?);
        let bounds = &mut space.bounds;
        match self {
            Self::Nom => {
                (bounds.h_c, bounds.o_c, bounds.dbe_o) =
                    (Range::new(0.2, 2.6), Range::new(0.0, 1.3), Range::new(-15.0, 25.0))
            }
            Self::Halogenated | Self::Fluorinated => {
                (bounds.h_c, bounds.o_c, bounds.dbe_o) =
                    (Range::new(0.0, 2.6), Range::new(0.0, 1.3), Range::new(-15.0, 20.0))
            }
            Self::Petroleum => (bounds.dbe, bounds.boundary) = (Range::new(0.0, 60.0), Some(Boundary::Fossil)),
            Self::Metabolites => (bounds.dbe, bounds.h_c) = (Range::new(0.0, 35.0), Range::new(0.3, 4.0)),
            Self::NitrogenRich => bounds.h_c = Range::new(0.2, 3.5),
            Self::Any => {}
        }
        Ok(space)
    }
}

/// The search space of Nagy et al. 2019, who set no limit on C and H.
pub fn mara_space(polarity: Polarity, preset: Option<Preset>) -> Result<SearchSpace> {
    let mut space =
        SearchSpace::new("C1-200,H0-402,N0-5,O0-4,S0-2".parse()?, Ion::parse_list(Preset::Any.ions(polarity))?);
    (space.bounds.dbe, space.bounds.max_heteroatoms) = (Range::new(0.0, 25.0), Some(7));
    preset.filter(|preset| *preset != Preset::Any).map_or(Ok(space), |preset| preset.space(polarity))
}
