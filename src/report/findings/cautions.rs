//! What else a real imbalance among the quartets may be than gene flow.

use serde::Serialize;

use crate::assess::Reticulation;
use crate::input::Study;
use crate::network::Network;

/// A donor is distant if the cycle has so many nodes and coalescent units, and runs round this share of the taxa.
const DISTANT_NODES: usize = 7;
const DISTANT_LENGTH: f64 = 4.0;
const DISTANT_SHARE: f64 = 1.0 / 3.0;
/// In a large tree, whose edges may be short, it is distant if the cycle has one node less and runs round so many taxa.
const DISTANT_TAXA: usize = 12;
/// A lineage is on a long branch if its tips lie so many times as far from the root as those of the major sister.
const LONG_BRANCH: f64 = 1.2;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Caution {
    /// A distant donor, into one sample.
    Contamination,
    /// Both lineages are on long branches, which errors in the gene trees draw together.
    LongBranches,
    /// The recipient is the outgroup, or a part of it.
    IntoOutgroup,
}

impl Caution {
    pub(super) fn of_outgroup(own: &Reticulation, outgroup: &[String]) -> Option<Self> {
        own.recipient.iter().all(|name| outgroup.contains(name)).then_some(Self::IntoOutgroup)
    }

    pub(super) fn all(own: &Reticulation, network: &Network, study: &Study) -> Vec<Self> {
        let length: f64 =
            network.cycle(own.hybrid).edges.iter().filter_map(|&edge| network.length(edge)).sum();
        let is_one_sample = matches!(&own.recipient[..], [name] if study.samples_of(name) == Some(1));
        let is_distant = own.cycle_size >= DISTANT_NODES
            && length >= DISTANT_LENGTH
            && own.clade.len() as f64 >= DISTANT_SHARE * network.taxa().len() as f64
            || own.cycle_size + 1 >= DISTANT_NODES && own.clade.len() >= DISTANT_TAXA;
        let is_long = |clade: &[String]| {
            let depths = study.depth_of(clade).zip(study.depth_of(&own.major_sister));
            depths.is_some_and(|(depth, of_sister)| depth >= LONG_BRANCH * of_sister)
        };
        // The outgroup lies far from the others, and so draws a long branch as another would.
        let is_drawn =
            is_long(&own.recipient) && (is_long(&own.donor) || 2 * own.donor.len() > network.taxa().len());
        [(is_one_sample && is_distant).then_some(Self::Contamination), is_drawn.then_some(Self::LongBranches)]
            .into_iter()
            .flatten()
            .collect()
    }
}
