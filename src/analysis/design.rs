//! Simulates studies that are sampled as the data were: as many genes, each with the same taxa and the
//! same number of individuals of each.

use std::sync::Arc;

use crate::fit::Fitter;
use crate::genes::{GeneTree, Sets, count, recount};
use crate::input::Dataset;
use crate::model::{Model, Rho, Simulator};
use crate::network::Network;
use crate::quartets::{Quartets, Taxon};
use crate::random::{Rng, between, seeded};

/// A table of site counts may claim millions of "genes". Long before this many, the CFs vary as they do
/// in the limit.
const MOST_GENES: usize = 5000;
/// So many sets are enough to estimate a few numbers for each taxon.
const ENOUGH_SETS: usize = 20_000;

enum Sampling<'a> {
    /// Each simulated gene has the tips of one of these.
    Genes(&'a [GeneTree]),
    /// A gene has each taxon by chance, and then so many of its individuals.
    Table { presence: Vec<f64>, individuals: Vec<usize> },
}

pub struct Design<'a> {
    table: &'a Quartets,
    simulator: Simulator,
    sampling: Sampling<'a>,
    /// How many genes the study has. At most [`MOST_GENES`] are simulated.
    genes: f64,
}

impl<'a> Design<'a> {
    /// The table must have gene counts, and the network must be on its taxa.
    pub fn new(dataset: &'a Dataset, network: &Network, rho: Rho) -> Self {
        let (table, genes) = (&*dataset.quartets, &dataset.genes[..dataset.genes.len().min(MOST_GENES)]);
        let mut most = vec![1; table.taxa.len()];
        table.doubled().into_iter().for_each(|taxon| most[usize::from(taxon)] = 2);
        for gene in genes {
            most.iter_mut()
                .zip(individuals_in(gene, table))
                .for_each(|(most, count)| *most = count.max(*most));
        }
        let mut rooted = with_lengths_within_species(dataset, network, &most, rho).root_anywhere().rooted;
        // The expected CFs count a missing length as 0, so the simulation must too.
        rooted.edges.iter_mut().for_each(|edge| edge.length = edge.length.or(Some(0.0)));
        let simulator = Simulator::new(&rooted, rho, |name| {
            table.taxa.find(name).map_or(0, |taxon| most[usize::from(taxon)])
        });
        if genes.is_empty() {
            let (genes, presence) = presence_of_taxa(table);
            return Self {
                table,
                simulator,
                sampling: Sampling::Table { presence, individuals: most },
                genes,
            };
        }
        Self { table, simulator, sampling: Sampling::Genes(genes), genes: dataset.genes.len() as f64 }
    }

    pub fn simulated_genes(&self) -> usize {
        (self.genes.round() as usize).clamp(1, MOST_GENES)
    }

    /// How many genes of the study each simulated one stands for.
    pub fn thinning(&self) -> f64 {
        self.genes / self.simulated_genes() as f64
    }

    pub fn genes(&self, rng: &mut Rng) -> impl Iterator<Item = GeneTree> {
        let mut sampler = self.simulator.sampler(&self.table.taxa);
        (0..self.simulated_genes()).map(move |number| {
            let individuals = match &self.sampling {
                Sampling::Genes(genes) => individuals_in(&genes[number], self.table),
                Sampling::Table { presence, individuals } => {
                    let draw = |(&chance, &count): (&f64, &usize)| {
                        usize::from(between(rng, 0.0, 1.0) < chance) * count
                    };
                    presence.iter().zip(individuals).map(draw).collect()
                }
            };
            sampler(&individuals, rng)
        })
    }

    pub fn table(&self, rng: &mut Rng) -> Quartets {
        recount(self.table, self.genes(rng))
    }
}

fn individuals_in(gene: &GeneTree, table: &Quartets) -> Vec<usize> {
    let mut counts = vec![0; table.taxa.len()];
    gene.tips().iter().for_each(|&tip| counts[usize::from(tip)] += 1);
    counts
}

/// How alike a species' individuals are depends on the edges just above it, which sets of four species do
/// not measure. Those that lack a length get one from sets in which a species stands twice.
fn with_lengths_within_species(
    dataset: &Dataset,
    network: &Network,
    individuals: &[usize],
    rho: Rho,
) -> Network {
    let lacks_length = |taxon: Taxon| {
        individuals[usize::from(taxon)] > 1 && network.length(network.leaf_edge(taxon)).is_none()
    };
    let (taxa, mut completed) = (network.taxa(), network.clone());
    if dataset.genes.is_empty() || !taxa.iter().any(lacks_length) {
        return completed;
    }
    let possible = Sets { may_repeat: individuals.iter().map(|&count| count > 1).collect() };
    let table =
        count(taxa, possible.sample(ENOUGH_SETS, &mut seeded(0, 0)), dataset.genes.iter().take(MOST_GENES));
    let mut fitted = network.clone();
    if !table.sets.is_empty() {
        Fitter::new(Arc::new(table), Model { rho, ..Model::default() }).fit(&mut fitted);
    }
    network.edges().for_each(|edge| completed.set_length(edge, network.length(edge).or(fitted.length(edge))));
    completed
}

/// A number of genes, and for each taxon the chance that a gene has it, such that each set's count is
/// about that number times its taxa's chances. Their logarithms are fitted by least squares.
fn presence_of_taxa(table: &Quartets) -> (f64, Vec<f64>) {
    const ROUNDS: usize = 60;
    let sets = table.sets.iter().step_by(table.sets.len().div_ceil(ENOUGH_SETS).max(1));
    let sets: Vec<_> = sets.map(|set| (set.taxa.map(usize::from), libm::log(set.genes.max(1.0)))).collect();
    let mean = sets.iter().map(|&(_, genes)| genes).sum::<f64>() / sets.len() as f64;
    let mut effects = vec![mean / 4.0; table.taxa.len()];
    for _ in 0..ROUNDS {
        let mut residuals = vec![(0.0, 0.0); effects.len()];
        for &(taxa, genes) in &sets {
            let residual = genes - taxa.iter().map(|&taxon| effects[taxon]).sum::<f64>();
            taxa.iter().for_each(|&taxon| {
                residuals[taxon] = (residuals[taxon].0 + residual, residuals[taxon].1 + 1.0)
            });
        }
        // Four taxa answer for each residual, so each takes a quarter.
        effects
            .iter_mut()
            .zip(residuals)
            .for_each(|(effect, (total, count))| *effect += total / f64::max(count, 1.0) / 4.0);
    }
    let commonest = effects.iter().copied().fold(f64::MIN, f64::max);
    (libm::exp(4.0 * commonest), effects.iter().map(|effect| libm::exp(effect - commonest)).collect())
}
