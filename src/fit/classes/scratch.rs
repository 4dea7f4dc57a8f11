//! Buffers that are needed only while classes are gathered, and are kept so as not to be allocated again.

use std::ops::Range;

use super::links::LinkId;
use crate::fit::blobs::Groups;
use crate::fit::sums::Pair;
use crate::network::{HalfEdge, Lineage};

#[derive(Debug, Default)]
pub struct Scratch {
    /// A stack of the ports of every junction that is being gathered, from the first taxon down.
    pub open_ports: Vec<Port>,
    /// For each blob, how its ports are grouped.
    pub groups: Vec<Groups>,
    pub partings: Vec<Parting>,
    /// For each row, the weight of its classes' minor quartets.
    pub of_rows: Vec<f64>,
}

/// A cut edge at a junction.
#[derive(Clone, Debug)]
pub struct Port {
    pub edge: HalfEdge,
    /// The taxa beyond it.
    pub lineage: Lineage,
    /// The ends beyond it, once they have been gathered.
    pub ends: Range<usize>,
    /// The link of its edge, once there is one.
    pub link: LinkId,
}

/// One way in which a pair can part at a blob.
#[derive(Clone, Copy, Debug)]
pub struct Parting {
    pub pair: Pair,
    /// The vertex at which each of the two lineages enters the blob.
    pub vertices: [usize; 2],
}
