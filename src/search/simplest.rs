//! Of networks that are the same but for a part that has shrunk to nothing, the simplest.

use super::moves::{COLLAPSED, Move, neighbours};
use super::trials::{MIN_GAIN, Scored, Trials};
use crate::model::MIN_GAMMA;
use crate::network::Network;

impl Trials<'_> {
    /// Each step takes nodes off the cycles, so this ends.
    pub fn simplest(&mut self, mut scored: Scored) -> Scored {
        while let Some(simpler) =
            self.without_empty_reticulations(&scored).or_else(|| self.with_triangle(&scored))
        {
            scored = simpler;
        }
        scored
    }

    /// A reticulation with no γ can still gain a little, by making two edges of one that is as long
    /// as an edge may be.
    fn without_empty_reticulations(&mut self, Scored { network, .. }: &Scored) -> Option<Scored> {
        let real = network.without_minor_edges(|hybrid| network.cycle(hybrid).gamma < 10.0 * MIN_GAMMA);
        (real.h() < network.h()).then(|| self.refitted(real))?
    }

    /// A diamond with a side of length 0 is a triangle, and would claim a γ that the data do not fix.
    fn with_triangle(&mut self, Scored { network, score }: &Scored) -> Option<Scored> {
        let triangles = |network: &Network| network.cycles().iter().filter(|cycle| cycle.size() == 3).count();
        let is_collapsed =
            |edge| network.in_cycle(edge) && network.length(edge).is_some_and(|length| length < COLLAPSED);
        neighbours(network, self.rules.space).filter(|&(_, crossed, _)| is_collapsed(crossed)).find_map(
            |(clade, _, onto)| {
                let changed = Move::Regraft { clade, onto }.applied(network);
                let has_more = self.admits(&changed) && triangles(&changed) > triangles(network);
                let simpler = has_more.then(|| self.refitted(changed))??;
                (simpler.score < score + MIN_GAIN / 2.0).then_some(simpler)
            },
        )
    }

    fn refitted(&mut self, mut network: Network) -> Option<Scored> {
        let score = self.admits(&network).then(|| self.fitter.fit_afresh(&mut network))?;
        self.rules.can_root(&network).then_some(Scored { network, score })
    }
}
