//! What a file declares about one scan.

use krevelen_core::chem::Polarity;

/// Mass analysers, the best for formulae last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) enum Analyser {
    LowResolution,
    #[default]
    Unknown,
    Tof,
    Fourier,
}

impl Analyser {
    /// By the name of an analyser, or by a Thermo filter string.
    pub fn named(name: &str) -> Self {
        let name = name.to_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        match () {
            () if has(&["ftms", "fourier", "icr", "orbitrap"]) => Self::Fourier,
            () if has(&["tof", "time-of-flight", "astms", "asymmetric track"]) => Self::Tof,
            () if has(&["itms", "ion trap", "quadrupole", "sqms", "tqms"]) => Self::LowResolution,
            () => Self::Unknown,
        }
    }
}

/// What a scan was taken for.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) enum Purpose {
    /// The ions of the sample: MS1.
    #[default]
    Survey,
    /// MS2 or higher.
    Fragments,
    /// A calibrant or a lock mass.
    Calibration,
}

impl Purpose {
    pub fn of_level(level: f64) -> Self {
        if level > 1.0 { Self::Fragments } else { Self::Survey }
    }
}

/// What a file says that a scan's points are.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) enum Shape {
    #[default]
    Unstated,
    Centroids,
    Profile,
}

/// What a file says of one scan.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Header {
    pub number: u64,
    pub minutes: Option<f64>,
    pub purpose: Purpose,
    pub polarity: Option<Polarity>,
    pub analyser: Analyser,
    pub window: Option<(f64, f64)>,
    pub shape: Shape,
    /// The compensation voltage of FAIMS, which lets some ions pass and not others.
    pub voltage: Option<f64>,
    /// Whether its points come with a drift time or another measure of mobility.
    pub has_mobility: bool,
    /// Waters numbers the kinds of scan in a run. Later ones of a polarity are the lock mass, or at high energy.
    pub function: Option<u64>,
}

impl Header {
    /// Takes the analyser, and what the file leaves open, from a Thermo filter such as
    /// `FTMS + p ESI cv=-45.00 SIM ms [70.00-170.00]`.
    pub fn complete_from_filter(&mut self, filter: &str) {
        if Analyser::named(filter) != Analyser::Unknown {
            self.analyser = Analyser::named(filter);
        }
        let voltage = filter.split(' ').find_map(|word| word.strip_prefix("cv=")?.parse().ok());
        let polarity = filter.split(' ').take(3).find_map(polarity_of_sign);
        self.voltage = self.voltage.or(voltage);
        self.polarity = self.polarity.or(polarity);
        self.window = self.window.or_else(|| window_of(filter.rsplit_once('[')?.1.strip_suffix(']')?));
    }
}

pub(crate) fn polarity_of_sign(sign: &str) -> Option<Polarity> {
    match sign {
        "+" => Some(Polarity::Positive),
        "-" => Some(Polarity::Negative),
        _ => None,
    }
}

/// A range such as `70.00-170.00`.
pub(crate) fn window_of(range: &str) -> Option<(f64, f64)> {
    let (low, high) = range.split_once('-')?;
    low.trim().parse().ok().zip(high.trim().parse().ok())
}
