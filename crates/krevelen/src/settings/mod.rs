//! Every setting, declared once. Flags, config keys and the summary's `settings` all come from this list.

mod added_elements;
pub(crate) mod config;
pub(crate) mod declared;
mod space;
pub(crate) mod starting_points;
pub(crate) mod values;

use std::path::PathBuf;

use krevelen_core::chem::{Formula, Ion, Polarity, Valences};
use krevelen_core::descriptors::{Boundary, Conventions, DESCRIPTORS, Descriptor, Kendrick};
use krevelen_core::recognise::Preset;
use krevelen_core::search::{ElementRanges, Range};
use krevelen_core::transient::Transform;
use krevelen_io::{Format, ReadOptions, ScanList};

use crate::error::{Error, Result};
use values::Contaminants;

pub(crate) use declared::declare;
pub(crate) use starting_points::StartingPoints;
pub use values::{Calibrate, Method};

declare! {
    /// What a user may choose. `None` leaves a choice to the preset, the data or the default.
    ///
    /// ```
    /// let mut settings = krevelen::Settings::default();
    /// settings.fdr = Some(0.05);
    /// settings.set("elements", "C1-90,H4-200,O0-30,N0-2")?;
    /// # Ok::<(), krevelen::Error>(())
    /// ```
    Settings {
        /// Those that a run worked out for itself, with the values that it came to. They are no walls.
        starting_points: StartingPoints,
        /// Where `as_asked` puts elements with a leading `+`, so that `elements` holds only walls.
        added_elements: Option<ElementRanges>
    };
    /// Sets elements, ions and bounds: nom, petroleum, halogenated, fluorinated, metabolites, nitrogen-rich or any.
    /// Default: auto, from the data (search: any).
    preset: Preset = "preset", SEARCH, "NAME";
    /// The polarity: neg or pos. Of a run that has both, the one to take.
    /// Default: auto, from the data (search: neg).
    mode: Polarity = "mode", MODE, "MODE";
    /// The ions, such as `[M-H]-,[M+Cl]-,[M-2H]2-` or `[M+H]+,[M+Na]+,[M]+.`
    /// Default: from the preset, the mode and the data.
    ions: Vec<Ion> = "ions", SEARCH, "LIST";
    /// The limit on the error after calibration, in ppm; under mara, of the first pass.
    /// Default: learned from the spectrum (search: 1; mara: 1, or 1.5 on a TOF).
    ppm: f64 = "ppm", SEARCH, "PPM";
    /// The atoms of the neutral formula, such as `C1-90,H4-200,O0-30,N0-3,[13C]0-1`. With a leading +, as in `+Se0-2,F0-30`,
    /// they add to those of the preset and the data.
    /// Default: from the preset.
    elements: ElementRanges = "elements", BOUNDS, "RANGES";
    /// The range of the DBE, such as 0-25, or any.
    /// Default: from the preset.
    dbe: Range = "dbe", BOUNDS, "RANGE";
    /// The range of H/C, with halogens counted as hydrogen, such as 0.3-2.5, or any.
    /// Default: from the preset.
    h_c: Range = "h-c", BOUNDS, "RANGE";
    /// The range of O/C, such as 0-1.2, or any.
    /// Default: from the preset.
    o_c: Range = "o-c", BOUNDS, "RANGE";
    /// The range of N/C, such as 0-0.5, or any.
    /// Default: any.
    n_c: Range = "n-c", BOUNDS, "RANGE";
    /// The range of DBE less O, such as -10-10, or any.
    /// Default: from the preset.
    dbe_o: Range = "dbe-o", BOUNDS, "RANGE";
    /// The most atoms other than C and H, or none.
    /// Default: none (mara: 7).
    max_heteroatoms: Option<u32> = "max-heteroatoms", BOUNDS, "COUNT";
    /// The compositional boundary that must hold: fossil (the 90% rule), polyyne, absolute or none.
    /// Default: fossil under the petroleum preset, else none.
    boundary: Option<Boundary> = "boundary", BOUNDS, "NAME";
    /// The expected share of wrong formulae among those reported.
    /// Default: 0.01.
    fdr: f64 = "fdr", ASSIGN, "SHARE";
    /// How to recalibrate: auto, none, or a file of calibrant m/z values.
    /// Default: auto.
    calibrate: Calibrate = "calibrate", ASSIGN, "HOW";
    /// Common contaminants: flag names them, exclude also leaves them out of means, shares, figures and studies, and
    /// off does neither.
    /// Default: flag.
    contaminants: Contaminants = "contaminants", ASSIGN, "HOW";
    /// A list or table of neutral formulae to look for, with their names if it has any.
    /// Default: no list.
    suspects: PathBuf = "suspects", ASSIGN, "FILE";
    /// Report formulae even if the calibration is doubtful or failed.
    keep_doubtful: bool = "keep-doubtful", ASSIGN, "";
    /// evidence, or mara for mass-remainder analysis as published.
    /// Default: evidence.
    method: Method = "method", ASSIGN, "NAME";
    /// The tolerance of mara's second pass, as a share of each peak's FWHM; 0 for none.
    /// Default: 0.1 where the resolving power is below 100,000, else 0.
    overlap_width: f64 = "overlap-width", ASSIGN, "SHARE";
    /// Peaks below this S/N are noise.
    /// Default: 0 (mara: 3).
    min_sn: f64 = "min-sn", ASSIGN, "SN";
    /// Peaks below this percentage of the tallest are noise.
    /// Default: 0 (mara: 0.05).
    min_relative: f64 = "min-relative", ASSIGN, "PERCENT";
    /// Peaks outside this range, such as 200-800, stay unassigned.
    /// Default: any (mara: 150-900).
    mz_range: Range = "mz-range", ASSIGN, "RANGE";
    /// Further descriptors, by name, such as `cram,lambda`.
    columns: Vec<String> = "columns", DESCRIBE, "LIST";
    /// Valences that differ from the customary ones, such as `P=5,S=6`.
    valences: Valences = "valences", DESCRIBE, "LIST";
    /// The unit of Kendrick masses and mass remainders.
    /// Default: CH2.
    kendrick_base: Formula = "kendrick-base", DESCRIBE, "FORMULA";
    /// X of the resolution-enhanced Kendrick mass.
    /// Default: 1.
    kendrick_divisor: u32 = "kendrick-divisor", DESCRIBE, "X";
    /// The net charge Z in the NOSC.
    /// Default: 0.
    net_charge: i32 = "net-charge", DESCRIBE, "Z";
    /// The share of oxygen that Xc takes to be in π bonds; 0.5 is usual for acids.
    /// Default: 1.
    xc_m: f64 = "xc-m", DESCRIBE, "SHARE";
    /// The same for sulfur.
    /// Default: 1.
    xc_n: f64 = "xc-n", DESCRIBE, "SHARE";
    /// The m/z column, by name or by number from 1.
    /// Default: recognised.
    mz_column: String = "mz-column", READ, "COLUMN";
    /// The intensity column, by name or by number from 1. Several, or a pattern such as `Area*`, are a sample each.
    /// Default: recognised.
    intensity_column: String = "intensity-column", READ, "COLUMN";
    /// The one sample to take from a file of several.
    /// Default: all.
    sample: String = "sample", READ, "NAME";
    /// The sheet of a workbook, by name or by number from 1.
    /// Default: the one that holds the data.
    sheet: String = "sheet", TABLE, "NAME";
    /// The scans to average, such as 3-10,15.
    /// Default: all high-resolution MS1 scans.
    scans: ScanList = "scans", READ, "LIST";
    /// The scans to average by their time in minutes, such as 0.5-2.
    /// Default: all.
    time: Range = "time", READ, "RANGE";
    /// The scans to subtract, such as 1-4,9-12: those before or after an injection.
    background: ScanList = "background", READ, "SCANS";
    /// Cut a run into segments of this length, and follow each formula over time.
    /// Default: the whole run is averaged.
    segment: f64 = "segment", READ, "MINUTES";
    /// How a transient becomes a spectrum: auto, absorption or magnitude. It also takes a raw folder's transient in place
    /// of an exported peak list.
    /// Default: auto, which is absorption where the phase is beyond doubt.
    transform: Transform = "transform", READ, "MODE";
    /// The format of tables: csv, tsv, xlsx or parquet. In a study, of those in samples/ only.
    /// Default: csv.
    format: Format = "format", RUN, "FORMAT";
    /// Do not write the HTML report.
    no_report: bool = "no-report", RUN, "";
    /// How many threads to use. The results are the same on any number.
    /// Default: one for each core.
    threads: u32 = "threads", RUN, "COUNT";
    /// Start CSV and TSV with the mark by which Excel reads letters beyond ASCII rightly.
    excel: bool = "excel", RUN, "";
}

impl Settings {
    /// Refuses settings that are out of range or contradict each other.
    pub fn check(&self) -> Result<()> {
        let tiny = f64::MIN_POSITIVE;
        for (name, value, min, max, range) in [
            ("fdr", self.fdr, tiny, 1.0, "above 0 and at most 1; 0.01 is 1%"),
            ("ppm", self.ppm, tiny, 10_000.0, "above 0 and at most 10000"),
            ("segment", self.segment, 0.01, 10_000.0, "from 0.01 to 10000 minutes"),
            ("overlap-width", self.overlap_width, 0.0, 2.0, "from 0 to 2"),
            ("min-sn", self.min_sn, 0.0, f64::MAX, "0 or more"),
            ("min-relative", self.min_relative, 0.0, 100.0, "from 0 to 100"),
            ("xc-m", self.xc_m, 0.0, 1.0, "from 0 to 1"),
            ("xc-n", self.xc_n, 0.0, 1.0, "from 0 to 1"),
            ("threads", self.threads.map(f64::from), 0.0, 1024.0, "at most 1024"),
        ] {
            if let Some(value) = value.filter(|value| !(min..=max).contains(value)) {
                return Err(Error::Usage(format!("--{name} is {value}, and must be {range}")));
            }
        }
        let ions = self.ions.as_deref().unwrap_or_default();
        if ions.iter().any(|ion| ion.charge() == 0) && (ions.len() > 1 || self.mode.is_some()) {
            return Err(Error::Usage(
                "--ions M means that the masses are neutral, and goes with no other ion and no --mode".into(),
            ));
        }
        let polarity = self.mode.or(ions.first().map(Ion::polarity));
        if let Some(ion) = ions.iter().find(|ion| Some(ion.polarity()) != polarity) {
            let other = self.mode.map_or(ions[0].to_string(), |mode| format!("--mode {mode}"));
            return Err(Error::Usage(format!("--ions: {ion} and {other} differ in polarity")));
        }
        if let Some((_, twice)) = ions.iter().enumerate().find(|(at, ion)| ions[..*at].contains(ion)) {
            return Err(Error::Usage(format!("--ions: {twice} is given twice")));
        }
        if let Some(elements) = &self.as_asked().elements {
            elements.check_breadth()?;
        }
        self.conventions().and(self.descriptors()).map(drop)
    }

    pub(crate) fn conventions(&self) -> Result<Conventions> {
        let mut conventions = Conventions::default();
        conventions.valences = self.valences.clone().unwrap_or_default();
        conventions.kendrick = Kendrick::new(
            self.kendrick_base.unwrap_or(conventions.kendrick.base()),
            self.kendrick_divisor.unwrap_or(1),
        )?;
        conventions.net_charge = self.net_charge.unwrap_or(conventions.net_charge);
        (conventions.xc_m, conventions.xc_n) =
            (self.xc_m.unwrap_or(conventions.xc_m), self.xc_n.unwrap_or(conventions.xc_n));
        Ok(conventions)
    }

    /// The descriptors asked for by `columns`.
    pub(crate) fn extra_descriptors(&self) -> Result<Vec<&'static Descriptor>> {
        let named = self
            .columns
            .iter()
            .flatten()
            .map(|name| Descriptor::named(name).map_err(|error| Error::from(error).about("--columns")));
        named.collect()
    }

    /// The default descriptors, then the further ones.
    pub(crate) fn descriptors(&self) -> Result<Vec<&'static Descriptor>> {
        let mut descriptors: Vec<&Descriptor> = DESCRIPTORS.iter().filter(|descriptor| descriptor.is_default).collect();
        for extra in self.extra_descriptors()? {
            if descriptors.iter().all(|descriptor| descriptor.name != extra.name) {
                descriptors.push(extra);
            }
        }
        Ok(descriptors)
    }

    /// The polarity that is given, or else that of the first ion.
    pub(crate) fn polarity(&self) -> Polarity {
        self.mode.or_else(|| Some(self.ions.as_ref()?.first()?.polarity())).unwrap_or(Polarity::Negative)
    }

    /// Whether a result under these settings can take evidence from other samples, and give it.
    pub(crate) fn lends(&self) -> bool {
        self.method != Some(values::Method::Mara) && self.ions.iter().flatten().all(|ion| ion.charge() != 0)
    }

    /// These settings without the names of the user's columns, for reading a table that we wrote.
    pub(crate) fn for_own_tables(&self) -> Self {
        Self { mz_column: None, intensity_column: None, background: None, ..self.clone() }
    }

    /// What a table in some format starts with.
    pub(crate) fn mark(&self, format: Format) -> &'static [u8] {
        let is_marked = self.excel == Some(true) && matches!(format, Format::Csv | Format::Tsv);
        if is_marked { "\u{feff}".as_bytes() } else { &[] }
    }

    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.mz_column, options.intensity_column) = (self.mz_column.clone(), self.intensity_column.clone());
        (options.sample, options.sheet, options.scans) = (self.sample.clone(), self.sheet.clone(), self.scans.clone());
        (options.time, options.polarity) = (
            self.time,
            self.mode.or_else(|| Some(self.ions.as_ref()?.first().filter(|ion| ion.charge() != 0)?.polarity())),
        );
        options.background = self.background.clone();
        (options.segment, options.transform) = (self.segment, self.transform);
        options
    }
}
