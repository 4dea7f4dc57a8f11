//! What the page and its workers say to each other. Messages are postcard bytes, with files attached
//! as they are. Page and workers are one program, so this format is never stored and may change.

use std::sync::Arc;

use js_sys::{Object, Uint8Array};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use quartweave::analysis::{Job, Outcome};
use quartweave::input::{Dataset, InputError, Networks, ReadOptions};
use quartweave::model::Model;
use quartweave::quartets::Taxon;
use quartweave::workbench::{Failure, Inspection};

/// Its packed bytes are a `Uint8Array`: a worker's answer to [`Request::Read`].
pub type Data = quartweave::workbench::Data<Object>;

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// The names of the attached files. Gives their [`Purpose`].
    Sort(Vec<String>),
    /// Gives a [`Reading`].
    Read(Vec<String>, ReadOptions),
    /// Gives the [`Networks`] of the attached file.
    ReadNetworks(String),
    /// Gives the file of one of the examples.
    Simulate(usize),
    /// Searches an example, and gives nothing.
    WarmUp,
    /// Keeps the attached [`Reading`] for the questions that follow. It has no answer.
    Hold,
    Run(Job),
    Inspect(Inspect),
    Export(Export),
}

/// What some files are for.
#[derive(Serialize, Deserialize)]
pub enum Purpose {
    Data,
    Maps,
    Networks(Networks),
}

/// A data set and, if it came from a saved analysis, the JSON of the results.
pub type Reading = Result<(Arc<Dataset>, Option<String>), InputError>;

/// Decodes the answer to [`Request::Read`]. The outer error is the worker's, and the inner one the files'.
pub fn unpack(packed: Uint8Array) -> Result<Result<(Data, Option<String>), InputError>, Failure> {
    let reading: Reading = decode(&packed)?;
    Ok(reading.map(|(dataset, results)| (Data { dataset, packed: packed.into() }, results)))
}

/// A request about the data that a worker holds.
pub trait Question: Clone + PartialEq + 'static {
    type Answer: DeserializeOwned;

    fn into_request(self) -> Request;
}

impl Question for Job {
    type Answer = Outcome;

    fn into_request(self) -> Request {
        Request::Run(self)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Inspect {
    pub newick: String,
    pub model: Model,
    /// Only the sets with this taxon.
    pub only: Option<Taxon>,
}

impl Question for Inspect {
    type Answer = Inspection;

    fn into_request(self) -> Request {
        Request::Inspect(self)
    }
}

/// A file to download. Results travel as their JSON.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Export {
    Table,
    TableForSnaq,
    Analysis(String),
    Zip(String),
}

impl Question for Export {
    type Answer = Vec<u8>;

    fn into_request(self) -> Request {
        Request::Export(self)
    }
}

pub fn encode(message: &impl Serialize) -> Uint8Array {
    postcard::to_stdvec(message).expect("postcard can write every message").as_slice().into()
}

pub fn decode<T: DeserializeOwned>(bytes: &Uint8Array) -> Result<T, Failure> {
    postcard::from_bytes(&bytes.to_vec()).map_err(|error| Failure::Crash(error.to_string()))
}
