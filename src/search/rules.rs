//! Which networks a search may visit.

use serde::{Deserialize, Serialize};

use crate::model::Shape;
use crate::network::{Blob, MAX_LEVEL, Network, Outline};
use crate::quartets::Taxon;

/// A kind of network whose topology CFs can tell. In both, every reticulation is detectable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Space {
    /// No two cycles overlap, as in the paper.
    #[default]
    #[serde(rename = "level-1")]
    Level1,
    /// Cycles may overlap if their blob is galled and strongly tree-child, and each hybrid's own cycle
    /// has four nodes or more.
    #[serde(rename = "galled")]
    Galled,
}

impl Space {
    pub const ALL: [Self; 2] = [Self::Level1, Self::Galled];

    pub fn name(self) -> &'static str {
        match self {
            Self::Level1 => "level-1",
            Self::Galled => "galled",
        }
    }

    /// `outline` is that of a network that can be rooted. `doubled` are the species of which the data
    /// have two individuals.
    pub fn holds(self, outline: &Outline, doubled: &[Taxon]) -> bool {
        outline.blobs().iter().all(|blob| self.holds_blob(blob, outline, doubled))
    }

    pub(super) fn holds_blob(self, blob: &Blob, outline: &Outline, doubled: &[Taxon]) -> bool {
        let most = if self == Self::Level1 { 1 } else { MAX_LEVEL };
        blob.level() <= most && Shape::in_blob(blob, outline, doubled).all(|(_, shape)| shape.is_detectable())
    }
}

/// What the user asks of a search.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub space: Space,
    /// Every network must be rootable on these taxa, if there are any.
    pub outgroup: Vec<String>,
    /// The most candidates to fit, in one run at one h.
    pub max_fits: Option<u64>,
}

impl Rules {
    pub fn can_root(&self, network: &Network) -> bool {
        self.outgroup.is_empty() || network.outgroup_edge(&self.outgroup).is_ok()
    }
}
