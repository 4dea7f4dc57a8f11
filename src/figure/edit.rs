//! Changing a network's reticulations by picking edges in its figure.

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

#[derive(Clone, Debug, PartialEq)]
pub enum Progress {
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
    pub fn pick(self, network: &Network, edge: HalfEdge) -> Result<Progress, String> {
        let next = |first| Ok(Progress::Next(Self { first: Some(first), ..self }));
        let mut edited = network.clone();
        match (self.tool, self.first) {
            (Tool::Add, None) => return next(edge),
            (Tool::Add, Some(donor)) => edited = joined(network, donor, edge, FIRST_GAMMA)?,
            (Tool::Remove, _) => edited = network.without_hybrid_edges(&[arrow_of(network, edge)?]),
            (Tool::Flip, _) => flip(&mut edited, arrow_of(network, edge)?),
            (_, None) => return next(arrow_of(network, edge)?),
            (tool, Some(arrow)) => {
                let already = "the arrow is there already";
                if network.edge(edge) == network.edge(arrow) {
                    return Err(already.into());
                }
                edited = if tool == Tool::MoveDonor {
                    with_donor(network, arrow, edge)?
                } else {
                    with_recipient(network, arrow, edge)?
                };
                if edited.fingerprint() == network.fingerprint() {
                    return Err(already.into());
                }
            }
        }
        checked(edited).map(Progress::Done)
    }
}

fn checked(network: Network) -> Result<Network, String> {
    if !network.can_be_rooted() {
        return Err("two hybrids would point at each other, so each would descend from the other".into());
    }
    network.check_size().map(|()| network).map_err(|error| error.to_string())
}

/// With a new reticulation, below which is the side of the `recipient` edge that is away from the donor.
fn joined(network: &Network, donor: HalfEdge, recipient: HalfEdge, gamma: f64) -> Result<Network, String> {
    let with = |recipient| {
        let mut edited = network.clone();
        edited.add_reticulation(donor, recipient, gamma).map_err(|refusal| refusal.to_string())?;
        checked(edited)
    };
    // The side with the donor cannot be below the hybrid, so on a cut edge only one way can be rooted.
    with(recipient).or_else(|_| with(network.twin(recipient)))
}

/// The new arrow goes in before the old one is taken out, while the picked edge still has its number.
fn with_recipient(network: &Network, arrow: HalfEdge, edge: HalfEdge) -> Result<Network, String> {
    let gamma = network.gamma(arrow).unwrap_or(FIRST_GAMMA);
    checked(joined(network, arrow, edge, gamma)?.without_hybrid_edges(&[arrow]))
}

fn with_donor(network: &Network, arrow: HalfEdge, edge: HalfEdge) -> Result<Network, String> {
    let gamma = network.gamma(arrow).unwrap_or(FIRST_GAMMA);
    checked(joined(network, edge, network.child_edge(arrow.node()), gamma)?.without_hybrid_edges(&[arrow]))
}

/// The hybrid edge that was picked, seen from its hybrid. Any other edge of a cycle means its minor one.
fn arrow_of(network: &Network, edge: HalfEdge) -> Result<HalfEdge, String> {
    if !network.in_cycle(edge) {
        return Err("that edge is not on a cycle".into());
    }
    let picked = [edge, network.twin(edge)].into_iter().find(|&half| network.is_parent(half));
    let has_edge = |cycle: &Cycle| cycle.edges.iter().any(|&own| network.edge(own) == network.edge(edge));
    Ok(picked.or_else(|| Some(network.cycles().into_iter().find(has_edge)?.edges[0])).unwrap_or(edge))
}

fn flip(network: &mut Network, arrow: HalfEdge) {
    let (hybrid, cycle) = (arrow.node(), network.cycle(arrow.node()));
    if arrow == cycle.edges[0] {
        network.flip(hybrid);
    } else {
        network.move_hybrid(hybrid, network.across(arrow), 1.0 - cycle.gamma);
    }
}
