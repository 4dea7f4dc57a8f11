//! The figures in `docs/performance.md` and `docs/accuracy.md`.
//!
//! ```text
//! cargo bench --bench engine -- fit | scan | seeds | scale [TAXA...] | study
//! ```
//!
//! The first three read the published data sets from the folder that `QUARTWEAVE_DATA` names.

mod chart;
mod fit;
#[path = "../memory.rs"]
mod memory;
mod published;
mod scale;
mod study;

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use memory::peak_megabytes;
use quartweave::analysis::input::Dataset;
use quartweave::analysis::{AnalysisError, Scan, Settings};

type Fallible<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

fn main() -> Fallible {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.split_first().map(|(name, rest)| (name.as_str(), rest)) {
        Some(("fit", [])) => fit::compare(),
        Some(("scan", [])) => published::time_scans(),
        Some(("seeds", [])) => published::try_seeds(),
        Some(("scale", taxa)) => scale::run(taxa),
        Some(("study", [])) => study::run(),
        _ => {
            eprintln!("Name a benchmark: fit, scan, seeds, scale [TAXA...] or study.");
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
