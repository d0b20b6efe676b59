//! What a column's name says that it holds, in the spellings of the vendors' and the field's programs.

use crate::Row;

/// What a column may hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Mz,
    Intensity,
    Sn,
    ResolvingPower,
    Width,
    Sample,
    Scan,
    Time,
    /// What may tell samples apart where no column is plainly called so.
    Origin,
    Polarity,
    Level,
    Charge,
}

/// What a name may say that a column is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Hint {
    /// A maximum or a sum.
    Above,
    /// A mean, a median or a minimum.
    Within,
    /// A standard deviation or the like.
    Spread,
}

/// A column's name as lower-case words, with `m/z` and `s/n` as one word each.
#[derive(Debug, Clone)]
pub(crate) struct Name {
    pub text: String,
    words: Vec<String>,
}

const MEASURED: &[&str] =
    &["meas", "measured", "observed", "obs", "exp", "expt", "experimental", "raw", "uncalibrated"];
const CALIBRATED: &[&str] = &["calibrated", "recal", "recalibrated", "cal", "corrected", "corr"];
/// Words that make a mass something other than a measured m/z.
#[rustfmt::skip]
const DERIVED: &[&str] = &[
    "calc", "calcd", "calculated", "theo", "theor", "theoretical", "predicted", "expected", "ref", "reference", "neutral", "kendrick", "km",
    "kmd", "nom", "nominal", "err", "error", "diff", "difference", "delta", "ppm", "mda", "mmu", "defect", "remainder", "parent",
    "precursor", "average", "avg", "min", "max", "start", "end", "width", "accuracy", "resolution", "range", "index",
    "ccs", "mobility", "matched", "similarity",
];
/// The same within a word of any language.
const DERIVED_STEMS: &[&str] = &["calc", "theo", "teor", "teór", "théo", "berechn", "neutr", "kendrick"];
const MASS: &[&str] = &["mass", "masses", "masse", "masa", "massa", "pepmass"];
/// Words for a peak's height, the most telling first.
const HEIGHTS: [&[&str]; 4] = [
    &[
        "i",
        "int",
        "intens",
        "intensity",
        "intensities",
        "intensität",
        "intensitaet",
        "intensité",
        "intensidad",
        "intensità",
        "inten",
        "inty",
    ],
    &["height", "heights", "höhe", "hauteur"],
    &["abundance", "abundances", "abund", "abun", "abudance"],
    &["magnitude", "amplitude", "counts", "cps", "signal"],
];
const RELATIVE: &[&str] = &["rel", "relative", "%", "percent", "scaled", "norm", "normalized", "normalised", "ra"];
/// Words that may stand beside a height's without naming a sample.
const PLAIN: &[&str] = &["peak", "abs", "absolute", "au", "a", "u", "arb", "units", "y", "mono", "monoisotopic"];
/// Columns that annotate a peak, and so are no sample of a wide table.
#[rustfmt::skip]
const ANNOTATIONS: &[&str] = &[
    "index", "id", "no", "nr", "number", "row", "charge", "z", "dbe", "rdb", "rdbe", "score", "class", "comp", "candidates", "formula",
    "ion", "noise", "baseline", "frequency", "freq", "rt", "time", "ai", "nosc", "sigma", "flags", "series", "type", "ratio",
    "oc", "hc", "nc", "aimod", "gfe", "mzmin", "mzmax", "rtmin", "rtmax", "npeaks", "base", "level",
];
const ELEMENTS: &[&str] =
    &["C", "H", "O", "N", "S", "P", "Na", "K", "Cl", "Br", "F", "C13", "13C", "H/C", "O/C", "N/C", "S/C"];

impl Name {
    pub fn new(text: &str) -> Self {
        // R turns "I %" into "I..".
        let plain = text
            .replace("Mass/Charge", "m/z")
            .replace("mass/charge", "m/z")
            .replace("Mass/charge", "m/z")
            .replace("MASS/CHARGE", "m/z");
        let (plain, mut spaced) =
            (plain.strip_suffix("..").map_or(plain.clone(), |name| format!("{name} %")), String::new());
        for (character, before) in plain.chars().zip([' '].into_iter().chain(plain.chars())) {
            // NeutralMass and signalToNoise are several words.
            if character.is_uppercase() && before.is_lowercase() || character == '%' {
                spaced.push(' ');
            }
            spaced.extend(character.to_lowercase());
        }
        let words = spaced
            .split(|character: char| !character.is_alphanumeric() && character != '%')
            .filter(|word| !word.is_empty());
        let mut joined = format!(" {} ", words.collect::<Vec<_>>().join(" "));
        for (phrase, word) in [
            ("mz ml", "mzml"),
            ("mz xml", "mzxml"),
            ("m z", "mz"),
            ("m over z", "mz"),
            ("moverz", "mz"),
            ("mzmed", "mz"),
            ("rtmed", "rt"),
            ("mass to charge ratio", "mz"),
            ("mass to charge", "mz"),
            ("x thomsons", "mz"),
            ("ms level", "mslevel"),
            ("peak location", "mz"),
            ("s n", "sn"),
            ("s 2 n", "sn"),
            ("s2n", "sn"),
            ("snr", "sn"),
            ("signal to noise", "sn"),
            ("signal noise", "sn"),
            ("signal2noise", "sn"),
            ("signal 2 noise", "sn"),
            ("resolving power", "res"),
            ("resolvingpower", "res"),
            ("neutralmass", "neutral mass"),
            ("m da", "mda"),
        ] {
            joined = joined.replace(&format!(" {phrase} "), &format!(" {word} "));
        }
        Self { text: text.into(), words: joined.split_whitespace().map(Into::into).collect() }
    }

    pub fn all(header: &Row) -> Vec<Self> {
        // pandas and R add ".1" to a name that comes again.
        let name = |text: &str| {
            let first = text
                .rsplit_once('.')
                .filter(|(first, number)| number.parse::<u16>().is_ok() && header.cells().any(|other| other == *first));
            Self { text: text.into(), ..Self::new(first.map_or(text, |(first, _)| first)) }
        };
        header.cells().map(name).collect()
    }

    pub fn has(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    fn is_only(&self, lists: &[&[&str]]) -> bool {
        !self.words.is_empty() && self.words.iter().all(|word| lists.iter().any(|list| list.contains(&word.as_str())))
    }

    /// How well the name fits a role, 0 being best; `None` if it does not.
    pub fn rank(&self, role: Role) -> Option<usize> {
        match role {
            Role::Mz => self.mz_rank(),
            Role::Intensity => self.intensity_rank(),
            Role::Sn => self.has(&["sn"]).then_some(self.words.len()),
            Role::ResolvingPower => {
                let is_numbered = self.words.len() == 2 && self.words[1].parse::<u8>().is_ok();
                (self.has(&["res", "resolution", "rp", "resol", "auflösung"]) && !is_numbered || self.text == "R")
                    .then_some(self.words.len())
            }
            Role::Origin => {
                let kinds = ["sample", "file", "spectrum", "spec", "site", "station", "replicate"];
                let is_plain =
                    self.is_only(&[&kinds, &["raw", "data", "no", "nr", "number", "code", "name", "id", "label"]]);
                kinds.iter().position(|kind| is_plain && self.has(&[kind]))
            }
            Role::Polarity => (self.has(&["polarity", "pol"]) && self.words.len() <= 2).then_some(0),
            Role::Level => {
                (self.has(&["mslevel"]) || self.words == ["level"] || self.words == ["ms", "order"]).then_some(0)
            }
            Role::Charge => {
                self.is_only(&[&["charge", "z", "ion", "state"]]).then_some(0).filter(|_| self.has(&["charge", "z"]))
            }
            Role::Width => {
                let is_width = self.has(&["fwhm"]) || self.has(&["width"]) && self.has(&["50"]);
                (is_width && !self.has(&["mda", "ppm", "mmu"])).then_some(self.words.len())
            }
            Role::Sample => {
                let named = self.is_only(&[&["sample", "file", "filename", "samplename", "dataset", "name", "id"]])
                    && !self.is_only(&[&["name", "id"]]);
                named.then(|| 2 * usize::from(self.has(&["id"])) + usize::from(!self.has(&["sample", "samplename"])))
            }
            Role::Time => {
                let words = [
                    "rt",
                    "rtime",
                    "retention",
                    "ret",
                    "scan",
                    "time",
                    "min",
                    "minutes",
                    "s",
                    "sec",
                    "seconds",
                    "h",
                    "hours",
                ];
                let of_feature = ["row", "average", "avg", "mean", "med", "median", "apex", "peak", "in"];
                let is_time = self.has(&["rt", "rtime", "time", "retention"]) && self.is_only(&[&words, &of_feature]);
                is_time.then(|| usize::from(self.has(&of_feature)))
            }
            Role::Scan => {
                (self.has(&["scan"]) && self.is_only(&[&["scan", "num", "number", "no", "id", "index"]])).then_some(0)
            }
        }
    }

    /// Measured beats plain, plain beats calibrated, and m/z beats mass. A calculated m/z is none.
    fn mz_rank(&self) -> Option<usize> {
        let is_mz = self.has(&["mz"]);
        // The mean over the samples of a table of features.
        if is_mz && self.words.len() == 2 && self.has(&["average", "avg"]) {
            return Some(21);
        }
        if !(is_mz || self.has(MASS)) || self.has(DERIVED) || self.intensity_rank().is_some() {
            return None;
        }
        // Some programs mean the measured one by these, so they count where nothing else does.
        if self.has(&["exact", "assigned", "formula", "charge"]) && !self.has(MEASURED) {
            return Some(20);
        }
        let kind = match () {
            () if self.has(MEASURED) => 0,
            () if self.is_only(&[&["mz", "da", "th", "u", "amu", "peak", "centroid"], MASS]) => 1,
            () if self.has(CALIBRATED) => 2,
            () => 3,
        };
        Some(if is_mz || kind == 0 { 2 * kind + usize::from(!is_mz) } else { 6 + kind })
    }

    /// Absolute beats relative, and height beats area.
    fn intensity_rank(&self) -> Option<usize> {
        // A lone I is a height; in "Sample I" it is not.
        let is_height = |words: &&[&str]| {
            self.words.iter().any(|word| words.contains(&word.as_str()) && (word != "i" || self.words[0] == "i"))
        };
        let word = HEIGHTS.iter().position(is_height);
        let plain = self.is_only(&[HEIGHTS[0], HEIGHTS[1], HEIGHTS[2], HEIGHTS[3], MEASURED, PLAIN])
            && self.words.last().is_some_and(|last| last != "a");
        match word {
            _ if self.has(&["sn", "noise", "baseline", "fit", "calc", "theo", "theoretical"]) => None,
            Some(word) if self.has(RELATIVE) => Some(30 + word),
            Some(word) if plain => Some(word),
            Some(word) => Some(Self::QUALIFIED + word),
            None if self.has(&["area"]) => Some(if self.has(RELATIVE) { 41 } else { 40 }),
            None => self.is_only(&[RELATIVE]).then_some(35),
        }
    }

    /// How far a title is from raw heights, whatever groups it also names; `None` if it names no measure.
    pub fn measure(&self) -> Option<usize> {
        self.intensity_rank().map(|rank| rank.max(2 * Self::QUALIFIED))
    }

    /// From this rank, a height's name holds other words too.
    const QUALIFIED: usize = 10;

    /// Whether a height's name may hold a sample's, as `Intensity A` and `Lake area` do.
    pub fn says_more_than_height(&self) -> bool {
        self.intensity_rank().is_some_and(|rank| rank >= Self::QUALIFIED)
            && (!self.is_only(&[HEIGHTS[0], HEIGHTS[1], HEIGHTS[2], HEIGHTS[3], MEASURED, PLAIN, RELATIVE, &["area"]])
                || self.words.last().is_some_and(|last| last == "a"))
    }

    /// Whether this may name a sample of a wide table.
    pub fn may_be_sample(&self) -> bool {
        let roles = [
            Role::Sn,
            Role::ResolvingPower,
            Role::Width,
            Role::Scan,
            Role::Time,
            Role::Sample,
            Role::Polarity,
            Role::Level,
        ];
        let about_mass = self.has(&["mz"])
            || self.has(MASS)
            || self.has(&["error", "err", "kmd"])
            || self.has(&["ppm", "mda"]) && self.is_only(&[DERIVED]);
        let annotates = self.is_only(&[ANNOTATIONS, &["peak", "el", "mod", "m", "unnamed", "0"]])
            && self.has(ANNOTATIONS)
            || self.has(&["unnamed"]);
        !self.words.is_empty()
            && !about_mass
            && !annotates
            && !ELEMENTS.contains(&self.text.as_str())
            && roles.iter().all(|role| self.rank(*role).is_none())
    }

    /// Whether this is the measured mass of a neutral molecule.
    pub fn is_neutral_mass(&self) -> bool {
        let words = ["neutral", "molecular", "weight", "mw", "monoisotopic", "da", "u", "m"];
        let says_so = self.has(&["neutral", "mw"]) || self.has(&["molecular"]) && self.words.len() > 1;
        says_so && self.is_only(&[&words, MASS, MEASURED])
    }

    pub fn names_a_mass(&self) -> bool {
        self.mz_rank().is_some() || self.is_neutral_mass()
    }

    /// Whether it says that its numbers were measured, and nothing else.
    pub fn is_only_measured(&self) -> bool {
        self.is_only(&[MEASURED])
    }

    pub fn is_measured(&self) -> bool {
        self.has(MEASURED)
    }

    /// Whether it names the S/N, the resolving power or the width of the peaks.
    pub fn is_quality(&self) -> bool {
        self.text != "R" && [Role::Sn, Role::ResolvingPower, Role::Width].iter().any(|role| self.rank(*role).is_some())
    }

    pub fn counts_atoms(&self) -> bool {
        ELEMENTS.contains(&self.text.as_str())
    }

    /// Whether it holds `M+1`, `mz+2` or the like.
    pub fn is_isotopologue(&self) -> bool {
        let text = self.text.to_lowercase();
        let is_after_mass = |(at, _): (usize, &str)| {
            let word = text[..at].rsplit(|letter: char| !letter.is_alphanumeric()).next();
            matches!(word, Some("m" | "mz" | "z")) && text[at + 1..].starts_with(['1', '2', '3', '4'])
        };
        text.match_indices('+').any(is_after_mass)
    }

    /// What statistic of other columns it may be.
    pub(super) fn statistic(&self) -> Option<Hint> {
        match () {
            () if self.has(&["stdev", "stddev", "rsd"]) => Some(Hint::Spread),
            () if self.has(&["sd", "std", "cv"]) && self.is_only(&[&["sd", "std", "cv", "dev", "%", "qc"]]) => {
                Some(Hint::Spread)
            }
            () if self.has(&["max", "maximum", "sum", "total"]) => Some(Hint::Above),
            () if self.has(&["mean", "average", "avg", "median", "minimum"]) => Some(Hint::Within),
            () => None,
        }
    }

    /// Whether two names differ only in their numbers, or end alike, as those of two samples do.
    pub fn is_kin_of(&self, other: &Self) -> bool {
        let letters = |name: &Self| name.text.replace(|letter: char| letter.is_ascii_digit(), "");
        letters(self) == letters(other) || self.words.len() > 1 && self.words.last() == other.words.last()
    }

    pub fn is_relative(&self) -> bool {
        self.has(RELATIVE)
    }

    /// Whether the name says nothing of what the column holds.
    pub fn is_unknown(&self) -> bool {
        self.may_be_sample() && self.intensity_rank().is_none()
    }

    /// Whether the name leaves open that the column is the measured m/z. It may be empty, as that of an index is.
    pub fn may_be_mz(&self) -> bool {
        let is_derived = |word: &String| DERIVED_STEMS.iter().any(|stem| word.contains(stem));
        (self.words.is_empty() || self.is_unknown()) && !self.has(DERIVED) && !self.words.iter().any(is_derived)
    }

    /// Whether two lists may mean the same by these names.
    pub fn is_like(&self, other: &Self) -> bool {
        self.words == other.words || self.intensity_rank().and(other.intensity_rank()).is_some()
    }

    /// A heading less its words for m/z and height: `Lake` for `Lake intensity`.
    pub fn own_words(heading: &str) -> String {
        let is_own = |word: &&str| {
            let name = Self::new(word.trim_end_matches(|last: char| last == '.' || last.is_ascii_digit()));
            // A lone letter names a sample, unless it is all the heading.
            let is_letter = word.len() == 1 && heading.len() > 1 && !heading.starts_with("I ");
            is_letter || !name.is_only(&[&["mz", "peak"], MASS, HEIGHTS[0], HEIGHTS[1], HEIGHTS[2], HEIGHTS[3]])
        };
        heading.split([' ', '_']).filter(is_own).collect::<Vec<_>>().join(" ").trim_matches([' ', '(', ')']).into()
    }

    /// The columns that fit a role best.
    pub fn best(names: &[Self], role: Role) -> Vec<usize> {
        let best = names.iter().filter_map(|name| name.rank(role)).min();
        (0..names.len()).filter(|column| best.is_some() && names[*column].rank(role) == best).collect()
    }
}
