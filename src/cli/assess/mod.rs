//! The commands that say how sure a network is.

mod bootstrap;
mod checks;
mod networks;
mod simulate;

use clap::Subcommand;
pub use networks::support_from;

use super::console::Failure;

#[derive(Debug, Subcommand)]
pub enum Assess {
    /// Search again on resampled data, and print the support for the best network at hmax
    Bootstrap(bootstrap::BootstrapArgs),
    /// Join the shares of a bootstrap into the result of a single run
    Merge(bootstrap::MergeArgs),
    /// Print the support that any set of networks gives to one
    Support(networks::SupportArgs),
    /// Choose h by how well networks predict genes that they were not fitted to
    CrossValidate(checks::CrossValidateArgs),
    /// Test whether the best network at each h explains the data
    Gof(checks::GofArgs),
    /// Print gene trees simulated in a network, one a line
    Simulate(simulate::SimulateArgs),
    /// Print how two networks differ
    Compare(networks::CompareArgs),
}

impl Assess {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::Bootstrap(arguments) => arguments.run(),
            Self::Merge(arguments) => arguments.run(),
            Self::Support(arguments) => arguments.run(),
            Self::CrossValidate(arguments) => arguments.run(),
            Self::Gof(arguments) => arguments.run(),
            Self::Simulate(arguments) => arguments.run(),
            Self::Compare(arguments) => arguments.run(),
        }
    }
}
