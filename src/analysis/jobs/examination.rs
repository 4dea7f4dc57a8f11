//! All that a reviewer would ask of one reticulation: the range of its γ, its other directions, what it does not survive,
//! and which genes speak for it. None of it needs a bootstrap.

use serde::{Deserialize, Serialize};

use super::focus::{Focus, in_standard_errors};
use super::gamma_interval::gamma_interval;
use crate::assess::{Strength, TellingSet};
use crate::data::Units;
use crate::genes::{GeneEdge, GeneTree};
use crate::network::{Network, Node};
use crate::search::{Scored, Variant, variants};

/// A variant that is worse by more standard errors than this is not kept.
const MOST_STANDARD_ERRORS: f64 = 6.0;
/// Leaving out a taxon is tried if its sets carry at least this share of the gain.
const LEAST_SHARE_OF_TAXON: f64 = 0.6;
/// An edge of a gene tree has low support below this, in per cent.
pub const LOW_SUPPORT: f64 = 70.0;
/// The few genes that are dropped are one in so many, and no more than so many.
const FEW_IN: usize = 100;
const MOST_FEW: usize = 10;
/// So many of the sets that speak most for it are kept, to be shown.
const TELLING_SETS: usize = 6;
/// Genes are scored between networks in which the donor gives this share, and all but this.
const PURE_GAMMA: f64 = 0.95;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Examination {
    pub gamma_interval: [f64; 2],
    /// The nearest first.
    pub alternatives: Vec<Alternative>,
    /// Its strength with each part of the data left out that it may rest on.
    pub omissions: Vec<(Omission, Strength)>,
    /// For each gene or window: 1 on average if it came from the donor, and −1 if from the other parent.
    pub leanings: Vec<f32>,
    #[serde(default)]
    pub telling_sets: Vec<TellingSet>,
}

/// The reticulation with another recipient or another parent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alternative {
    pub recipient: Vec<String>,
    pub donor: Vec<String>,
    pub major_sister: Vec<String>,
    pub gamma: f64,
    /// By how many it fits worse.
    pub standard_errors: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Omission {
    Taxon(String),
    /// The gene trees' edges of [low support](LOW_SUPPORT).
    WeakEdges,
    /// So many genes, or batches of blocks, that favour it most.
    Units(usize),
}

/// `null` is the best network without it.
pub fn examine(focus: &mut Focus, null: &Scored) -> Examination {
    let panel = focus.panel;
    let of_best = panel.expects(&focus.best.network);
    let gain = panel.gain_contrast(&of_best, &panel.expects(&null.network));
    let noise = gain.noise(&panel.witnesses);

    let to_beat = focus.best.score + noise * MOST_STANDARD_ERRORS * MOST_STANDARD_ERRORS / 2.0;
    let near = variants(focus.fitter, &focus.rules, (&focus.best.network, focus.hybrid), to_beat, false);
    let alternative = |variant: &Variant| {
        let own_noise =
            panel.gain_contrast(&of_best, &panel.expects(&variant.scored.network)).noise(&panel.witnesses);
        described(focus, variant, in_standard_errors(variant.scored.score - focus.best.score, own_noise))
    };
    let mut alternatives: Vec<Alternative> = near.iter().filter_map(alternative).collect();
    alternatives.sort_by(|first, second| first.standard_errors.total_cmp(&second.standard_errors));

    let [from_donor, from_sister] = [PURE_GAMMA, 1.0 - PURE_GAMMA].map(|gamma| {
        let mut network = focus.best.network.clone();
        network.set_gamma(focus.donor_edge, gamma);
        panel.expects(&network)
    });
    let (between, units) = (panel.gain_contrast(&from_donor, &from_sister), &panel.witnesses.observed);
    let leanings = between.leanings(units.counts_of_each(between.sample()));
    let of_windows = units.counts_of_windows(between.sample()).map(|windows| between.leanings(windows));
    Examination {
        omissions: omissions(focus, &null.network, &gain.by_taxon(), &leanings),
        gamma_interval: gamma_interval(focus, &of_best, noise),
        alternatives,
        telling_sets: gain.telling_sets(TELLING_SETS),
        leanings: of_windows.unwrap_or(leanings).into_iter().map(|leaning| leaning as f32).collect(),
    }
}

/// The variant in the names of the whole network. `None` if that has no room for it, or the user's constraints none.
fn described(
    focus: &Focus,
    Variant { scored, hybrid }: &Variant,
    standard_errors: f64,
) -> Option<Alternative> {
    let whole =
        Some(focus.put_back(&scored.network)).filter(|whole| whole.can_be_rooted() && focus.allows(whole))?;
    let recipient = scored.network.taxa_beyond(scored.network.child_edge(*hybrid));
    let is_it =
        |&other: &Node| focus.panel.leaves_among(&whole.taxa_beyond(whole.child_edge(other))) == recipient;
    let cycle = whole.cycle(whole.hybrids().find(is_it)?);
    let [recipient, donor, major_sister] =
        [cycle.recipient(), cycle.donor(), cycle.major_sister()].map(|port| whole.names_beyond(port));
    Some(Alternative { recipient, donor, major_sister, gamma: cycle.gamma, standard_errors })
}

fn omissions(focus: &Focus, null: &Network, by_taxon: &[f64], leanings: &[f64]) -> Vec<(Omission, Strength)> {
    let (table, units) = (&focus.panel.table, &focus.panel.witnesses.observed);
    let heavy = table.taxa.iter().filter(|&taxon| by_taxon[usize::from(taxon)] >= LEAST_SHARE_OF_TAXON);
    let without_taxon = |taxon| {
        let rest =
            table.with_sets(table.sets.iter().filter(|set| !set.taxa.contains(&taxon)).copied().collect());
        (Omission::Taxon(table.taxa.name(taxon).into()), focus.strength_on(&rest, units.clone(), null))
    };
    let mut all: Vec<_> = heavy.map(without_taxon).collect();

    let is_weak = |edge: GeneEdge| edge.support().is_some_and(|support| support < LOW_SUPPORT);
    if let Units::Genes(genes) = units
        && genes.iter().flat_map(|gene| gene.edges()).any(|&edge| is_weak(edge))
    {
        let firm: Vec<GeneTree> = genes.iter().map(|gene| gene.collapsed(is_weak).giving_thirds()).collect();
        all.push((Omission::WeakEdges, focus.strength_by(firm[..].into(), null)));
    }
    if units.len() > 1 {
        let few = (units.len() / FEW_IN).clamp(1, MOST_FEW);
        let mut places: Vec<usize> = (0..units.len()).collect();
        places.sort_by(|&first, &second| leanings[second].total_cmp(&leanings[first]));
        places[few..].sort_unstable();
        all.push((
            Omission::Units(few),
            focus.strength_by(units.chosen(places[few..].iter().copied()), null),
        ));
    }
    all
}
