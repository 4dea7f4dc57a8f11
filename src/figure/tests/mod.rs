mod editing;
mod style;

use super::geometry::{Rectangle, cross, nearest, segments};
use super::*;
use crate::assess::reticulations;
use crate::assess::support;
use crate::fit::Coverage;
use crate::model::tests::AWKWARD;
use crate::model::{Rho, Shape};
use crate::network::{Blob, HalfEdge, Network, Outline, Rooted, RootingError};
use crate::random::{Rng, below, choose, seeded};
use crate::search::Space;

fn network(newick: &str) -> Network {
    newick.parse().unwrap()
}

fn names(list: &str) -> Vec<String> {
    list.split(',').map(String::from).collect()
}

fn styled(root: Option<HalfEdge>, style: Style) -> Options {
    Options { root, style, ..Options::default() }
}

/// A random network in which some names are long, and some lengths are missing, zero or very long.
fn awkward(rng: &mut Rng, taxa: usize) -> Network {
    let h = below(rng, taxa / 4 + 2);
    let network = Network::random(rng, taxa, h, |network| network.level() == 1);
    roughened(rng, &network)
}

fn roughened(rng: &mut Rng, network: &Network) -> Network {
    let mut rooted: Rooted = network.root_anywhere().rooted;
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
    let is_edge = |stroke: &&Stroke| matches!(stroke.line, Line::Tree | Line::Major | Line::Minor);
    scene.strokes.iter().filter(is_edge).filter(|stroke| stroke.part != Part::Key).collect()
}

/// Nothing crosses but loose minor edges, and no label covers anything. Returns how many are loose.
fn check(network: &Network, options: &Options) -> usize {
    let layout = Layout::of(network, options);
    let scene = Scene::on(&layout, network, options);
    let loose = layout.paths.iter().filter(|path| path.is_loose);
    let loose: Vec<Part> = loose.map(|path| Part::Edge(network.edge(path.edge))).collect();
    assert!(loose.is_empty() || network.level() > 1, "{network}");
    let case = format!("{network} {options:?}");
    let room = 50.0 * options.style.label_size * (network.taxa().len() as f64).sqrt();
    assert!(scene.size.length() < room, "{} is too large for {case}", scene.size);
    let edges = edge_strokes(&scene);
    assert_eq!(edges.len(), network.edges().count() + usize::from(options.root.is_some()), "{case}");
    let fixed = edges.iter().filter(|stroke| stroke.line != Line::Minor || !loose.contains(&stroke.part));
    let fixed: Vec<_> = fixed.flat_map(|stroke| segments(&stroke.points)).collect();
    for (index, &first) in fixed.iter().enumerate() {
        for &second in &fixed[..index] {
            let meet = first.iter().any(|end| second.contains(end));
            let touch = cross(first, second) || nearest(first, second).gap.length() < 0.01;
            assert!(meet || !touch, "{first:?} meets {second:?} in {case}");
        }
    }
    check_labels(&scene, &case);
    for taxon in network.taxa().iter() {
        assert!(scene.labels.iter().any(|label| label.part == Part::Taxon(taxon)), "{case}");
    }
    for line in [Line::Minor, Line::Major] {
        assert_eq!(edges.iter().filter(|stroke| stroke.line == line).count(), network.h(), "{case}");
    }
    loose.len()
}

fn check_labels(scene: &Scene, case: &str) {
    let pieces: Vec<_> = edge_strokes(scene).iter().flat_map(|stroke| segments(&stroke.points)).collect();
    for (index, label) in scene.labels.iter().enumerate() {
        let rectangle = label.rectangle();
        assert!(
            !scene.labels[..index].iter().any(|other| other.rectangle().overlaps(&rectangle)),
            "{label:?} in {case}"
        );
        assert!(
            !pieces.iter().any(|&piece| Rectangle::along(piece, 1.0).overlaps(&rectangle)),
            "{label:?} in {case}"
        );
        let inside = |Point { x, y }| x > 0.0 && y > 0.0 && x < scene.size.x && y < scene.size.y;
        assert!(rectangle.corners().into_iter().all(inside), "{label:?} is cut off in {case}");
    }
}

fn roots(network: &Network) -> Vec<HalfEdge> {
    let edges = network.edges().filter(|&edge| network.check_root(edge).is_ok());
    edges.flat_map(|edge| [edge, network.twin(edge)]).collect()
}

fn crossings(scene: &Scene) -> usize {
    let pieces: Vec<_> = edge_strokes(scene).iter().flat_map(|stroke| segments(&stroke.points)).collect();
    let earlier = |(index, &piece)| pieces[..index].iter().filter(|&&other| cross(piece, other)).count();
    pieces.iter().enumerate().map(earlier).sum()
}

#[test]
fn no_edges_cross_and_no_labels_overlap() {
    let rng = &mut seeded(1, 0);
    let mut shapes = Vec::new();
    for taxa in (4..=12).cycle().take(135).chain((13..=100).step_by(3)) {
        let network = awkward(rng, taxa);
        let plain = Options::default();
        shapes.extend(reticulations(&network, &plain.coverage).into_iter().map(|found| found.shape));
        let roots: Vec<_> = network.edges().filter(|&edge| network.check_root(edge).is_ok()).collect();
        for to_scale in [false, true] {
            for root in [None, choose(rng, &roots)] {
                let (show_lengths, label_size) = (below(rng, 3) == 0, [10.0, 15.0, 24.0][below(rng, 3)]);
                check(
                    &network,
                    &styled(root, Style { to_scale, show_lengths, label_size, ..Style::default() }),
                );
            }
        }
    }
    use Shape::*;
    for shape in [BadTriangle, GoodTriangle, FourTaxa, BadDiamondI, BadDiamondII, GoodDiamond, LargeCycle] {
        assert!(shapes.contains(&shape), "no {shape:?} was tried");
    }
}

#[test]
fn draws_networks_of_any_level() {
    let rng = &mut seeded(5, 0);
    let (mut loose, mut ungalled) = (0, 0);
    for taxa in (4..=12).cycle().take(90).chain((13..=60).step_by(6)) {
        // What is identifiable in a large blob that is not galled takes long to work out.
        let is_galled = |network: &Network| Outline::of(network).blobs().iter().all(Blob::is_galled);
        let h = 2 + below(rng, 5);
        let network = Network::random(rng, taxa, h, |network| taxa <= 12 || is_galled(network));
        let network = roughened(rng, &network);
        ungalled += usize::from(!network.is_strongly_tree_child());
        for root in [None, choose(rng, &roots(&network))] {
            let (to_scale, show_lengths) = (below(rng, 2) == 0, below(rng, 3) == 0);
            loose += check(&network, &styled(root, Style { to_scale, show_lengths, ..Style::default() }));
        }
        let splits = Splits::of(&network);
        network.edges().for_each(|edge| assert!(!splits.describe(edge).ends_with(' '), "{network}"));
    }
    assert!(loose > 100 && ungalled > 20, "{loose} loose edges, {ungalled} networks not tree-child");
}

#[test]
fn overlapping_cycles_cross_only_where_they_must() {
    for (newick, loose, fewest) in [
        // Two cycles that share one edge, a row of three, and stacked hybrids.
        ("(((A,#H1),((B)#H1:::0.7,C)),(D)#H2:::0.8,(E,#H2));", 0, [0, 0]),
        ("((A,(B)#H1:::0.7),((C,#H1),(D)#H2:::0.6),(((E,#H2),(F)#H3:::0.8),(G,#H3)));", 0, [0, 0]),
        ("((A,#H1),(((B,C))#H1:::0.6)#H2:::0.7,(E,#H2));", 0, [0, 0]),
        // These share a path. One arc can go round A and D, but not once the names are in a column.
        ("((((A)#H1:::0.7,((B)#H2:::0.8,G)),C),((D,#H1),(E,#H2)),F);", 1, [0, 2]),
    ] {
        let network = network(newick);
        assert!(network.h() > 1, "{newick}");
        for (root, fewest) in [None, network.outgroup_edge(&["E"]).ok()].into_iter().zip(fewest) {
            let options = Options { root, ..Options::default() };
            assert_eq!(check(&network, &options), loose, "{newick} {root:?}");
            assert_eq!(crossings(&Scene::of(&network, &options)), fewest, "{newick} {root:?}");
        }
    }
}

#[test]
fn networks_of_level_2_are_drawn_with_no_crossing_where_they_have_no_root() {
    let (rng, mut clear, mut with_arcs) = (&mut seeded(11, 0), 0, 0);
    while with_arcs < 30 {
        let taxa = 8 + below(rng, 10);
        let network =
            Network::random(rng, taxa, 2, |network| Space::Galled.holds(&Outline::of(network), &[]));
        if check(&network, &Options::default()) > 0 {
            with_arcs += 1;
            clear += usize::from(crossings(&Scene::of(&network, &Options::default())) == 0);
        }
    }
    // Names may leave an arc no gap to go through.
    assert!(clear >= 28, "{clear}");
}

#[test]
fn draws_awkward_networks_and_those_with_no_lengths_from_every_root() {
    let small = ["((((A,B):1)#H1:1::0.7,#H1:2::0.3):1,C,D);", "(((A)#H1,#H1),((B,(C)#H2),(#H2,D)),E);"];
    for newick in small.into_iter().chain(AWKWARD) {
        let network = network(newick);
        for root in roots(&network).into_iter().map(Some).chain([None]) {
            for to_scale in [false, true] {
                check(&network, &styled(root, Style { to_scale, ..Style::default() }));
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
            let shown = options.style.label_size * (750.0 / size.x).min(620.0 / size.y);
            assert!(shown >= 11.0, "names are {shown:.1} px in {network}, root {root:?}");
        }
    }
}

#[test]
fn lengths_are_drawn_to_scale() {
    let network = network("((A:1,B:2):3,(C:1,(E:2)#H1:2::0.8):1.5,(D:2,#H1:9::0.2):1);");
    let layout = Layout::of(&network, &styled(None, Style { to_scale: true, ..Style::default() }));
    for path in layout.paths.iter().filter(|path| network.gamma(path.edge) != Some(0.2)) {
        let drawn = (path.points[1] - path.points[0]).length() / layout.unit.unwrap();
        assert!((drawn - network.length(path.edge).unwrap()).abs() < 1e-9);
    }
}

#[test]
fn the_figure_does_not_depend_on_how_the_network_was_written() {
    let rng = &mut seeded(3, 0);
    let levels = [1, 3].into_iter().flat_map(|level| (5..30).map(move |taxa| (taxa, level)));
    for (taxa, level) in levels {
        let is_searched = |network: &Network| level == 1 || Space::Galled.holds(&Outline::of(network), &[]);
        let network =
            Network::random(rng, taxa, 3, |network| network.level() <= level && is_searched(network));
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
        Colouring::default().of(network)[&reticulations(network, &Coverage::default())[index].hybrid]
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
fn an_overlapping_diamond_whose_gamma_is_known_gets_no_dagger() {
    let network = network(
        "((((A,B):1,((C,D):1)#H1:1::0.7):1,((#H1:1::0.3,(E,F):1):1,((G,H):1)#H2:1::0.6):1):1,(#H2:1::0.4,(I,J):1):1,(K,L):1);",
    );
    let all = reticulations(&network, &Coverage::default());
    let diamonds =
        all.iter().filter(|own| own.shape == Shape::OverlappingDiamond && own.gamma_range.is_none());
    let labels = Scene::of(&network, &Options::default()).labels;
    let marked = |mark| labels.iter().filter(|label| label.text.ends_with(mark)).count();
    assert_eq!((diamonds.count(), marked('‡'), marked('†')), (1, 2, 0));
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
    assert_eq!(part("60%"), Some(Part::Edge(network.edge(network.minor_edge(hybrid)))));
    assert_eq!(part("30%"), Some(Part::Reticulation(hybrid)));
    assert_eq!(scene.strokes.iter().filter(|stroke| stroke.line == Line::Rival).count(), 1);
}

#[test]
fn a_set_lights_the_edges_that_its_genes_can_take() {
    let network = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),(E,F));");
    let minor = Part::Edge(network.edge(network.cycles()[0].edges[0]));
    let highlighted = |set| HighlightedParts::default().and(&Highlight::Set(names(set)), &network);
    assert!(highlighted("B,E,F,O").has(minor));
    assert!(!highlighted("A,C,F,O").has(minor));
    assert!(!highlighted("A,C,F,O").has(Part::Edge(network.leaf_edge(1))));
}

#[test]
fn a_set_lights_the_way_through_stacked_hybrids() {
    let network = network("(O,((A,#H1),(((B)#H1:::0.6)#H2:::0.7,C)),((E,#H2),F));");
    let minors: Vec<_> =
        network.cycles().iter().map(|cycle| Part::Edge(network.edge(cycle.edges[0]))).collect();
    let highlight = |set| {
        let highlighted = HighlightedParts::default().and(&Highlight::Set(names(set)), &network);
        minors.iter().filter(|&&minor| highlighted.has(minor)).count()
    };
    assert_eq!([highlight("B,C,F,O"), highlight("A,C,E,O")], [2, 0]);
}

#[test]
fn support_and_rivals_are_drawn_on_networks_of_any_level() {
    let rng = &mut seeded(6, 0);
    for taxa in (5..12).cycle().take(21) {
        let network = Network::random(rng, taxa, 3, |_| true);
        let mut replicates = vec![network.clone(); 4];
        for arrow in network.cycles().iter().map(|cycle| cycle.edges[0]) {
            let edit = Edit { tool: Tool::MoveDonor, first: Some(arrow) };
            if let Ok(Picked::Done(rival)) = edit.pick(&network, network.random_edge(rng)) {
                replicates.push(rival);
            }
        }
        let support = Some(support(&network, &replicates, &Coverage::default()));
        for root in [None, choose(rng, &roots(&network))] {
            check(&network, &Options { root, support: support.clone(), ..Options::default() });
        }
    }
}

fn draw(network: &Network, outgroup: &[String]) -> Result<String, RootingError> {
    let root = (!outgroup.is_empty()).then(|| network.outgroup_edge(outgroup)).transpose()?;
    Ok(Scene::of(network, &Options { root, ..Options::default() }).svg())
}

#[test]
fn names_stay_text_and_impossible_roots_are_refused() {
    let network = network("('<b>&',B,((C)#H1,(#H1,D)),E);");
    assert!(draw(&network, &[]).unwrap().contains(">&lt;b&gt;&amp;</text>"));
    assert_eq!(draw(&network, &names("C")), Err(RootingError::BelowHybrid(names("C"))));
}
