use super::*;

/// The fingerprint of what comes of picking these edges.
fn edited(before: &Network, tool: Tool, picks: &[HalfEdge]) -> Result<u64, String> {
    let mut edit = Edit { tool, first: None };
    for &pick in picks {
        match edit.pick(before, pick)? {
            Picked::Next(next) => edit = next,
            Picked::Done(after) => return Ok(after.fingerprint()),
        }
    }
    panic!("{tool:?} wants another edge")
}

#[test]
fn reticulations_are_edited_by_picking_edges() {
    let before = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),(E,F));");
    let leaf = |name| before.leaf_edge(before.taxa().find(name).unwrap());
    let minor = before.cycles()[0].edges[0];
    let edit = |tool, picks: &[_]| edited(&before, tool, picks);
    for (tool, picks, after) in [
        (Tool::Add, vec![leaf("O"), leaf("E")], "((O,#H2:::0.2),((A,(B)#H1:::0.8),((C,#H1),D)),((E)#H2,F));"),
        (Tool::Add, vec![leaf("E"), leaf("A")], "(O,(((A)#H2:::0.8,(B)#H1:::0.8),((C,#H1),D)),((E,#H2),F));"),
        (Tool::Remove, vec![minor], "(O,((A,B),(C,D)),(E,F));"),
        (Tool::Flip, vec![minor], "(O,((A,(B,#H1)),((C)#H1:::0.8,D)),(E,F));"),
        (Tool::MoveDonor, vec![minor, leaf("E")], "(O,((A,(B)#H1:::0.8),(C,D)),((E,#H1),F));"),
        (Tool::MoveRecipient, vec![minor, leaf("A")], "(O,(((A)#H1:::0.8,B),((C,#H1),D)),(E,F));"),
    ] {
        assert_eq!(edit(tool, &picks), Ok(network(after).fingerprint()), "{tool:?}");
    }
    assert!(edit(Tool::Add, &[leaf("E"), leaf("E")]).unwrap_err().contains("two different edges"));
    assert!(edit(Tool::Flip, &[leaf("E")]).unwrap_err().contains("not on a cycle"));
    assert!(edit(Tool::MoveDonor, &[minor, leaf("C")]).unwrap_err().contains("already"));
}

#[test]
fn overlapping_reticulations_are_edited_one_at_a_time() {
    let before = network("(O,(((A)#H2:::0.8,(B)#H1:::0.7),((C,#H1),D)),((E,#H2),F));");
    let leaf = |name| before.leaf_edge(before.taxa().find(name).unwrap());
    let into_a = before.minor_edge(before.across(leaf("A")));
    let into_b = before.minor_edge(before.across(leaf("B")));
    for (tool, picks, after) in [
        (Tool::Remove, vec![into_a], "(O,((A,(B)#H1),((C,#H1),D)),(E,F));"),
        (Tool::Flip, vec![into_b], "(O,(((A)#H2,(B,#H1)),((C)#H1,D)),((E,#H2),F));"),
        (Tool::MoveDonor, vec![into_a, leaf("D")], "(O,(((A)#H2,(B)#H1),((C,#H1),(D,#H2))),(E,F));"),
        (Tool::MoveDonor, vec![into_a, into_b], "(O,(((A)#H2,(B)#H1),((C,(#H1,#H2)),D)),(E,F));"),
        (Tool::MoveRecipient, vec![into_a, leaf("B")], "(O,((A,((B)#H2)#H1),((C,#H1),D)),((E,#H2),F));"),
    ] {
        assert_eq!(edited(&before, tool, &picks), Ok(network(after).fingerprint()), "{tool:?} to {after}");
    }
    let shared = Splits::of(&before).find(&names("A,B")).unwrap();
    assert!(edited(&before, Tool::Remove, &[shared]).unwrap_err().contains("several cycles"));
    assert!(edited(&before, Tool::Add, &[leaf("B"), into_b]).unwrap_err().contains("own ancestor"));
}

#[test]
fn every_pick_is_refused_or_gives_a_network_that_can_be_rooted() {
    let rng = &mut seeded(4, 0);
    for (taxa, level) in (4..12).cycle().zip([1, 3, 3].into_iter().cycle()).take(48) {
        let before = Network::random(rng, taxa, level.max(2), |network| network.level() <= level);
        for tool in Tool::ALL {
            let picks =
                |edit: Edit| before.edges().filter_map(|edge| edit.pick(&before, edge).ok()).collect();
            let mut waiting: Vec<Picked> = picks(Edit { tool, first: None });
            while let Some(progress) = waiting.pop() {
                match progress {
                    Picked::Next(edit) => waiting.extend(picks(edit)),
                    Picked::Done(after) => {
                        assert!(after.can_be_rooted());
                        assert_ne!(after, before, "{tool:?}");
                        assert_eq!(network(&after.to_string()).taxa(), before.taxa());
                    }
                }
            }
        }
    }
}
