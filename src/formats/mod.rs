//! Bytes to data and back: tables, Newick, NEXUS, alignments, VCF, maps and SNaQ's files.

pub mod alignment;
pub mod archive;
pub mod cells;
mod fault;
pub mod foreign;
pub mod map;
mod names;
pub mod newick;
mod nexus;
pub mod table;
pub mod text;
pub mod trees;
pub mod vcf;
pub mod wording;
pub mod workbook;

pub use fault::{Fault, Place};
pub use names::{MAX_NAMES, NameId, Names, Spelling, names_in_file, names_in_list};
