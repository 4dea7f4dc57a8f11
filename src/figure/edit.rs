//! Changing a network's reticulations by picking edges in its figure.

use super::Splits;
use crate::network::{Cycle, HalfEdge, Network};

/// The γ that a new reticulation has until it is fitted.
const FIRST_GAMMA: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Add,
    Remove,
    Flip,
    MoveDonor,
    MoveRecipient,
}

impl Tool {
    pub const ALL: [Self; 5] = [Self::Add, Self::Remove, Self::Flip, Self::MoveDonor, Self::MoveRecipient];

    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "Add",
            Self::Remove => "Remove",
            Self::Flip => "Flip",
            Self::MoveDonor => "Move donor",
            Self::MoveRecipient => "Move recipient",
        }
    }
}

/// An edit that waits for an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit {
    pub tool: Tool,
    /// The new donor, or the hybrid edge to move, once it is picked.
    pub first: Option<HalfEdge>,
}

/// What comes of picking an edge: an edit that waits for another, or the edited network.
#[derive(Clone, Debug, PartialEq)]
pub enum Picked {
    Next(Edit),
    Done(Network),
}

impl Edit {
    pub fn prompt(self) -> &'static str {
        match (self.tool, self.first) {
            (Tool::Add, None) => "Pick the edge that gives the genes.",
            (Tool::Add, Some(_)) => "Now pick the edge that receives them.",
            (Tool::Remove, _) => "Pick the arrow to take out.",
            (Tool::Flip, _) => "Pick the arrow to reverse.",
            (_, None) => "Pick the arrow to move.",
            (Tool::MoveDonor, Some(_)) => "Now pick the edge where it should start.",
            (Tool::MoveRecipient, Some(_)) => "Now pick the edge where it should end.",
        }
    }

    /// What comes of picking an edge, or why it cannot be picked.
    pub fn pick(self, network: &Network, edge: HalfEdge) -> Result<Picked, String> {
        let next = |first| Ok(Picked::Next(Self { first: Some(first), ..self }));
        let edited = match (self.tool, self.first) {
            (Tool::Add, None) => return next(edge),
            (Tool::Add, Some(donor)) => joined(network, donor, edge, FIRST_GAMMA)?,
            (Tool::Remove, _) => network.without_hybrid_edges(&[arrow_of(network, edge)?]),
            (Tool::Flip, _) => flipped(network, arrow_of(network, edge)?)?,
            (_, None) => return next(arrow_of(network, edge)?),
            (tool, Some(arrow)) => {
                let already = "the arrow is there already";
                if network.edge(edge) == network.edge(arrow) {
                    return Err(already.into());
                }
                let [donor, recipient] = if tool == Tool::MoveDonor {
                    [edge, network.child_edge(arrow.node())]
                } else {
                    [arrow, edge]
                };
                // The new arrow goes in before the old one is taken out, while the picked edge has its
                // number.
                let gamma = network.gamma(arrow).unwrap_or(FIRST_GAMMA);
                let edited = joined(network, donor, recipient, gamma)?.without_hybrid_edges(&[arrow]);
                if edited.fingerprint() == network.fingerprint() {
                    return Err(already.into());
                }
                edited
            }
        };
        edited.check_size().map_err(|error| error.to_string())?;
        Ok(Picked::Done(edited))
    }
}

fn rootable(network: Network) -> Result<Network, String> {
    let refusal = "no root would then be possible, since some node would be its own ancestor";
    if network.can_be_rooted() { Ok(network) } else { Err(refusal.into()) }
}

/// The network with a new reticulation, below which is one side of the `recipient` edge.
fn joined(network: &Network, donor: HalfEdge, recipient: HalfEdge, gamma: f64) -> Result<Network, String> {
    let with = |recipient| {
        let mut edited = network.clone();
        edited.add_reticulation(donor, recipient, gamma).map_err(|refusal| refusal.to_string())?;
        rootable(edited)
    };
    // Only the side away from the donor can be below a cut edge. On a cycle both may, and the smaller is
    // meant.
    let smaller =
        if network.in_cycle(recipient) { Splits::of(network).toward_fewer(recipient) } else { recipient };
    with(smaller).or_else(|_| with(network.twin(smaller)))
}

/// The hybrid edge that was picked, seen from its hybrid. Any other edge of a cycle means its minor one.
fn arrow_of(network: &Network, edge: HalfEdge) -> Result<HalfEdge, String> {
    if let Some(picked) = [edge, network.twin(edge)].into_iter().find(|&half| network.is_parent(half)) {
        return Ok(picked);
    }
    let mut cycles = network.cycles();
    cycles.retain(|cycle| cycle.edges.iter().any(|&own| network.edge(own) == network.edge(edge)));
    match &cycles[..] {
        [] => Err("that edge is not on a cycle".into()),
        [Cycle { edges, .. }] => Ok(edges[0]),
        _ => Err("that edge is on several cycles, so pick the arrow itself".into()),
    }
}

fn flipped(network: &Network, arrow: HalfEdge) -> Result<Network, String> {
    let (hybrid, mut edited) = (arrow.node(), network.clone());
    if network.is_minor(arrow) {
        edited.flip(hybrid);
    } else {
        edited.move_hybrid(hybrid, network.across(arrow), network.gamma(arrow).unwrap_or(FIRST_GAMMA));
    }
    if edited.is_hybrid(hybrid) {
        return Err("the arrow starts where another hybrid edge starts or ends".into());
    }
    rootable(edited)
}
