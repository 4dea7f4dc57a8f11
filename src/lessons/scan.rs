//! A small search over h = 0, 1, 2, …, for the lessons that show one at work.

use crate::assess::compare;
use crate::fit::Fitter;
use crate::network::Network;
use crate::search::{MIN_GAIN, Rules, Scored, Search};

pub(super) const MOST_RETICULATIONS: usize = 3;

/// The best network at each h, by one run of the full search. It also starts from the `known` one, at its h.
pub(super) fn scan(fitter: &mut Fitter, rules: &Rules, seed: u64, known: Option<&Network>) -> Vec<Scored> {
    let (mut parents, mut best) = (Vec::new(), Vec::<Scored>::new());
    for h in 0..=MOST_RETICULATIONS {
        let level =
            Search::new(fitter, rules, seed, 0, h).from(parents, known.filter(|known| known.h() == h));
        parents = level.networks();
        let is_better = |found: &&Scored| best.last().is_none_or(|last| found.score < last.score - MIN_GAIN);
        best.extend(level.best.first().filter(is_better).or(best.last()).cloned());
    }
    best
}

/// Says in a few words how a network that was found differs from the truth.
pub(super) fn verdict(truth: &Network, found: &Network) -> String {
    let comparison = compare(truth, found);
    // A wrong branch counts twice in the Robinson–Foulds distance: once in each tree.
    match comparison.robinson_foulds / 2 {
        _ if comparison.same => "the same network".into(),
        _ if comparison.same_undirected => "right cycles, wrong direction".into(),
        0 => "right major tree, other cycles".into(),
        1 => "1 wrong branch".into(),
        wrong => format!("{wrong} wrong branches"),
    }
}
