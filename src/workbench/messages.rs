//! What the page and its workers say to each other. Messages are postcard bytes, with files attached as they are.
//! Page and workers are built together, so this format is never stored and may change.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{Detached, Job};
use crate::input::{Account, InputError, Networks, ReadOptions, ReadingRules, Study};
use crate::loci::{Locus, LocusEstimate};
use crate::model::Model;
use crate::quartets::Taxon;

/// A [`Contents`] comes in one message with the data as the browser is to store them, so that the page can part the two
/// without decoding the second. Before both is the length of the first, in so many bytes, the lowest first.
pub const HEADER: u32 = u32::BITS / 8;

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// The names of the attached files. Gives their [`Purpose`].
    Sort(Vec<String>),
    /// Gives the [`Contents`] of the attached files.
    Read(Box<Read>),
    /// The same for attached data that the browser has stored, which are not sent back.
    Reopen,
    /// Gives the [`Networks`] of the attached file.
    ReadNetworks(String),
    /// Gives the file of one of the examples.
    Simulate(usize),
    /// Searches an example, and gives nothing.
    WarmUp,
    /// Keeps the attached [`Contents`] for the questions that follow. It has no answer.
    Hold,
    Run(Box<Job>),
    Inspect(Inspect),
    Export(Export),
    Open(StoredResults),
}

#[derive(Default, Serialize, Deserialize)]
pub struct Read {
    pub names: Vec<String>,
    pub options: ReadOptions,
    pub rules: ReadingRules,
    /// The gene trees of the [loci](Contents::Loci) that the same files gave before, if they gave any.
    pub estimates: Vec<LocusEstimate>,
}

/// What some files are for.
#[derive(Serialize, Deserialize)]
pub enum Purpose {
    Data,
    /// Maps, with the individuals that they name.
    Maps(Vec<String>),
    Networks(Networks),
}

#[derive(Serialize, Deserialize)]
pub enum Contents {
    /// The data and, if they came from a saved analysis, the rest of that.
    Data(Arc<Study>, Option<Box<Detached>>),
    /// Alignments whose gene trees must be estimated before anything can be counted.
    Loci(Vec<Locus>),
    Unread(Unread),
}

#[derive(Serialize, Deserialize)]
pub struct Unread {
    pub error: InputError,
    /// What the survey found, if it was only the counting that failed.
    pub account: Option<Box<Account>>,
}

impl From<InputError> for Unread {
    fn from(error: InputError) -> Self {
        Self { error, account: None }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Inspect {
    pub newick: String,
    pub model: Model,
    /// Only the sets with this taxon.
    pub only: Option<Taxon>,
}

/// A file to download. Results travel as their JSON.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Export {
    Table,
    TableForSnaq,
    Analysis(String),
    Zip(String),
}

/// The JSON of the results that the browser has stored with some data, in any released version.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredResults(pub String);
