//! The expected CFs of one 4-taxon set at a time, each at the cost of a path through the network.

use super::factor::{Factor, mixture_cfs, tree_cfs};
use crate::network::{HalfEdge, Network, Outline};
use crate::quartets::{Cfs, Observed, PAIRS, Quartets, Taxon, quartet_pairing, sort_set};

/// A leaf, an ordinary node or a cycle.
#[derive(Clone, Debug)]
struct Junction {
    /// Each port's edge, and the junction at its other end.
    ports: Vec<(HalfEdge, usize)>,
    /// For each taxon, the port behind which it lies.
    toward: Vec<u16>,
    cycle: Option<usize>,
}

/// A factor of P. Cycles are numbered as in [`Network::cycles`].
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Edge(HalfEdge),
    Cycle(usize, Factor),
}

/// How a set's CFs are made.
#[derive(Clone, Copy, Debug)]
pub enum Formula {
    /// A cut edge parts the pairs of the quartet `major`.
    CutEdge { major: usize },
    /// The taxa lie behind four ports of a cycle, in ascending order. `quartets` are those that pair
    /// the first with each of the others.
    FourPorts { cycle: usize, ports: [usize; 4], quartets: [usize; 3] },
}

/// A network made ready to give its CFs. A missing length counts as 0.
#[derive(Clone, Debug)]
pub struct Expected {
    /// Taxon `t` is junction `t`.
    junctions: Vec<Junction>,
    /// By half-edge.
    survivals: Vec<f64>,
    /// Each cycle's γ, and the survivals of its edges.
    cycles: Vec<(f64, Vec<f64>)>,
}

impl Expected {
    pub fn new(network: &Network) -> Self {
        let cycles = network.cycles();
        let plain =
            network.nodes().filter(|&node| network.taxon(node).is_some() || network.is_ordinary(node));
        let mut parts: Vec<(Vec<HalfEdge>, _)> =
            plain.map(|node| (network.half_edges(node).collect(), None)).collect();
        parts.extend(cycles.iter().enumerate().map(|(number, cycle)| (cycle.ports.clone(), Some(number))));
        let mut junction_of = vec![0; network.node_bound()];
        for (junction, (ports, _)) in parts.iter().enumerate() {
            ports.iter().for_each(|port| junction_of[port.node()] = junction);
        }
        let outline = Outline::of(network);
        let junctions = parts.into_iter().map(|(ports, cycle)| {
            let mut toward = vec![0; network.taxa().len()];
            for (number, &port) in ports.iter().enumerate() {
                outline
                    .taxa(outline.span(port))
                    .iter()
                    .for_each(|&taxon| toward[usize::from(taxon)] = number as u16);
            }
            let ports = ports.into_iter().map(|port| (port, junction_of[network.across(port)])).collect();
            Junction { ports, toward, cycle }
        });
        let mut expected = Self {
            junctions: junctions.collect(),
            survivals: vec![1.0; 3 * network.node_bound()],
            cycles: vec![],
        };
        for half in network.nodes().flat_map(|node| network.half_edges(node)) {
            expected.survivals[half.index()] = libm::exp(-network.length(half).unwrap_or(0.0));
        }
        let survivals =
            |edges: &[HalfEdge]| edges.iter().map(|edge| expected.survivals[edge.index()]).collect();
        expected.cycles = cycles.iter().map(|cycle| (cycle.gamma, survivals(&cycle.edges))).collect();
        expected
    }

    /// The CFs of 12|34, 13|24 and 14|23, for taxa in any order. A taxon may stand twice, for two
    /// individuals, but not three times.
    pub fn cfs(&self, taxa: [Taxon; 4]) -> Cfs {
        let mut apart = 1.0;
        let formula = self.formula(taxa, |piece| apart *= self.value(&piece));
        self.cfs_by(formula, apart)
    }

    /// `apart` is P, the product of the values of the formula's pieces.
    #[inline]
    pub fn cfs_by(&self, formula: Formula, apart: f64) -> Cfs {
        let (major_cf, minor_cf) = tree_cfs(apart);
        let mut cfs = [minor_cf; 3];
        match formula {
            Formula::CutEdge { major } => cfs[major] = major_cf,
            Formula::FourPorts { cycle, ports: [i, j, l, m], quartets } => {
                let gamma = if i == 0 { self.cycles[cycle].0 } else { 1.0 };
                let mixture = mixture_cfs(gamma, self.along(cycle, j, l), self.along(cycle, l, m));
                quartets.into_iter().zip(mixture).for_each(|(quartet, cf)| cfs[quartet] = cf);
            }
        }
        cfs
    }

    #[inline]
    pub fn value(&self, piece: &Piece) -> f64 {
        match piece {
            Piece::Edge(edge) => self.survivals[edge.index()],
            Piece::Cycle(cycle, factor) => {
                factor.value_at(self.cycles[*cycle].0, |from, to| self.along(*cycle, from, to))
            }
        }
    }

    #[inline]
    fn along(&self, cycle: usize, from: usize, to: usize) -> f64 {
        self.cycles[cycle].1[from..to].iter().product()
    }

    /// Depends on the topology alone. Hands each factor of P to `visit`.
    pub fn formula(&self, taxa: [Taxon; 4], mut visit: impl FnMut(Piece)) -> Formula {
        let taxa = taxa.map(usize::from);
        if let Some(places) = PAIRS.into_iter().find(|&[a, b, ..]| taxa[a] == taxa[b]) {
            return self.follow(taxa, places, self.junctions[taxa[places[0]]].ports[0], visit);
        }
        // Walk from the first taxon until no three of the four lie the same way.
        let ports_at = |junction: &Junction| taxa.map(|taxon| usize::from(junction.toward[taxon]));
        let mut here = &self.junctions[self.junctions[taxa[0]].ports[0].1];
        while let [_, b, c, d] = ports_at(here)
            && b == c
            && c == d
        {
            here = &self.junctions[here.ports[b].1];
        }
        let ports = ports_at(here);
        if let Some([c, d, a, b]) = PAIRS.into_iter().find(|&[a, b, ..]| ports[a] == ports[b]) {
            let exit = ports[c];
            if let Some(cycle) = here.cycle {
                visit(Piece::Cycle(cycle, Factor::parting(here.ports.len(), [ports[a], ports[b]], exit)));
            }
            return self.follow(taxa, [a, b, c, d], here.ports[exit], visit);
        }
        let (ports, quartets) = sort_set(ports, [0, 1, 2]);
        Formula::FourPorts { cycle: here.cycle.expect("only a cycle has four ports"), ports, quartets }
    }

    /// Follows the path from the port by which the `near` pair leaves, to where the other pair parts.
    fn follow(
        &self,
        taxa: [usize; 4],
        [near, mate, first, second]: [usize; 4],
        mut port: (HalfEdge, usize),
        mut visit: impl FnMut(Piece),
    ) -> Formula {
        loop {
            visit(Piece::Edge(port.0));
            let (junction, k) = (&self.junctions[port.1], self.junctions[port.1].ports.len());
            let [entry, c, d] = [near, first, second].map(|place| usize::from(junction.toward[taxa[place]]));
            if let Some(cycle) = junction.cycle {
                visit(Piece::Cycle(
                    cycle,
                    if c == d { Factor::through(k, entry, c) } else { Factor::parting(k, [c, d], entry) },
                ));
            }
            if c != d || k == 1 {
                return Formula::CutEdge { major: quartet_pairing(near, mate) };
            }
            port = junction.ports[c];
        }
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
