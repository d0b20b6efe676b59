//! A sheet of a workbook, and the limit on its cells.

use crate::Row;

/// Cells of one workbook, with the empty ones between them: a full sheet of twenty columns.
pub(super) const MAX_CELLS: u64 = 21 << 20;

/// A sheet's name and rows.
pub(super) type Sheet = (String, Vec<Row>);

pub(super) fn too_many_cells() -> String {
    format!("the workbook spans more cells than the limit of {MAX_CELLS}; save the peaks as CSV")
}
