//! One gene's lineages, drawn inside the populations through which they passed.

use crate::figure::{Ink, Label, Line, Part, Point, Scene, Stroke};
use crate::formats::newick;
use crate::model::{Genealogy, Rho, Simulator};
use crate::network::Rooted;
use crate::random::Rng;

/// The distance from one species to the next, in pixels.
const SPACING: f64 = 104.0;
/// The distance from the present up to the root, in pixels.
const HEIGHT: f64 = 250.0;
/// The population above the root has no end, so all its time is squeezed into so many pixels.
const ABOVE_ROOT: f64 = 80.0;
const POPULATION_WIDTH: u8 = 54;
/// The distance between two lineages in one population, in pixels.
const LANE: f64 = 10.0;

/// A rooted network whose tips are all of one age, and are written from left to right.
pub struct History {
    rooted: Rooted,
    pub simulator: Simulator,
    /// For each node, x is its place across the page in pixels, and y is its age in coalescent units.
    places: Vec<Point>,
    /// For each leaf of a gene tree, its species' node.
    tips: Vec<usize>,
}

/// A gene, with the way that its lineages took.
pub struct Gene {
    tree: Genealogy,
    passages: Vec<Passage>,
}

/// The lineages that set out from a node toward its parent, or from the root.
struct Passage {
    from: usize,
    to: Option<usize>,
    lineages: Vec<usize>,
}

impl History {
    /// The species stand in the order of their names.
    pub fn new(text: &str) -> Result<Self, String> {
        let rooted = newick::parse(text).map_err(|error| error.to_string())?;
        let (simulator, children) = (Simulator::new(&rooted, Rho::INDEPENDENT, |_| 1), rooted.child_edges());
        let tips =
            simulator.names().iter().filter_map(|name| rooted.names.iter().position(|other| other == name));
        let mut places = vec![Point::default(); rooted.names.len()];
        for node in rooted.top_down().unwrap_or_default().into_iter().rev() {
            let edges = children[node].iter().map(|&edge| rooted.edges[edge]);
            let tops = edges.map(|edge| places[edge.child] + Point::new(0.0, edge.length.unwrap_or(0.0)));
            let before = simulator.names().iter().filter(|&name| *name < rooted.names[node]).count();
            places[node] = match tops.reduce(|first, second| first.mix(second, 0.5)) {
                Some(middle) => middle,
                None => Point::new(SPACING * before as f64, 0.0),
            };
        }
        Ok(Self { tips: tips.collect(), rooted, simulator, places })
    }

    pub fn gene(&self, rng: &mut Rng) -> Gene {
        let mut passages = Vec::new();
        let tree = self.simulator.watched_gene(rng, |from, to, lineages| {
            passages.push(Passage { from, to, lineages: lineages.to_vec() });
        });
        Gene { tree, passages }
    }

    /// Whether a species' lineage ever went up an edge whose top is the parent of another species.
    pub fn passes_parent_of(&self, gene: &Gene, species: &str, other: &str) -> bool {
        let leaf = self.simulator.names().iter().position(|name| name == species);
        let parent = self
            .rooted
            .edges
            .iter()
            .find(|edge| self.rooted.names[edge.child] == other)
            .map(|edge| edge.parent);
        gene.passages
            .iter()
            .any(|passage| passage.to == parent && leaf.is_some_and(|leaf| passage.lineages.contains(&leaf)))
    }

    /// The first two lineages to coalesce, each as its species, and whether they did so in the first
    /// population that held both.
    pub fn first_pair(&self, gene: &Gene) -> ([&str; 2], bool) {
        let (ages, tree) = (self.ages(gene), &gene.tree);
        let first = (self.tips.len()..ages.len())
            .min_by(|&one, &other| ages[one].total_cmp(&ages[other]))
            .unwrap_or(0);
        let leaves: Vec<usize> = (0..self.tips.len()).filter(|&leaf| tree.parents[leaf] == first).collect();
        let shared =
            gene.passages.iter().filter(|passage| leaves.iter().all(|leaf| passage.lineages.contains(leaf)));
        let [one, other] = [0, 1].map(|place| self.simulator.names()[leaves[place]].as_str());
        ([one.min(other), one.max(other)], shared.count() == 1)
    }

    /// The age of each node of a gene tree, in coalescent units.
    fn ages(&self, Gene { tree, .. }: &Gene) -> Vec<f64> {
        let mut ages = vec![0.0; tree.parents.len() + 1];
        (0..tree.parents.len()).for_each(|node| ages[tree.parents[node]] = ages[node] + tree.lengths[node]);
        ages
    }

    /// Turns one of the `places` into a point on the page, where the past is upward.
    fn on_page(&self, place: Point) -> Point {
        Point::new(place.x, -HEIGHT * place.y / self.places[0].y)
    }

    /// The middle of the population that leads from the node `from` up to `to`, at some age.
    fn within(&self, from: usize, to: Option<usize>, age: f64) -> Point {
        let (bottom, oldest) = (self.places[from], self.places[0].y);
        match to.map(|to| self.places[to]) {
            Some(top) => {
                self.on_page(bottom.mix(top, (age - bottom.y) / (top.y - bottom.y).max(f64::MIN_POSITIVE)))
            }
            None => {
                self.on_page(bottom) - Point::new(0.0, ABOVE_ROOT * (1.0 - libm::exp((oldest - age) / 1.5)))
            }
        }
    }

    /// Draws the populations, and the gene's lineages inside them. Each of the `symbols` labels an edge,
    /// which is named by the two species on either side of it.
    pub fn picture(&self, gene: &Gene, symbols: &[(&str, [&str; 2])]) -> Scene {
        let (ages, parents) = (self.ages(gene), &gene.tree.parents);
        let on_page = |node: usize| self.on_page(self.places[node]);
        let population =
            |ends: [Point; 2]| Stroke::new(ends.into(), Line::Band(POPULATION_WIDTH), Ink::Faint, Part::Key);
        let mut strokes: Vec<Stroke> =
            self.rooted.edges.iter().map(|edge| population([edge.child, edge.parent].map(on_page))).collect();
        strokes.push(population([on_page(0), on_page(0) - Point::new(0.0, ABOVE_ROOT)]));

        // Each lineage keeps to a lane, and an ancestor's lies between those of its two children.
        let middle = (self.tips.len() - 1) as f64 / 2.0;
        let mut lanes: Vec<f64> =
            self.tips.iter().map(|&tip| LANE * (self.places[tip].x / SPACING - middle)).collect();
        lanes.resize(ages.len(), 0.0);
        (0..parents.len()).for_each(|node| lanes[parents[node]] += lanes[node] / 2.0);
        // For each node of the gene tree, the points that its lineage passes on its way up.
        let mut ways = vec![Vec::new(); ages.len()];
        for Passage { from, to, lineages } in &gene.passages {
            let top = to.map_or(f64::INFINITY, |to| self.places[to].y);
            let at = |node: usize, age: f64| self.within(*from, *to, age) + Point::new(lanes[node], 0.0);
            let mut present = lineages.clone();
            present.iter().for_each(|&node| ways[node].push(at(node, self.places[*from].y)));
            // Ancestors are numbered in the order in which they arose.
            for ancestor in (self.tips.len()..ages.len()).filter(|&ancestor| ages[ancestor] < top) {
                if present.iter().any(|&node| parents.get(node) == Some(&ancestor)) {
                    let ends =
                        present.iter().copied().filter(|&node| parents[node] == ancestor).chain([ancestor]);
                    ends.for_each(|node| ways[node].push(at(ancestor, ages[ancestor])));
                    present.push(ancestor);
                }
            }
        }
        let mut labels = Vec::new();
        for (node, way) in ways.iter().enumerate() {
            let ink = if node < self.tips.len() {
                Ink::Reticulation(
                    lanes.iter().take(self.tips.len()).filter(|&&lane| lane < lanes[node]).count(),
                )
            } else {
                Ink::Plain
            };
            strokes.push(Stroke::new(way.clone(), Line::Band(3), ink, Part::Key));
            if let Some(name) = self.simulator.names().get(node) {
                let below = on_page(self.tips[node]) + Point::new(0.0, 44.0);
                labels.push(Label::new(name, 20.0, ink, Part::Taxon(node as u16)).placed(below, 0.5));
            }
        }
        let joins = ways[self.tips.len()..].iter().filter_map(|way| way.first().copied());
        strokes.push(Stroke::new(joins.collect(), Line::Dots(9), Ink::Plain, Part::Key));
        labels.extend(symbols.iter().filter_map(|&(symbol, species)| self.symbol(symbol, species)));
        Scene::round(strokes, labels, "A gene tree inside the populations of its species".into())
    }

    /// The label for the edge above the node that lies midway between two species. It stands on the edge's
    /// outer side.
    fn symbol(&self, symbol: &str, species: [&str; 2]) -> Option<Label> {
        let [left, right] = species.map(|name| self.rooted.names.iter().position(|other| other == name));
        let across = self.places[left?].x.midpoint(self.places[right?].x);
        let edge = self
            .rooted
            .edges
            .iter()
            .find(|edge| self.places[edge.child].x == across && self.places[edge.child].y > 0.0)?;
        let [bottom, top] = [edge.child, edge.parent].map(|node| self.on_page(self.places[node]));
        let outward = (top - bottom).unit().normal() * if bottom.x < top.x { -42.0 } else { 42.0 };
        Some(Label::new(symbol, 18.0, Ink::Plain, Part::Key).placed(bottom.mix(top, 0.5) + outward, 0.5))
    }
}
