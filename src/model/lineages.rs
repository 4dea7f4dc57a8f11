//! The CFs of four lineages that enter any blob, galled or not, by following them up through it.
//!
//! The lineages make a Markov chain. A *state* says at which vertex each lineage is, given that none have
//! coalesced. From each state the lowest lineages move on: at a hybrid they choose a parent, and two on one
//! edge may coalesce, which decides the quartet. Once three are at one vertex nothing tells them apart, so
//! each quartet gets a third of that chance.
//!
//! This is the argument of the paper's S1 Text, section 1, made for any number of hybrids. It costs one step
//! for each transition between the states that can be reached.

use super::sites::time_of;
use super::{Inheritance, Rho, Route, Times};
use crate::network::{Blob, Vertex};
use crate::quartets::{Cfs, quartet_pairing};

/// What happens between one state and the next.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// One lineage, or two, leave a hybrid.
    Choose { hybrid: usize, first: Route, second: Option<Route> },
    /// Two lineages climb the edge above a vertex. If they coalesce on it, the gene shows `quartet`.
    Share { vertex: usize, quartet: usize },
}

/// One step of the chain, between two states that are given by their numbers.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub event: Event,
}

/// Every way in which four lineages can climb through a blob. It keeps its memory from one use to the next.
#[derive(Clone, Debug, Default)]
pub struct Histories {
    /// All the transitions that lead to a state come before those that leave it, so one pass finds every
    /// chance.
    pub transitions: Vec<Transition>,
    /// For each state, the chance of reaching it. [`cfs`](Self::cfs) fills this.
    pub chances: Vec<f64>,
    /// For each state, the chance of reaching it if lineages never coalesced. [`times`](Self::times) fills
    /// this, and `chances` too.
    pub chances_without_coalescence: Vec<f64>,
    /// The states still to be left, with their numbers. The lowest lineages of all are in the last.
    waiting: Vec<(State, usize)>,
    first_state: usize,
}

/// Where the four lineages are. A vertex has a greater number than those above it, so `lowest` is the
/// greatest of the `vertices`. States are sorted by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    lowest: usize,
    vertices: [usize; 4],
}

impl Histories {
    /// The number of the one state that stands for all in which three lineages have met.
    pub const MET: usize = 0;

    /// Lists the transitions for lineages that come in at these vertices.
    pub fn follow(&mut self, blob: &Blob, lineages: [usize; 4]) {
        self.transitions.clear();
        self.chances.clear();
        self.chances.push(0.0);
        self.first_state = self.state(blob, lineages);
        while let Some((State { lowest, vertices }, from)) = self.waiting.pop() {
            let mut here = (0..4).filter(|&lineage| vertices[lineage] == lowest);
            let (Some(first), second) = (here.next(), here.next()) else { continue };
            let mut go = |first_to: usize, second_to: usize, event| {
                let mut after = vertices;
                after[first] = first_to;
                second.into_iter().for_each(|second| after[second] = second_to);
                let to = self.state(blob, after);
                self.transitions.push(Transition { from, to, event });
            };
            match (blob.vertices[lowest], second) {
                (Vertex::Hybrid { feet, .. }, _) => {
                    // Bit 0 of a choice is the first lineage's parent, and bit 1 the second's.
                    for choice in 0..if second.is_some() { 4 } else { 2 } {
                        let (taken, then) = (choice % 2, choice / 2);
                        let first = Route { parent: taken, after: None };
                        let second = second.map(|_| Route { parent: then, after: Some(taken) });
                        let [first_to, second_to] = [taken, then].map(|parent| feet[usize::from(parent)]);
                        go(first_to, second_to, Event::Choose { hybrid: lowest, first, second });
                    }
                }
                (Vertex::Child { parent, .. }, Some(second)) => {
                    go(
                        parent,
                        parent,
                        Event::Share { vertex: lowest, quartet: quartet_pairing(first, second) },
                    );
                }
                _ => unreachable!("a lone lineage has moved on, and at the root all have met"),
            }
        }
    }

    /// The number of a state. Nothing can happen to a lineage that is alone on an edge, so the lowest
    /// goes straight on until it has company or a choice.
    fn state(&mut self, blob: &Blob, mut vertices: [usize; 4]) -> usize {
        let company =
            |vertices: [usize; 4], vertex| vertices.iter().filter(|&&other| other == vertex).count();
        let lowest = loop {
            // Any three of the four lineages include one of the first two.
            if vertices[..2].iter().any(|&vertex| company(vertices, vertex) >= 3) {
                return Self::MET;
            }
            let lineage = (0..4).max_by_key(|&lineage| vertices[lineage]).unwrap_or(0);
            match blob.vertices[vertices[lineage]] {
                Vertex::Child { parent, .. } if company(vertices, vertices[lineage]) == 1 => {
                    vertices[lineage] = parent
                }
                _ => break vertices[lineage],
            }
        };
        let state = State { lowest, vertices };
        match self.waiting.binary_search_by_key(&state, |&(other, _)| other) {
            Ok(place) => self.waiting[place].1,
            Err(place) => {
                self.waiting.insert(place, (state, self.chances.len()));
                self.chances.push(0.0);
                self.chances.len() - 1
            }
        }
    }

    /// The CFs of the lineages that were followed. `values` has each vertex's survival or γ.
    pub fn cfs(&mut self, values: &[f64], rho: Rho) -> Cfs {
        let mut cfs = [0.0; 3];
        self.chances.fill(0.0);
        self.chances[self.first_state] = 1.0;
        for &Transition { from, to, event } in &self.transitions {
            let reached = self.chances[from];
            self.chances[to] += reached * event.chance(values, rho);
            if let Event::Share { vertex, quartet } = event {
                cfs[quartet] += reached * (1.0 - values[vertex]);
            }
        }
        cfs.map(|cf| cf + self.chances[Self::MET] / 3.0)
    }

    /// What [`cfs`](Self::cfs) gives for gene trees, this gives for the site model.
    pub fn times(&mut self, values: &[f64], rho: Rho) -> Times {
        self.cfs(values, rho);
        let mut together = [0.0; 3];
        self.chances_without_coalescence.clear();
        self.chances_without_coalescence.resize(self.chances.len(), 0.0);
        self.chances_without_coalescence[self.first_state] = 1.0;
        for &Transition { from, to, event } in &self.transitions {
            let passed = self.chances_without_coalescence[from];
            if let Event::Share { vertex, quartet } = event {
                together[quartet] += passed * time_of(values[vertex]);
                self.chances_without_coalescence[to] += passed;
            } else {
                self.chances_without_coalescence[to] += passed * event.chance(values, rho);
            }
        }
        Times { apart: self.chances[Self::MET], together }
    }
}

impl Event {
    /// The chance of going on to the next state.
    pub fn chance(self, values: &[f64], rho: Rho) -> f64 {
        match self {
            Self::Share { vertex, .. } => values[vertex],
            Self::Choose { hybrid, first, second } => {
                let inheritance = Inheritance { gamma: values[hybrid], rho };
                inheritance.chance(first) * second.map_or(1.0, |second| inheritance.chance(second))
            }
        }
    }
}
