//! VCFs and alignments. They are read twice: for their names, and then, once those have their species, for their sites.

use std::collections::BTreeSet;

use super::content::{Content, Sites, each_part};
use super::site_tally::{Seen, Tally};
use super::species::Species;
use super::{InputError, Kind, ReadOptions, Report, UserFile};
use crate::formats::alignment::Coding;
use crate::formats::wording::counted;
use crate::formats::{Fault, Names, vcf};
use crate::quartets::{Quartets, Taxon};
use crate::sites::{Blocks, Counter};

/// In bases. In most species, linkage fades well within this.
const WINDOW: u64 = 100_000;
/// With fewer blocks, errors and resampling are rough.
const ENOUGH_BLOCKS: usize = 20;
/// A locus this long often resolves much of its own tree.
const LONG_LOCUS: usize = 500;

/// A lone alignment or chromosome is often many loci end to end. If it is too short for enough windows, it is cut
/// into a hundred.
fn window_of_lone(length: u64) -> u64 {
    if length < ENOUGH_BLOCKS as u64 * WINDOW { length.div_ceil(100).max(1) } else { WINDOW }
}

/// What the first reading found.
#[derive(Default)]
pub struct SiteFiles {
    pub individuals: BTreeSet<String>,
    /// The number of each given file, with the name of a part of it that holds sites.
    pub parts: Vec<(usize, String)>,
    /// Whether any came by itself, and not in an archive.
    pub has_lone_part: bool,
    alignments: usize,
    columns: usize,
    codings: Vec<Coding>,
}

impl SiteFiles {
    /// Gives the kind of what it holds, and how many of that.
    pub fn survey(&mut self, (file, part): (usize, &str), sites: Sites) -> Result<(Kind, usize), Fault> {
        let (mut individuals, mut lengths) = (BTreeSet::new(), Vec::new());
        let found = match sites {
            Sites::Vcf { mut lines, .. } => {
                individuals.extend(vcf::Reader::new(&mut lines)?.individuals);
                (Kind::Vcf, individuals.len())
            }
            Sites::Aligned(format, text) => {
                format.each_alignment(text, &mut |alignment| {
                    for name in alignment.names() {
                        if !individuals.contains(name) {
                            individuals.insert(name.to_owned());
                        }
                    }
                    lengths.push(alignment.sites());
                    self.codings
                        .extend((!self.codings.contains(&alignment.coding)).then_some(alignment.coding));
                })?;
                (Kind::Alignments, lengths.len())
            }
        };
        if individuals.is_empty() {
            return Err(Fault::new("it holds no sequence"));
        }
        self.individuals.extend(individuals);
        self.alignments += lengths.len();
        self.columns += lengths.iter().sum::<usize>();
        self.parts.push((file, part.to_owned()));
        Ok(found)
    }

    /// `sets` are of the `species`.
    pub fn count(
        &self,
        files: &[&dyn UserFile],
        (names, species): (&Names, &Species),
        sets: &[[Taxon; 4]],
        options: &ReadOptions,
        report: &mut Report,
        progress: &mut dyn FnMut(f64),
    ) -> Result<(Quartets, Blocks), InputError> {
        let taxon = &|name: &str| species.of(names.find(name)?);
        let mut with_window = |window| {
            let counter = Counter::new(species.taxa.clone(), sets.to_vec());
            self.read(files, Tally { counter, taxon, window, seen: Seen::default() }, progress)
        };
        let of_matrix =
            (self.alignments == 1 && self.parts.len() == 1).then(|| window_of_lone(self.columns as u64));
        let mut tally = with_window(options.window.or(of_matrix).unwrap_or(WINDOW))?;
        // Only now is the length of a chromosome known.
        if let (None, 0, Seen { chromosomes: 1, span: Some([first, last]), .. }) =
            (options.window, self.alignments, &tally.seen)
            && let window @ ..WINDOW = window_of_lone((last - first).saturating_add(1))
        {
            tally = with_window(window)?;
        }
        let Tally { counter, seen, window, .. } = tally;
        let (quartets, blocks) = counter.finish();
        if quartets.sets.is_empty() {
            let skipped = seen.skipped().map_or(String::new(), |skipped| format!(". Skipped {skipped}"));
            return Err(InputError::new(format!("no site splits any four species two against two{skipped}")));
        }
        seen.skipped().into_iter().for_each(|skipped| report.remark(format!("Skipped {skipped}.")));
        self.describe(&seen, &blocks, window, report);
        Ok((quartets, blocks))
    }

    fn read<'a>(
        &self,
        files: &[&dyn UserFile],
        mut tally: Tally<'a>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Tally<'a>, InputError> {
        let of_files = || self.parts.chunk_by(|first, second| first.0 == second.0);
        let (total, mut done) = (of_files().map(|parts| files[parts[0].0].size() as f64).sum::<f64>(), 0.0);
        for parts in of_files() {
            let (file, mut wanted) = (files[parts[0].0], parts.iter().peekable());
            each_part(file, &mut |part| {
                let [before, width] = part.span;
                let mut progress =
                    |share| progress((done + file.size() as f64 * (before + width * share)) / total);
                match part.content {
                    Content::Sites(sites) if wanted.next_if(|(_, name)| name == part.name).is_some() => {
                        tally.add(sites, &mut progress).map_err(|fault| InputError::in_file(part.name, fault))
                    }
                    _ => Ok(()),
                }
            })?;
            done += file.size() as f64;
        }
        Ok(tally)
    }

    fn describe(&self, seen: &Seen, blocks: &Blocks, window: u64, report: &mut Report) {
        if self.codings.contains(&Coding::Dosages) {
            report.remark("The states 0, 1 and 2 were read as a diploid's copies of one allele, so 1 is a heterozygote.");
        }
        if self.codings.contains(&Coding::Binary) {
            report.remark("In a matrix with no 2, the states 0 and 1 were read as two alleles.");
        }
        let block = match seen.has_cut {
            true => format!(
                "a window of {}",
                counted(window as usize, if self.alignments > 0 { "column" } else { "base" })
            ),
            false => "a whole locus or chromosome".into(),
        };
        report
            .remark(format!("Sites are linked, so errors and resampling go by blocks. A block is {block}."));
        if blocks.count < ENOUGH_BLOCKS {
            report.warn(format!(
                "With fewer than {ENOUGH_BLOCKS} blocks, support and errors are rough. Set a smaller window (--window), if \
                 sites that far apart are not linked."
            ));
        }
        report.remark(
            "In any method that counts sites, unequal mutation rates among lineages can mimic gene flow.",
        );
        // Even the fastest loci have many constant sites, and a matrix of SNPs has next to none.
        let is_snp_matrix = 10 * seen.constant_columns < self.columns;
        if self.alignments > 0 && self.columns / self.alignments >= LONG_LOCUS && !is_snp_matrix {
            let (length, loci) = match self.alignments {
                1 => (
                    format!("This alignment has {}", counted(self.columns, "site")),
                    "-s ALIGNMENT -S PARTITIONS",
                ),
                count => (
                    format!("These loci have {} on average", counted(self.columns / count, "site")),
                    "-S FOLDER",
                ),
            };
            report.warn(format!(
                "{length}. Loci of {LONG_LOCUS} or more are better served by gene trees, which allow for repeated \
                 mutations and unequal rates. Estimate those with `iqtree2 {loci} --prefix loci`, and give loci.treefile."
            ));
        }
    }
}
