//! Bytes to data and back. Each reader checks its input once, and takes time in proportion to its size.
//!
//! A reader is given text, bytes or a stream, and never opens a file. What is wrong comes back as a [`Fault`],
//! which has the place, the cause and, where there is one, the way out.
//!
//! | Step | Modules |
//! |---|---|
//! | From packed bytes to text or cells | `archive`, `size`, `text`, `workbook`, `cells` |
//! | Trees and networks | `trees` finds them in a file, with `nexus` and `programs`; `newick` reads and writes each |
//! | Other data | `table` for CFs, `vcf` and `alignment` for sites, `map` for individuals and their species |
//! | Formats that are only recognised, to be refused | `foreign` |
//! | What the readers share | `cursor`, `fault`, `names`, `wording` |
//!
//! # Adding a file format
//!
//! 1. Write a module here with two things: a cheap test of whether a text is meant to be in the format, like
//!    [`vcf::is_vcf`], and a reader. Pass taxon names through [`Names`], and put a limit on whatever the file
//!    could make large. If `foreign.rs` refuses the format, take it out of there.
//! 2. Call the test from `of_text` in `src/input/content.rs`, which tells a file's kind from its content and
//!    never from its name. The first test that passes wins, so the stricter must come first.
//! 3. If the format holds a kind of data that is read already, give it that kind's `Content`. Often it need not
//!    get this far: another alignment is a variant of [`alignment::Format`], another file of trees a `Layout`
//!    in `trees.rs`, and another heading of a CF table a spelling in `table/header.rs`. A new kind of data needs
//!    its own `Content` and `Kind`, and the compiler then shows the matches in `src/input` to extend.
//! 4. Put a small example in `tests/files`, and test it, whole and damaged, in `tests/cli`.

pub mod alignment;
pub mod archive;
pub mod cells;
mod cursor;
mod fault;
pub mod foreign;
pub mod map;
mod names;
pub mod newick;
mod nexus;
mod programs;
mod size;
pub mod table;
pub mod text;
pub mod trees;
pub mod vcf;
pub mod wording;
pub mod workbook;

pub use fault::{Fault, Place};
pub use names::{MAX_NAMES, NameId, Names, Spelling, names_in_file, names_in_list};
