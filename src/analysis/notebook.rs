//! What the user has added to an analysis by hand: its name, the figure's style, and the networks tried.

use serde::{Deserialize, Serialize};

use super::error::require;
use super::{AnalysisError, FittedNetwork};
use crate::figure::Style;
use crate::model::Model;
use crate::quartets::Taxa;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notebook {
    pub title: Option<String>,
    /// The h whose network the user chose to see.
    pub shown_h: Option<usize>,
    pub style: Style,
    /// The networks that the user has tried: each topology once, in the order in which they were first tried.
    pub tried: Vec<Tried>,
}

/// A network that the user brought or edited, as it was fitted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tried {
    pub name: String,
    pub found: FittedNetwork,
    /// The model that it was fitted by. Its score can be compared only with others under the same model.
    pub model: Model,
}

impl Notebook {
    /// The place in the list of the network with this topology.
    pub fn place_of(&self, found: &FittedNetwork) -> Option<usize> {
        let topology = found.topology();
        self.tried.iter().position(|tried| tried.found.topology() == topology)
    }

    /// Lists a network under a name such as "Network 2", where `origin` gives the word. One that has been
    /// tried before keeps its name.
    pub fn add(&mut self, found: FittedNetwork, model: Model, origin: &str) {
        let is_free = |name: &String| self.tried.iter().all(|tried| tried.name != *name);
        let name = (1..=self.tried.len() + 1).map(|number| format!("{origin} {number}")).find(is_free);
        self.add_named(Tried { name: name.unwrap_or_default(), found, model });
    }

    /// Lists a network, or updates the fit of the entry that has its topology.
    pub fn add_named(&mut self, new: Tried) {
        match self.place_of(&new.found) {
            Some(place) => (self.tried[place].found, self.tried[place].model) = (new.found, new.model),
            None => self.tried.push(new),
        }
    }

    /// Checks one that came from a file.
    pub(super) fn check(&self, taxa: &Taxa) -> Result<(), AnalysisError> {
        require(self.style.is_sound(), || "its figure's settings are out of range".into())?;
        self.tried.iter().try_for_each(|tried| {
            let strangers = tried.found.network()?.taxa().not_in(taxa);
            require(strangers.is_empty(), || "a network that was tried has taxa that its data lack".into())
        })
    }
}
