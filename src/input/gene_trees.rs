//! Reads files of gene trees, collapsing their weak edges and skipping the damaged ones if asked.

use super::{InputError, ReadOptions, Remedy, Report, TreesAre};
use crate::formats::newick::{Clade, NewickError};
use crate::formats::trees::{Mark, Tree, each_tree};
use crate::formats::wording::{counted, grouped};
use crate::formats::{Fault, Names};
use crate::genes::GeneTree;

const MAX_TREES: usize = 2_000_000;
/// Of all the gene trees together. They take 4 bytes each, beside the text that they are read from.
const MAX_TIPS: usize = 100_000_000;
/// Each costs a pass over its file to find its line.
const MAX_LISTED_DAMAGED: usize = 5;

/// What has been met in all the files so far.
#[derive(Default)]
pub struct TreeReader {
    trees: usize,
    tips: usize,
    damaged: usize,
    listed_damaged: Vec<InputError>,
    /// The files with support from 0 to 1, those with support from 0 to 100, and those with none.
    files_by_scale: [usize; 3],
    has_several_supports: bool,
    collapsed: usize,
}

impl TreeReader {
    /// Trees that are all kept. Their tips are numbered as in `names`.
    pub fn read(
        &mut self,
        source: (&str, &str),
        options: &ReadOptions,
        names: &mut Names,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<GeneTree>, InputError> {
        Ok(self.read_marked(source, options, names, progress)?.into_iter().map(|(tree, _)| tree).collect())
    }

    /// The trees of a sample. None is collapsed, and as only its topologies are kept, the limit is for each file.
    pub fn read_whole(
        &mut self,
        source: (&str, &str),
        options: &ReadOptions,
        names: &mut Names,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<(GeneTree, Mark)>, InputError> {
        (self.trees, self.tips) = (0, 0);
        let options = ReadOptions { skip_damaged: options.skip_damaged, ..ReadOptions::default() };
        self.read_marked(source, &options, names, progress)
    }

    fn read_marked(
        &mut self,
        (file, text): (&str, &str),
        options: &ReadOptions,
        names: &mut Names,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<(GeneTree, Mark)>, InputError> {
        let blame = |fault| InputError::in_file(file, fault);
        let least =
            options.min_support.map(|least| self.threshold(text, least)).transpose().map_err(blame)?;
        let (mut trees, mut outcome) = (Vec::new(), Ok(()));
        let walk = each_tree(text, &mut |Tree { number, offset, clades, mark }| {
            progress(offset as f64 / text.len() as f64);
            outcome = match clades {
                Ok(_) if mark == Mark::Repeat && options.trees_are != Some(TreesAre::Genes) => Ok(()),
                Ok(clades) => match self.convert(clades, least, names) {
                    Ok(tree) => {
                        trees.push((tree, mark));
                        Ok(())
                    }
                    Err(cause) => Err(blame(Fault::at(text, offset, cause))),
                },
                Err(error) => self.meet_damage((file, text), number, error, options.skip_damaged),
            };
            outcome.is_ok()
        });
        walk.map_err(blame).and(outcome).map(|()| trees)
    }

    fn meet_damage(
        &mut self,
        (file, text): (&str, &str),
        number: usize,
        error: NewickError,
        skips: bool,
    ) -> Result<(), InputError> {
        self.damaged += 1;
        if self.damaged <= MAX_LISTED_DAMAGED {
            let fault = Fault::at(text, error.offset, format!("tree {number} is damaged: {}", error.cause));
            let error = InputError::in_file(file, fault);
            if !skips {
                return Err(InputError { remedy: Some(Remedy::SkipDamaged), ..error });
            }
            self.listed_damaged.push(error);
        }
        Ok(())
    }

    /// The least support on the scale of one file, which is 0 to 100 if any of its values is above 1.
    fn threshold(&mut self, text: &str, least: f64) -> Result<f64, Fault> {
        let mut highest: Option<(f64, usize)> = None;
        each_tree(text, &mut |tree| {
            for clade in tree.clades.unwrap_or_default().iter().skip(1).filter(|clade| !clade.is_leaf) {
                let Some(support) = clade.support() else { continue };
                self.has_several_supports |= support.is_last_of_several;
                if highest.is_none_or(|(value, _)| support.value > value) {
                    highest = Some((support.value, clade.offset));
                }
            }
            true
        })?;
        let (scale, threshold) = match highest {
            Some((value, offset)) if value > 100.0 => {
                return Err(Fault::at(
                    text,
                    offset,
                    format!("a support of {value} is on neither scale, 0 to 1 or 0 to 100"),
                ));
            }
            Some((value, _)) if value > 1.0 => (1, if least < 1.0 { least * 100.0 } else { least }),
            Some(_) => (0, if least > 1.0 { least / 100.0 } else { least }),
            None => (2, 0.0),
        };
        self.files_by_scale[scale] += 1;
        // So that 0.57 · 100 is not above 57.
        Ok(threshold - 1e-9)
    }

    fn convert(
        &mut self,
        clades: &[Clade],
        least: Option<f64>,
        names: &mut Names,
    ) -> Result<GeneTree, String> {
        self.trees += 1;
        self.tips += clades.iter().filter(|clade| clade.is_leaf).count();
        if self.tips > MAX_TIPS {
            return Err(format!("the trees have more than {} tips in all", grouped(MAX_TIPS)));
        } else if self.trees > MAX_TREES {
            return Err(format!("there are more than {} trees", grouped(MAX_TREES)));
        }
        let is_weak = |clade: &Clade| {
            !clade.is_leaf
                && least.is_some_and(|least| clade.support().is_some_and(|support| support.value < least))
        };
        // The two edges at a root are one edge of the unrooted tree, and often only one has the label.
        let at_root: Vec<&Clade> = clades[1..].iter().filter(|clade| clade.parent == 0).collect();
        let is_root_weak = at_root.len() == 2 && at_root.iter().any(|clade| is_weak(clade));
        self.collapsed += usize::from(is_root_weak);

        let mut depths = vec![0_u16; clades.len()];
        let mut nodes = Vec::with_capacity(clades.len());
        for (index, clade) in clades.iter().enumerate().skip(1) {
            let is_at_weak_root = is_root_weak && clade.parent == 0;
            self.collapsed += usize::from(!is_at_weak_root && is_weak(clade));
            depths[index] = depths[clade.parent] + u16::from(!is_at_weak_root && !is_weak(clade));
            nodes.push((depths[clade.parent], clade.is_leaf.then(|| names.id(&clade.label)).transpose()?));
        }
        Ok(GeneTree::from_preorder(nodes))
    }

    pub fn report(&self, least: Option<f64>, report: &mut Report) {
        for error in &self.listed_damaged {
            report.warn(format!("Skipped: {error}"));
        }
        if self.damaged > self.listed_damaged.len() {
            report.warn(format!("Skipped {} in all.", counted(self.damaged, "damaged tree")));
        }
        let Some(least) = least else { return };
        let [proportions, percentages, unsupported] = self.files_by_scale;
        let (as_share, as_per_cent) = match least {
            ..1.0 => (least, least * 100.0),
            1.0 => (1.0, 1.0),
            _ => (least / 100.0, least),
        };
        let below =
            |least: f64, top| format!("below {} on a scale of 0 to {top}", (least * 1e6).round() / 1e6);
        let scale = match (proportions, percentages) {
            (0, 0) => return report.warn("No edge was collapsed, since the data have no support values."),
            (_, 0) => below(as_share, 1),
            (0, _) => below(as_per_cent, 100),
            _ => format!(
                "{} in {}, and {} in {}",
                below(as_share, 1),
                counted(proportions, "file"),
                below(as_per_cent, 100),
                counted(percentages, "file")
            ),
        };
        let which =
            if self.has_several_supports { " Of values such as 95.2/100, the last was used." } else { "" };
        report.remark(format!("Collapsed {} with support {scale}.{which}", counted(self.collapsed, "edge")));
        if unsupported > 0 {
            report.warn(format!(
                "No edge was collapsed in {} without support values.",
                counted(unsupported, "file")
            ));
        }
    }
}
