//! The user's files, and the data that were read from them.

use std::rc::Rc;
use std::sync::Arc;

use crate::input::{Dataset, ReadOptions};

#[derive(Clone)]
pub struct OpenedFile<B> {
    pub name: String,
    pub bytes: B,
}

/// Only the handles are compared, so this tells the very same file from one with the same contents.
impl<B: PartialEq> PartialEq for OpenedFile<B> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

/// Files, and how to read them.
#[derive(Clone)]
pub struct Input<B> {
    pub files: Rc<[OpenedFile<B>]>,
    pub options: ReadOptions,
}

pub struct Data<B> {
    pub dataset: Arc<Dataset>,
    /// The data set as a worker takes it, kept so that it is not encoded again for each one.
    pub packed: B,
}

/// The data that are open, with what they were read from.
pub struct Loaded<B> {
    pub input: Input<B>,
    pub data: Rc<Data<B>>,
    /// Whether the file is a saved analysis, whose data can be read in no other way.
    pub is_saved: bool,
    pub summary: String,
}

impl<B> Loaded<B> {
    pub fn new(input: Input<B>, data: Data<B>, is_saved: bool) -> Self {
        let summary = data.dataset.summary();
        Self { input, data: Rc::new(data), is_saved, summary }
    }

    pub fn name(&self) -> String {
        match &self.input.files[..] {
            [] => String::new(),
            [file] => file.name.clone(),
            [file, others @ ..] => format!("{} and {} more", file.name, others.len()),
        }
    }
}
