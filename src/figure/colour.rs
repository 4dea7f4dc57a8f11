//! The colours of a figure, and which reticulation has which.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::network::{Network, Node};
use crate::random::scramble;

/// Okabe and Ito's colours for colour-blind readers, each with a shade dark enough for small text on
/// white. `styles/figure.css` has all these colours too, with their counterparts for dark pages.
const PALETTE: [Paint; 6] = [
    Paint { line: 0x0072b2, text: 0x0067a1 },
    Paint { line: 0xd55e00, text: 0xb54f00 },
    Paint { line: 0x009e73, text: 0x007756 },
    Paint { line: 0xcc79a7, text: 0xa8467c },
    Paint { line: 0xe69f00, text: 0x8f6300 },
    Paint { line: 0x56b4e9, text: 0x1873a6 },
];

/// Darker and duller than those of reticulations, so that the arrows still stand out.
pub const CLADE_COLOURS: [(&str, u32); 6] = [
    ("indigo", 0x46359c),
    ("wine", 0x8f1d4a),
    ("olive", 0x62680f),
    ("teal", 0x0b6470),
    ("brown", 0x80501a),
    ("purple", 0x8a33a8),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Muted,
    /// For what lies behind everything else, such as a plot's grid.
    Faint,
    /// One of a [`Colouring`]'s.
    Reticulation(usize),
    /// One of [`CLADE_COLOURS`].
    Clade(usize),
}

/// Colours as 0xRRGGBB.
#[derive(Clone, Copy)]
pub(super) struct Paint {
    pub line: u32,
    pub text: u32,
}

impl Ink {
    pub(super) fn on_white(self) -> Paint {
        let both = |colour| Paint { line: colour, text: colour };
        match self {
            Self::Plain => both(0x1f2328),
            Self::Muted => both(0x59636e),
            Self::Faint => both(0xe1e6e3),
            Self::Reticulation(colour) => PALETTE[colour],
            Self::Clade(colour) => both(CLADE_COLOURS[colour].1),
        }
    }
}

/// The colours that reticulations have had so far, so that each keeps its own from one network to the next.
/// The latest are last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Colouring(Vec<(Ends, usize)>);

/// The taxa at the two ends of a reticulation, and beside its major edge.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Ends {
    recipient: Vec<String>,
    donor: Vec<String>,
    major_sister: Vec<String>,
}

impl Ends {
    /// How much two reticulations look like the same event, from 0 (not at all) to 4. As h rises a
    /// reticulation's clades often gain or lose a taxon, or its parents swap roles.
    fn likeness(&self, other: &Self) -> u8 {
        let meet = |first: &[String], second: &[String]| first.iter().any(|taxon| second.contains(taxon));
        let shares_donor = meet(&self.donor, &other.donor) || meet(&self.major_sister, &other.donor);
        match self.recipient == other.recipient {
            true => 2 + u8::from(shares_donor) + u8::from(self.donor == other.donor),
            false => u8::from(shares_donor && meet(&self.recipient, &other.recipient)),
        }
    }
}

impl Colouring {
    /// The colouring that these networks leave, when they are coloured in turn.
    pub fn after<'a>(networks: impl IntoIterator<Item = &'a Network>) -> Self {
        let mut colouring = Self::default();
        networks.into_iter().for_each(|network| drop(colouring.add(network)));
        colouring
    }

    /// The number of each hybrid's colour. No two have the same until all have been used.
    pub fn of(&self, network: &Network) -> BTreeMap<Node, usize> {
        self.clone().add(network)
    }

    fn add(&mut self, network: &Network) -> BTreeMap<Node, usize> {
        let mut found: Vec<(Reverse<usize>, Ends, Node)> = (network.cycles().iter())
            .map(|cycle| {
                let [recipient, donor, major_sister] =
                    [cycle.recipient(), cycle.donor(), cycle.major_sister()]
                        .map(|clade| network.names_beyond(clade));
                (Reverse(cycle.size()), Ends { recipient, donor, major_sister }, cycle.hybrid())
            })
            .collect();
        found.sort_by(Ord::cmp);

        // The closest likenesses claim their colours first, and of those the latest.
        let mut claims = Vec::new();
        for (_, ends, hybrid) in &found {
            let earlier = self.0.iter().rev().map(|(known, colour)| (ends.likeness(known), *hybrid, *colour));
            claims.extend(earlier.filter(|&(likeness, ..)| likeness > 0));
        }
        claims.sort_by_cached_key(|&(likeness, ..)| Reverse(likeness));
        let (mut colours, mut uses) = (BTreeMap::new(), [0; PALETTE.len()]);
        for (_, hybrid, colour) in claims {
            // A colour is used again only once all have been used as often.
            if !colours.contains_key(&hybrid) && uses[colour] <= colours.len() / PALETTE.len() {
                colours.insert(hybrid, colour);
                uses[colour] += 1;
            }
        }
        for (_, ends, hybrid) in found {
            let colour = *colours.entry(hybrid).or_insert_with(|| self.new_colour(&ends, &mut uses));
            self.0.retain(|(known, _)| *known != ends);
            self.0.push((ends, colour));
        }
        colours
    }

    /// One of the least used colours. It follows from the recipient's names, so that figures that know
    /// nothing of each other often agree.
    fn new_colour(&self, ends: &Ends, uses: &mut [usize; PALETTE.len()]) -> usize {
        let hash = ends.recipient.concat().bytes().fold(0, |hash, byte| scramble(hash ^ u64::from(byte)));
        let order = |&colour: &usize| {
            let was_used = self.0.iter().any(|&(_, used)| used == colour);
            // The second blue waits until the others are taken.
            (uses[colour], was_used, colour + 1 == PALETTE.len(), Reverse(scramble(hash ^ colour as u64)))
        };
        let colour = (0..PALETTE.len()).min_by_key(order).unwrap_or(0);
        uses[colour] += 1;
        colour
    }
}
