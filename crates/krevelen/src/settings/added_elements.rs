//! `--elements +Se0-2`: elements that add to those of the preset and the data, and are no walls.

use krevelen_core::chem::Atom;

use super::Settings;

impl Settings {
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
