//! The scene that follows from the network, the outgroup and the style.

use std::rc::Rc;

use super::props::Props;
use crate::widgets::{clade_text, sentence};
use quartweave::figure::{Difference, LARGE, Options, Part, Point, Scene, Splits, Style};
use quartweave::network::{HalfEdge, Network};

pub struct Showing {
    /// The given network, or its major tree.
    pub network: Rc<Network>,
    pub options: Options,
    pub scene: Rc<Scene>,
    /// The edges that the network to compare with lacks.
    pub differing: Rc<Vec<HalfEdge>>,
    /// What the reader should know of the root.
    pub caveat: Option<String>,
}

impl Showing {
    /// No collapsed clade hides the taxa that are to be `seen`.
    pub fn new(props: &Props, seen: &[String]) -> Self {
        let (style, outgroup) = (&*props.style, &props.outgroup);
        let network = match props.alone {
            Some(alone) => Rc::new(props.network.without_minor_edges(|hybrid| hybrid != alone)),
            None if style.major_only => Rc::new(props.network.major_tree()),
            None => props.network.clone(),
        };
        // Many names can be read only in rows, and a lone cycle is smallest with no root.
        let suits_root = props.alone.is_none() && (!outgroup.is_empty() || network.taxa().len() > LARGE);
        let wants_root = style.is_rooted.unwrap_or(suits_root);
        let folds = props.alone.map(|_| true).or(style.folds);
        let (root, caveat) = match (!outgroup.is_empty()).then(|| network.outgroup_edge(outgroup)) {
            Some(Ok(edge)) => (wants_root.then_some(edge), None),
            Some(Err(why)) => (
                None,
                Some(format!(
                    "Not rooted on {}. {}",
                    clade_text(style, outgroup),
                    sentence(&why.to_string())
                )),
            ),
            None if wants_root => {
                let caveat =
                    "This root is arbitrary, since quartets cannot place it. Name your outgroup to move it.";
                (Splits::of(&network).balanced_root(), Some(caveat.into()))
            }
            None => (None, None),
        };
        let options = Options {
            root,
            style: Style { folds, ..style.clone() }.showing(&network, root, seen),
            colouring: (*props.colouring).clone(),
            support: props.support.as_deref().cloned(),
            coverage: props.coverage.clone(),
            unclear: props.unclear.clone(),
            other_ways: props.other_ways.clone(),
            ..Options::default()
        };
        let differing = props.against.as_ref().map(|other| Difference::between(&network, other).edges);
        let scene = Rc::new(Scene::of(&network, &options));
        Self { network, options, scene, differing: Rc::new(differing.unwrap_or_default()), caveat }
    }

    /// The taxa that an edge leads to, away from the root.
    pub fn clade_at(&self, edge: HalfEdge) -> Vec<String> {
        let splits = Splits::of(&self.network);
        splits.names_beyond(splits.toward_clade(edge, self.options.root))
    }

    /// The outgroup that puts the root on an edge, or why there is none.
    pub fn outgroup_at(&self, edge: HalfEdge) -> Result<Vec<String>, String> {
        self.network.check_root(edge).map_err(|why| sentence(&why.to_string()))?;
        let splits = Splits::of(&self.network);
        let outgroup = splits.names_beyond(splits.toward_fewer(edge));
        match !outgroup.is_empty() && self.network.outgroup_edge(&outgroup).is_ok() {
            true => Ok(outgroup),
            false => Err("No outgroup puts the root on a hybrid edge.".into()),
        }
    }

    pub fn has_collapsed(&self, taxa: &[String]) -> bool {
        self.options.style.clade(taxa).is_collapsed
    }

    /// Where some part's label is.
    pub fn place_of(&self, part: Part) -> Option<Point> {
        self.scene.labels.iter().find(|label| label.part == part).map(|label| label.centre)
    }
}
