//! Alignments and SNP matrices: FASTA, PHYLIP, NEXUS, ipyrad's `.loci` and HyDe's.

mod lines;
mod nexus;
mod packed;
mod phylip;
mod plain;
mod states;
mod stream;

use std::collections::BTreeSet;

pub use states::Coding;
use states::Row;
pub use stream::streamed_fasta;

use super::cursor::SyntaxError;
use super::wording::{counted, excerpt};
use super::{Fault, Names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Fasta,
    Phylip,
    Nexus,
    Loci,
    /// Lines of a name and a sequence, as HyDe takes them.
    Bare,
}

impl Format {
    /// The format that a text is meant to be in, if it is any of these.
    pub fn of(text: &str) -> Option<Self> {
        if nexus::has_matrix(text) {
            Some(Self::Nexus)
        } else if plain::is_loci(text) {
            Some(Self::Loci)
        } else if text.trim_start().starts_with('>') {
            Some(Self::Fasta)
        } else if phylip::is_phylip(text) {
            Some(Self::Phylip)
        } else {
            plain::is_bare_matrix(text).then_some(Self::Bare)
        }
    }

    /// Whether a text has a frameshift mark or a comment, with which releases up to 0.2 could not read it.
    fn has_marks(self, text: &str) -> bool {
        let is_marked = |line: &str| match self {
            Self::Fasta => !line.starts_with(['>', ';']) && line.contains('!'),
            Self::Phylip => line.starts_with('#') || line.contains('!'),
            Self::Nexus | Self::Loci | Self::Bare => false,
        };
        text.lines().any(is_marked)
    }

    /// Whether a text that is read for its trees has sequences too.
    pub fn is_beside_trees(text: &str) -> bool {
        let is_matrix = |line: &str| line.trim().eq_ignore_ascii_case("matrix");
        Self::of(text).is_some() || super::nexus::is_nexus(text) && text.lines().any(is_matrix)
    }

    /// Visits each locus of a text.
    pub fn each_alignment(self, text: &str, visit: &mut dyn FnMut(Alignment)) -> Result<(), Fault> {
        self.read(text, false, visit)
    }

    /// Does as [`Self::each_alignment`], with none of the allowances that were made after release 0.2.
    pub fn each_literal_alignment(self, text: &str, visit: &mut dyn FnMut(Alignment)) -> Result<(), Fault> {
        if self.has_marks(text) {
            return Err(Fault::new("it was not read when this analysis was made"));
        }
        self.read(text, true, &mut |Alignment { rows, coding }| {
            visit(Alignment { rows, coding: if coding == Coding::Ry { Coding::Bases } else { coding } })
        })
    }

    fn read(self, text: &str, is_literal: bool, visit: &mut dyn FnMut(Alignment)) -> Result<(), Fault> {
        let mut finish = |mut rows: Vec<Row>, has_dosages| {
            self.check(&rows, text)?;
            let stops_are_matches = match self {
                Self::Phylip | Self::Nexus => true,
                Self::Fasta => !is_literal && states::are_stops_matches(&rows),
                Self::Loci | Self::Bare => false,
            };
            let coding = states::settle(&mut rows, has_dosages, stops_are_matches)
                .map_err(|cause| rows[0].error(cause.into()))?;
            visit(Alignment { rows, coding });
            Ok(())
        };
        let read = match self {
            Self::Fasta => plain::read_fasta(text).and_then(|rows| finish(rows, false)),
            Self::Bare => plain::read_bare_matrix(text).and_then(|rows| finish(rows, false)),
            Self::Loci => plain::each_locus(text, &mut |rows| finish(rows, false)),
            Self::Phylip => phylip::each_matrix(text, &mut |rows| finish(rows, false)),
            Self::Nexus => nexus::each_matrix(text, is_literal, &mut finish),
        };
        read.map_err(|error| error.in_text(text))
    }

    /// Checks that the rows of a `text` are of one length, and have different names.
    fn check(self, rows: &[Row], text: &str) -> Result<(), SyntaxError> {
        let mut names = BTreeSet::new();
        for row in rows {
            Names::check(&row.name).map_err(|cause| row.error(cause))?;
            let (length, first) = (row.sequence.len(), &rows[0]);
            if !names.insert(&row.name) {
                let title = text[row.offset..].lines().next().unwrap_or_default();
                let advice =
                    match self == Self::Fasta && title.trim().trim_start_matches('>').trim() != row.name {
                        true => "A name ends at its first space, so join its words with underscores",
                        false => "Give each a name of its own, and their species in a map",
                    };
                return Err(row.error(format!("two sequences are named {}. {advice}", excerpt(&row.name))));
            } else if length != first.sequence.len() {
                return Err(row.error(format!(
                    "{} has {}, but {} has {}. Are the sequences aligned, and is the file whole? A program such as MAFFT aligns them",
                    row.name,
                    counted(length, "site"),
                    first.name,
                    first.sequence.len()
                )));
            }
        }
        Ok(())
    }
}

/// Sequences of one length, with different names.
pub struct Alignment {
    rows: Vec<Row>,
    pub coding: Coding,
}

impl Alignment {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|row| row.name.as_str())
    }

    pub fn sites(&self) -> usize {
        self.rows.first().map_or(0, |row| row.sequence.len())
    }

    /// The two alleles at each site of the sequence at some place, without the sites that it lacks.
    pub fn called(&self, place: usize) -> impl Iterator<Item = [u8; 2]> {
        (0..self.sites()).filter_map(move |site| self.rows[place].sequence.alleles(site))
    }

    /// Each called copy at a site, as the place of its sequence and its allele. A sequence has two copies, which
    /// differ in a heterozygote.
    pub fn calls(&self, site: usize) -> impl Iterator<Item = (usize, u8)> {
        let rows = self.rows.iter().enumerate();
        let calls = rows.filter_map(move |(place, row)| {
            let [first, second] = row.sequence.alleles(site)?;
            Some([(place, first), (place, if self.coding == Coding::Ry { first } else { second })])
        });
        calls.flatten()
    }
}
