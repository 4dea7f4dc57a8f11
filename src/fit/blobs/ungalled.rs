//! The formulas of a blob that is not galled. No search meets one, so this is plain rather than fast.

use super::score::Results;
use super::slopes::Sink;
use super::{BlobFormulas, Kind};
use crate::fit::kernels::add;
use crate::model::{Event, Histories, Inheritance, Rho, Transition, equivalent_survival};

impl BlobFormulas {
    /// Calls `visit` with the kind, the target and the histories of each formula.
    fn each_formula(&self, mut visit: impl FnMut(Kind, usize, &mut Histories)) {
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

    pub(super) fn retrace_lineages(&self, values: &[f64], rho: Rho, sink: &mut Sink) {
        self.each_formula(|kind, target, histories| {
            histories.cfs(values, rho);
            if kind == Kind::Link {
                let (variables, slopes) = slopes(histories, values, rho, &sink.link_worth(target));
                sink.add_link(target, self.first, &variables, &slopes);
            } else {
                let mixture = sink.mixture(target);
                let (variables, slopes) = slopes(histories, values, rho, &mixture.worth);
                sink.add_mixture(&mixture, &variables, &slopes);
            }
        });
    }
}

/// The vertices on which some sums of the CFs depend, and the slopes of those sums. Going backwards,
/// each state learns what it is worth to be in it.
fn slopes<const SUMS: usize>(
    histories: &Histories,
    values: &[f64],
    rho: Rho,
    worth: &[[f64; SUMS]; 3],
) -> (Vec<u16>, Vec<[f64; SUMS]>) {
    let times = |factor: f64, sums: [f64; SUMS]| sums.map(|sum| factor * sum);
    let mut of_states = vec![[0.0; SUMS]; histories.chances.len()];
    worth.iter().for_each(|&worth| add(&mut of_states[Histories::MET], times(1.0 / 3.0, worth)));
    let (mut variables, mut slopes) = (Vec::new(), Vec::new());
    for &Transition { from, to, event } in histories.transitions.iter().rev() {
        let (reached, onward, chance) = (histories.chances[from], of_states[to], event.chance(values, rho));
        add(&mut of_states[from], times(chance, onward));
        let (vertex, slope) = match event {
            Event::Share { vertex, quartet } => {
                add(&mut of_states[from], times(1.0 - chance, worth[quartet]));
                (vertex, std::array::from_fn(|sum| chance * (onward[sum] - worth[quartet][sum])))
            }
            Event::Choose { hybrid, first, second } => {
                let at = Inheritance { gamma: values[hybrid], rho };
                let of_both =
                    |second| at.slope(first) * at.chance(second) + at.chance(first) * at.slope(second);
                (hybrid, times(second.map_or(at.slope(first), of_both), onward))
            }
        };
        // The transitions at one vertex are neighbours.
        if variables.last() != Some(&(vertex as u16)) {
            variables.push(vertex as u16);
            slopes.push([0.0; SUMS]);
        }
        add(&mut slopes[variables.len() - 1], times(reached, slope));
    }
    (variables, slopes)
}
