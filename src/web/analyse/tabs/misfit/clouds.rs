//! Observed against expected CFs, as a scatter and in the simplex.

use std::rc::Rc;

use web_sys::Element;
use yew::prelude::*;

use crate::widgets::{FigureFiles, Term, filtered};
use crate::workbench::Workbench;
use quartweave::assess::SetFit;
use quartweave::figure::cloud::{Cloud, InSimplex, SIZE, in_scatter};
use quartweave::figure::{Point, Scene, plots, simplex};
use quartweave::workbench::Inspection;

/// The room for labels to the left of the cells, and above them.
const MARGIN: Point = Point::new(42.0, 8.0);
/// The size of the whole plot, with its labels on all sides.
const EXTENT: Point = Point::new(SIZE + 54.0, SIZE + 46.0);

/// If a taxon is chosen, the sets `of_taxon` stand out and the `whole` is faded. The chosen `set` is ringed.
pub fn scatter(
    whole: &Rc<Inspection>,
    of_taxon: Option<&Rc<Inspection>>,
    set: Option<&SetFit>,
    on_choose: &Callback<usize>,
    bench: &Workbench,
) -> Html {
    let ticks = [0.0, 0.25, 0.5, 0.75, 1.0].map(|cf| {
        let (across, down) = (cf * SIZE, (1.0 - cf) * SIZE);
        html! {
            <>
                <path class="grid" d={format!("M{across} 0V{SIZE}M0 {down}H{SIZE}")} />
                { label(across, SIZE + 11.0, &cf.to_string()) }
                <text class="end" x="-5" y={down.to_string()}>{ cf }</text>
            </>
        }
    });
    let drawing = html! {
        <>
            { for ticks }
            { label(SIZE / 2.0, SIZE + 28.0, "expected") }
            <g transform="rotate(-90)">{ label(-SIZE / 2.0, -36.0, "observed") }</g>
            { dots(&whole.scatter, if of_taxon.is_some() { "faded" } else { "" }) }
            { of_taxon.map(|of_taxon| dots(&of_taxon.scatter, "")) }
            <path class="guide" d={format!("M0 {SIZE}L{SIZE} 0")} />
            { for set.iter().flat_map(|set| in_scatter(set)).map(ring) }
        </>
    };
    let onclick = nearest(of_taxon.unwrap_or(whole), |inspection| &inspection.scatter, on_choose);
    html! {
        <figure class="stack">
            <h3>{ "Observed against expected " }{ Term::Cfs.link("CFs") }</h3>
            { plot("Scatter of observed against expected CFs", drawing, onclick) }
            <figcaption class="hint">{ "Three dots for each set of four taxa. A perfect fit puts all on the diagonal." }</figcaption>
            { files(bench, "the scatter", of_taxon.unwrap_or(whole), |inspection| {
                plots::scatter(&inspection.scatter.points().map(|dot| Point::new(dot.x, 1.0 - dot.y)).collect::<Vec<_>>())
            }) }
        </figure>
    }
}

pub fn simplex(
    whole: &Rc<Inspection>,
    of_taxon: Option<&Rc<Inspection>>,
    set: Option<&SetFit>,
    on_choose: &Callback<usize>,
    bench: &Workbench,
) -> Html {
    let [top, left, right] = simplex::CORNERS.map(|corner| corner * SIZE);
    let centre = simplex::CENTRE * SIZE;
    let active = of_taxon.unwrap_or(whole);
    let drawing = html! {
        <>
            <path class="grid" d={format!("M{top}L{centre}L{left}M{centre}L{right}")} />
            { of_taxon.map(|_| dots(&whole.observed_in_simplex, "faded")) }
            { dots(&active.observed_in_simplex, "") }
            { dots(&active.expected_in_simplex, "expected") }
            <path class="guide" d={format!("M{top}L{left}L{right}Z")} />
            { label(top.x + 52.0, 4.0, "major quartet") }
            { label(left.x + 18.0, left.y + 13.0, "second") }
            { label(right.x - 14.0, right.y + 13.0, "third") }
            <path class="dots key" d={format!("M62 {}h0", SIZE + 8.0)} />
            { label(94.0, SIZE + 8.0, "observed") }
            <path class="dots key expected" d={format!("M146 {}h0", SIZE + 8.0)} />
            { label(178.0, SIZE + 8.0, "expected") }
            if let Some(InSimplex { observed, expected }) = set.map(InSimplex::of) {
                <path class="ring" d={format!("M{observed}L{expected}")} />
                { ring(observed) }
            }
        </>
    };
    html! {
        <figure class="stack">
            <h3>{ "In the simplex" }</h3>
            { plot("Observed and expected CFs in the simplex", drawing, nearest(active, |inspection| &inspection.observed_in_simplex, on_choose)) }
            <figcaption class="hint">{ "One dot for each set. A tree expects all on the upright line; gene flow pulls them left." }</figcaption>
            { files(bench, "the simplex", active, |inspection| {
                let [observed, expected] = [&inspection.observed_in_simplex, &inspection.expected_in_simplex].map(|cloud| cloud.points().collect::<Vec<_>>());
                plots::in_simplex(&observed, &expected)
            }) }
        </figure>
    }
}

fn files(
    bench: &Workbench,
    subject: &'static str,
    inspection: &Rc<Inspection>,
    scene: fn(&Inspection) -> Scene,
) -> Html {
    let (inspection, h) = (Rc::clone(inspection), bench.shown.as_ref().map_or(0, |shown| shown.network.h()));
    let stem = format!("{}-h{h}-{}", bench.stem(), subject.trim_start_matches("the "));
    html! { <FigureFiles {subject} {stem} width={bench.style().print_width} scene={move |_| Rc::new(scene(&inspection))} /> }
}

fn plot(label: &'static str, drawing: Html, onclick: Callback<MouseEvent>) -> Html {
    let view = format!("{} {} {} {}", -MARGIN.x, -MARGIN.y, EXTENT.x, EXTENT.y);
    html! { <svg class="plot cloud" viewBox={view} role="img" aria-label={label} {onclick}>{ drawing }</svg> }
}

/// Chooses the set whose dot is nearest to a click.
fn nearest(
    inspection: &Rc<Inspection>,
    cloud: fn(&Inspection) -> &Cloud,
    on_choose: &Callback<usize>,
) -> Callback<MouseEvent> {
    let inspection = Rc::clone(inspection);
    filtered(on_choose, move |event: MouseEvent| {
        let frame = event.target_dyn_into::<Element>()?.get_bounding_client_rect();
        let within =
            Point::new(f64::from(event.client_x()) - frame.left(), f64::from(event.client_y()) - frame.top());
        cloud(&inspection).nearest(within * (EXTENT.x / frame.width()) - MARGIN)
    })
}

fn dots(cloud: &Cloud, class: &'static str) -> Html {
    html! { <g class={classes!("dots", class, cloud.is_sparse().then_some("sparse"))}>{ for cloud.layers.iter().map(|layer| html! { <path d={layer.clone()} /> }) }</g> }
}

fn label(x: f64, y: f64, text: &str) -> Html {
    html! { <text x={x.to_string()} y={y.to_string()}>{ text }</text> }
}

fn ring(Point { x, y }: Point) -> Html {
    html! { <circle class="ring" cx={x.to_string()} cy={y.to_string()} r="5" /> }
}
