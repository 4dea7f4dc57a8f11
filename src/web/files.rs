//! The user's files. Their bytes stay outside wasm on the main thread, which never looks into them.

use gloo::events::EventListener;
use js_sys::{Object, Uint8Array};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, FileList, HtmlInputElement};
use yew::Callback;

use quartweave::input::InputError;

/// The most bytes that are copied from files that come together.
const MOST_COPIED: f64 = 50e6;

/// Its bytes are a `Uint8Array` or, for a large file, the browser's `Blob`, which stays on disk. Two
/// `Object`s are equal only if they are the very same.
pub type OpenedFile = quartweave::workbench::OpenedFile<Object>;

pub fn text_file(name: &str, text: &str) -> OpenedFile {
    OpenedFile { name: name.to_owned(), bytes: Uint8Array::from(text.as_bytes()).into() }
}

/// Takes copies where they are small, so that nothing changes if the files on disk do.
pub async fn load_files(files: Vec<File>) -> Result<Vec<OpenedFile>, InputError> {
    let (mut loaded, mut total) = (Vec::new(), 0.0);
    for file in files {
        let name = file.name();
        if total + file.size() > MOST_COPIED {
            loaded.push(OpenedFile { name, bytes: file.into() });
            continue;
        }
        total += file.size();
        let unreadable =
            "the browser could not read it. If it is a folder, give the files in it, or a zip of it";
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

/// Opens the browser's file chooser.
pub fn choose(several: bool, on_choose: Callback<Vec<File>>) {
    let Ok(input) = gloo::utils::document().create_element("input") else { return };
    let input: HtmlInputElement = input.unchecked_into();
    input.set_type("file");
    input.set_multiple(several);
    let chooser = input.clone();
    EventListener::once(&input, "change", move |_| {
        listed(chooser.files()).into_iter().for_each(|files| on_choose.emit(files))
    })
    .forget();
    input.click();
}
