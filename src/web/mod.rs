//! The page. One wasm module serves both the main thread, which only draws and keeps accounts, and
//! the workers, which do all that is slow.

pub mod download;
pub mod network_view;
pub mod route;
pub mod shell;
pub mod widgets;

pub fn start() {
    if let Some(root) = gloo::utils::document().get_element_by_id("app") {
        yew::Renderer::<shell::Shell>::with_root(root).render();
    }
}
