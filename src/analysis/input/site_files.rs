//! VCFs and alignments. They are read twice: for their names, and then, once those have their species, for their sites.

use std::collections::BTreeSet;

use super::content::{Content, Sites, each_part};
use super::species::Species;
use super::{InputError, Kind, ReadOptions, Report, UserFile};
use crate::formats::alignment::{Alignment, Coding};
use crate::formats::vcf::{self, Record};
use crate::formats::wording::{counted, grouped};
use crate::formats::{Fault, Names};
use crate::quartets::{Quartets, Taxon};
use crate::sites::{Blocks, Counter};

/// In bases. In most species, linkage fades well within this.
const WINDOW: u64 = 100_000;
/// With fewer blocks, errors and resampling are rough.
const ENOUGH_BLOCKS: usize = 20;
/// Fewer alignments than enough are taken for SNP matrices or joined loci, and are cut into about so many windows.
const WINDOWS_OF_MATRICES: usize = 100;
/// A locus this long often resolves much of its own tree.
const LONG_LOCUS: usize = 500;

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

    pub fn count(
        &self,
        files: &[&dyn UserFile],
        (names, species): (&Names, &Species),
        counter: Counter,
        options: &ReadOptions,
        report: &mut Report,
        progress: &mut dyn FnMut(f64),
    ) -> Result<(Quartets, Blocks), InputError> {
        let of_matrices =
            (self.alignments < ENOUGH_BLOCKS).then(|| self.columns.div_ceil(WINDOWS_OF_MATRICES) as u64);
        let mut tally = Tally {
            counter,
            taxon: &|name| species.of(names.find(name)?),
            window: options.window.unwrap_or(WINDOW),
            window_of_alignments: options.window.or(of_matrices).unwrap_or(WINDOW).max(1),
            seen: Seen::default(),
        };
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
        let Tally { counter, seen, window, window_of_alignments, .. } = tally;
        let (quartets, blocks) = counter.finish();
        if quartets.sets.is_empty() {
            let skipped = seen.skipped().map_or(String::new(), |skipped| format!(". Skipped {skipped}"));
            return Err(InputError::new(format!("no site splits any four species two against two{skipped}")));
        }
        seen.skipped().into_iter().for_each(|skipped| report.remark(format!("Skipped {skipped}.")));
        self.describe(&seen, &blocks, [window, window_of_alignments], report);
        Ok((quartets, blocks))
    }

    fn describe(&self, seen: &Seen, blocks: &Blocks, [window, of_alignments]: [u64; 2], report: &mut Report) {
        if self.codings.contains(&Coding::Dosages) {
            report.remark("The states 0, 1 and 2 were read as a diploid's copies of one allele, so 1 is a heterozygote.");
        }
        if self.codings.contains(&Coding::Binary) {
            report.remark("In a matrix with no 2, the states 0 and 1 were read as two alleles.");
        }
        let kind = match seen.cut_loci {
            [0, 0] => "each a locus".into(),
            [_, 0] => format!("each a window of up to {} bases", grouped(window)),
            _ => format!("each a window of up to {}", counted(of_alignments as usize, "column")),
        };
        report.remark(format!(
            "Sites are linked, so errors and resampling go by blocks. There {} {}, {kind}.",
            if blocks.count == 1 { "is" } else { "are" },
            grouped(blocks.count)
        ));
        if blocks.count < ENOUGH_BLOCKS {
            report.warn(format!(
                "With fewer than {ENOUGH_BLOCKS} blocks, support and errors are rough. Set a smaller window (--window), if \
                 sites that far apart are not linked."
            ));
        }
        report.remark(
            "In any method that counts sites, unequal mutation rates among lineages can mimic gene flow.",
        );
        let is_snp_matrix = 2 * seen.constant_columns < self.columns;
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

/// What the second reading met.
#[derive(Default)]
struct Seen {
    not_snps: usize,
    filtered: usize,
    without_genotypes: usize,
    without_pattern: usize,
    constant_columns: usize,
    /// How often a window ended inside a chromosome of a VCF, and inside an alignment.
    cut_loci: [usize; 2],
}

impl Seen {
    fn skipped(&self) -> Option<String> {
        let kinds = [
            (self.filtered, "record", "that failed a filter"),
            (self.not_snps, "record", "of indels or other variants that are not SNPs"),
            (self.without_genotypes, "record", "without genotypes"),
            (self.without_pattern, "site", "with no pattern, which needs two alleles in two species each"),
        ];
        let met = kinds.into_iter().filter(|&(count, ..)| count > 0);
        met.map(|(count, noun, why)| format!("{} {why}", counted(count, noun)))
            .reduce(|all, next| all + "; " + &next)
    }
}

struct Tally<'a> {
    counter: Counter,
    /// The species of an individual, unless it is left out.
    taxon: &'a dyn Fn(&str) -> Option<Taxon>,
    window: u64,
    window_of_alignments: u64,
    seen: Seen,
}

impl Tally<'_> {
    fn add(&mut self, sites: Sites, progress: &mut dyn FnMut(f64)) -> Result<(), Fault> {
        match sites {
            Sites::Vcf { mut lines, share_read } => {
                self.add_vcf(vcf::Reader::new(&mut lines)?, &mut || progress(share_read()))
            }
            Sites::Aligned(format, text) => {
                let mut letters = 0;
                format.each_alignment(text, &mut |alignment| {
                    self.add_alignment(&alignment, &mut |more| {
                        letters += more;
                        progress(letters as f64 / text.len() as f64);
                    })
                })
            }
        }
    }

    fn add_vcf(&mut self, mut reader: vcf::Reader, progress: &mut dyn FnMut()) -> Result<(), Fault> {
        let taxa: Vec<Option<Taxon>> = reader.individuals.iter().map(|name| (self.taxon)(name)).collect();
        let (mut last_chromosome, mut last_window) = (None::<Vec<u8>>, 0);
        while let Some(record) = reader.record()? {
            match record {
                Record::Filtered => self.seen.filtered += 1,
                Record::NotASnp => self.seen.not_snps += 1,
                Record::WithoutGenotypes => self.seen.without_genotypes += 1,
                Record::Snp { chromosome, position, calls } => {
                    let window = position.saturating_sub(1) / self.window;
                    if last_chromosome.as_deref() != Some(chromosome) {
                        last_chromosome = Some(chromosome.to_vec());
                        self.counter.begin_block();
                    } else if window != last_window {
                        self.seen.cut_loci[0] += 1;
                        self.counter.begin_block();
                    }
                    last_window = window;
                    let calls =
                        calls.iter().filter_map(|&(place, allele)| Some((taxa[usize::from(place)]?, allele)));
                    self.seen.without_pattern += usize::from(!self.counter.add(calls));
                }
            }
            progress();
        }
        Ok(())
    }

    /// `progress` is told of the letters of each column.
    fn add_alignment(&mut self, alignment: &Alignment, progress: &mut dyn FnMut(usize)) {
        let taxa: Vec<Option<Taxon>> = alignment.names().map(self.taxon).collect();
        for site in 0..alignment.sites() {
            if (site as u64).is_multiple_of(self.window_of_alignments) {
                self.seen.cut_loci[1] += usize::from(site > 0);
                self.counter.begin_block();
            }
            let mut alleles = 0_u8;
            let calls = alignment.calls(site).inspect(|&(_, allele)| alleles |= 1 << allele);
            let has_pattern =
                self.counter.add(calls.filter_map(|(place, allele)| Some((taxa[place]?, allele))));
            self.seen.without_pattern += usize::from(!has_pattern);
            self.seen.constant_columns += usize::from(alleles.count_ones() < 2);
            progress(taxa.len());
        }
    }
}
