//! `infer`: the search with the best choices made, and its findings for a person to read.

use clap::Args;
use comfy_table::{ContentArrangement, Table, presets};

use super::console::{Failure, print, print_json, tell};
use super::scan::{Method, ScanArgs};
use crate::report::findings::{Answer, Finding, drawing, sentences, tables};
use crate::report::{Report, json, words};

/// Prose is wrapped at so many columns, and a network is drawn if it is no wider and has no more taxa than this.
const WIDTH: usize = 100;
const MOST_TAXA_DRAWN: usize = 60;

#[derive(Args, Debug)]
#[command(mut_arg("hmax", |arg| arg.help("The most reticulations [default: auto, which goes on until more are no better than chance]")))]
#[command(mut_arg("networks", |arg| arg.help("Which networks to search [default: galled]")))]
#[command(mut_arg("weights", |arg| arg.help("How much each 4-taxon set counts in the score [default: balanced]")))]
#[command(mut_arg("min_length", |arg| arg.help("Collapse the edges of gene trees that are shorter [default: auto, those that no site supports]")))]
pub struct InferArgs {
    #[command(flatten)]
    pub scan: ScanArgs,
}

impl InferArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut work = self.scan.begin_with(Method::Findings, |_| {})?;
        work.search(|_, _| Ok(()))?;
        work.finish(|_, report| {
            let answer = report.answer.as_ref().ok_or_else(|| Failure::new("the search is unfinished"))?;
            tell(&words::warnings(report));
            match self.scan.output.json {
                true => print_json(&json::repeatable(tables::answer(report, answer), &report.settings)),
                false => print(
                    sections(report, answer)
                        .into_iter()
                        .map(|section| section + "\n\n")
                        .chain([sentences::choices(report) + "\n"]),
                ),
            }
        })
    }
}

fn sections(report: &Report, answer: &Answer) -> Vec<String> {
    let mut sections = vec![wrapped("", &sentences::headline(report, answer))];
    for (finding, number) in answer.findings.iter().zip(1..) {
        sections
            .push(wrapped(&format!("{number}. "), &sentences::account(report, answer, finding).join(" ")));
    }
    let afterword = sentences::afterword(report, answer);
    sections.extend((!afterword.is_empty()).then(|| wrapped("", &afterword.join(" "))));
    sections.extend(table(report, answer));

    let fit = &report.fits[answer.h];
    let lines = drawing(&fit.network, &report.settings.display.outgroup, &answer.findings);
    if lines.len() <= MOST_TAXA_DRAWN && lines.iter().all(|line| line.chars().count() <= WIDTH) {
        let root = match &fit.unrootable {
            _ if report.settings.display.outgroup.is_empty() => {
                "\nThe root is arbitrary. To set it, name an --outgroup."
            }
            Some(_) => "\nThe root is arbitrary.",
            None => "",
        };
        sections.push(lines.join("\n") + root);
    }
    sections.extend(fit.unrootable.iter().map(|why| {
        let way_out = "To search only the networks that can be, add --hold-outgroup";
        wrapped("", &format!("This network cannot be rooted on the outgroup, because {why}. {way_out}."))
    }));
    sections
}

/// The findings side by side, if there are any.
pub fn table(report: &Report, answer: &Answer) -> Option<String> {
    let names = sentences::namer(report, answer);
    let row = |(finding, number): (&Finding, usize)| {
        let own = &finding.reticulation;
        [
            number.to_string(),
            names.clade(&own.donor),
            if finding.direction_is_clear { "into" } else { "with" }.into(),
            names.clade(&own.recipient),
            format!("{:.3}", own.gamma),
            finding.gamma_interval.map(|[low, high]| format!("{low:.3}–{high:.3}")).unwrap_or_default(),
            finding.p.map(words::p_value).unwrap_or_default(),
            if finding.direction_is_clear { "clear" } else { "unclear" }.into(),
        ]
    };
    let mut table = Table::new();
    table
        .load_preset(presets::NOTHING)
        .set_content_arrangement(ContentArrangement::Dynamic)
        .set_width(WIDTH as u16);
    table
        .set_header(["", "Gene flow", "", "", "γ", "95%", "p", "Direction"])
        .add_rows(answer.findings.iter().zip(1..).map(row));
    (!answer.findings.is_empty()).then(|| table.trim_fmt())
}

/// A paragraph whose lines after the first are indented as far as its `label` is long.
pub fn wrapped(label: &str, text: &str) -> String {
    let (mut lines, indent) = (vec![label.to_owned()], label.chars().count());
    // A p stays on one line with its value.
    for word in text.replace("p < ", "p\u{a0}<\u{a0}").replace(" = ", "\u{a0}=\u{a0}").split(' ') {
        let used = lines[lines.len() - 1].chars().count();
        if used > indent && used + word.chars().count() > WIDTH {
            lines.push(" ".repeat(indent));
        }
        if let Some(line) = lines.last_mut() {
            line.extend([word, " "]);
        }
    }
    lines.iter().map(|line| line.trim_end().replace('\u{a0}', " ")).collect::<Vec<_>>().join("\n")
}
