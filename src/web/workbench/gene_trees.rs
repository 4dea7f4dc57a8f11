//! The gene trees of alignments, estimated on all the workers. Those that are done outlast a Stop.

use futures::StreamExt;
use futures::stream::FuturesUnordered;

use super::{Action, Reading, Workbench};
use crate::workers::{Pool, cores};
use quartweave::analysis::{GeneTrees, Ledger, Scheduler};
use quartweave::loci::{Locus, LocusEstimate};
use quartweave::workbench::Failure;

impl Workbench {
    pub(super) async fn estimate(&self, loci: Vec<Locus>) -> Result<Vec<LocusEstimate>, Failure> {
        let (trees, plan, pool) = (&self.store.gene_trees, GeneTrees::plan(loci), &Pool::default());
        let mut progress = plan.progress(trees.borrow().results());
        let (since, done_before) = (js_sys::Date::now(), progress.done);
        let (mut scheduler, mut running) = (Scheduler::new(plan.clone()), FuturesUnordered::new());
        loop {
            self.send_paced(Action::Reading(Some(Reading::GeneTrees { progress, since, done_before })));
            let workers = cores().min(self.latest().worker_limit.unwrap_or(usize::MAX));
            let jobs = scheduler.next_jobs(trees.borrow().results(), workers).into_iter();
            running.extend(jobs.map(|job| async move { (job.slot.clone(), pool.run_alone(job).await) }));
            let Some((slot, outcome)) = running.next().await else { break };
            trees.borrow_mut().record(slot, outcome?);
            progress.done += 1;
        }
        trees.borrow().estimates(&plan).ok_or(Failure::Refused("the gene trees are unfinished".into()))
    }
}
