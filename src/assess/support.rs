//! How often replicate networks have each edge and each reticulation of a reference network.
//!
//! A reticulation is known by the taxa behind three ports of its cycle, with the other minor edges taken
//! out. Those do not depend on a root, so no outgroup is needed.

use std::collections::BTreeMap;

use serde::Serialize;

use super::compare::major_splits;
use super::{Reticulation, reticulations};
use crate::fit::Coverage;
use crate::network::Network;

/// All shares are in per cent of the replicates.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Support {
    pub replicates: usize,
    pub reticulations: Vec<ReticulationSupport>,
    /// The internal edges of the major tree.
    pub edges: Vec<EdgeSupport>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct EdgeSupport {
    /// The smaller side of the split.
    pub taxa: Vec<String>,
    pub support: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ReticulationSupport {
    #[serde(flatten)]
    pub reticulation: Reticulation,
    pub support: Percentages,
    /// Over the replicates with this recipient, if there are any.
    pub gamma_spread: Option<Spread>,
    /// The other donors to this recipient, the most frequent first. Its other parent is none.
    pub rival_donors: Vec<Rival>,
}

/// The replicates in which some reticulation has the same clade in that role, or in all three.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Percentages {
    pub recipient: f64,
    pub donor: f64,
    pub major_sister: f64,
    pub whole: f64,
    /// The same recipient with the same two parents, in either role: when γ crosses one half they swap.
    pub both_parents: f64,
}

/// The median, and the 2.5% and 97.5% quantiles. Where a replicate's γ is known only within a range,
/// the quantiles take the ends of that range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Spread {
    pub low: f64,
    pub median: f64,
    pub high: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Rival {
    pub donor: Vec<String>,
    pub support: f64,
}

/// The replicates must be on the reference's taxa.
pub fn support(reference: &Network, replicates: &[Network], coverage: &Coverage) -> Support {
    let percent = |count: usize| 100.0 * count as f64 / replicates.len().max(1) as f64;
    let splits: Vec<_> = replicates.iter().map(major_splits).collect();
    let edges = major_splits(reference).into_iter().map(|split| {
        let taxa = reference.taxa();
        let smaller = taxa.iter().filter(|taxon| split.contains(taxon) == (2 * split.len() <= taxa.len()));
        EdgeSupport {
            taxa: smaller.map(|taxon| taxa.name(taxon).to_owned()).collect(),
            support: percent(splits.iter().filter(|splits| splits.contains(&split)).count()),
        }
    });
    let found: Vec<Vec<Reticulation>> =
        replicates.iter().map(|network| reticulations(network, coverage)).collect();
    let supported =
        reticulations(reference, coverage).into_iter().map(|ours| support_of(ours, &found, percent));
    Support { replicates: replicates.len(), reticulations: supported.collect(), edges: edges.collect() }
}

fn support_of(
    ours: Reticulation,
    found: &[Vec<Reticulation>],
    percent: impl Fn(usize) -> f64,
) -> ReticulationSupport {
    let agreement = |theirs: &Reticulation| {
        [
            theirs.recipient == ours.recipient,
            theirs.donor == ours.donor,
            theirs.major_sister == ours.major_sister,
        ]
    };
    let share = |roles: &[usize]| {
        let agrees = |theirs: &Reticulation| roles.iter().all(|&role| agreement(theirs)[role]);
        percent(found.iter().filter(|replicate| replicate.iter().any(agrees)).count())
    };
    let (mut gammas, mut rivals) = (Vec::new(), BTreeMap::new());
    for theirs in found.iter().flatten().filter(|theirs| theirs.recipient == ours.recipient) {
        // Our minor edge may be the major one there.
        let swapped = theirs.donor != ours.donor
            && (theirs.major_sister == ours.donor || theirs.donor == ours.major_sister);
        let [low, high] = theirs.gamma_range.unwrap_or([theirs.gamma; 2]);
        gammas.push(if swapped {
            [high, theirs.gamma, low].map(|gamma| 1.0 - gamma)
        } else {
            [low, theirs.gamma, high]
        });
        let donor = if swapped { &theirs.major_sister } else { &theirs.donor };
        if *donor != ours.donor {
            *rivals.entry(donor).or_insert(0) += 1;
        }
    }
    let mut rival_donors: Vec<Rival> = rivals
        .into_iter()
        .map(|(donor, count)| Rival { donor: donor.clone(), support: percent(count) })
        .collect();
    rival_donors.sort_by(|first, second| second.support.total_cmp(&first.support));
    ReticulationSupport {
        support: Percentages {
            recipient: share(&[0]),
            donor: share(&[1]),
            major_sister: share(&[2]),
            whole: share(&[0, 1, 2]),
            both_parents: percent(
                found.iter().filter(|all| all.iter().any(|theirs| ours.has_parents_of(theirs))).count(),
            ),
        },
        gamma_spread: spread(&gammas),
        rival_donors,
        reticulation: ours,
    }
}

/// From each replicate's least, reported and greatest γ.
fn spread(gammas: &[[f64; 3]]) -> Option<Spread> {
    let last = gammas.len().checked_sub(1)?;
    let [low, median, high] = [(0, 0.025), (1, 0.5), (2, 0.975)].map(|(kind, share)| {
        let mut values: Vec<f64> = gammas.iter().map(|gammas| gammas[kind]).collect();
        values.sort_by(f64::total_cmp);
        let place = share * last as f64;
        let (below, above) = (values[place as usize], values[last.min(place as usize + 1)]);
        below + place.fract() * (above - below)
    });
    Some(Spread { low, median, high })
}
