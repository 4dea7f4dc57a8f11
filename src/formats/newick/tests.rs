use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{parse, write};
use crate::network::{Network, Rooted};
use crate::random::seeded;

/// Any name that a taxon may have, with extra weight on Newick's own marks and on names like hybrids' tags.
fn any_name() -> impl Strategy<Value = String> {
    prop_oneof![r"\PC{1,8}", r#"[()\[\]':;,#"{}=&\\ _.Aé1]{1,5}"#, "#?H[12]", r"h1#0\.7|[0-9]{1,2}|NA"]
}

/// Any length that an edge may have, from the subnormal to the huge, or none.
fn any_length() -> impl Strategy<Value = Option<f64>> {
    use prop::num::f64::{NORMAL, POSITIVE, SUBNORMAL, ZERO};
    prop::option::of(prop_oneof![0.0..10.0, POSITIVE | NORMAL | SUBNORMAL | ZERO])
}

/// A random network with these names on its leaves, and these lengths over and over on its edges.
fn rooted_network(names: &[String], lengths: &[Option<f64>], h: usize, seed: u64) -> Rooted {
    let network = Network::random(&mut seeded(seed, 0), names.len(), h, |_| true);
    let mut rooted = network.root_anywhere().rooted;
    for name in &mut rooted.names {
        if let Some(taxon) = network.taxa().find(name) {
            name.clone_from(&names[usize::from(taxon)]);
        }
    }
    for (edge, &length) in rooted.edges.iter_mut().zip(lengths.iter().cycle()) {
        edge.length = length;
    }
    rooted
}

/// The bits of each edge's length and γ, with the name below the edge, in an order that numbering cannot change.
fn edge_values(rooted: &Rooted) -> Vec<(&str, Option<u64>, Option<u64>)> {
    let edges = rooted.edges.iter();
    let mut values: Vec<_> = edges
        .map(|edge| (&*rooted.names[edge.child], edge.length.map(f64::to_bits), edge.gamma.map(f64::to_bits)))
        .collect();
    values.sort();
    values
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(1000)
    })]

    #[test]
    fn a_written_network_reads_back_with_any_names_and_lengths(
        names in prop::collection::btree_set(any_name(), 4..10),
        lengths in prop::collection::vec(any_length(), 1..8),
        h in 0..4_usize,
        seed in 0..1000_u64,
    ) {
        let names: Vec<String> = names.into_iter().collect();
        let written = rooted_network(&names, &lengths, h, seed);
        let text = write(&written);
        let read = parse(&text).map_err(|error| TestCaseError::fail(format!("{text}: {error}")))?;
        prop_assert_eq!(edge_values(&read), edge_values(&written), "{}", text);
        prop_assert_eq!(&write(&read), &text);

        let [before, after] = [&written, &read].map(|rooted| Network::from_rooted(rooted).unwrap());
        prop_assert_eq!(after.taxa().names(), &names[..]);
        prop_assert_eq!(after.fingerprint(), before.fingerprint(), "{}", text);
    }
}
