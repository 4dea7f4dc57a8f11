//! Joins the shares of a bootstrap that was run on several machines.

use std::collections::BTreeMap;

use super::error::require;
use super::{Analysis, AnalysisError, Bootstrap, Shard, Task};
use crate::formats::wording::listed;

/// Joins the shares, each with the name of its file, into what a single run would have saved.
/// Also returns the bootstrap's h.
pub fn merge<E: From<AnalysisError>>(
    shares: impl IntoIterator<Item = Result<(String, Analysis), E>>,
) -> Result<(Analysis, usize), E> {
    let mut shares = shares.into_iter();
    let (first_name, mut whole) =
        shares.next().ok_or_else(|| AnalysisError("there are no shares to merge".into()))??;
    let (mut joined, first) = take_share(&first_name, &mut whole)?;
    let mut seen = BTreeMap::from([(first.number, first_name.clone())]);
    for share in shares {
        let (name, mut analysis) = share?;
        let (bootstrap, shard) = take_share(&name, &mut analysis)?;
        let (ours, theirs) = (&whole.dataset, &analysis.dataset);
        let matches = [
            (
                "data",
                (&ours.quartets, &ours.genes, &ours.bootstrap_trees, &ours.blocks)
                    == (&theirs.quartets, &theirs.genes, &theirs.bootstrap_trees, &theirs.blocks),
            ),
            ("version of Quartweave", analysis.made_by == whole.made_by),
            ("number of shares", shard.count == first.count),
            ("number of replicates", bootstrap.replicates.len() == joined.replicates.len()),
            ("way of resampling", bootstrap.source == joined.source),
            ("seed", bootstrap.settings.seed == joined.settings.seed),
            ("settings", bootstrap.settings == joined.settings && analysis.scan == whole.scan),
        ];
        for (what, is_same) in matches {
            require(is_same, || {
                format!("{name} does not belong with {first_name}: they differ in their {what}")
            })?;
        }
        if let Some(other) = seen.insert(shard.number, name.clone()) {
            return Err(AnalysisError(format!("{other} and {name} are both share {shard}")).into());
        }
        for (slot, replicate) in joined.replicates.iter_mut().zip(bootstrap.replicates) {
            *slot = slot.take().or(replicate);
        }
    }
    let missing: Vec<Shard> = (1..=first.count)
        .filter(|number| !seen.contains_key(number))
        .map(|number| Shard { number, ..first })
        .collect();
    require(missing.is_empty(), || {
        format!("missing shares: {}; run them, and merge again", listed(&missing))
    })?;
    let h = joined.h();
    whole.set_bootstrap(joined.sharded(None));
    Ok((whole, h))
}

/// Takes the sharded bootstrap out of an analysis, and refuses one that is unfinished.
fn take_share(name: &str, analysis: &mut Analysis) -> Result<(Bootstrap, Shard), AnalysisError> {
    let found =
        analysis.bootstraps.iter().enumerate().find_map(|(place, bootstrap)| Some((place, bootstrap.shard?)));
    let (place, shard) =
        found.ok_or_else(|| AnalysisError(format!("{name} is not a share: it was saved without --shard")))?;
    let bootstrap = analysis.bootstraps.remove(place);
    require(bootstrap.is_done(), || format!("{name} (share {shard}) is unfinished; run it again"))?;
    Ok((bootstrap, shard))
}
