//! From the files that users bring to the data that a fit uses, with an account of what was read.
//!
//! ```
//! use quartweave::input::{InputFile, ReadOptions, read};
//!
//! let trees = InputFile::new("genes.tre", "((A,B),(C,D)); ((A,B),C,D); ((A,C),B,D);");
//! let data = read(&[trees], &ReadOptions::default(), &mut |_| {}).unwrap();
//! assert_eq!(data.summary(), "4 taxa, 1 of 1 possible 4-taxon sets, 3 gene trees");
//! ```

mod assemble;
mod content;
mod dataset;
mod error;
mod file;
mod gather;
mod gene_trees;
mod maps;
mod merge;
mod naming;
mod networks;
mod report;
mod sampled_table;
mod samples;
mod site_files;
mod site_tally;
mod species;

use std::collections::{BTreeMap, BTreeSet};

pub use content::{Kind, check_map, kind_of};
pub use dataset::Dataset;
pub use error::{InputError, Remedy};
pub use file::{InputFile, UserFile};
pub(crate) use file::{head, unzipped};
pub use naming::{SharedTaxa, taxa_in};
pub use networks::{GivenNetwork, Networks, read_network, read_networks};
pub use report::{FileSummary, Name, Note, Report};
pub use samples::{BurnIn, TreesAre};
use serde::{Deserialize, Serialize};

/// The most 4-taxon sets that are held. They take 40 bytes each.
pub const MAX_SETS: usize = crate::formats::table::MAX_ROWS;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    /// The species of names in the data. It overrides the maps among the files.
    pub map: BTreeMap<String, String>,
    /// Species, or names in the data; or lists of them, with commas.
    pub leave_out: BTreeSet<String>,
    /// The same. Unless it is empty, all others are left out.
    pub keep: BTreeSet<String>,
    /// Edges of gene trees with less support are collapsed. Below 1 it is a proportion, above 1 a percentage.
    pub min_support: Option<f64>,
    /// How many 4-taxon sets to draw at random.
    pub sample: Option<usize>,
    pub sample_seed: u64,
    /// Whether to count sets such as A,A,B,C in gene trees. A table's rows of that kind are always used.
    pub repeated_species: bool,
    pub skip_damaged: bool,
    /// The names of those files that hold bootstrap trees: a file for each gene, or a zip of such files.
    pub bootstrap_files: BTreeSet<String>,
    /// The names of those files that the user has said are maps.
    pub map_files: BTreeSet<String>,
    /// Unless this is set, a file is a sample of one gene's tree if it shows that it is.
    pub trees_are: Option<TreesAre>,
    pub burn_in: Option<BurnIn>,
    /// The most bases, or columns of an alignment, in a block of linked sites.
    pub window: Option<u64>,
    /// The browser stores the user's files, which must give the table that was fitted. So those that release 0.1
    /// stored are read as it read them: names as they are written, hidden sheets too, and any two columns as a map.
    pub as_first_release: bool,
}

/// How far a stage of the reading is, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Progress {
    Reading(f64),
    Counting(f64),
}

/// Reads gene trees, samples of them, sites or CF tables, with any maps and networks that are among them.
///
/// `progress` is called a hundred times at most in each stage.
pub fn read(
    files: &[impl UserFile],
    options: &ReadOptions,
    progress: &mut dyn FnMut(Progress),
) -> Result<Dataset, InputError> {
    read_any(&files.iter().map(|file| file as &dyn UserFile).collect::<Vec<_>>(), options, progress)
}

fn read_any(
    files: &[&dyn UserFile],
    options: &ReadOptions,
    progress: &mut dyn FnMut(Progress),
) -> Result<Dataset, InputError> {
    if options.min_support.is_some_and(|support| !(0.0..=100.0).contains(&support)) {
        return Err(InputError::new("the least support must be between 0 and 100"));
    } else if options.sample == Some(0) {
        return Err(InputError::new("a sample needs at least one 4-taxon set"));
    } else if options.window == Some(0) {
        return Err(InputError::new("a window needs at least one site"));
    }
    let gathered =
        gather::gather(files, options, &mut by_per_cent(|share| progress(Progress::Reading(share))))?;
    assemble::assemble(
        gathered,
        files,
        options,
        &mut by_per_cent(|share| progress(Progress::Counting(share))),
    )
}

fn by_per_cent(mut report: impl FnMut(f64)) -> impl FnMut(f64) {
    let mut next = 0.0;
    move |share| {
        if share >= next {
            next = share + 0.01;
            report(share);
        }
    }
}
