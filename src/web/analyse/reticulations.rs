//! A card for each of the shown network's reticulations. Those that are findings come first, and open their evidence.

use std::cell::LazyCell;

use yew::prelude::*;

use super::evidence::evidence;
use crate::widgets::{Term, clade, clade_text, unbroken};
use crate::workbench::{Action, Shown, Workbench};
use quartweave::assess::{DStatistic, Reticulation};
use quartweave::figure::Highlight;
use quartweave::formats::wording::{counted, percent};
use quartweave::report::findings::{Finding, Namer, sentences};
use quartweave::report::words::p_phrase;
use quartweave::workbench::Chosen;

pub fn reticulation_list(bench: &Workbench, shown: &Shown) -> Html {
    let findings = bench.shown_answer().map_or(&[][..], |answer| &answer.findings);
    let place_of = |own: &Reticulation| {
        findings.iter().position(|finding| finding.reticulation.recipient == own.recipient)
    };
    let mut all: Vec<(usize, &Reticulation)> = bench.reticulations.iter().enumerate().collect();
    all.sort_by_cached_key(|(_, own)| place_of(own).unwrap_or(usize::MAX));
    // Only the best networks are tested, and not those that the user tries.
    let tests = bench.fit().filter(|fit| fit.newick == shown.newick).and_then(|fit| fit.p.as_ref());
    let colours = bench.colouring.of(&shown.network);
    // It roots the network, and only findings need it.
    let names = LazyCell::new(|| Namer::new(&shown.network, &bench.settings.display.outgroup));
    let items = all.into_iter().map(|(number, own)| {
        let (highlight, place) = (Highlight::Reticulation(own.hybrid), place_of(own));
        let is_lit = bench.pointed == highlight || place.is_some() && place == bench.chosen.map(|chosen| chosen.place);
        let class = classes!(format!("ink-{}", colours[&own.hybrid]), is_lit.then_some("lit"));
        let point = bench.on(move |()| Action::Point(highlight.clone()));
        let leave = bench.on(|()| Action::Point(Highlight::Nothing));
        html! {
            <li {class} data-finding={place.map(|place| (place + 1).to_string())} tabindex={place.is_none().then_some("0")}
                onpointerenter={point.reform(drop)} onfocusin={point.reform(drop)}
                onpointerleave={leave.reform(drop)} onfocusout={leave.reform(drop)}>
                { match place {
                    Some(place) => finding_card(bench, &names, &findings[place], place),
                    None => plain_card(bench, own, tests.and_then(|tests| tests.get(number).copied())),
                } }
            </li>
        }
    });
    html! {
        <section class="card stack cards" aria-label="Reticulations">
            <h2 class="eyebrow">{ if findings.is_empty() { "Reticulations" } else { "Findings" } }</h2>
            if shown.network.h() == 0 {
                <p class="hint">{ "None: this is a tree, in which only incomplete lineage sorting makes genes disagree." }</p>
            } else {
                <ul class="reticulations">{ for items }</ul>
            }
            { beyond_bootstrap(shown) }
        </section>
    }
}

/// Why a network has no support, if that is for its number of reticulations.
pub fn beyond_bootstrap(shown: &Shown) -> Option<Html> {
    let words = format!(
        "There is no bootstrap support for this network. It has {}, and the replicates were searched only to h = {}, \
         so they could not have found them all.",
        counted(shown.network.h(), "reticulation"),
        shown.beyond_bootstrap?
    );
    Some(html! { <p class="hint">{ words }</p> })
}

/// A donor in words. `side` is the taxa on its side of the cycle, which descend from it only if the root is
/// not among them. If it is, the donor is named as an ancestor of all the others.
pub fn donor(bench: &Workbench, side: &[String], holds_root: bool) -> Html {
    donor_by(bench, side, holds_root, &|taxa| clade(bench.style(), taxa))
}

fn donor_by(bench: &Workbench, side: &[String], holds_root: bool, named: &dyn Fn(&[String]) -> Html) -> Html {
    let outgroup = &bench.settings.display.outgroup;
    let holds_outgroup = !outgroup.is_empty() && outgroup.iter().all(|name| side.contains(name));
    match bench.shown.as_ref().filter(|_| holds_root || holds_outgroup) {
        Some(shown) => {
            let others = shown.network.taxa().names().iter().filter(|name| !side.contains(name));
            html! { <>{ "an ancestor of " }{ named(&others.cloned().collect::<Vec<_>>()) }</> }
        }
        None => named(side),
    }
}

fn gamma_text(gamma: f64) -> String {
    format!("{gamma:.precision$}", precision = if gamma > 0.0 && gamma < 0.01 { 3 } else { 2 })
}

/// A large clade goes by its first and last tips, as in the sentences, unless the user has named it.
fn clade_by_ends(bench: &Workbench, names: &Namer, taxa: &[String]) -> Html {
    match names.ends(taxa).filter(|_| bench.style().mention(taxa).len() == taxa.len()) {
        Some(ends) => {
            let [first, last] = ends.map(|name| clade(bench.style(), &[name.into()]));
            html! { <>{ "the clade from " }{ first }{ " to " }{ last }{ format!(" ({} taxa)", taxa.len()) }</> }
        }
        None => clade(bench.style(), taxa),
    }
}

fn finding_card(bench: &Workbench, names: &Namer, finding: &Finding, place: usize) -> Html {
    let Finding { reticulation: own, gamma_interval, direction_is_clear, single_samples, .. } = finding;
    let is_chosen = bench.chosen.is_some_and(|chosen| chosen.place == place);
    let onclick =
        bench.on(move |_| Action::ChooseFinding((!is_chosen).then_some(Chosen { place, is_alone: false })));
    let named = |taxa: &[String]| clade_by_ends(bench, names, taxa);
    let (donor, recipient) =
        (donor_by(bench, &own.donor, own.donor_holds_root, &named), named(&own.recipient));
    let kind = if own.gamma_range.is_some() { "any of" } else { "95% interval" };
    let interval =
        gamma_interval.map(|[low, high]| format!(" ({kind} {} to {})", gamma_text(low), gamma_text(high)));
    let mut omissions = sentences::omissions_of_note(finding, bench.model().evidence);
    if !single_samples.is_empty() {
        let each = if single_samples.len() > 1 { " each" } else { "" };
        omissions.insert(0, format!("the one sample{each} of {}", clade_text(bench.style(), single_samples)));
    }
    html! {
        <>
            <button class="finding" aria-expanded={is_chosen.to_string()} {onclick}>
                if *direction_is_clear {
                    { "From " }{ donor }{ " into " }{ recipient }
                } else {
                    { "Exchange between " }{ recipient }{ " and " }{ donor }
                }
            </button>
            <dl class="facts">
                <dt>{ Term::Gamma.link("Share, γ") }</dt><dd>{ gamma_text(own.gamma) }{ interval }</dd>
                { finding.p.map(test) }
                <dt>{ "Direction" }</dt><dd>{ if *direction_is_clear { "clear" } else { "not clear" } }</dd>
                if finding.p.is_some() {
                    <dt title="What it does not survive">{ "Sensitive to" }</dt>
                    <dd>{ if omissions.is_empty() { "nothing of note".into() } else { omissions.join("; ") } }</dd>
                }
                { second_opinions(bench, own) }
            </dl>
            // The account in the evidence has the cautions too.
            if is_chosen { { evidence(bench, finding, place) } } else {
                { for finding.cautions.iter().map(|&one| html! { <p class="note warning">{ sentences::caution(one) }</p> }) }
            }
        </>
    }
}

fn plain_card(bench: &Workbench, own: &Reticulation, p: Option<f64>) -> Html {
    let Reticulation { recipient, gamma, gamma_range, shape, cycle_size, overlaps, .. } = own;
    let range = gamma_range.map(|ends| ends.map(|end| format!("{end:.2}"))).filter(|[low, high]| low != high);
    html! {
        <>
            <p class="row spread">
                <strong>
                    { Term::Gamma.link("γ") }{ " = " }{ gamma_text(*gamma) }
                    { range.map(|[low, high]| format!(" (any of {low} to {high})")) }
                </strong>
                <span class="hint">{ Term::Shape(*shape).link(shape.name()) }{ format!(", {cycle_size} nodes") }</span>
            </p>
            <dl class="facts">
                <dt>{ "Donor" }</dt><dd>{ donor(bench, &own.donor, own.donor_holds_root) }</dd>
                <dt>{ "Recipient" }</dt><dd>{ clade(bench.style(), recipient) }</dd>
                if !overlaps.is_empty() {
                    <dt title="Their cycles share an edge with this one's">{ "Overlaps" }</dt>
                    <dd>{ for overlaps.iter().map(|other| html! { <div>{ "the one into " }{ clade(bench.style(), other) }</div> }) }</dd>
                }
                { p.map(test) }
                { second_opinions(bench, own) }
            </dl>
            <p class="hint">{ if bench.shown_answer().is_some() { "Chance could give this one.".into() } else { own.caveat() } }</p>
        </>
    }
}

fn test(p: f64) -> Html {
    html! { <><dt title="Against the network without it, allowing for the search">{ "Test" }</dt><dd>{ unbroken(&p_phrase(p)) }</dd></> }
}

/// What the bootstrap and the sites say, if there are any.
fn second_opinions(bench: &Workbench, own: &Reticulation) -> Option<Html> {
    let shown = bench.shown.as_ref()?;
    let mut supports = shown.support.iter().flat_map(|support| &support.reticulations);
    let support =
        supports.find(|other| other.reticulation.recipient == own.recipient).map(|found| found.support);
    let in_shown = bench.reticulations.iter().find(|other| other.recipient == own.recipient)?;
    Some(html! {
        <>
            if let Some(support) = support {
                <dt>{ "Bootstrap" }</dt>
                <dd>{ format!("{} with both parents (recipient {}, this one as the donor {})", percent(support.both_parents), percent(support.recipient), percent(support.donor)) }</dd>
            }
            if let Some(d) = bench.study().and_then(|study| DStatistic::in_data(study, in_shown, &shown.network)) {
                <dt title="The ABBA–BABA test: a second opinion that needs no model. A z above 3 is the usual sign of gene flow.">{ "Sites" }</dt>
                <dd>{ d.to_string() }</dd>
            }
        </>
    })
}
