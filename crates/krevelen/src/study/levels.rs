//! What each group holds of each formula.

/// One kept formula in one group.
pub(crate) struct Level {
    /// The samples that hold it, and their geometric mean; 0 if none does.
    pub holders: usize,
    pub mean: f64,
    pub is_present: bool,
}

/// The kept formulae that a group or its reference holds.
pub(crate) fn held_rows(levels: &[Vec<Level>], (group, reference): (usize, usize)) -> Vec<usize> {
    (0..levels[group].len())
        .filter(|row| levels[group][*row].is_present || levels[reference][*row].is_present)
        .collect()
}
