//! A paragraph for a paper's methods, from what was really done.

use crate::analysis::{Analysis, LookAhead, Task};
use crate::formats::wording::{counted, grouped};
use crate::input::{Dataset, Kind};
use crate::model::Evidence;
use crate::search::Space;
use crate::sites::Blocks;

pub fn methods_paragraph(analysis: &Analysis) -> String {
    [data_sentences(&analysis.dataset), search_sentences(analysis), assessment_sentences(analysis)]
        .concat()
        .join(" ")
}

/// A p-value as a paper gives it.
pub fn p_value(p: f64) -> String {
    match p {
        ..1e-99 => "< 1e-99".into(),
        ..0.001 => format!("{p:.1e}"),
        _ => format!("{p:.3}"),
    }
}

fn data_sentences(Dataset { quartets, genes, blocks, options, report, .. }: &Dataset) -> Vec<String> {
    let has_samples = report.files.iter().any(|file| file.kind == Kind::SampledTrees);
    let source = match blocks {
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
    let (left_out, kept): (Vec<_>, Vec<_>) = report.names.iter().partition(|name| name.is_left_out);
    let left_out: Vec<&str> = left_out.iter().map(|name| name.name.as_str()).collect();
    let sentences = [
        Some(format!("{source}, for {sets} of four among {} taxa.", quartets.taxa.len())),
        options
            .min_support
            .filter(|_| !genes.is_empty())
            .map(|least| format!("Gene-tree edges with support below {least} were collapsed.")),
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

fn search_sentences(analysis: &Analysis) -> Vec<String> {
    let Analysis { scan, dataset, .. } = analysis;
    let (settings, suggestion) = (scan.settings(), scan.suggestion(&dataset.quartets));
    // More runs may yet move the h at which the score levels off.
    let look_ahead = scan.is_done().then(|| scan.look_ahead(settings.hmax, &dataset.quartets)).flatten();
    let rule = match suggestion.is_paired {
        true if dataset.blocks.is_some() => {
            "A paired test over blocks of sites, of the gain from each further reticulation,"
        }
        true => "A paired test over genes, of the gain from each further reticulation,",
        false => "Quartweave’s rule, adapted from the slope heuristic (Baudry et al. 2012),",
    };
    let agreeing: Vec<String> = scan.fits().iter().map(|fit| fit.agreeing_runs().to_string()).collect();
    let sentences = [
        Some(format!(
            "{} species networks were estimated by maximum pseudolikelihood under the network multispecies coalescent \
             (SNaQ; Solís-Lemus and Ané 2016) in Quartweave {}, for h = 0 to {} reticulations, with {} (seed {}) from {} and {}.",
            if settings.networks == Space::Galled { "Galled" } else { "Level-1" },
            analysis.made_by,
            settings.hmax,
            counted(settings.runs, "independent run"),
            settings.seed,
            if settings.start.is_some() {
                "a given starting topology"
            } else {
                "a quartet-based starting tree"
            },
            if settings.weigh_by_genes {
                "each set weighted by its number of genes"
            } else {
                "all sets weighted equally"
            },
        )),
        (settings.evidence == Evidence::Sites).then(|| {
            "Expected CFs were replaced by Quartweave’s expected shares of site patterns, which assume one population size and no repeated mutations.".into()
        }),
        (settings.networks == Space::Galled).then(|| {
            "Cycles could overlap, where the network stayed galled and strongly tree-child and each had at least four nodes of its own.".into()
        }),
        Some(match settings.rho.get() {
            0.0 => "Lineages were taken to be inherited independently at each hybrid (ρ = 0).".into(),
            rho => format!("The correlation of inheritance at each hybrid was set to ρ = {rho} (Fogg, Allman and Ané 2023)."),
        }),
        settings.max_fits.map(|fits| {
            format!("Each run fitted at most {} at each h.", counted(fits as usize, "candidate"))
        }),
        settings.hold_outgroup.then(|| format!("The search was held to networks that can be rooted on {}.", settings.outgroup.join(", "))),
        Some(scan.outgroup())
            .filter(|&outgroup| !(outgroup.is_empty() || settings.hold_outgroup && outgroup == settings.outgroup))
            .map(|outgroup| format!("Where they could be, networks were rooted on {}.", outgroup.join(", "))),
        Some(format!("From h = 0 on, the best score was reached by {} of the runs.", agreeing.join(", "))),
        Some(match suggestion.h {
            Some(h) => format!("{rule} suggested h = {h}."),
            None => format!("{rule} did not single out a value of h."),
        }),
        look_ahead.map(|LookAhead { h, gain, .. }| {
            format!("However, a network with {h} reticulations whose cycles overlap scored {gain:.1} lower, so level-1 networks may miss some gene flow.")
        }),
    ];
    sentences.into_iter().flatten().collect()
}

fn assessment_sentences(analysis: &Analysis) -> Vec<String> {
    let validation =
        analysis.cross_validation.as_ref().filter(|validation| validation.is_done()).and_then(|validation| {
            let folds = validation.progress().total;
            Some(format!(
                "Cross-validation over {}, in {folds} folds, suggested h = {}.",
                analysis.dataset.units_name(),
                validation.suggested_h()?
            ))
        });
    let bootstraps =
        analysis.bootstraps.iter().filter(|bootstrap| bootstrap.progress().done > 0).map(|bootstrap| {
            format!(
                "Support at h = {} came from {}, made by {}, with {} on each.",
                bootstrap.h(),
                counted(bootstrap.progress().done, "bootstrap replicate"),
                bootstrap.source().describe(),
                counted(bootstrap.runs(), "run"),
            )
        });
    let tests: Vec<_> =
        analysis.goodness_of_fit.iter().filter_map(|test| Some((test.h, test.verdict()?))).collect();
    let goodness = tests.first().map(|(_, first)| {
        let results: Vec<String> = tests.iter().map(|(h, verdict)| format!("p = {} at h = {h}", p_value(verdict.p))).collect();
        format!(
            "Goodness of fit was assessed by the outlier test of Cai and Ané (2021), against {} for each network: {}.",
            counted(first.simulations, "simulated data set"),
            results.join(", ").replace("= <", "<")
        )
    });
    validation.into_iter().chain(bootstraps).chain(goodness).collect()
}
