//! Default scans of the published tables, against the best scores that were known.

use std::path::PathBuf;
use std::sync::Arc;

use quartweave::analysis::Settings;
use quartweave::analysis::input::{Dataset, InputFile, ReadOptions, read};

use crate::{Fallible, cores, peak_megabytes, scan, timed};

pub const FISH: &str = "xiphophorus/table.csv";

fn path(name: &str) -> Fallible<PathBuf> {
    let folder = std::env::var_os("QUARTWEAVE_DATA").ok_or("skipped: QUARTWEAVE_DATA is not set")?;
    Ok(PathBuf::from(folder).join(name))
}

pub fn table(name: &str) -> Fallible<Arc<Dataset>> {
    let file = InputFile::new(name, std::fs::read(path(name)?)?);
    Ok(Arc::new(read(&[file], &ReadOptions::default(), &mut |_| {})?))
}

/// Each table, with its best known score at each h.
fn best_known() -> Fallible<Vec<(String, Vec<f64>)>> {
    let rows =
        csv::Reader::from_path(path("best-known.csv")?)?.into_records().collect::<Result<Vec<_>, _>>()?;
    let tables = rows.chunk_by(|first, second| first[0] == second[0]);
    tables
        .map(|rows| {
            Ok((rows[0][0].to_owned(), rows.iter().map(|row| row[2].parse()).collect::<Result<_, _>>()?))
        })
        .collect()
}

fn scores(dataset: &Arc<Dataset>, hmax: usize, seed: u64, threads: usize) -> Fallible<Vec<f64>> {
    let scan = scan(dataset, Settings { hmax, seed, ..Settings::default() }, threads)?;
    Ok(scan.fits().iter().map(|fit| fit.score).collect())
}

fn reaches(scores: &[f64], known: &[f64]) -> bool {
    scores.iter().zip(known).all(|(score, known)| *score <= known + 0.01)
}

pub fn time_scans() -> Fallible {
    let (dataset, reading) = timed(|| table(FISH));
    let (dataset, known) =
        (dataset?, best_known()?.into_iter().find(|(name, _)| name == FISH).ok_or("no fish scores")?.1);
    println!("{FISH}, h = 0 to 5, default settings, median of three; reading it takes {reading:.2} s more\n");
    println!("| Threads | Seconds | Against one thread | Reaches the best known |\n|---|---|---|---|");
    let mut alone = None;
    for threads in 1..=cores().min(4) {
        let mut tries = [(); 3].map(|()| timed(|| scores(&dataset, 5, Settings::default().seed, threads)));
        tries.sort_by(|first, second| first.1.total_cmp(&second.1));
        let [_, (scores, seconds), _] = tries;
        println!(
            "| {threads} | {seconds:.2} | {:.2} | {} |",
            *alone.get_or_insert(seconds) / seconds,
            reaches(&scores?, &known)
        );
    }
    println!("\nPeak memory: {:.0} MB", peak_megabytes());
    Ok(())
}

pub fn try_seeds() -> Fallible {
    const SEEDS: u64 = 10;
    println!(
        "| Table | Seeds of {SEEDS} that reach the best known at every h | Seconds a scan | Our best scores, from h = 0 (seeds that reach them) |\n|---|---|---|---|"
    );
    for (name, known) in best_known()? {
        let dataset = table(&name)?;
        let (all, seconds) = timed(|| {
            (1..=SEEDS)
                .map(|seed| scores(&dataset, known.len() - 1, seed, cores()))
                .collect::<Fallible<Vec<_>>>()
        });
        let all = all?;
        let ours = known.iter().enumerate().map(|(h, known)| {
            let best = all.iter().map(|scores| scores[h]).fold(f64::INFINITY, f64::min);
            let (seeds, mark) = (
                all.iter().filter(|scores| scores[h] <= best + 0.01).count(),
                if best < known - 0.01 { "**" } else { "" },
            );
            format!("{mark}{best:.2}{mark} ({seeds})")
        });
        let reached = all.iter().filter(|scores| reaches(scores, &known)).count();
        println!(
            "| {name} | {reached} | {:.2} | {} |",
            seconds / SEEDS as f64,
            ours.collect::<Vec<_>>().join(", ")
        );
    }
    Ok(())
}
