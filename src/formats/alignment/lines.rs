//! Lines and words with their offsets in the text, so that an error can say where it is.

/// Each line that is not empty, without the spaces at its end, and with where it starts.
pub fn lines_from(text: &str, start: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = text[start..].split_inclusive('\n').scan(start, |offset, line| {
        *offset += line.len();
        Some((*offset - line.len(), line.trim_end()))
    });
    lines.filter(|(_, line)| !line.is_empty())
}

/// The first word of a line, and where the rest starts.
pub fn first_word(line: &str) -> (&str, usize) {
    let word = line.split_whitespace().next().unwrap_or_default();
    (word, line.len() - line.trim_start().len() + word.len())
}
