//! Which saved settings were the user's walls, and which only record where a run ended up.

use std::collections::BTreeMap;

use serde_json::Value;

use super::Settings;
use super::declared::Declares;

/// Settings by name, each with the value that the preset and the data gave it.
pub(crate) type StartingPoints = BTreeMap<String, Value>;

/// The settings that the data may change unless the user gives them.
const OPEN: &[&str] =
    &["preset", "mode", "ions", "elements", "dbe", "h-c", "o-c", "n-c", "dbe-o", "max-heteroatoms", "boundary"];

/// The entry that records what the user added to the elements, which are then a starting point.
const ADDED_ELEMENTS: &str = "added_elements";

impl Settings {
    /// Notes which of these resolved settings were left open by `asked`.
    pub(crate) fn note_starting_points(&mut self, asked: &Self) {
        let given = asked.to_map();
        let open =
            self.to_map().into_iter().filter(|(name, _)| OPEN.contains(&name.as_str()) && !given.contains_key(name));
        self.starting_points = open.map(|(name, value)| (name.replace('-', "_"), value)).collect();
        let added = asked.added_elements.as_ref().map(|added| (ADDED_ELEMENTS.into(), added.to_string().into()));
        self.starting_points.extend(added);
    }

    /// What the user asked for. A starting point that has been given another value since is a wall.
    pub(crate) fn as_asked(&self) -> Self {
        let mut asked = Self { starting_points: StartingPoints::new(), ..self.clone() };
        for (name, value) in self.to_map() {
            if OPEN.contains(&name.as_str()) && self.starting_points.get(&name.replace('-', "_")) == Some(&value) {
                asked.set_known(&name, None);
            }
        }
        if let Some(added) = asked.elements.take_if(|elements| elements.is_addition()) {
            asked.added_elements = Some(added);
        } else if let Some(added) = self.starting_points.get(ADDED_ELEMENTS).filter(|_| asked.elements.is_none()) {
            asked.added_elements = added.as_str().and_then(|added| added.parse().ok());
        }
        asked
    }
}
