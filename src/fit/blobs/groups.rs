//! Sorts the sets round a blob into as few classes as their formulas allow.
//!
//! Take the part of the skeleton that joins the feet of the choosing lineages: their *spine*. All the
//! fixed ports that hang off one node of it look alike from there, and make one group. Only when two
//! lineages come from one group does it matter where in it they meet.

use crate::network::{Blob, Forks, Lineage, Network, Outline, Side};

/// Reusable.
#[derive(Debug, Default)]
pub struct Groups {
    forks: Forks,
    /// One for each port.
    ports: Vec<Lineage>,
    /// How many of the ports can be merged: the fixed ones of a galled blob, and none of any other.
    merged: usize,
}

/// What a spine joins.
#[derive(Clone, Copy)]
struct Spine {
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

    /// At least as many as there are [mixtures](Self::mixtures), and often about as many.
    pub fn most_mixtures(&self) -> u64 {
        let sets = |count: u64| (0..4).map(|step| count.saturating_sub(step)).product::<u64>() / 24;
        let (ports, merged) = (self.ports.len() as u64, self.merged as u64);
        sets(ports) - sets(merged) + merged * merged / 2
    }

    /// Each way in which a pair can part at the blob, when the other pair lies beyond the port `exit`.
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

    /// Each class of the sets that lie behind four different ports.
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
                    if a.edge.node() < c.edge.node() {
                        visit([&a.lineage, &b.lineage, &c.lineage, &d.lineage]);
                    }
                });
            }
        }
    }

    fn spine(&self, ports: &[usize]) -> Spine {
        let choosing = ports.iter().filter(|&&port| port >= self.merged && self.merged > 0);
        Spine {
            feet: choosing.fold(0, |feet, port| feet | 0b11 << (2 * (port - self.merged))),
            fixed_port: ports.iter().find(|&&port| port < self.merged).map(|&port| port as u16),
        }
    }

    /// The groups that hang off a spine.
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

    /// Each class of two fixed ports, as seen from a spine.
    fn pairs_off(&self, spine: Spine, visit: &mut impl FnMut(&Lineage, &Lineage)) {
        let groups: Vec<&Side> = self.hanging(spine).collect();
        for (place, group) in groups.iter().enumerate() {
            groups[..place].iter().for_each(|other| visit(&other.lineage, &group.lineage));
            self.pairs_in(group, &mut |[first, second]| visit(&first.lineage, &second.lineage));
        }
    }

    /// The same for three: they come from three groups, from two, or from one.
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

    /// Each node on one side at which two of its fixed ports part, and the two sides that they take.
    #[inline(always)]
    fn pairs_in<'a>(&'a self, side: &Side, visit: &mut dyn FnMut([&'a Side; 2])) {
        if side.ports.len > 1
            && let Some(sides) = self.forks.onward(side)
        {
            self.pairs_at(sides, visit);
        }
    }

    /// The same, from the node at which these two sides part.
    fn pairs_at<'a>(&'a self, sides: [&'a Side; 2], visit: &mut dyn FnMut([&'a Side; 2])) {
        if sides.iter().all(|side| side.ports.len > 0) {
            visit(sides);
        }
        sides.into_iter().for_each(|side| self.pairs_in(side, visit));
    }
}
