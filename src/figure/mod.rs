//! Figures as plain geometry, and their SVG and PDF.
//!
//! A [`Layout`] puts a network's major tree in the plane, with each minor edge that can close its cycle
//! and cross nothing. Where cycles overlap, some minor edges may be left *loose*. A [`Scene`] bends those
//! into arcs that cross little, and adds colours, arrows and labels, with no label over anything else.
//! Both depend on the network and the options alone, so the page and the command line draw alike. Units
//! are CSS pixels, and y grows downward.
//!
//! | Stage | Files |
//! |---|---|
//! | What is to be shown | `options`, `style`, `folding`, `renaming`, `colour`, `tips`, `notes` |
//! | The order of the edges round each node | `embedding`, `crossings` |
//! | A layout with a root | `rooted` |
//! | A layout with none | `semi_directed`, which starts from `equal_angle` and has `relax` improve that `skeleton` |
//! | Labels, arcs and the key | `draft`, `placing`, `arc`, `detour`, `key` |
//! | Files | `shape`, `svg`, `pdf` |
//!
//! `draw` joins those stages. `plots`, `cloud` and `simplex` draw scores and CFs, and `edit`, `highlight`
//! and `difference` serve the page's tools. `embedding` defines *face* and *loose*.
//!
//! ```
//! use quartweave::figure::{Options, Scene};
//!
//! let network = "((A,#H1:::0.3):1,(C,(B)#H1):1,D);".parse().unwrap();
//! let svg = Scene::of(&network, &Options::default()).svg();
//! assert!(svg.contains(">0.30"));
//! ```

mod arc;
pub mod cloud;
mod colour;
mod crossings;
mod detour;
mod difference;
mod draft;
mod draw;
mod edit;
mod embedding;
mod equal_angle;
mod folding;
mod geometry;
mod highlight;
mod key;
mod label;
mod layout;
mod notes;
mod options;
mod part;
mod pdf;
mod placing;
pub mod plots;
mod relax;
mod renaming;
mod rooted;
mod ruler;
mod scene;
mod semi_directed;
mod shape;
pub mod simplex;
mod skeleton;
mod splits;
mod stroke;
mod style;
mod svg;
#[cfg(test)]
mod tests;
mod tips;

pub use colour::{CLADE_COLOURS, Colouring, Ink};
pub use difference::Difference;
pub use edit::{Edit, Picked, Tool};
pub use folding::LARGE;
pub use geometry::Point;
pub use highlight::{Highlight, HighlightedParts};
pub use label::Label;
pub use layout::Layout;
pub use options::{Options, OtherWay, Unclear};
pub use part::Part;
pub use scene::Scene;
pub use splits::Splits;
pub use stroke::{Line, Stroke};
pub use style::{Clade, Mention, Style};
pub use svg::{Element, FONT};
