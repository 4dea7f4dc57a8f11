//! The user's files. Their bytes stay outside wasm on the main thread, which never looks into them.

use gloo::events::EventListener;
use js_sys::{Array, Object, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList, HtmlInputElement};
use yew::Callback;

use quartweave::input::InputError;

/// The most bytes that are copied from files that come together.
const MOST_COPIED: f64 = 50e6;

// These are in `www/folders.js`. They name each file of a folder by its path.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = droppedFiles)]
    fn dropped_files(transfer: &DataTransfer) -> Promise;
    #[wasm_bindgen(js_name = filesOfFolder)]
    fn files_of_folder(files: &FileList) -> Array;
}

/// What the browser's file chooser takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    File,
    Files,
    Folder,
}

/// Its bytes are a `Uint8Array` or, for a large file, the browser's `Blob`, which stays on disk. Two
/// `Object`s are equal only if they are the very same.
pub type OpenedFile = quartweave::workbench::OpenedFile<Object>;

pub fn text_file(name: &str, text: &str) -> OpenedFile {
    OpenedFile { name: name.to_owned(), bytes: Uint8Array::from(text.as_bytes()).into() }
}

/// Takes copies where they are small, so that nothing changes if the files on disk do.
pub async fn load_files(files: Vec<File>) -> Result<Vec<OpenedFile>, InputError> {
    if files.is_empty() {
        return Err(InputError::new("that folder has no files"));
    }
    let (mut loaded, mut total) = (Vec::new(), 0.0);
    for file in files {
        let name = file.name();
        if total + file.size() > MOST_COPIED {
            loaded.push(OpenedFile { name, bytes: file.into() });
            continue;
        }
        total += file.size();
        let unreadable = "the browser could not read it. It may have been moved or changed";
        let buffer =
            JsFuture::from(file.array_buffer()).await.map_err(|_| InputError::of_file(&name, unreadable))?;
        loaded.push(OpenedFile { name, bytes: Uint8Array::new(&buffer).into() });
    }
    Ok(loaded)
}

/// The names and the bytes, as a request to a worker takes them.
pub fn names_and_bytes(files: &[OpenedFile]) -> (Vec<String>, Vec<Object>) {
    files.iter().map(|file| (file.name.clone(), file.bytes.clone())).unzip()
}

/// The files of a list, or `None` if it is empty.
pub fn listed(files: Option<FileList>) -> Option<Vec<File>> {
    let files = files.filter(|files| files.length() > 0)?;
    Some((0..files.length()).filter_map(|place| files.get(place)).collect())
}

fn files_in(array: &Array) -> Vec<File> {
    array.iter().map(JsCast::unchecked_into).collect()
}

/// The files of a drop, with those in any folders. It must be called during the drop.
pub fn dropped(transfer: &DataTransfer) -> impl Future<Output = Result<Vec<File>, InputError>> + use<> {
    let listing = JsFuture::from(dropped_files(transfer));
    async {
        let unlisted = |_| InputError::new("the browser could not list that folder. Give a zip of it");
        Ok(files_in(&listing.await.map_err(unlisted)?.unchecked_into()))
    }
}

/// Opens the browser's file chooser.
pub fn choose(choice: Choice, on_choose: Callback<Vec<File>>) {
    let Ok(input) = gloo::utils::document().create_element("input") else { return };
    let input: HtmlInputElement = input.unchecked_into();
    input.set_type("file");
    input.set_multiple(choice != Choice::File);
    input.set_webkitdirectory(choice == Choice::Folder);
    let chooser = input.clone();
    let on_change = move |_: &_| {
        let files = match chooser.files() {
            Some(files) if choice == Choice::Folder => Some(files_in(&files_of_folder(&files))),
            files => listed(files),
        };
        if let Some(files) = files {
            on_choose.emit(files);
        }
    };
    EventListener::once(&input, "change", on_change).forget();
    input.click();
}
