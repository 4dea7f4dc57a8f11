//! Line plots and heat maps, and the marks that the simplex shares with them.

use yew::prelude::*;

use quartweave::figure::Point;
use quartweave::lessons::{Chart, HEAT_LEVELS, Marks, Trace, regions_below};

/// The bottom left corner of the plot, and its size.
const ORIGIN: Point = Point::new(52.0, 208.0);
const SIZE: Point = Point::new(268.0, 196.0);

pub fn line(points: &[Point]) -> String {
    points
        .iter()
        .enumerate()
        .map(|(place, point)| format!("{}{point}", if place == 0 { 'M' } else { 'L' }))
        .collect()
}

pub fn text(at: Point, anchor: &'static str, words: String) -> Html {
    html! { <text x={format!("{:.1}", at.x)} y={format!("{:.1}", at.y)} text-anchor={anchor}>{ words }</text> }
}

/// A disc, a ring and a diamond, which nest so that all show when they are in one place.
pub fn symbol(style: usize, at: Point, size: f64) -> Html {
    let d = match style {
        0 => "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
        1 => "M-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0",
        _ => "M-12 0 0-12 12 0 0 12Z",
    };
    html! { <path class={format!("symbol series-{style}")} {d} transform={format!("translate({at}) scale({size})")} /> }
}

pub fn key<'a>(entries: impl Iterator<Item = (usize, &'a str)>) -> Html {
    let entry = |(style, name): (usize, &str)| {
        let sample = symbol(style, Point::default(), [1.3, 1.0, 0.8][style]);
        html! { <span><svg viewBox="-11 -11 22 22" aria-hidden="true">{ sample }</svg>{ name }</span> }
    };
    html! { <p class="lesson-key">{ for entries.map(entry) }</p> }
}

pub fn chart(chart: &Chart) -> Html {
    let at = |across: f64, up: f64| ORIGIN + Point::new(across * SIZE.x, -up * SIZE.y);
    let x_ticks =
        chart.x.ticks.iter().map(|&tick| {
            text(at(chart.x.share(tick), 0.0) + Point::new(0.0, 17.0), "middle", tick.to_string())
        });
    let y_ticks = chart
        .y
        .ticks
        .iter()
        .map(|&tick| text(at(0.0, chart.y.share(tick)) + Point::new(-8.0, 4.0), "end", tick.to_string()));
    let trace = |Trace { style, marks, points, .. }: &Trace| {
        let points: Vec<Point> =
            points.iter().map(|point| at(chart.x.share(point.x), chart.y.share(point.y))).collect();
        let (class, size) = match marks {
            Marks::Dashes => (Some("dashes"), None),
            Marks::Joined => (Some("joined"), Some([0.7, 0.45, 0.33][*style])),
            Marks::Symbols => (None, Some(1.0)),
        };
        let symbols =
            size.into_iter().flat_map(|size| points.iter().map(move |&point| symbol(*style, point, size)));
        html! {
            <>
                if let Some(class) = class { <path class={format!("{class} series-{style}")} d={line(&points)} /> }
                { for symbols }
            </>
        }
    };
    let named = chart.traces.iter().filter(|trace| !trace.name.is_empty());
    html! {
        <figure class="lesson-chart">
            <figcaption>{ chart.title }</figcaption>
            <svg class="lesson-plot" viewBox="0 0 340 250" role="img" aria-label={format!("{} against {}", chart.y.name, chart.x.name)}>
                { heat(&chart.heat) }
                <path class="axis" d={line(&[at(0.0, 1.0), ORIGIN, at(1.0, 0.0)])} />
                { for x_ticks.chain(y_ticks) }
                { text(at(0.5, 0.0) + Point::new(0.0, 36.0), "middle", chart.x.name.into()) }
                <g transform={format!("translate(12 {}) rotate(-90)", at(0.0, 0.5).y)}>
                    { text(Point::default(), "middle", chart.y.name.into()) }
                </g>
                { for chart.traces.iter().rev().map(trace) }
            </svg>
            { key(named.map(|trace| (trace.style, trace.name.as_str()))) }
            if !chart.heat.is_empty() { { heat_key() } }
        </figure>
    }
}

/// One path for each level, over all that scores below it, so that the shades add up.
fn heat(columns: &[Vec<f64>]) -> Html {
    let Some(rows) = columns.first().map(Vec::len) else { return Html::default() };
    let cell = Point::new(SIZE.x / columns.len() as f64, -SIZE.y / rows as f64);
    let place = |point: &Point| ORIGIN + Point::new((point.x + 0.5) * cell.x, (point.y + 0.5) * cell.y);
    let below = |level: f64| {
        let outline = |corners: Vec<Point>| line(&corners.iter().map(place).collect::<Vec<_>>()) + "Z";
        html! { <path d={regions_below(columns, level).into_iter().map(outline).collect::<String>()} /> }
    };
    html! { <g class="heat">{ for HEAT_LEVELS.map(below) }</g> }
}

fn heat_key() -> Html {
    let swatch = |(place, level): (usize, &f64)| {
        let layers = (HEAT_LEVELS.len() - place) as i32;
        html! { <span><i style={format!("opacity:{:.2}", 1.0 - 0.76f64.powi(layers))} />{ level.to_string() }</span> }
    };
    html! { <p class="lesson-key shades">{ "Score under" }{ for HEAT_LEVELS.iter().enumerate().map(swatch) }</p> }
}
