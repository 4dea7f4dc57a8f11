//! The network figure with its toolbar, and a bare form of it for lessons.

mod annotate;
mod bars;
mod component;
mod controls;
mod picture;
mod props;
mod showing;
mod state;
mod viewport;

pub use component::NetworkView;
pub use picture::{Sketch, still};
