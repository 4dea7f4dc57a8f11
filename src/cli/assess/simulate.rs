//! `simulate`: gene trees under the network coalescent, or SNPs on them.

use clap::{Args, value_parser};

use crate::cli::console::{Failure, print, remark};
use crate::cli::network_file::NetworkFile;
use crate::cli::search::ModelArgs;
use crate::formats::wording::counted;
use crate::formats::{newick, vcf};
use crate::model::{DEFAULT_LENGTH, Evidence, Model, Simulator};
use crate::random::Purpose;

/// About how many one locus may get, so that it stays within one window when it is read.
const MOST_MUTATIONS: f64 = 100_000.0;

#[derive(Args, Debug)]
pub struct SimulateArgs {
    /// A file with a network or tree, with lengths in coalescent units; a missing one counts as 1
    network: NetworkFile,
    /// How many gene trees; with --model sites, how many loci of the VCF
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u32).range(1..))]
    genes: u32,
    /// The same seed gives the same trees
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Individuals of each species; several are named A_1, A_2, …
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1000))]
    individuals: u16,
    #[command(flatten)]
    model: ModelArgs,
    /// For --model sites: θ of each locus, the mutations that two lineages gather in a coalescent unit
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    theta: f64,
}

impl SimulateArgs {
    pub fn run(self) -> Result<(), Failure> {
        let given = self.network.one()?;
        // The file's own root is kept, but the network must pass the usual checks.
        let (rooted, _) = (given.rooted()?, given.network()?);
        let missing = rooted.edges.iter().filter(|edge| edge.length.is_none()).count();
        if missing > 0 {
            let missing = counted(missing, "missing length");
            remark(format_args!("{}: took {missing} as {DEFAULT_LENGTH} coalescent unit.", given.file));
        }
        let model = self.model.or(Model::default());
        let simulator = Simulator::new(&rooted, model.rho, |_| self.individuals.into());
        let mut rng = Purpose::Simulation.seeded(self.seed, 0);
        if model.evidence == Evidence::Genes {
            return print((0..self.genes).map(|_| newick::write(&simulator.rooted_gene(&mut rng)) + "\n"));
        }
        let length: f64 = rooted.edges.iter().map(|edge| edge.length.unwrap_or(DEFAULT_LENGTH)).sum();
        if !(self.theta > 0.0 && self.theta * length.max(1.0) <= MOST_MUTATIONS) {
            return Err(Failure::new(format!(
                "θ must be above 0, and at most {} on this network",
                MOST_MUTATIONS / length.max(1.0)
            )));
        }
        let loci = (1..=self.genes as usize)
            .map(|locus| vcf::write_locus(locus, &simulator.snps(self.theta, &mut rng)));
        print([vcf::write_header("simulated by Quartweave", simulator.names())].into_iter().chain(loci))
    }
}
