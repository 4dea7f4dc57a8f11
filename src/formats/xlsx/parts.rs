//! The XML parts of a workbook's zip, as a stream of tags.

use std::error::Error;
use std::io::{Cursor, Read};

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Names are without their namespace's prefix.
pub enum Tag<'a> {
    Start(&'a str, Attributes<'a>),
    /// With the text since the last start tag.
    End(&'a str, &'a str),
}

pub struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// Empty if there is none.
    pub fn get(&self, name: &str) -> String {
        let found = self.0.attributes().flatten().find(|found| found.key.local_name().as_ref() == name);
        let value = found.and_then(|found| found.normalized_value(XmlVersion::Implicit1_0).ok());
        value.unwrap_or_default().into_owned()
    }
}

pub struct Parts<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Parts<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self(ZipArchive::new(Cursor::new(bytes))?))
    }

    /// Passes over phonetic readings, which are not part of a cell's text.
    pub fn walk(&mut self, path: &str, visit: &mut dyn FnMut(Tag) -> Result<()>) -> Result<()> {
        let mut xml = String::new();
        self.0.by_name(path).map_err(|error| format!("{path}: {error}"))?.read_to_string(&mut xml)?;
        let (mut reader, mut text, mut depth) = (Reader::from_str(&xml), String::new(), 0_usize);
        reader.config_mut().expand_empty_elements = true;
        loop {
            match reader.read_event()? {
                Event::Start(tag) if tag.local_name().as_ref() == "rPh" => {
                    reader.read_to_end(tag.name())?;
                }
                Event::Start(tag) => {
                    depth += 1;
                    text.clear();
                    visit(Tag::Start(tag.local_name().as_ref(), Attributes(&tag)))?;
                }
                Event::End(tag) => {
                    depth = depth.saturating_sub(1);
                    visit(Tag::End(tag.local_name().as_ref(), &text))?;
                }
                Event::Text(piece) => text += &piece,
                Event::CData(piece) => text += &piece,
                Event::GeneralRef(name) => text += &unescape(&format!("&{};", &*name))?,
                Event::Eof if depth == 0 => return Ok(()),
                Event::Eof => return Err(format!("{path} is cut short").into()),
                _ => {}
            }
        }
    }
}
