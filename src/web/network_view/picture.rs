//! A scene in the page: the elements of its SVG file, coloured by the stylesheet, over their halos.

use std::collections::BTreeMap;
use std::rc::Rc;

use yew::prelude::*;
use yew::virtual_dom::VTag;

use crate::widgets::ink_class;
use quartweave::figure::{
    Element, FONT, Highlight, HighlightedParts, Ink, Layout, Line, Options, Part, Scene, Splits,
};
use quartweave::network::{HalfEdge, Network};

#[derive(PartialEq, Properties)]
pub struct PictureProps {
    pub scene: Rc<Scene>,
    pub network: Rc<Network>,
    pub highlighted: HighlightedParts,
    /// The edges that cannot be picked now.
    #[prop_or_default]
    pub barred: Rc<Vec<HalfEdge>>,
    /// The edges that the network to compare with lacks.
    #[prop_or_default]
    pub differing: Rc<Vec<HalfEdge>>,
    #[prop_or_default]
    pub on_point: Callback<Option<Part>>,
    #[prop_or_default]
    pub on_pick: Option<Callback<HalfEdge>>,
}

#[function_component]
pub fn Picture(props: &PictureProps) -> Html {
    let PictureProps { scene, network, .. } = props;
    let splits = use_memo((network.clone(), scene.clone()), |(network, scene)| {
        let splits = Splits::of(network);
        let edges = scene.strokes.iter().filter_map(|stroke| stroke.part.edge(network));
        edges.map(|edge| (edge, splits.describe(edge))).collect::<BTreeMap<_, _>>()
    });
    let strokes = scene.strokes.iter().map(|stroke| {
        let halo = match stroke.line {
            Line::Dots(_) | Line::Wedge | Line::Leader | Line::Rival => None,
            Line::Face => Some(("halo area", stroke.path())),
            _ => Some(("halo", stroke.path())),
        };
        let name =
            if let (Part::Edge(edge), Some(_)) = (stroke.part, &halo) { splits.get(&edge) } else { None };
        let name = name.map(|name| ("data-edge", name.as_str()));
        mark(props, (stroke.part, stroke.ink), name, halo, stroke.elements("var(--ink-line)"))
    });
    let labels = scene.labels.iter().map(|label| {
        let name = match label.part {
            Part::Taxon(taxon) => Some(("data-taxon", network.taxa().name(taxon))),
            _ => None,
        };
        let halo = name.map(|_| ("halo area", label.outline()));
        mark(props, (label.part, label.ink), name, halo, vec![label.element("currentColor")])
    });
    let class = classes!("network-picture", props.on_pick.is_some().then_some("pickable"));
    canvas(scene, class, strokes.chain(labels).collect())
}

fn canvas(scene: &Scene, class: Classes, marks: Html) -> Html {
    html! {
        <svg {class} viewBox={format!("0 0 {}", scene.size)} role="img" aria-label={scene.title.clone()}
            font-family={FONT} style={format!("--width:{}px;--height:{}px", scene.size.x, scene.size.y)}>
            { marks }
        </svg>
    }
}

/// A scene that is of no network, and in which nothing can be picked.
pub fn still(scene: &Scene) -> Html {
    let strokes = scene.strokes.iter().map(|stroke| (stroke.ink, stroke.elements("var(--ink-line)")));
    let labels = scene.labels.iter().map(|label| (label.ink, vec![label.element("currentColor")]));
    let mark = |(ink, elements): (Ink, Vec<Element>)| html! { <g class={ink_class(ink)}>{ for elements.into_iter().map(node) }</g> };
    canvas(scene, classes!("network-picture"), strokes.chain(labels).map(mark).collect())
}

/// One stroke or label. Its *halo* is a wide outline behind it, which shows when it is highlighted and makes
/// it easy to hit.
fn mark(
    props: &PictureProps,
    (part, ink): (Part, Ink),
    name: Option<(&'static str, &str)>,
    halo: Option<(&'static str, String)>,
    elements: Vec<Element>,
) -> Html {
    let edge = part.edge(&props.network);
    let is_barred = edge.is_some_and(|edge| props.barred.contains(&edge));
    let class = classes!(
        ink_class(ink),
        matches!(part, Part::Edge(edge) if props.differing.contains(&edge)).then_some("differs"),
        props.highlighted.has(part).then_some("lit"),
        is_barred.then_some("barred"),
        edge.map(|_| "target")
    );
    let onclick =
        props.on_pick.as_ref().zip(edge).map(|(on_pick, edge)| on_pick.reform(move |_: MouseEvent| edge));
    let halo = halo.filter(|_| part != Part::Key).map(|(class, d)| html! { <path {class} {d} /> });
    let (onmouseover, onmouseout) =
        (props.on_point.reform(move |_| Some(part)), props.on_point.reform(|_| None));
    let mut group = html! {
        <g {class} {onclick} {onmouseover} {onmouseout}>{ halo }{ for elements.into_iter().map(node) }</g>
    };
    if let (Html::VTag(group), Some((key, name))) = (&mut group, name) {
        Rc::make_mut(group).add_attribute(key, name.to_owned());
    }
    group
}

fn node(element: Element) -> Html {
    let mut tag = VTag::new(element.tag);
    element.attributes.into_iter().for_each(|(name, value)| tag.add_attribute(name, value));
    if !element.text.is_empty() {
        tag.add_child(element.text.into());
    }
    tag.into()
}

#[derive(PartialEq, Properties)]
pub struct SketchProps {
    pub network: Rc<Network>,
    /// The same network with other values, which fixes the layout so that it holds still as they change.
    #[prop_or_default]
    pub mould: Option<Rc<Network>>,
    #[prop_or_default]
    pub options: Options,
    #[prop_or_default]
    pub highlight: Vec<Highlight>,
}

/// The semi-directed figure alone, with no controls.
#[function_component]
pub fn Sketch(SketchProps { network, mould, options, highlight }: &SketchProps) -> Html {
    let mould = mould.as_ref().unwrap_or(network).clone();
    let layout =
        use_memo((mould, options.clone()), |(mould, options)| Layout::of(mould, options).laid_flat(mould));
    let scene = use_memo((layout, network.clone()), |(layout, network)| Scene::on(layout, network, options));
    let highlighted = highlight
        .iter()
        .fold(HighlightedParts::default(), |highlighted, highlight| highlighted.and(highlight, network));
    html! { <Picture {scene} network={network.clone()} {highlighted} /> }
}
