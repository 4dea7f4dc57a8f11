//! What can be done with the analyses in the browser's storage.

use wasm_bindgen_futures::spawn_local;

use super::autosave::{COPIED, FORBIDDEN};
use super::{Action, Workbench};
use crate::storage;

impl Workbench {
    /// Lists the past analyses, and opens the one that this tab had before a reload.
    pub(super) fn resume(&self) {
        self.list_past();
        if let Some(id) = storage::open_id() {
            self.open_stored(id);
        }
    }

    pub fn delete_stored(&self, id: String) {
        if storage::open_id().as_ref() == Some(&id) {
            self.close();
        }
        let bench = self.clone();
        spawn_local(async move {
            bench.finish_saving().await;
            if storage::delete(&id).await.is_err() {
                bench.send(Action::NoteStorage(Some(FORBIDDEN)));
            }
            bench.list_past();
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
            bench.list_past();
        });
    }

    /// Closes the analysis if storage has all of it, and gives its id.
    pub(super) async fn put_away(&self) -> Option<String> {
        self.stop();
        self.finish_saving().await;
        let id =
            storage::open_id().filter(|_| self.latest().storage_note.is_none_or(|note| note == COPIED))?;
        self.close();
        Some(id)
    }
}
