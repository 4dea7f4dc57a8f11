//! `test`: the user's own hypothesis, against the network that `infer` finds.

use clap::{ArgGroup, Args};

use super::console::{Failure, print, print_json, remark, tell};
use super::infer::{InferArgs, wrapped};
use super::network_file::NetworkFile;
use super::scan::{Method, RunningAnalysis};
use crate::analysis::{Analysis, Hypothesis, Outcome, Request};
use crate::formats::wording::listed;
use crate::input::Study;
use crate::report::findings::{Judgement, Shortfall, sentences, tables};
use crate::report::{Report, json, words};

#[derive(Args, Debug)]
#[command(group(ArgGroup::new("question").required(true).args(["hybrid", "network"])))]
pub struct TestArgs {
    /// Is this taxon, or the ancestor of this clade, a hybrid?
    #[arg(long, value_name = "X|A,B", help_heading = "Question")]
    hybrid: Option<String>,
    /// And are these its parents? Each is a taxon, or a clade such as A,B
    #[arg(long, value_names = ["A", "B"], num_args = 2, requires = "hybrid", conflicts_with = "network", help_heading = "Question")]
    parents: Vec<String>,
    /// Is this network worse than the best by more than chance? (FILE:2 for a file's second)
    #[arg(long, value_name = "FILE", help_heading = "Question")]
    network: Option<NetworkFile>,
    #[command(flatten)]
    infer: InferArgs,
}

impl TestArgs {
    pub fn run(self) -> Result<(), Failure> {
        let given = self.network.as_ref().map(NetworkFile::one).transpose()?;
        let mut work =
            self.infer.scan.begin_with(Method::Findings, |settings| settings.effort.examines = false)?;
        let study = work.analysis.study();
        let request = match given {
            Some(given) => {
                let shared = study.shared_with(&given)?;
                tell(&shared.notes);
                Request::Duel { newick: shared.network.to_string() }
            }
            None => Request::Hypothesis(self.hypothesis(study)),
        };
        work.analysis.allows(&request)?;
        work.search(|_, _| Ok(()))?;
        if let Request::Hypothesis(hypothesis) = &request {
            hold_together(&mut work, &hypothesis.hybrid)?;
        }
        let plan = work.analysis.ask(&request)?;
        work.run_check("Testing", plan)?;
        work.finish(|analysis, report| self.print(analysis, report, &request))
    }

    fn hypothesis(&self, study: &Study) -> Hypothesis {
        let taxa = |list: &String| {
            let mut taxa = study.taxa_in(std::slice::from_ref(list));
            taxa.sort();
            taxa
        };
        let parents = <&[String; 2]>::try_from(&self.parents[..]).ok().map(|both| both.each_ref().map(taxa));
        Hypothesis { hybrid: self.hybrid.as_ref().map(taxa).unwrap_or_default(), parents }
    }

    fn print(&self, analysis: &Analysis, report: &Report, request: &Request) -> Result<(), Failure> {
        tell(&words::warnings(report));
        let (sentence, fields) = match (request, analysis.answer(request), analysis.scan().allowance()) {
            (Request::Hypothesis(hypothesis), Some(Outcome::Hypothesis(fit)), Some(allowance)) => {
                let found =
                    Judgement::of(hypothesis, fit.as_ref(), allowance, (&report.study, &report.coverage));
                let sentence = sentences::judgement(hypothesis, &found, &report.settings.display.outgroup);
                (sentence, tables::judgement(report, hypothesis, &found))
            }
            (_, Some(Outcome::Duel(duel)), Some(allowance)) => {
                let found = Shortfall::of(duel, allowance);
                (sentences::shortfall(&found), tables::shortfall(&found))
            }
            _ => return Err(Failure::new("the test is unfinished")),
        };
        match self.infer.scan.output.json {
            true => print_json(&json::repeatable(fields, &report.settings)),
            false => print([wrapped("", &sentence), "\n".into()]),
        }
    }
}

/// If the suspects are no clade of the network that was found, searches again among those in which they are.
fn hold_together(work: &mut RunningAnalysis, suspects: &[String]) -> Result<(), Failure> {
    let Some(settings) = work.analysis.settings_with_clade(suspects) else { return Ok(()) };
    remark(format_args!(
        "{} are no clade of the best network. Searching again, with the constraint that they are.",
        listed(suspects)
    ));
    work.hmax = settings.effort.hmax;
    work.analysis.choose(settings)?;
    work.search(|_, _| Ok(()))
}
