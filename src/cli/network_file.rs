//! An argument that names a network: a file, or `FILE:N` for the Nth in it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::console::{Failure, remark, tell};
use super::files::read_file;
use crate::input::{GivenNetwork, Networks, UserFile, read_network, read_networks};

#[derive(Clone, Debug)]
pub struct NetworkFile {
    pub path: PathBuf,
    /// The N of `FILE:N`, counted from 1.
    number: Option<usize>,
}

impl From<OsString> for NetworkFile {
    fn from(argument: OsString) -> Self {
        // A file's own name may end in a colon and a number, so a path that exists is never split.
        let parts =
            argument.to_str().filter(|path| !Path::new(path).exists()).and_then(|path| path.rsplit_once(':'));
        match parts.and_then(|(path, number)| Some((path, number.parse().ok()?))) {
            Some((path, number)) => Self { path: path.into(), number: Some(number) },
            None => Self { path: argument.into(), number: None },
        }
    }
}

impl NetworkFile {
    /// Reads the network that the argument names, or else the file's first.
    pub fn one(&self) -> Result<GivenNetwork, Failure> {
        self.one_in(&read_file(&self.path)?)
    }

    /// Does as [`Self::one`], for a file that is open already.
    pub fn one_in(&self, file: &dyn UserFile) -> Result<GivenNetwork, Failure> {
        let Networks { mut networks, total, notes, .. } = read_network(file, self.number.unwrap_or(1))?;
        if total > 1 && self.number.is_none() {
            let name = file.name();
            remark(format_args!(
                "{name}: using the first of its {total} networks. For the second, write {name}:2."
            ));
        }
        tell(&notes);
        Ok(networks.swap_remove(0))
    }

    /// Reads the network that the argument names, or else all those in the file.
    pub fn all(&self) -> Result<Networks, Failure> {
        let file = read_file(&self.path)?;
        let read = self.number.map_or_else(|| read_networks(&file), |number| read_network(&file, number))?;
        tell(&read.notes);
        Ok(read)
    }
}
