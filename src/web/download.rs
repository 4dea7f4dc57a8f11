//! Hands a file to the user.

use gloo::file::{Blob, ObjectUrl};
use gloo::timers::callback::Timeout;
use wasm_bindgen::JsCast;
use web_sys::HtmlAnchorElement;

pub fn download(name: &str, media_type: &str, bytes: &[u8]) {
    download_blob(name, Blob::new_with_options(bytes, Some(media_type)));
}

pub fn download_blob(name: &str, blob: Blob) {
    let Ok(link) = gloo::utils::document().create_element("a") else { return };
    let (link, url) = (link.unchecked_into::<HtmlAnchorElement>(), ObjectUrl::from(blob));
    link.set_href(&url);
    link.set_download(name);
    link.click();
    // The browser reads the blob some time after the click.
    Timeout::new(60_000, move || drop(url)).forget();
}
