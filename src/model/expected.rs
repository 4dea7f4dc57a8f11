//! The expected CFs of one 4-taxon set at a time, each at the cost of a path through the network.

use super::factor::{Factor, mixture_cfs, tree_cfs};
use crate::network::{HalfEdge, Network, Outline};
use crate::quartets::{Cfs, Observed, Quartets, Taxon, quartet_pairing};

/// A leaf, an ordinary node or a cycle.
#[derive(Clone, Debug)]
struct Junction {
    ports: Vec<Port>,
    /// For each taxon, the port behind which it lies.
    toward: Vec<u16>,
    ring: Option<Ring>,
}

#[derive(Clone, Copy, Debug)]
struct Port {
    survival: f64,
    neighbour: usize,
}

#[derive(Clone, Debug)]
struct Ring {
    gamma: f64,
    survivals: Vec<f64>,
}

impl Ring {
    fn survival(&self, from: usize, to: usize) -> f64 {
        self.survivals[from..to].iter().product()
    }

    fn value(&self, factor: impl FnOnce(usize) -> Factor) -> f64 {
        factor(self.survivals.len()).value(self.gamma, |from, to| self.survival(from, to))
    }
}

/// A network made ready to give its CFs. A missing length counts as 0.
#[derive(Clone, Debug)]
pub struct Expected {
    /// Taxon `t` is junction `t`.
    junctions: Vec<Junction>,
}

impl Expected {
    pub fn new(network: &Network) -> Self {
        let survival = |edge: HalfEdge| libm::exp(-network.length(edge).unwrap_or(0.0));
        let plain =
            network.nodes().filter(|&node| network.taxon(node).is_some() || network.is_ordinary(node));
        let mut parts: Vec<(Vec<HalfEdge>, Option<Ring>)> =
            plain.map(|node| (network.half_edges(node).collect(), None)).collect();
        parts.extend(network.cycles().into_iter().map(|cycle| {
            let survivals = cycle.edges.iter().copied().map(survival).collect();
            (cycle.ports, Some(Ring { gamma: cycle.gamma, survivals }))
        }));
        let mut junction_of = vec![0; network.node_bound()];
        for (junction, (ports, _)) in parts.iter().enumerate() {
            ports.iter().for_each(|port| junction_of[port.node()] = junction);
        }
        let outline = Outline::of(network);
        let junctions = parts.into_iter().map(|(ports, ring)| {
            let mut toward = vec![0; network.taxa().len()];
            for (number, &port) in ports.iter().enumerate() {
                outline
                    .taxa(outline.span(port))
                    .iter()
                    .for_each(|&taxon| toward[usize::from(taxon)] = number as u16);
            }
            let port = |port| Port { survival: survival(port), neighbour: junction_of[network.across(port)] };
            Junction { ports: ports.into_iter().map(port).collect(), toward, ring }
        });
        Self { junctions: junctions.collect() }
    }

    /// The CFs of 12|34, 13|24 and 14|23, for taxa in any order. A taxon may stand twice, for two
    /// individuals, but not three times.
    pub fn cfs(&self, taxa: [Taxon; 4]) -> Cfs {
        let taxa = taxa.map(usize::from);
        let ports_at =
            |junction: usize| taxa.map(|taxon| usize::from(self.junctions[junction].toward[taxon]));
        if let Some((a, b)) = PAIRS.into_iter().find(|&(a, b)| taxa[a] == taxa[b]) {
            return self.with_cut_edge(taxa, (a, b), taxa[a], 0, 1.0);
        }
        // Walk from the first taxon until no three of the four lie the same way.
        let mut here = self.junctions[taxa[0]].ports[0].neighbour;
        while let [_, b, c, d] = ports_at(here)
            && b == c
            && c == d
        {
            here = self.junctions[here].ports[b].neighbour;
        }
        let (ports, ring) = (ports_at(here), self.junctions[here].ring.as_ref());
        match (PAIRS.into_iter().find(|&(a, b)| ports[a] == ports[b]), ring) {
            (Some(together), _) => {
                let (a, b) = other_pair(together);
                let exit = ports[together.0];
                let start =
                    ring.map_or(1.0, |ring| ring.value(|k| Factor::parting(k, [ports[a], ports[b]], exit)));
                self.with_cut_edge(taxa, (a, b), here, exit, start)
            }
            (None, Some(ring)) => on_four_ports(ring, ports),
            (None, None) => unreachable!("an ordinary node has only three ports"),
        }
    }

    /// Follows the path from the junction where the `near` pair parts to that where the other does.
    fn with_cut_edge(
        &self,
        taxa: [usize; 4],
        near: (usize, usize),
        from: usize,
        exit: usize,
        start: f64,
    ) -> Cfs {
        let (c, d) = other_pair(near);
        let (mut port, mut survival) = (self.junctions[from].ports[exit], start);
        loop {
            survival *= port.survival;
            let junction = &self.junctions[port.neighbour];
            let [entry, c, d] = [near.0, c, d].map(|place| usize::from(junction.toward[taxa[place]]));
            if let Some(ring) = &junction.ring {
                survival *= ring.value(|k| {
                    if c == d { Factor::through(k, entry, c) } else { Factor::parting(k, [c, d], entry) }
                });
            }
            if c != d || junction.ports.len() == 1 {
                break;
            }
            port = junction.ports[c];
        }
        let (major, minor) = tree_cfs(survival);
        let mut cfs = [minor; 3];
        cfs[quartet_pairing(near.0, near.1)] = major;
        cfs
    }

    /// Σ obs · ln(obs / exp) over one set's three quartets.
    pub fn divergence(&self, set: &Observed) -> f64 {
        divergence(set.cfs, self.cfs(set.taxa))
    }
}

/// A table of exactly the CFs that a network expects, on all its sets.
pub fn perfect_data(network: &Network) -> Quartets {
    let expected = Expected::new(network);
    let sets = network.taxa().sets().map(|taxa| Observed { taxa, cfs: expected.cfs(taxa), genes: 1.0 });
    Quartets { taxa: network.taxa().clone(), sets: sets.collect(), has_gene_counts: false, intervals: None }
}

/// Σ obs · ln(obs / exp), with 0 · ln 0 = 0.
pub fn divergence(observed: Cfs, expected: Cfs) -> f64 {
    let seen = observed.into_iter().zip(expected).filter(|&(observed, _)| observed > 0.0);
    seen.map(|(observed, expected)| observed * libm::log(observed / expected.max(f64::MIN_POSITIVE))).sum()
}

const PAIRS: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];

fn other_pair((first, second): (usize, usize)) -> (usize, usize) {
    let third = (0..4).find(|&place| place != first && place != second).unwrap_or(0);
    (third, 6 - first - second - third)
}

fn on_four_ports(ring: &Ring, ports: [usize; 4]) -> Cfs {
    let mut places = [0, 1, 2, 3];
    places.sort_unstable_by_key(|&place| ports[place]);
    let [i, j, l, m] = places.map(|place| ports[place]);
    let gamma = if i == 0 { ring.gamma } else { 1.0 };
    let mut cfs = [0.0; 3];
    for (mate, cf) in places[1..].iter().zip(mixture_cfs(gamma, ring.survival(j, l), ring.survival(l, m))) {
        cfs[quartet_pairing(places[0], *mate)] = cf;
    }
    cfs
}
