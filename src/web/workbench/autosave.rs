//! Keeps each change in the browser's storage.
//!
//! A tab saves only over the revision that it last saw. If another tab has saved or deleted the
//! analysis since, this one goes on with a copy, so neither damages the other's work.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use futures::lock::Mutex;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::DomException;

use super::{Action, Loaded, State, Workbench};
use crate::storage::{self, Entry};
use quartweave::analysis::Work;
use quartweave::model::Evidence;
use quartweave::search::Space;

const FORBIDDEN: &str = "This browser does not let the page store anything, so a reload would lose your work. \
                         To keep it, use Export to save the analysis to a file.";
const FULL: &str = "This browser’s storage is full, so a reload would lose your latest work. \
                    Delete past analyses, or use Export to save this one to a file.";
const COPIED: &str = "Another tab has changed this analysis, so this tab goes on with a copy of its own.";

#[derive(Default)]
pub struct Keeper {
    /// The state when it was last looked at for changes.
    seen: RefCell<Rc<State>>,
    /// The latest unsaved state of each generation.
    waiting: RefCell<VecDeque<Rc<State>>>,
    /// Locked while storage is written.
    kept: Mutex<Option<Kept>>,
}

/// What this tab last saved or opened.
struct Kept {
    generation: usize,
    entry: Entry,
    loaded: Rc<Loaded>,
}

impl Workbench {
    /// Lists the past analyses, and opens the one that this tab had before a reload.
    pub(super) fn resume(&self) {
        self.list_past();
        if let Some(id) = storage::open_id() {
            self.open_stored(id);
        }
    }

    pub fn list_past(&self) {
        let bench = self.clone();
        spawn_local(async move {
            bench.send(
                storage::entries().await.map_or(Action::NoteStorage(Some(FORBIDDEN)), Action::ListPast),
            );
        });
    }

    pub fn delete_stored(&self, id: String) {
        if storage::open_id().as_ref() == Some(&id) {
            self.close();
        }
        let bench = self.clone();
        spawn_local(async move {
            bench.keep().await;
            if storage::delete(&id).await.is_err() {
                bench.send(Action::NoteStorage(Some(FORBIDDEN)));
            }
            bench.list_past();
        });
    }

    /// `None` is the analysis that is open.
    pub fn rename_stored(&self, id: Option<String>, name: String) {
        let Some(id) = id.filter(|id| storage::open_id().as_ref() != Some(id)) else {
            return self.send(Action::Entitle(Some(name)));
        };
        let bench = self.clone();
        spawn_local(async move {
            if storage::rename(&id, name).await.is_err() {
                bench.send(Action::NoteStorage(Some(FORBIDDEN)));
            }
            bench.list_past();
        });
    }

    /// Closes the analysis if storage has all of it, and gives its id.
    pub(super) async fn put_away(&self) -> Option<String> {
        self.stop();
        self.keep().await;
        let id =
            storage::open_id().filter(|_| self.latest().storage_note.is_none_or(|note| note == COPIED))?;
        self.close();
        Some(id)
    }

    pub(super) fn keep_changes(&self) {
        let after = self.latest();
        let before = self.store.keeper.seen.replace(Rc::clone(&after));
        if after.generation != before.generation {
            storage::set_open_id(None);
        }
        if after.loaded.is_some() && differ(&before, &after) {
            let mut waiting = self.store.keeper.waiting.borrow_mut();
            waiting.retain(|state| state.generation != after.generation);
            waiting.push_back(after);
            let bench = self.clone();
            spawn_local(async move { bench.keep().await });
        }
    }

    /// Sends the action that opens a stored analysis, which needs no saving.
    pub(super) async fn send_stored(&self, entry: Entry, action: Action) {
        let mut kept = self.store.keeper.kept.lock().await;
        self.send(action);
        self.store.keeper.waiting.borrow_mut().pop_back();
        storage::set_open_id(Some(&entry.id));
        let state = self.latest();
        *kept = state.loaded.clone().map(|loaded| Kept { generation: state.generation, entry, loaded });
    }

    /// Returns once nothing is waiting to be saved.
    pub(super) async fn keep(&self) {
        let mut kept = self.store.keeper.kept.lock().await;
        let next = || self.store.keeper.waiting.borrow_mut().pop_front();
        while let Some(state) = next() {
            let note = self.save(&state, &mut kept).await.unwrap_or_else(|error| {
                let is_full =
                    error.dyn_ref::<DomException>().is_some_and(|error| error.name() == "QuotaExceededError");
                Some(if is_full { FULL } else { FORBIDDEN })
            });
            let latest = self.latest();
            let stays = note.is_none() && latest.storage_note == Some(COPIED) && latest.results.is_some();
            if note != latest.storage_note && !stays {
                self.send(Action::NoteStorage(note));
            }
        }
    }

    /// Gives a note if it had to save a copy.
    async fn save(&self, state: &State, kept: &mut Option<Kept>) -> Result<Option<&'static str>, JsValue> {
        let Some(loaded) = &state.loaded else { return Ok(None) };
        let results = state.results.as_ref().map(|results| results.analysis.results_json());
        let work = Work::new(
            loaded.input.options.clone(),
            state.settings.clone(),
            results,
            state.trials.clone(),
            state.notebook.clone(),
        );
        let (mut former, mut note) = (kept.as_ref().filter(|kept| kept.generation == state.generation), None);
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
        *kept = Some(Kept { generation: state.generation, entry, loaded: Rc::clone(loaded) });
        Ok(note)
    }
}

fn differ(before: &State, after: &State) -> bool {
    let parts =
        |state: &State| (state.loaded.as_ref().map(Rc::as_ptr), state.results.as_ref().map(Rc::as_ptr));
    parts(before) != parts(after)
        || before.settings != after.settings
        || before.trials != after.trials
        || before.notebook != after.notebook
}

fn describe(state: &State, loaded: &Loaded, id: String) -> Entry {
    let search = state.results.as_ref().map_or("not yet searched".into(), |results| {
        let settings = results.settings();
        let ending = if state.is_cut_off() { ", unfinished" } else { "" };
        let root =
            state.settings.outgroup.first().map(|name| format!(", outgroup {name}")).unwrap_or_default();
        let galled = if settings.networks == Space::Galled { "galled, " } else { "" };
        let rho = Some(settings.rho.get())
            .filter(|&rho| rho > 0.0)
            .map(|rho| format!(", ρ = {rho}"))
            .unwrap_or_default();
        let sites = if settings.evidence == Evidence::Sites { ", site model" } else { "" };
        format!("{galled}h up to {}, seed {}{rho}{sites}{root}{ending}", settings.hmax, settings.seed)
    });
    let summary = format!("{} taxa, {search}", loaded.data.dataset.quartets.taxa.len());
    Entry {
        id,
        name: state.title().unwrap_or_default(),
        summary,
        saved_at: js_sys::Date::now(),
        revision: storage::new_id(),
    }
}
