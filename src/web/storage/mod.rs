//! Past analyses, kept in the browser. Each is the user's own files, which are read again when it
//! is opened, and the work done on them.

mod database;

use database::{ObjectStore, Transaction};
use js_sys::Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use super::files::OpenedFile;
use quartweave::analysis::{AnalysisError, Work};
use quartweave::workbench::Entry;

/// Where a tab remembers which analysis it has open.
const OPEN_KEY: &str = "quartweave-open";

pub struct Stored {
    pub entry: Entry,
    pub files: Vec<OpenedFile>,
    /// This is an error if it is damaged, or from a newer release.
    pub work: Result<Work, AnalysisError>,
}

pub fn new_id() -> String {
    format!("{:x}-{:x}", js_sys::Date::now() as u64, (js_sys::Math::random() * 1e15) as u64)
}

/// The list of past analyses, the latest first.
pub async fn entries() -> Result<Vec<Entry>, JsValue> {
    let stored = Transaction::begin().await?.all(ObjectStore::Entries).await?;
    let mut entries: Vec<Entry> = stored.iter().filter_map(|entry| from_js(entry).ok()).collect();
    entries.sort_by(|first, second| second.saved_at.total_cmp(&first.saved_at));
    Ok(entries)
}

/// Gives `None` if the analysis has been deleted.
pub async fn load(id: &str) -> Result<Option<Stored>, JsValue> {
    let transaction = Transaction::begin().await?;
    let Some(entry) = from_js(transaction.get(ObjectStore::Entries, id).await?)? else { return Ok(None) };
    let file = |pair: JsValue| {
        let pair = Array::from(&pair);
        OpenedFile { name: pair.get(0).as_string().unwrap_or_default(), bytes: pair.get(1).unchecked_into() }
    };
    let files = Array::from(&transaction.get(ObjectStore::Files, id).await?).iter().map(file).collect();
    let work = transaction.get(ObjectStore::Work, id).await?;
    let work = Work::read(|| serde_wasm_bindgen::Deserializer::from(work.clone()));
    Ok(Some(Stored { entry, files, work }))
}

/// Saves everything or nothing. It saves nothing, and returns `false`, unless what is stored under the
/// entry's id is of the `former` revision. The files can be left out if that revision has them.
pub async fn save(
    entry: &Entry,
    former: Option<&str>,
    files: Option<&[OpenedFile]>,
    work: &Work,
) -> Result<bool, JsValue> {
    let transaction = Transaction::begin().await?;
    let stored: Option<Entry> = from_js(transaction.get(ObjectStore::Entries, &entry.id).await?)?;
    if stored.as_ref().map(|stored| stored.revision.as_str()) != former {
        return Ok(false);
    }
    if let Some(files) = files {
        let pairs: Array =
            files.iter().map(|file| Array::of2(&file.name.as_str().into(), &file.bytes)).collect();
        transaction.put(ObjectStore::Files, &entry.id, &pairs)?;
    }
    transaction.put(ObjectStore::Work, &entry.id, &to_js(work)?)?;
    transaction.put(ObjectStore::Entries, &entry.id, &to_js(entry)?)?;
    transaction.commit().await.map(|()| true)
}

pub async fn rename(id: &str, name: String) -> Result<(), JsValue> {
    let transaction = Transaction::begin().await?;
    if let Some(entry) = from_js(transaction.get(ObjectStore::Entries, id).await?)? {
        transaction.put(ObjectStore::Entries, id, &to_js(&Entry { name, ..entry })?)?;
    }
    transaction.commit().await
}

pub async fn delete(id: &str) -> Result<(), JsValue> {
    let transaction = Transaction::begin().await?;
    ObjectStore::ALL.into_iter().try_for_each(|store| transaction.delete(store, id))?;
    transaction.commit().await
}

/// The analysis that this tab had open before it was reloaded.
pub fn open_id() -> Option<String> {
    tab_storage()?.get_item(OPEN_KEY).ok()?
}

pub fn set_open_id(id: Option<&str>) {
    if let Some(storage) = tab_storage() {
        id.map_or_else(|| storage.remove_item(OPEN_KEY), |id| storage.set_item(OPEN_KEY, id)).ok();
    }
}

fn tab_storage() -> Option<web_sys::Storage> {
    gloo::utils::window().session_storage().ok()?
}

fn to_js(value: &impl Serialize) -> Result<JsValue, JsValue> {
    // A seed may not fit in a JavaScript number.
    Ok(value
        .serialize(&serde_wasm_bindgen::Serializer::new().serialize_large_number_types_as_bigints(true))?)
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsValue> {
    Ok(serde_wasm_bindgen::from_value(value)?)
}
