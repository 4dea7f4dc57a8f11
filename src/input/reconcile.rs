//! Settles what can be known only once all the files have been read: which of them are the data, and what the
//! others are.

use super::copies::folders_of_the_same_genes;
use super::gather::{Gathered, Gatherer, GeneTreeFile, LoneTree};
use super::maps::keep_true_maps;
use super::side_files::{OWN_FILES, folder_and_name};
use super::{InputError, Kind, Note, ReadOptions, Remedy};
use crate::formats::wording::{counted, grouped, listed};
use crate::genes::MinLength;

/// Leaves exactly one kind of data: gene trees, samples of trees, sites or tables.
pub fn reconcile(mut gatherer: Gatherer, options: &ReadOptions) -> Result<Gathered, InputError> {
    gatherer.finish_samples(options);
    gatherer.classify_lone_tree()?;
    gatherer.keep_or_drop_sites(options)?;
    gatherer.settle_sheets(options)?;
    gatherer.ignored.extend(keep_true_maps(&mut gatherer.found, options));
    if options.trees_are.is_none() {
        gatherer.warn_of_possible_samples();
    }
    gatherer.check_one_kind_of_data()?;
    gatherer.report_on_files(options);
    let Gatherer { mut found, tree_files, gene_reader, .. } = gatherer;
    // Sites may yet become gene trees, whose edges are treated then.
    let are_sites = !found.sites.parts.is_empty();
    gene_reader.report(options.min_support.filter(|_| !are_sites), &mut found.account);
    if !are_sites {
        found.treat_short_edges(options.min_length);
    }
    if !found.genes.is_empty() {
        found.account.origins.gene_files =
            tree_files.into_iter().map(|file| (file.name, file.trees)).collect();
        found.account.origins.depths = gene_reader.depths.by_name(&found.names);
    }
    Ok(found)
}

impl Gatherer {
    /// Takes a single tree that came with data of another kind as a species tree, from which a search can
    /// start. Among other gene trees nothing tells it apart, so it stays a gene tree, with a warning.
    fn classify_lone_tree(&mut self) -> Result<(), InputError> {
        let Some(LoneTree { file: name, text }) = self.lone_tree.take() else { return Ok(()) };
        let Gathered { tables, samples, sites, genes, .. } = &self.found;
        if !(tables.is_empty() && samples.is_empty() && sites.parts.is_empty()) && genes.len() == 1 {
            self.found.genes.clear();
            self.add_networks(&name, &text)?;
            let summaries = self.found.account.files.iter_mut();
            summaries.filter(|file| file.kind == Kind::GeneTrees).for_each(|file| file.kind = Kind::Networks);
        } else if self.tree_files.len() > 1
            && self.tree_files.iter().filter(|file| file.trees == 1).count() == 1
        {
            let advice = "If it is a species tree, give it as the start of the search instead";
            self.found.account.warn(format!("{name}: its one tree was counted as a gene tree. {advice}."));
        }
        Ok(())
    }

    /// Makes one sample for each gene. MrBayes writes a gene's consensus tree beside its sample, so a file of
    /// gene trees that is named after a sampled gene is left out.
    fn finish_samples(&mut self, options: &ReadOptions) {
        let (reader, mut consensus_files) = (std::mem::take(&mut self.sample_reader), Vec::new());
        let mut trees = std::mem::take(&mut self.found.genes).into_iter();
        self.tree_files.retain(|GeneTreeFile { name, trees: count, .. }| {
            let (of_file, is_consensus) = (trees.by_ref().take(*count), reader.has_gene_of(name));
            self.found.genes.extend(of_file.filter(|_| !is_consensus));
            consensus_files.extend(is_consensus.then(|| name.clone()));
            !is_consensus
        });
        self.lone_tree.take_if(|lone| consensus_files.contains(&lone.file));
        self.found.samples = reader.finish(consensus_files, options, &mut self.found.account);
    }

    /// Keeps the sites if they are the only data. An archive of gene trees often has their alignments too,
    /// and those are passed over; but sites that the user gave as a file of their own are then an error.
    fn keep_or_drop_sites(&mut self, options: &ReadOptions) -> Result<(), InputError> {
        let Gathered { tables, genes, samples, sites, names, account, surplus_names, .. } = &mut self.found;
        let Some(first) = sites.parts.first() else { return Ok(()) };
        if tables.is_empty() && genes.is_empty() && samples.is_empty() {
            let numbered = sites.individuals.iter().try_for_each(|name| names.id(name).map(drop));
            return numbered.map_err(|cause| InputError::new(cause).following_from(surplus_names.as_ref()));
        } else if sites.has_lone_part && !options.skip_damaged {
            return Err(InputError::of_file(
                &first.name,
                "these sites came with gene trees or a CF table. Give one or the other",
            ));
        }
        let parts: Vec<String> = std::mem::take(sites).parts.into_iter().map(|part| part.name).collect();
        account.warn_of("Passed over the sites, since there are trees or a table too", &parts);
        account.files.retain(|file| !matches!(file.kind, Kind::Vcf | Kind::Alignments));
        Ok(())
    }

    /// Bootstrap trees carry no mark. Files that look like them are counted as genes, but the user is warned.
    fn warn_of_possible_samples(&mut self) {
        let is_named_as_bootstrap =
            |name: &&String| name.to_lowercase().rsplit('/').next().is_some_and(|name| name.contains("boot"));
        let doubtful = &self.possible_samples;
        if doubtful.len() > 1 || doubtful.iter().any(|name| is_named_as_bootstrap(&name)) {
            let warning = Note::warning(format!(
                "Each tree was counted as a gene. If each of {} holds bootstrap or posterior trees of one gene, that is \
                 wrong: as samples, they are {}.",
                listed(doubtful),
                counted(doubtful.len(), "gene")
            ));
            self.found.account.notes.push(warning.with_remedy(Remedy::TreesAreSamples));
        }
    }

    /// Refuses a mixture of kinds of data, and files among which there are no data at all.
    fn check_one_kind_of_data(&self) -> Result<(), InputError> {
        let Gathered { tables, genes, samples, sites, account, .. } = &self.found;
        let (has_tables, has_genes, has_samples) =
            (!tables.is_empty(), !genes.is_empty(), !samples.is_empty());
        let mut passed_over = self.ignored.iter().filter_map(|error| error.file.as_deref());
        let saved = passed_over.find(|path| OWN_FILES.contains(&folder_and_name(path).1));
        if has_samples && has_tables {
            Err(InputError::new("samples of gene trees came with a CF table. Give one or the other"))
        } else if has_samples && has_genes {
            let cause = "this is not marked as a sample of one gene's tree, as other files are. Leave it out, or say \
                         that all the trees are samples";
            Err(InputError::of_file(&self.tree_files[0].name, cause).with_remedy(Remedy::TreesAreSamples))
        } else if let Some(saved) = saved.filter(|_| has_tables && has_genes) {
            Err(InputError::of_file(
                saved,
                "this saved analysis came with its result files. Give it by itself",
            ))
        } else if has_tables && has_genes {
            let cause = "these gene trees came with a CF table. Give one or the other";
            Err(InputError::of_file(&self.tree_files[0].name, cause))
        } else if has_tables || has_genes || has_samples || !sites.parts.is_empty() {
            Ok(())
        } else if let Some(fault) = self.first_fault(0) {
            // The file that was meant for the data is at fault, and not a map that came with it.
            Err(fault)
        } else if let Some(file) = account.files.first() {
            let cause = format!(
                "it holds {}, but the data must be gene trees, sites or a CF table",
                file.kind.describe(file.count)
            );
            Err(InputError::of_file(&file.name, cause))
        } else {
            Err(InputError::new("there are no gene trees, no sites and no CF table to read"))
        }
    }

    /// Tells the user what was skipped or guessed while the files were read.
    fn report_on_files(&mut self, options: &ReadOptions) {
        let account = &mut self.found.account;
        self.bootstrap_reader.report(None, account);
        if let Some([first, second]) = folders_of_the_same_genes(&self.tree_files) {
            account.warn(format!(
                "{first} and {second} have trees for genes of the same names. If those are the same genes, each counts \
                 twice: give only one of the folders."
            ));
        }
        if let Some(trim) = options.trim_names {
            account.remark(format!("Read each name without {}.", trim.describe()));
        }
        if !self.read_sheets.is_empty() {
            account.remark(format!("Read {}.", self.read_sheets.join("; ")));
        }
        if !self.hidden_sheets.is_empty() {
            account.remark(format!("Hidden, so not read: {}.", self.hidden_sheets.join("; ")));
        }
        match &self.ignored[..] {
            [one] => account.warn(format!("Passed over {one}")),
            several => {
                let names: Vec<&String> = several.iter().filter_map(|error| error.file.as_ref()).collect();
                account.warn_of("Passed over files with no data that can be read", &names);
            }
        }
        if !self.guessed_encodings.is_empty() {
            let files = listed(&self.guessed_encodings);
            account.warn(format!("Not Unicode, so read as Windows-1252 (check accented names): {files}."));
        }
    }
}

impl Gathered {
    /// Collapses the edges that are too short. If the user has not asked for that, it tells of those with no length.
    pub(super) fn treat_short_edges(&mut self, least: Option<MinLength>) {
        let Self { genes, account, .. } = self;
        let edges = least.unwrap_or(MinLength::Auto).find(genes);
        let share = format!(
            "{} of the {} inner edges ({:.0}%)",
            grouped(edges.short),
            grouped(edges.measured),
            edges.per_cent()
        );
        match least {
            // It is the default of some commands, so it is quiet where there is nothing for it to do.
            Some(MinLength::Auto) if edges.measured == 0 => {}
            Some(MinLength::Auto) if edges.short == 0 => MinLength::Auto.collapse(genes),
            Some(_) if edges.measured == 0 => account.warn("No edge was collapsed for its length, since the data have none."),
            Some(least) => {
                least.collapse(genes);
                account.remark(match least {
                    MinLength::Auto => format!("Collapsed {share}, which have no length."),
                    MinLength::Below(length) => format!("Collapsed {share}, which are shorter than {length}."),
                });
            }
            None if edges.short == 0 => {}
            None => account.notes.push(Note {
                is_warning: edges.are_many(),
                text: format!(
                    "In the gene trees, {share} have no length. No site supports them, and counting them can imitate gene flow."
                ),
                remedy: Some(Remedy::CollapseShortEdges),
            }),
        }
    }
}
