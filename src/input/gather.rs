//! Reads each file for what it holds, before names are given their species.

use std::collections::BTreeSet;

use super::content::{Content, Part, each_part_as};
use super::file::head;
use super::gene_trees::TreeReader;
use super::maps::{GivenMap, keep_true_maps};
use super::samples::{Form, SampleReader};
use super::site_files::SiteFiles;
use super::{FileSummary, InputError, Kind, Networks, ReadOptions, Remedy, Report, UserFile};
use crate::formats::map::Map;
use crate::formats::table::{self, Table};
use crate::formats::wording::{counted, listed};
use crate::formats::{Fault, Names, Spelling};
use crate::genes::{GeneTree, TreeSample};

/// Fewer trees than this in a file are hardly a sample.
const LEAST_SAMPLE: usize = 10;

/// Rows and trees hold the numbers of `names`.
#[derive(Default)]
pub struct Gathered {
    pub names: Names,
    pub tables: Vec<Table>,
    pub genes: Vec<GeneTree>,
    /// One for each gene.
    pub samples: Vec<TreeSample>,
    pub sites: SiteFiles,
    pub bootstrap_trees: Vec<Vec<GeneTree>>,
    pub maps: Vec<GivenMap>,
    pub report: Report,
}

#[derive(Default)]
struct Gatherer {
    found: Gathered,
    gene_reader: TreeReader,
    bootstrap_reader: TreeReader,
    sample_reader: SampleReader,
    /// The files whose many trees were taken as genes, but could be a sample of one gene's.
    doubtful_files: Vec<String>,
    /// The name of each file of gene trees, and how many it has.
    tree_files: Vec<(String, usize)>,
    /// The name and text of the first file with a single tree, which may be a species tree.
    lone_tree: Option<(String, String)>,
    guessed_encodings: Vec<String>,
    read_sheets: Vec<String>,
    hidden_sheets: Vec<String>,
    ignored: Vec<InputError>,
}

pub fn gather(
    files: &[&dyn UserFile],
    options: &ReadOptions,
    progress: &mut dyn FnMut(f64),
) -> Result<Gathered, InputError> {
    let mut gatherer = Gatherer::default();
    gatherer.found.names.spelling =
        if options.as_first_release { Spelling::AsWritten } else { Spelling::Composed };
    let (total, mut done) = (files.iter().map(|file| file.size() as f64).sum::<f64>(), 0.0);
    let mut seen = BTreeSet::new();
    for (number, &file) in files.iter().enumerate() {
        let (size, summaries) = (file.size() as f64, gatherer.found.report.files.len());
        let ignored = gatherer.ignored.len();
        let (is_bootstrap, maps) = (options.bootstrap_files.contains(file.name()), gatherer.found.maps.len());
        each_part_as(file, options.as_first_release, &mut |part| {
            let ([before, width], sheet) = (part.span, part.is_sheet.then(|| part.name.to_owned()));
            let mut progress = |share| progress((done + size * (before + width * share)) / total);
            if let Some((kind, count)) = gatherer.add((number, part), is_bootstrap, options, &mut progress)? {
                gatherer.read_sheets.extend(sheet);
                let known = &mut gatherer.found.report.files;
                match known[summaries..].iter_mut().find(|summary| summary.kind == kind) {
                    Some(summary) => summary.count += count,
                    None => known.push(FileSummary { name: file.name().to_owned(), kind, count }),
                }
            }
            Ok(())
        })?;
        for map in &mut gatherer.found.maps[maps..] {
            map.file = file.name().to_owned();
        }
        // A folder of bootstrap trees often holds a list or a log too.
        let may_be_stray = is_bootstrap && options.bootstrap_files.len() > 2;
        if gatherer.found.report.files.len() == summaries
            && !may_be_stray
            && !(options.skip_damaged && files.len() > 1)
        {
            let cause = if gatherer.hidden_sheets.is_empty() {
                "there is nothing in it to read"
            } else {
                "only its hidden sheets have any cells"
            };
            let empty = || InputError::of_file(file.name(), cause);
            let error = gatherer.ignored.get(ignored).cloned().unwrap_or_else(empty);
            // Among many genes, one whose tree could not be estimated often leaves an empty file.
            return Err(InputError { remedy: (files.len() > 1).then_some(Remedy::SkipDamaged), ..error });
        }
        // Files for single genes may well be alike, but then they do not share a name.
        if !seen.insert((file.name(), file.size(), head(file.open()))) {
            gatherer.found.report.warn(format!("{} was given twice, and counts twice.", file.name()));
        }
        done += size;
    }
    gatherer.finish(options)
}

impl Gatherer {
    /// Gives the kind of what was read, and how many of it.
    fn add(
        &mut self,
        (file, Part { name, content, is_bundled, is_encoding_guessed, .. }): (usize, Part),
        is_bootstrap: bool,
        options: &ReadOptions,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Option<(Kind, usize)>, InputError> {
        let blame = |fault| InputError::in_file(name, fault);
        if is_encoding_guessed && !matches!(content, Content::Unknown(_) | Content::Unreadable(_)) {
            self.guessed_encodings.push(name.to_owned());
        }
        let fault = match content {
            Content::Trees(text) => match self.add_trees((name, text), is_bootstrap, options, progress)? {
                (_, 0) => return Ok(self.pass_over(blame(Fault::new("it holds no tree that can be read")))),
                found => return self.add_phylonet_map(name, text, options).map(|()| Some(found)),
            },
            Content::HiddenSheet => {
                self.hidden_sheets.push(name.to_owned());
                return Ok(None);
            }
            Content::Empty => return Ok(self.pass_over(blame(Fault::new("the file is empty")))),
            Content::Unknown(fault) | Content::Unreadable(fault) => fault,
            _ if is_bootstrap => Fault::new("it was given as bootstrap trees, but holds no gene trees"),
            Content::Table(grid) => {
                let table = table::read(grid, &mut self.found.names, progress).map_err(blame)?;
                return Ok(Some((Kind::Table, self.add_table(name, table))));
            }
            Content::Sites(sites) => match self.found.sites.survey((file, name), sites) {
                Ok(found) => {
                    self.found.sites.has_lone_part |= !is_bundled;
                    return Ok(Some(found));
                }
                Err(fault) => fault,
            },
            Content::Networks(text) => match self.add_networks(name, text) {
                Err(_) if options.as_first_release => return Ok(Some((Kind::Networks, 0))),
                count => return Ok(Some((Kind::Networks, count?))),
            },
            Content::Map(map) => {
                let rows = map.rows();
                self.found.maps.push(GivenMap::new(name, map, self.found.names.spelling));
                return Ok(Some((Kind::Map, rows)));
            }
            Content::Analysis => {
                Fault::new("this is JSON. A saved analysis is opened by itself, without other data")
            }
        };
        if is_bundled || is_bootstrap { Ok(self.pass_over(blame(fault))) } else { Err(blame(fault)) }
    }

    fn pass_over(&mut self, error: InputError) -> Option<(Kind, usize)> {
        self.ignored.push(error);
        None
    }

    fn add_phylonet_map(&mut self, name: &str, text: &str, options: &ReadOptions) -> Result<(), InputError> {
        if let Some(map) = Map::in_phylonet_block(text).filter(|_| !options.as_first_release) {
            let map = map.map_err(|fault| InputError::in_file(name, fault))?;
            self.found.report.remark(format!("{name}: read the map in its PHYLONET block."));
            self.found.maps.push(GivenMap::new(name, map, self.found.names.spelling));
        }
        Ok(())
    }

    fn add_table(&mut self, name: &str, table: Table) -> usize {
        table.notes.iter().for_each(|note| self.found.report.remark(format!("{name}: {note}.")));
        table.warnings.iter().for_each(|warning| self.found.report.warn(format!("{name}: {warning}.")));
        let rows = table.rows.len();
        self.found.tables.push(table);
        rows
    }

    fn add_trees(
        &mut self,
        (name, text): (&str, &str),
        is_bootstrap: bool,
        options: &ReadOptions,
        progress: &mut dyn FnMut(f64),
    ) -> Result<(Kind, usize), InputError> {
        if is_bootstrap {
            // A bootstrap tree has no support of its own.
            let options = ReadOptions { skip_damaged: options.skip_damaged, ..ReadOptions::default() };
            let trees =
                self.bootstrap_reader.read((name, text), &options, &mut self.found.names, progress)?;
            let count = trees.len();
            self.found.bootstrap_trees.extend((count > 0).then_some(trees));
            return Ok((Kind::BootstrapTrees, count));
        }
        if let Some(form) = Form::of(text, options.trees_are) {
            let count =
                self.sample_reader.read((name, text), form, options, &mut self.found.names, progress)?;
            return Ok((Kind::SampledTrees, count));
        }
        let trees = self.gene_reader.read((name, text), options, &mut self.found.names, progress)?;
        let count = trees.len();
        if count == 1 && self.lone_tree.is_none() {
            self.lone_tree = Some((name.to_owned(), text.to_owned()));
        }
        if count >= LEAST_SAMPLE && trees.iter().all(|tree| tree.tips().len() == trees[0].tips().len()) {
            self.doubtful_files.push(name.to_owned());
        }
        self.tree_files.extend((count > 0).then(|| (name.to_owned(), count)));
        self.found.genes.extend(trees);
        Ok((Kind::GeneTrees, count))
    }

    fn add_networks(&mut self, name: &str, text: &str) -> Result<usize, InputError> {
        let mut given = Networks::default();
        given.add(name, text, Some(1))?;
        self.found.report.notes.append(&mut given.notes);
        self.found.report.networks.extend(given.networks.first().cloned());
        Ok(given.total)
    }

    /// A single tree beside data of another kind is a species tree. Beside other trees, nothing tells.
    fn place_lone_tree(&mut self) -> Result<(), InputError> {
        let Some((name, text)) = self.lone_tree.take() else { return Ok(()) };
        let Gathered { tables, samples, sites, genes, .. } = &self.found;
        if !(tables.is_empty() && samples.is_empty() && sites.parts.is_empty()) && genes.len() == 1 {
            self.found.genes.clear();
            self.add_networks(&name, &text)?;
            let summaries = self.found.report.files.iter_mut();
            summaries.filter(|file| file.kind == Kind::GeneTrees).for_each(|file| file.kind = Kind::Networks);
        } else if self.tree_files.len() > 1
            && self.tree_files.iter().filter(|(_, trees)| *trees == 1).count() == 1
        {
            let advice = "If it is a species tree, give it as the start of the search instead";
            self.found.report.warn(format!("{name}: its one tree was counted as a gene tree. {advice}."));
        }
        Ok(())
    }

    /// A gene's consensus tree often lies beside its sample, and is then left out.
    fn place_samples(&mut self, options: &ReadOptions) {
        let (reader, mut summaries) = (std::mem::take(&mut self.sample_reader), Vec::new());
        let mut trees = std::mem::take(&mut self.found.genes).into_iter();
        self.tree_files.retain(|(name, count)| {
            let (of_file, is_summary) = (trees.by_ref().take(*count), reader.has_gene_of(name));
            self.found.genes.extend(of_file.filter(|_| !is_summary));
            summaries.extend(is_summary.then(|| name.clone()));
            !is_summary
        });
        self.lone_tree.take_if(|(name, _)| summaries.contains(name));
        self.found.samples = reader.finish(summaries, options, &mut self.found.report);
    }

    /// An archive of gene trees often has their alignments too, and those are then passed over.
    fn place_sites(&mut self, options: &ReadOptions) -> Result<(), InputError> {
        let Gathered { tables, genes, samples, sites, names, report, .. } = &mut self.found;
        let Some((_, first)) = sites.parts.first() else { return Ok(()) };
        if tables.is_empty() && genes.is_empty() && samples.is_empty() {
            return sites
                .individuals
                .iter()
                .try_for_each(|name| names.id(name).map(drop).map_err(InputError::new));
        } else if sites.has_lone_part && !options.skip_damaged {
            return Err(InputError::of_file(
                first,
                "these sites came with gene trees or a CF table. Give one or the other",
            ));
        }
        let parts: Vec<String> = std::mem::take(sites).parts.into_iter().map(|(_, name)| name).collect();
        report.warn_of("Passed over the sites, since there are trees or a table too", &parts);
        report.files.retain(|file| !matches!(file.kind, Kind::Vcf | Kind::Alignments));
        Ok(())
    }

    fn warn_of_possible_samples(&mut self) {
        let is_named_so =
            |name: &&String| name.to_lowercase().rsplit('/').next().is_some_and(|name| name.contains("boot"));
        let doubtful = &self.doubtful_files;
        if doubtful.len() > 1 || doubtful.iter().any(|name| is_named_so(&name)) {
            self.found.report.warn(format!(
                "Each tree was counted as a gene. If each of {} holds bootstrap or posterior trees of one gene, that is \
                 wrong: say that the trees are samples (--trees-are samples), which makes them {}.",
                listed(doubtful),
                counted(doubtful.len(), "gene")
            ));
        }
    }

    fn finish(mut self, options: &ReadOptions) -> Result<Gathered, InputError> {
        self.place_samples(options);
        self.place_lone_tree()?;
        self.place_sites(options)?;
        self.ignored.extend(keep_true_maps(&mut self.found, options));
        if options.trees_are.is_none() {
            self.warn_of_possible_samples();
        }
        let Gathered { tables, genes, samples, sites, report, .. } = &mut self.found;
        match (tables.is_empty(), genes.is_empty(), report.files.first()) {
            (false, ..) if !samples.is_empty() => {
                return Err(InputError::new(
                    "samples of gene trees came with a CF table. Give one or the other",
                ));
            }
            (_, false, _) if !samples.is_empty() => {
                let cause = "this is not marked as a sample of one gene's tree, as other files are. Leave it out, or say \
                             that all the trees are samples (--trees-are samples)";
                return Err(InputError::of_file(&self.tree_files[0].0, cause));
            }
            _ if !samples.is_empty() || !sites.parts.is_empty() => {}
            (false, false, _) => {
                let cause = "these gene trees came with a CF table. Give one or the other";
                return Err(InputError::of_file(&self.tree_files[0].0, cause));
            }
            (true, true, Some(file)) => {
                let cause = format!(
                    "it holds {}, but the data must be gene trees, sites or a CF table",
                    file.kind.describe(file.count)
                );
                return Err(InputError::of_file(&file.name, cause));
            }
            (true, true, None) => {
                let nothing = || InputError::new("there are no gene trees, no sites and no CF table to read");
                return Err(self.ignored.first().cloned().unwrap_or_else(nothing));
            }
            _ => {}
        }
        self.gene_reader.report(options.min_support, report);
        self.bootstrap_reader.report(None, report);
        if !self.read_sheets.is_empty() {
            report.remark(format!("Read {}.", self.read_sheets.join("; ")));
        }
        if !self.hidden_sheets.is_empty() {
            report.remark(format!("Hidden, so not read: {}.", self.hidden_sheets.join("; ")));
        }
        match &self.ignored[..] {
            [one] => report.warn(format!("Passed over {one}")),
            several => {
                let names: Vec<&String> = several.iter().filter_map(|error| error.file.as_ref()).collect();
                report.warn_of("Passed over files with no data that can be read", &names);
            }
        }
        if !self.guessed_encodings.is_empty() {
            let files = listed(&self.guessed_encodings);
            report.warn(format!("Not Unicode, so read as Windows-1252 (check accented names): {files}."));
        }
        Ok(self.found)
    }
}
