//! Changing a network's reticulations by picking edges in its figure.

use crate::network::{HalfEdge, Network};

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
            (Tool::Add, None) if network.in_cycle(edge) => {
                return Err("that edge is on a cycle, and cycles cannot touch in a level-1 network".into());
            }
            (Tool::Add, None) => return next(edge),
            (Tool::Add, Some(donor)) => join(&mut edited, donor, edge, FIRST_GAMMA)?,
            (Tool::Remove, _) => drop(edited.remove_hybrid_edge(arrow_of(network, edge)?)),
            (Tool::Flip, _) => flip(&mut edited, arrow_of(network, edge)?),
            (_, None) => return next(arrow_of(network, edge)?),
            (tool, Some(arrow)) => {
                // The arrow's two nodes go, so the edge is followed by an end that stays.
                let stays = |half: &HalfEdge| ![arrow.node(), network.across(arrow)].contains(&half.node());
                let already = "the arrow is there already";
                let onto = [edge, network.twin(edge)].into_iter().find(stays).ok_or(already)?;
                let was = edited.remove_hybrid_edge(arrow);
                let [from, to] =
                    if tool == Tool::MoveDonor { [onto, was.recipient] } else { [was.donor, onto] };
                join(&mut edited, from, to, network.gamma(arrow).unwrap_or(FIRST_GAMMA))?;
                if edited.fingerprint() == network.fingerprint() {
                    return Err(already.into());
                }
            }
        }
        if !edited.can_be_rooted() {
            return Err("two hybrids would point at each other, so each would descend from the other".into());
        }
        Ok(Progress::Done(edited))
    }
}

fn join(network: &mut Network, donor: HalfEdge, recipient: HalfEdge, gamma: f64) -> Result<(), String> {
    network.add_reticulation(donor, recipient, gamma).map(drop).map_err(|refusal| refusal.to_string())
}

/// The hybrid edge that was picked, seen from its hybrid. Any other edge of a cycle means its minor one.
fn arrow_of(network: &Network, edge: HalfEdge) -> Result<HalfEdge, String> {
    if !network.in_cycle(edge) {
        return Err("that edge is not on a cycle".into());
    }
    let picked = [edge, network.twin(edge)].into_iter().find(|&half| network.is_parent(half));
    let hybrid = network.round(edge).map(HalfEdge::node).find(|&node| network.is_hybrid(node));
    Ok(picked.or(hybrid.map(|hybrid| network.parents(hybrid)[0])).unwrap_or(edge))
}

fn flip(network: &mut Network, arrow: HalfEdge) {
    let (hybrid, cycle) = (arrow.node(), network.cycle(arrow.node()));
    if arrow == cycle.edges[0] {
        network.flip(hybrid);
    } else {
        network.move_hybrid(hybrid, cycle.major_sister().node(), 1.0 - cycle.gamma);
    }
}
