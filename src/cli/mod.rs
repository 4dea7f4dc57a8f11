//! The command line: arguments, files, threads and progress bars round the analysis.

mod assess;
mod console;
mod data;
mod files;
mod fit;
mod out;
mod scan;
mod score;
mod search;
mod threads;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use console::{Failure, print, say};
pub use files::DataFile;
pub use threads::run_task;

use crate::formats::table::write_observed;

/// Species networks from gene trees, SNPs or quartet concordance factors (CFs), by the SNaQ method of
/// Solís-Lemus and Ané (2016)
#[derive(Debug, Parser)]
#[command(name = "quartweave", version)]
enum Command {
    /// Find the best network for each number of reticulations, h, from 0 up
    Fit(fit::FitArgs),
    /// Print a network's pseudo-deviance on the data; lower is better
    Score(score::ScoreArgs),
    /// Print the CFs that a network predicts, as CSV
    Expected(score::ExpectedArgs),
    /// Print the table of CFs that a fit would use, as CSV
    Table(data::DataArgs),
    /// Print a network as SVG
    Draw {
        /// A file with a network or tree
        network: PathBuf,
        /// Root it on these taxa [default: draw it without a root]
        #[arg(long, value_name = "A,B", value_delimiter = ',')]
        outgroup: Vec<String>,
    },
    #[command(flatten)]
    Assess(assess::Assess),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Fit(arguments) => arguments.run(),
            Self::Assess(command) => command.run(),
            Self::Score(arguments) => arguments.run(),
            Self::Expected(arguments) => arguments.run(),
            Self::Table(data) => print(write_observed(&data.load()?.dataset.quartets)),
            Self::Draw { network, outgroup } => {
                let given = files::read_network(&network)?;
                let svg = crate::figure::draw(&given.network()?, &data::names(&outgroup).collect::<Vec<_>>());
                print([svg.map_err(|error| given.blame(error))?])
            }
        }
    }
}

pub fn main() -> ExitCode {
    match Command::parse().run() {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Message(message)) => {
            say(format_args!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}
