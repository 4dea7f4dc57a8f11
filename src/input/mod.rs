//! Turns the files that users bring into a [`Study`]: a data set, with an [`Account`] of what was read.
//!
//! # The stages of reading
//!
//! A [`Survey`] is the first four, and [`Survey::count`] the last.
//!
//! 1. `file` opens each file. `content` unpacks it into parts (the files of an archive, the sheets of a
//!    workbook) and `classify` tells from its bytes what each part holds.
//! 2. `gather` hands each part to its reader: `gene_trees`, `samples`, `site_files`, `maps`, `networks`, or
//!    the table reader of `formats`. `omissions` says which to pass over. If `hindsight` then finds `copies` of
//!    genes or `locus_names`, the files are gathered once more without those.
//! 3. `reconcile` settles what no file shows alone, such as whether a lone tree is a gene tree or a species
//!    tree. It leaves one kind of data.
//! 4. `species` gives each name its species, by the `maps` and `sheets`, or leaves it out.
//! 5. `survey` makes a [`Source`](crate::data::Source) on the species, and has it counted. Tables go through
//!    `merge`, and sites through `site_files` and `site_tally`, unless `locus_trees` makes gene trees of them.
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
//!    `classify.rs`, where the first test that matches wins.
//! 3. Give it a variant of `Content` and of [`Kind`], map one to the other in [`kind_of`], and read
//!    it in `Gatherer::add_part`, in `parts.rs`. `Kind` is part of the saved file, so see the rules for that
//!    in `docs/code-map.md`.
//! 4. If it is a new kind of data, it also needs a field of `Gathered`, a place in `check_one_kind_of_data`
//!    (`reconcile.rs`) and `names_in_data` (`species.rs`), and a branch of `Survey::count`.
//! 5. Add a small file to `tests/files`, a test to `tests/cli`, and the format to `docs/formats.md`.
//!    The lists in this folder's messages may name it too.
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

mod account;
mod classify;
mod content;
mod copies;
mod decorations;
mod depths;
mod error;
mod file;
mod gather;
mod gene_trees;
mod hindsight;
mod locus_names;
mod locus_trees;
mod maps;
mod merge;
mod missing;
mod naming;
mod networks;
mod note;
mod omissions;
mod options;
mod origins;
mod parts;
mod progress;
mod reconcile;
mod remedy;
mod rules;
mod runs;
mod samples;
mod sheets;
mod side_files;
mod site_files;
mod site_reader;
mod site_tally;
mod species;
mod study;
mod survey;
mod vcf_site;

pub use account::{Account, FileSummary, Name};
pub use content::{Kind, check_map, kind_of, names_in_map};
pub use decorations::bare_forms;
pub use error::InputError;
pub use file::{InputFile, UserFile};
pub(crate) use file::{head, unzipped};
pub use naming::{SharedTaxa, taxa_in};
pub use networks::{GivenNetwork, Networks, read_network, read_networks};
pub use note::Note;
pub use options::{BurnIn, CountFrom, ReadOptions, TreesAre};
pub use origins::Stretch;
pub use progress::Stage;
pub use remedy::Remedy;
pub use rules::ReadingRules;
pub use study::Study;
pub use survey::Survey;

/// Surveys and counts gene trees, samples of them, sites or CF tables, with any maps and networks among them. All is
/// done on this thread; a front end takes the steps of a [`Survey`] itself, and has the loci estimated as jobs.
pub fn read(
    files: &[impl UserFile],
    options: &ReadOptions,
    progress: &mut dyn FnMut(Stage),
) -> Result<Study, InputError> {
    let files: Vec<&dyn UserFile> = files.iter().map(|file| file as &dyn UserFile).collect();
    let mut survey = Survey::of(&files, options, ReadingRules::default(), progress)?;
    let estimates = survey.loci(&files, progress)?.iter().map(crate::loci::estimate).collect();
    survey.count(&files, estimates, progress)
}
