//! The colours of reticulations.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::arrange::Arrange;
use crate::network::{Network, Node};
use crate::random::scramble;

/// Okabe and Ito's colours for colour-blind readers, each with a shade dark enough for small text on
/// white. `styles/figure.css` has them too, with their counterparts for dark pages.
const PALETTE: [[&str; 2]; 6] = [
    ["#0072b2", "#0067a1"],
    ["#d55e00", "#b54f00"],
    ["#009e73", "#007756"],
    ["#cc79a7", "#a8467c"],
    ["#e69f00", "#8f6300"],
    ["#56b4e9", "#1873a6"],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Muted,
    /// One of a network's [`colours`].
    Reticulation(usize),
}

impl Ink {
    /// The colours of lines and of text.
    pub(super) fn on_white(self) -> [&'static str; 2] {
        match self {
            Self::Plain => ["#1f2328"; 2],
            Self::Muted => ["#59636e"; 2],
            Self::Reticulation(colour) => PALETTE[colour],
        }
    }
}

/// The number of each hybrid's colour. No colour is used twice until all have been used.
///
/// A colour follows from the recipient's names, so a reticulation keeps it from one network to the
/// next. Where two want the same, the larger cycle has it, since a search tends to find that first.
pub fn colours(network: &Network) -> BTreeMap<Node, usize> {
    let mut claims: Vec<_> = (network.cycles().iter())
        .map(|cycle| {
            let clades = [cycle.recipient(), cycle.donor(), cycle.major_sister()];
            (Reverse(cycle.size()), clades.map(|clade| network.names_beyond(clade)), cycle.hybrid())
        })
        .collect();
    claims.arrange_by(Ord::cmp);
    let mut uses = [0; PALETTE.len()];
    let choose = |(_, [recipient, ..], hybrid): (_, [Vec<String>; 3], Node)| {
        let hash = recipient.concat().bytes().fold(0, |hash, byte| scramble(hash ^ u64::from(byte)));
        let wish = |colour: usize| Reverse(scramble(hash ^ colour as u64));
        // The second blue waits until the others are taken.
        let order = |&colour: &usize| (uses[colour], colour + 1 == PALETTE.len(), wish(colour));
        let colour = (0..PALETTE.len()).min_by_key(order).unwrap_or(0);
        uses[colour] += 1;
        (hybrid, colour)
    };
    claims.into_iter().map(choose).collect()
}
