//! The arguments that shape a search.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::console::{Failure, remark, tell};
use super::data::Opened;
use super::memory;
use super::network_file::NetworkFile;
use super::scan::Method;
use crate::analysis::{AnalysisError, Constraints, Display, Effort, MAX_H, Settings};
use crate::fit::Fitter;
use crate::input::Study;
use crate::loci::Locus;
use crate::model::{Evidence, Model, Rho, Weighting};
use crate::quartets::Quartets;
use crate::search::Space;

#[derive(Args, Clone, Debug)]
pub struct SearchArgs {
    /// The most reticulations, or `auto` to go on until more are no better than chance [default: 3]
    #[arg(long, value_name = "H", help_heading = "Search")]
    hmax: Option<Hmax>,
    /// Which networks to search [default: level-1]
    #[arg(long, value_name = "KIND", value_parser = space_parser(), help_heading = "Search")]
    networks: Option<Space>,
    /// Independent runs [default: 10, but 4 in infer and test]
    #[arg(long, value_name = "N", help_heading = "Search")]
    pub runs: Option<usize>,
    /// The same seed gives the same result, on any number of threads [default: 1]
    #[arg(long, value_name = "S", help_heading = "Search")]
    pub seed: Option<u64>,
    /// A tree or network to start from, in place of the built-in tree (FILE:2 for a file's second)
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    start: Option<NetworkFile>,
    /// Root the networks on these taxa
    #[arg(long, value_name = "A,B", help_heading = "Search")]
    outgroup: Vec<String>,
    /// Search only among networks that can be rooted on the outgroup
    #[arg(long, help_heading = "Search")]
    hold_outgroup: bool,
    #[command(flatten)]
    constraints: ConstraintArgs,
    #[command(flatten)]
    pub weights: WeightArgs,
    /// End a run at each h after so many candidate networks [default: no limit]
    #[arg(long, value_name = "N", help_heading = "Search")]
    max_fits: Option<u64>,
    #[command(flatten)]
    model: ModelArgs,
}

#[derive(Args, Clone, Debug)]
struct ConstraintArgs {
    /// These taxa are a clade of the major tree. It may be given several times
    #[arg(long, value_name = "A,B,C", help_heading = "Constraints")]
    clade: Vec<String>,
    /// The network must display this tree, such as ASTRAL's. Its polytomies are free
    #[arg(long, value_name = "FILE", help_heading = "Constraints")]
    backbone: Option<NetworkFile>,
    /// Only these taxa may be a recipient by themselves
    #[arg(long, value_name = "A,B", help_heading = "Constraints")]
    hybrids: Vec<String>,
    /// These taxa may not be a recipient by themselves
    #[arg(long, value_name = "A,B", help_heading = "Constraints")]
    not_hybrids: Vec<String>,
}

impl ConstraintArgs {
    /// The constraints that the flags ask for. What they do not give is taken from `otherwise`.
    fn or(&self, otherwise: Constraints, study: &Study) -> Result<Constraints, Failure> {
        let taxa_or =
            |lists: &[String], otherwise| if lists.is_empty() { otherwise } else { study.taxa_in(lists) };
        let clades = self.clade.chunks(1).map(|list| study.taxa_in(list)).collect();
        let backbone =
            self.backbone.as_ref().map(NetworkFile::one).transpose()?.map(|given| study.on_species(&given).0);
        Ok(Constraints {
            clades: if self.clade.is_empty() { otherwise.clades } else { clades },
            backbone: backbone
                .map(|given| given.network().map(|_| given.newick))
                .transpose()?
                .or(otherwise.backbone),
            hybrids: taxa_or(&self.hybrids, otherwise.hybrids),
            not_hybrids: taxa_or(&self.not_hybrids, otherwise.not_hybrids),
            ..otherwise
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Hmax {
    Fixed(usize),
    Automatic,
}

impl FromStr for Hmax {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "auto" => Ok(Self::Automatic),
            number => number.parse().map(Self::Fixed).map_err(|_| "it must be a whole number, or auto"),
        }
    }
}

#[derive(Args, Clone, Copy, Debug)]
pub struct WeightArgs {
    /// How much each 4-taxon set counts in the score [default: equal]
    #[arg(long, value_name = "HOW", value_parser = weighting_parser())]
    weights: Option<Weighting>,
    /// The same as --weights genes
    #[arg(long, conflicts_with = "weights")]
    weigh_by_genes: bool,
}

impl WeightArgs {
    pub fn asked(self) -> Option<Weighting> {
        self.weights.or(self.weigh_by_genes.then_some(Weighting::Genes))
    }
}

/// Parses the name of one of `all`.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let named = move |given: String| all.into_iter().find(|&one| name(one) == given).unwrap_or(all[0]);
    PossibleValuesParser::new(all.map(name)).map(named)
}

fn weighting_parser() -> impl TypedValueParser<Value = Weighting> {
    let described = Weighting::ALL.map(|weighting| {
        PossibleValue::new(weighting.name()).help(match weighting {
            Weighting::Equal => "All alike, as in SNaQ",
            Weighting::Genes => "By its number of genes",
            Weighting::Balanced => "So that every part of the tree has its say. For tens to hundreds of taxa",
        })
    });
    PossibleValuesParser::new(described)
        .map(|name| Weighting::ALL.into_iter().find(|weighting| weighting.name() == name).unwrap_or_default())
}

fn space_parser() -> impl TypedValueParser<Value = Space> {
    let described = Space::ALL.map(|space| {
        PossibleValue::new(space.name()).help(match space {
            Space::Level1 => "No two cycles overlap, as in SNaQ's paper",
            Space::Galled => {
                "Cycles of four nodes or more may overlap, in a galled, strongly tree-child network"
            }
        })
    });
    PossibleValuesParser::new(described)
        .map(|name| Space::ALL.into_iter().find(|space| space.name() == name).unwrap_or_default())
}

#[derive(Args, Clone, Copy, Debug)]
pub struct ModelArgs {
    /// What the shares are shares of [default: sites for a VCF or an alignment, and otherwise genes]
    #[arg(long, value_name = "MODEL", value_parser = evidence_parser())]
    model: Option<Evidence>,
    /// The correlation of inheritance, from 0 (lineages choose their parents at a hybrid independently)
    /// to 1 (a gene's lineages all take the same one) [default: 0]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    rho: Option<Rho>,
}

fn evidence_parser() -> impl TypedValueParser<Value = Evidence> {
    let described = Evidence::ALL.map(|evidence| {
        PossibleValue::new(evidence.name()).help(match evidence {
            Evidence::Genes => "Gene trees: concordance factors, as in SNaQ's paper",
            Evidence::Sites => "Site patterns of SNPs",
        })
    });
    PossibleValuesParser::new(described)
        .map(|name| Evidence::ALL.into_iter().find(|evidence| evidence.name() == name).unwrap_or_default())
}

impl ModelArgs {
    /// The model that the flags ask for. What they do not give is taken from `otherwise`.
    pub fn or(self, otherwise: Model) -> Model {
        Model {
            rho: self.rho.unwrap_or(otherwise.rho),
            evidence: self.model.unwrap_or(otherwise.evidence),
            ..otherwise
        }
    }

    /// The same, for a command that also has `--weights`.
    pub fn weighed_or(self, weights: WeightArgs, otherwise: Model) -> Model {
        Model { weighting: weights.asked().unwrap_or(otherwise.weighting), ..self.or(otherwise) }
    }
}

impl SearchArgs {
    /// The files that it reads.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.start.iter().chain(&self.constraints.backbone).map(|file| file.path.clone())
    }

    /// Makes the settings of the search. What no flag gives comes from the saved analysis, if there is one,
    /// or else from the method's defaults.
    pub fn settings(
        &self,
        Opened { analysis, was_saved }: &Opened,
        method: Method,
    ) -> Result<Settings, Failure> {
        let (study, own) = (analysis.study(), analysis.settings().clone());
        // An analysis that `infer` saved keeps whatever was overridden then.
        let needs_defaults = method == Method::Findings && !own.effort.examines;
        let Settings { mut model, constraints, effort, display } =
            if needs_defaults { own.for_findings() } else { own };
        if study.guide().is_some() {
            model.weighting = Weighting::Balanced;
        }
        let constraints = self.constraints.or(constraints, study)?;
        let among_data = study.account.networks.first().filter(|_| !was_saved);
        let start = match (&self.start, among_data) {
            (Some(file), _) => {
                let (given, note) = study.on_species(&file.one()?);
                tell(note.as_slice());
                Some(given)
            }
            (None, Some(given)) => {
                remark(format_args!("The search starts from the network in {}.", given.file));
                Some(given.clone())
            }
            (None, None) => None,
        };
        // The start is checked here, where an error can still name its file and line.
        let start = start.map(|given| given.network().map(|_| given.newick)).transpose()?;
        let outgroup =
            if self.outgroup.is_empty() { display.outgroup } else { study.taxa_in(&self.outgroup) };
        if self.hold_outgroup && outgroup.is_empty() {
            return Err(AnalysisError::NoOutgroupToHold.into());
        }
        // A search that was held to an outgroup is held to any other that is named.
        let holds_anew =
            self.hold_outgroup || !(self.outgroup.is_empty() || constraints.held_outgroup.is_empty());
        Ok(Settings {
            model: self.model.weighed_or(self.weights, model),
            constraints: Constraints {
                networks: self.networks.unwrap_or(constraints.networks),
                held_outgroup: if holds_anew { outgroup.clone() } else { constraints.held_outgroup },
                start: start.or(constraints.start),
                max_fits: self.max_fits.or(constraints.max_fits),
                ..constraints
            },
            effort: Effort {
                hmax: match self.hmax {
                    Some(Hmax::Fixed(hmax)) => hmax,
                    Some(Hmax::Automatic) => MAX_H,
                    None => effort.hmax,
                },
                ends_by_itself: self.hmax.map_or(effort.ends_by_itself, |hmax| hmax == Hmax::Automatic),
                runs: self.runs.unwrap_or(effort.runs),
                seed: self.seed.unwrap_or(effort.seed),
                ..effort
            },
            display: Display { outgroup },
        })
    }
}

#[derive(Args, Clone, Copy, Debug, Default)]
pub struct ThreadArgs {
    /// Threads to use [default: one for each core, as far as the memory allows]
    #[arg(long, value_name = "T")]
    threads: Option<NonZeroUsize>,
}

impl ThreadArgs {
    /// The threads for a search. They share the table, and each has its own index of it.
    pub fn for_search(self, quartets: &Quartets) -> usize {
        self.fitting(Fitter::footprint(quartets.taxa.len(), quartets.sets.len()) - table_bytes(quartets))
    }

    /// The threads for a check. Each makes up to two tables of its own, and an index.
    pub fn for_check(self, quartets: &Quartets) -> usize {
        self.fitting(Fitter::footprint(quartets.taxa.len(), quartets.sets.len()) + table_bytes(quartets))
    }

    /// The threads for the gene trees of some loci.
    pub fn for_loci(self, loci: &[Locus]) -> usize {
        self.fitting(BYTES_PER_CELL * loci.iter().map(Locus::cells).max().unwrap_or(0) as u64)
    }

    /// As many as the user asked for, or else one for each core, if there is memory for so many.
    fn fitting(self, bytes_each: u64) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let room =
            || memory::available().map_or(cores, |bytes| (bytes / (bytes_each + THREAD_BYTES)) as usize);
        self.threads.map_or_else(|| room().clamp(1, cores), NonZeroUsize::get)
    }
}

/// What each sequence and pattern of a locus takes while its tree is estimated.
const BYTES_PER_CELL: u64 = 160;
/// What the allocator sets aside for a thread, whatever the data.
const THREAD_BYTES: u64 = 70 << 20;

fn table_bytes(quartets: &Quartets) -> u64 {
    size_of_val(&quartets.sets[..]) as u64
}
