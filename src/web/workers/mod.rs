//! Web Workers, and what the page asks of them. Messages are postcard bytes, with files attached
//! as they are. Page and workers are one program, so this format is never stored and may change.

mod attached;
mod capacity;
mod pool;
mod serve;

use std::sync::Arc;

pub use capacity::Capacity;
use js_sys::Uint8Array;
pub use pool::Pool;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
pub use serve::serve;
use wasm_bindgen::JsValue;

use super::analyse::Inspection;
use quartweave::analysis::{Job, Outcome};
use quartweave::input::{Dataset, InputError, Networks, ReadOptions};
use quartweave::model::Model;
use quartweave::quartets::Taxon;

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// A sentence for the user.
    Refused(String),
    /// A panic, or no memory left: what the worker or the browser said.
    Crash(String),
}

impl From<JsValue> for Failure {
    fn from(thrown: JsValue) -> Self {
        Self::Crash(format!("{thrown:?}"))
    }
}

/// A data set, and the bytes that give it to a worker.
pub struct Data {
    pub dataset: Arc<Dataset>,
    packed: Uint8Array,
}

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
type Reading = Result<(Arc<Dataset>, Option<String>), InputError>;

impl Data {
    /// From the answer to [`Request::Read`].
    pub fn unpack(packed: Uint8Array) -> Result<Result<(Self, Option<String>), InputError>, Failure> {
        Ok(decode::<Reading>(&packed)?.map(|(dataset, results)| (Self { dataset, packed }, results)))
    }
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

fn encode(message: &impl Serialize) -> Uint8Array {
    postcard::to_stdvec(message).expect("postcard can write every message").as_slice().into()
}

pub fn decode<T: DeserializeOwned>(bytes: &Uint8Array) -> Result<T, Failure> {
    postcard::from_bytes(&bytes.to_vec()).map_err(|error| Failure::Crash(error.to_string()))
}
