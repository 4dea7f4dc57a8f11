//! The best distinct networks that a scan met at one h, and how each gene bears on their scores.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::design::Design;
use super::fitted_network::parse_on;
use super::{AnalysisError, FittedNetwork, Scan, Settings};
use crate::assess::{Influences, OfBlocks, Reticulation, reticulations};
use crate::fit::{Coverage, Fitter};
use crate::genes::{GeneTree, keep_sample, recount};
use crate::input::Dataset;
use crate::model::{Evidence, Expected, SET_WEIGHT};
use crate::network::Network;
use crate::quartets::{Cfs, Observed, Quartets};
use crate::random::Purpose;
use crate::search::{MIN_GAIN, Rules, Scored, close_alternatives};

/// The networks that are compared at each h, the best among them.
const MOST_CONTENDERS: usize = 8;
/// The genes are dealt into so many batches, which gives a standard error to about a tenth.
const BATCHES: usize = 50;
/// With fewer genes or blocks than this, the spread among them is no guide.
const LEAST_GENES: usize = 10;
/// Of a larger table, so many sets stand for all.
const MOST_SETS: usize = 50_000;
/// The data cannot tell a network from the best if it is worse by less than so many standard errors.
const TOLD_APART: f64 = 2.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contenders {
    /// Best first.
    pub(super) networks: Vec<(FittedNetwork, Influences)>,
    /// Whether the influences are those of the data's own genes, and so can be compared with another h's.
    pub(super) is_paired: bool,
    /// If they are of blocks of sites.
    #[serde(default)]
    pub(super) of_blocks: Option<OfBlocks>,
}

/// A network that the data cannot tell from the best.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RivalNetwork {
    pub newick: String,
    pub score: f64,
    /// Of its difference from the best score. There is none for a table with no gene counts, whose
    /// rivals are only those that score the same.
    pub standard_error: Option<f64>,
}

impl Scan {
    /// The best network, and then the best others that the runs kept.
    pub(super) fn distinct_networks(&self, h: usize) -> Vec<FittedNetwork> {
        let others = self.steps(h).flat_map(|(_, step)| &step.networks);
        self.best(h).map_or(vec![], |best| shortlist(best, others.collect()))
    }

    /// Among the networks that the search kept at this h and the best one's neighbours, best first;
    /// `None` until they have been compared.
    pub fn rival_networks(&self, h: usize) -> Option<Vec<RivalNetwork>> {
        let ((best, of_best), others) = self.contenders(h)?.networks.split_first()?;
        let rival = |(found, influences): &(FittedNetwork, Influences)| {
            let standard_error = influences.standard_error(of_best);
            let is_close = found.score - best.score < MIN_GAIN + TOLD_APART * standard_error.unwrap_or(0.0);
            let newick = self.rooted(&found.network().ok().filter(|_| is_close)?).0;
            Some(RivalNetwork { newick, score: found.score, standard_error })
        };
        Some(others.iter().filter_map(rival).collect())
    }
}

/// The best network, and then the best others, each topology once. One with more reticulations than the
/// best has gained nothing by them, and is left out.
fn shortlist(best: &FittedNetwork, mut others: Vec<&FittedNetwork>) -> Vec<FittedNetwork> {
    others.retain(|found| found.reticulations <= best.reticulations);
    others.sort_by(|first, second| first.score.total_cmp(&second.score));
    let mut topologies = HashSet::new();
    let is_new = |found: &&FittedNetwork| topologies.insert(found.topology());
    [best].into_iter().chain(others).filter(is_new).take(MOST_CONTENDERS).cloned().collect()
}

/// Lets the neighbours of the first network, which is the best, compete for a place on the list.
pub(super) fn with_neighbours(
    fitter: &mut Fitter,
    settings: &Settings,
    found: &[FittedNetwork],
) -> Result<Vec<FittedNetwork>, AnalysisError> {
    let Some((best, others)) = found.split_first() else { return Ok(vec![]) };
    let scored = Scored { network: parse_on(&best.newick, &fitter.quartets().taxa)?, score: best.score };
    let rules =
        Rules { space: settings.networks, outgroup: settings.held_outgroup(), max_fits: settings.max_fits };
    let neighbours = close_alternatives(fitter, &rules, &scored, MOST_CONTENDERS - 1);
    let neighbours: Vec<FittedNetwork> = neighbours.iter().map(FittedNetwork::from).collect();
    Ok(shortlist(best, others.iter().chain(&neighbours).collect()))
}

/// For each of a network's reticulations, whether every rival has it: the same recipient, with the same
/// two parents in either role.
pub fn in_every_rival(ours: &[Reticulation], rivals: &[RivalNetwork], coverage: &Coverage) -> Vec<bool> {
    let networks = rivals.iter().filter_map(|rival| rival.newick.parse::<Network>().ok());
    let theirs: Vec<Vec<Reticulation>> = networks.map(|network| reticulations(&network, coverage)).collect();
    let is_shared =
        |own: &Reticulation| theirs.iter().all(|all| all.iter().any(|other| own.has_parents_of(other)));
    ours.iter().map(is_shared).collect()
}

/// The first of the networks is the best. A table's genes are simulated on it.
pub(super) fn compare(
    dataset: &Dataset,
    settings: &Settings,
    found: &[FittedNetwork],
) -> Result<Contenders, AnalysisError> {
    let (table, is_paired) = (&dataset.quartets, dataset.units() >= LEAST_GENES);
    let networks =
        found.iter().map(|found| parse_on(&found.newick, &table.taxa)).collect::<Result<Vec<_>, _>>()?;
    let mut influences = vec![Influences::default(); found.len()];
    if is_paired {
        let sample = Sample::of(table, settings, &networks);
        influences = sample.influences(dataset.units(), &|units| dataset.recount(&sample.table, units), 1.0);
    } else if table.has_gene_counts
        && dataset.units() == 0
        && settings.evidence == Evidence::Genes
        && networks.len() > 1
    {
        let design = Design::new(dataset, &networks[0], settings.rho);
        let genes: Vec<GeneTree> = design.genes(&mut Purpose::Contenders.seeded(settings.seed, 1)).collect();
        let (mut sample, expected) =
            (Sample::of(table, settings, &networks), Expected::new(&networks[0], settings.rho));
        sample.table.sets.iter_mut().for_each(|set| set.cfs = expected.cfs(set.taxa));
        let count = |chosen: Units| recount(&sample.table, chosen.map(|gene| &genes[gene]));
        influences = sample.influences(genes.len(), &count, design.thinning().sqrt());
    }
    let of_blocks = dataset.blocks.as_ref().zip(networks.first()).map(|(blocks, best)| {
        let found = reticulations(best, &Coverage::default());
        let borne_out =
            found.iter().filter_map(|own| dataset.d_statistic(own, best)).filter(|d| d.is_clear()).count();
        OfBlocks {
            score_by_sampling: blocks.score_by_sampling(table),
            borne_out,
            doubtful: found.len() - borne_out,
        }
    });
    Ok(Contenders { networks: found.iter().cloned().zip(influences).collect(), is_paired, of_blocks })
}

/// The numbers of some genes, or of some batches of blocks.
type Units<'a> = &'a mut dyn Iterator<Item = usize>;

/// Some of a table's sets, with what one gene's quartet on each adds to each network's score.
struct Sample {
    table: Quartets,
    costs: Vec<Vec<Cfs>>,
}

impl Sample {
    fn of(whole: &Quartets, settings: &Settings, networks: &[Network]) -> Self {
        let mut rng = Purpose::Contenders.seeded(settings.seed, 0);
        let mut keep = keep_sample(whole.sets.len(), MOST_SETS, &mut rng);
        let sets: Vec<Observed> = whole.sets.iter().filter(|_| keep()).copied().collect();
        let weighting = settings.model().weighting;
        let scale =
            SET_WEIGHT * whole.sets.len() as f64 / sets.iter().map(|set| weighting.share(set)).sum::<f64>();
        let costs_in = |network| {
            let expected = Expected::new(network, settings.model());
            let cost = |set: &Observed| {
                let weight = scale * weighting.share(set) / set.genes;
                expected.cfs(set.taxa).map(|cf| -weight * libm::log(cf.max(f64::MIN_POSITIVE)))
            };
            sets.iter().map(cost).collect()
        };
        let costs = networks.iter().map(costs_in).collect();
        Self {
            table: Quartets { taxa: whole.taxa.clone(), sets, has_gene_counts: true, intervals: None },
            costs,
        }
    }

    /// `count` gives the table of some of so many `units`.
    fn influences(&self, units: usize, count: &dyn Fn(Units) -> Quartets, scale: f64) -> Vec<Influences> {
        let (batches, mut influences) = (BATCHES.min(units), vec![Influences::default(); self.costs.len()]);
        let mut excess = vec![[0.0; 3]; self.table.sets.len()];
        for batch in 0..batches {
            // The batch's quartets, less those of as many average genes. It lacks sets that it does not inform.
            let counted = count(&mut (batch..units).step_by(batches));
            let mut counted = counted.sets.iter().peekable();
            for (set, excess) in self.table.sets.iter().zip(&mut excess) {
                let own = counted.next_if(|own| own.taxa == set.taxa);
                *excess = own.map_or([0.0; 3], |own| {
                    [0, 1, 2].map(|quartet| own.genes * (own.cfs[quartet] - set.cfs[quartet]))
                });
            }
            for (costs, influences) in self.costs.iter().zip(&mut influences) {
                let terms = costs
                    .iter()
                    .zip(&excess)
                    .map(|(cost, excess)| cost[0] * excess[0] + cost[1] * excess[1] + cost[2] * excess[2]);
                influences.0.push(scale * terms.sum::<f64>());
            }
        }
        influences
    }
}
