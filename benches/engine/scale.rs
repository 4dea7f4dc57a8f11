//! Time, memory and accuracy against the number of taxa, on gene trees simulated in random networks.

use std::process::Command;
use std::sync::Arc;

use quartweave::analysis::Settings;
use quartweave::analysis::input::{InputFile, ReadOptions, read};
use quartweave::assess::compare;
use quartweave::fit::Fitter;
use quartweave::formats::newick;
use quartweave::model::{Model, Rho, Simulator};
use quartweave::network::Network;
use quartweave::random::seeded;

use crate::chart::{self, Axis, Panel};
use crate::{Fallible, cores, peak_megabytes, scan, timed};

const GENES: usize = 1000;
/// Past 100 taxa, this many sets are drawn at random.
const SAMPLE: usize = 500_000;
const SIZES: [usize; 5] = [12, 25, 50, 100, 200];

/// With no sizes it runs them all, each in a process of its own so that its memory shows, and draws the plot.
pub fn run(sizes: &[String]) -> Fallible {
    if !sizes.is_empty() {
        return sizes.iter().try_for_each(|taxa| measure(taxa.parse()?));
    }
    println!(
        "| Taxa | Sets | h | Reading, s | Scan, s | Peak MB | Score | True network, refitted | Same network | \
         Major tree's RF distance |\n|---|---|---|---|---|---|---|---|---|---|"
    );
    let mut points = Vec::new();
    for taxa in SIZES {
        let row = String::from_utf8(
            Command::new(std::env::current_exe()?).args(["scale", &taxa.to_string()]).output()?.stdout,
        )?;
        print!("{row}");
        points.push((taxa as f64, row.split('|').nth(5).ok_or("a size failed")?.trim().parse()?));
    }
    let axes = [
        Axis { title: "Taxa", ticks: &SIZES.map(|taxa| taxa as f64), logarithmic: true },
        Axis { title: "Seconds", ticks: &[0.1, 1.0, 10.0, 100.0, 1000.0], logarithmic: true },
    ];
    chart::save(
        "time-by-taxa.svg",
        axes,
        &[],
        &[Panel { title: "A default scan of simulated data".into(), lines: vec![points] }],
    )
}

fn measure(taxa: usize) -> Fallible {
    let (h, mut rng) = (if taxa == 100 { 5 } else { 3 }, seeded(taxa as u64, 0));
    let mut truth =
        Network::random(&mut rng, taxa, h, |network| network.cycles().iter().all(|cycle| cycle.size() > 3));
    let simulator = Simulator::new(&truth.root_anywhere().rooted, Rho::INDEPENDENT, |_| 1);
    let trees: String = (0..GENES).map(|_| newick::write(&simulator.rooted_gene(&mut rng)) + "\n").collect();
    // For `make bench-browser`.
    std::fs::write(format!("{}/simulated-{taxa}.tre", env!("CARGO_TARGET_TMPDIR")), &trees)?;

    let options = ReadOptions { sample: (taxa > 100).then_some(SAMPLE), ..ReadOptions::default() };
    let (dataset, reading) = timed(|| read(&[InputFile::new("simulated.tre", trees)], &options, &mut |_| {}));
    let dataset = Arc::new(dataset?);
    let (scan, seconds) = timed(|| scan(&dataset, Settings { hmax: h, ..Settings::default() }, cores()));
    let (fit, megabytes) = (scan?.fit(h).ok_or("the scan found nothing")?, peak_megabytes());

    let true_score = Fitter::new(Arc::clone(&dataset.quartets), Model::default()).fit_afresh(&mut truth);
    let (sets, found) = (dataset.quartets.sets.len(), compare(&truth, &fit.network));
    println!(
        "| {taxa} | {sets} | 0 to {h} | {reading:.1} | {seconds:.1} | {megabytes:.0} | {:.2} | {true_score:.2} | {} | {} |",
        fit.score,
        if found.same { "yes" } else { "no" },
        found.robinson_foulds
    );
    Ok(())
}
