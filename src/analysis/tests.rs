use std::sync::Arc;

use super::input::{Dataset, InputFile, ReadOptions, read};
use super::*;
use crate::fit::Coverage;
use crate::fit::Fitter;
use crate::formats::newick;
use crate::model::{Model, Rho, Simulator, perfect_data};
use crate::network::Network;
use crate::random::{below, seeded};
use crate::search::Space;

const TRUTH: &str = "((((A,B):1,#H1:::0.35):1.5,F):1,(C,(D)#H1):1,E);";

fn simulated(newick: &str, genes: usize) -> Arc<Dataset> {
    let (simulator, mut rng) =
        (Simulator::new(&newick::parse(newick).unwrap(), Rho::INDEPENDENT, |_| 1), seeded(1, 0));
    let trees: String = (0..genes).map(|_| newick::write(&simulator.rooted_gene(&mut rng)) + "\n").collect();
    Arc::new(read(&[InputFile::new("genes.tre", trees)], &ReadOptions::default(), &mut |_| {}).unwrap())
}

fn completed<T: Task>(dataset: &Arc<Dataset>, mut task: T) -> T {
    Engine::new(Arc::clone(dataset)).complete(&mut task).unwrap();
    assert!(task.is_done());
    task
}

fn scanned(dataset: &Arc<Dataset>, settings: Settings) -> Scan {
    completed(dataset, Scan::new(&dataset.quartets, settings).unwrap())
}

fn small(hmax: usize) -> Settings {
    Settings { hmax, runs: 2, ..Settings::default() }
}

#[test]
fn a_scan_is_the_same_in_any_order_on_any_engines_and_when_extended() {
    Space::ALL.into_iter().for_each(check_any_order);
}

#[test]
fn the_look_ahead_says_nothing_of_level_1_data() {
    for seed in 0..12 {
        let truth =
            Network::random(&mut seeded(seed, 0), 9, seed as usize % 4, |network| network.level() == 1);
        let dataset = simulated(&truth.to_string(), [100, 1000][seed as usize % 2]);
        let scan = scanned(&dataset, small(4));
        assert!(scan.look_aheads.iter().flatten().count() == 3);
        // Also where the scan stops short of the true h.
        assert!((0..=4).all(|hmax| scan.look_ahead(hmax, &dataset.quartets).is_none()), "{truth}");
    }
}

fn check_any_order(networks: Space) {
    let mut rng = seeded(2, 0);
    let dataset =
        simulated(&Network::random(&mut rng, 10, 2, |network| network.level() == 1).to_string(), 60);
    let mut scan = scanned(&dataset, Settings { networks, ..small(2) });
    scan.extend(3, 4).unwrap();
    let (mut engines, mut running) = ([(); 3].map(|()| Engine::new(Arc::clone(&dataset))), Vec::new());
    while !scan.is_done() {
        while let Some(next) = scan.next_job(&running.iter().map(|&(ticket, _)| ticket).collect::<Vec<_>>()) {
            running.push(next);
        }
        let (ticket, job) = running.swap_remove(below(&mut rng, running.len()));
        scan.record(ticket, engines[below(&mut rng, 3)].run(&job).unwrap());
    }
    assert_eq!(scan, scanned(&dataset, Settings { hmax: 3, runs: 4, networks, ..Settings::default() }));

    let (fits, mut fitter) = (scan.fits(), Fitter::new(Arc::clone(&dataset.quartets), Model::default()));
    assert!(fits.len() == 4 && fits.windows(2).all(|pair| pair[1].score <= pair[0].score));
    assert!(fits.iter().all(|fit| (fitter.score(&fit.newick.parse().unwrap()) - fit.score).abs() < 1e-8));
}

#[test]
fn a_reticulation_that_does_not_help_or_does_not_fit_is_said_so() {
    for (newick, cause) in [("(((A,B):1,C):1,(D,E):1,F);", "does not improve"), (TRUTH, "no room")] {
        let truth: Network = newick.parse().unwrap();
        let fit = scanned(&Arc::new(perfect_data(&truth).into()), small(2)).fit(2).unwrap();
        assert_eq!((fit.network.fingerprint(), fit.groups.len()), (truth.fingerprint(), 1));
        assert!(fit.notes[0].contains(cause), "{:?}", fit.notes);
    }
}

#[test]
fn an_outgroup_below_a_hybrid_is_explained_and_a_compatible_network_given() {
    let dataset = Arc::new(perfect_data(&TRUTH.parse().unwrap()).into());
    let settings = Settings { outgroup: vec!["D".into()], ..small(1) };
    let free = scanned(&dataset, settings.clone()).fit(1).unwrap();
    assert!(
        free.score < 1e-6 && free.notes[0].contains("below the hybrid that leads to D"),
        "{:?}",
        free.notes
    );
    let (compatible, held) = (
        free.compatible.unwrap(),
        scanned(&dataset, Settings { hold_outgroup: true, ..settings }).fit(1).unwrap(),
    );
    assert!(held.score > 1.0 && (held.score - compatible.score).abs() < 1e-3 && held.compatible.is_none());
    assert!([held.newick, compatible.newick].iter().all(|newick| newick.ends_with(",D);")));
}

#[test]
fn bad_settings_are_refused_with_the_cause() {
    let table = perfect_data(&TRUTH.parse().unwrap());
    for (settings, cause) in [
        (Settings { runs: 0, ..small(1) }, "number of runs"),
        (small(MAX_H + 1), "most reticulations"),
        (Settings { outgroup: vec!["Z".into()], ..small(1) }, "names Z"),
        (Settings { outgroup: table.taxa.names().to_vec(), ..small(1) }, "every taxon"),
        (Settings { hold_outgroup: true, ..small(1) }, "none is named"),
        (Settings { weigh_by_genes: true, ..small(1) }, "no ngenes"),
        (Settings { start: Some("(A,B,(Y,Z));".into()), ..small(1) }, "at least 4 taxa"),
    ] {
        let message = Scan::new(&table, settings).unwrap_err().0;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_table_alone_cannot_be_resampled() {
    let dataset = Dataset::from(perfect_data(&TRUTH.parse().unwrap()));
    let scan = Scan::new(&dataset.quartets, small(1)).unwrap();
    assert!(Bootstrap::new(&dataset, &scan, 1, 10, 1).unwrap_err().0.contains("nothing to resample"));
    assert!(CrossValidation::new(&dataset, &scan, 5, 1).unwrap_err().0.contains("needs several gene trees"));
    assert!(
        GoodnessOfFit::new(&dataset.quartets, 1, TRUTH, 10, &Settings::default())
            .unwrap_err()
            .0
            .contains("no ngenes")
    );
}

#[test]
fn strong_gene_flow_passes_every_assessment_and_its_tree_is_rejected() {
    let dataset = simulated(TRUTH, 1000);
    let scan = scanned(&dataset, small(2));
    let fits = scan.fits();
    assert_eq!(scan.suggestion(&dataset.quartets).h, Some(1));

    let support = completed(&dataset, Bootstrap::new(&dataset, &scan, 1, 10, 1).unwrap())
        .support(&fits[1].network, &Coverage::default());
    let (reticulation, spread) = (&support.reticulations[0], support.reticulations[0].gamma_spread.unwrap());
    assert_eq!(
        (reticulation.reticulation.recipient.concat(), reticulation.support.whole),
        ("D".into(), 100.0)
    );
    assert!(0.25 < spread.low && spread.low < spread.high && spread.high < 0.45, "{spread:?}");

    assert_eq!(
        completed(&dataset, CrossValidation::new(&dataset, &scan, 5, 1).unwrap()).suggested_h(),
        Some(1)
    );

    let [tree, network] = [0, 1].map(|h| {
        completed(
            &dataset,
            GoodnessOfFit::new(&dataset.quartets, h, &fits[h].newick, 22, &Settings::default()).unwrap(),
        )
    });
    assert!(tree.verdict().unwrap().p < 1e-4 && network.verdict().unwrap().p > 0.05);
    assert_eq!(tree.verdict().unwrap().simulations, 22);
    assert!(tree.misfit().unwrap().outliers[0].taxa.contains(&"D".into()));
}

#[test]
fn replicates_do_not_start_from_the_users_network() {
    let dataset = simulated(TRUTH, 30);
    let bootstrap = |start: Option<&str>| {
        let scan = Scan::new(
            &dataset.quartets,
            Settings { start: start.map(String::from), max_fits: Some(0), ..small(1) },
        )
        .unwrap();
        completed(&dataset, Bootstrap::new(&dataset, &scan, 1, 3, 1).unwrap())
    };
    assert_eq!(bootstrap(Some(TRUTH)), bootstrap(None));
}

fn bootstrapped(seed: u64, shard: Option<&str>) -> (String, Analysis) {
    let dataset = simulated(TRUTH, 30);
    let mut analysis = Analysis::new(Arc::clone(&dataset), scanned(&dataset, Settings { seed, ..small(1) }));
    let bootstrap = Bootstrap::new(&dataset, &analysis.scan, 1, 5, 1)
        .unwrap()
        .sharded(shard.map(|shard| shard.parse().unwrap()));
    analysis.set_bootstrap(completed(&dataset, bootstrap));
    (format!("file {}", shard.unwrap_or("whole")), analysis)
}

#[test]
fn shares_merge_into_a_single_run() {
    let merge = |shares: Vec<_>| merge::<AnalysisError>(shares.into_iter().map(Ok));
    let share = |shard| bootstrapped(1, Some(shard));
    assert_eq!(merge(["2/3", "3/3", "1/3"].map(share).into()).unwrap(), (bootstrapped(1, None).1, 1));
    for (shares, cause) in [
        (vec![share("2/3")], "missing shares: 1/3, 3/3"),
        (vec![share("1/2"), share("1/2")], "are both share 1/2"),
        (vec![share("1/2"), share("2/3")], "differ in their number of shares"),
        (vec![share("1/2"), bootstrapped(2, Some("2/2"))], "differ in their seed"),
        (vec![bootstrapped(1, None)], "not a share"),
    ] {
        let message = merge(shares).unwrap_err().0;
        assert!(message.contains(cause), "{message}");
    }
}
