//! `trees`: a gene tree for each locus of some alignments.

use clap::Args;

use super::console::{Failure, print};
use super::data::{DataArgs, Reading};
use super::scan::Method;
use super::search::ThreadArgs;
use crate::input::CountFrom;

#[derive(Args, Debug)]
#[command(mut_arg("data", |arg| arg.value_name("ALIGNMENTS").help("Alignments of DNA: files, folders or archives")))]
#[command(mut_arg("from", |arg| arg.hide(true)))]
pub struct TreesArgs {
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    threads: ThreadArgs,
}

impl TreesArgs {
    pub fn run(self) -> Result<(), Failure> {
        let reading =
            Reading { from: Some(CountFrom::Trees), threads: self.threads, ..Method::Findings.into() };
        match &self.data.load_for(reading)?.analysis.study().account.origins.estimated_trees[..] {
            [] => Err(Failure::new("there is no tree to estimate, since the data are not alignments")),
            trees => print(trees.iter().flat_map(|newick| [newick, "\n"])),
        }
    }
}
