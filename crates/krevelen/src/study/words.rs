//! A study's findings in words, for the terminal and the page alike.

use krevelen_core::study::Weighting;

use super::summary::{Comparison, Gradient, StudySummary, Term};
use crate::words::grouped;

/// Below this, an NMDS has so few constraints that it says little; above the other, its picture misleads.
const SOUND_STRESS: std::ops::Range<f64> = 0.001..0.2;

/// "p = 0.029", or "p < 0.001".
pub(crate) fn p_in_words(p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") }
}

impl Comparison {
    pub(crate) fn title(&self) -> String {
        format!("{} against {}", self.group, self.reference)
    }

    /// What the tests of heights and of presence found. `rows` says what is counted.
    pub(crate) fn tests_in_words(&self, rows: &str) -> String {
        let [tested, higher, lower, more, less] =
            [self.tested, self.higher, self.lower, self.more_often, self.less_often].map(grouped);
        let pairs = self.pairs.map(|pairs| format!(" in {pairs} pairs")).unwrap_or_default();
        let heights = match self.tested {
            0 => "no heights could be tested".into(),
            _ => format!("of {tested} {rows} tested{pairs}, {higher} are higher and {lower} lower"),
        };
        match self.more_often + self.less_often {
            0 => heights,
            _ => format!("{heights}; {more} are found more often and {less} less often"),
        }
    }

    pub(crate) fn fates_in_words(&self, rows: &str) -> Option<String> {
        let fates = self.fates?;
        let [lost, kept, new, uncertain] = [fates.lost, fates.kept, fates.new, fates.uncertain].map(grouped);
        Some(format!("{lost} {rows} are lost, {kept} kept and {new} new; {uncertain} more are uncertain"))
    }
}

impl Gradient {
    pub(crate) fn in_words(&self, rows: &str) -> String {
        let over = format!("{} {}", self.samples, if self.is_by_pair { "pairs' means" } else { "samples" });
        let [tested, positive, negative] = [self.tested, self.positive, self.negative].map(grouped);
        match self.tested {
            0 => format!("{over} give rho, and are too few for a p-value"),
            _ => format!("of {tested} {rows} tested over {over}, {positive} rise with it and {negative} fall"),
        }
    }
}

impl Term {
    pub(crate) fn in_words(&self, rows: &str) -> String {
        let share =
            self.r_squared.map_or(String::new(), |share| format!("explains {:.0}% of the variation, ", 100.0 * share));
        let whole = self.p_value.map_or("with no p-value, since nothing else varies".into(), p_in_words);
        match self.tested {
            0 => format!("{share}{whole}"),
            tested => format!(
                "{share}{whole}; of {} {rows} tested, {} change with it",
                grouped(tested),
                grouped(self.changed)
            ),
        }
    }
}

impl StudySummary {
    /// What the means are weighted by.
    pub(crate) fn weighting(&self) -> Weighting {
        self.study.weighting.unwrap_or(Weighting::Intensity)
    }

    /// The metadata's columns that are terms of the model by themselves.
    pub(crate) fn model_columns(&self) -> Vec<&str> {
        self.terms.iter().map(|term| term.name.as_str()).filter(|name| !name.contains(':')).collect()
    }

    pub(crate) fn replicates_in_words(&self) -> Option<String> {
        let own = self.replicates?;
        let heights = own.cv_percent.map_or(String::new(), |cv| format!(", and their heights vary by {cv:.0}%"));
        Some(format!(
            "{} injections make {} samples. In the median sample, all injections hold {:.0}% of the ions{heights}.",
            grouped(own.injections),
            grouped(own.samples),
            own.shared_percent
        ))
    }

    pub(crate) fn controls_in_words(&self) -> Option<String> {
        let count = self.samples.iter().filter(|sample| sample.is_control).count();
        let mut words =
            format!("The median kept formula varies by {:.0}% in {count} quality controls.", self.median_cv_qc?);
        words.extend(self.drift.map(|drift| {
            format!(
                " As measured, {} of {} ions drift along the order of injection, and the median one changes by {:.0}%. {}",
                grouped(drift.drifting),
                grouped(drift.tested),
                drift.median_change_percent,
                if self.study.correct_drift == Some(true) { "The drift was taken out." } else { "--correct-drift takes that out." }
            )
        }));
        Some(words)
    }

    /// How the kept formulae were seen, and what is compared.
    pub(crate) fn ions_in_words(&self) -> String {
        let fate = if self.sums_ions() { "added to one row a formula" } else { "compared one by one" };
        format!("seen as {} ions, which are {fate}", grouped(self.formulae.kept))
    }

    /// What the comparisons of groups count.
    pub(crate) fn rows_in_words(&self) -> &'static str {
        if self.sums_ions() { "formulae" } else { "ions" }
    }

    fn sums_ions(&self) -> bool {
        self.study.sum_ions == Some(true) || self.study.join.as_ref().is_some_and(|join| !join.is_empty())
    }

    pub(crate) fn steps_in_words(&self) -> String {
        let (steps, mut words) = (self.formulae, self.usual_steps_in_words());
        words.extend(self.study.max_cv.map(|_| {
            format!(
                " {} more vary too much in the quality controls, or are missing there.",
                grouped(steps.removed_by_cv)
            )
        }));
        words.extend(
            self.study
                .filter
                .as_ref()
                .map(|filter| format!(" {} more do not meet {filter}.", grouped(steps.removed_by_filter))),
        );
        words.extend(
            steps
                .below_common_limit
                .map(|cut| format!(" Before that, {} peaks fell below the common limit.", grouped(cut))),
        );
        words
    }

    fn usual_steps_in_words(&self) -> String {
        let steps = self.formulae;
        let [all, rivals, rate, blanks, presence] = [
            steps.proposed,
            steps.removed_by_rivals,
            steps.removed_by_error_rate,
            steps.removed_by_blanks,
            steps.removed_by_presence,
        ]
        .map(grouped);
        if self.study.keep_formulae == Some(true) {
            return format!(
                "Of {all} ions given, {blanks} were dropped for being in the blanks and {presence} for being in too few samples."
            );
        }
        format!(
            "Of {all} ions proposed, {rivals} were dropped because other samples gave the same peak a better formula, {rate} to hold the error rate, {blanks} for being in the blanks and {presence} for being in too few samples."
        )
    }

    pub(crate) fn permanova_in_words(&self) -> Option<String> {
        let test = self.permanova.as_ref()?;
        let of_pairs =
            test.r_squared_of_pairs.map_or(String::new(), |share| format!(", and the pairs {:.0}%", 100.0 * share));
        let share = test.r_squared.map_or(String::new(), |share| {
            format!("The groups explain {:.0}% of the variation{of_pairs}. ", 100.0 * share)
        });
        let within = if self.study.pair.as_ref().is_some_and(|pair| !pair.is_empty()) { " within pairs" } else { "" };
        Some(match test.p_value {
            Some(p) => format!(
                "{share}PERMANOVA{within} gives {}; these samples allow no less than {:.3}.",
                p_in_words(p),
                test.smallest_p
            ),
            None => {
                format!("{share}PERMANOVA{within} gives no p-value: {}.", test.missing.as_deref().unwrap_or_default())
            }
        })
    }

    pub(crate) fn dispersion_in_words(&self) -> Option<String> {
        let test = self.dispersion.as_ref()?;
        Some(match test.p_value {
            Some(p) if p <= super::summary::SIGNIFICANT => {
                format!(
                    "The groups differ in spread ({}), which PERMANOVA can take for a difference in composition.",
                    p_in_words(p)
                )
            }
            Some(p) => format!("No difference in spread is shown ({}).", p_in_words(p)),
            None => format!("The spread is not tested: {}.", test.missing.as_deref().unwrap_or_default()),
        })
    }

    /// Why the NMDS should not be trusted, if it should not.
    pub(crate) fn doubt_of_stress(&self) -> Option<&'static str> {
        let stress = self.nmds_stress.filter(|stress| !SOUND_STRESS.contains(stress))?;
        Some(if stress < SOUND_STRESS.start {
            "The NMDS has almost no stress: the samples are few or fall into tight clusters, so its distances say little."
        } else {
            "The NMDS has a stress above 0.2, so a plane shows these samples poorly."
        })
    }
}
