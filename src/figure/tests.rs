use super::geometry::{Slab, cross, nearest, segments};
use super::*;
use crate::assess::reticulations;
use crate::assess::support;
use crate::fit::Coverage;
use crate::model::{Rho, Shape};
use crate::network::Rooted;
use crate::random::{Rng, below, choose, seeded};

fn network(newick: &str) -> Network {
    newick.parse().unwrap()
}

fn names(list: &str) -> Vec<String> {
    list.split(',').map(String::from).collect()
}

/// A random network in which some names are long, and some lengths are missing, zero or very long.
fn awkward(rng: &mut Rng, taxa: usize) -> Network {
    let h = below(rng, taxa / 4 + 2);
    let mut rooted: Rooted =
        Network::random(rng, taxa, h, |network| network.level() == 1).root_anywhere().rooted;
    let longest = [1, 12, 45][below(rng, 3)];
    for name in rooted.names.iter_mut().filter(|name| name.starts_with('t')) {
        name.extend("_Lychnophora_mellosilvae_voucher_MW_20114_Minas".chars().take(below(rng, longest)));
    }
    for edge in &mut rooted.edges {
        edge.length = [None, Some(0.0), Some(10.0)].get(below(rng, 12)).copied().unwrap_or(edge.length);
    }
    Network::from_rooted(&rooted).unwrap()
}

fn edge_strokes(scene: &Scene) -> Vec<&Stroke> {
    let is_edge = |stroke: &&Stroke| matches!(stroke.part, Part::Edge(_)) && stroke.line != Line::Pointer;
    scene.strokes.iter().filter(is_edge).collect()
}

fn check(network: &Network, options: &Options) {
    let scene = Scene::of(network, options);
    let case = format!("{network} {options:?}");
    let room = 50.0 * options.label_size * (network.taxa().len() as f64).sqrt();
    assert!(scene.size.length() < room, "{} is too large for {case}", scene.size);
    let edges = edge_strokes(&scene);
    assert_eq!(edges.len(), network.edges().count() + usize::from(options.root.is_some()), "{case}");
    let pieces: Vec<_> = edges.iter().flat_map(|stroke| segments(&stroke.points)).collect();
    for (index, &first) in pieces.iter().enumerate() {
        for &second in &pieces[..index] {
            let meet = first.iter().any(|end| second.contains(end));
            let touch = cross(first, second) || nearest(first, second).1.length() < 0.01;
            assert!(meet || !touch, "{first:?} meets {second:?} in {case}");
        }
    }
    for (index, label) in scene.labels.iter().enumerate() {
        let slab = label.slab();
        assert!(
            !scene.labels[..index].iter().any(|other| other.slab().overlaps(&slab)),
            "{label:?} in {case}"
        );
        assert!(!pieces.iter().any(|&piece| Slab::along(piece, 1.0).overlaps(&slab)), "{label:?} in {case}");
        let inside = |Point { x, y }| x > 0.0 && y > 0.0 && x < scene.size.x && y < scene.size.y;
        assert!(slab.corners().into_iter().all(inside), "{label:?} is cut off in {case}");
    }
    for taxon in network.taxa().iter() {
        assert!(scene.labels.iter().any(|label| label.part == Part::Taxon(taxon)), "{case}");
    }
    for line in [Line::Minor, Line::Major] {
        assert_eq!(edges.iter().filter(|stroke| stroke.line == line).count(), network.h(), "{case}");
    }
}

#[test]
fn no_edges_cross_and_no_labels_overlap() {
    let rng = &mut seeded(1, 0);
    let mut shapes = Vec::new();
    for taxa in (4..=12).cycle().take(135).chain((13..=100).step_by(3)) {
        let network = awkward(rng, taxa);
        shapes.extend(reticulations(&network, &Coverage::default()).into_iter().map(|found| found.shape));
        let roots: Vec<_> = network.edges().filter(|&edge| network.check_root(edge).is_ok()).collect();
        for to_scale in [false, true] {
            for root in [None, choose(rng, &roots)] {
                let (show_lengths, label_size) = (below(rng, 3) == 0, [10.0, 15.0, 24.0][below(rng, 3)]);
                check(&network, &Options { root, to_scale, show_lengths, label_size, ..Options::default() });
            }
        }
    }
    use Shape::*;
    for shape in [BadTriangle, GoodTriangle, FourTaxa, BadDiamondI, BadDiamondII, GoodDiamond, LargeCycle] {
        assert!(shapes.contains(&shape), "no {shape:?} was tried");
    }
}

#[test]
fn draws_2_cycles_and_networks_with_no_lengths_from_every_root() {
    for newick in ["((((A,B):1)#H1:1::0.7,#H1:2::0.3):1,C,D);", "(((A)#H1,#H1),((B,(C)#H2),(#H2,D)),E);"] {
        let network = network(newick);
        let roots = network.edges().filter(|&edge| network.check_root(edge).is_ok());
        for root in roots.flat_map(|edge| [edge, network.twin(edge)]).map(Some).chain([None]) {
            for to_scale in [false, true] {
                check(&network, &Options { root, to_scale, ..Options::default() });
            }
        }
    }
}

#[test]
fn names_stay_readable_when_24_taxa_and_5_reticulations_fill_a_panel() {
    let rng = &mut seeded(2, 0);
    for _ in 0..20 {
        let mut rooted = Network::random(rng, 24, 5, |network| network.level() == 1).root_anywhere().rooted;
        rooted.names.iter_mut().filter(|name| name.starts_with('t')).for_each(|name| *name += "_cortezi");
        let network = Network::from_rooted(&rooted).unwrap();
        for root in [None, Splits::of(&network).balanced_root()] {
            let options = Options { root, ..Options::default() };
            let size = Scene::of(&network, &options).size;
            let shown = options.label_size * (750.0 / size.x).min(620.0 / size.y);
            assert!(shown >= 11.0, "names are {shown:.1} px in {network}, root {root:?}");
        }
    }
}

#[test]
fn lengths_are_drawn_to_scale() {
    let network = network("((A:1,B:2):3,(C:1,(E:2)#H1:2::0.8):1.5,(D:2,#H1:9::0.2):1);");
    let layout = Layout::of(&network, &Options { to_scale: true, ..Options::default() });
    for course in layout.courses.iter().filter(|course| network.gamma(course.edge) != Some(0.2)) {
        let drawn = (course.points[1] - course.points[0]).length() / layout.unit.unwrap();
        assert!((drawn - network.length(course.edge).unwrap()).abs() < 1e-9);
    }
}

#[test]
fn the_figure_does_not_depend_on_how_the_network_was_written() {
    let rng = &mut seeded(3, 0);
    for taxa in 5..30 {
        let network = Network::random(rng, taxa, 3, |network| network.level() == 1);
        let root = Splits::of(&network).balanced_root().unwrap();
        let rewritten = Network::from_rooted(&network.root_on(root).unwrap().rooted).unwrap();
        for outgroup in [vec![], Splits::of(&network).names_beyond(root)] {
            assert_eq!(draw(&network, &outgroup), draw(&rewritten, &outgroup), "{network}");
        }
    }
}

#[test]
fn taxa_and_colours_stay_when_a_reticulation_is_added() {
    let rows = |network: &Network| {
        let root = network.outgroup_edge(&["O"]).ok();
        let mut labels = Scene::of(network, &Options { root, ..Options::default() }).labels;
        labels.retain(|label| matches!(label.part, Part::Taxon(_)));
        labels.sort_by(|first, second| first.centre.y.total_cmp(&second.centre.y));
        labels.into_iter().map(|label| label.text).collect::<String>()
    };
    let tree = network("(O,((A,B),(C,D)),((E,F),(G,H)));");
    let one = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),((E,F),(G,H)));");
    let two = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),(((E)#H2:::0.7,F),((G,#H2),H)));");
    assert_eq!([rows(&tree), rows(&one), rows(&two)], ["OABCDEFGH", "OABCDEFGH", "OABCDFEGH"]);
    let colour = |network: &Network, index: usize| {
        colours(network)[&reticulations(network, &Coverage::default())[index].hybrid]
    };
    assert_eq!(colour(&one, 0), colour(&two, 0));
    assert_ne!(colour(&two, 0), colour(&two, 1));
}

#[test]
fn a_bad_diamond_is_marked_with_its_range_unless_individuals_resolve_it() {
    let network = network("((A,#H1:::0.3):1,(C,(B)#H1):1,(D,E):1);");
    let texts = |doubled| {
        let scene = Scene::of(
            &network,
            &Options { coverage: Coverage::complete(doubled, Rho::INDEPENDENT), ..Options::default() },
        );
        scene.labels.into_iter().map(|label| label.text).collect::<Vec<_>>()
    };
    // x = 0.3(1 − 1/e) and 1 − y = 1 − 0.7(1 − 1/e).
    assert_eq!(
        texts(vec![])[5..8].iter().filter(|text| ["0.30†", "[0.19, 0.56]"].contains(&text.as_str())).count(),
        2
    );
    assert!(texts(vec![0]).contains(&"0.30".to_owned()));
}

#[test]
fn support_and_rivals_find_their_edges() {
    let network = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),(E,F));");
    let rival = self::network("(O,((A,(B)#H1:::0.8),(C,D)),((E,F),#H1));");
    let tree = self::network("(E,((A,B),(C,D)),(O,F));");
    let replicates = [vec![network.clone(); 6], vec![rival; 3], vec![tree]].concat();
    let options =
        Options { support: Some(support(&network, &replicates, &Coverage::default())), ..Options::default() };
    check(&network, &options);
    let scene = Scene::of(&network, &options);
    let part = |text: &str| scene.labels.iter().find(|label| label.text == text).map(|label| label.part);
    let hybrid = network.hybrids().next().unwrap();
    assert_eq!(part("90%"), Some(Part::Edge(network.edge(network.outgroup_edge(&["E", "F"]).unwrap()))));
    assert_eq!(part("60%"), Some(Part::Edge(network.edge(network.parents(hybrid)[0]))));
    assert_eq!(part("30%"), Some(Part::Reticulation(hybrid)));
    assert_eq!(scene.strokes.iter().filter(|stroke| stroke.line == Line::Rival).count(), 1);
}

#[test]
fn a_set_lights_the_edges_that_its_genes_can_take() {
    let network = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),(E,F));");
    let minor = Part::Edge(network.edge(network.cycles()[0].edges[0]));
    let glow = |set| Glow::default().and(&Lit::Set(names(set)), &network);
    assert!(glow("B,E,F,O").has(minor));
    assert!(!glow("A,C,F,O").has(minor));
    assert!(!glow("A,C,F,O").has(Part::Edge(network.leaf_edge(1))));
}

#[test]
fn names_stay_text_and_impossible_roots_are_refused() {
    let network = network("('<b>&',B,((C)#H1,(#H1,D)),E);");
    assert!(draw(&network, &[]).unwrap().contains(">&lt;b&gt;&amp;</text>"));
    assert_eq!(draw(&network, &names("C")), Err(RootingError::BelowHybrid(names("C"))));
}

#[test]
fn reticulations_are_edited_by_picking_edges() {
    let before = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),(E,F));");
    let leaf = |name| before.leaf_edge(before.taxa().find(name).unwrap());
    let minor = before.cycles()[0].edges[0];
    let edit = |tool, picks: &[_]| {
        let mut edit = Edit { tool, first: None };
        for &pick in picks {
            match edit.pick(&before, pick)? {
                Progress::Next(next) => edit = next,
                Progress::Done(after) => return Ok::<_, String>(after.fingerprint()),
            }
        }
        panic!("{tool:?} wants another edge")
    };
    for (tool, picks, after) in [
        (Tool::Add, vec![leaf("O"), leaf("E")], "((O,#H2:::0.2),((A,(B)#H1:::0.8),((C,#H1),D)),((E)#H2,F));"),
        (Tool::Remove, vec![minor], "(O,((A,B),(C,D)),(E,F));"),
        (Tool::Flip, vec![minor], "(O,((A,(B,#H1)),((C)#H1:::0.8,D)),(E,F));"),
        (Tool::MoveDonor, vec![minor, leaf("E")], "(O,((A,(B)#H1:::0.8),(C,D)),((E,#H1),F));"),
        (Tool::MoveRecipient, vec![minor, leaf("A")], "(O,(((A)#H1:::0.8,B),((C,#H1),D)),(E,F));"),
    ] {
        assert_eq!(edit(tool, &picks), Ok(network(after).fingerprint()), "{tool:?}");
    }
    assert!(edit(Tool::Add, &[leaf("E"), leaf("A")]).unwrap_err().contains("touch another"));
    assert!(edit(Tool::Flip, &[leaf("E")]).unwrap_err().contains("not on a cycle"));
    assert!(edit(Tool::MoveDonor, &[minor, leaf("C")]).unwrap_err().contains("already"));
}

#[test]
fn every_pick_is_refused_or_gives_a_network_that_can_be_rooted() {
    let rng = &mut seeded(4, 0);
    for taxa in (4..12).cycle().take(40) {
        let before = Network::random(rng, taxa, 2, |network| network.level() == 1);
        for tool in Tool::ALL {
            let picks =
                |edit: Edit| before.edges().filter_map(|edge| edit.pick(&before, edge).ok()).collect();
            let mut waiting: Vec<Progress> = picks(Edit { tool, first: None });
            while let Some(progress) = waiting.pop() {
                match progress {
                    Progress::Next(edit) => waiting.extend(picks(edit)),
                    Progress::Done(after) => {
                        assert!(after.can_be_rooted());
                        assert_eq!(network(&after.to_string()).taxa(), before.taxa());
                    }
                }
            }
        }
    }
}
