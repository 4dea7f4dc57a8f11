//! Finds the trees and networks in a NEXUS file, and the names that their tips stand for.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::cursor::{Cursor, SyntaxError};
use super::newick::Clade;
use super::wording::excerpt;

/// What has been learnt from a NEXUS file's commands so far.
#[derive(Default)]
pub struct Nexus {
    /// Whether the cursor is in a TREES or NETWORKS block.
    is_in_trees: bool,
    /// The name that each key of a TRANSLATE command stands for.
    translation: BTreeMap<String, String>,
    /// The names in TAXLABELS, by their numbers from 1, which tips may use in their place.
    numbered: BTreeMap<String, String>,
}

/// Where the search for the next tree has stopped.
pub enum Stop {
    /// At the start of a tree, which has this name.
    Tree(String),
    /// In a command that should hold a tree, but in which its start cannot be found.
    Damaged(SyntaxError),
    End,
}

pub fn is_nexus(text: &str) -> bool {
    let starts = |word: &str| {
        text.trim_start().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    starts("#nexus") || starts("begin trees")
}

/// Reads the next word or quoted name. It is empty at a `,`, `;`, `=` or `(`, and at the end of the text.
pub(super) fn token<'a>(cursor: &mut Cursor<'a>) -> Result<Cow<'a, str>, SyntaxError> {
    cursor.skip_blanks()?;
    let ends = |byte: u8| byte.is_ascii_whitespace() || b",;=[(".contains(&byte);
    Ok(cursor.quoted()?.unwrap_or_else(|| cursor.take_until(ends).into()))
}

/// Goes past the next `;` that is outside comments and quotes.
pub(super) fn skip_command(cursor: &mut Cursor) -> Result<(), SyntaxError> {
    loop {
        cursor.take_until(|byte| b";['\"".contains(&byte));
        if cursor.peek().is_none() || cursor.eat(b';') {
            return Ok(());
        }
        // A lone apostrophe in another program's block is no concern of ours.
        if cursor.comment()?.is_none() && cursor.quoted().is_err() {
            cursor.offset += 1;
        }
    }
}

impl Nexus {
    /// Reads the TRANSLATE with which mbsum's files start, outside any block.
    pub fn from_bare_translation(cursor: &mut Cursor) -> Result<Self, SyntaxError> {
        let mut nexus = Self::default();
        token(cursor)?;
        nexus.read_translation(cursor).map(|()| nexus)
    }

    /// Goes to the start of the next tree. An `Err`, as from a broken TRANSLATE, spoils the whole file, whereas
    /// [`Stop::Damaged`] spoils only one tree.
    pub fn seek(&mut self, cursor: &mut Cursor) -> Result<Stop, SyntaxError> {
        loop {
            cursor.skip_blanks()?;
            let (start, command) = (*cursor, token(cursor)?.to_ascii_lowercase());
            match command.as_str() {
                "" if cursor.peek().is_none() => return Ok(Stop::End),
                "#nexus" => continue,
                "begin" => {
                    self.is_in_trees =
                        ["trees", "networks"].contains(&token(cursor)?.to_ascii_lowercase().as_str());
                    self.translation.clear();
                }
                "end" | "endblock" => self.is_in_trees = false,
                "taxlabels" => self.read_labels(cursor)?,
                "translate" if self.is_in_trees => self.read_translation(cursor)?,
                "tree" | "utree" | "network" if self.is_in_trees => {
                    let name = token(cursor)?.into_owned();
                    while !token(cursor)?.is_empty() {}
                    let unnamed = cursor.error("expected = after the tree's name");
                    return Ok(if cursor.eat(b'=') { Stop::Tree(name) } else { Stop::Damaged(unnamed) });
                }
                "title" | "link" | "properties" | "" if cursor.peek() != Some(b'(') => {}
                _ if self.is_in_trees
                    && cursor.rest().split(';').next().is_some_and(|rest| rest.contains('(')) =>
                {
                    return Ok(Stop::Damaged(cursor.error("expected a command such as TREE name = (…);")));
                }
                _ => {}
            }
            skip_command(cursor)?;
            let last_line =
                cursor.text[start.offset..cursor.offset].rsplit_once('\n').map(|(_, last)| last.trim());
            if last_line.is_some_and(|line| line.eq_ignore_ascii_case("begin trees;")) {
                let words = excerpt(start.rest().lines().next().unwrap_or_default());
                return Err(start.error(format!(
                    "{words} has no ; after it, so it hides the BEGIN TREES that follows. Put a remark in [ ]"
                )));
            }
        }
    }

    fn read_labels(&mut self, cursor: &mut Cursor) -> Result<(), SyntaxError> {
        let mut labels = Vec::new();
        while let Some(label) = Some(token(cursor)?).filter(|label| !label.is_empty()) {
            labels.push(label.into_owned());
        }
        self.numbered =
            labels.iter().zip(1..).map(|(label, number)| (format!("{number}"), label.clone())).collect();
        // Where the labels are numbers themselves, a tip means the label.
        for label in &labels {
            self.numbered.remove(label);
        }
        Ok(())
    }

    fn read_translation(&mut self, cursor: &mut Cursor) -> Result<(), SyntaxError> {
        loop {
            let (start, key, name) = (*cursor, token(cursor)?, token(cursor)?);
            cursor.skip_blanks()?;
            if key.is_empty() && cursor.peek() == Some(b';') {
                return Ok(());
            } else if name.is_empty() || !cursor.eat(b',') && cursor.peek() != Some(b';') {
                return Err(
                    cursor.error("TRANSLATE needs pairs of a key and a name, with commas between them")
                );
            } else if self.translation.insert(key.to_string(), name.into_owned()).is_some() {
                return Err(start.error(format!("TRANSLATE has the key {key} twice")));
            }
        }
    }

    /// Replaces the key or number at each tip by the name that it stands for. A hybrid's tag is kept.
    pub fn translate(&self, clades: &mut [Clade]) -> Result<(), SyntaxError> {
        let table = if self.translation.is_empty() { &self.numbered } else { &self.translation };
        for clade in clades.iter_mut().filter(|clade| clade.is_leaf && !table.is_empty()) {
            let (key, tag) = clade.label.split_at(clade.hash.unwrap_or(clade.label.len()));
            if let Some(name) = table.get(key) {
                clade.hash = clade.hash.map(|_| name.len());
                clade.label = format!("{name}{tag}").into();
            } else if key.parse::<u32>().is_ok()
                && !table.values().any(|name| name == key)
                && !self.translation.is_empty()
            {
                return Err(SyntaxError {
                    offset: clade.offset,
                    cause: format!("the tip {key} is not in TRANSLATE"),
                });
            }
        }
        Ok(())
    }
}
