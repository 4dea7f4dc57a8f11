//! What a scan goes on to ask of the network that it suggests: the examination of each reticulation, and what the user's
//! constraints have cost.

use super::Scan;
use crate::analysis::{Duel, Examination, FittedNetwork, Key, Kind, Outcome, Series, Settings};

impl<'a> Scan<'a> {
    /// The h of the network that answers the user's question, once nothing can change it. It is the suggested h, or else
    /// the highest that is not in doubt.
    pub fn answer_h(self) -> Option<usize> {
        let knows_last_h = !self.settings.effort.ends_by_itself || self.ending().is_some();
        let is_final = knows_last_h && self.finished().contains(&self.hmax) && self.is_tested();
        is_final.then(|| self.suggestion().sure_h)
    }

    pub(super) fn question_series(self) -> Vec<Series> {
        let Settings { constraints, effort, .. } = self.settings;
        let is_constrained = *constraints != constraints.lifted();
        if !(effort.compares_best && self.can_test() && (effort.examines || is_constrained)) {
            return vec![];
        }
        let Some(answer) = self.answer_h().and_then(|h| self.best(h)) else { return vec![] };
        let cost = is_constrained.then(|| Series::of(self.cost_key(answer), 1));
        let examinations =
            effort.examines.then(|| Series::of(self.examination_key(answer), answer.reticulations));
        cost.into_iter().chain(examinations).collect()
    }

    /// The examination of the reticulation at some place among those of the best network at an h.
    pub fn examination(self, h: usize, place: usize) -> Option<&'a Examination> {
        match self.results.get(&self.examination_key(self.best(h)?), place)? {
            Outcome::Examination(examination) => Some(examination),
            _ => None,
        }
    }

    /// The best network at an h, against the best that is free of the user's constraints.
    pub fn cost_of_constraints(self, h: usize) -> Option<&'a Duel> {
        self.results.get(&self.cost_key(self.best(h)?), 0)?.duel()
    }

    fn examination_key(self, best: &FittedNetwork) -> Key {
        self.key(self.space(), Kind::Examinations { newick: best.newick.clone() })
    }

    fn cost_key(self, best: &FittedNetwork) -> Key {
        self.key(self.space(), Kind::CostOfConstraints { newick: best.newick.clone() })
    }
}
