//! What a figure shows.

use crate::assess::Support;
use crate::fit::Coverage;
use crate::network::HalfEdge;

#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// An edge that can hold the root, looking at the outgroup. With none, the figure is semi-directed.
    pub root: Option<HalfEdge>,
    /// Whether edges are drawn in proportion to their coalescent lengths.
    pub to_scale: bool,
    pub show_lengths: bool,
    /// Whether values that are not identifiable are marked.
    pub show_caveats: bool,
    /// Whether lines under the figure explain its marks.
    pub has_key: bool,
    pub underscores_as_spaces: bool,
    /// The font size of taxon names.
    pub label_size: f64,
    /// The sets that the data hold, which decide what is identifiable.
    pub coverage: Coverage,
    /// Whatever of it the network does not have is left out.
    pub support: Option<Support>,
    /// The names of parameters. One that starts with γ goes before that value; any other stands for the
    /// length of its edge.
    pub symbols: Vec<(HalfEdge, String)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            root: None,
            to_scale: false,
            show_lengths: false,
            show_caveats: true,
            has_key: true,
            underscores_as_spaces: false,
            label_size: 15.0,
            coverage: Coverage::default(),
            support: None,
            symbols: Vec::new(),
        }
    }
}
