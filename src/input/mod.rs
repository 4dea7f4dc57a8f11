//! Turns the files that users bring into the [`Dataset`] that a fit uses, with a [`Report`] of what was read.
//!
//! # The stages of reading
//!
//! 1. `file` opens each file. `content` unpacks it into parts (the files of an archive, the sheets of a
//!    workbook) and tells from its bytes what each part holds.
//! 2. `gather` hands each part to its reader: `gene_trees`, `samples`, `site_files`, `maps`, `networks`, or
//!    the table reader of `formats`. Names are still as the files have them.
//! 3. `reconcile` settles what no file shows alone, such as whether a lone tree is a gene tree or a species
//!    tree. It leaves one kind of data.
//! 4. `species` gives each name its species, by the maps, or leaves it out.
//! 5. `assemble` makes one table of CFs on the species. It merges the rows of tables (`merge`), counts
//!    quartets in trees (`counting`, `sampled_table`), or counts site patterns (`site_files`, `site_tally`).
//!
//! A network or an outgroup that the user gives later is read by `networks`, and matched to the data by
//! `naming`.
//!
//! # To add a file format
//!
//! 1. If `formats/foreign.rs` refuses the format by name, take that out, with its test in
//!    `tests/cli/dialects.rs`. Refusals come before any reader.
//! 2. Write its parser in [`crate::formats`]. If it is another way to write a table, trees, a map or an
//!    alignment, extend that reader, and go to step 5. If not, recognise it in `classify_text`, in
//!    `content.rs`, where the first test that matches wins.
//! 3. Give it a variant of `Content` and of [`Kind`], map one to the other in [`kind_of`], and read
//!    it in `Gatherer::add_part`, in `gather.rs`. `Kind` is part of the saved file, so see the rules for that
//!    in `docs/code-map.md`.
//! 4. If it is a new kind of data, it also needs a field of `Gathered`, a place in `check_one_kind_of_data`
//!    (`reconcile.rs`) and `names_in_data` (`species.rs`), and a branch of `assemble`.
//! 5. Add a small file to `tests/files`, a test to `tests/cli`, and the format to `docs/formats.md`.
//!    The lists in `src/web/help.html` and in this folder's messages may name it too.
//!
//! # Example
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
mod counting;
mod dataset;
mod error;
mod file;
mod gather;
mod gene_trees;
mod maps;
mod merge;
mod naming;
mod networks;
mod note;
mod options;
mod reconcile;
mod report;
mod sampled_table;
mod samples;
mod site_files;
mod site_tally;
mod species;

pub use content::{Kind, check_map, kind_of};
pub use dataset::Dataset;
pub use error::{InputError, Remedy};
pub use file::{InputFile, UserFile};
pub(crate) use file::{head, unzipped};
pub use naming::{SharedTaxa, taxa_in};
pub use networks::{GivenNetwork, Networks, read_network, read_networks};
pub use note::Note;
pub use options::{BurnIn, MAX_SETS, ReadOptions, TreesAre};
pub use report::{FileSummary, Name, Report};
use serde::{Deserialize, Serialize};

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

/// The body of [`read`]. It is not generic, so that it is compiled only once.
fn read_any(
    files: &[&dyn UserFile],
    options: &ReadOptions,
    progress: &mut dyn FnMut(Progress),
) -> Result<Dataset, InputError> {
    options.check()?;
    let gatherer =
        gather::gather(files, options, &mut by_per_cent(|share| progress(Progress::Reading(share))))?;
    let gathered = reconcile::reconcile(gatherer, options)?;
    assemble::assemble(
        gathered,
        files,
        options,
        &mut by_per_cent(|share| progress(Progress::Counting(share))),
    )
}

/// Wraps a progress callback so that it is called only when the share has grown by a hundredth.
fn by_per_cent(mut report: impl FnMut(f64)) -> impl FnMut(f64) {
    let mut next = 0.0;
    move |share| {
        if share >= next {
            next = share + 0.01;
            report(share);
        }
    }
}
