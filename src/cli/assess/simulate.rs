//! `simulate`: gene trees under the network coalescent.

use std::path::PathBuf;

use clap::{Args, value_parser};

use crate::cli::console::{Failure, print, remark};
use crate::cli::files::read_network;
use crate::cli::search::RhoArgs;
use crate::formats::newick;
use crate::formats::wording::counted;
use crate::model::{DEFAULT_LENGTH, Rho, Simulator};
use crate::random::Purpose;

#[derive(Args, Debug)]
pub struct SimulateArgs {
    /// A file with a network or tree, with lengths in coalescent units; a missing one counts as 1
    network: PathBuf,
    /// How many gene trees
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u32).range(1..))]
    genes: u32,
    /// The same seed gives the same trees
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Individuals of each species; several are named A_1, A_2, …
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1000))]
    individuals: u16,
    #[command(flatten)]
    rho: RhoArgs,
}

impl SimulateArgs {
    pub fn run(self) -> Result<(), Failure> {
        let given = read_network(&self.network)?;
        // The file's own root is kept, but the network must pass the usual checks.
        let (rooted, _) = (given.rooted()?, given.network()?);
        let missing = rooted.edges.iter().filter(|edge| edge.length.is_none()).count();
        if missing > 0 {
            let missing = counted(missing, "missing length");
            remark(format_args!("{}: took {missing} as {DEFAULT_LENGTH} coalescent unit.", given.file));
        }
        let simulator = Simulator::new(&rooted, self.rho.or(Rho::INDEPENDENT), |_| self.individuals.into());
        let mut rng = Purpose::Simulation.seeded(self.seed, 0);
        print((0..self.genes).map(|_| newick::write(&simulator.rooted_gene(&mut rng)) + "\n"))
    }
}
