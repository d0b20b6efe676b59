//! Why a peak got its formula, or none, in words and numbers.

use krevelen_core::assign::{Call, Doubt, Explanation, Factor, Reason, Rival, rough};
use krevelen_core::chem::{Atom, Formula, Ion, Isotopologue, Polarity};
use krevelen_io::{Column, Table};

use super::account::{Account, Line, Weighed};
use super::analysis::Analysis;
use super::excluded;
use crate::error::{Error, Result};

/// A typed m/z may be this far from the peak that it means, in Da: enough for two decimals or an uncalibrated value.
const REACH_DA: f64 = 0.02;
const RIVALS_SHOWN: usize = 5;
/// A smaller doubt would be printed as 0%.
const LEAST_DOUBT: f64 = 0.005;

fn probability(value: f64) -> String {
    match value {
        0.9999.. => "above 0.9999".into(),
        0.0001.. => format!("{value:.4}"),
        _ => "below 0.0001".into(),
    }
}

impl Analysis {
    /// The row of the peak nearest to an m/z, as read or as calibrated.
    pub fn row_near(&self, mz: f64) -> Result<usize> {
        let distance = |row: &usize| {
            (self.spectrum.peaks()[*row].mz - mz).abs().min((self.peaks()[*row].mz_calibrated - mz).abs())
        };
        let row = (0..self.peaks().len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let nearest = self.spectrum.peaks()[row].mz;
        // The rows of one ion in a run were weighed together. Unless one is named exactly, the tallest stands for all.
        let is_alike = |other: &usize| distance(&row) > 0.0 && self.assignment.were_pooled(row, *other);
        let height = |row: &usize| self.spectrum.peaks()[*row].intensity;
        let tallest = (0..self.peaks().len()).filter(is_alike).max_by(|a, b| height(a).total_cmp(&height(b)));
        (distance(&row) <= REACH_DA).then_some(tallest.unwrap_or(row)).ok_or_else(|| {
            Error::Input(format!("{}: there is no peak near m/z {mz}; the nearest is at {nearest}", self.name))
        })
    }

    /// The rivals for the peak nearest to `mz`, each with its evidence. With `formula`, also why that one lost, or
    /// which bound excluded it and which flag lifts the bound.
    pub fn explain(&self, mz: f64, formula: Option<&Formula>) -> Result<String> {
        Ok(self.account(self.row_near(mz)?, formula).to_string())
    }

    pub(crate) fn account(&self, row: usize, formula: Option<&Formula>) -> Account {
        self.account_of(row, formula, &self.assignment.explain(row, usize::MAX))
    }

    /// The words of `explain`, and the same evidence as a table.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn explain_with_table(&self, mz: f64, formula: Option<&Formula>) -> Result<(String, Table)> {
        let row = self.row_near(mz)?;
        let explanation = self.assignment.explain(row, usize::MAX);
        Ok((self.account_of(row, formula, &explanation).to_string(), self.explanations(explanation)))
    }

    fn account_of(&self, row: usize, formula: Option<&Formula>, explanation: &Option<Explanation>) -> Account {
        let (mut lines, mut account) = (self.heading(row), Account::default());
        if let Some(explanation) = &explanation {
            lines.push(format!(
                "Its m/z is good to {:.2} ppm (one standard deviation); formulae within {:.2} ppm: {}.",
                explanation.sigma_ppm,
                explanation.window_ppm,
                explanation.rivals.len()
            ));
            if explanation.own_share < 0.95 {
                lines.push(format!(
                    "Isotopologues of other ions leave at most {:.0}% of its height for an ion of its own.",
                    100.0 * explanation.own_share
                ));
            }
            let asked = |rival: &Rival| Some(&rival.call.formula) == formula;
            for (place, rival) in
                explanation.rivals.iter().enumerate().filter(|(place, rival)| *place < RIVALS_SHOWN || asked(rival))
            {
                let (name, chance) = (self.named(&rival.call), probability(rival.call.probability.unwrap_or(0.0)));
                account.rivals.push(Weighed {
                    title: format!("{}. {name}, probability {chance}", place + 1),
                    lines: evidence(rival),
                });
            }
            let unshown = explanation.rivals.iter().skip(RIVALS_SHOWN).filter(|rival| !asked(rival));
            let rest: f64 = unshown.filter_map(|rival| rival.call.probability).sum();
            let rest = (explanation.rivals.len() > RIVALS_SHOWN).then_some(("one of its other formulae", rest));
            account.others =
                rest.iter().chain(&explanation.others).map(|(what, chance)| (*what, probability(*chance))).collect();
        } else if let Some(runner_up) = self.peaks()[row].runner_up {
            lines.push(format!(
                "Formulae that fit: {}. The best that was not taken is {}.",
                self.peaks()[row].candidates,
                self.named(&runner_up)
            ));
        } else if self.peaks()[row].reason == Some(Reason::NoiseLevel) {
            lines.push(
                "It is no taller than the peaks at mass defects where no ions lie, so it was not weighed.".into(),
            );
        }
        if let Some(explanation) = explanation.as_ref().filter(|_| self.peaks()[row].call.is_none()) {
            let is_likely = |best: &&Rival| best.call.probability > Some(0.5) && formula.is_none();
            let verdict = |best: &Rival| format!("{} {}", best.call.formula, self.why_it_lost(row, best, explanation));
            account.verdict = explanation.rivals.first().filter(is_likely).map(verdict);
            account.remarks.extend(excluded::by_bounds(
                &self.space,
                self.peaks()[row].mz_calibrated,
                3.0 * explanation.sigma_ppm,
            ));
        }
        account.answer = formula.map(|formula| self.fate(row, formula, explanation.as_ref())).unwrap_or_default();
        Account { heading: lines, ..account }
    }

    /// A row for each formula and each other explanation of a peak, with the factor of each kind of evidence.
    fn explanations(&self, weighed: Option<Explanation>) -> Table {
        let (rivals, others) = weighed.map(|weighed| (weighed.rivals, weighed.others)).unwrap_or_default();
        let rows = || rivals.iter().map(Some).chain(others.iter().map(|_| None));
        let calls = || rows().map(|rival| rival.map(|rival| rival.call));
        let kinds = rivals.iter().map(|_| "a formula").chain(others.iter().map(|other| other.0));
        let chances = rivals.iter().map(|rival| rival.call.probability).chain(others.iter().map(|other| Some(other.1)));
        let mut columns = vec![
            Column::texts("explanation", kinds.map(Some)),
            Column::texts("formula", calls().map(|call| Some(call?.formula.to_string()))),
            Column::texts("ion", calls().map(|call| Some(self.ions()[call?.ion].to_string()))),
            Column::rounded("probability", 6, chances),
        ];
        let names: std::collections::BTreeSet<&str> =
            rivals.iter().flat_map(|rival| &rival.factors).map(|factor| factor.name).collect();
        columns.extend(names.into_iter().map(|name| {
            let factors = rows().map(|rival| Some(of_kind(rival?, &[name])));
            Column::significant(format!("by_{}", name.replace(' ', "_")), factors)
        }));
        columns.into_iter().collect()
    }

    /// Why a row's peak did not get some formula, in one line.
    pub(crate) fn why_not(&self, row: usize, formula: &Formula) -> String {
        // A formula whose DBE ends in a half is that of the ion.
        let is_of_ion = self.conventions.valences.twice_dbe(formula) % 2 != 0;
        let proton = if self.summary.settings.mode == Some(Polarity::Positive) { -1 } else { 1 };
        let formula = &formula.with(Atom::H, proton).filter(|_| is_of_ion).unwrap_or(*formula);
        let lines = self.fate(row, formula, self.assignment.explain(row, usize::MAX).as_ref());
        let words = lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join("; ").replace(":;", ":");
        match self.peaks()[row].isotopologue.zip(self.peaks()[row].call) {
            Some(((isotopes, _), call)) => {
                format!("It is the {} isotopologue of {}. {words}", Isotopologue::label(&isotopes), self.named(&call))
            }
            None => words,
        }
    }

    fn named(&self, call: &Call) -> String {
        format!("{} as {}", call.formula, self.ions()[call.ion])
    }

    fn heading(&self, row: usize) -> Vec<String> {
        let (read, peak) = (self.spectrum.peaks()[row], &self.peaks()[row]);
        let sn = read.sn.map_or(String::new(), |sn| format!(", S/N {sn}"));
        let verdict = match (peak.call, peak.isotopologue, peak.reason) {
            (Some(call), Some((isotopes, parent)), _) => {
                format!(
                    "the {} isotopologue of {}, whose monoisotopic peak is at m/z {}",
                    Isotopologue::label(&isotopes),
                    self.named(&call),
                    self.spectrum.peaks()[parent].mz
                )
            }
            (Some(call), ..) => {
                self.named(&call) + &peak.q_value.map_or(String::new(), |q| format!(", q-value {q:.4}"))
            }
            (None, _, reason) => reason.map_or("", |reason| reason.name()).into(),
        };
        let mut lines = vec![
            format!(
                "Peak at m/z {} ({:.6} after calibration), height {}{sn}",
                read.mz, peak.mz_calibrated, read.intensity
            ),
            format!("Status {}: {verdict}.", peak.status),
        ];
        if let Some(time) = read.time {
            let rows = (0..self.peaks().len()).filter(|other| self.assignment.were_pooled(row, *other)).count();
            let pooled = format!(" Its m/z shows at {rows} times, which were weighed as one peak of their mean m/z.");
            lines.push(format!("It elutes at {time} minutes.{}", if rows > 1 { &pooled } else { "" }));
        }
        lines.extend(
            self.summary
                .calibration
                .doubt
                .iter()
                .map(|doubt| format!("Calibration {}: {doubt}.", self.summary.calibration.verdict)),
        );
        lines
    }

    /// What became of one formula at this peak.
    fn fate(&self, row: usize, formula: &Formula, explanation: Option<&Explanation>) -> Vec<String> {
        let peak = &self.peaks()[row];
        if peak.call.is_some_and(|call| call.formula == *formula) {
            return vec![format!("{formula} is the formula that this peak was given.")];
        }
        if let Some((explanation, rival)) =
            explanation.and_then(|all| Some((all, all.rivals.iter().find(|rival| rival.call.formula == *formula)?)))
        {
            return vec![format!("{formula} was weighed, and {}", self.why_it_lost(row, rival, explanation))];
        }
        let usual = if self.summary.settings.mode == Some(Polarity::Positive) {
            "[M+H]+,[M+Na]+,[M]+.,[M+NH4]+,[M+K]+,[M+2H]2+"
        } else {
            "[M-H]-,[M+Cl]-,[M]-.,[M-2H]2-,[M+HCOO]-"
        };
        let error = |ion: &Ion| (peak.mz_calibrated / ion.mz(formula.mass()) - 1.0) * 1e6;
        let ions: Vec<Ion> = self.ions().iter().cloned().chain(Ion::parse_list(usual).unwrap_or_default()).collect();
        let Some(ion) = ions.iter().min_by(|a, b| error(a).abs().total_cmp(&error(b).abs())) else { return Vec::new() };
        let (off, window) =
            (error(ion), explanation.map(|explanation| explanation.window_ppm).or(self.summary.settings.ppm));
        let mut causes: Vec<(String, Option<String>)> =
            self.space.violations(formula).into_iter().map(|violation| (violation.cause, violation.remedy)).collect();
        if off.abs() > 100.0 {
            return vec![format!(
                "{formula} does not fit this peak: its nearest ion, {ion}, lies at m/z {:.6}.",
                ion.mz(formula.mass())
            )];
        }
        if !self.ions().contains(ion) {
            let searched: Vec<&str> = self.ions().iter().map(Ion::name).collect();
            causes.push((
                format!("it fits as {ion}, which was not searched"),
                Some(format!("--ions '{},{ion}'", searched.join(","))),
            ));
        }
        if let Some(window) = window.filter(|window| off.abs() > *window) {
            causes.push((
                format!("as {ion} it is {off:+.2} ppm off, beyond the {window:.2} ppm searched"),
                Some(format!("--ppm {}", (off.abs() * 12.0).ceil() / 10.0)),
            ));
        }
        if causes.is_empty() {
            let same = |rival: &&Rival| {
                self.ions()[rival.call.ion].composition(&rival.call.formula) == ion.composition(formula)
            };
            return vec![match explanation.and_then(|explanation| explanation.rivals.iter().find(same)) {
                Some(twin) => format!(
                    "{formula} as {ion} is the same ion as {}, and is listed under that name; --preset and --ions decide which.",
                    self.named(&twin.call)
                ),
                None if peak.candidates > 0 => format!(
                    "{formula} fits as {ion}, {off:+.2} ppm off, but another formula has no more heteroatoms, or isotopologues use up the peak."
                ),
                None if peak.reason == Some(Reason::NoiseLevel) => {
                    format!("{formula} fits as {ion}, {off:+.2} ppm off, but the peak is no taller than the noise.")
                }
                None => format!(
                    "{formula} was not tried, since the peak was set aside; see --min-sn, --min-relative and --mz-range."
                ),
            }];
        }
        let line = |(cause, remedy): (String, Option<String>)| {
            format!("   {cause}{}", remedy.map_or(String::new(), |remedy| format!("; lift this with {remedy}")))
        };
        [format!("{formula} was not weighed:")].into_iter().chain(causes.into_iter().map(line)).collect()
    }

    fn why_it_lost(&self, row: usize, rival: &Rival, explanation: &Explanation) -> String {
        let (own, best) = (rival.call.probability.unwrap_or(0.0), &explanation.rivals[0]);
        let other = explanation
            .others
            .iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|other| other.1 > best.call.probability.unwrap_or(0.0));
        if let Some((what, chance)) = other {
            return format!("lost to {what} (probability {}, against {}).", probability(*chance), probability(own));
        }
        if std::ptr::eq(best, rival) {
            return match self.peaks()[row].reason {
                Some(krevelen_core::assign::Reason::Withheld) => {
                    "is the best, but is withheld for the calibration; --keep-doubtful lifts that.".into()
                }
                Some(krevelen_core::assign::Reason::GroupInDoubt) => {
                    "is the best, but is withheld with its element group, which the decoys find mostly wrong.".into()
                }
                _ if explanation.own_share < 0.5 => {
                    "may be there, but other ions' isotopologues give most of the peak.".into()
                }
                _ => format!(
                    "is the best, but its probability of {} is too low for the error rate of all formulae or of its group; a higher --fdr may admit it.",
                    probability(own)
                ),
            };
        }
        let kinds: [(&[&str], &str); 7] = [
            (&["mass error"], "its mass error"),
            (&["class"], "its class"),
            (&["neighbours"], "its neighbours"),
            (&["parent"], "its other ions"),
            (&["isotopologue", "other lines", "no credit"], "its isotopologues"),
            (&["listed", "common"], "being less known"),
            (&["study"], "the other samples"),
        ];
        let behind = kinds.into_iter().map(|(names, words)| (of_kind(best, names) / of_kind(rival, names), words));
        let reasons: Vec<String> = behind
            .filter(|(times, _)| *times > 3.0)
            .map(|(times, words)| format!("{} times by {words}", rough(times)))
            .collect();
        format!(
            "lost to {}: {}.",
            self.named(&best.call),
            if reasons.is_empty() { "by a little on several counts".into() } else { reasons.join("; ") }
        )
    }
}

/// The product of a formula's factors of some kinds of evidence.
fn of_kind(rival: &Rival, names: &[&str]) -> f64 {
    rival.factors.iter().filter(|factor| names.contains(&factor.name)).map(|factor| factor.value).product()
}

fn evidence(rival: &Rival) -> Vec<Line> {
    let plain = |what: &'static str, words: String| Line { what, effect: String::new(), words };
    let line = |Factor { name, value, words, .. }: &Factor| {
        let effect = match *value {
            // That factor is only what the rivals gain from their own isotopologues.
            _ if *name == "no credit" => String::new(),
            0.995.. => format!("× {}", rough(value.max(1.0))),
            _ => format!("÷ {}", rough(1.0 / value)),
        };
        Line { what: name, effect, words: words.clone() }
    };
    let mut lines: Vec<_> =
        rival.factors.iter().filter(|factor| factor.value != 1.0 || factor.name == "neighbours").map(line).collect();
    let odds: f64 = rival.factors.iter().map(|factor| factor.value).product();
    lines.push(plain("together", format!("odds of {} against a compound outside the search", rough(odds))));
    for Doubt { name, share, words, .. } in rival.doubts.iter().filter(|doubt| doubt.share >= LEAST_DOUBT) {
        lines.push(plain(name, format!("{words}, which takes {:.0}% of its probability", 100.0 * share)));
    }
    if rival.call.probability != Some(rival.presence) {
        lines.push(plain(
            "hidden",
            format!("it may give a lesser part of the peak, with probability {}", probability(rival.presence)),
        ));
    }
    lines
}
