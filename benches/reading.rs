//! How long reading and counting take, and how that grows. Run with `cargo bench --bench reading`.
//!
//! All the data are simulated on random networks. Each time is the least of three tries.

mod memory;

use std::time::Instant;

use quartweave::analysis::input::{Dataset, InputFile, ReadOptions, read};
use quartweave::formats::newick;
use quartweave::formats::table::write_observed;
use quartweave::formats::wording::grouped;
use quartweave::model::{Rho, Simulator};
use quartweave::network::Network;
use quartweave::random::seeded;

#[derive(Clone, Copy)]
struct Study {
    species: usize,
    individuals: usize,
    genes: usize,
    sample: Option<usize>,
}

fn timed(file: InputFile, options: &ReadOptions) -> (f64, Dataset) {
    let (files, mut least) = ([file], f64::INFINITY);
    let mut once = || {
        let start = Instant::now();
        let data = read(&files, options, &mut |_| {}).expect("simulated data can be read");
        least = least.min(start.elapsed().as_secs_f64());
        data
    };
    (0..2).for_each(|_| drop(once()));
    let data = once();
    (least, data)
}

impl Study {
    fn of(species: usize, genes: usize) -> Self {
        Self { species, individuals: 1, genes, sample: None }
    }

    /// Prints the time from Newick text to CFs.
    fn count(self) -> (f64, Dataset) {
        let mut rng = seeded(1, 0);
        let network =
            Network::random(&mut rng, self.species, 2, |network| network.level() == 1).root_anywhere().rooted;
        let simulator = Simulator::new(&network, Rho::INDEPENDENT, |_| self.individuals);
        let text: String =
            (0..self.genes).map(|_| newick::write(&simulator.rooted_gene(&mut rng)) + "\n").collect();
        let species = |name: &String| {
            name.rsplit_once('_').filter(|_| self.individuals > 1).map(|(species, _)| species.into())
        };
        let map = simulator.names().iter().filter_map(|name| Some((name.clone(), species(name)?))).collect();
        let options = ReadOptions { map, sample: self.sample, ..ReadOptions::default() };
        let (seconds, data) = timed(InputFile::new("genes", text), &options);
        assert_eq!((data.quartets.taxa.len(), data.genes.len()), (self.species, self.genes));
        let (genes, sets) = (grouped(self.genes), grouped(data.quartets.sets.len()));
        println!(
            "{genes:>8} trees {:>4} species × {:<3} {sets:>10} sets {seconds:>8.3} s",
            self.species, self.individuals
        );
        (seconds, data)
    }
}

/// Prints the time to read the first rows of a table as CSV.
fn read_rows(data: &Dataset, rows: usize) -> f64 {
    let text: String = write_observed(&data.quartets).take(rows + 1).collect();
    let (seconds, data) = timed(InputFile::new("table", text), &ReadOptions::default());
    assert_eq!(data.quartets.sets.len(), rows);
    println!("{:>8} rows of a table {seconds:>33.3} s", grouped(rows));
    seconds
}

fn print_peak_memory() {
    println!("peak memory so far: {:.0} MB\n", memory::peak_megabytes());
}

fn main() {
    let (fewer, data) = Study::of(50, 1000).count();
    print_peak_memory();
    let more = Study::of(50, 10_000).count().0;
    println!("ten times the genes: {:.1} times the time\n", more / fewer);
    let [fewer, more] = [23_000, 230_000].map(|rows| read_rows(&data, rows));
    println!("ten times the rows: {:.1} times the time\n", more / fewer);

    Study::of(100, 1000).count();
    Study { sample: Some(1_000_000), ..Study::of(200, 1000) }.count();
    Study::of(10, 100_000).count();
    Study { individuals: 4, ..Study::of(50, 1000) }.count();
    Study { individuals: 100, ..Study::of(20, 100) }.count();
    Study { individuals: 8, sample: Some(100_000), ..Study::of(256, 10) }.count();
    print_peak_memory();
}
