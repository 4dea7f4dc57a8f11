//! The plots of an analysis as scenes, with all the words that they need on paper.

use super::cloud::FEW_DOTS;
use super::key::Key;
use super::{Ink, Label, Line, Part, Point, Scene, Stroke, simplex};
use crate::formats::wording::grouped;

const LETTERS: f64 = 13.0;
const BLUE: Ink = Ink::Reticulation(0);
const ORANGE: Ink = Ink::Reticulation(1);

/// A scan's scores, each list from h = 0.
pub struct Scores {
    /// The kind of networks that `best` and `runs` are among.
    pub networks: &'static str,
    pub best: Vec<f64>,
    pub runs: Vec<Vec<f64>>,
    /// Empty if they are `best`.
    pub level_1: Vec<f64>,
    pub suggested: Option<usize>,
    /// The line through the slow tail, as its score at h = 0 and its slope.
    pub tail: Option<[f64; 2]>,
}

impl Scores {
    /// Round scores, from below the lowest to above the highest.
    pub fn ticks(&self) -> Vec<f64> {
        let all = self.runs.iter().flatten().chain(&self.best).chain(&self.level_1);
        let (low, high) =
            all.fold((f64::MAX, 0.0_f64), |(low, high), &score| (low.min(score), high.max(score)));
        let rough = (high - low).max(high / 100.0).max(0.04) / 4.0;
        let power = libm::exp10(libm::log10(rough).floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= rough).unwrap_or(10.0);
        ((low / step) as u64..=(high / step) as u64 + 1).map(|tick| tick as f64 * step).collect()
    }

    /// Each h's runs stand in a row, so that equal scores do not hide each other. Across is h, and up the
    /// score.
    pub fn run_points(&self) -> Vec<Point> {
        let rows = self.runs.iter().enumerate().flat_map(|(h, runs)| {
            let aside = |place: usize| 0.8 * ((place as f64 + 0.5) / runs.len() as f64 - 0.5);
            runs.iter().enumerate().map(move |(place, &score)| Point::new(h as f64 + aside(place), score))
        });
        rows.collect()
    }

    pub fn scene(&self) -> Scene {
        let (hmax, ticks) = (self.best.len().max(self.level_1.len()) - 1, self.ticks());
        let ends = [Point::new(-0.5, ticks[0]), Point::new(hmax as f64 + 0.5, ticks[ticks.len() - 1])];
        let mut plot = Plot::new(Point::new(400.0, 260.0), ends);
        let across: Vec<f64> = (0..=hmax).step_by(hmax / 12 + 1).map(|h| h as f64).collect();
        plot.axes((&across, "Most reticulations, h"), (&ticks, "Pseudo-deviance"));
        if let Some([start, slope]) = self.tail {
            let line = [0.0, hmax as f64].map(|h| Point::new(h, start + slope * h));
            plot.trace(&line, Line::Dashes, Ink::Muted, "The slow fall that chance gives");
        }
        let curve = |scores: &[f64]| -> Vec<Point> {
            scores.iter().enumerate().map(|(h, &score)| Point::new(h as f64, score)).collect()
        };
        plot.trace(&self.run_points(), Line::Dots(3), Ink::Muted, "Each run");
        plot.trace(&curve(&self.level_1), Line::Tree, ORANGE, "The best level-1 network");
        plot.trace(&curve(&self.level_1), Line::Dots(6), ORANGE, "");
        plot.trace(&curve(&self.best), Line::Heavy, BLUE, &format!("The best {} network", self.networks));
        plot.trace(&curve(&self.best), Line::Dots(8), BLUE, "");
        if let Some(h) = self.suggested {
            let above = plot.at(Point::new(h as f64, ends[1].y)) - Point::new(0.0, LETTERS);
            plot.write("suggested", above, 0.5);
            plot.trace(
                &[Point::new(h as f64, ends[1].y), Point::new(h as f64, self.best[h])],
                Line::Leader,
                Ink::Muted,
                "",
            );
        }
        plot.finish("Pseudo-deviance against the number of reticulations")
    }
}

/// A tick's number, with no digits that rounding has added.
pub fn tick_text(value: f64) -> String {
    if value < 1000.0 { ((value * 100.0).round() / 100.0).to_string() } else { grouped(value.round()) }
}

/// Each point is an expected CF across, and the observed one up.
pub fn scatter(points: &[Point]) -> Scene {
    let (ends, ticks) = ([Point::new(0.0, 0.0), Point::new(1.0, 1.0)], [0.0, 0.25, 0.5, 0.75, 1.0]);
    let mut plot = Plot::new(Point::new(340.0, 340.0), ends);
    plot.axes((&ticks, "Expected CF"), (&ticks, "Observed CF"));
    plot.trace(points, dots_for(points), BLUE, "A quartet, of which each set of four taxa has three");
    plot.trace(&ends, Line::Rule, Ink::Plain, "A perfect fit");
    plot.finish("Observed against expected concordance factors")
}

/// The points are those of [`simplex::point`], with the quartets in the order of their expected CFs.
pub fn in_simplex(observed: &[Point], expected: &[Point]) -> Scene {
    let ends = [Point::new(0.0, simplex::HEIGHT), Point::new(1.0, 0.0)];
    let mut plot = Plot::new(Point::new(1.0, simplex::HEIGHT) * 380.0, ends);
    let [top, left, right] = simplex::CORNERS;
    plot.trace(&[left, simplex::CENTRE, right], Line::Rule, Ink::Faint, "");
    plot.trace(observed, dots_for(observed), BLUE, "Observed, for each set of four taxa");
    plot.trace(expected, dots_for(expected), ORANGE, "Expected");
    plot.trace(&[top, simplex::CENTRE], Line::Dashes, Ink::Muted, "What a tree can expect");
    plot.trace(&[top, left, right, top], Line::Rule, Ink::Plain, "");
    for (text, corner, down, share) in
        [("major quartet", top, -1.0, 0.5), ("second", left, 1.0, 0.0), ("third", right, 1.0, 1.0)]
    {
        plot.write(text, plot.at(corner) + Point::new(0.0, down * LETTERS), share);
    }
    plot.finish("Observed and expected concordance factors in the simplex")
}

fn dots_for(points: &[Point]) -> Line {
    Line::Dots(if points.len() < FEW_DOTS { 4 } else { 2 })
}

struct Plot {
    size: Point,
    /// The values at the bottom left corner, and at the top right.
    ends: [Point; 2],
    strokes: Vec<Stroke>,
    labels: Vec<Label>,
    entries: Vec<(Line, Ink, String)>,
}

impl Plot {
    fn new(size: Point, ends: [Point; 2]) -> Self {
        Self { size, ends, strokes: vec![], labels: vec![], entries: vec![] }
    }

    fn at(&self, value: Point) -> Point {
        let [low, high] = self.ends;
        Point::new(
            self.size.x * (value.x - low.x) / (high.x - low.x),
            self.size.y * (high.y - value.y) / (high.y - low.y),
        )
    }

    /// One with a `meaning` is explained in the key.
    fn trace(&mut self, values: &[Point], line: Line, ink: Ink, meaning: &str) {
        if !values.is_empty() {
            self.strokes.push(Stroke::new(
                values.iter().map(|&value| self.at(value)).collect(),
                line,
                ink,
                Part::Key,
            ));
            self.entries.extend((!meaning.is_empty()).then(|| (line, ink, meaning.to_owned())));
        }
    }

    fn write(&mut self, text: &str, at: Point, share: f64) {
        self.labels.push(Label::new(text, LETTERS, Ink::Plain, Part::Key).placed(at, share));
    }

    /// Each has its ticks and its name.
    fn axes(&mut self, across: (&[f64], &str), up: (&[f64], &str)) {
        let [low, high] = self.ends;
        for &tick in up.0 {
            self.trace(&[Point::new(low.x, tick), Point::new(high.x, tick)], Line::Rule, Ink::Faint, "");
            self.write(&tick_text(tick), self.at(Point::new(low.x, tick)) - Point::new(6.0, 0.0), 1.0);
        }
        let widest = self.labels.iter().map(Label::width).fold(0.0, f64::max);
        let centre = Point::new(-widest - 1.6 * LETTERS, self.size.y / 2.0);
        self.labels.push(Label {
            centre,
            axis: Point::new(0.0, -1.0),
            ..Label::new(up.1, LETTERS, Ink::Plain, Part::Key)
        });
        for &tick in across.0 {
            self.write(&tick_text(tick), self.at(Point::new(tick, low.y)) + Point::new(0.0, LETTERS), 0.5);
        }
        self.write(across.1, Point::new(self.size.x / 2.0, self.size.y + 2.5 * LETTERS), 0.5);
        self.trace(&[Point::new(low.x, high.y), low, Point::new(high.x, low.y)], Line::Rule, Ink::Plain, "");
    }

    fn finish(mut self, title: &str) -> Scene {
        let bottom = self.labels.iter().map(|label| label.centre.y).fold(self.size.y, f64::max);
        let mut key = Key::under(Point::new(0.0, bottom + 0.6 * LETTERS), 0.9 * LETTERS);
        self.entries.into_iter().rev().for_each(|(line, ink, meaning)| key.explain(line, ink, meaning));
        self.strokes.append(&mut key.strokes);
        self.labels.append(&mut key.labels);
        Scene::round(self.strokes, self.labels, title.into())
    }
}
