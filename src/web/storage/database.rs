//! IndexedDB, as futures.
//!
//! A wrapper such as the idb crate would save only the callbacks here. Most of this file is rules that it
//! would still need: a connection lasts for one transaction, and a failed write aborts that.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbObjectStore, IdbRequest, IdbTransaction, IdbTransactionMode};

const VERSION: u32 = 1;

/// All three are keyed by the analysis's id.
#[derive(Clone, Copy)]
pub enum ObjectStore {
    /// Its name, summary, time and revision.
    Entries,
    /// Its files, as Blobs past 50 MB. Under its id and `/data` are the counted data, as the gzip of a saved analysis with
    /// no results. Formats 1 and 2 lack those, so their files are read once more by the rules of their release.
    Files,
    /// The reading options, the form and the results, with the format's `version`, or none if that is 1.
    Work,
}

impl ObjectStore {
    pub const ALL: [Self; 3] = [Self::Entries, Self::Files, Self::Work];

    fn name(self) -> &'static str {
        match self {
            Self::Entries => "entries",
            Self::Files => "files",
            Self::Work => "work",
        }
    }
}

/// A transaction over all the stores. Nothing but its own requests may be awaited before [`Self::commit`],
/// since the browser ends one that is idle.
pub struct Transaction(IdbTransaction);

impl Transaction {
    pub async fn begin() -> Result<Self, JsValue> {
        let factory = gloo::utils::window().indexed_db()?.ok_or("there is no IndexedDB")?;
        let opening = factory.open_with_u32("quartweave", VERSION)?;
        let request = opening.clone();
        let upgrade = Closure::<dyn Fn() -> Result<(), JsValue>>::new(move || {
            let database: IdbDatabase = request.result()?.unchecked_into();
            ObjectStore::ALL.iter().try_for_each(|store| database.create_object_store(store.name()).map(drop))
        });
        opening.set_onupgradeneeded(Some(upgrade.as_ref().unchecked_ref()));
        let database: IdbDatabase = result(&opening).await?.unchecked_into();
        let names: Array = ObjectStore::ALL.iter().map(|store| JsValue::from(store.name())).collect();
        let transaction =
            database.transaction_with_str_sequence_and_mode(&names, IdbTransactionMode::Readwrite);
        // The connection ends with the transaction, so no tab holds up another's upgrade or deletion.
        database.close();
        transaction.map(Self)
    }

    /// Gives `undefined` if the store has nothing under this id.
    pub async fn get(&self, store: ObjectStore, id: &str) -> Result<JsValue, JsValue> {
        result(&self.store(store)?.get(&id.into())?).await
    }

    pub async fn all(&self, store: ObjectStore) -> Result<Array, JsValue> {
        Ok(result(&self.store(store)?.get_all()?).await?.unchecked_into())
    }

    pub fn put(&self, store: ObjectStore, id: &str, value: &JsValue) -> Result<(), JsValue> {
        let put = self.store(store)?.put_with_key(value, &id.into());
        // A write that throws does not end the transaction, so the writes before it would be kept without it.
        put.map(drop).inspect_err(|_| drop(self.0.abort()))
    }

    pub fn delete(&self, store: ObjectStore, id: &str) -> Result<(), JsValue> {
        self.store(store)?.delete(&id.into()).map(drop)
    }

    pub async fn commit(self) -> Result<(), JsValue> {
        let ending = Promise::new(&mut |done, failed| {
            self.0.set_oncomplete(Some(&done));
            self.0.set_onabort(Some(&failed));
        });
        JsFuture::from(ending).await.map(drop).map_err(|_| self.0.error().into())
    }

    fn store(&self, store: ObjectStore) -> Result<IdbObjectStore, JsValue> {
        self.0.object_store(store.name())
    }
}

async fn result(request: &IdbRequest) -> Result<JsValue, JsValue> {
    let ending = Promise::new(&mut |done, failed| {
        request.set_onsuccess(Some(&done));
        request.set_onerror(Some(&failed));
    });
    match JsFuture::from(ending).await {
        Ok(_) => request.result(),
        Err(_) => Err(request.error()?.into()),
    }
}
