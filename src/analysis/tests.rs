use std::sync::Arc;

use super::*;
use crate::fit::Coverage;
use crate::fit::Fitter;
use crate::formats::newick;
use crate::input::{Dataset, InputFile, ReadOptions, read};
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
        free.score < 1e-6 && free.all_notes()[0].contains("below the hybrid that leads to D"),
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
fn a_new_outgroup_needs_no_new_scan_and_gets_its_compatible_network() {
    let dataset: Arc<Dataset> = Arc::new(perfect_data(&TRUTH.parse().unwrap()).into());
    let (outgroup, taxa) = (vec!["D".to_owned()], &dataset.quartets.taxa);
    let held = Settings { outgroup: outgroup.clone(), hold_outgroup: true, ..small(1) };
    let mut scan = scanned(&dataset, small(1));
    assert!(
        scan.searches_like(&Settings { hold_outgroup: false, ..held.clone() }) && !scan.searches_like(&held)
    );
    assert!(scan.root_on(&["Z".to_owned()], taxa).is_err());
    scan.root_on(&outgroup, taxa).unwrap();
    assert!(scan.is_done() && scan.fit(0).unwrap().newick.ends_with(",D);"));

    let mut fit = scan.fit(1).unwrap();
    assert!(fit.unrootable.is_some() && fit.compatible.is_none());
    scan.find_compatible(&mut fit, &mut Engine::new(Arc::clone(&dataset))).unwrap();
    let (ours, theirs) = (fit.compatible.unwrap(), scanned(&dataset, held).fit(1).unwrap());
    assert!((ours.score - theirs.score).abs() < 1e-3 && ours.newick.ends_with(",D);"), "{ours:?}");
}

#[test]
fn no_bootstrap_loses_its_replicates_to_another() {
    let dataset = simulated(TRUTH, 50);
    let mut analysis = Analysis::new(Arc::clone(&dataset), scanned(&dataset, small(0)));
    let ask = |analysis: &mut Analysis, replicates, source| {
        let new = Bootstrap::new(&dataset, &analysis.scan, 0, replicates, 1).unwrap();
        let resumed = analysis.resumed(new.by(source, &dataset, &analysis.scan).unwrap());
        let at_first = resumed.progress();
        analysis.set_bootstrap(completed(&dataset, resumed));
        (at_first.done, at_first.total, analysis.earlier_bootstraps(0).count())
    };
    assert_eq!(ask(&mut analysis, 7, Resampling::Genes), (0, 7, 0));
    assert_eq!(ask(&mut analysis, 2, Resampling::Genes), (7, 7, 0));
    assert_eq!(ask(&mut analysis, 3, Resampling::Simulation), (0, 3, 1));
    analysis = Analysis::from_json(analysis.to_json().as_bytes()).unwrap();
    assert_eq!(ask(&mut analysis, 9, Resampling::Genes), (7, 9, 1));
}

#[test]
fn a_misspelt_name_is_named_with_its_nearest_match() {
    let dataset = Arc::new(perfect_data(&"((alba,aurea):1,rosea,rubra);".parse().unwrap()).into());
    let job = Job::Refit { newick: "((alba,Auera),rosea,(rubra,zebra));".into(), model: Model::default() };
    let message = Engine::new(dataset).run(&job).unwrap_err().0;
    let strangers = "The data lack Auera (is it aurea?), zebra";
    assert_eq!(
        message,
        format!("the network shares 3 of its taxa with the data, and 4 are needed. {strangers}")
    );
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
        GoodnessOfFit::new(&dataset, 1, TRUTH, 10, &Settings::default()).unwrap_err().0.contains("no ngenes")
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
            GoodnessOfFit::new(&dataset, h, &fits[h].newick, 22, &Settings::default()).unwrap(),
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

#[test]
fn simulating_a_table_spreads_gamma_as_resampling_its_genes_does() {
    let genes = simulated(TRUTH, 600);
    let table = Arc::new(Dataset::from(Arc::unwrap_or_clone(Arc::clone(&genes.quartets))));
    let [by_genes, by_simulation] =
        [(&genes, Resampling::Genes), (&table, Resampling::Simulation)].map(|(dataset, source)| {
            let scan = scanned(dataset, small(1));
            let bootstrap = completed(dataset, Bootstrap::new(dataset, &scan, 1, 80, 1).unwrap());
            assert_eq!(bootstrap.source(), source);
            let support = bootstrap.support(&scan.fit(1).unwrap().network, &Coverage::default());
            support.reticulations[0].gamma_spread.map(|spread| spread.high - spread.low).unwrap()
        });
    assert!((0.7..1.4).contains(&(by_simulation / by_genes)), "{by_simulation} against {by_genes}");
}

#[test]
fn the_paired_standard_error_is_the_spread_from_study_to_study() {
    let rivals = [TRUTH, "((((A,B):1,D):0.6,F):1,C,E);"].map(|newick| newick.parse::<Network>().unwrap());
    let found = rivals.each_ref().map(|network| FittedNetwork {
        newick: network.to_string(),
        score: 0.0,
        reticulations: 0,
    });
    let (mut gaps, mut errors, whole) = (Vec::new(), [0.0; 2], simulated(TRUTH, 60 * 200));
    for genes in whole.genes.chunks(200) {
        // Some genes lack a taxon.
        let lacking = |number: usize| move |taxon| (!number.is_multiple_of(3) || taxon != 2).then_some(taxon);
        let genes: Vec<_> =
            genes.iter().enumerate().map(|(number, gene)| gene.relabelled(lacking(number))).collect();
        let table = Dataset::from(crate::genes::recount(&whole.quartets, &genes));
        let mut fitter = Fitter::new(Arc::clone(&table.quartets), Model::default());
        gaps.push(fitter.score(&rivals[1]) - fitter.score(&rivals[0]));
        for (dataset, error) in [Dataset { genes, ..table.clone() }, table].iter().zip(&mut errors) {
            let compared = contenders::compare(dataset, &Settings::default(), &found).unwrap().networks;
            *error += compared[0].1.standard_error(&compared[1].1).unwrap() / 60.0;
        }
    }
    let mean = gaps.iter().sum::<f64>() / 60.0;
    let spread = (gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / 59.0).sqrt();
    assert!(
        errors.iter().all(|error| (0.8..1.25).contains(&(error / spread))),
        "{errors:?} against {spread}"
    );
}

#[test]
fn few_genes_leave_rival_networks_and_many_leave_none() {
    let rivals = |genes| {
        scanned(&simulated(TRUTH, genes), Settings { hmax: 1, ..Settings::default() }).fit(1).unwrap()
    };
    let (unsure, sure) = (rivals(30), rivals(5000));
    assert_eq!(sure.rivals, Some(vec![]));
    let rivals = unsure.rivals.unwrap();
    let topology = |rival: &RivalNetwork| rival.newick.parse::<Network>().unwrap().fingerprint();
    assert!(!rivals.is_empty() && rivals.iter().all(|rival| topology(rival) != unsure.network.fingerprint()));
    let ours = crate::assess::reticulations(&unsure.network, &Coverage::default());
    assert_eq!(in_every_rival(&ours, &[], &Coverage::default()), [true]);
    assert_eq!(in_every_rival(&ours, &rivals, &Coverage::default()), [false]);
}

#[test]
fn the_verdict_says_when_the_evidence_disagrees() {
    let dataset = simulated(TRUTH, 1000);
    let mut analysis = Analysis::new(Arc::clone(&dataset), scanned(&dataset, small(2)));
    assert!(analysis.verdict(2).reason.starts_with("The genes support h = 1"));
    let settings = analysis.scan.settings().clone();
    let choosing =
        |scores: Vec<f64>| Some(CrossValidation { settings: settings.clone(), folds: vec![Some(scores); 2] });
    analysis.cross_validation = choosing(vec![9.0, 1.0, 2.0]);
    assert!(analysis.verdict(2).reason.ends_with("Cross-validation agrees."));
    analysis.cross_validation = choosing(vec![9.0, 5.0, 1.0]);
    assert!(analysis.verdict(2).h == Some(1) && analysis.verdict(2).reason.contains("it chooses h = 2"));

    // The best topology with no lengths expects every CF to be a third.
    let mut star = analysis.scan.fit(1).unwrap().network;
    star.edges().collect::<Vec<_>>().into_iter().for_each(|edge| star.set_length(edge, Some(0.0)));
    let rejected =
        completed(&dataset, GoodnessOfFit::new(&dataset, 1, &star.to_string(), 20, &settings).unwrap());
    analysis.set_goodness_of_fit(rejected);
    assert!(analysis.verdict(2).h.is_none() && analysis.verdict(2).reason.contains("the evidence disagrees"));
}

#[test]
fn a_saved_analysis_goes_on_only_with_settings_that_would_have_made_its_runs() {
    let dataset = simulated(TRUTH, 100);
    let settings = Settings { hmax: 1, runs: 2, ..Settings::default() };
    let saved = Analysis::new(Arc::clone(&dataset), scanned(&dataset, settings.clone()));
    let continued = |wanted: Settings| saved.clone().continued_with(&wanted).unwrap();

    let wider =
        continued(Settings { hmax: 2, runs: 3, outgroup: vec!["E".into()], ..settings.clone() }).unwrap();
    assert_eq!(wider.scan.best(1), saved.scan.best(1));
    assert_eq!(wider.scan.outgroup(), ["E"]);
    assert!(saved.scan.has_finished(1) && !wider.scan.has_finished(1));
    assert!(continued(Settings { seed: 2, ..settings.clone() }).is_none());
    assert!(continued(Settings { runs: 1, ..settings }).is_none());
}

#[test]
fn fits_give_their_runs_in_order_and_a_bootstrap_chooses_the_h_to_show() {
    let dataset = simulated(TRUTH, 100);
    let mut scan = scanned(&dataset, Settings { hmax: 1, runs: 3, ..Settings::default() });
    scan.root_on(&["D".into()], &dataset.quartets.taxa).unwrap();
    let fits = scan.fits_with_compatible(0..5, &mut Engine::new(Arc::clone(&dataset))).unwrap();
    assert_eq!(fits.len(), 2);
    for fit in &fits {
        let by_run: Vec<f64> = scan.steps(fit.h).map(|(_, step)| step.networks[0].score).collect();
        assert_eq!(fit.run_scores(), by_run);
        assert_eq!(fit.compatible.is_some(), fit.unrootable.is_some());
        let agreeing = fit.agreeing_runs();
        assert!(fit.few_runs_agree(3 * agreeing) && !fit.few_runs_agree(3 * agreeing - 1));
    }

    let mut analysis = Analysis::new(Arc::clone(&dataset), scan);
    assert_eq!(analysis.default_h(1), analysis.verdict(1).h.unwrap_or(1));
    analysis.set_bootstrap(Bootstrap::new(&dataset, &analysis.scan, 0, 1, 1).unwrap());
    assert_eq!(analysis.default_h(1), 0);
}
