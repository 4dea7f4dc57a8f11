//! The command line: arguments, files, threads and progress bars round `analysis`, which does the computing.
//!
//! Each command is a struct of arguments with a `run` method. The commands that search all follow `scan`: it
//! reads the data (`data`, `reading`), makes the settings (`search`), runs jobs on `threads`, and keeps the `--out`
//! folder up to date (`out`, `lock`, `saver`, `checkpoint`).
//!
//! The doc comments on the arguments are the text of `--help`.

mod assess;
mod checkpoint;
mod console;
mod data;
mod draw;
mod files;
mod fit;
mod hypothesis;
mod infer;
mod lists;
mod lock;
mod memory;
mod network_file;
mod out;
mod reading;
mod saver;
mod scan;
mod score;
mod search;
mod threads;
mod trees;

use std::process::ExitCode;

use clap::Parser;
use console::{Failure, say};
pub use files::DataFile;
pub use threads::run_plan;

use crate::formats::workbook;

/// Species networks from gene trees, SNPs or quartet concordance factors (CFs), by the SNaQ method of
/// Solís-Lemus and Ané (2016)
#[derive(Debug, Parser)]
#[command(name = "quartweave", version)]
enum Command {
    /// Say who exchanged genes with whom, how much, and how sure that is. It needs no options
    Infer(infer::InferArgs),
    /// Test your own hypothesis: that a taxon is a hybrid, or that a network is the true one
    Test(hypothesis::TestArgs),
    /// Find the best network for each number of reticulations, h, from 0 up, by the paper's method
    Fit(fit::FitArgs),
    /// Print a network's pseudo-deviance on the data; lower is better
    Score(score::ScoreArgs),
    /// Print the CFs that a network predicts, as CSV
    Expected(score::ExpectedArgs),
    /// Print the table of CFs that a fit would use, as CSV
    Table(data::TableArgs),
    /// Print a gene tree for each locus of some alignments, by maximum likelihood
    Trees(trees::TreesArgs),
    /// Print a network as SVG
    Draw(draw::DrawArgs),
    #[command(flatten)]
    Assess(assess::Assess),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Infer(arguments) => arguments.run(),
            Self::Test(arguments) => arguments.run(),
            Self::Fit(arguments) => arguments.run(),
            Self::Assess(command) => command.run(),
            Self::Score(arguments) => arguments.run(),
            Self::Expected(arguments) => arguments.run(),
            Self::Table(arguments) => arguments.run(),
            Self::Trees(arguments) => arguments.run(),
            Self::Draw(arguments) => arguments.run(),
        }
    }
}

pub fn main() -> ExitCode {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // The library that reads workbooks panics on some damaged ones. That panic is caught and reported as
        // an error in the user's file, so it is not printed here.
        if !workbook::is_damage(panic) {
            report_panic(panic);
        }
    }));
    match Command::parse().run() {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Message(message)) => {
            say(format_args!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}
