//! The binary semi-directed network.
//!
//! Every inner node has three edges, and only hybrid edges have a direction. A [`Blob`] is a largest
//! part with no cut edge: one cycle, or several that overlap. So any network is a tree of
//! *junctions*, which are its ordinary nodes and its blobs. Their *ports* are the cut edges at them.
//!
//! ```
//! use quartweave::network::Network;
//!
//! let network: Network = "((A,#H1:::0.3):1,(C,(B)#H1):1,D);".parse().unwrap();
//! let cycle = &network.cycles()[0];
//! assert_eq!((cycle.size(), cycle.gamma), (4, 0.3));
//! assert_eq!(network.names_beyond(cycle.recipient()), ["B"]);
//! assert_eq!(network.names_beyond(cycle.donor()), ["A"]);
//! ```

mod blob;
mod cycle;
mod fingerprint;
mod forks;
mod graph;
mod moves;
mod outline;
mod random;
mod rooted;
mod rooting;
#[cfg(test)]
mod tests;
mod unrooting;

pub use blob::{Blob, Port, Vertex};
pub use cycle::Cycle;
pub use forks::{Forks, Lineage, Side};
pub use graph::{HalfEdge, Network, Node};
pub use moves::Refusal;
pub use outline::{Group, Outline, Span};
pub use rooted::{Rooted, RootedEdge};
pub use rooting::{Rooting, RootingError};
pub use unrooting::{MAX_LEVEL, MAX_NETWORK_TAXA, NetworkError};
