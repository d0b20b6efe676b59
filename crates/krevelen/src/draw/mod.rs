//! All that draws: the figures, and the reports of a spectrum and of a study.

pub(crate) mod figure;
pub(crate) mod report;
