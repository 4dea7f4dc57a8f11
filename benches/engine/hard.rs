//! Default scans against far longer ones, on data that are hard to search: few genes, short edges, and
//! true networks whose cycles overlap.

use std::sync::Arc;

use quartweave::analysis::Settings;
use quartweave::analysis::input::Dataset;
use quartweave::genes::count;
use quartweave::model::{Rho, Simulator};
use quartweave::network::{Network, Outline};
use quartweave::random::{below, between, seeded};
use quartweave::search::Space;

use crate::{Fallible, cores, scan};

const HMAX: usize = 3;
const LONG_RUNS: usize = 40;
/// Scores this close count as the same.
const SAME: f64 = 0.01;

/// 8 to 14 taxa, 2 to 4 reticulations, 20 to 200 genes, and edges cut to between a fifth and all of their length.
fn dataset(case: u64) -> Arc<Dataset> {
    let mut rng = seeded(case, 12);
    let (taxa, h, genes) =
        (8 + below(&mut rng, 7), 2 + below(&mut rng, 3), [20, 50, 100, 200][below(&mut rng, 4)]);
    let mut truth =
        Network::random(&mut rng, taxa, h, |network| Space::Galled.holds(&Outline::of(network), &[]));
    let scale = between(&mut rng, 0.2, 1.0);
    for edge in truth.edges().collect::<Vec<_>>() {
        truth.set_length(edge, truth.length(edge).map(|length| scale * length));
    }
    let (simulator, taxa) =
        (Simulator::new(&truth.root_anywhere().rooted, Rho::INDEPENDENT, |_| 1), truth.taxa());
    Arc::new(Dataset::from(count(taxa, taxa.sets(), simulator.topologies(taxa, &mut rng).take(genes))))
}

/// The reference at each h is the best of the default scan and of one with `LONG_RUNS` runs and another seed.
pub fn run(networks: Space, cases: u64) -> Fallible {
    let (mut reached, mut unanimous, mut unanimous_and_right) = (0, 0, 0);
    for case in 0..cases {
        let (dataset, settings) = (dataset(case), Settings { hmax: HMAX, networks, ..Settings::default() });
        let long = scan(&dataset, Settings { runs: LONG_RUNS, seed: 2, ..settings.clone() }, cores())?.fits();
        let default = scan(&dataset, settings.clone(), cores())?.fits();
        let is_right = |h: usize| default[h].score < long[h].score + SAME;
        reached += usize::from((0..=HMAX).all(is_right));
        for h in (1..=HMAX).filter(|&h| default[h].agreeing_runs() == settings.runs) {
            unanimous += 1;
            unanimous_and_right += usize::from(is_right(h));
        }
    }
    println!(
        "The default {} scan reaches the reference at every h in {reached} of {cases} cases. All its runs agree at \
         {unanimous} values of h above 0, and are right at {unanimous_and_right} of them.",
        networks.name()
    );
    Ok(())
}
