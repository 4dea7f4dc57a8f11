//! What is wrong with a file, and where.

/// A place in a text. Both numbers count from 1, and the column is in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    /// The place of a byte. It costs a pass over the text before it.
    pub fn of(text: &str, offset: usize) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        // In UTF-8, every byte of a character but its first has the form 10xxxxxx.
        let starts_character = |byte: &&u8| **byte & 0xc0 != 0x80;
        Self {
            line: 1 + before.iter().filter(|&&byte| byte == b'\n').count(),
            column: 1 + before[line_start..].iter().filter(starts_character).count(),
        }
    }
}

/// What is wrong with a file, in words for the user. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub cause: String,
}

impl Fault {
    /// A fault of the whole file.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, column: None, cause: cause.into() }
    }

    pub fn no_memory() -> Self {
        Self::new("there is not enough memory to read it. Split it into several files")
    }

    pub fn on_line(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// A fault at a byte of a text.
    pub fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let Place { line, column } = Place::of(text, offset);
        Self { column: Some(column), ..Self::on_line(line, cause) }
    }
}
