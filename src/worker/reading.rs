//! What some files are for, and what they hold.

use std::sync::Arc;

use super::attached::Attached;
use quartweave::analysis::Analysis;
use quartweave::input::{InputError, Kind, Stage, Survey, UserFile, kind_of, names_in_map, read_networks};
use quartweave::workbench::messages::{Contents, Purpose, Read, Unread};

/// A larger file of trees is taken for gene trees, without being read to count them.
const LARGEST_LONE_TREE: u64 = 1 << 20;

/// One tree by itself is taken for a species tree: a single gene has no discordance to fit.
pub fn purpose_of(files: &[Attached]) -> Result<Purpose, InputError> {
    let is_lone_tree = |file: &Attached| {
        file.size() < LARGEST_LONE_TREE
            && read_networks(file).is_ok_and(|read| read.networks.len() == 1 && read.notes.is_empty())
    };
    Ok(match (files, files.first().and_then(|file| kind_of(file))) {
        ([file], Some(Kind::Networks)) => Purpose::Networks(read_networks(file)?),
        ([file], Some(Kind::GeneTrees)) if is_lone_tree(file) => Purpose::Networks(read_networks(file)?),
        _ if files.iter().all(|file| kind_of(file) == Some(Kind::Map)) => {
            Purpose::Maps(files.iter().flat_map(|file| names_in_map(file)).collect())
        }
        _ => Purpose::Data,
    })
}

/// `report` is told the share that is done.
pub fn contents(files: &[Attached], read: Read, report: &mut dyn FnMut(f64)) -> Contents {
    read_files(files, read, report).unwrap_or_else(Contents::Unread)
}

fn read_files(files: &[Attached], read: Read, report: &mut dyn FnMut(f64)) -> Result<Contents, Unread> {
    if let [file] = files
        && let Some(analysis) = Analysis::open(file)
    {
        let analysis = analysis?;
        return Ok(Contents::Data(Arc::clone(analysis.study()), Some(analysis.detached().into())));
    }
    let progress = &mut |stage| match stage {
        Stage::Reading(share) => report(share / 2.0),
        Stage::Counting(share) => report((1.0 + share) / 2.0),
    };
    let files: Vec<&dyn UserFile> = files.iter().map(|file| file as &dyn UserFile).collect();
    let mut survey = Survey::of(&files, &read.options, read.rules, progress)?;
    let account = survey.account().clone();
    let unread = |error| Unread { error, account: Some(Box::new(account.clone())) };
    let loci = survey.loci(&files, progress).map_err(unread)?;
    if loci.len() != read.estimates.len() {
        return Ok(Contents::Loci(loci));
    }
    Ok(Contents::Data(Arc::new(survey.count(&files, read.estimates, progress).map_err(unread)?), None))
}
