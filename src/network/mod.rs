//! The semi-directed level-1 network.
//!
//! Every inner node has three edges, and only hybrid edges have a direction. Cycles share no node,
//! so the network is a tree of *junctions*: ordinary nodes, with three ports, and cycles, with one
//! port at each of their nodes. Cut edges join the ports.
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

mod cycle;
mod graph;
mod moves;
mod outline;
mod random;
mod rooted;
mod rooting;
#[cfg(test)]
mod tests;
mod unrooting;

pub use cycle::Cycle;
pub use graph::{HalfEdge, Network, Node};
pub use moves::{Opened, Refusal};
pub use outline::{Outline, Span};
pub use rooted::{Rooted, RootedEdge};
pub use rooting::{Rooting, RootingError};
pub use unrooting::{MAX_NETWORK_TAXA, NetworkError};
