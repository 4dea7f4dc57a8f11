//! `simulate`: gene trees under the network coalescent, or SNPs on them.

use clap::{Args, value_parser};

use crate::analysis::Simulation;
use crate::cli::console::{Failure, print, remark};
use crate::cli::network_file::NetworkFile;
use crate::cli::search::ModelArgs;
use crate::formats::wording::counted;
use crate::model::{DEFAULT_LENGTH, Evidence, Model};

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
        let model = self.model.or(Model::default());
        let simulation = Simulation::new(&given, model.rho, self.individuals.into(), self.seed)?;
        if simulation.missing_lengths > 0 {
            let missing = counted(simulation.missing_lengths, "missing length");
            remark(format_args!("{}: took {missing} as {DEFAULT_LENGTH} coalescent unit.", given.file));
        }
        match model.evidence {
            Evidence::Genes => print(simulation.gene_trees(self.genes as usize)),
            Evidence::Sites => print(simulation.vcf(self.genes as usize, self.theta)?),
        }
    }
}
