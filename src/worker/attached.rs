//! A file that came with a request. It enters wasm's memory only a piece at a time, unless it is needed
//! whole.

use std::io::{self, Read};

use js_sys::{Object, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, FileReaderSync};

use quartweave::input::UserFile;

/// The bytes in each read of a `Blob`. The first is small, since it may only serve to tell the file's kind.
/// The later ones are large, since each read has a cost of its own.
const FIRST_PIECE: u64 = 1 << 16;
const LATER_PIECE: u64 = 1 << 23;

pub struct Attached {
    pub name: String,
    /// A `Uint8Array` or a `Blob`.
    pub bytes: Object,
}

impl UserFile for Attached {
    fn name(&self) -> &str {
        &self.name
    }

    /// The page names such a file by its path, and no other name can have a slash.
    fn is_in_folder(&self) -> bool {
        self.name.contains('/')
    }

    fn size(&self) -> u64 {
        match self.bytes.dyn_ref::<Blob>() {
            Some(blob) => blob.size() as u64,
            None => self.bytes.unchecked_ref::<Uint8Array>().length().into(),
        }
    }

    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        let (piece, blob) = match self.bytes.dyn_ref::<Blob>() {
            Some(blob) => (Uint8Array::new_with_length(0), Some(blob)),
            None => (self.bytes.clone().unchecked_into(), None),
        };
        Ok(Box::new(Pieces { blob, fetched: 0, piece }))
    }

    fn tail(&self, count: usize) -> Option<Vec<u8>> {
        let start = self.size().saturating_sub(count as u64);
        let Some(blob) = self.bytes.dyn_ref::<Blob>() else {
            return Some(
                self.bytes.unchecked_ref::<Uint8Array>().slice(start as u32, self.size() as u32).to_vec(),
            );
        };
        let end = FileReaderSync::new()
            .ok()?
            .read_as_array_buffer(&blob.slice_with_f64(start as f64).ok()?)
            .ok()?;
        Some(Uint8Array::new(&end.into()).to_vec())
    }
}

struct Pieces<'a> {
    blob: Option<&'a Blob>,
    fetched: u64,
    /// What is left of the last piece.
    piece: Uint8Array,
}

impl Pieces<'_> {
    fn fetch(&mut self, blob: &Blob) -> Result<(), JsValue> {
        let end = self.fetched + if self.fetched == 0 { FIRST_PIECE } else { LATER_PIECE };
        let slice = blob.slice_with_f64_and_f64(self.fetched as f64, end as f64)?;
        self.piece = Uint8Array::new(&FileReaderSync::new()?.read_as_array_buffer(&slice)?.into());
        self.fetched = end;
        Ok(())
    }
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(blob) = self.blob.filter(|_| self.piece.length() == 0) {
            self.fetch(blob)
                .map_err(|_| io::Error::other("it has been moved or changed since it was opened"))?;
        }
        let count = self.piece.length().min(buffer.len() as u32);
        self.piece.subarray(0, count).copy_to(&mut buffer[..count as usize]);
        self.piece = self.piece.subarray(count, self.piece.length());
        Ok(count as usize)
    }
}
