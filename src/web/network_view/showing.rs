//! What the reader has chosen to see, and the scene that follows from it.

use std::rc::Rc;

use super::Props;
use crate::widgets::sentence;
use quartweave::figure::{Options, Scene, Splits};
use quartweave::network::{HalfEdge, Network};

#[derive(Clone, PartialEq)]
pub struct Choices {
    pub is_rooted: bool,
    pub root: Root,
    pub major_only: bool,
    pub show_support: bool,
    pub options: Options,
}

/// The outgroup carries the root over to other networks, in which the edge means nothing.
#[derive(Clone, Default, PartialEq)]
pub struct Root {
    pub outgroup: Vec<String>,
    pub edge: Option<HalfEdge>,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            is_rooted: false,
            root: Root::default(),
            major_only: false,
            show_support: true,
            options: Options::default(),
        }
    }
}

impl Choices {
    pub fn rooted_on(self, outgroup: &[String]) -> Self {
        Self {
            is_rooted: !outgroup.is_empty(),
            root: Root { outgroup: outgroup.to_vec(), edge: None },
            ..self
        }
    }
}

pub struct Showing {
    /// The given network, or its major tree.
    pub network: Rc<Network>,
    pub scene: Rc<Scene>,
    pub is_rooted: bool,
    /// What the reader should know of the root.
    pub caveat: Option<String>,
}

impl Showing {
    pub fn new(props: &Props, choices: &Choices) -> Self {
        let network =
            if choices.major_only { Rc::new(props.network.major_tree()) } else { props.network.clone() };
        let (root, caveat) = match &choices.root {
            _ if !choices.is_rooted => (None, None),
            &Root { edge: Some(edge), .. } => (Some(edge), None),
            Root { outgroup, .. } if outgroup.is_empty() => {
                let caveat =
                    "This root is arbitrary, since quartets cannot place it. Pick your outgroup to move it.";
                (Splits::of(&network).balanced_root(), Some(caveat.into()))
            }
            Root { outgroup, .. } => match network.outgroup_edge(outgroup) {
                Ok(edge) => (Some(edge), None),
                Err(why) => (
                    None,
                    Some(format!("Not rooted on {}. {}", outgroup.join(", "), sentence(&why.to_string()))),
                ),
            },
        };
        let support = props.support.as_deref().filter(|_| choices.show_support).cloned();
        let options = Options { root, support, coverage: props.coverage.clone(), ..choices.options.clone() };
        Self { scene: Rc::new(Scene::of(&network, &options)), network, is_rooted: root.is_some(), caveat }
    }
}
