//! The formulas of a blob that is not galled. No search meets one, so this is plain rather than fast.
//!
//! The values come straight from the model's [`Histories`]. The derivatives come from one backward pass over
//! the same transitions, as in the forward–backward algorithm for a Markov chain.

use super::accumulator::Accumulator;
use super::{BlobFormulas, Kind, Results};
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

    pub(super) fn evaluate_ungalled(&self, values: &[f64], rho: Rho, results: &mut Results) {
        self.each_formula(|kind, target, histories| {
            let cfs = histories.cfs(values, rho);
            match kind {
                Kind::Link => results.links[target] = equivalent_survival(cfs),
                Kind::Mixture => results.mixtures[target..][..3].copy_from_slice(&cfs),
            }
        });
    }

    pub(super) fn differentiate_ungalled(
        &self,
        values: &[f64],
        rho: Rho,
        evidence: Evidence,
        accumulator: &mut Accumulator,
    ) {
        self.each_formula(|kind, target, histories| {
            histories.times(values, rho);
            let variables = variables(histories);
            if evidence == Evidence::Sites {
                accumulator.add_times(kind, target, self.first, &variables, |coefficients| {
                    let mut total =
                        slopes(histories, values, rho, Pass::Coalescing, coefficients.apart, &[[0.0; 4]; 3]);
                    let of_times =
                        slopes(histories, values, rho, Pass::Timing, [0.0; 4], &coefficients.together);
                    total.iter_mut().zip(of_times).for_each(|(total, slope)| add(total, slope));
                    total
                });
            } else if kind == Kind::Link {
                accumulator.add_link(
                    target,
                    self.first,
                    &variables,
                    &slopes_of_cfs(histories, values, rho, &accumulator.link_coefficients(target)),
                );
            } else {
                let mixture = accumulator.mixture_sums(target);
                accumulator.add_mixture(
                    &mixture,
                    &variables,
                    &slopes_of_cfs(histories, values, rho, &mixture.coefficients),
                );
            }
        });
    }
}

/// What two lineages on one edge are taken to do.
#[derive(Clone, Copy)]
enum Pass {
    /// They may coalesce, which adds their quartet's coefficient to each sum and ends the history.
    Coalescing,
    /// They add that coefficient for each unit of time that they spend together, and go on.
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

/// The derivatives of sums of the CFs that have these `coefficients`, with respect to each of the
/// [`variables`].
fn slopes_of_cfs<const SUMS: usize>(
    histories: &Histories,
    values: &[f64],
    rho: Rho,
    coefficients: &[[f64; SUMS]; 3],
) -> Vec<[f64; SUMS]> {
    let of_meeting = std::array::from_fn(|sum| {
        coefficients.iter().map(|coefficients| coefficients[sum]).sum::<f64>() / 3.0
    });
    slopes(histories, values, rho, Pass::Coalescing, of_meeting, coefficients)
}

/// The derivatives of some sums with respect to each of the [`variables`]. A history in which three lineages
/// meet adds `of_meeting` to them.
///
/// Going backwards, `of_states` gets what each state can expect to add from there on. A transition's part of
/// a derivative is the chance of reaching it, times the change that its variable makes to that expectation.
fn slopes<const SUMS: usize>(
    histories: &Histories,
    values: &[f64],
    rho: Rho,
    pass: Pass,
    of_meeting: [f64; SUMS],
    coefficients: &[[f64; SUMS]; 3],
) -> Vec<[f64; SUMS]> {
    let scaled = |factor: f64, sums: [f64; SUMS]| sums.map(|sum| factor * sum);
    let reached =
        if let Pass::Timing = pass { &histories.chances_without_coalescence } else { &histories.chances };
    let mut of_states = vec![[0.0; SUMS]; reached.len()];
    of_states[Histories::MET] = of_meeting;
    let mut of_transition = |&Transition { from, to, event }: &Transition| {
        let (onward, chance) = (of_states[to], event.chance(values, rho));
        let (going_on, added, slope) = match (event, pass) {
            (Event::Share { quartet, .. }, Pass::Coalescing) => {
                let slope = std::array::from_fn(|sum| chance * (onward[sum] - coefficients[quartet][sum]));
                (chance, scaled(1.0 - chance, coefficients[quartet]), slope)
            }
            (Event::Share { quartet, .. }, Pass::Timing) => {
                (1.0, scaled(-ln(chance), coefficients[quartet]), scaled(-1.0, coefficients[quartet]))
            }
            (Event::Choose { hybrid, first, second }, _) => {
                let at = Inheritance { gamma: values[hybrid], rho };
                let of_both =
                    |second| at.slope(first) * at.chance(second) + at.chance(first) * at.slope(second);
                (chance, [0.0; SUMS], scaled(second.map_or(at.slope(first), of_both), onward))
            }
        };
        add(&mut of_states[from], scaled(going_on, onward));
        add(&mut of_states[from], added);
        scaled(reached[from], slope)
    };
    let at_vertices = histories.transitions.chunk_by(|first, second| vertex_of(first) == vertex_of(second));
    let of_vertex = |transitions: &[Transition]| {
        let mut total = [0.0; SUMS];
        transitions.iter().rev().for_each(|transition| add(&mut total, of_transition(transition)));
        total
    };
    at_vertices.rev().map(of_vertex).collect()
}
