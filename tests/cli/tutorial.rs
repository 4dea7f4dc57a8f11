//! The tutorial's commands run, and print what it says that they print.

use crate::harness::*;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// The language and the lines of each fenced block.
fn blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    TUTORIAL.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Gives all that the command printed. The only shell syntax in the tutorial is `echo '…'` and `> FILE`.
fn run(shell: &Shell, line: &str) -> String {
    let (command, file) =
        line.split_once(" > ").map_or((line, None), |(command, file)| (command, Some(file)));
    let Printed { out, err } = match command.split_once(' ').unwrap() {
        ("quartweave", arguments) => shell.run(arguments),
        ("echo", quoted) => Printed { out: quoted.trim_matches('\'').into(), err: String::new() },
        ("cat", name) => Printed { out: shell.text(name), err: String::new() },
        _ => panic!("the tutorial has an unknown command: {line}"),
    };
    file.into_iter().for_each(|file| shell.write(file, &out));
    out + &err
}

#[test]
fn the_tutorial_goes_from_gene_trees_to_a_figure_and_a_methods_paragraph() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let (shell, mut printed) = (Shell::with(&[]), String::new());
    for (language, lines) in blocks() {
        match language {
            "sh" => printed = words(&lines.lines().map(|line| run(&shell, line)).collect::<String>()),
            // An ellipsis stands for whatever the tutorial leaves out.
            _ => lines
                .lines()
                .flat_map(|line| line.split('…'))
                .for_each(|part| assert_has(&printed, &words(part))),
        }
    }
    assert_eq!(shell.text("network.svg"), include_str!("../../docs/tutorial.svg"));
    assert_has(shell.text("results/methods.txt"), "bootstrap replicates");
}

#[test]
fn the_citation_has_this_version() {
    assert_has(include_str!("../../CITATION.cff"), &format!("\nversion: {}\n", quartweave::VERSION));
}
