//! Saves each change in the browser's storage.
//!
//! A tab saves only over the revision that it last saw. If another tab has saved or deleted the
//! analysis since, this one goes on with a copy, so neither damages the other's work.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::{Rc, Weak};
use std::time::Duration;

use futures::future::{Either, select};
use gloo::timers::future::sleep;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::DomException;

use super::save_queue::Saved;
use super::{Action, Loaded, State, Workbench};
use crate::storage::{self, Former};
use quartweave::workbench::Entry;

/// How long anything waits for a save, in case storage hangs.
const LONGEST_SAVE: Duration = Duration::from_secs(2);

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

    /// Has every tab list the past analyses again.
    pub(super) fn announce_past(&self) {
        self.list_past();
        if let Some(news) = &self.store.news {
            news.post_message(&JsValue::NULL).ok();
        }
    }

    /// Queues the latest state to be saved, if anything that is stored has changed.
    pub(super) fn queue_save(&self) {
        let after = self.latest();
        let before = self.store.saves.seen.replace(Rc::clone(&after));
        if after.generation != before.generation {
            storage::set_open_id(None);
        }
        if after.loaded.is_some() && differ(&before, &after) {
            self.store.saves.add(after);
            let bench = self.clone();
            spawn_local(async move { bench.finish_saving().await });
        }
    }

    /// Sends the action that opens a stored analysis. It needs saving only if it was stored without its data.
    pub(super) async fn send_stored(&self, entry: Entry, has_data: bool, action: Action) {
        let mut saved = self.store.saves.saved.lock().await;
        self.send(action);
        let state = self.latest();
        let loaded = state.loaded.as_ref().filter(|_| has_data).map_or_else(Weak::new, Rc::downgrade);
        if has_data {
            self.store.saves.give_up(state.generation);
        }
        storage::set_open_id(Some(&entry.id));
        saved.insert(state.generation, Saved { name: entry.name.clone(), entry, loaded });
    }

    /// Tries to save all that is queued. What fails stays there, for the next try.
    pub(super) async fn finish_saving(&self) {
        let saves = &self.store.saves;
        let (mut saved, mut failed, mut trouble) = (saves.saved.lock().await, BTreeSet::new(), None);
        while let Some(state) = saves.next(&failed) {
            let mut is_copy = false;
            match self.save(&state, &mut saved, &mut is_copy).await {
                Ok(()) => saves.tick_off(&state),
                Err(error) => {
                    let is_full = error
                        .dyn_ref::<DomException>()
                        .is_some_and(|error| error.name() == "QuotaExceededError");
                    trouble = Some(if is_full { FULL } else { FORBIDDEN });
                    failed.insert(state.generation);
                    // Only a lack of room can be mended, so nothing else is a reason to hold on to closed data.
                    if !is_full && state.generation != self.latest().generation {
                        saves.give_up(state.generation);
                    }
                }
            }
            let (latest, note) = (self.latest(), trouble.or(is_copy.then_some(COPIED)));
            // The note about a copy outlasts the saves that follow it, or it would vanish unread.
            let stays = note.is_none() && latest.storage_note == Some(COPIED) && latest.report.is_some();
            if note != latest.storage_note && !stays {
                self.send(Action::NoteStorage(note));
            }
        }
    }

    /// Waits a while for [`Self::finish_saving`], and tells whether it has ended.
    pub(super) async fn wait_for_saves(&self) -> bool {
        let (bench, (done, ended)) = (self.clone(), futures::channel::oneshot::channel());
        // It runs apart, so that the end of the wait does not cut a save short.
        spawn_local(async move {
            bench.finish_saving().await;
            done.send(()).ok();
        });
        matches!(select(ended, sleep(LONGEST_SAVE)).await, Either::Left(_))
    }

    /// Writes one state over what was last `saved` of its generation, or as a copy if another tab has changed that.
    async fn save(
        &self,
        state: &State,
        saved: &mut BTreeMap<usize, Saved>,
        is_copy: &mut bool,
    ) -> Result<(), JsValue> {
        let (Some(loaded), Some(session), Some(name)) = (&state.loaded, state.session(), state.title())
        else {
            return Ok(());
        };
        let mut last = saved.get(&state.generation);
        let entry = loop {
            let id = last.map_or_else(storage::new_id, |last| last.entry.id.clone());
            let former = last.map(|last| Former {
                revision: &last.entry.revision,
                has_data: last.loaded.as_ptr() == Rc::as_ptr(loaded),
                keeps_name: last.name == name,
            });
            let mut entry = describe(state, loaded, id);
            if *is_copy {
                entry.name += " (copy)";
            }
            if let Some(entry) = storage::save(entry, former, loaded, &session).await? {
                break entry;
            }
            (last, *is_copy) = (None, true);
        };
        let latest = self.latest();
        if latest.generation == state.generation {
            storage::set_open_id(Some(&entry.id));
            if entry.name != name && latest.title().as_ref() == Some(&name) {
                self.send(Action::Rename(Some(entry.name.clone())));
            }
        }
        if last.is_none_or(|last| (&last.entry.name, &last.entry.summary) != (&entry.name, &entry.summary)) {
            self.announce_past();
        }
        if state.report.is_some() && !self.store.saves.has_asked_to_persist.replace(true) {
            storage::ask_to_persist();
        }
        saved.insert(state.generation, Saved { entry, name, loaded: Rc::downgrade(loaded) });
        Ok(())
    }
}

/// Whether two states differ in anything that is stored. Data and results are large, so only their addresses
/// are compared.
fn differ(before: &State, after: &State) -> bool {
    let parts =
        |state: &State| (state.loaded.as_ref().map(Rc::as_ptr), state.analysis.as_ref().map(Rc::as_ptr));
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
