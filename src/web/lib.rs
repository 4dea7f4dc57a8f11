//! The page, which draws, keeps accounts and works out the lessons. All that is slow in an analysis goes to
//! its workers, in `src/worker`.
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
    if let Some(root) = gloo::utils::document().get_element_by_id("app") {
        let renderer = yew::Renderer::<shell::Shell>::with_root(root);
        yew::set_custom_panic_hook(Box::new(shell::report_panic));
        renderer.render();
    }
}
