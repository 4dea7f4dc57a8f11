//! What a tab has saved, and what it has still to save.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::{Rc, Weak};

use futures::lock::Mutex;

use super::{Loaded, State};
use quartweave::workbench::Entry;

#[derive(Default)]
pub struct SaveQueue {
    /// The state when it was last looked at for changes.
    pub seen: RefCell<Rc<State>>,
    /// The latest unsaved state of each generation. It stays until storage has it, however often that fails.
    waiting: RefCell<BTreeMap<usize, Rc<State>>>,
    /// What was last saved of each generation. It is locked while storage is written, so that saves never overlap.
    pub saved: Mutex<BTreeMap<usize, Saved>>,
    pub has_asked_to_persist: Cell<bool>,
}

pub struct Saved {
    pub entry: Entry,
    /// The name that this tab had for it, which is not the entry's if another tab has renamed that.
    pub name: String,
    /// The data that were stored with it.
    pub loaded: Weak<Loaded>,
}

impl SaveQueue {
    pub fn add(&self, state: Rc<State>) {
        self.waiting.borrow_mut().insert(state.generation, state);
    }

    /// The earliest state that waits, but for the generations that have just `failed`.
    pub fn next(&self, failed: &BTreeSet<usize>) -> Option<Rc<State>> {
        self.waiting.borrow().values().find(|state| !failed.contains(&state.generation)).cloned()
    }

    /// Takes a state out of the queue, unless a later one has taken its place.
    pub fn tick_off(&self, state: &Rc<State>) {
        self.waiting.borrow_mut().retain(|_, waiting| !Rc::ptr_eq(waiting, state));
    }

    pub fn holds(&self, generation: usize) -> bool {
        self.waiting.borrow().contains_key(&generation)
    }

    pub fn give_up(&self, generation: usize) {
        self.waiting.borrow_mut().remove(&generation);
    }
}
