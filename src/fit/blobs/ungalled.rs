//! The formulas of a blob that is not galled. No search meets one, so this is plain rather than fast.

use super::score::Results;
use super::slopes::Sink;
use super::{BlobFormulas, Kind};
use crate::fit::kernels::{add, ln};
use crate::model::{Event, Evidence, Histories, Inheritance, Rho, Transition, equivalent_survival};

impl BlobFormulas {
    /// Calls `visit` with the kind, the target and the histories of each formula.
    pub(super) fn each_formula(&self, mut visit: impl FnMut(Kind, usize, &mut Histories)) {
        let mut histories = Histories::default();
        for batch in &self.batches {
            for formula in &self.formulas[batch.formulas.clone()] {
                histories.follow(&self.blob, [0, 1, 2, 3].map(|lineage| formula.variables[lineage].into()));
                visit(batch.kind, formula.target as usize, &mut histories);
            }
        }
    }

    pub(super) fn follow_lineages(&self, values: &[f64], rho: Rho, results: &mut Results) {
        self.each_formula(|kind, target, histories| {
            let cfs = histories.cfs(values, rho);
            match kind {
                Kind::Link => results.links[target] = equivalent_survival(cfs),
                Kind::Mixture => results.mixtures[target..][..3].copy_from_slice(&cfs),
            }
        });
    }

    pub(super) fn retrace_lineages(&self, values: &[f64], rho: Rho, evidence: Evidence, sink: &mut Sink) {
        self.each_formula(|kind, target, histories| {
            histories.times(values, rho);
            let variables = variables(histories);
            if evidence == Evidence::Sites {
                sink.add_times(kind, target, self.first, &variables, |worth| {
                    let mut total =
                        slopes(histories, values, rho, Pass::Coalescing, worth.apart, &[[0.0; 4]; 3]);
                    let of_times = slopes(histories, values, rho, Pass::Timing, [0.0; 4], &worth.together);
                    total.iter_mut().zip(of_times).for_each(|(total, slope)| add(total, slope));
                    total
                });
            } else if kind == Kind::Link {
                sink.add_link(
                    target,
                    self.first,
                    &variables,
                    &of_cfs(histories, values, rho, &sink.link_worth(target)),
                );
            } else {
                let mixture = sink.mixture(target);
                sink.add_mixture(&mixture, &variables, &of_cfs(histories, values, rho, &mixture.worth));
            }
        });
    }
}

/// What two lineages on one edge are taken to do.
#[derive(Clone, Copy)]
enum Pass {
    /// They may coalesce, which earns their quartet's worth and ends the history.
    Coalescing,
    /// They earn that worth for each unit of time, and go on.
    Timing,
}

fn vertex_of(transition: &Transition) -> u16 {
    let (Event::Share { vertex, .. } | Event::Choose { hybrid: vertex, .. }) = transition.event;
    vertex as u16
}

/// The vertices on which the histories depend, from the top. The transitions at one vertex are neighbours.
fn variables(histories: &Histories) -> Vec<u16> {
    let mut variables: Vec<u16> = histories.transitions.iter().rev().map(vertex_of).collect();
    variables.dedup();
    variables
}

/// The slopes of some sums of the CFs.
fn of_cfs<const SUMS: usize>(
    histories: &Histories,
    values: &[f64],
    rho: Rho,
    worth: &[[f64; SUMS]; 3],
) -> Vec<[f64; SUMS]> {
    let of_meeting = std::array::from_fn(|sum| worth.iter().map(|worth| worth[sum]).sum::<f64>() / 3.0);
    slopes(histories, values, rho, Pass::Coalescing, of_meeting, worth)
}

/// For each of the [`variables`], the slopes of some sums, in which it is worth `of_meeting` that three lineages
/// meet. Going backwards, each state learns what it is worth to be in it.
fn slopes<const SUMS: usize>(
    histories: &Histories,
    values: &[f64],
    rho: Rho,
    pass: Pass,
    of_meeting: [f64; SUMS],
    worth: &[[f64; SUMS]; 3],
) -> Vec<[f64; SUMS]> {
    let times = |factor: f64, sums: [f64; SUMS]| sums.map(|sum| factor * sum);
    let reached = if let Pass::Timing = pass { &histories.passages } else { &histories.chances };
    let mut of_states = vec![[0.0; SUMS]; reached.len()];
    of_states[Histories::MET] = of_meeting;
    let mut of_transition = |&Transition { from, to, event }: &Transition| {
        let (onward, chance) = (of_states[to], event.chance(values, rho));
        let (going_on, earned, slope) = match (event, pass) {
            (Event::Share { quartet, .. }, Pass::Coalescing) => {
                let slope = std::array::from_fn(|sum| chance * (onward[sum] - worth[quartet][sum]));
                (chance, times(1.0 - chance, worth[quartet]), slope)
            }
            (Event::Share { quartet, .. }, Pass::Timing) => {
                (1.0, times(-ln(chance), worth[quartet]), times(-1.0, worth[quartet]))
            }
            (Event::Choose { hybrid, first, second }, _) => {
                let at = Inheritance { gamma: values[hybrid], rho };
                let of_both =
                    |second| at.slope(first) * at.chance(second) + at.chance(first) * at.slope(second);
                (chance, [0.0; SUMS], times(second.map_or(at.slope(first), of_both), onward))
            }
        };
        add(&mut of_states[from], times(going_on, onward));
        add(&mut of_states[from], earned);
        times(reached[from], slope)
    };
    let at_vertices = histories.transitions.chunk_by(|first, second| vertex_of(first) == vertex_of(second));
    let of_vertex = |transitions: &[Transition]| {
        let mut total = [0.0; SUMS];
        transitions.iter().rev().for_each(|transition| add(&mut total, of_transition(transition)));
        total
    };
    at_vertices.rev().map(of_vertex).collect()
}
