//! Default scans against far longer ones, on data that are hard to search: few genes, short edges, and
//! true networks whose cycles overlap.

use std::sync::Arc;

use quartweave::analysis::input::Dataset;
use quartweave::analysis::{Scan, Settings};
use quartweave::genes::count;
use quartweave::model::{Rho, Simulator};
use quartweave::network::{Network, Outline};
use quartweave::random::{below, between, seeded};
use quartweave::search::Space;

use crate::{Fallible, cores, scan, timed};

const HMAX: usize = 3;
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

pub fn tune(space: &str, cases: u64, runs: usize) -> Fallible {
    let networks = if space == "galled" { Space::Galled } else { Space::Level1 };
    let path = format!("/tmp/hard-{space}.json");
    let mut best: Vec<[f64; 4]> = std::fs::read(&path)
        .ok()
        .map_or(vec![[1e18; 4]; 300], |bytes| serde_json::from_slice(&bytes).unwrap());
    let (mut hits, mut run_hits, mut rare, mut fits) = (0, [0; 4], 0.0, 0);
    let list: Vec<u64> = std::env::var("CASES")
        .map_or((0..cases).collect(), |list| list.split(',').map(|case| case.parse().unwrap()).collect());
    let cases = list.len() as u64;
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let (_, seconds) = timed(|| {
        for &case in &list {
            let found: Scan = scan(
                &dataset(case),
                Settings { hmax: HMAX, networks, runs, seed, ..Settings::default() },
                cores(),
            )
            .unwrap();
            let best = &mut best[case as usize];
            let mut all = true;
            let mut worst = 1.0f64;
            for h in 0..=HMAX {
                best[h] = best[h].min(found.best(h).unwrap().score);
                all &= found.best(h).unwrap().score < best[h] + SAME;
                let count =
                    found.steps(h).filter(|(_, step)| step.networks[0].score < best[h] + SAME).count();
                fits += found.steps(h).map(|(_, step)| step.fits).sum::<u64>();
                run_hits[h] += count;
                worst = worst.min(count as f64 / runs as f64);
            }
            if worst < 0.75 {
                print!("{case}:{worst:.2} ");
            }
            rare += (1.0 - worst).powi(10);
            hits += usize::from(all);
        }
    });
    std::fs::write(path, serde_json::to_vec(&best)?)?;
    println!(
        "{hits}/{cases} miss10={rare:.1} runs {:.3?} fits/run={} {seconds:.0}s",
        run_hits.map(|hits| hits as f64 / (cases as usize * runs) as f64),
        fits / cases / runs as u64
    );
    Ok(())
}
