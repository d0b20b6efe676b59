//! All that `explain` says of one peak, which the terminal and the app each lay out in their own way.

use std::fmt;

use serde::Serialize;

/// One piece of evidence.
#[derive(Serialize)]
pub(crate) struct Line {
    pub what: &'static str,
    /// Such as "× 18"; empty for a remark.
    pub effect: String,
    pub words: String,
}

/// One formula with its evidence.
#[derive(Serialize)]
pub(crate) struct Weighed {
    pub title: String,
    pub lines: Vec<Line>,
}

#[derive(Default, Serialize)]
pub(crate) struct Account {
    pub heading: Vec<String>,
    pub rivals: Vec<Weighed>,
    /// The explanations that name no formula, each with its probability.
    pub others: Vec<(&'static str, String)>,
    /// Why the likeliest formula was not taken, and what the bounds kept out.
    pub verdict: Option<String>,
    pub remarks: Vec<String>,
    /// What became of the formula that was asked about.
    pub answer: Vec<String>,
}

impl fmt::Display for Account {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.heading.join("\n"))?;
        for Weighed { title, lines } in &self.rivals {
            write!(out, "\n\n{title}")?;
            for Line { what, effect, words } in lines {
                let width = if effect.is_empty() { 0 } else { 12 };
                write!(out, "\n   {what:<13} {effect:<width$}{words}")?;
            }
        }
        if !self.others.is_empty() {
            out.write_str("\n\nOther explanations:")?;
        }
        self.others.iter().try_for_each(|(what, chance)| write!(out, "\n   {what:<32} {chance}"))?;
        self.verdict.iter().try_for_each(|verdict| write!(out, "\n\n{verdict}"))?;
        self.remarks.iter().try_for_each(|remark| write!(out, "\n{remark}"))?;
        if self.answer.is_empty() { Ok(()) } else { write!(out, "\n\n{}", self.answer.join("\n")) }
    }
}
