//! The values of a lesson's knobs, in the address.

use gloo::utils::window;
use js_sys::{decode_uri_component, encode_uri_component};
use wasm_bindgen::JsValue;

use crate::route::Route;
use quartweave::lessons::{Lesson, Values};

const NEWICK: &str = "newick=";

/// What follows the lesson's name, unless the address has gone on to something else.
fn query(lesson: &Lesson) -> Option<String> {
    let Route::Learn(Some(path)) = Route::current() else { return None };
    let (name, query) = path.split_once('?').unwrap_or((&path, ""));
    (name == lesson.name).then(|| query.to_owned())
}

pub fn read(lesson: &Lesson) -> Values {
    let query = query(lesson).unwrap_or_default();
    let mut values = Values::read(lesson.knobs, &query);
    if let Some(text) = query.split('&').find_map(|pair| pair.strip_prefix(NEWICK)) {
        values.newick = decode_uri_component(text).map_or(text.to_owned(), String::from);
    }
    values
}

/// Adds nothing to the history, so that Back leaves the lesson.
pub fn write(lesson: &Lesson, values: &Values) {
    let mut pairs = values.pairs();
    if !values.newick.is_empty() {
        // Mail and chat programs end a link at a bracket.
        let text = String::from(encode_uri_component(&values.newick)).replace('(', "%28").replace(')', "%29");
        pairs.push(format!("{NEWICK}{text}"));
    }
    let mark = if pairs.is_empty() { "" } else { "?" };
    let address = format!("{}{mark}{}", Route::lesson(lesson.name).href(), pairs.join("&"));
    if let Some(history) = query(lesson).and(window().history().ok()) {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&address)).ok();
    }
}
