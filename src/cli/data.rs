//! The arguments that name the data, and the account of what was read.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::{Failure, print, say, tell};
use super::files::{DataFile, data_files, remove_from_folders};
use super::lists::{listed_files, names_or_file, text_of};
use super::scan::Method;
use super::search::{ThreadArgs, one_of};
use super::{checkpoint, reading};
use crate::analysis::{Analysis, SAVED_FILE};
use crate::formats::Trim;
use crate::formats::partitions::{self, Partition};
use crate::formats::table::{write_for_snaq, write_observed};
use crate::genes::MinLength;
use crate::input::{self, BurnIn, CountFrom, InputError, ReadOptions, TreesAre, UserFile};
use crate::model::Weighting;

#[derive(Args, Clone, Debug)]
pub struct DataArgs {
    /// Gene trees, samples of them, VCFs, alignments or CF tables (files, folders, or - for standard input), or one saved analysis
    #[arg(required = true)]
    data: Vec<PathBuf>,
    /// Two columns, or a sample sheet, that give each individual its species
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    map: Option<PathBuf>,
    /// The heading or the number of the sample sheet's column that holds the species
    #[arg(long, value_name = "COLUMN", help_heading = "Data")]
    species_column: Option<String>,
    /// Cut each name of the data at a character: after:_ drops the last _ and what follows, before:@ the first @ and what precedes
    #[arg(long, value_name = "SIDE:MARK", help_heading = "Data")]
    trim_names: Option<Trim>,
    /// Collapse the edges of gene trees with less support, such as 70 or 0.7
    #[arg(long, value_name = "X", help_heading = "Data")]
    min_support: Option<f64>,
    /// Collapse the edges of gene trees that are shorter. With auto, those that no site supports
    #[arg(long, value_name = "X|auto", help_heading = "Data")]
    min_length: Option<MinLength>,
    /// Species or individuals to leave out
    #[arg(long, value_name = "A,B", help_heading = "Data")]
    leave_out: Vec<String>,
    /// Species or individuals to keep, as a list or in a file. All others are left out
    #[arg(long, value_name = "A,B|FILE", help_heading = "Data")]
    keep: Vec<String>,
    /// Use a random sample of so many 4-taxon sets
    #[arg(long, value_name = "N", help_heading = "Data")]
    sample: Option<usize>,
    /// The seed of that sample, or of the sets that balanced weights draw [default: 0]
    #[arg(long, value_name = "S", help_heading = "Data")]
    sample_seed: Option<u64>,
    /// In gene trees, also count sets with two individuals of a species. A table's rows of that kind are always used
    #[arg(long, help_heading = "Data")]
    repeated_species: bool,
    /// Go on past damaged trees and empty files
    #[arg(long, help_heading = "Data")]
    skip_damaged: bool,
    /// A file of bootstrap trees for each gene, or a folder, a zip or a list of such files
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Data")]
    bootstrap_trees: Vec<PathBuf>,
    /// Whether each tree is a gene, or each file a sample of one gene's tree [default: as the files show]
    #[arg(long, value_name = "WHAT", value_parser = one_of(TreesAre::ALL, TreesAre::name), help_heading = "Data")]
    trees_are: Option<TreesAre>,
    /// The start of each MCMC chain to drop: a share, or a number of trees [default: 25%]
    #[arg(long, value_name = "X", help_heading = "Data")]
    burn_in: Option<BurnIn>,
    /// The most bases in a block of linked sites [default: 100000, or a hundredth of a lone matrix or chromosome], or in a locus for a gene tree [default: 1000 in a lone alignment]
    #[arg(long, value_name = "N", help_heading = "Data")]
    window: Option<u64>,
    /// Count the sites of alignments, or estimate their gene trees and count those. With auto, the loci decide [default: sites, but auto in infer and test]
    #[arg(long, value_name = "WHAT", value_parser = one_of(CountFrom::ALL, CountFrom::name), help_heading = "Data")]
    from: Option<CountFrom>,
    /// The loci of one long alignment, for its gene trees: a partition file of RAxML or IQ-TREE [default: its own charsets]
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    partitions: Option<PathBuf>,
}

#[derive(Args, Debug)]
pub struct TableArgs {
    #[command(flatten)]
    data: DataArgs,
    /// Write it as SNaQ.jl must have it: no empty ngenes column, and a repeated species under its own name
    #[arg(long)]
    for_snaq: bool,
}

impl TableArgs {
    pub fn run(self) -> Result<(), Failure> {
        let opened = self.data.load(None)?;
        let quartets = &opened.analysis.study().quartets;
        if self.for_snaq { print(write_for_snaq(quartets)) } else { print(write_observed(quartets)) }
    }
}

fn read_partitions(path: &Path) -> Result<Vec<Partition>, Failure> {
    let blame = |fault| InputError::in_file(&path.display().to_string(), fault);
    Ok(partitions::read(&text_of(path)?).map_err(blame)?)
}

/// What a command brings to the reading of its data, beside the flags.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub method: Method,
    pub from: Option<CountFrom>,
    /// The weights that the user has asked for.
    pub weighting: Option<Weighting>,
    pub threads: ThreadArgs,
    /// The folder that `--out` names.
    pub folder: Option<&'a Path>,
}

impl From<Method> for Reading<'_> {
    fn from(method: Method) -> Self {
        Self { method, from: None, weighting: None, threads: ThreadArgs::default(), folder: None }
    }
}

/// What the data arguments gave: files that were read, or a saved analysis.
pub struct Opened {
    /// Its settings are those that hold where no flag is given.
    pub analysis: Analysis,
    pub was_saved: bool,
}

impl DataArgs {
    /// Every file and folder that may be read.
    pub fn paths(&self) -> Vec<PathBuf> {
        let given =
            self.data.iter().chain(&self.map).chain(&self.partitions).chain(&self.bootstrap_trees).cloned();
        given.chain(self.keep.iter().map(PathBuf::from)).collect()
    }

    /// Reads the data, and says what they are. They are counted for the `weighting`, if one is asked for.
    pub fn load(&self, weighting: Option<Weighting>) -> Result<Opened, Failure> {
        self.load_for(Reading { weighting, ..Method::Paper.into() })
    }

    pub fn load_for(
        &self,
        Reading { method, from, weighting, threads, folder }: Reading,
    ) -> Result<Opened, Failure> {
        let asked = weighting.map(|weighting| weighting == Weighting::Balanced);
        let balanced = asked.or((method == Method::Findings).then_some(self.sample.is_none()));
        if self.sample_seed.is_some() && self.sample.is_none() && balanced != Some(true) {
            return Err(Failure::new("--sample-seed needs --sample or --weights balanced"));
        }
        let mut files = data_files(&self.data)?;
        let listed =
            self.bootstrap_trees.iter().map(|path| listed_files(path)).collect::<Result<Vec<_>, _>>()?;
        let bootstrap_files = data_files(&listed.concat())?;
        let map = self.map.as_deref().map(DataFile::at).transpose()?;
        let keep = self.keep.iter().map(|argument| names_or_file(argument)).collect::<Result<Vec<_>, _>>()?;
        let options = ReadOptions {
            leave_out: self.leave_out.iter().cloned().collect(),
            keep: keep.into_iter().flatten().collect(),
            map_files: map.iter().map(|file| file.name().to_owned()).collect(),
            species_column: self.species_column.clone(),
            trim_names: self.trim_names,
            min_support: self.min_support,
            min_length: self.min_length,
            sample: self.sample,
            sample_seed: self.sample_seed.unwrap_or_default(),
            repeated_species: self.repeated_species,
            skip_damaged: self.skip_damaged,
            bootstrap_files: bootstrap_files.iter().map(|file| file.name().to_owned()).collect(),
            trees_are: self.trees_are,
            burn_in: self.burn_in,
            window: self.window,
            from: self.from,
            partitions: self.partitions.as_deref().map(read_partitions).transpose()?.unwrap_or_default(),
            ..ReadOptions::default()
        };
        if let [file] = &files[..]
            && let Some(saved) = open_saved(file)
        {
            let saved = saved?;
            if options != ReadOptions::default() {
                let cause = "a saved analysis holds data that are already read, so the options for reading cannot apply";
                return Err(InputError::of_file(file.name(), cause).into());
            }
            say(format_args!("Opened {}: {}.", file.name(), saved.study().summary()));
            let balanced = if saved.settings().effort.examines { asked } else { balanced };
            let analysis = match balanced.filter(|&balanced| balanced != saved.study().guide().is_some()) {
                Some(balanced) => saved.on_recounted(saved.study().rebalanced(balanced, &mut |_| {})?),
                None => saved,
            };
            return Ok(Opened { analysis, was_saved: true });
        }
        remove_from_folders(&mut files, bootstrap_files.iter().chain(&map));
        files.extend(bootstrap_files);
        if let Some(map) = map {
            input::check_map(&map)?;
            files.push(map);
        }

        let options = ReadOptions { from: self.from.or(from), ..options };
        let options = if method == Method::Findings { options.for_findings() } else { options };
        let options = ReadOptions { balanced: balanced == Some(true), ..options };
        let study = reading::read(&files, &options, threads, folder)?;
        for (source, contents) in study.account.contents() {
            say(format_args!("Read {source}: {contents}."));
        }
        say(format_args!("{}.", study.summary()));
        tell(&study.account.notes);
        Ok(Opened { analysis: Analysis::new(study), was_saved: false })
    }
}

/// Opens a saved analysis, or gives `None` if the file is not one. If the command that wrote it was stopped,
/// the checkpoint beside it has gone further, and is used instead.
pub fn open_saved(file: &DataFile) -> Option<Result<Analysis, Failure>> {
    let path = Path::new(file.name());
    let folder = path.parent().filter(|_| path.ends_with(SAVED_FILE));
    let latest = |saved| folder.and_then(|folder| checkpoint::later_state(folder, &saved)).unwrap_or(saved);
    Some(Analysis::open(file)?.map(latest).map_err(Failure::from))
}
