//! The user's files, and the data that were read from them or could not be.

use std::rc::Rc;
use std::sync::Arc;

use crate::genes::MinLength;
use crate::input::{Account, CountFrom, ReadOptions, Remedy, Study, TreesAre};

/// The most sets in a sample that is offered. A browser has less to spare than the command line.
pub const OFFERED_SAMPLE: usize = 200_000;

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

impl<B: Clone> Input<B> {
    pub fn new(files: Vec<OpenedFile<B>>) -> Self {
        Self { files: files.into(), options: ReadOptions::default() }
    }

    /// With more files, each of which takes the place of any that has its name.
    pub fn with(&self, more: Vec<OpenedFile<B>>) -> Self {
        let kept = self.files.iter().filter(|file| more.iter().all(|new| new.name != file.name));
        Self { files: kept.chain(&more).cloned().collect(), options: self.options.clone() }
    }

    pub fn without(&self, name: &str) -> Self {
        let mut options = self.options.clone();
        options.bootstrap_files.remove(name);
        Self { files: self.files.iter().filter(|file| file.name != name).cloned().collect(), options }
    }

    /// The same, to be counted on the sets that a guide tree draws, or on all.
    fn balanced(&self, balanced: bool) -> Self {
        Self {
            files: Rc::clone(&self.files),
            options: ReadOptions { balanced, sample: None, ..self.options.clone() },
        }
    }

    /// The same with a remedy applied, if it is one that a single click can apply.
    pub fn remedied(&self, remedy: &Remedy) -> Option<Self> {
        let mut options = self.options.clone();
        match remedy {
            Remedy::SkipDamaged => options.skip_damaged = true,
            Remedy::Sample(sets) => {
                options.sample = Some(OFFERED_SAMPLE.min(*sets));
                options.balanced = false;
            }
            Remedy::TreesAreSamples => options.trees_are = Some(TreesAre::Samples),
            Remedy::BalancedWeights => return Some(self.balanced(true)),
            Remedy::CollapseShortEdges => options.min_length = Some(MinLength::Auto),
            Remedy::EstimateTrees => options.from = Some(CountFrom::Trees),
            Remedy::TrimNames(trim) => options.trim_names = Some(*trim),
            Remedy::SpeciesColumn(column) => options.species_column = Some(column.clone()),
            Remedy::RemoveFile(name) => return Some(self.without(name)),
            Remedy::SmallerWindow | Remedy::SiteModel | Remedy::GalledNetworks | Remedy::Shards => {
                return None;
            }
        }
        Some(Self { files: Rc::clone(&self.files), options })
    }
}

impl<B> Input<B> {
    pub fn name(&self) -> String {
        let folders: Vec<_> = self.files.iter().map(|file| Some(file.name.split_once('/')?.0)).collect();
        match (&self.files[..], &folders[..]) {
            ([], _) => String::new(),
            (_, [Some(folder), others @ ..]) if others.iter().all(|other| *other == Some(folder)) => {
                folder.to_string()
            }
            ([file], _) => file.name.clone(),
            ([file, others @ ..], _) => format!("{} and {} more", file.name, others.len()),
        }
    }

    pub fn shares_a_file(&self, other: &Self) -> bool
    where
        B: PartialEq,
    {
        self.files.iter().any(|file| other.files.contains(file))
    }
}

pub struct Data<B> {
    pub study: Arc<Study>,
    /// The study as a worker takes it, kept so that it is not encoded again for each one.
    pub packed: B,
    /// The study as the browser stores it.
    pub stored: B,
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
        let summary = data.study.summary();
        Self { input, data: Rc::new(data), is_saved, summary }
    }
}

/// Files that have given no data yet. They are kept, so that the user can add to them or change the options.
pub enum Pending<B> {
    /// Maps that name nothing in the open data. They wait for the next.
    Maps(Input<B>),
    /// Files that could not be read or counted, with the account of their survey if that went through.
    Unread(Input<B>, Option<Box<Account>>),
    /// Alignments whose gene trees are not all estimated yet.
    Unfinished(Input<B>),
}

impl<B> Pending<B> {
    pub fn input(&self) -> &Input<B> {
        let (Self::Maps(input) | Self::Unread(input, _) | Self::Unfinished(input)) = self;
        input
    }
}
