//! Results go to standard output; messages and progress go to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::analysis::{Analysis, AnalysisError, Progress};
use crate::input::{InputError, Note, Remedy};

/// Why a command ends early.
#[derive(Debug)]
pub enum Failure {
    Message(String),
    /// The program that reads the output has closed it, as `head` does. That is no error.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }
}

impl From<AnalysisError> for Failure {
    fn from(error: AnalysisError) -> Self {
        Self::Message(with_advice(&error, "\n", error.remedy().as_ref()))
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        AnalysisError::from(error).into()
    }
}

/// A message, followed after a `gap` by how its remedy is had on the command line.
fn with_advice(message: impl Display, gap: &str, remedy: Option<&Remedy>) -> String {
    let advice = match remedy {
        None => return message.to_string(),
        Some(Remedy::SkipDamaged) => "To go on with the rest, add --skip-damaged.".into(),
        Some(Remedy::Sample(sets)) => format!(
            "To fit or score so many taxa, add --weights balanced. For a sample, add for example --sample {sets}."
        ),
        Some(Remedy::RemoveFile(file)) => format!("The other is {file}. Give only the right one."),
        Some(Remedy::CollapseShortEdges) => "To collapse them, add --min-length auto.".into(),
        Some(Remedy::EstimateTrees) => "To estimate those, add --from trees.".into(),
        Some(Remedy::SmallerWindow) => "A smaller --window makes more blocks.".into(),
        Some(Remedy::TreesAreSamples) => "To say so, add --trees-are samples.".into(),
        Some(Remedy::TrimNames(trim)) => format!("To cut that off, add --trim-names \"{trim}\"."),
        Some(Remedy::SpeciesColumn(column)) => {
            format!("To choose, add for example --species-column \"{column}\".")
        }
        Some(Remedy::SiteModel) => "For that model, add --model sites.".into(),
        Some(Remedy::GalledNetworks) => "Search such networks with --networks galled.".into(),
        Some(Remedy::BalancedWeights) => "To look for them, add --weights balanced.".into(),
        Some(Remedy::Shards) => "Shares are what `bootstrap --shard` prints.".into(),
    };
    format!("{message}{gap}{advice}")
}

/// Writes pieces of text to standard output, as they are.
pub fn print(pieces: impl IntoIterator<Item = impl AsRef<str>>) -> Result<(), Failure> {
    print_with(|to| pieces.into_iter().try_for_each(|piece| to.write_all(piece.as_ref().as_bytes())))
}

pub fn print_analysis(analysis: &Analysis) -> Result<(), Failure> {
    print_with(|to| analysis.write_json(to).and_then(|()| writeln!(to)))
}

fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut to = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut to).and_then(|()| to.flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Message(format!("cannot write the output: {error}")),
    })
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print([&serde_json::to_string(value).map_err(Failure::new)?, "\n"])
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{}", escape_controls(&message.to_string()));
}

/// Escapes control characters, and those that change the direction of text. Messages quote the user's files,
/// whose bytes must not command the terminal.
fn escape_controls(message: &str) -> String {
    let is_command = |letter: char| {
        letter.is_control() && !matches!(letter, '\n' | '\t')
            || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let shown =
        |letter: char| if is_command(letter) { letter.escape_unicode().to_string() } else { letter.into() };
    message.chars().map(shown).collect()
}

pub fn remark(message: impl Display) {
    say(format_args!("note: {message}"));
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Says each note, as a warning or as a remark.
pub fn tell(notes: &[Note]) {
    for note in notes {
        let text = with_advice(note, " ", note.remedy.as_ref());
        if note.is_warning { warn(text) } else { remark(text) }
    }
}

/// Makes a progress bar. It shows only on a terminal, and is cleared when it is dropped.
pub fn progress_bar(label: &'static str, total: usize) -> ProgressBar {
    bar_of("{msg} {wide_bar} {percent:>3}% {elapsed}", label, total)
}

pub fn bar_with_time_left(label: &'static str, Progress { done, total }: Progress) -> ProgressBar {
    let bar =
        bar_of("{msg} {wide_bar} {pos} of {len}, about {eta} left", label, total).with_position(done as u64);
    // What was done before tells nothing of the present pace.
    bar.reset_eta();
    bar
}

fn bar_of(template: &str, label: &'static str, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(total as u64).with_message(label).with_finish(ProgressFinish::AndClear).with_style(style)
}
