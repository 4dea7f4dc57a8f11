//! Sorts the sets round a blob into as few classes as their formulas allow.
//!
//! A port is *fixed* if it is on the skeleton, and *choosing* if it is below a hybrid. Take some lineages
//! that are already picked, and the part of the skeleton that joins their feet and fixed ports: their
//! *spine*. All the fixed ports that hang off one node of the spine look alike to a further lineage, and make
//! one *group*.
//!
//! ```text
//!           B   C
//!            \ /
//!        A    o    D            the spine of H is drawn with =
//!        |    |    |            its groups are {A}, {B, C} and {D}
//!  foot==o====o====o==foot
//!     \                 /
//!      `------>H<------'
//! ```
//!
//! Only when two lineages come from one group does it matter where in it they part.

use crate::network::{Blob, Forks, Lineage, Network, Outline, Side};

/// Lists the classes at one blob. It is reusable.
#[derive(Debug, Default)]
pub struct Groups {
    forks: Forks,
    /// The taxa behind each port, with the fixed ports first.
    ports: Vec<Lineage>,
    /// How many of the first ports may be merged into groups: the fixed ones of a galled blob, and none of
    /// any other.
    merged: usize,
}

/// What a spine joins.
#[derive(Clone, Copy)]
struct Spine {
    /// A bit for each foot, as in [`Side::feet`].
    feet: u64,
    fixed_port: Option<u16>,
}

impl Groups {
    pub fn trace(&mut self, network: &Network, blob: &Blob, outline: &Outline) {
        self.ports.clear();
        self.ports.extend(
            blob.ports.iter().map(|port| Lineage::new(outline, outline.span(port.edge).into(), port.vertex)),
        );
        self.merged = if blob.is_galled() { blob.fixed_ports } else { 0 };
        if self.merged > 0 {
            self.forks.trace(network, blob, outline);
        }
    }

    pub fn port(&self, port: usize) -> &Lineage {
        &self.ports[port]
    }

    /// An upper bound on the number of [mixtures](Self::mixtures), which is often close. It counts every four
    /// ports of which some choose, and one for each two nodes where the pairs of four fixed ports may part.
    pub fn most_mixtures(&self) -> u64 {
        let sets = |count: u64| (0..4).map(|step| count.saturating_sub(step)).product::<u64>() / 24;
        let (ports, merged) = (self.ports.len() as u64, self.merged as u64);
        sets(ports) - sets(merged) + merged * merged / 2
    }

    /// Visits each way in which a pair can part at the blob, when the other pair lies beyond the port `exit`:
    /// first those with two fixed ports, then those with one or two choosing ports.
    pub fn partings(&self, blob: &Blob, exit: usize, mut visit: impl FnMut(&Lineage, &Lineage)) {
        let spine = self.spine(&[exit]);
        if exit < self.merged {
            if let Some(sides) = self.forks.beside_port(blob, exit) {
                self.pairs_at(sides, &mut |[first, second]| visit(&first.lineage, &second.lineage));
            }
        } else {
            self.pairs_off(spine, &mut visit);
        }
        let choosing = (self.merged..self.ports.len()).filter(|&port| port != exit);
        for port in choosing.clone() {
            self.hanging(self.spine(&[exit, port]))
                .for_each(|group| visit(&self.ports[port], &group.lineage));
            choosing
                .clone()
                .filter(|&other| other > port)
                .for_each(|other| visit(&self.ports[port], &self.ports[other]));
        }
    }

    /// Visits each class of the sets that lie behind four different ports. The ports `a`, `b` and `c` of the
    /// loops are choosing ones, and the remaining lineages come from the groups off their spine.
    pub fn mixtures(&self, mut visit: impl FnMut([&Lineage; 4])) {
        if self.merged > 0 {
            self.plain_trees(&mut visit);
        }
        let (ports, count) = (&self.ports, self.ports.len());
        for a in self.merged..count {
            self.triples_off(self.spine(&[a]), &mut |[b, c, d]| visit([&ports[a], b, c, d]));
            for b in a + 1..count {
                self.pairs_off(self.spine(&[a, b]), &mut |c, d| visit([&ports[a], &ports[b], c, d]));
                for c in b + 1..count {
                    let fourth = self.hanging(self.spine(&[a, b, c])).map(|group| &group.lineage);
                    fourth.chain(&ports[c + 1..]).for_each(|d| visit([&ports[a], &ports[b], &ports[c], d]));
                }
            }
        }
    }

    /// Four fixed ports make a tree. Each pair of nodes at which its pairs can part is one class.
    fn plain_trees(&self, visit: &mut impl FnMut([&Lineage; 4])) {
        for sides in self.forks.nodes().filter(|sides| sides.iter().all(|side| side.ports.len > 0)) {
            for [toward, a, b] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|order| order.map(|side| sides[side]))
            {
                self.pairs_in(toward, &mut |[c, d]| {
                    // Each two nodes come up twice, once from each of them.
                    if a.edge.node() < c.edge.node() {
                        visit([&a.lineage, &b.lineage, &c.lineage, &d.lineage]);
                    }
                });
            }
        }
    }

    /// The spine of the lineages from these ports, of which at most one may be fixed.
    fn spine(&self, ports: &[usize]) -> Spine {
        let choosing = ports.iter().filter(|&&port| port >= self.merged && self.merged > 0);
        Spine {
            feet: choosing.fold(0, |feet, port| feet | 0b11 << (2 * (port - self.merged))),
            fixed_port: ports.iter().find(|&&port| port < self.merged).map(|&port| port as u16),
        }
    }

    /// The groups that hang off a spine. A node is on the spine if two of its sides lead on to what the spine
    /// joins, and its third side is then a group.
    #[inline(always)]
    fn hanging(&self, spine: Spine) -> impl Iterator<Item = &Side> {
        let count = self.merged as u16;
        let leads_on = move |side: &Side| {
            let after_start =
                |port: u16| if port < side.ports.start { port + count } else { port } - side.ports.start;
            side.feet & spine.feet != 0
                || spine.fixed_port.is_some_and(|port| after_start(port) < side.ports.len)
        };
        let nodes = self.forks.nodes().take_while(move |_| count > 0);
        let groups = nodes.filter_map(move |sides| match sides.map(leads_on) {
            [false, true, true] => Some(sides[0]),
            [true, false, true] => Some(sides[1]),
            [true, true, false] => Some(sides[2]),
            _ => None,
        });
        groups.filter(|group| group.ports.len > 0)
    }

    /// Visits each class of two fixed ports, as seen from a spine. They come from two groups, or from one.
    fn pairs_off(&self, spine: Spine, visit: &mut impl FnMut(&Lineage, &Lineage)) {
        let groups: Vec<&Side> = self.hanging(spine).collect();
        for (place, group) in groups.iter().enumerate() {
            groups[..place].iter().for_each(|other| visit(&other.lineage, &group.lineage));
            self.pairs_in(group, &mut |[first, second]| visit(&first.lineage, &second.lineage));
        }
    }

    /// Visits each class of three fixed ports, as seen from a spine. They come from three groups, from two,
    /// or from one.
    fn triples_off(&self, spine: Spine, visit: &mut impl FnMut([&Lineage; 3])) {
        let groups: Vec<&Side> = self.hanging(spine).collect();
        for (place, group) in groups.iter().enumerate() {
            for (before, second) in groups[..place].iter().enumerate() {
                groups[..before]
                    .iter()
                    .for_each(|first| visit([&first.lineage, &second.lineage, &group.lineage]));
            }
            self.pairs_in(group, &mut |[left, right]| {
                for other in groups[..place].iter().chain(&groups[place + 1..]) {
                    visit([&other.lineage, &left.lineage, &right.lineage]);
                }
                for [alone, two] in [[left, right], [right, left]] {
                    self.pairs_in(two, &mut |[c, d]| visit([&alone.lineage, &c.lineage, &d.lineage]));
                }
            });
        }
    }

    /// Visits each node beyond `side` at which two fixed ports part, by the two sides that they take there.
    #[inline(always)]
    fn pairs_in<'a>(&'a self, side: &Side, visit: &mut dyn FnMut([&'a Side; 2])) {
        if side.ports.len > 1
            && let Some(sides) = self.forks.onward(side)
        {
            self.pairs_at(sides, visit);
        }
    }

    /// Visits these two sides of one node if both have fixed ports, and then every such node beyond them.
    fn pairs_at<'a>(&'a self, sides: [&'a Side; 2], visit: &mut dyn FnMut([&'a Side; 2])) {
        if sides.iter().all(|side| side.ports.len > 0) {
            visit(sides);
        }
        sides.into_iter().for_each(|side| self.pairs_in(side, visit));
    }
}
