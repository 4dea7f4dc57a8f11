//! What is said of findings: the finding first, in a biologist's words, and the arithmetic after it.

use super::{Answer, Caution, Finding, Judgement, Namer, Shortfall, is_same_way};
use crate::analysis::{Alternative, Hypothesis, LOW_SUPPORT, Omission};
use crate::assess::{Reason, SIGNIFICANCE_LEVEL};
use crate::formats::wording::{counted, listed};
use crate::input::Note;
use crate::model::{Evidence, Weighting};
use crate::report::Report;
use crate::report::words::{self, p_phrase};

/// Where γ may be this much, the other parent is as much a part of the finding as the donor is.
const NEARLY_HALF: f64 = 0.4;
/// A network that scores so many times what sampling would leave is said to be incomplete.
const MUCH_MISFIT: f64 = 3.0;
/// So many other donors or recipients are named.
const MOST_OTHERS: usize = 2;

/// The paragraph for a paper's results. It claims no more than the findings do.
pub fn results(report: &Report, answer: &Answer) -> String {
    let each = answer.findings.iter().map(|finding| account(report, answer, finding).join(" "));
    [headline(report, answer)]
        .into_iter()
        .chain(each)
        .chain(afterword(report, answer))
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn headline(report: &Report, answer: &Answer) -> String {
    let suggestion = &report.verdict.suggestion;
    let found = match answer.findings.len() {
        0 => "No gene flow stands out".into(),
        1 => "One case of gene flow stands out".into(),
        count => format!("{count} cases of gene flow stand out"),
    };
    match suggestion.reason {
        Reason::NothingTried | Reason::CutShort => words::suggestion(suggestion),
        _ if !suggestion.is_tested => {
            format!(
                "{found} by the scores alone. These data have no gene counts or too few blocks, so nothing could be tested."
            )
        }
        _ if answer.findings.is_empty() => {
            format!("{found}: a tree explains these data as well as chance allows.")
        }
        _ => format!("{found}."),
    }
}

/// What was not found, and what could not have been.
pub fn afterword(report: &Report, answer: &Answer) -> Vec<String> {
    let suggestion = &report.verdict.suggestion;
    let others = report.fits[answer.h].network.h() - answer.findings.len();
    let beyond = match suggestion.reason {
        Reason::NoneStandsOut { least_gamma, .. } => least_gamma.map(words::power),
        Reason::StandOut { next_p: Some(p), .. } if suggestion.withheld.is_none() => {
            Some(format!("Another would explain no more than chance ({}).", p_phrase(p)))
        }
        Reason::StillGaining { hmax, .. } => {
            Some(format!("The search ended at h = {hmax}, and there may be more."))
        }
        Reason::NothingTried | Reason::CutShort | Reason::StandOut { .. } => None,
        _ => Some(words::suggestion(suggestion)),
    };
    let sentences = [
        (others > 0).then(|| format!("The network also has {} too weak to claim.", counted(others, "reticulation"))),
        answer.misfit.filter(|&misfit| misfit > MUCH_MISFIT && !answer.findings.is_empty()).map(|misfit| {
            format!(
                "The network leaves {misfit:.0} times the misfit that sampling would, so it is not the whole history. \
                 Donors, directions and shares are less sure than they look."
            )
        }),
        beyond,
        suggestion.withheld.map(|(h, doubt)| words::withheld(h, doubt)),
    ];
    sentences.into_iter().flatten().collect()
}

pub fn namer(report: &Report, answer: &Answer) -> Namer {
    Namer::new(&report.fits[answer.h].network, &report.settings.display.outgroup)
}

/// All the sentences on one finding.
pub fn account(report: &Report, answer: &Answer, finding: &Finding) -> Vec<String> {
    let names = namer(report, answer);
    let doubts = doubts(finding, &names, report.study.evidence());
    [claim(finding, &names)].into_iter().chain(doubts).collect()
}

/// Who, with whom, how much and how surely.
pub fn claim(finding: &Finding, names: &Namer) -> String {
    let own = &finding.reticulation;
    let [recipient, donor, sister] =
        [&own.recipient, &own.donor, &own.major_sister].map(|taxa| names.lineage(taxa));
    let p = finding.p.map(|p| format!(" ({})", p_phrase(p))).unwrap_or_default();
    let share = share(finding);
    if finding.direction_is_clear {
        let is_near_half = finding.gamma_interval.is_some_and(|[_, high]| high >= NEARLY_HALF);
        let other = if is_near_half {
            format!(" The other parent is related to {}.", sister.replace("the ancestor of ", ""))
        } else {
            String::new()
        };
        return format!("Genes flowed from {donor} into {recipient}{p}, and make up {share}.{other}");
    }
    let is_same_pair = |other: &Alternative| {
        let theirs = [&other.recipient, &other.donor];
        theirs.contains(&&own.recipient) && theirs.contains(&&own.donor)
    };
    let exchange = match finding.alternatives.iter().all(is_same_pair) {
        true => "Genes were exchanged between".into(),
        false if names.is_everything(&own.clade) => "Genes were exchanged, most likely between".into(),
        false => format!("Genes were exchanged among {}, most likely between", names.clade(&own.clade)),
    };
    format!(
        "{exchange} {recipient} and {donor}{p}, but the data cannot say in which direction. If {recipient} received them, \
         they make up {share}."
    )
}

/// Such as "21% of its genome (95% interval 15% to 27%)".
fn share(finding: &Finding) -> String {
    let per_cent = |gamma: f64| match 100.0 * gamma {
        small @ 0.01..0.95 => format!("{small:.1}%"),
        other => format!("{other:.0}%"),
    };
    let own = &finding.reticulation;
    match finding.gamma_interval.map(|ends| ends.map(per_cent)) {
        Some([low, high]) if own.gamma_range.is_some() => {
            format!("anywhere from {low} to {high} of its genes")
        }
        Some([low, high]) => format!("{} of its genes (95% interval {low} to {high})", per_cent(own.gamma)),
        None => format!("about {} of its genes", per_cent(own.gamma)),
    }
}

fn doubts(finding: &Finding, names: &Namer, evidence: Evidence) -> Vec<String> {
    let own = &finding.reticulation;
    let same_way =
        || finding.alternatives.iter().filter(|other| finding.direction_is_clear && is_same_way(own, other));
    let could_be = |role: &str, others: Vec<&Vec<String>>| {
        let mut named: Vec<String> = Vec::new();
        for lineage in others.into_iter().map(|taxa| names.lineage(taxa)) {
            named.extend((!named.contains(&lineage) && named.len() < MOST_OTHERS).then_some(lineage));
        }
        (!named.is_empty()).then(|| format!("The {role} could also be {}.", named.join(", or ")))
    };
    let other_donors = same_way()
        .map(|other| &other.donor)
        .filter(|&donor| ![&own.donor, &own.major_sister].contains(&donor));
    let other_recipients =
        same_way().map(|other| &other.recipient).filter(|&recipient| *recipient != own.recipient);

    let omissions = omissions_of_note(finding, evidence);
    let sentences = [
        could_be("donor", other_donors.collect()),
        could_be("recipient", other_recipients.collect()),
        match &finding.single_samples[..] {
            [] => None,
            [name] => Some(format!("It rests on a single sample, {name}.")),
            several => Some(format!("It rests on a single sample each of {}.", names.clade(several))),
        },
        (!omissions.is_empty()).then(|| format!("It does not survive {}.", omissions.join(", or "))),
    ];
    sentences.into_iter().flatten().chain(finding.cautions.iter().map(|&one| caution(one).into())).collect()
}

/// What it does not survive, but for the loss of a single sample. That it goes with its own recipient or a parent is no news.
pub fn omissions_of_note(finding: &Finding, evidence: Evidence) -> Vec<String> {
    let own = &finding.reticulation;
    let ends = [&own.recipient, &own.donor, &own.major_sister];
    let is_news = |omission: &&Omission| match omission {
        Omission::Taxon(name) => {
            !finding.single_samples.contains(name) && !ends.iter().any(|end| **end == [name.clone()])
        }
        _ => true,
    };
    finding.sensitive_to.iter().filter(is_news).map(|one| omission(one, evidence)).collect()
}

pub fn omission(omission: &Omission, evidence: Evidence) -> String {
    match (omission, evidence) {
        (Omission::Taxon(name), _) => format!("leaving out {name}"),
        (Omission::WeakEdges, _) => format!("collapsing the edges with support below {LOW_SUPPORT}%"),
        (Omission::Units(1), Evidence::Genes) => "dropping the one gene that favours it most".into(),
        (Omission::Units(few), Evidence::Genes) => format!("dropping the {few} genes that favour it most"),
        (Omission::Units(_), Evidence::Sites) => "dropping the stretch of sites that favours it most".into(),
    }
}

pub fn caution(caution: Caution) -> &'static str {
    match caution {
        Caution::Contamination => "A distant donor into one sample is also what contamination looks like.",
        Caution::LongBranches => {
            "The recipient is on a long branch, and is drawn toward another, so long-branch attraction could give this too."
        }
        Caution::IntoOutgroup => {
            "Doubt it: the recipient is in the outgroup, and a lineage that evolves fast is drawn toward the outgroup \
             with no gene flow at all."
        }
    }
}

/// The choices that bear on the result, in one sentence.
pub fn choices(report: &Report) -> String {
    let (settings, study) = (&report.settings, &report.study);
    let parts = [
        Some(match settings.model.weighting {
            Weighting::Genes => "weights by genes".into(),
            other => format!("{} weights", other.name()),
        }),
        Some(format!("{} networks", settings.constraints.networks.name())),
        Some(if settings.effort.ends_by_itself {
            "an automatic h".into()
        } else {
            format!("h up to {}", settings.effort.hmax)
        }),
        (!study.account.origins.estimated_trees.is_empty()).then(|| "gene trees estimated here".into()),
        study
            .genes()
            .iter()
            .any(|gene| gene.gives_thirds())
            .then(|| "any unsupported edges collapsed".into()),
        (study.evidence() == Evidence::Sites).then(|| "site patterns".into()),
        (settings.constraints != settings.constraints.lifted()).then(|| "your constraints".into()),
    ];
    format!("Found with {}.", parts.into_iter().flatten().collect::<Vec<String>>().join(", "))
}

/// The warning that the user's constraints cost clearly more than chance, if they do.
pub fn cost_of_constraints(report: &Report) -> Option<Note> {
    let cost = report.cost_of_constraints.as_ref().filter(|cost| cost.p < SIGNIFICANCE_LEVEL)?;
    Some(Note::warning(format!(
        "The constraints cost more than chance: without them, a network as large scores {:.1} better ({}).",
        cost.difference(),
        p_phrase(cost.p)
    )))
}

/// Whether the user's network is worse than the best.
pub fn shortfall(found: &Shortfall) -> String {
    let (difference, p) = (found.difference(), p_phrase(found.p));
    let best = format!(
        "the best network found, which has {}",
        counted(found.duel.better.reticulations, "reticulation")
    );
    match found.p < SIGNIFICANCE_LEVEL {
        true => format!("The data reject this network ({p}). It scores {difference:.1} worse than {best}."),
        false if difference < 0.05 => {
            format!("The data do not reject this network: it fits at least as well as {best}.")
        }
        false => format!(
            "The data do not reject this network ({p}). It scores {difference:.1} worse than {best}, and chance could give that."
        ),
    }
}

/// Whether the user's suspect is a hybrid.
pub fn judgement(hypothesis: &Hypothesis, found: &Judgement, outgroup: &[String]) -> String {
    let of_parents = |name: &dyn Fn(&[String]) -> String| {
        hypothesis
            .parents
            .as_ref()
            .map(|[first, second]| format!(" of {} and {}", name(first), name(second)))
            .unwrap_or_default()
    };
    let Some((finding, network)) = found.finding.as_ref().zip(found.network.as_ref()) else {
        let (suspect, parents) = (listed(&hypothesis.hybrid), of_parents(&|taxa| listed(taxa)));
        return format!(
            "The data cannot show {suspect} to be a hybrid{parents}: quartets do not detect such a reticulation in this network."
        );
    };
    let (names, own) = (Namer::new(network, outgroup), &finding.reticulation);
    let (suspect, parents) = (names.lineage(&hypothesis.hybrid), of_parents(&|taxa| names.lineage(taxa)));
    let (p, inheritance) =
        (p_phrase(found.p), format!("{} from {}", share(finding), names.lineage(&own.donor)));
    match &found.rival {
        _ if found.p < SIGNIFICANCE_LEVEL => {
            format!("Yes: {suspect} is a hybrid{parents} ({p}), with {inheritance}.")
        }
        Some(rival) if finding.p.is_some_and(|p| p < SIGNIFICANCE_LEVEL) => format!(
            "Not shown: there was gene flow, but the data cannot tell {suspect} as a hybrid{parents} from flow out of {} into {} \
             ({p}). If it is one, it has {inheritance}.",
            names.lineage(&rival.donor),
            names.lineage(&rival.recipient)
        ),
        _ => format!(
            "No: the data do not show {suspect} to be a hybrid{parents} ({p}). If it is one, it has {inheritance}."
        ),
    }
}
