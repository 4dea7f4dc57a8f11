//! The bytes of [messages](quartweave::workbench::messages), and the answer that each question has.

use js_sys::{Object, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;

use quartweave::analysis::{Detached, Job, Outcome};
use quartweave::loci::Locus;
use quartweave::workbench::messages::{Contents, Export, HEADER, Inspect, Request, StoredResults, Unread};
use quartweave::workbench::{Failure, Inspection};

/// Its bytes are `Uint8Array`s: the two parts of a worker's answer to [`Request::Read`].
pub type Data = quartweave::workbench::Data<Object>;

/// The [`Contents`] of some files, with the bytes of any data.
pub enum Unpacked {
    Data(Data, Option<Box<Detached>>),
    Loci(Vec<Locus>),
    Unread(Unread),
}

pub fn unpack(both: &Uint8Array) -> Result<Unpacked, Failure> {
    let mut length = [0; HEADER as usize];
    both.subarray(0, HEADER).copy_to(&mut length);
    let end = HEADER + u32::from_le_bytes(length);
    // These are copies, since a browser posts or stores the whole buffer behind a view.
    let (packed, stored) = (both.slice(HEADER, end), both.slice(end, both.length()).into());
    Ok(match decode(&packed)? {
        Contents::Data(study, results) => {
            Unpacked::Data(Data { study, packed: packed.into(), stored }, results)
        }
        Contents::Loci(loci) => Unpacked::Loci(loci),
        Contents::Unread(unread) => Unpacked::Unread(unread),
    })
}

/// A request about the data that a worker holds.
pub trait Question: Clone + PartialEq + 'static {
    type Answer: DeserializeOwned;

    fn into_request(self) -> Request;
}

impl Question for Job {
    type Answer = Outcome;

    fn into_request(self) -> Request {
        Request::Run(self.into())
    }
}

impl Question for Inspect {
    type Answer = Inspection;

    fn into_request(self) -> Request {
        Request::Inspect(self)
    }
}

impl Question for Export {
    type Answer = Vec<u8>;

    fn into_request(self) -> Request {
        Request::Export(self)
    }
}

impl Question for StoredResults {
    type Answer = Detached;

    fn into_request(self) -> Request {
        Request::Open(self)
    }
}

pub fn encode(message: &impl Serialize) -> Uint8Array {
    postcard::to_stdvec(message).expect("postcard can write every message").as_slice().into()
}

pub fn decode<T: DeserializeOwned>(bytes: &Uint8Array) -> Result<T, Failure> {
    postcard::from_bytes(&bytes.to_vec()).map_err(|error| Failure::Crash(error.to_string()))
}
