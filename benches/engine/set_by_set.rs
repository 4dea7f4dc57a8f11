//! The paper's formulas for a level-1 network, worked out for each 4-taxon set by itself.

use quartweave::network::{Cycle, HalfEdge, Network};
use quartweave::quartets::{Cfs, PAIRS, Taxon, quartet_pairing, sort_set};

/// A factor of the survival between a set's two pairs. Ports and cycles are numbered as in [`Network::cycles`].
#[derive(Clone, Copy)]
pub enum Factor {
    Edge(HalfEdge),
    /// Two lineages share a cycle's edges between two ports, unless one is from the hybrid and takes
    /// the other side: `if_minor` says which side it must take.
    Along {
        cycle: usize,
        ports: [usize; 2],
        if_minor: Option<bool>,
    },
    /// Two lineages come from the hybrid, and two from these ports.
    FromHybrid {
        cycle: usize,
        ports: [usize; 2],
    },
}

pub enum Formula {
    Tree {
        major: usize,
        factors: Vec<Factor>,
    },
    /// The `quartets` are those that pair the first of the ascending ports with each of the others.
    FourPorts {
        cycle: usize,
        ports: [usize; 4],
        quartets: [usize; 3],
    },
}

/// What the formulas need of a topology.
pub struct Topology {
    cycles: Vec<Cycle>,
    /// For each cycle, the port of each taxon.
    ports: Vec<Vec<usize>>,
    /// Each cut edge, and the taxa beyond it.
    splits: Vec<(HalfEdge, Vec<Taxon>)>,
}

impl Topology {
    pub fn of(network: &Network) -> Self {
        let cycles = network.cycles();
        let ports_of = |cycle: &Cycle| {
            let mut ports = vec![0; network.taxa().len()];
            for (number, &port) in cycle.ports.iter().enumerate() {
                network.taxa_beyond(port).into_iter().for_each(|taxon| ports[usize::from(taxon)] = number);
            }
            ports
        };
        let cuts = network.edges().filter(|&edge| !network.in_cycle(edge));
        let splits = cuts.map(|edge| (edge, network.taxa_beyond(edge))).collect();
        Self { ports: cycles.iter().map(ports_of).collect(), cycles, splits }
    }

    pub fn formula(&self, taxa: [Taxon; 4]) -> Formula {
        let (mut major, mut factors) = (0, Vec::new());
        for (edge, beyond) in &self.splits {
            let sides = taxa.map(|taxon| beyond.contains(&taxon));
            if let Some(mate) = (1..4).find(|&mate| sides[mate] == sides[0])
                && sides.iter().filter(|&&side| side).count() == 2
            {
                major = quartet_pairing(0, mate);
                factors.push(Factor::Edge(*edge));
            }
        }
        for (cycle, ports) in self.ports.iter().enumerate() {
            let ports = taxa.map(|taxon| ports[usize::from(taxon)]);
            let Some([a, b, c, d]) = PAIRS.into_iter().find(|&[.., c, d]| ports[c] == ports[d]) else {
                let (ports, quartets) = sort_set(ports, [0, 1, 2]);
                return Formula::FourPorts { cycle, ports, quartets };
            };
            let (i, j, exit) = (ports[a].min(ports[b]), ports[a].max(ports[b]), ports[d]);
            let along = |from: usize, if_minor| Factor::Along {
                cycle,
                ports: [from.min(exit), from.max(exit)],
                if_minor,
            };
            factors.extend(match (i, j) {
                _ if i == ports[c] || j == ports[c] => None,
                _ if exit == 0 => Some(Factor::FromHybrid { cycle, ports: [i, j] }),
                (0, 0) => Some(Factor::FromHybrid { cycle, ports: [exit; 2] }),
                (0, _) => Some(along(j, Some(j < exit))),
                _ => (exit < i || j < exit).then(|| along(exit.clamp(i, j), None)),
            });
        }
        Formula::Tree { major, factors }
    }

    /// Takes each edge's exponential once.
    pub fn values(&self, network: &Network) -> Values {
        let mut edges = vec![1.0; 3 * network.node_bound()];
        network.edges().for_each(|edge| edges[edge.index()] = (-network.length(edge).unwrap_or(0.0)).exp());
        let of_cycle = |cycle: &Cycle| {
            let survivals = cycle.edges.iter().map(|&edge| edges[network.edge(edge).index()]);
            (network.gamma(cycle.edges[0]).unwrap_or(0.5), survivals.collect())
        };
        Values { cycles: self.cycles.iter().map(of_cycle).collect(), edges }
    }
}

pub struct Values {
    edges: Vec<f64>,
    /// Each cycle's γ, and the survivals of its edges.
    cycles: Vec<(f64, Vec<f64>)>,
}

impl Values {
    /// Σ obs · ln(exp), where equal minor CFs share a logarithm.
    pub fn log_likelihood(&self, formula: &Formula, observed: Cfs) -> f64 {
        match *formula {
            Formula::Tree { major, ref factors } => {
                let minor = factors.iter().map(|factor| self.factor(factor)).product::<f64>() / 3.0;
                observed[major] * (1.0 - 2.0 * minor).ln() + (1.0 - observed[major]) * minor.ln()
            }
            Formula::FourPorts { cycle, ports: [i, j, l, m], quartets } => {
                let gamma = if i == 0 { self.cycles[cycle].0 } else { 1.0 };
                let [near, far] = [(j, l, gamma), (l, m, 1.0 - gamma)]
                    .map(|(from, to, share)| share * self.along(cycle, from, to) / 3.0);
                let cfs = [gamma - 2.0 * near + far, near + far, 1.0 - gamma + near - 2.0 * far];
                quartets.into_iter().zip(cfs).map(|(quartet, cf)| observed[quartet] * cf.ln()).sum()
            }
        }
    }

    fn factor(&self, factor: &Factor) -> f64 {
        match *factor {
            Factor::Edge(edge) => self.edges[edge.index()],
            Factor::Along { cycle, ports: [from, to], if_minor } => {
                let gamma = self.cycles[cycle].0;
                let chance = if_minor.map_or(1.0, |is_minor| if is_minor { gamma } else { 1.0 - gamma });
                1.0 - chance + chance * self.along(cycle, from, to)
            }
            Factor::FromHybrid { cycle, ports: [i, j] } => {
                let (gamma, size) = (self.cycles[cycle].0, self.cycles[cycle].1.len());
                let delta = 1.0 - gamma;
                gamma * gamma * self.along(cycle, 0, i)
                    + delta * delta * self.along(cycle, j, size)
                    + gamma * delta * (3.0 - self.along(cycle, i, j))
            }
        }
    }

    fn along(&self, cycle: usize, from: usize, to: usize) -> f64 {
        self.cycles[cycle].1[from..to].iter().product()
    }
}
