//! `fit`: the search from h = 0 to hmax.

use std::collections::HashSet;
use std::io::IsTerminal;

use clap::Args;

use super::console::{Failure, print, print_json, remark, say, tell};
use super::infer;
use super::scan::{Method, ScanArgs, say_verdict};
use crate::analysis::Fit;
use crate::report::{Report, json, text, words};

#[derive(Args, Debug)]
pub struct FitArgs {
    #[command(flatten)]
    scan: ScanArgs,
}

impl FitArgs {
    pub fn run(self) -> Result<(), Failure> {
        // A program that reads the output gets it as it always was.
        let is_for_person = std::io::stdout().is_terminal() && !self.scan.output.json;
        let mut work =
            self.scan.begin_with(Method::Paper, |settings| settings.effort.examines |= is_for_person)?;
        let (mut explained, mut said) = (HashSet::new(), HashSet::new());
        work.search(|report, fit| {
            // A reticulation, or the lack of room for another, stays from one h to the next, and is explained once.
            let mut notes = words::all_notes(fit);
            notes.retain(|note| said.insert((fit.newick.clone(), note.clone())));
            let mut new = report.reticulations(fit);
            new.retain(|found| explained.insert((found.recipient.clone(), found.caveat())));
            notes.extend(new.iter().filter_map(words::identifiability_note));
            self.announce(fit, &notes)
        })?;
        work.finish(|_, report| self.conclude(report, is_for_person))
    }

    /// Says what the whole scan shows: how well the runs agree, which h is suggested, and any warnings. With
    /// `--json`, it prints the results too.
    fn conclude(&self, report: &Report, is_for_person: bool) -> Result<(), Failure> {
        say(text::agreement(report));
        say_verdict(report);
        if let Some(fit) = report.suggested_fit() {
            text::d_statistics(report, fit).into_iter().chain(text::rivals(report, fit)).for_each(remark);
        }
        tell(report.look_ahead.as_ref().map(words::look_ahead).as_slice());
        if self.scan.output.json {
            return print_json(&json::repeatable(json::scan(report), &report.settings));
        }
        let findings =
            report.answer.as_ref().filter(|_| is_for_person).and_then(|answer| infer::table(report, answer));
        print(findings.map(|table| format!("\n{table}\n")))
    }

    /// Prints the best network at one h as soon as it is known.
    fn announce(&self, fit: &Fit, notes: &[String]) -> Result<(), Failure> {
        let header = if fit.h == 0 { "h\tscore\tnewick\n" } else { "" };
        if !self.scan.output.json {
            print([format!("{header}{}\t{}\t{}\n", fit.h, fit.score, fit.newick)])?;
        }
        notes.iter().for_each(|note| remark(format_args!("h = {}: {note}", fit.h)));
        if let Some(found) = &fit.compatible {
            remark(format_args!(
                "h = {}: the best that can be rooted there scores {}: {}",
                fit.h, found.score, found.newick
            ));
        }
        Ok(())
    }
}
