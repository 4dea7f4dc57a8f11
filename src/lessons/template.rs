//! A network in which knobs set some of the lengths and γ.
//!
//! To learn which edges a knob sets, its `{key}` in the Newick is first replaced by a *tag*: a number that no
//! other knob has. The edges that bear that tag after parsing are the knob's. The network with the tags still
//! on it is the *mould*. It does not change as the knobs move, so a figure that is laid out by it holds
//! still.

use std::rc::Rc;

use super::{Drawing, Values};
use crate::figure::Options;
use crate::network::{HalfEdge, Network};

pub struct Template {
    /// The network with each knob's tag in place of its value.
    mould: Rc<Network>,
    /// The key of each knob, with each edge that it sets.
    pub edges: Vec<(&'static str, HalfEdge)>,
    /// The network with the knobs' values.
    pub network: Network,
    /// The symbol, such as t₁, that marks each edge in the figure.
    symbols: Vec<(HalfEdge, String)>,
}

impl Template {
    /// From Newick in which `{key}` stands for a knob's value. Keys of γ start with `gamma`.
    pub fn new(newick: &str, values: &Values) -> Result<Self, String> {
        // Multiples of 1/1024 are exact in binary, so they can be compared after parsing, and are small
        // enough to be a γ.
        let tags = || values.knobs.iter().zip((1..).map(|number| f64::from(number) / 1024.0));
        let tagged = tags().fold(newick.to_owned(), |text, (knob, tag)| {
            text.replace(&format!("{{{}}}", knob.key), &tag.to_string())
        });
        let mould: Network = tagged.parse().map_err(|error| format!("{error}"))?;
        let (mut network, mut edges, mut symbols) = (mould.clone(), Vec::new(), Vec::new());
        for (knob, tag) in tags() {
            for edge in
                mould.edges().filter(|&edge| [mould.length(edge), mould.gamma(edge)].contains(&Some(tag)))
            {
                set(&mut network, knob.key, edge, values.get(knob.key));
                edges.push((knob.key, edge));
                symbols.extend((!knob.symbol.is_empty()).then(|| (edge, knob.symbol.to_owned())));
            }
        }
        Ok(Self { mould: Rc::new(mould), edges, network, symbols })
    }

    /// The first edge that a knob sets.
    pub fn edge(&self, key: &str) -> Result<HalfEdge, String> {
        let found = self.edges.iter().find(|(ours, _)| *ours == key);
        found.map(|&(_, edge)| edge).ok_or_else(|| format!("the lesson's network has no {key}"))
    }

    /// The network that the knobs set, with their symbols on it.
    pub fn drawing(&self, caption: impl Into<String>) -> Drawing {
        let drawing = self.variant(caption, self.network.clone());
        Drawing { options: Options { symbols: self.symbols.clone(), ..drawing.options }, ..drawing }
    }

    /// A network on the same edges, drawn in the same places.
    pub fn variant(&self, caption: impl Into<String>, network: Network) -> Drawing {
        Drawing { mould: self.mould.clone(), knobs: self.edges.clone(), ..Drawing::new(caption, network) }
    }
}

fn set(network: &mut Network, key: &str, edge: HalfEdge, value: f64) {
    if key.starts_with("gamma") {
        network.set_gamma(edge, value)
    } else {
        network.set_length(edge, Some(value))
    }
}
