//! From a locus to its Newick.

use std::collections::BTreeSet;

use super::{SEVEN, evolve, locus_of, numbered, random_states, random_tree, rows};
use crate::formats::alignment::Format;
use crate::formats::newick;
use crate::loci::{Locus, LocusEstimate, LocusSummary, estimate};
use crate::random::{below, seeded, shuffle};

/// The names that an edge cuts off from the first name, for each inner edge. Each clade is one word.
fn clades(text: &str) -> BTreeSet<String> {
    let rooted = newick::parse(text).unwrap();
    let children = rooted.child_edges();
    let mut below = vec![BTreeSet::new(); children.len()];
    for node in rooted.top_down().unwrap().into_iter().rev() {
        below[node] = match children[node].as_slice() {
            [] => BTreeSet::from([rooted.names[node].as_str()]),
            edges => edges.iter().flat_map(|&edge| below[rooted.edges[edge].child].clone()).collect(),
        };
    }
    let far_side = |side: &BTreeSet<&str>| -> String {
        let has_first = side.first() == below[0].first();
        below[0].iter().filter(|&name| side.contains(name) != has_first).copied().collect()
    };
    below[1..].iter().filter(|side| side.len() > 1).map(far_side).collect()
}

/// The sequences are given only by their variable sites.
fn check(variable: &str, expected: &[&str]) {
    let mut rows = rows(variable);
    rows.iter_mut().for_each(|(_, states)| states.extend([1, 2, 4, 8].repeat(50)));
    let text = estimate(&locus_of(&rows)).tree.unwrap().newick;
    assert_eq!(Vec::from_iter(clades(&text)), expected, "{text}");
}

#[test]
fn an_edge_needs_a_site() {
    check("A CAAA  B AGAA  C AATA  D AAAC  E GAAC", &["DE"]);
}

#[test]
fn an_edge_is_collapsed_if_a_rival_is_as_good() {
    check("A AAC  B AGC  C GAC  D GGT  E GGT", &["DE"]);
    check("A AAAC  B AAGC  C GGAC  D GGGT  E GGGT", &["CDE", "DE"]);
}

#[test]
fn identical_sequences_are_never_resolved() {
    check("A AA  B AA  C AA  D CG  E CG  F CG", &["DEF"]);
    check("A AA  B AA  C CA  D CA  E CG  F CG", &["CDEF", "EF"]);
    check("A AAT  B AAA  C AAA  D CGA  E CGA  F CGA", &["DEF"]);
}

#[test]
fn nor_are_those_that_differ_only_by_gaps() {
    check("A AAAT  B AAAT  C CGA-  D CG-T  E CG--  F CGAT", &["CDEF"]);
}

#[test]
fn the_order_of_the_sequences_does_not_matter() {
    for seed in 0..10 {
        let rng = &mut seeded(seed, 4);
        let tree = random_tree(rng, 15, (1e-4, 0.05));
        let mut rows = numbered(evolve(rng, &tree, 200));
        let first = estimate(&locus_of(&rows));
        shuffle(rng, &mut rows);
        assert_eq!(estimate(&locus_of(&rows)), first);
        // Nor do their names, which would break ties alike at every locus.
        let mut states: Vec<Vec<u8>> = rows.into_iter().map(|(_, states)| states).collect();
        shuffle(rng, &mut states);
        let (first, renamed) = (first.tree.unwrap(), estimate(&locus_of(&numbered(states))).tree.unwrap());
        assert_eq!((renamed.model, renamed.log_likelihood), (first.model, first.log_likelihood));
    }
}

#[test]
fn every_platform_gives_these_bits() {
    let tree = estimate(&locus_of(&rows(SEVEN))).tree.unwrap();
    let expected = "(A:0.0751961,(B:0.0948326,(F:0.073941,(E:0.0346624,D:0.1835209)\
                    0.680:0.0939509,G:0.7191326)0.990:0.0709316)0.393:0.0346138,C:0.3755127);";
    assert_eq!(tree.newick, expected);
    assert_eq!(tree.log_likelihood, -404.3661685698725);
}

#[test]
fn noise_gives_a_readable_tree_of_all_its_sequences() {
    let mut trees = 0;
    for seed in 0..200 {
        let rng = &mut seeded(seed, 5);
        let (tips, sites) = (4 + below(rng, 8), 1 + below(rng, 9));
        let locus = locus_of(&numbered(random_states(rng, tips, sites)));
        let Some(tree) = estimate(&locus).tree else { continue };
        assert!(tree.log_likelihood.is_finite(), "seed {seed}");
        let children = newick::parse(&tree.newick).unwrap().child_edges();
        assert_eq!(
            children.iter().filter(|edges| edges.is_empty()).count(),
            locus.summary().usable_sequences
        );
        assert!(children.iter().all(|edges| edges.len() != 1), "{}", tree.newick);
        trees += 1;
    }
    assert!(trees > 100);
}

#[test]
fn awkward_names_are_quoted() {
    let mut rows = rows(SEVEN);
    rows[2].0 = "O'Hara (1)".into();
    assert!(estimate(&locus_of(&rows)).tree.unwrap().newick.contains("'O''Hara (1)':"));
}

#[test]
fn a_locus_is_cut_from_an_alignment_of_bases() {
    let cut = |text: &str| {
        let mut locus = None;
        Format::Fasta.each_alignment(text, &mut |alignment| locus = Locus::of(&alignment, 1..6)).unwrap();
        locus
    };
    let locus = cut(">D\nTAAR-AT\n>C\nTAARCAT\n>B\nGCCGCAT\n>A\nGCCG?AG\n").unwrap();
    assert_eq!(locus, locus_of(&rows("A CCGNA  B CCGCA  C AARCA  D AARNA")));
    assert_eq!(
        locus.summary(),
        LocusSummary { sites: 5, patterns: 4, informative_sites: 2, usable_sequences: 4 }
    );
    assert_eq!(cut(">A\n010101\n>B\n001100\n"), None);
}

#[test]
fn a_locus_and_its_estimate_survive_saving() {
    let locus = locus_of(&rows(SEVEN));
    let saved = serde_json::to_string(&locus).unwrap();
    assert_eq!(serde_json::from_str::<Locus>(&saved).unwrap(), locus);
    for (own, other) in [("\"B\"", "\"b\""), ("R", "Y"), ("\"counts\":[", "\"counts\":[1")] {
        let changed: Locus = serde_json::from_str(&saved.replace(own, other)).unwrap();
        assert_ne!(changed.digest(), locus.digest(), "{other}");
    }
    let saved = serde_json::to_string(&estimate(&locus)).unwrap();
    assert_eq!(serde_json::from_str::<LocusEstimate>(&saved).unwrap(), estimate(&locus));
}
