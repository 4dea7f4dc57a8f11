//! What a tab has saved, and what it has still to save.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use futures::lock::Mutex;

use super::{Loaded, State};
use quartweave::workbench::Entry;

#[derive(Default)]
pub struct SaveQueue {
    /// The state when it was last looked at for changes.
    pub seen: RefCell<Rc<State>>,
    /// The latest unsaved state of each generation.
    pub waiting: RefCell<VecDeque<Rc<State>>>,
    /// This is locked while storage is written, so that saves never overlap.
    pub last: Mutex<Option<Saved>>,
}

/// What this tab last saved or opened.
pub struct Saved {
    pub generation: usize,
    pub entry: Entry,
    pub loaded: Rc<Loaded>,
}
