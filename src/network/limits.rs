//! What a network must be like to be accepted, and the errors that say why one is not.

use super::{Network, Outline};

/// The most taxa, and the most hybrids. Walks through a network recurse, and this bounds their depth.
pub const MAX_NETWORK_TAXA: usize = 1000;
/// The most hybrids in one galled blob. The work grows as the fourth power of this.
pub const MAX_LEVEL: usize = 24;
/// The most hybrids and ports of any other blob, through which lineages are followed one step at a time.
const MAX_UNGALLED_LEVEL: usize = 10;
const MAX_UNGALLED_PORTS: usize = 60;

/// Why a rooted network, such as one from a file, cannot be made into a [`Network`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NetworkError {
    #[error("a network needs at least 4 taxa, and this one has {0}")]
    TooFewTaxa(usize),
    #[error("a network can have at most {MAX_NETWORK_TAXA} taxa, and as many hybrids")]
    TooLarge,
    #[error("a leaf has no name")]
    UnnamedLeaf,
    #[error("the taxon {0} is in the network twice")]
    RepeatedTaxon(String),
    #[error("a hybrid is its own ancestor, so the network cannot be rooted")]
    OwnAncestor,
    #[error("the hybrid {0} has more than two parents; write it as one hybrid above another")]
    TooManyParents(String),
    #[error("the cycles of {0} hybrids overlap, and at most {MAX_LEVEL} may")]
    LevelTooHigh(usize),
    #[error(
        "the cycles of {level} hybrids overlap, with {ports} clades round them. Where a hybrid lies on \
         another's cycle, as here, the limits are {MAX_UNGALLED_LEVEL} hybrids and {MAX_UNGALLED_PORTS} clades"
    )]
    TooEntangled { level: usize, ports: usize },
    #[error("an edge has the length {0}, but a length in coalescent units is 0 or more")]
    BadLength(f64),
    #[error("the two γ of the hybrid {0} are {1} and {2}, but must lie between 0 and 1 and add up to 1")]
    BadGamma(String, f64, f64),
}

impl Network {
    /// Refuses a blob whose CFs would take too long to work out.
    pub fn check_size(&self) -> Result<(), NetworkError> {
        for blob in Outline::of(self).blobs() {
            let (level, ports) = (blob.level(), blob.ports.len());
            if !blob.is_galled() && (level > MAX_UNGALLED_LEVEL || ports > MAX_UNGALLED_PORTS) {
                return Err(NetworkError::TooEntangled { level, ports });
            }
            if level > MAX_LEVEL {
                return Err(NetworkError::LevelTooHigh(level));
            }
        }
        Ok(())
    }
}
