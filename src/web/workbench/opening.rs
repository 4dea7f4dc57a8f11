//! From files to data: what the user drops, picks or pastes, examples, and stored analyses.

use std::sync::Arc;

use web_sys::File;

use super::running::MOST_FITTED;
use super::{Action, Input, Loaded, Trouble, Workbench};
use crate::files::{OpenedFile, load_files, names_and_bytes, text_file};
use crate::storage::{self, Stored};
use crate::workers::{Pool, Purpose, Request, decode, unpack};
use quartweave::analysis::{Analysis, Settings, Work};
use quartweave::input::{InputError, Networks, ReadOptions, SharedTaxa};
use quartweave::workbench::{EXAMPLES, Failure};

/// What the user has picked files for. Files that are only dropped are told by their content instead.
#[derive(Clone, Copy)]
pub enum Addition {
    Data,
    BootstrapTrees,
    /// A network for the search to start from.
    Start,
    /// A network to fit beside the best.
    Trial,
}

impl Workbench {
    pub fn open_files(&self, files: Vec<File>) {
        self.reading(async |bench| bench.open(load_files(files).await?).await);
    }

    pub fn open_text(&self, name: &str, text: &str) {
        let file = text_file(name, text);
        self.reading(async |bench| bench.open(vec![file]).await);
    }

    pub fn open_example(&self, example: usize) {
        self.reading(async move |bench| {
            let bytes = Pool::once(&Request::Simulate(example), &[], &|_| {}).await?;
            let files = [OpenedFile { name: EXAMPLES[example].file.into(), bytes: bytes.into() }].into();
            bench.read(Input { files, options: ReadOptions::default() }).await
        });
    }

    /// Reads files with other options.
    pub fn read_again(&self, input: Input) {
        self.reading(async |bench| bench.read(input).await);
    }

    pub fn add_files(&self, addition: Addition, files: Vec<File>) {
        self.adding(addition, load_files(files));
    }

    pub fn add_text(&self, addition: Addition, text: &str) {
        let file = text_file("the pasted text", text);
        self.adding(addition, async { Ok(vec![file]) });
    }

    pub fn open_stored(&self, id: String) {
        self.reading(async move |bench| {
            bench.finish_saving().await;
            let gone = || Failure::Refused("that analysis is no longer in this browser's storage".into());
            let Stored { entry, files, work } = storage::load(&id).await.ok().flatten().ok_or_else(gone)?;
            let Work { options, settings, results, trials, mut notebook, .. } =
                work.map_err(|refusal| Failure::Refused(refusal.0))?;
            let (loaded, _) = bench.load(Input { files: files.into(), options }).await?;
            let analysis = results.map(|json| restore(&json, &loaded)).transpose()?;
            // It may have been renamed in the list.
            notebook.title = Some(entry.name.clone()).filter(|name| *name != loaded.name());
            bench
                .send_stored(
                    entry,
                    Action::Restore { loaded, analysis, settings, trials, notebook: notebook.into() },
                )
                .await;
            Ok(())
        });
    }

    pub fn close(&self) {
        self.stop();
        self.send(Action::Close);
        self.store.pool.trim(0);
    }

    /// Shows that files are being read while `effect` runs, which Stop can end.
    fn reading(&self, effect: impl AsyncFnOnce(&Self) -> Result<(), Trouble> + 'static) {
        self.send(Action::Reading(0.0));
        self.in_foreground(effect);
    }

    /// More data replace whatever is running, but a network is added beside it.
    fn adding(
        &self,
        addition: Addition,
        files: impl Future<Output = Result<Vec<OpenedFile>, InputError>> + 'static,
    ) {
        let add = async move |bench: &Self| bench.add(addition, files.await?).await;
        if let Addition::Data | Addition::BootstrapTrees = addition {
            return self.reading(add);
        }
        let bench = self.clone();
        self.store.refit.start(async move {
            if let Err(trouble) = add(&bench).await {
                bench.send(Action::Report(Some(trouble)));
            }
        });
    }

    /// A map or a network goes with the data that are open. Anything else takes their place.
    async fn open(&self, files: Vec<OpenedFile>) -> Result<(), Trouble> {
        let (names, bytes) = names_and_bytes(&files);
        match decode(&Pool::once(&Request::Sort(names), &bytes, &|_| {}).await?)? {
            Purpose::Networks(networks) => {
                self.send(Action::Stop);
                self.use_network(Addition::Trial, networks)
            }
            Purpose::Maps if self.latest().loaded.is_some() => self.add(Addition::Data, files).await,
            _ => self.read(Input { files: files.into(), options: ReadOptions::default() }).await,
        }
    }

    async fn add(&self, addition: Addition, files: Vec<OpenedFile>) -> Result<(), Trouble> {
        let (names, bytes) = names_and_bytes(&files);
        if let Addition::Start | Addition::Trial = addition {
            let request = Request::ReadNetworks(names[0].clone());
            return self.use_network(addition, decode(&Pool::once(&request, &bytes, &|_| {}).await?)?);
        }
        let loaded = self.latest().loaded.clone().filter(|loaded| !loaded.is_saved);
        let fixed = "the data of a saved analysis cannot be changed. Open the original files with these";
        let Input { files: former, mut options } =
            loaded.ok_or_else(|| InputError::new(fixed))?.input.clone();
        if let Addition::BootstrapTrees = addition {
            options.bootstrap_files.extend(names);
        }
        self.read(Input { files: former.iter().cloned().chain(files).collect(), options }).await
    }

    fn use_network(&self, addition: Addition, read: Networks) -> Result<(), Trouble> {
        let (state, first, mut notes) = (self.latest(), &read.networks[0], read.notes.clone());
        match (addition, state.dataset()) {
            (Addition::Start, Some(dataset)) => {
                let (start, note) = dataset.on_species(first);
                notes.extend(note);
                self.send(Action::Set(Settings { start: Some(start.newick), ..state.settings.clone() }));
            }
            (_, Some(dataset)) => {
                let SharedTaxa { network, notes: of_taxa, .. } = dataset.shared_with(first)?;
                notes.extend(of_taxa);
                match read.total {
                    1 => self.refit(network.to_string(), "Network"),
                    _ => self.refit_all(&read),
                }
            }
            (_, None) => self.send(Action::ShowUnfitted(first.network()?)),
        }
        let mut notes: Vec<String> = notes.into_iter().map(|note| note.text).collect();
        let total = read.total;
        notes.extend((total > 1).then(|| match (addition, state.loaded.is_some()) {
            (Addition::Start, _) => format!(
                "The first of its {total} networks is the start. For another, fit the file under “Try your own”, open \
                 that network, and search onward from it."
            ),
            (_, true) if total > MOST_FITTED => format!("The first {MOST_FITTED} of its {total} networks are fitted."),
            (_, true) => format!("Its {total} networks are fitted, and listed under “Networks tried”, each shape once."),
            (_, false) => format!("This is the first of its {total} networks. With data open, all are fitted and listed."),
        }));
        self.send(Action::Report((!notes.is_empty()).then_some(Trouble::Notes(notes))));
        Ok(())
    }

    /// Reads files, and opens the data or the saved analysis that they hold.
    async fn read(&self, mut input: Input) -> Result<(), Trouble> {
        input.options.as_first_release = false;
        let is_same_data =
            self.latest().loaded.as_ref().is_some_and(|former| input.files.starts_with(&former.input.files));
        let (loaded, results) = self.load(input).await?;
        self.send(match results {
            Some(json) => {
                let mut analysis = restore(&json, &loaded)?;
                let (settings, notebook) =
                    (analysis.scan.latest_settings(), std::mem::take(&mut analysis.notebook).into());
                Action::Restore { loaded, analysis: Some(analysis), settings, trials: vec![], notebook }
            }
            None if is_same_data => Action::Reload(loaded),
            None => Action::Load(loaded),
        });
        self.prepare_workers();
        Ok(())
    }

    /// Has a worker read the files. Also gives the JSON of the results, if they are a saved analysis.
    async fn load(&self, input: Input) -> Result<(Loaded, Option<String>), Trouble> {
        let (names, bytes) = names_and_bytes(&input.files);
        let request = Request::Read(names, input.options.clone());
        let packed = Pool::once(&request, &bytes, &|share| self.send_paced(Action::Reading(share))).await?;
        match unpack(packed)? {
            Ok((data, results)) => Ok((Loaded::new(input, data, results.is_some()), results)),
            Err(error) => Err(Trouble::Unread(error, Some(input.into()))),
        }
    }
}

fn restore(results: &str, loaded: &Loaded) -> Result<Box<Analysis>, Failure> {
    let analysis = Analysis::from_results_json(results, Arc::clone(&loaded.data.dataset));
    analysis.map(Box::new).map_err(|refusal| Failure::Refused(refusal.0))
}
