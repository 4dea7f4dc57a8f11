//! A paragraph for a paper's methods, from what was really done.

use super::findings::CLEAR_BELOW;
use super::words::{ending, p_value};
use super::{Report, Test};
use crate::analysis::{LookAhead, Settings};
use crate::data::Source;
use crate::formats::wording::{counted, grouped};
use crate::genes::{GeneTree, MinLength};
use crate::input::{Kind, Study};
use crate::model::{Evidence, Weighting};
use crate::search::Space;
use crate::sites::Blocks;

impl Report {
    pub fn methods(&self) -> String {
        [data_sentences(&self.study), weight_sentences(self), search_sentences(self), check_sentences(self)]
            .concat()
            .join(" ")
    }
}

fn data_sentences(study @ Study { options, account, .. }: &Study) -> Vec<String> {
    let (quartets, genes) = (&study.quartets, study.genes());
    let has_samples = account.files.iter().any(|file| file.kind == Kind::SampledTrees);
    let source = match study.blocks() {
        Some(Blocks { sites, count, .. }) => format!(
            "The shares of the site patterns xxyy, xyxy and xyyx were counted in {} ({})",
            counted(*sites, "informative site"),
            counted(*count, "block")
        ),
        None if has_samples => {
            "Quartet concordance factors (CFs) were estimated from a sample of each gene’s tree, by a mean-field \
             approximation to the model of BUCKy (α = 1; Ané et al. 2007)"
                .into()
        }
        None if genes.is_empty() => "Quartet concordance factors (CFs) were read from a table".into(),
        None => format!("Quartet concordance factors (CFs) were counted in {}", counted(genes.len(), "gene tree")),
    };
    let sets = match options.sample {
        Some(_) => format!("a random sample of {} sets", grouped(quartets.sets.len())),
        None => counted(quartets.sets.len(), "set"),
    };
    let (left_out, kept): (Vec<_>, Vec<_>) = account.names.iter().partition(|name| name.is_left_out);
    let left_out: Vec<&str> = left_out.iter().map(|name| name.name.as_str()).collect();
    let sentences = [
        (!account.origins.estimated_trees.is_empty()).then(|| {
            let windows = account.origins.window.map(|window| format!(", a window of {} sites,", grouped(window)));
            format!(
                "The tree of each locus{} was estimated in Quartweave by maximum likelihood under HKY+Γ, and the edges that \
                 its sites did not support were collapsed.",
                windows.unwrap_or_default()
            )
        }),
        Some(format!("{source}, for {sets} of four among {} taxa.", quartets.taxa.len())),
        study.blocks().filter(|_| !account.origins.blocks.is_empty()).map(|_| match account.origins.window {
            Some(window) => format!("A block was a window of {} bases.", grouped(window)),
            None => "A block was a whole locus or chromosome.".into(),
        }),
        options
            .min_support
            .filter(|_| !genes.is_empty())
            .map(|least| format!("Gene-tree edges with support below {least} were collapsed.")),
        options.min_length.filter(|_| !genes.is_empty()).map(|least| match least {
            MinLength::Auto => "Any gene-tree edges of no length were collapsed.".into(),
            MinLength::Below(least) => format!("Gene-tree edges shorter than {least} were collapsed."),
        }),
        genes
            .iter()
            .any(GeneTree::gives_thirds)
            .then(|| "A gene that left a set unresolved gave a third to each of its quartets.".into()),
        options
            .burn_in
            .filter(|_| has_samples)
            .map(|burn_in| format!("The burn-in of each chain was {burn_in}.")),
        kept.iter()
            .any(|name| name.name != name.species)
            .then(|| format!("The {} individuals were mapped to their species.", kept.len())),
        (!quartets.doubled().is_empty())
            .then(|| "Sets with two individuals of a species were included.".into()),
        (!left_out.is_empty()).then(|| format!("We left out {}.", left_out.join(", "))),
    ];
    sentences.into_iter().flatten().collect()
}

fn weight_sentences(report: &Report) -> Vec<String> {
    let study = &report.study;
    let (distances, is_table) = match study.source() {
        _ if study.guide().is_none() => return vec![],
        Source::GeneTrees(_) => ("the median number of edges between taxa in the gene trees", false),
        Source::Samples(_) => {
            ("the median number of edges between taxa in each gene’s likeliest tree", false)
        }
        Source::Sites(_) => ("the share of informative sites at which taxa differ", false),
        Source::Patterns(..) | Source::Table(_) => {
            ("the share of sets whose commonest quartet parts two taxa", true)
        }
    };
    let mut sentences = vec![
        "Sets were given balanced weights, which are Quartweave’s own and unpublished: a set’s weight was halved at each \
         node of a guide tree on the way to each of its taxa (after Pauplin 2000), and divided by the square of the \
         number of edges on its inner path."
            .to_owned(),
        format!("The guide tree came from neighbour joining on {distances}."),
    ];
    if report.is_local() && !is_table {
        let seed = study.options.sample_seed;
        sentences
            .push(format!("The sets were drawn at random by those weights (seed {seed}), to stand for all."));
    }
    sentences
}

fn search_sentences(report: &Report) -> Vec<String> {
    let Settings { model, constraints, effort, display } = &report.settings;
    let is_galled = constraints.networks == Space::Galled;
    let finished = report.fits.iter().take_while(|fit| fit.complete);
    let agreeing: Vec<String> = finished.map(|fit| fit.agreeing_runs().to_string()).collect();
    let Some(hmax) = agreeing.len().checked_sub(1) else { return vec![] };
    let rule = match report.verdict.suggestion.is_tested {
        true => {
            "Each reticulation was tested against the network refitted without it, by Quartweave’s own test, which allows \
             for the search and for misfit, and asks for unequal minor CFs. At the 5% level, that"
        }
        false => "Quartweave’s rule, adapted from the slope heuristic (Baudry et al. 2012),",
    };
    let start = match constraints.start {
        Some(_) => "a given starting topology",
        None if report.is_local() => "the guide tree",
        None => "a quartet-based starting tree",
    };
    let runs = match report.is_local() {
        true => "one search of overlapping parts of the network".into(),
        false => counted(effort.runs, "independent run"),
    };
    let weights = match model.weighting {
        Weighting::Equal => "all sets weighted equally",
        Weighting::Genes => "each set weighted by its number of genes",
        Weighting::Balanced if report.study.quartets.has_gene_counts => "each set weighted also by its count",
        Weighting::Balanced => "those weights",
    };
    let (held, outgroup) = (&constraints.held_outgroup, &display.outgroup);
    let sentences = [
        Some(format!(
            "{} species networks were estimated by maximum pseudolikelihood under the network multispecies coalescent \
             (SNaQ; Solís-Lemus and Ané 2016) in Quartweave {}, for h = 0 to {hmax} reticulations, with {runs} (seed {}) from \
             {start} and {weights}.",
            if is_galled { "Galled" } else { "Level-1" },
            report.made_by,
            effort.seed,
        )),
        (model.evidence == Evidence::Sites).then(|| {
            "Expected CFs were replaced by Quartweave’s expected shares of site patterns, which assume one population \
             size and no repeated mutations."
                .into()
        }),
        is_galled.then(|| {
            "Cycles could overlap, where the network stayed galled and strongly tree-child and each had at least four \
             nodes of its own."
                .into()
        }),
        Some(match model.rho.get() {
            0.0 => "Lineages were taken to be inherited independently at each hybrid (ρ = 0).".into(),
            rho => format!("The correlation of inheritance at each hybrid was set to ρ = {rho} (Fogg, Allman and Ané 2023)."),
        }),
        constraints.max_fits.map(|fits| format!("Each run fitted at most {} at each h.", counted(fits as usize, "candidate"))),
        (!held.is_empty()).then(|| format!("The search was held to networks that can be rooted on {}.", held.join(", "))),
        (!constraints.clades.is_empty()).then(|| {
            let clades: Vec<String> = constraints.clades.iter().map(|clade| format!("({})", clade.join(", "))).collect();
            format!("The major tree was held to the clades {}.", clades.join(", "))
        }),
        constraints.backbone.as_ref().map(|_| "Every network had to display a given backbone tree.".into()),
        (!constraints.hybrids.is_empty()).then(|| format!("Of single taxa, only {} could be a hybrid.", constraints.hybrids.join(", "))),
        (!constraints.not_hybrids.is_empty()).then(|| format!("None of {} could be a hybrid by itself.", constraints.not_hybrids.join(", "))),
        (!outgroup.is_empty() && outgroup != held)
            .then(|| format!("Where they could be, networks were rooted on {}.", outgroup.join(", "))),
        (!report.is_local()).then(|| format!("From h = 0 on, the best score was reached by {} of the runs.", agreeing.join(", "))),
        ending(report),
        Some(match report.verdict.suggestion.h {
            Some(h) => format!("{rule} suggested h = {h}."),
            None => format!("{rule} did not single out a value of h."),
        }),
        report.answer.as_ref().filter(|answer| answer.findings.iter().any(|finding| finding.p.is_some())).map(|_| {
            format!(
                "The 95% interval of each γ came from the profile of the pseudolikelihood, scaled by the variance among {}. \
                 A direction was called clear if p was below {CLEAR_BELOW} and every other was rejected at the 1% level.",
                report.study.units_name()
            )
        }),
        report.look_ahead.as_ref().map(|LookAhead { h, gain, .. }| {
            format!(
                "However, a network with {h} reticulations whose cycles overlap scored {gain:.1} lower, so level-1 \
                 networks may miss some gene flow."
            )
        }),
    ];
    sentences.into_iter().flatten().collect()
}

fn check_sentences(report: &Report) -> Vec<String> {
    let validation = report.cross_validation().and_then(|validation| {
        let (units, folds, h) =
            (report.study.units_name(), validation.progress.total, validation.suggested_h()?);
        let reach = match validation.hmax {
            covered if covered < report.settings.effort.hmax => {
                format!("covered h ≤ {covered} only, and among those ")
            }
            _ => String::new(),
        };
        Some(format!("Cross-validation over {units}, in {folds} folds, {reach}suggested h = {h}."))
    });
    let bootstraps = report.bootstrapped().map(|(_, bootstrap)| {
        format!(
            "Support at h = {} came from {}, made by {}, with {} on each.",
            bootstrap.h,
            counted(bootstrap.replicates.len(), "bootstrap replicate"),
            bootstrap.way.describe(),
            counted(if report.is_local() { 1 } else { bootstrap.runs }, "run"),
        )
    });
    validation.into_iter().chain(bootstraps).chain(test_sentence(&report.tests)).collect()
}

/// Each p comes with its own number of simulations, unless all have the same.
fn test_sentence(tests: &[Test]) -> Option<String> {
    let results: Vec<_> = tests.iter().filter_map(|test| Some((test.h, test.goodness.result?))).collect();
    let data_sets = |count| counted(count, "simulated data set");
    let first = results.first()?.1.simulations;
    let are_alike = results.iter().all(|(_, result)| result.simulations == first);
    let each = results.iter().map(|(h, result)| {
        let against = if are_alike { String::new() } else { format!(" ({})", data_sets(result.simulations)) };
        format!("p = {} at h = {h}{against}", p_value(result.p)).replace("= <", "<")
    });
    let against =
        if are_alike { format!(", against {} for each network", data_sets(first)) } else { String::new() };
    let each = each.collect::<Vec<_>>().join(", ");
    Some(format!("Goodness of fit was assessed by the outlier test of Cai and Ané (2021){against}: {each}."))
}
