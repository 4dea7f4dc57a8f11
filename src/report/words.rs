//! The sentences that both front ends say of an analysis.

use super::Report;
use crate::analysis::{CrossValidation, Ending, Fit, FitNote, LookAhead};
use crate::assess::{Doubt, Reason, Reticulation, Suggestion};
use crate::balance::FEW_TAXA;
use crate::data::Dataset;
use crate::formats::wording::{counted, listed};
use crate::input::{Note, Remedy, Study};
use crate::model::{Evidence, Weighting};
use crate::network::MAX_LEVEL;

/// A p-value as a paper gives it.
pub fn p_value(p: f64) -> String {
    match p {
        ..1e-99 => "< 1e-99".into(),
        ..0.001 => format!("{p:.1e}"),
        _ => format!("{p:.3}"),
    }
}

/// A p-value as a sentence gives it, such as "p = 0.02" or "p < 0.001".
pub fn p_phrase(p: f64) -> String {
    match p {
        ..0.001 => "p < 0.001".into(),
        ..0.0995 => format!("p = {p:.3}"),
        ..0.9 => format!("p = {p:.2}"),
        _ => "p > 0.9".into(),
    }
}

/// Such as "2 reticulations stand out (each p < 0.001)".
fn stand_out(count: usize, greatest_p: f64) -> String {
    match count {
        1 => format!("One reticulation stands out ({})", p_phrase(greatest_p)),
        _ => format!("{count} reticulations stand out (each {})", p_phrase(greatest_p).replace('=', "≤")),
    }
}

/// What would have been missed, given the γ that would typically have stood out.
pub fn power(least_gamma: f64) -> String {
    let about = match least_gamma {
        ..0.095 => format!("{:.2}", least_gamma.max(0.01)),
        ..0.45 => format!("{least_gamma:.1}"),
        _ => return "These data are too few, or fit too poorly, to show even strong gene flow between near relatives.".into(),
    };
    format!("Gene flow between near relatives would typically have been missed at a γ below about {about}.")
}

pub fn withheld(h: usize, doubt: Doubt) -> String {
    match doubt {
        Doubt::EdgesOfNoLength => format!(
            "The gain at h = {h} is no evidence of gene flow: it is gone once the gene trees' edges of no length are collapsed."
        ),
        Doubt::EqualMinorCfs => format!(
            "At h = {h} one more reticulation gains more than chance, but it leaves the two minor CFs of each set about equal. A triangle does \
             that, and so do errors in the gene trees and repeated mutations, so it is not claimed."
        ),
    }
}

/// Why the scan suggests an h, or none.
pub fn suggestion(Suggestion { reason, withheld: doubt, .. }: &Suggestion) -> String {
    let sentence = match *reason {
        Reason::NothingTried => "Unclear: no h above 0 has been tried.".into(),
        Reason::CutShort => {
            "Unclear: the limit on fits cut the search short, so its scores are no guide to h.".into()
        }
        Reason::NotLevelledOff { hmax } => {
            format!("Unclear: the score has not levelled off by h = {hmax}. Try more reticulations.")
        }
        Reason::CloseCall { strict, lenient, gain, chance, needed } => format!(
            "Unclear between h = {strict} and h = {lenient}: the step to {lenient} gains {gain:.1}. Chance alone gives \
             up to about {chance:.1}, and to stand out a step must gain over {needed:.1}."
        ),
        Reason::MayBeNoise { h, gain } => {
            format!(
                "Unclear: the step to h = {h} gains {gain:.1}, which may be noise. An ngenes column would tell."
            )
        }
        Reason::NoBend { later, needed } => {
            format!(
                "No reticulation stands out: none gains more than {later:.1}, and it would take {needed:.1}."
            )
        }
        Reason::Bend { h, gain, later, needed } => format!(
            "The score falls sharply up to h = {h} (by {gain:.1} in the last step), then slowly: by {later:.1} at most, \
             where it would take {needed:.1} to stand out."
        ),
        Reason::NothingLeft { h, gain } => {
            format!("The step to h = {h} gains {gain:.1}, and leaves no more than chance would.")
        }
        Reason::NoneStandsOut { least_p, least_gamma } => {
            let best = least_p.map(|p| format!(" (the best has {})", p_phrase(p))).unwrap_or_default();
            let missed = least_gamma.map(|gamma| format!(" {}", power(gamma))).unwrap_or_default();
            format!("No reticulation stands out{best}.{missed}")
        }
        Reason::StandOut { h, count, greatest_p, next_p } => {
            let beside = match h - count {
                0 => String::new(),
                others => format!(", beside {others} too weak to claim"),
            };
            let next = next_p.filter(|_| doubt.is_none());
            let next =
                next.map(|p| format!(" Another explains no more than chance would ({}).", p_phrase(p)));
            format!("{}, at h = {h}{beside}.{}", stand_out(count, greatest_p), next.unwrap_or_default())
        }
        Reason::StillGaining { hmax, count, greatest_p } => format!(
            "Unclear: the score has not levelled off by h = {hmax}. There, {}, and there may be more. Try more reticulations.",
            stand_out(count, greatest_p).replace("One ", "one ")
        ),
    };
    match *doubt {
        Some((h, doubt)) => format!("{sentence} {}", withheld(h, doubt)),
        None => sentence,
    }
}

pub fn fit_note(note: &FitNote) -> String {
    let has_only = |count| format!("This network has {}", counted(count, "reticulation"));
    match *note {
        FitNote::NoRoom { reticulations, space } => {
            format!(
                "{}: there is no room for another in a {} network.",
                has_only(reticulations),
                space.name()
            )
        }
        FitNote::NoGain { reticulations } => {
            format!("{}: another does not improve the fit.", has_only(reticulations))
        }
        FitNote::CutShort => "The limit on fits ended some runs while moves were still to be tried.".into(),
    }
}

/// A fit's notes, followed by the reason why its network is not rooted on the outgroup, if it is not.
pub fn all_notes(fit: &Fit) -> Vec<String> {
    let of_root = fit
        .unrootable
        .iter()
        .map(|why| format!("This network is not rooted on the outgroup, because {why}."));
    fit.notes.iter().map(fit_note).chain(of_root).collect()
}

pub fn look_ahead(LookAhead { h, score, level_1_score, gain, .. }: &LookAhead) -> Note {
    let warning = format!(
        "The levelling-off is not to be trusted: a network with {h} reticulations whose cycles overlap scores \
         {score:.1}, which is {gain:.1} better than level-1's {level_1_score:.1} and more than chance."
    );
    Note::warning(warning).with_remedy(Remedy::GalledNetworks)
}

/// Why a scan with an automatic h went no further.
pub fn ending(report: &Report) -> Option<String> {
    let why = match report.ending? {
        Ending::Chance { steps } => format!("its last {steps} steps were no better than chance"),
        Ending::NoRoom(space) => format!("a {} network has no room for another reticulation", space.name()),
        Ending::NoGain => "no further reticulation improves the fit".into(),
        Ending::Ceiling => "it may go no higher".into(),
    };
    Some(format!("The scan ended at h = {}, since {why}.", report.settings.effort.hmax))
}

/// All that should be said beside the suggested network.
pub fn warnings(report: &Report) -> Vec<Note> {
    blind_spot(report).into_iter().chain(super::findings::sentences::cost_of_constraints(report)).collect()
}

/// What the verdict may have missed, because of how the sets were weighed or how many cycles may overlap.
pub fn blind_spot(report: &Report) -> Option<Note> {
    let taxa = report.study.quartets.taxa.len();
    if report.settings.model.weighting != Weighting::Balanced && taxa > FEW_TAXA {
        let warning = format!(
            "Hybrids among close relatives may have been missed. With these weights on {taxa} taxa, chance on one deep \
             edge can outweigh them."
        );
        return Some(Note::warning(warning).with_remedy(Remedy::BalancedWeights));
    }
    let is_at_limit = report.suggested_fit()?.network.level() >= MAX_LEVEL;
    is_at_limit.then(|| {
        Note::warning(format!(
            "{MAX_LEVEL} cycles overlap, and no more may. Further gene flow there would have been missed."
        ))
    })
}

/// The note for a reticulation whose γ or direction the CFs do not determine. It is `None` for any other.
pub fn identifiability_note(found: &Reticulation) -> Option<String> {
    let ends =
        found.gamma_range.map(|ends| ends.map(|end| format!("{end:.3}"))).filter(|[low, high]| low != high);
    let range = ends.map(|[low, high]| format!(" Any γ from {low} to {high} fits as well."));
    (found.nearly_a_triangle || !found.is_identifiable()).then(|| {
        let (recipient, shape) = (listed(&found.recipient), found.shape.name());
        format!(
            "The reticulation into {recipient} is a {shape}. {}{}",
            found.caveat(),
            range.unwrap_or_default()
        )
    })
}

/// A note for the user who fits the model of `evidence` to some data. There is none for the paper's own case, the
/// model of gene trees on CFs.
pub fn model_note(dataset: &Dataset, evidence: Evidence) -> Option<&'static str> {
    match (evidence, dataset.evidence()) {
        (Evidence::Genes, Evidence::Genes) => None,
        (Evidence::Genes, Evidence::Sites) => Some(
            "The model is that of gene trees, as after SNPs2CF. It does not describe sites, and may bend the network \
             to make up for that.",
        ),
        (Evidence::Sites, _) if dataset.genes().is_empty() => Some("The model is that of site patterns."),
        (Evidence::Sites, _) => {
            Some("The model is that of site patterns, which does not describe gene trees.")
        }
    }
}

/// A warning for the test of a table whose CFs are means over individuals. Without the gene trees, nothing tells how
/// many individuals stand behind each CF, so the simulations cannot be sampled alike.
pub fn test_caveat(study: &Study) -> Option<&'static str> {
    (study.genes().is_empty() && study.has_several_individuals()).then_some(
        "This table's CFs are means over several individuals, which cannot be simulated from the table alone. \
         The test is then too lenient: a rejection stands, but a pass says little. Give the gene trees instead.",
    )
}

pub fn cross_validation_caveat(validation: &CrossValidation) -> Option<String> {
    let caveat = || format!("No h above {} was tried, and a higher one may predict better.", validation.hmax);
    validation.is_at_its_limit().then(caveat)
}
