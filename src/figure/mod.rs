//! Figures as plain geometry, and their SVG and PDF.
//!
//! A [`Layout`] puts a network's major tree in the plane, with each minor edge that can close its cycle
//! and cross nothing. Where cycles overlap, some minor edges may be left *loose*. A [`Scene`] bends those
//! into arcs that cross little, and adds colours, arrows and labels, with no label over anything else.
//! Both depend on the network and the options alone, so the page and the command line draw alike. Units
//! are CSS pixels, and y grows downward.
//!
//! ```
//! use quartweave::figure::{Options, Scene};
//!
//! let network = "((A,#H1:::0.3):1,(C,(B)#H1):1,D);".parse().unwrap();
//! let svg = Scene::of(&network, &Options::default()).svg();
//! assert!(svg.contains(">0.30"));
//! ```

mod arc;
mod colour;
mod crossings;
mod detour;
mod difference;
mod draft;
mod edit;
mod embedding;
mod geometry;
mod highlight;
mod key;
mod label;
mod layout;
mod notes;
mod options;
mod pdf;
mod placing;
pub mod plots;
mod relax;
mod rooted;
mod scene;
mod shape;
pub mod simplex;
mod skeleton;
mod splits;
mod style;
mod svg;
#[cfg(test)]
mod tests;
mod tips;

pub use colour::{CLADE_COLOURS, Colouring, Ink};
pub use difference::Difference;
pub use edit::{Edit, Progress, Tool};
pub use geometry::Point;
pub use highlight::{Highlight, HighlightedParts};
pub use label::Label;
pub use layout::Layout;
pub use options::Options;
pub use scene::{Line, Part, Scene, Stroke};
pub use splits::Splits;
pub use style::{Clade, Mention, Style};
pub use svg::{Element, FONT};
