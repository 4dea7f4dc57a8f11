//! A reticulation in the terms in which it is reported.

use serde::Serialize;

use super::{Ridge, Shape};
use crate::arrange::Arrange;
use crate::network::{Cycle, HalfEdge, Network, Node, Outline};
use crate::quartets::Taxon;

/// Taxa are those behind each port, sorted.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Reticulation {
    #[serde(skip)]
    pub hybrid: Node,
    /// Whether another hybrid puts the root on the donor's side, so that its taxa are no clade.
    #[serde(skip)]
    pub donor_holds_root: bool,
    pub recipient: Vec<String>,
    pub donor: Vec<String>,
    pub major_sister: Vec<String>,
    pub gamma: f64,
    /// The values of γ that give the very same CFs, where there are several.
    pub gamma_range: Option<[f64; 2]>,
    pub cycle_size: usize,
    pub shape: Shape,
    /// Whether its shape is identifiable only by sides so short that it may well be a triangle.
    pub nearly_a_triangle: bool,
    /// The edges whose lengths are not separately identifiable, each as its [`Network::edge`].
    #[serde(skip)]
    pub confounded: Vec<HalfEdge>,
}

/// In coalescent units. Sampling noise in a few thousand genes gives a triangle a fourth side this long.
const SHORT_SIDE: f64 = 0.05;

impl Reticulation {
    /// How far the direction and γ can be trusted.
    pub fn caveat(&self) -> String {
        let caveat = match self.nearly_a_triangle {
            true => {
                "A side of its cycle is almost 0 long, so it may be a triangle, with another donor and another γ."
            }
            false => self.shape.caveat(),
        };
        let may_swap = self.gamma_range.is_some_and(|[_, high]| high > 0.5);
        format!("{caveat}{}", if may_swap { " Either parent could be the major one." } else { "" })
    }
}

/// A network's reticulations, sorted by recipient.
pub fn reticulations(network: &Network, doubled: &[Taxon]) -> Vec<Reticulation> {
    let outline = Outline::of(network);
    let describe = |cycle: Cycle| {
        let shape = Shape::of(&cycle, &outline, doubled);
        let confounded = match shape {
            Shape::GoodDiamond | Shape::LargeCycle => vec![],
            Shape::FourTaxa | Shape::BadDiamondI => cycle.edges[1..3].to_vec(),
            Shape::BadDiamondII => [&cycle.edges[..], &cycle.ports[..1]].concat(),
            _ => [&cycle.edges[..], &cycle.ports[..]].concat(),
        };
        let is_short = |&&edge: &&HalfEdge| network.length(edge).is_some_and(|length| length < SHORT_SIDE);
        let short_sides = cycle.edges[1..cycle.size() - 1].iter().filter(is_short).count();
        Reticulation {
            hybrid: cycle.hybrid(),
            donor_holds_root: !network.descends(cycle.donor()),
            recipient: network.names_beyond(cycle.recipient()),
            donor: network.names_beyond(cycle.donor()),
            major_sister: network.names_beyond(cycle.major_sister()),
            gamma: cycle.gamma,
            gamma_range: Ridge::of(network, &cycle, shape).map(|ridge| ridge.gamma_range()),
            cycle_size: cycle.size(),
            shape,
            nearly_a_triangle: shape.is_identifiable() && cycle.size() - short_sides <= 3,
            confounded: confounded.into_iter().map(|half| network.edge(half)).collect(),
        }
    };
    let mut reticulations: Vec<Reticulation> = network.cycles().into_iter().map(describe).collect();
    reticulations.arrange_by(|first, second| first.recipient.cmp(&second.recipient));
    reticulations
}
