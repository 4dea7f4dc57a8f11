//! Saves each change in the browser's storage.
//!
//! A tab saves only over the revision that it last saw. If another tab has saved or deleted the
//! analysis since, this one goes on with a copy, so neither damages the other's work.

use std::rc::Rc;

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::DomException;

use super::save_queue::Saved;
use super::{Action, Loaded, State, Workbench};
use crate::storage;
use quartweave::analysis::Work;
use quartweave::workbench::Entry;

pub const FORBIDDEN: &str = "This browser does not let the page store anything, so a reload would lose your work. \
                         To keep it, use Export to save the analysis to a file.";
const FULL: &str = "This browser’s storage is full, so a reload would lose your latest work. \
                    Delete past analyses, or use Export to save this one to a file.";
pub const COPIED: &str = "Another tab has changed this analysis, so this tab goes on with a copy of its own.";

impl Workbench {
    pub fn list_past(&self) {
        let bench = self.clone();
        spawn_local(async move {
            bench.send(
                storage::entries().await.map_or(Action::NoteStorage(Some(FORBIDDEN)), Action::ListPast),
            );
        });
    }

    /// Queues the latest state to be saved, if anything that is stored has changed.
    pub(super) fn queue_save(&self) {
        let after = self.latest();
        let before = self.store.saves.seen.replace(Rc::clone(&after));
        if after.generation != before.generation {
            storage::set_open_id(None);
        }
        if after.loaded.is_some() && differ(&before, &after) {
            let mut waiting = self.store.saves.waiting.borrow_mut();
            waiting.retain(|state| state.generation != after.generation);
            waiting.push_back(after);
            let bench = self.clone();
            spawn_local(async move { bench.finish_saving().await });
        }
    }

    /// Sends the action that opens a stored analysis, which needs no saving.
    pub(super) async fn send_stored(&self, entry: Entry, action: Action) {
        let mut saved = self.store.saves.last.lock().await;
        self.send(action);
        // Sending it has just queued a save of what is stored already.
        self.store.saves.waiting.borrow_mut().pop_back();
        storage::set_open_id(Some(&entry.id));
        let state = self.latest();
        *saved = state.loaded.clone().map(|loaded| Saved { generation: state.generation, entry, loaded });
    }

    /// Saves all that is queued, and returns once nothing is.
    pub(super) async fn finish_saving(&self) {
        let mut saved = self.store.saves.last.lock().await;
        let next = || self.store.saves.waiting.borrow_mut().pop_front();
        while let Some(state) = next() {
            let note = self.save(&state, &mut saved).await.unwrap_or_else(|error| {
                let is_full =
                    error.dyn_ref::<DomException>().is_some_and(|error| error.name() == "QuotaExceededError");
                Some(if is_full { FULL } else { FORBIDDEN })
            });
            let latest = self.latest();
            // The note about a copy outlasts the saves that follow it, or it would vanish unread.
            let stays = note.is_none() && latest.storage_note == Some(COPIED) && latest.results.is_some();
            if note != latest.storage_note && !stays {
                self.send(Action::NoteStorage(note));
            }
        }
    }

    /// Writes one state over what was last `saved` of its generation. Gives a note if it had to save a copy.
    async fn save(&self, state: &State, saved: &mut Option<Saved>) -> Result<Option<&'static str>, JsValue> {
        let Some(loaded) = &state.loaded else { return Ok(None) };
        let results = state.results.as_ref().map(|results| results.analysis.results_json());
        let work = Work::new(
            loaded.input.options.clone(),
            state.settings.clone(),
            results,
            state.trials.clone(),
            state.notebook.clone(),
        );
        let (mut former, mut note) =
            (saved.as_ref().filter(|saved| saved.generation == state.generation), None);
        let entry = loop {
            let entry = describe(
                state,
                loaded,
                former.map_or_else(storage::new_id, |former| former.entry.id.clone()),
            );
            let has_files = former.is_some_and(|former| former.loaded.input.files == loaded.input.files);
            let (revision, files) = (former.map(|former| &*former.entry.revision), &*loaded.input.files);
            if storage::save(&entry, revision, Some(files).filter(|_| !has_files), &work).await? {
                break entry;
            }
            (former, note) = (None, Some(COPIED));
        };
        if self.latest().generation == state.generation {
            storage::set_open_id(Some(&entry.id));
        }
        if former
            .is_none_or(|former| (&former.entry.name, &former.entry.summary) != (&entry.name, &entry.summary))
        {
            self.list_past();
        }
        *saved = Some(Saved { generation: state.generation, entry, loaded: Rc::clone(loaded) });
        Ok(note)
    }
}

/// Whether two states differ in anything that is stored. Data and results are large, so only their addresses
/// are compared.
fn differ(before: &State, after: &State) -> bool {
    let parts =
        |state: &State| (state.loaded.as_ref().map(Rc::as_ptr), state.results.as_ref().map(Rc::as_ptr));
    parts(before) != parts(after)
        || before.settings != after.settings
        || before.trials != after.trials
        || before.notebook != after.notebook
}

fn describe(state: &State, loaded: &Loaded, id: String) -> Entry {
    Entry {
        id,
        name: state.title().unwrap_or_default(),
        summary: state.summary(loaded),
        saved_at: js_sys::Date::now(),
        revision: storage::new_id(),
    }
}
