//! The figures in `docs/performance.md` and `docs/accuracy.md`.
//!
//! ```text
//! cargo bench --bench engine -- fit | scan [PROGRAM] | seeds [galled]
//! cargo bench --bench engine -- scale [TAXA...] | overlaps [TAXA] | cycle | study | random [GENES]
//! ```
//!
//! Those on the first line read the published data sets from the folder that `QUARTWEAVE_DATA` names.

mod chart;
mod fit;
mod hard;
#[path = "../memory.rs"]
mod memory;
mod published;
mod random_study;
mod scale;
mod set_by_set;
mod study;

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use memory::peak_megabytes;
use quartweave::analysis::input::Dataset;
use quartweave::analysis::{AnalysisError, Scan, Settings};
use quartweave::search::Space;

type Fallible<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

fn main() -> Fallible {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.split_first().map(|(name, rest)| (name.as_str(), rest)) {
        Some(("fit", [])) => fit::compare(),
        Some(("scan", [])) => published::time_scans(),
        Some(("scan", [other])) => published::time_against(other),
        Some(("seeds", [])) => published::try_seeds(Space::Level1),
        Some(("seeds", [space])) if space == "galled" => published::try_seeds(Space::Galled),
        Some(("overlaps", taxa)) => scale::run_with_overlaps(taxa),
        Some(("tune", [space, cases, runs])) => hard::tune(space, cases.parse()?, runs.parse()?),
        Some(("cycle", [])) => scale::long_cycle(),
        Some(("random", [])) => random_study::run(1000),
        Some(("random", [genes])) => random_study::run(genes.parse()?),
        Some(("scale", taxa)) => scale::run(taxa),
        Some(("study", [])) => study::run(),
        _ => {
            eprintln!("Name a benchmark: fit, scan, seeds, scale, overlaps, cycle, study or random.");
            Ok(())
        }
    }
}

/// The result, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn scan(dataset: &Arc<Dataset>, settings: Settings, threads: usize) -> Result<Scan, AnalysisError> {
    let mut scan = Scan::new(&dataset.quartets, settings)?;
    quartweave::cli::run_task(&mut scan, dataset, threads, |_| Ok(())).map(|()| scan)
}
