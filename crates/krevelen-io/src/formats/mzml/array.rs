//! The data arrays of an mzML spectrum: what each holds, and how it is stored.

use super::term::Term;
use crate::arrays::{Code, Encoding, Packing};
use crate::error::quoted;
use crate::scans::{Noise, Points};
use crate::table::names::{Name, Role};

#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Mz,
    Intensity,
    Sn,
    ResolvingPower,
    Noise,
    Baseline,
    /// The noise may be sampled at m/z of its own.
    SampledMz,
    SampledNoise,
    SampledBaseline,
}

/// The array being read.
#[derive(Default)]
pub(super) struct Array {
    quantity: Option<Quantity>,
    width: Option<Code>,
    numpress: Option<Code>,
    packing: Packing,
    /// A term that may change what the numbers mean.
    unknown: Option<String>,
    length: Option<usize>,
    pub text: Option<String>,
}

impl Array {
    pub fn of_length(length: Option<usize>) -> Self {
        Self { length, ..Self::default() }
    }

    pub fn note(&mut self, term: &Term) {
        let (quantity, width, numpress, packing) =
            (quantity_of(term), width_of(term.number), numpress_of(term.number), packing_of(term.number));
        // No compression; a non-standard array; the parents of the terms above; and units given as terms.
        let is_harmless =
            matches!(term.number, 1_000_576 | 1_000_786 | 1_000_513 | 1_000_518 | 1_000_572 | 1_000_040 | 1_000_131);
        if !is_harmless && quantity.is_none() && width.or(numpress).is_none() && packing.is_none() {
            self.unknown = Some(format!("{} ({})", quoted(&term.name), term.accession.escape_debug()));
        }
        self.quantity = quantity.or(self.quantity);
        self.width = width.or(self.width);
        self.numpress = numpress.or(self.numpress);
        self.packing = packing.unwrap_or(self.packing);
    }
}

fn quantity_of(term: &Term) -> Option<Quantity> {
    Some(match term.number {
        1_000_514 => Quantity::Mz,
        1_000_515 => Quantity::Intensity,
        1_000_517 => Quantity::Sn,
        1_002_529 => Quantity::ResolvingPower,
        1_002_742 => Quantity::Noise,
        1_002_530 => Quantity::Baseline,
        1_002_743 => Quantity::SampledMz,
        1_002_744 => Quantity::SampledNoise,
        1_002_745 => Quantity::SampledBaseline,
        // A non-standard array has its name for a value.
        1_000_786 if Name::new(&term.value).rank(Role::Sn).is_some() => Quantity::Sn,
        1_000_786 if Name::new(&term.value).rank(Role::ResolvingPower).is_some() => Quantity::ResolvingPower,
        _ => return None,
    })
}

fn width_of(number: u32) -> Option<Code> {
    Some(match number {
        1_000_519 => Code::Integer32,
        1_000_521 => Code::Float32,
        1_000_522 => Code::Integer64,
        1_000_523 => Code::Float64,
        _ => return None,
    })
}

fn numpress_of(number: u32) -> Option<Code> {
    Some(match number {
        1_002_312 | 1_002_746 | 1_003_783 => Code::Linear,
        1_002_313 | 1_002_747 | 1_003_784 => Code::Counts,
        1_002_314 | 1_002_748 | 1_003_785 => Code::Logarithms,
        _ => return None,
    })
}

fn packing_of(number: u32) -> Option<Packing> {
    Some(match number {
        // 1003088 is zlib after a truncation that only loses digits.
        1_000_574 | 1_003_088 | 1_002_746..=1_002_748 => Packing::Zlib,
        1_003_780 | 1_003_783..=1_003_785 => Packing::Zstandard,
        1_003_781 => Packing::ShuffledZstandard,
        1_003_782 => Packing::DictionaryZstandard,
        _ => return None,
    })
}

/// The arrays of one spectrum, by `Quantity`. One that is missing is empty.
#[derive(Default)]
pub(super) struct Arrays([Vec<f64>; 9]);

impl Arrays {
    /// Decodes an array, if it is of use. The spectrum has announced `length` points.
    pub fn add(&mut self, array: Array, length: Option<usize>) -> Result<(), String> {
        let (Some(quantity), Some(text)) = (array.quantity, &array.text) else { return Ok(()) };
        if let Some(term) = array.unknown {
            return Err(format!(
                "a data array with {term} is not supported; convert the file with zlib, Zstandard, numpress or no compression"
            ));
        }
        let code = array.numpress.or(array.width).ok_or("a data array does not say how its numbers are stored")?;
        let encoding = Encoding { code, packing: array.packing, is_big_endian: false, per_point: 1 };
        // Not every converter announces the length of the other arrays.
        let count = matches!(quantity, Quantity::Mz | Quantity::Intensity).then_some(array.length.or(length));
        self.0[quantity as usize] = encoding.decode(text, count.flatten())?;
        Ok(())
    }

    /// The points, and whether an array was left out for not having an entry for each.
    pub fn into_points(self, length: Option<usize>) -> Result<(Points, bool), String> {
        let [mz, intensity, sn, power, noise, baseline, sampled_mz, sampled_noise, sampled_baseline] = self.0;
        if length != Some(0) && (mz.len() != intensity.len() || mz.is_empty() && length.is_some()) {
            return Err("there are no m/z and intensity arrays of one length".into());
        }
        let mut has_misfit = false;
        let mut beside = |mz: &[f64], values: Vec<f64>| {
            has_misfit |= !values.is_empty() && values.len() != mz.len();
            if values.len() == mz.len() { values } else { Vec::new() }
        };
        let (places, noise, baseline) =
            if noise.is_empty() { (&sampled_mz, sampled_noise, sampled_baseline) } else { (&mz, noise, baseline) };
        let points = Points {
            noise: Noise::new(places, &beside(places, noise), &beside(places, baseline)),
            sn: beside(&mz, sn),
            resolving_power: beside(&mz, power),
            points: mz.into_iter().zip(intensity).collect(),
        };
        Ok((points, has_misfit))
    }
}
