//! Steps through the text of Newick and NEXUS, which share their blanks, `[comments]` and quoted names.

use std::borrow::Cow;

use super::Fault;

/// What is wrong at some byte of a text. Working out the line and column takes a pass over the text, so that is
/// left until the error is to be shown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct SyntaxError {
    /// In bytes from the start of the text.
    pub offset: usize,
    pub cause: String,
}

impl SyntaxError {
    /// The same error, with its line and column in the text that was being read.
    pub fn in_text(self, text: &str) -> Fault {
        Fault::at(text, self.offset, self.cause)
    }
}

/// A place in a text, always between two characters.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    /// Steps over an ASCII character if it is next.
    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.offset += usize::from(is_next);
        is_next
    }

    /// Steps over the text up to the first ASCII character that `stops` accepts, and returns that text.
    pub fn take_until(&mut self, stops: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.bytes().position(stops).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    pub fn error(&self, cause: impl Into<String>) -> SyntaxError {
        SyntaxError { offset: self.offset, cause: cause.into() }
    }

    pub fn skip_spaces(&mut self) {
        self.offset = self.text.len() - self.rest().trim_start().len();
    }

    /// Skips spaces and comments.
    pub fn skip_blanks(&mut self) -> Result<(), SyntaxError> {
        while self.comment()?.is_some() {}
        Ok(())
    }

    /// Skips spaces, and gives the inside of a comment if one is next. Comments nest.
    pub fn comment(&mut self) -> Result<Option<&'a str>, SyntaxError> {
        if !self.peek().is_some_and(|byte| byte.is_ascii_graphic()) {
            self.skip_spaces();
        }
        if self.peek() != Some(b'[') {
            return Ok(None);
        }
        let (rest, mut depth) = (self.rest(), 0);
        let closes = |byte| {
            depth += i64::from(byte == b'[') - i64::from(byte == b']');
            depth == 0
        };
        let end = rest.bytes().position(closes).ok_or_else(|| self.error("this [ is never closed"))?;
        self.offset += end + 1;
        Ok(Some(&rest[1..end]))
    }

    /// A name in single or double quotes, if one is next. A quote inside it is written twice.
    pub fn quoted(&mut self) -> Result<Option<Cow<'a, str>>, SyntaxError> {
        let Some(quote @ (b'\'' | b'"')) = self.peek() else { return Ok(None) };
        let opening = *self;
        self.offset += 1;
        let mut name = Cow::Borrowed("");
        loop {
            name += self.take_until(|byte| byte == quote || byte == b'\n');
            if !self.eat(quote) {
                *self = opening;
                return Err(self.error("this quote is not closed on its line"));
            }
            if !self.eat(quote) {
                return Ok(Some(name));
            }
            name.to_mut().push(char::from(quote));
        }
    }
}
