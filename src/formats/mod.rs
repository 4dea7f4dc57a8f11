//! Bytes to data and back: tables, Newick, NEXUS, maps and SNaQ's files.

pub mod newick;
mod place;

pub use place::Place;
