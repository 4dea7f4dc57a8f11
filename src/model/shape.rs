//! The named shapes of cycles, which explain what quartets can tell about a reticulation.
//!
//! The paper sorts a cycle by its number of nodes, and by which of its ports have *several* taxa or
//! individuals behind them, meaning two or more (S1 Text, sections 2 and 3). The two bad diamonds are:
//!
//! ```text
//!       several               one
//!          o                   o
//!         / \                 / \
//!    one o   o one       one o   o one
//!         \ /                 \ /
//!          H                   H
//!         one               several
//!
//!    bad diamond I       bad diamond II
//! ```
//!
//! Where cycles overlap, a hybrid's *own cycle* is its cycle without the nodes at which another hybrid's
//! edge, minor or major, starts.

use serde::Serialize;

use crate::network::{Blob, HalfEdge, Network, Node, Outline, Port, Vertex};
use crate::quartets::Taxon;

/// The shape of a hybrid's cycle. All but the last two are the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    /// A cycle of two nodes, which cannot be detected.
    TwoCycle,
    /// A triangle with one taxon behind some port. It is undetectable, or else not identifiable.
    BadTriangle,
    /// A triangle with several behind all three ports. It is detectable, but has one parameter too many.
    GoodTriangle,
    /// A diamond on four taxa in all: any of them could be the hybrid.
    FourTaxa,
    /// A diamond with several only opposite the hybrid. Its γ is known only within a range.
    #[serde(rename = "bad_diamond_1")]
    BadDiamondI,
    /// A diamond with several only below the hybrid. It has one parameter too many.
    #[serde(rename = "bad_diamond_2")]
    BadDiamondII,
    /// Any other diamond. Its parameters are identifiable.
    GoodDiamond,
    /// An own cycle of five nodes or more, whether or not others overlap it.
    LargeCycle,
    /// An own cycle of four nodes, which others overlap. Another topology may have the same CFs.
    OverlappingDiamond,
    /// Overlaps others in a way that is not known to be identifiable: its own cycle has fewer than four
    /// nodes, or its blob is not galled or not strongly tree-child.
    Entangled,
}

impl Shape {
    /// The shape of a hybrid's cycle. `doubled` lists the species that have two individuals in some set of
    /// the data.
    pub fn of(network: &Network, hybrid: Node, outline: &Outline, doubled: &[Taxon]) -> Self {
        let mut all = outline.blobs().iter().flat_map(|blob| Self::in_blob(blob, outline, doubled));
        all.find(|&(edge, _)| network.across(edge) == hybrid).map_or(Self::Entangled, |(_, shape)| shape)
    }

    /// For each hybrid of a blob, an edge that leads to it, and its shape.
    pub fn in_blob(
        blob: &Blob,
        outline: &Outline,
        doubled: &[Taxon],
    ) -> impl Iterator<Item = (HalfEdge, Self)> {
        let hybrids = blob.vertices[blob.skeleton..].iter().filter_map(|vertex| match *vertex {
            Vertex::Hybrid { feet, edge } => Some((edge, feet.map(|foot| blob.parent(foot)))),
            _ => None,
        });
        // The origins of a hybrid are the two vertices at which its hybrid edges start.
        let origins = hybrids.clone().flat_map(|(_, origins)| origins);
        let hybrid_edges_from =
            move |vertex: usize| origins.clone().filter(|&origin| origin == vertex).count();
        let is_strongly_tree_child =
            blob.is_galled() && hybrids.clone().all(|(_, origins)| origins.map(&hybrid_edges_from) == [1; 2]);
        hybrids.map(move |(edge, origins)| {
            let is_own = |vertex: &usize| origins.contains(vertex) || hybrid_edges_from(*vertex) == 0;
            let shape = if blob.level() == 1 {
                Self::of_lone_cycle(blob, origins, outline, doubled)
            } else if !is_strongly_tree_child {
                Self::Entangled
            } else {
                match 1 + blob.path(origins).filter(is_own).count() {
                    ..4 => Self::Entangled,
                    4 => Self::OverlappingDiamond,
                    _ => Self::LargeCycle,
                }
            };
            (edge, shape)
        })
    }

    /// The shape of a cycle that no other overlaps, as in the paper's level-1 networks.
    fn of_lone_cycle(blob: &Blob, origins: [usize; 2], outline: &Outline, doubled: &[Taxon]) -> Self {
        let has_several = |port: &&Port| {
            let taxa = outline.taxa(outline.span(port.edge));
            taxa.len() > 1 || doubled.contains(&taxa[0])
        };
        let mut several = blob.ports.iter().filter(has_several);
        match (blob.ports.len(), several.clone().count(), several.next()) {
            (2, ..) => Self::TwoCycle,
            (3, 3, _) => Self::GoodTriangle,
            (3, ..) => Self::BadTriangle,
            (4, 0, _) => Self::FourTaxa,
            (4, 1, Some(port)) if port.vertex >= blob.skeleton => Self::BadDiamondII,
            (4, 1, Some(port)) if !origins.contains(&port.vertex) => Self::BadDiamondI,
            (4, ..) => Self::GoodDiamond,
            _ => Self::LargeCycle,
        }
    }

    /// Whether CFs on all sets show that the reticulation is there, and where.
    pub fn is_detectable(self) -> bool {
        !matches!(self, Self::TwoCycle | Self::BadTriangle | Self::Entangled)
    }

    /// Whether they are also known to fix its direction and γ.
    pub fn is_identifiable(self) -> bool {
        matches!(self, Self::GoodDiamond | Self::LargeCycle)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::TwoCycle => "2-cycle",
            Self::BadTriangle => "bad triangle",
            Self::GoodTriangle => "good triangle",
            Self::FourTaxa => "diamond on four taxa",
            Self::BadDiamondI => "bad diamond I",
            Self::BadDiamondII => "bad diamond II",
            Self::GoodDiamond => "good diamond",
            Self::LargeCycle => "large cycle",
            Self::OverlappingDiamond => "diamond that overlaps another cycle",
            Self::Entangled => "tangled cycle",
        }
    }
}
