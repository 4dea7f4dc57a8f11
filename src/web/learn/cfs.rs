//! CFs as bars, and as points in the simplex.

use std::collections::BTreeSet;

use yew::prelude::*;

use super::chart::{key, line, symbol, text};
use quartweave::figure::simplex::{CENTRE, CORNERS};
use quartweave::figure::{Point, simplex};
use quartweave::lessons::Stage;

fn series_key(stage: &Stage) -> Html {
    let names = stage.series.iter().map(|series| series.name).enumerate();
    if stage.series.len() > 1 { key(names) } else { Html::default() }
}

fn is_wordy(stage: &Stage) -> bool {
    stage.taxa.names().iter().any(|name| name.chars().count() > 2)
}

pub fn bars(stage: &Stage, set: usize) -> Html {
    let quartets =
        if stage.quartets.is_empty() { stage.quartets_of(set).into() } else { stage.quartets.clone() };
    let rows = quartets.into_iter().map(|quartet| {
        let bars =
            stage.cfs_of(quartet).into_iter().zip(&stage.series).enumerate().map(|(style, (cf, series))| {
                html! {
                    <div class={format!("lesson-bar series-{style}")}>
                        <span class="visually-hidden">{ series.name }{ " " }</span>
                        <i style={format!("--cf:{cf:.4}")} /><span>{ format!("{cf:.3}") }</span>
                    </div>
                }
            });
        html! { <tr><th scope="row">{ stage.spell(quartet) }</th><td>{ for bars }</td></tr> }
    });
    html! {
        <figure class={classes!("lesson-bars", is_wordy(stage).then_some("wordy"))}>
            <figcaption>{ "Concordance factors" }</figcaption>
            <table><tbody>{ for rows }</tbody></table>
            { series_key(stage) }
        </figure>
    }
}

pub fn simplex(stage: &Stage, set: usize) -> Html {
    let place = |point: Point| Point::new(14.0, 24.0) + point * 232.0;
    let corners = CORNERS.map(place);
    let chosen: Vec<Point> =
        stage.series.iter().map(|series| place(simplex::point(series.cfs[set]))).collect();
    let trees: String = corners.iter().map(|&corner| line(&[place(CENTRE), corner])).collect();
    // Many sets share their CFs, so each pixel is drawn once.
    let others = stage.series.iter().enumerate().filter(|_| stage.set_count() > 1).map(|(style, series)| {
        let points = series.cfs.iter().map(|&cfs| place(simplex::point(cfs)));
        let pixels: BTreeSet<_> =
            points.map(|point| (point.x.round() as i32, point.y.round() as i32)).collect();
        let d: String = pixels.into_iter().map(|(x, y)| format!("M{x} {y}h0")).collect();
        html! { <path class={format!("specks series-{style}")} {d} /> }
    });
    let names = stage.quartets_of(set).map(|quartet| stage.spell(quartet));
    // Long names would run into each other, so the corners then go by the order of the bars.
    let names = if !is_wordy(stage) {
        names
    } else {
        ["first", "second", "third"].map(|place| format!("{place} quartet"))
    };
    let labels = [(-10.0, "middle"), (18.0, "start"), (18.0, "end")].into_iter().zip(corners).zip(names);
    let labels =
        labels.map(|(((down, anchor), corner), name)| text(corner + Point::new(0.0, down), anchor, name));
    let caption =
        if stage.set_count() > 1 { "Lines: trees. Dots: other sets." } else { "Trees lie on the lines." };
    html! {
        <figure class="lesson-simplex">
            <figcaption>{ "The simplex" }</figcaption>
            <svg class="lesson-plot" viewBox="0 0 260 250" role="img" aria-label="The three CFs as a point in the simplex">
                <path class="ground" d={line(&corners) + "Z"} />
                <path class="axis" d={trees} />
                if stage.is_mixture { <path class="dashes series-2" d={line(&chosen[1..])} /> }
                { for others.rev() }
                { for chosen.iter().enumerate().rev().map(|(style, &at)| symbol(style, at, 1.0)) }
                { for labels }
            </svg>
            <p class="lesson-key">{ caption }</p>
        </figure>
    }
}
