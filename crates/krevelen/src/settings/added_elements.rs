//! `--elements +Se0-2`: elements that add to those of the preset and the data, and are no walls.

use krevelen_core::chem::Atom;
use krevelen_core::search::ElementRanges;

use super::Settings;

impl Settings {
    /// The elements to search, given those of the preset and the data.
    pub(crate) fn elements_over(&self, usual: ElementRanges) -> ElementRanges {
        match self.elements.as_ref().or(self.added_elements.as_ref()) {
            Some(added) if added.is_addition() => usual.widened_by(added),
            Some(walls) => walls.clone(),
            None => usual,
        }
    }

    /// A list without carbon was most likely meant as an addition.
    pub(crate) fn warning_of_no_carbon(&self) -> Option<String> {
        let walls = self.elements.as_ref().filter(|elements| !elements.is_addition())?;
        let has_carbon = walls.iter().any(|(atom, _, most)| atom.element() == Atom::C && most > 0);
        (!has_carbon).then(|| {
            format!(
                "--elements {walls} replaces the usual elements and has no carbon, so no organic formula fits it; to add to them, write --elements +{walls}"
            )
        })
    }
}
