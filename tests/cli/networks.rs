//! Networks in every dialect.

use quartweave::input::{InputError, InputFile, Kind, kind_of, read_networks};
use quartweave::network::Network;

use crate::harness::*;

fn first(text: &str) -> Result<Network, InputError> {
    read_networks(&InputFile::new("net", text))?.networks[0].network()
}

#[test]
fn every_dialect_gives_the_same_network() {
    for file in fixtures("networks") {
        let given = read_networks(&file).unwrap();
        let newick = given.networks[0].network().unwrap().to_string();
        assert_eq!(newick, "(A,(((B)#H1:::0.75,C):1.0,D):2.0,#H1:::0.25);", "{}", file.name);
        assert_eq!((kind_of(&file), given.notes), (Some(Kind::Networks), vec![]), "{}", file.name);
    }
}

#[test]
fn what_is_assumed_is_said() {
    for (text, note) in [
        ("((A,#H1),((B)#H1,C),D);", "γ is missing for 1 hybrid"),
        ("((A,B):-0.1,C,D);", "took 1 negative length as 0"),
        ("((A,B,E),C,D);", "resolved 1 node with a polytomy"),
        ("((A,B),C,D);\n((A,B),C,D;", "Skipped 1 damaged network. The first is at net, line 2"),
    ] {
        assert_has(&read_networks(&InputFile::new("net", text)).unwrap().notes[0], note);
        first(text).unwrap();
    }
}

#[test]
fn without_gamma_the_subtree_marks_the_major_edge() {
    for text in ["((A,#H1),((B)#H1,C),D);", "(((B)#H1,C),(A,#H1),D);"] {
        let network = first(text).unwrap();
        assert_eq!(network.names_beyond(network.cycles()[0].donor()), ["A"], "{text}");
    }
}

#[test]
fn a_hash_in_a_name_makes_no_hybrid() {
    assert_eq!(first("((A#1,B#1),'#H1',D#2);").unwrap().taxa().names(), ["#H1", "A#1", "B#1", "D#2"]);
}

#[test]
fn what_is_no_binary_network_is_refused_with_the_reason() {
    for (text, message) in [
        ("((A,#H1),(B,C),D);", "net, line 1, column 5: the hybrid #H1 stands only once"),
        ("((A,#H1),(#H1,C),D,B);", "#H1 has nothing below it"),
        ("(((A)#H1,E),((B)#H1,C),D);", "#H1 has a subtree in two places"),
        ("\n((A,(B,#H1))#H1,C,D);", "net, line 2: a hybrid is its own ancestor"),
        ("((A,#H1),((B)#H1,C),(D,#H1));", "more than two parents"),
        ("((A,#H1:::0.6),((B)#H1:::0.6,C),D);", "add up to 1"),
        ("((A,B),A,D);", "the taxon A is in the network twice"),
        ("(A,B,C);", "at least 4 taxa"),
        (HEADER, "this is a CF table"),
        ("Notes", "there is no network here"),
    ] {
        assert_has(first(text).unwrap_err(), message);
    }
}
