//! Which columns of an assigned table hold its m/z, its ions and its samples.

use krevelen_core::chem::Atom;
use krevelen_core::descriptors::Descriptor;
use krevelen_io::Notation;

use crate::error::{Error, Result};
use crate::input::formula_file::{FormulaFile, plain_name};
use crate::settings::Settings;
use crate::study::metadata::Metadata;

/// Columns that name each row's sample in a long table.
const SAMPLE_COLUMNS: [&str; 5] = ["sample", "sampleid", "samplename", "file", "filename"];
/// The columns of a study's own `formulae.csv` that are neither descriptors nor samples.
const OWN_COLUMNS: [&str; 9] =
    ["formula", "ion", "mz", "probability", "excluded", "blank_ratio", "samples", "mean_intensity", "filled_in"];

/// Where a table keeps its intensities.
pub(super) enum Heights {
    /// In one column, or nowhere. Another may name each row's sample.
    Long { intensity: Option<usize>, sample: Option<usize> },
    /// In a column for each sample.
    Wide(Vec<usize>),
}

pub(super) struct Layout {
    pub mz: Option<usize>,
    pub ion: Option<usize>,
    /// Only in our own peak table.
    pub status: Option<usize>,
    pub heights: Heights,
    pub notation: Notation,
}

/// The columns that are samples: those after `Candidates` in Formularity's report, the samples of our own matrices, or
/// else those that the metadata names. Other numbers are never guessed to be samples.
fn sample_columns(file: &FormulaFile, metadata: &Metadata) -> Vec<usize> {
    let (names, place) = (&file.names, |name: &str| file.names.iter().position(|own| own == name));
    if let Some(last) = place("El_comp").and(place("Candidates")).filter(|last| last + 1 < names.len()) {
        return (last + 1..names.len()).filter(|column| !names[*column].is_empty()).collect();
    }
    let others = (0..names.len()).filter(|column| !file.holds_formulae(*column) && !names[*column].is_empty());
    let is_ours = names.len() > 3 && names[..3] == OWN_COLUMNS[..3];
    if is_ours && place("filled_in").is_some() {
        let is_described = |name: &str| {
            OWN_COLUMNS.contains(&name) || Descriptor::named(name).is_ok() || Atom::from_symbol(name).is_some()
        };
        let last = others.clone().filter(|column| Descriptor::named(&names[*column]).is_ok()).max().unwrap_or(0);
        return others.filter(|column| *column > last || !is_described(&names[*column])).collect();
    }
    let keys = metadata.keys();
    let is_named = |name: &str| {
        keys.iter()
            .any(|key| key.eq_ignore_ascii_case(name) || krevelen_io::stem(key.as_ref()).eq_ignore_ascii_case(name))
    };
    let named: Vec<usize> = others.filter(|column| is_named(&names[*column])).collect();
    let has_intensity = krevelen_io::peak_columns(names.iter().map(String::as_str))[1].is_some();
    if named.is_empty() && is_ours && !has_intensity { (3..names.len()).collect() } else { named }
}

impl Layout {
    pub fn of(file: &FormulaFile, metadata: &Metadata, settings: &Settings) -> Result<Self> {
        let (names, place) = (&file.names, |name: &str| file.names.iter().position(|own| own == name));
        let plain = |wanted: &str| names.iter().position(|name| plain_name(name) == wanted);
        let chosen = |wish: &Option<String>| {
            let Some(wish) = wish else { return Ok(None) };
            let numbered =
                wish.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).filter(|at| *at < names.len());
            let found = place(wish).or(numbered);
            found.map(Some).ok_or_else(|| Error::from(file.rows.fault(None, format!("there is no column {wish:?}"))))
        };
        let status = place("runner_up").and(place("status"));
        let [mz, intensity] = match status {
            Some(_) => [place("mz_calibrated"), place("intensity_corrected")],
            None => krevelen_io::peak_columns(names.iter().map(String::as_str)),
        };
        let wide = if status.is_some() { Vec::new() } else { sample_columns(file, metadata) };
        let heights = match chosen(&settings.intensity_column)? {
            None if !wide.is_empty() => Heights::Wide(wide),
            asked => Heights::Long {
                intensity: asked.or(intensity.filter(|column| !file.holds_formulae(*column))),
                sample: SAMPLE_COLUMNS.into_iter().find_map(plain),
            },
        };
        let mz = chosen(&settings.mz_column)?.or(mz);
        // An m/z has decimals, and so shows the notation best.
        let telling: Vec<usize> = match (&heights, mz) {
            (_, Some(mz)) => vec![mz],
            (Heights::Wide(columns), _) => columns.clone(),
            (Heights::Long { intensity, .. }, _) => intensity.iter().copied().collect(),
        };
        let notation = Notation::of(file.rows.head().flat_map(|row| telling.iter().map(|column| row.cell(*column))));
        Ok(Self { mz, ion: ["ion", "adduct"].into_iter().find_map(plain), status, heights, notation })
    }
}
