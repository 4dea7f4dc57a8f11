//! One tree's text as a flat list of clades, which gene trees and networks are both made from.

use std::borrow::Cow;

use crate::formats::cursor::{Cursor, SyntaxError};
use crate::formats::wording::excerpt;

/// The limits on one tree. Within them, a node's depth fits in the 16 bits that a gene tree has for it.
pub const MAX_NESTING: usize = 20_000;
pub const MAX_NODES: usize = 100_000;

/// A leaf or a pair of parentheses, with the edge above it. Each comes before those inside it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clade<'a> {
    /// The place of its parent in the list. The first clade is the root, and its own parent.
    pub parent: usize,
    pub is_leaf: bool,
    /// Where the label stands in the text.
    pub offset: usize,
    pub label: Cow<'a, str>,
    /// The place in the label of a `#` that is outside quotes.
    pub hash: Option<usize>,
    pub length: Option<f64>,
    /// A support that is not in the label, but in a comment or in the field after the length.
    pub noted_support: Option<f64>,
    pub gamma: Option<f64>,
}

/// The support of an edge, on the file's own scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Support {
    pub value: f64,
    /// Whether it is the last of several, as in IQ-TREE's `95.2/100`.
    pub is_last_of_several: bool,
}

impl Clade<'_> {
    /// The support of the edge above: the label if that is a number, and otherwise any that was noted.
    pub fn support(&self) -> Option<Support> {
        let last = self.label.rsplit('/').next().and_then(number);
        let labelled = last.map(|value| Support { value, is_last_of_several: self.label.contains('/') });
        labelled.or(self.noted_support.map(|value| Support { value, is_last_of_several: false }))
    }

    /// Takes what it can from the comments of BEAST, MrBayes, FigTree, RAxML and NHX.
    fn annotate(&mut self, comment: &str) {
        let Some(pairs) = comment.strip_prefix('&') else {
            self.noted_support = number(comment).or(self.noted_support);
            return;
        };
        for (key, value) in pairs.split([',', ':']).filter_map(|pair| pair.split_once('=')) {
            let value = || number(value.trim_matches('"'));
            match key.trim() {
                "gamma" => self.gamma = value(),
                "relSize" => self.gamma = self.gamma.or_else(value),
                "posterior" | "prob" | "support" | "bootstrap" | "label" | "B" => {
                    self.noted_support = self.noted_support.or_else(value);
                }
                _ => {}
            }
        }
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

/// Reads one tree into `clades`. Its `;` may be missing at the end of the text or of a line.
pub fn read_clades<'a>(cursor: &mut Cursor<'a>, clades: &mut Vec<Clade<'a>>) -> Result<(), SyntaxError> {
    clades.clear();
    cursor.skip_blanks()?;
    if cursor.peek() != Some(b'(') {
        return Err(cursor.error(format!("a tree starts with (, not with {}", found(cursor))));
    }
    // `open` is the innermost clade whose `)` is still to come, and `depth` is the number of such clades.
    let (mut open, mut depth) = (0, 0);
    loop {
        cursor.skip_blanks()?;
        if depth > MAX_NESTING {
            return Err(cursor.error(format!("parentheses are nested more than {MAX_NESTING} deep")));
        } else if clades.len() == MAX_NODES {
            return Err(cursor.error(format!("the tree has more than {MAX_NODES} nodes")));
        }
        let (mut last, is_leaf) = (clades.len(), !cursor.eat(b'('));
        clades.push(Clade { parent: open, is_leaf, ..Clade::default() });
        if !is_leaf {
            (open, depth) = (last, depth + 1);
            continue;
        }
        // After a leaf come its name and numbers, then those of each clade that closes, up to the next comma.
        loop {
            read_suffix(cursor, &mut clades[last], depth == 0)?;
            if depth == 0 {
                return finish(cursor);
            } else if cursor.eat(b',') {
                break;
            } else if !cursor.eat(b')') {
                return Err(unclosed(cursor, depth));
            }
            (last, open, depth) = (open, clades[open].parent, depth - 1);
        }
    }
}

fn finish(cursor: &mut Cursor) -> Result<(), SyntaxError> {
    let starts_line = |cursor: &Cursor| cursor.text[..cursor.offset].ends_with('\n');
    if cursor.eat(b';') || cursor.peek().is_none() || cursor.peek() == Some(b'(') && starts_line(cursor) {
        return Ok(());
    }
    Err(cursor.error(match cursor.peek() {
        Some(b',' | b')') => format!("{} is outside every parenthesis. Is a ( missing?", found(cursor)),
        _ => format!("expected the ; that ends the tree, but found {}", found(cursor)),
    }))
}

fn unclosed(cursor: &Cursor, depth: usize) -> SyntaxError {
    cursor.error(match cursor.peek() {
        None => format!("the text ends in mid-tree, with {depth} ( still open. Was it cut short?"),
        Some(b';') => format!("the tree ends with {depth} ( still open"),
        Some(_) => format!("expected a comma or ), but found {}", found(cursor)),
    })
}

fn found(cursor: &Cursor) -> String {
    cursor.rest().chars().next().map_or("the end of the text".into(), |next| format!("{next:?}"))
}

/// The numbers that may follow a label, each after a colon.
#[derive(Clone, Copy, PartialEq)]
enum Field {
    Length,
    Support,
    Gamma,
}

/// Reads `label:length:support:gamma`, of which every part may be missing.
fn read_suffix<'a>(cursor: &mut Cursor<'a>, clade: &mut Clade<'a>, is_root: bool) -> Result<(), SyntaxError> {
    read_comments(cursor, clade)?;
    clade.offset = cursor.offset;
    let quoted = cursor.quoted()?;
    let has_bare_part = quoted.is_none() || cursor.peek() == Some(b'#');
    clade.label = quoted.unwrap_or_default();
    if has_bare_part {
        let bare = word(cursor, is_root);
        clade.hash = bare.rfind('#').map(|place| clade.label.len() + place);
        clade.label += bare;
    }
    read_comments(cursor, clade)?;
    for field in [Field::Length, Field::Support, Field::Gamma] {
        if !cursor.eat(b':') {
            break;
        }
        read_comments(cursor, clade)?;
        let (start, text) = (*cursor, word(cursor, is_root));
        if !text.is_empty() {
            let (slot, what) = match field {
                Field::Length => (&mut clade.length, "an edge's length"),
                Field::Support => (&mut clade.noted_support, "an edge's support"),
                Field::Gamma => (&mut clade.gamma, "γ"),
            };
            // A program that finds no discordance on an edge may give it an infinite length.
            let infinite =
                || text.parse().ok().filter(|&length| field == Field::Length && length == f64::INFINITY);
            *slot = number(&text).or_else(infinite);
            // If the text ends in the middle of a number, the caller's "cut short" is the better message.
            if slot.is_none() && cursor.peek().is_some() && !is_unknown(&text) {
                return Err(start.error(format!("{what} must be a number, not {}", excerpt(&text))));
            }
        }
        read_comments(cursor, clade)?;
    }
    Ok(())
}

/// R and ASTRAL write these for a length that they could not estimate.
fn is_unknown(text: &str) -> bool {
    ["NA", "NaN", "-NaN"].iter().any(|unknown| text.eq_ignore_ascii_case(unknown))
}

fn read_comments(cursor: &mut Cursor, clade: &mut Clade) -> Result<(), SyntaxError> {
    while let Some(comment) = cursor.comment()? {
        clade.annotate(comment);
    }
    Ok(())
}

/// A name or number without quotes. Inside a tree, a line may be wrapped in the middle of one.
fn word<'a>(cursor: &mut Cursor<'a>, is_root: bool) -> Cow<'a, str> {
    let text = cursor.take_until(|byte| {
        matches!(byte, b'(' | b')' | b'[' | b']' | b',' | b':' | b';') || is_root && byte == b'\n'
    });
    let text = text.trim_end();
    if text.contains('\n') { text.replace(['\n', '\r'], "").into() } else { text.into() }
}
