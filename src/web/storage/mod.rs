//! Past analyses, kept in the browser. Each is the user's own files, the data as they were counted, and the session.
//! The files are read again only if the user changes how.

mod database;

use database::{ObjectStore, Transaction};
use js_sys::{Array, Object};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use super::files::OpenedFile;
use quartweave::analysis::{AnalysisError, Session};
use quartweave::workbench::{Entry, Loaded};

/// Where a tab remembers which analysis it has open.
const OPEN_KEY: &str = "quartweave-open";

pub struct Stored {
    pub entry: Entry,
    pub files: Vec<OpenedFile>,
    /// The data as they were counted. Formats before 3 did not keep them.
    pub data: Option<Object>,
    /// This is an error if it is damaged, or from a newer release.
    pub session: Result<Session, AnalysisError>,
}

/// What a tab believes to be stored under an id already.
pub struct Former<'a> {
    pub revision: &'a str,
    pub has_data: bool,
    /// Whether this tab has left the name alone since. One that another tab has given it then stays.
    pub keeps_name: bool,
}

/// The counted data lie beside the files, so that the database needs no upgrade, which another tab could hold up.
fn data_key(id: &str) -> String {
    format!("{id}/data")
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
    let data = transaction.get(ObjectStore::Files, &data_key(id)).await?.dyn_into().ok();
    let session = transaction.get(ObjectStore::Work, id).await?;
    let session = Session::read(|| serde_wasm_bindgen::Deserializer::from(session.clone()));
    Ok(Some(Stored { entry, files, data, session }))
}

/// Saves everything or nothing, and gives the entry as it is stored. It saves nothing, and gives `None`, unless what
/// is stored under the entry's id is of the `former` revision.
pub async fn save(
    mut entry: Entry,
    former: Option<Former<'_>>,
    loaded: &Loaded<Object>,
    session: &Session,
) -> Result<Option<Entry>, JsValue> {
    let transaction = Transaction::begin().await?;
    let stored: Option<Entry> = from_js(transaction.get(ObjectStore::Entries, &entry.id).await?)?;
    if stored.as_ref().map(|stored| stored.revision.as_str()) != former.as_ref().map(|former| former.revision)
    {
        return Ok(None);
    }
    if let Some(stored) = stored.filter(|_| former.as_ref().is_some_and(|former| former.keeps_name)) {
        entry.name = stored.name;
    }
    if former.is_none_or(|former| !former.has_data) {
        let pair = |file: &OpenedFile| Array::of2(&file.name.as_str().into(), &file.bytes);
        transaction.put(
            ObjectStore::Files,
            &entry.id,
            &loaded.input.files.iter().map(pair).collect::<Array>(),
        )?;
        transaction.put(ObjectStore::Files, &data_key(&entry.id), &loaded.data.stored)?;
    }
    transaction.put(ObjectStore::Work, &entry.id, &to_js(session)?)?;
    transaction.put(ObjectStore::Entries, &entry.id, &to_js(&entry)?)?;
    transaction.commit().await.map(|()| Some(entry))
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
    transaction.delete(ObjectStore::Files, &data_key(id))?;
    transaction.commit().await
}

/// Asks the browser not to clear the storage when it is short of room. Over plain HTTP it cannot be asked.
pub fn ask_to_persist() {
    let manager = gloo::utils::window().navigator().storage();
    if !manager.is_undefined()
        && let Ok(answer) = manager.persist()
    {
        wasm_bindgen_futures::spawn_local(async { drop(wasm_bindgen_futures::JsFuture::from(answer).await) });
    }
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
