//! The page. One wasm module serves both the main thread, which draws, keeps accounts and works out
//! the lessons, and the workers, which do all that is slow in an analysis.
//!
//! Imports run one way: from `shell` to the views (`analyse`, `learn`, `help`, and under those
//! `network_view` and `widgets`), to `workbench`, to `workers` and `storage`, to the library.

#![cfg(target_arch = "wasm32")]

mod analyse;
mod download;
mod files;
mod help;
mod learn;
mod network_view;
mod route;
mod shell;
mod storage;
mod widgets;
mod workbench;
mod workers;

#[wasm_bindgen::prelude::wasm_bindgen(start)]
fn start() {
    let Some(document) = web_sys::window().and_then(|window| window.document()) else {
        return workers::serve();
    };
    if let Some(root) = document.get_element_by_id("app") {
        let renderer = yew::Renderer::<shell::Shell>::with_root(root);
        yew::set_custom_panic_hook(Box::new(shell::report_panic));
        renderer.render();
    }
}
