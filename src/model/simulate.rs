//! Random gene trees under the network multispecies coalescent.
//!
//! Lineages climb from the leaves. Any two on one edge coalesce at rate 1, so among k lineages the wait for
//! the next coalescence is exponential with the rate k(k − 1)/2. At a hybrid each takes a parent as
//! [`Inheritance`] says. A gene costs one visit to each node of the network, and O(k) for each coalescence.

use super::{Inheritance, Rho};
use crate::genes::GeneTree;
use crate::network::{Rooted, RootedEdge};
use crate::quartets::{Taxa, Taxon};
use crate::random::{Rng, below, between};

/// What an edge with no length counts as, in coalescent units.
pub const DEFAULT_LENGTH: f64 = 1.0;

/// A binary gene tree. Its leaves come first, and its root last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Genealogy {
    /// For each node but the root: its parent, and the length of the edge to it.
    pub parents: Vec<usize>,
    pub lengths: Vec<f64>,
}

/// A rooted network, made ready to give gene trees.
#[derive(Clone, Debug)]
pub struct Simulator {
    /// The name of each leaf of a gene tree.
    names: Vec<String>,
    /// The species of each of those leaves. Individuals of one species are neighbours.
    species: Vec<String>,
    /// The network's nodes, children first.
    nodes: Vec<Population>,
}

/// A node of the network, with the edges above it.
#[derive(Clone, Debug)]
struct Population {
    node: usize,
    /// The gene tree's leaves that start here.
    sampled: std::ops::Range<usize>,
    /// There are none at the root, and two at a hybrid.
    parents: Vec<ParentEdge>,
    /// How lineages choose between the parents of a hybrid.
    inheritance: Inheritance,
}

#[derive(Clone, Copy, Debug)]
struct ParentEdge {
    parent: usize,
    length: f64,
}

impl Simulator {
    /// The network must be one that [`Network::from_rooted`](crate::network::Network::from_rooted)
    /// accepts. Several `individuals` of species A are named `A_1`, `A_2`, …
    pub fn new(network: &Rooted, rho: Rho, individuals: impl Fn(&str) -> usize) -> Self {
        let (children, parents) = (network.child_edges(), network.parent_edges());
        let (mut names, mut all_species) = (Vec::new(), Vec::new());
        let population = |node: usize| {
            let (first, species) = (names.len(), &network.names[node]);
            match if children[node].is_empty() { individuals(species) } else { 0 } {
                1 => names.push(species.clone()),
                count => names.extend((1..=count).map(|number| format!("{species}_{number}"))),
            }
            all_species.resize(names.len(), species.clone());
            let edges: Vec<RootedEdge> = parents[node].iter().map(|&edge| network.edges[edge]).collect();
            let from_second = || edges.get(1)?.gamma.map(|gamma| 1.0 - gamma);
            let gamma = edges.first().and_then(|edge| edge.gamma).or_else(from_second).unwrap_or(0.5);
            Population {
                node,
                sampled: first..names.len(),
                inheritance: Inheritance { gamma, rho },
                parents: edges
                    .iter()
                    .map(|edge| ParentEdge {
                        parent: edge.parent,
                        length: edge.length.unwrap_or(DEFAULT_LENGTH),
                    })
                    .collect(),
            }
        };
        let nodes = network.top_down().unwrap_or_default().into_iter().rev().map(population).collect();
        Self { names, species: all_species, nodes }
    }

    /// The names of every gene tree's leaves.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn gene(&self, rng: &mut Rng) -> Genealogy {
        self.watched_gene(rng, |_, _, _| {})
    }

    /// Draws a gene tree, and tells `watch` of each edge of the network: its lower node, its upper node, and
    /// the lineages that set out along it. The edge above the root has no upper node.
    pub fn watched_gene(
        &self,
        rng: &mut Rng,
        mut watch: impl FnMut(usize, Option<usize>, &[usize]),
    ) -> Genealogy {
        let leaves = self.names.len();
        let mut tree = Genealogy { parents: vec![0; leaves], lengths: vec![0.0; leaves] };
        let mut arrived: Vec<Vec<usize>> = vec![Vec::new(); self.nodes.len()];
        for population in &self.nodes {
            let mut lineages = std::mem::take(&mut arrived[population.node]);
            lineages.extend(population.sampled.clone());
            let routes = match population.parents.len() {
                0 => {
                    watch(population.node, None, &lineages);
                    tree.coalesce(&mut lineages, f64::INFINITY, rng);
                    continue;
                }
                1 => (lineages, Vec::new()),
                _ => population.choose_parents(lineages, rng),
            };
            for (mut lineages, &ParentEdge { parent, length }) in
                <[_; 2]>::from(routes).into_iter().zip(&population.parents)
            {
                watch(population.node, Some(parent), &lineages);
                tree.coalesce(&mut lineages, length, rng);
                arrived[parent].append(&mut lineages);
            }
        }
        // The last node is the gene tree's root, which has no edge above it.
        tree.parents.pop();
        tree.lengths.pop();
        tree
    }

    /// Gene trees without end, ready to be counted on those of the species that are among `taxa`.
    pub fn topologies(&self, taxa: &Taxa, rng: &mut Rng) -> impl Iterator<Item = GeneTree> {
        let tips: Vec<Option<Taxon>> = self.species.iter().map(|species| taxa.find(species)).collect();
        std::iter::repeat_with(move || self.gene(rng).topology(&tips))
    }

    /// Returns a function that draws one gene tree. Its first argument says, for each of the `taxa`, how many
    /// individuals that gene is to have.
    pub fn sampler(&self, taxa: &Taxa) -> impl FnMut(&[usize], &mut Rng) -> GeneTree {
        let species: Vec<Option<Taxon>> = self.species.iter().map(|species| taxa.find(species)).collect();
        let mut tips = Vec::new();
        move |individuals, rng| {
            tips.clear();
            for alike in species.chunk_by(|first, second| first == second) {
                let wanted = alike[0].map_or(0, |taxon| individuals[usize::from(taxon)]);
                tips.extend((0..alike.len()).map(|number| alike[0].filter(|_| number < wanted)));
            }
            self.gene(rng).topology(&tips)
        }
    }

    /// A gene tree with its names and lengths, in coalescent units.
    pub fn rooted_gene(&self, rng: &mut Rng) -> Rooted {
        let tree = self.gene(rng);
        let root = tree.parents.len();
        let edges = tree.parents.iter().zip(&tree.lengths).enumerate().map(|(node, (parent, &length))| {
            RootedEdge { parent: root - parent, child: root - node, length: Some(length), gamma: None }
        });
        let names = (0..=root).rev().map(|node| self.names.get(node).cloned().unwrap_or_default());
        Rooted { names: names.collect(), edges: edges.collect() }
    }

    /// The SNPs of one locus: for each, which leaves have the new allele. Mutations come at the rate θ/2 for each
    /// coalescent unit, each at a new site.
    pub fn snps(&self, theta: f64, rng: &mut Rng) -> Vec<Vec<bool>> {
        let tree = self.gene(rng);
        let mut wait = || -libm::log(1.0 - between(rng, 0.0, 1.0)) * 2.0 / theta;
        let (mut snps, mut next) = (Vec::new(), wait());
        for (node, length) in tree.lengths.iter().enumerate().take(tree.parents.len()) {
            // An ancestor has a higher number than its descendants.
            let is_below = |mut leaf: usize| {
                while leaf < node {
                    leaf = tree.parents[leaf];
                }
                leaf == node
            };
            while next < *length {
                snps.push((0..self.names.len()).map(is_below).collect());
                next += wait();
            }
            next -= length;
        }
        snps
    }
}

impl Population {
    /// The lineages that take the first parent, and the others.
    fn choose_parents(&self, lineages: Vec<usize>, rng: &mut Rng) -> (Vec<usize>, Vec<usize>) {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        for (earlier, lineage) in lineages.into_iter().enumerate() {
            let chance = self.inheritance.chance_of_first(first.len(), earlier);
            if between(rng, 0.0, 1.0) < chance { first.push(lineage) } else { second.push(lineage) }
        }
        (first, second)
    }
}

impl Genealogy {
    /// The tree without its lengths. `tips` has the taxon of each leaf, or `None` for a leaf to leave out.
    fn topology(&self, tips: &[Option<Taxon>]) -> GeneTree {
        let root = self.parents.len();
        let mut children = vec![[0; 2]; root + 1];
        for (node, &parent) in self.parents.iter().enumerate() {
            children[parent] = [node, children[parent][0]];
        }
        let mut waiting = vec![(root, 0)];
        GeneTree::from_preorder(std::iter::from_fn(|| {
            let (node, depth) = waiting.pop()?;
            if node >= tips.len() {
                waiting.extend(children[node].map(|child| (child, depth + 1)));
            }
            Some((depth, tips.get(node).copied().flatten()))
        }))
    }

    /// Takes lineages up an edge of the length `remaining`, and leaves in `lineages` those that reach its
    /// top.
    fn coalesce(&mut self, lineages: &mut Vec<usize>, mut remaining: f64, rng: &mut Rng) {
        while lineages.len() > 1 {
            let pairs = (lineages.len() * (lineages.len() - 1) / 2) as f64;
            let wait = -libm::log(1.0 - between(rng, 0.0, 1.0)) / pairs;
            if wait >= remaining {
                break;
            }
            remaining -= wait;
            lineages.iter().for_each(|&lineage| self.lengths[lineage] += wait);
            let ancestor = self.parents.len();
            for _ in 0..2 {
                let lineage = lineages.swap_remove(below(rng, lineages.len()));
                self.parents[lineage] = ancestor;
            }
            self.parents.push(0);
            self.lengths.push(0.0);
            lineages.push(ancestor);
        }
        lineages.iter().for_each(|&lineage| self.lengths[lineage] += remaining);
    }
}
