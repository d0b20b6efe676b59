//! One centroid of a peak list.

/// One centroid, as read.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// Its measured m/z.
    pub mz: f64,
    /// Its height.
    pub intensity: f64,
    /// Its signal-to-noise ratio, if known.
    pub sn: Option<f64>,
    /// Its m/z over its width at half height, if known.
    pub resolving_power: Option<f64>,
    /// Its retention time in minutes, if it is a feature or belongs to a segment of a run.
    pub time: Option<f64>,
    /// What the processing of a transient took it for, if not for an ion.
    #[doc(hidden)]
    pub artefact: Option<Artefact>,
}

crate::keywords! {
    /// A peak that a taller one has made.
    Artefact, "artefact" {
        /// It stands at the foot of a taller peak, no higher than the window's own lobes.
        SideLobe = "side lobe",
        /// It stands at a multiple of a taller peak's frequency.
        Harmonic = "harmonic",
    }
}

impl Peak {
    /// The highest m/z that is taken for one.
    pub const MAX_MZ: f64 = 1e6;

    /// A peak with neither S/N nor resolving power.
    pub fn new(mz: f64, intensity: f64) -> Self {
        Self { mz, intensity, sn: None, resolving_power: None, time: None, artefact: None }
    }

    /// This peak with its S/N and resolving power. Programs write 0 for "not known", so only positive values count.
    pub fn with_quality(self, sn: Option<f64>, resolving_power: Option<f64>) -> Self {
        let known = |value: &f64| value.is_finite() && *value > 0.0;
        Self { sn: sn.filter(known), resolving_power: resolving_power.filter(known), ..self }
    }

    /// What is wrong with this peak, if anything.
    #[doc(hidden)]
    pub fn fault(&self) -> Option<String> {
        if !(self.mz > 0.0 && self.mz <= Self::MAX_MZ) {
            Some(format!("m/z {} is not between 0 and {}", self.mz, Self::MAX_MZ))
        } else if !(self.intensity >= 0.0 && self.intensity < 1e100) {
            Some(format!("intensity {} is not a height of 0 or more", self.intensity))
        } else {
            None
        }
    }
}
