//! What can be done with the analyses in the browser's storage, and closing the open one.

use std::sync::Arc;

use gloo::events::EventListener;
use wasm_bindgen_futures::spawn_local;

use super::autosave::FORBIDDEN;
use super::{Action, Input, Loaded, Trouble, Workbench};
use crate::storage::{self, Stored};
use crate::workers::{Pool, Request, StoredResults, Unpacked, unpack};
use quartweave::analysis::Analysis;
use quartweave::workbench::{Data, Failure, Restored};

const CLOSE_UNSAVED: &str = "This analysis could not be stored in the browser, so closing it loses your latest work. \
                             To keep that, cancel, and use Export. Close it all the same?";

impl Workbench {
    /// Lists the past analyses, now and whenever another tab changes them, and opens the one that this tab had before a reload.
    pub(super) fn resume(&self) {
        self.list_past();
        if let Some(news) = &self.store.news {
            let list = self.does(|bench, ()| bench.list_past());
            EventListener::new(news, "message", move |_| list.emit(())).forget();
        }
        if let Some(id) = storage::open_id() {
            self.open_stored(id, true);
        }
    }

    /// `was_open` is whether this tab had it open last, and the user has not just chosen it from the list.
    pub fn open_stored(&self, id: String, was_open: bool) {
        self.reading(async move |bench| bench.restore(&id, was_open).await);
    }

    async fn restore(&self, id: &str, was_open: bool) -> Result<(), Trouble> {
        self.wait_for_saves().await;
        let gone = || Failure::Refused("that analysis is no longer in this browser's storage".into());
        let Stored { entry, files, data, session } =
            storage::load(id).await.ok().flatten().ok_or_else(gone)?;
        let session = session.map_err(Failure::from)?;
        let (input, rules) =
            (Input { files: files.into(), options: session.options.clone() }, session.rules_for_files());
        let data = data.filter(|_| rules.is_none());
        let has_data = data.is_some();
        let loaded = match data {
            Some(stored) => {
                let answer = Pool::once(&Request::Reopen, std::slice::from_ref(&stored), &|_| {}).await?;
                match unpack(&answer)? {
                    Unpacked::Data(data, _) => {
                        Loaded::new(input, Data { stored, ..data }, session.is_of_saved_file)
                    }
                    Unpacked::Unread(unread) => return Err(unread.error.into()),
                    Unpacked::Loci(_) => return Err(gone().into()),
                }
            }
            None => self.load(input, rules.unwrap_or_default()).await?.map_err(|unread| unread.error)?.0,
        };
        let (form, trials) = (session.form.clone(), session.trials.clone());
        let study = Arc::clone(&loaded.data.study);
        let analysis = match session.results.clone() {
            Some(json) => self.store.pool.ask(&loaded.data, StoredResults(json)).await?.on(study),
            None => Analysis::new(study),
        };
        let mut analysis = session.completing(analysis).map_err(Failure::from)?;
        // It may have been renamed in the list.
        analysis.notebook.title = Some(entry.name.clone()).filter(|name| *name != loaded.input.name());
        self.stop_work();
        let restored = Box::new(Restored { analysis, form, trials, was_open });
        self.send_stored(entry, has_data, Action::Restore(loaded, restored)).await;
        self.complete_tests();
        Ok(())
    }

    pub fn delete_stored(&self, id: String) {
        if storage::open_id().as_ref() == Some(&id) {
            self.discard();
        }
        let bench = self.clone();
        spawn_local(async move {
            bench.finish_saving().await;
            if storage::delete(&id).await.is_err() {
                bench.send(Action::NoteStorage(Some(FORBIDDEN)));
            }
            // There may now be room for what had none.
            bench.finish_saving().await;
            bench.announce_past();
        });
    }

    /// With no `id`, it renames the analysis that is open.
    pub fn rename_stored(&self, id: Option<String>, name: String) {
        let Some(id) = id.filter(|id| storage::open_id().as_ref() != Some(id)) else {
            return self.send(Action::Rename(Some(name)));
        };
        let bench = self.clone();
        spawn_local(async move {
            if storage::rename(&id, name).await.is_err() {
                bench.send(Action::NoteStorage(Some(FORBIDDEN)));
            }
            bench.announce_past();
        });
    }

    /// Closes what is open, once it is stored. If work would be lost, it asks first.
    pub fn close(&self) {
        self.stop();
        let (bench, generation) = (self.clone(), self.latest().generation);
        if !self.store.saves.holds(generation) {
            return self.clear();
        }
        spawn_local(async move {
            let has_failed = bench.wait_for_saves().await && bench.store.saves.holds(generation);
            let state = bench.latest();
            let has_work = state.report.is_some() || !state.notebook.tried.is_empty();
            let agrees =
                || !has_work || gloo::utils::window().confirm_with_message(CLOSE_UNSAVED) == Ok(true);
            match has_failed {
                _ if state.generation != generation => {}
                false => bench.clear(),
                true if agrees() => bench.discard(),
                true => {}
            }
        });
    }

    /// Closes the analysis if storage has all of it, and gives its id.
    pub(super) async fn put_away(&self) -> Option<String> {
        self.stop();
        self.finish_saving().await;
        let id = storage::open_id().filter(|_| !self.store.saves.holds(self.latest().generation))?;
        self.clear();
        Some(id)
    }

    /// Closes the analysis, and saves no more of it.
    fn discard(&self) {
        let generation = self.latest().generation;
        self.clear();
        self.store.saves.give_up(generation);
    }

    fn clear(&self) {
        self.stop_work();
        self.send(Action::Close);
        self.store.pool.trim(0);
    }
}
