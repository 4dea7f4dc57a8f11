//! Arguments that may be files of lists: the taxa to keep, and SNaQ's list of bootstrap files.

use std::fs;
use std::path::{Path, PathBuf};

use super::console::Failure;
use super::files::read_file;
use crate::formats::{Fault, names_in_file, text};
use crate::input::InputError;

/// A larger file is no list of paths, and need not be read twice to see that.
const MAX_LIST_BYTES: u64 = 1 << 24;

pub fn text_of(path: &Path) -> Result<String, Failure> {
    let file = read_file(path)?;
    let decoded = text::decode(file.bytes).map_err(|fault| InputError::in_file(&file.name, fault))?;
    Ok(decoded.text.into())
}

/// The lists of names in a file, or else the argument itself as one list.
pub fn names_or_file(argument: &str) -> Result<Vec<String>, Failure> {
    if !Path::new(argument).exists() {
        return Ok(vec![argument.to_owned()]);
    }
    let names = names_in_file(&text_of(Path::new(argument))?);
    if names.is_empty() { Err(InputError::of_file(argument, "it holds no names").into()) } else { Ok(names) }
}

/// The files that a file lists, one on each line, or else that file itself.
///
/// As in SNaQ, a path starts from the list's own folder. Failing that, it starts from the working folder.
pub fn listed_files(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    let is_small = fs::metadata(path).is_ok_and(|about| about.is_file() && about.len() < MAX_LIST_BYTES);
    let text = is_small.then(|| text_of(path).ok()).flatten().unwrap_or_default();
    let lines = (1..)
        .zip(text.lines().map(|line| line.trim().trim_matches('"')))
        .filter(|(_, line)| !line.is_empty());
    let find = |line: &str| {
        let spellings = [line.to_owned(), line.replace('\\', "/")];
        spellings
            .into_iter()
            .flat_map(|line| [path.with_file_name(&line), line.into()])
            .find(|path| path.is_file())
    };
    let could_be_trees = text.contains(';') || text.trim_start().starts_with('(');
    if could_be_trees || lines.clone().all(|(_, line)| find(line).is_none() && !line.contains(['/', '\\'])) {
        return Ok(vec![path.to_owned()]);
    }
    let missing = |number, line| {
        let cause = format!("this list of bootstrap files names {line}, but there is no such file");
        InputError::in_file(&path.display().to_string(), Fault::on_line(number, cause)).into()
    };
    lines.map(|(number, line)| find(line).ok_or_else(|| missing(number, line))).collect()
}
