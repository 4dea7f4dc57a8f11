//! The user's own question about the suggested network, and the reply to it.

use super::State;
use crate::analysis::{Outcome, Request};
use crate::report::findings::{Judgement, Shortfall, sentences};

#[derive(Clone, Debug, PartialEq)]
pub struct Reply {
    pub sentence: String,
    /// The best network in which the suspect is a hybrid.
    pub newick: Option<String>,
}

impl<B> State<B> {
    /// There is none until the question has been worked out.
    pub(super) fn find_reply(&self) -> Option<Reply> {
        let (question, analysis) = (self.question.as_ref()?, self.analysis.as_ref()?);
        let allowance = analysis.scan().allowance()?;
        match (question, analysis.answer(question)?) {
            (Request::Hypothesis(hypothesis), Outcome::Hypothesis(fit)) => {
                let found =
                    Judgement::of(hypothesis, fit.as_ref(), allowance, (analysis.study(), &self.coverage));
                Some(Reply {
                    sentence: sentences::judgement(hypothesis, &found, &self.settings.display.outgroup),
                    newick: fit.as_ref().map(|fit| fit.found.newick.clone()),
                })
            }
            (_, Outcome::Duel(duel)) => {
                Some(Reply { sentence: sentences::shortfall(&Shortfall::of(duel, allowance)), newick: None })
            }
            _ => None,
        }
    }
}
