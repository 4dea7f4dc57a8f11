//! Each command at its limits, with no more than 2 GB of memory, on random trees, ladders and long cycles.
//!
//! ```text
//! cargo bench --bench limits [-- files]
//! ```
//!
//! It needs Linux. With `files` it tries the largest inputs and the largest saved analysis, in 5 GB of disk.

mod memory;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use quartweave::network::Network;
use quartweave::random::seeded;

/// Each reads `net`, and `genes` that were simulated on it.
const COMMANDS: [&str; 9] = [
    "simulate net --genes 10",
    "draw net",
    "draw net --outgroup Out",
    "compare net net",
    "support net net",
    "table genes --sample 100000",
    "score net genes --sample 5000",
    "score net genes --sample 5000 --optimize",
    "fit genes --sample 5000 --hmax 0 --runs 1 --max-fits 1",
];

fn path(name: &str) -> PathBuf {
    [env!("CARGO_TARGET_TMPDIR"), "limits", name].iter().collect()
}

struct Cost {
    seconds: f64,
    megabytes: f64,
}

/// The output goes to the file `printed`.
fn run(arguments: &str) -> io::Result<Cost> {
    let script =
        format!("ulimit -v 2000000; exec '{}' {arguments} > printed", env!("CARGO_BIN_EXE_quartweave"));
    let (start, mut megabytes) = (Instant::now(), 0.0);
    let mut child =
        Command::new("sh").args(["-c", &script]).current_dir(path("")).stderr(Stdio::null()).spawn()?;
    loop {
        megabytes = memory::peak_megabytes(&child.id().to_string()).max(megabytes);
        match child.try_wait()? {
            None => std::thread::sleep(Duration::from_millis(1)),
            Some(status) if status.success() => {
                return Ok(Cost { seconds: start.elapsed().as_secs_f64(), megabytes });
            }
            Some(status) => return Err(io::Error::other(format!("`{arguments}` ended with {status}"))),
        }
    }
}

fn ladder(taxa: usize) -> String {
    format!(
        "{}Out{};",
        "(".repeat(taxa - 1),
        (1..taxa).map(|tip| format!(",t{tip}):0.3")).collect::<String>()
    )
}

/// One cycle through all the taxa.
fn cycle(taxa: usize) -> String {
    let sides: String = (2..taxa).map(|tip| format!(",t{tip}):0.3")).collect();
    format!("({}(t0)#H1:1::0.7{sides},#H1:1::0.3,Out);", "(".repeat(taxa - 2))
}

fn random(taxa: usize) -> String {
    let network = Network::random(&mut seeded(1, 0), taxa, 3, |network| network.level() == 1);
    let outgroup =
        network.taxa().names().iter().find(|&name| network.outgroup_edge(std::slice::from_ref(name)).is_ok());
    network.to_string().replace(outgroup.expect("some taxon is below no hybrid"), "Out")
}

fn try_shapes() -> io::Result<()> {
    println!(
        "| Shape | Command | 100 taxa, s | 1,000 taxa, s | Ratio | Peak MB |\n|---|---|---|---|---|---|"
    );
    for (name, shape) in [("Random", random as fn(usize) -> String), ("Ladder", ladder), ("Cycle", cycle)] {
        for command in COMMANDS {
            let [small, large] = [100, 1000].map(|taxa| {
                fs::write(path("net"), shape(taxa))?;
                run(COMMANDS[0]).and_then(|_| fs::rename(path("printed"), path("genes")))?;
                run(command)
            });
            let (small, Cost { seconds, megabytes }) = (small?.seconds, large?);
            println!(
                "| {name} | `{command}` | {small:.3} | {seconds:.2} | {:.0} | {megabytes:.0} |",
                seconds / small
            );
        }
    }
    Ok(())
}

/// Ten sequences of 98 million sites, each in lines of 100 after its `start` and number.
fn write_alignment(name: &str, header: &str, start: &str) -> io::Result<()> {
    let mut file = File::create(path(name))?;
    file.write_all(header.as_bytes())?;
    for taxon in 0..10 {
        let lines = format!("{}{}\n", ["C", "T"][taxon / 5], "A".repeat(99)).repeat(1000);
        writeln!(file, "{start}{taxon}")?;
        (0..980).try_for_each(|_| file.write_all(lines.as_bytes()))?;
    }
    Ok(())
}

fn try_files() -> io::Result<()> {
    let report = |arguments: &str| {
        run(arguments)
            .map(|Cost { seconds, megabytes }| println!("| `{arguments}` | {seconds:.1} | {megabytes:.0} |"))
    };
    println!("| Command | Seconds | Peak MB |\n|---|---|---|");
    fs::write(path("net"), random(24))?;
    run("simulate net --genes 1000")?;
    let (trees, mut gzip) =
        (fs::read(path("printed"))?, GzEncoder::new(File::create(path("990MB.gz"))?, Compression::fast()));
    (0..990_000_000 / trees.len()).try_for_each(|_| gzip.write_all(&trees))?;
    gzip.finish()?;
    report("table 990MB.gz --sample 100")?;
    // Lengths of few digits give the most edges for the size of the file.
    let ladder =
        (1..100).fold("t0:0.1".to_owned(), |below, taxon| format!("({below},t{taxon}:0.1):0.1")) + ";\n";
    fs::write(path("990MB.tre"), ladder.repeat(990_000_000 / ladder.len()))?;
    report("table 990MB.tre --sample 100")?;

    for (name, header, start) in [("990MB.fasta", "", ">t"), ("990MB.phy", "10 98000000\n", "t")] {
        write_alignment(name, header, start)?;
        report(&format!("table {name}")).and_then(|()| fs::remove_file(path(name)))?;
    }
    fs::write(path("net"), random(125))?;
    run("simulate net --genes 8").and_then(|_| fs::rename(path("printed"), path("sample.tre")))?;
    report("score net sample.tre --trees-are samples")?;

    fs::write(path("net"), random(125))?;
    run("simulate net --genes 317").and_then(|_| fs::rename(path("printed"), path("125-taxa.tre")))?;
    report("fit 125-taxa.tre --hmax 0 --runs 1 --max-fits 1 --out out")?;
    println!(
        "| The saved analysis has {} MB | | |",
        fs::metadata(path("out/analysis.json"))?.len() / 1_000_000
    );
    report("score out/net0.tre out/analysis.json")?;
    let checks = [
        "bootstrap --replicates 2 --replicate-runs 1",
        "cross-validate --folds 2 --replicate-runs 1",
        "gof --simulations 2",
    ];
    checks.iter().try_for_each(|check| report(&format!("{check} out/analysis.json")))
}

fn main() -> io::Result<()> {
    fs::create_dir_all(path(""))?;
    let tried = if std::env::args().any(|argument| argument == "files") { try_files() } else { try_shapes() };
    fs::remove_dir_all(path("")).and(tried)
}
