//! Unpacks gzip and zip, one file at a time and within limits.

use std::io::{Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::Fault;
use super::wording::grouped;
use crate::arrange::Arrange;

/// For a file as given, and for all that is unpacked from it.
pub const MAX_BYTES: u64 = 1_000_000_000;
const MAX_ENTRIES: usize = 200_000;
/// Enough for a gzip in a zip in a zip.
const MAX_LAYERS: usize = 3;

/// A file that is not packed any further.
pub struct Entry<'a> {
    /// With the names of the zips around it.
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub is_workbook: bool,
    pub is_in_zip: bool,
    /// The share of the outermost file that comes before it, and the share that it takes.
    pub span: [f64; 2],
}

pub fn check_size(bytes: u64) -> Result<(), Fault> {
    if bytes > MAX_BYTES { Err(too_large("the file is")) } else { Ok(()) }
}

fn too_large(subject: &str) -> Fault {
    Fault::new(format!("{subject} larger than the limit of {} MB", grouped(MAX_BYTES / 1_000_000)))
}

/// Visits the file itself, or those inside it in the order of their names.
/// `blame` makes an error from a file's name and its fault.
pub fn unpack<E>(
    name: &str,
    bytes: &[u8],
    blame: fn(&str, Fault) -> E,
    visit: &mut dyn FnMut(Entry) -> Result<(), E>,
) -> Result<(), E> {
    check_size(bytes.len() as u64).map_err(|fault| blame(name, fault))?;
    let whole = Entry { name, bytes, is_workbook: false, is_in_zip: false, span: [0.0, 1.0] };
    Unpacker { room: MAX_BYTES, entries: 0, blame, visit }.open(whole, 0)
}

struct Unpacker<'v, E> {
    room: u64,
    entries: usize,
    blame: fn(&str, Fault) -> E,
    visit: &'v mut dyn FnMut(Entry) -> Result<(), E>,
}

impl<E> Unpacker<'_, E> {
    fn open(&mut self, entry: Entry, layers: usize) -> Result<(), E> {
        let is_gzip = entry.bytes.starts_with(b"\x1f\x8b");
        if !is_gzip && !entry.bytes.starts_with(b"PK\x03\x04") && !entry.bytes.starts_with(b"PK\x05\x06") {
            return (self.visit)(entry);
        }
        if layers == MAX_LAYERS {
            let cause = format!("archives are nested more than {MAX_LAYERS} deep");
            return Err((self.blame)(entry.name, Fault::new(cause)));
        }
        if is_gzip {
            let bytes = self.inflate(entry.name, &mut MultiGzDecoder::new(entry.bytes))?;
            self.open(Entry { bytes: &bytes, ..entry }, layers + 1)
        } else {
            self.open_zip(entry, layers)
        }
    }

    fn open_zip(&mut self, entry: Entry, layers: usize) -> Result<(), E> {
        let blame = self.blame;
        let mut zip =
            ZipArchive::new(Cursor::new(entry.bytes)).map_err(|error| blame(entry.name, damaged(error)))?;
        let members = self.members(&zip).map_err(|fault| blame(entry.name, fault))?;
        let is_workbook = zip.index_for_name("xl/workbook.xml").is_some();
        let share = entry.span[1] / members.len() as f64;
        for (place, (member, index)) in members.iter().enumerate() {
            let name = format!("{}/{member}", entry.name);
            let mut file = zip.by_index(*index).map_err(|error| blame(&name, damaged(error)))?;
            // A workbook's parts are unpacked here too, since the sizes that they declare may be false.
            let bytes = self.inflate(&name, &mut file)?;
            if !is_workbook {
                let span = [entry.span[0] + share * place as f64, share];
                self.open(Entry { name: &name, bytes: &bytes, is_in_zip: true, span, ..entry }, layers + 1)?;
            }
        }
        if is_workbook { (self.visit)(Entry { is_workbook, ..entry }) } else { Ok(()) }
    }

    /// The names and places of a zip's files, without folders and what file managers hide in them.
    fn members(&mut self, zip: &ZipArchive<Cursor<&[u8]>>) -> Result<Vec<(String, usize)>, Fault> {
        self.entries += zip.len();
        if self.entries > MAX_ENTRIES {
            return Err(Fault::new(format!("the zip holds more than {} files", grouped(MAX_ENTRIES))));
        } else if zip.decompressed_size().is_some_and(|size| size > u128::from(self.room)) {
            return Err(too_large("unpacked, it is"));
        } else if zip.index_for_name("META-INF/manifest.xml").is_some() {
            return Err(Fault::new("this is an OpenDocument file. Save it as xlsx or CSV"));
        }
        let is_hidden = |name: &str| {
            let file = name.rsplit('/').next().unwrap_or_default();
            file.is_empty() || file.starts_with('.') || name.contains("__MACOSX/")
        };
        let names = zip.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned());
        let mut members: Vec<_> = names.zip(0..).filter(|(name, _)| !is_hidden(name)).collect();
        members.arrange_by(Ord::cmp);
        Ok(members)
    }

    fn inflate(&mut self, name: &str, packed: &mut dyn Read) -> Result<Vec<u8>, E> {
        let mut bytes = Vec::new();
        let size = packed.take(self.room + 1).read_to_end(&mut bytes);
        let size = size.map_err(|error| (self.blame)(name, damaged(error)))? as u64;
        self.room =
            self.room.checked_sub(size).ok_or_else(|| (self.blame)(name, too_large("unpacked, it is")))?;
        Ok(bytes)
    }
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("it cannot be unpacked ({error}). Is it damaged, or cut short?"))
}
