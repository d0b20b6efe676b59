//! Colours that readers with any common colour blindness can tell apart.

use std::fmt;

/// A colour, as 0xRRGGBB.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Colour(u32);

/// Okabe and Ito's palette, then three of Paul Tol's.
const CATEGORIES: [u32; 10] =
    [0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0x56b4e9, 0xcc79a7, 0x000000, 0xe6d520, 0x882255, 0x332288];
/// Viridis.
const RISING: [u32; 9] = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
const DIVERGING: [u32; 5] = [0x2166ac, 0x67a9cf, 0xd4d4d4, 0xef8a62, 0xb2182b];

impl Colour {
    /// Text and axes.
    pub const INK: Self = Self(0x1a1a1a);
    /// Guides.
    pub const GREY: Self = Self(0x707070);
    /// What is of no interest.
    pub const FAINT: Self = Self(0xc4c4c4);
    /// Two greys that can be told apart beneath other marks: the lighter,
    pub const PALE: Self = Self(0xe0e0e0);
    /// and the darker.
    pub const MID: Self = Self(0xa6a6a6);
    /// What falls.
    pub const BLUE: Self = Self(CATEGORIES[0]);
    /// What rises.
    pub const RED: Self = Self(CATEGORIES[3]);
    /// How many categories get a colour of their own.
    pub const DISTINCT: usize = CATEGORIES.len();

    /// The colour of a category, from 0.
    pub fn category(place: usize) -> Self {
        CATEGORIES.get(place).map_or(Self::FAINT, |colour| Self(*colour))
    }

    pub(crate) fn on_ramp(share: f64, is_diverging: bool) -> Self {
        let ramp: &[u32] = if is_diverging { &DIVERGING } else { &RISING };
        let place = share * (ramp.len() - 1) as f64;
        let below = (place as usize).min(ramp.len() - 2);
        let channel = |shift: u32| {
            let [from, to] = [ramp[below], ramp[below + 1]].map(|colour| f64::from(colour >> shift & 0xff));
            ((from + (to - from) * (place - below as f64)).round() as u32) << shift
        };
        Self(channel(16) | channel(8) | channel(0))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}
