//! Text formats that people bring and that we do not read. Each is refused by its name, with the way out.

use super::Fault;
use super::text::start_of;

const BPP: &str = "this network is in BPP's notation, whose numbers are ages in mutations, not lengths in \
                   coalescent units. Leave them out, and write each hybrid as #H1:::0.3 where BPP has H[&phi=0.3]";

/// How each format starts, in lower case, and what to tell the user.
const BY_START: [(&str, &str); 7] = [
    ("clustal", "a Clustal alignment. Save it as FASTA"),
    ("# stockholm", "a Stockholm alignment. Save it as FASTA"),
    ("#mega", "a MEGA alignment. Save it as FASTA"),
    ("##maf", "a MAF alignment. Turn it into FASTA or a VCF"),
    (
        "<?xml",
        "XML, such as PhyloXML, NeXML or BEAST's input. Save its trees as Newick, or its sites as FASTA",
    ),
    ("<!doctype html", "a web page, as a download from the wrong link often is. Download the raw file"),
    ("version https://git-lfs", "a Git LFS pointer. Fetch the file itself, with `git lfs pull`"),
];

/// Why a text cannot be read, if it is in one of these formats.
pub fn refusal(text: &str) -> Option<Fault> {
    let head = start_of(text.trim_start(), 1 << 16);
    let start = start_of(head, 30).to_lowercase();
    let what = match BY_START.iter().find(|(mark, _)| start.starts_with(mark)) {
        // A map's first individual could have such a name, but then a separator follows.
        Some((_, what)) if !head.lines().next().is_some_and(|line| line.contains([',', '\t'])) => what,
        _ if !head.starts_with('{') && head.contains(r#""quartweave-analysis""#) => {
            "a saved analysis with other text before its first {. Take that text out"
        }
        _ if head.starts_with('@') && head.lines().nth(2).is_some_and(|line| line.starts_with('+')) => {
            "FASTQ, whose reads are not aligned. Give a VCF, alignments or gene trees"
        }
        _ => return None,
    };
    Some(Fault::new(format!("this is {what}")))
}

/// Why a text that seems to hold trees cannot be read, if it is a network in the notation of BPP or TreeMix.
pub fn network_refusal(text: &str) -> Option<Fault> {
    let head = start_of(text, 1 << 20);
    if let Some(offset) = ["[&phi=", ",phi=", "tau-parent="].iter().filter_map(|mark| head.find(mark)).min() {
        return Some(Fault::at(text, offset, BPP));
    }
    // After its tree, TreeMix lists each migration: four numbers, then the two subtrees that it joins.
    let words: Vec<&str> = head.lines().nth(1)?.split_whitespace().collect();
    let is_number = |word: &&str| *word == "NA" || word.trim_start_matches('<').parse::<f64>().is_ok();
    (head.starts_with('(') && words.len() == 6 && words[..4].iter().all(is_number)).then(|| {
        Fault::on_line(
            2,
            "this is TreeMix's graph, whose migrations are not read. Give its first line as a tree, or write \
             the graph in extended Newick",
        )
    })
}

/// The message for a tree in which an inner node with one child has a leaf's name, as BPP's hybrids do.
pub fn unmarked_hybrid(name: &str) -> String {
    format!("{name} is both a tip and an inner node, so {BPP}")
}
