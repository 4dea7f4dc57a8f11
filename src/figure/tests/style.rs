//! What the user adds to a figure, and what tells one network from the next.

use super::*;

const TWO_CYCLES: &str = "(O,((A,(B)#H1:::0.8),((C,#H1),D)),(((E)#H2:::0.7,F),((G,#H2),H)));";

fn clade(taxa: &str, name: &str, is_collapsed: bool) -> Clade {
    Clade { taxa: names(taxa), name: name.into(), colour: Some(1), is_collapsed }
}

fn rooted_scene(newick: &str, style: Style) -> Scene {
    let network = network(newick);
    Scene::of(&network, &styled(network.outgroup_edge(&["O"]).ok(), style))
}

fn rows(mut scene: Scene) -> String {
    scene.labels.retain(Label::is_italic);
    scene.labels.sort_by(|first, second| first.centre.y.total_cmp(&second.centre.y));
    scene.labels.into_iter().map(|label| label.text).collect()
}

fn texts(scene: &Scene) -> Vec<&str> {
    scene.labels.iter().map(|label| label.text.as_str()).collect()
}

#[test]
fn a_rotated_clade_changes_places_with_its_sister() {
    let tree = "(O,((A,B),(C,D)),((E,F),(G,H)));";
    for (newick, rotated, wanted) in [
        (tree, &["A"][..], "OBACDEFGH"),
        (tree, &["C,D", "E,F,G,H"], "OEFGHCDAB"),
        (tree, &["O"], "ABCDEFGHO"),
        (tree, &["A", "B"], "OABCDEFGH"),
        // A cycle turns over whole.
        (TWO_CYCLES, &["D"], "ODCBAFEGH"),
    ] {
        let style = Style { rotated: rotated.iter().map(|taxa| names(taxa)).collect(), ..Style::default() };
        assert_eq!(rows(rooted_scene(newick, style)), wanted, "{rotated:?}");
    }
}

#[test]
fn clades_are_named_coloured_and_collapsed_and_tips_renamed() {
    let clades =
        vec![clade("A,B,C,D", "North", true), clade("E,F", "East", false), clade("G,O", "Islands", true)];
    let mut style = Style { clades, ..Style::default() };
    style.rename("H", "H. nova");
    let scene = rooted_scene(TWO_CYCLES, style.clone());
    assert_eq!(rows(scene.clone()), "OFEGH. nova");
    for text in ["North (4 taxa, 1 reticulation)", "East", "Islands"] {
        assert_eq!(texts(&scene).iter().filter(|&&other| other == text).count(), 1, "{:?}", texts(&scene));
    }
    let ink = |text: &str| scene.labels.iter().find(|label| label.text == text).unwrap().ink;
    assert_eq!([ink("E"), ink("G"), ink("H. nova")], [Ink::Clade(1), Ink::Clade(1), Ink::Plain]);
    assert_eq!(scene.strokes.iter().filter(|stroke| stroke.line == Line::Minor).count(), 1);
    assert_eq!(
        style.mention(&names("A,B,C,D,E,H")),
        [Mention::Clade("North".into()), Mention::Taxon("E".into()), Mention::Taxon("H. nova".into())]
    );
}

#[test]
fn any_style_leaves_every_label_clear_and_every_taxon_accounted_for() {
    let (rng, mut collapsed) = (&mut seeded(8, 0), 0);
    for taxa in (4..24).cycle().take(80) {
        let h = below(rng, 4);
        let network =
            Network::random(rng, taxa, h, |network| Space::Galled.holds(&Outline::of(network), &[]));
        let (splits, mut style) = (Splits::of(&network), Style { has_legend: true, ..Style::default() });
        for number in 0..4 {
            let taxa = splits.names_beyond(network.random_edge(rng));
            style.rotate(splits.names_beyond(network.random_edge(rng)));
            style.set_clade(Clade {
                taxa,
                name: format!("Clade {number}"),
                colour: Some(number),
                is_collapsed: number > 1,
            });
        }
        for root in [None, choose(rng, &roots(&network))] {
            let style = Style { to_scale: below(rng, 2) == 0, ..style.clone() };
            let case = format!("{network} {root:?} {style:?}");
            let scene = Scene::of(&network, &styled(root, style.clone()));
            check_labels(&scene, &case);
            let within = |text: &&str| text.split_once('(')?.1.split(' ').next()?.parse::<usize>().ok();
            let hidden: Vec<usize> = texts(&scene).iter().filter_map(within).collect();
            let shown = scene.labels.iter().filter(|label| label.is_italic()).count();
            assert_eq!(shown + hidden.iter().sum::<usize>(), taxa, "{case}");
            collapsed += hidden.len();
            check(&network, &styled(root, Style { clades: vec![], ..style }));
        }
    }
    assert!(collapsed > 15, "{collapsed}");
}

#[test]
fn gamma_always_comes_before_the_length() {
    let rng = &mut seeded(9, 0);
    let mut pairs = 0;
    for taxa in 6..20 {
        let network = Network::random(rng, taxa, 2, |network| network.level() == 1);
        for root in [None, choose(rng, &roots(&network))] {
            let scene = Scene::of(&network, &styled(root, Style { show_lengths: true, ..Style::default() }));
            for edge in
                network.edges().filter(|&edge| network.is_hybrid_edge(edge) && network.length(edge).is_some())
            {
                let of_edge = || scene.labels.iter().filter(|label| label.part == Part::Edge(edge));
                let length = of_edge().find(|label| label.ink == Ink::Muted).unwrap();
                let gamma =
                    of_edge().find(|label| label.ink != Ink::Muted && !label.text.starts_with('[')).unwrap();
                let step = (length.centre - gamma.centre).unit();
                assert!(if root.is_some() { step.x > 0.99 } else { step.y > 0.99 }, "{network}");
                pairs += 1;
            }
        }
    }
    assert!(pairs > 20, "{pairs}");
}

#[test]
fn support_above_the_ceiling_is_not_written() {
    let (best, other) = (network(TWO_CYCLES), network("(O,((A,C),(B,D)),(((E)#H2:::0.7,F),((G,#H2),H)));"));
    let support = Some(support(&best, &[best.clone(), other], &Coverage::default()));
    let shares = |support_ceiling| {
        let options = Options {
            support: support.clone(),
            ..styled(None, Style { support_ceiling, ..Style::default() })
        };
        let scene = Scene::of(&best, &options);
        ["50%", "100%"].map(|share| texts(&scene).contains(&share))
    };
    assert_eq!([shares(None), shares(Some(95.0))], [[true, true], [true, false]]);
}

#[test]
fn reticulations_keep_their_colours_as_others_are_added() {
    let rng = &mut seeded(10, 0);
    for _ in 0..40 {
        let whole = Network::random(rng, 20, 5, |network| Space::Galled.holds(&Outline::of(network), &[]));
        let hybrids: Vec<_> = whole.hybrids().collect();
        let scan: Vec<Network> = (0..=hybrids.len())
            .map(|h| whole.without_minor_edges(|hybrid| hybrids[h..].contains(&hybrid)))
            .collect();
        let colouring = Colouring::after(&scan);
        let last = colouring.of(&whole);
        assert_eq!(last.values().collect::<std::collections::BTreeSet<_>>().len(), hybrids.len());
        for (hybrid, colour) in scan.iter().flat_map(|network| colouring.of(network)) {
            assert_eq!(colour, last[&hybrid], "{whole}");
        }
    }
}

#[test]
fn a_difference_names_what_the_other_network_lacks() {
    let best = network(TWO_CYCLES);
    let swapped = network("(O,((A,(B)#H1:::0.4),((C,#H1),D)),(((E)#H2:::0.7,F),((G,#H2),H)));");
    assert!(Difference::between(&swapped, &best).recipients.is_empty());
    assert_eq!(Difference::between(&best, &best), Difference::default());
    let other = network("(O,((A,(B)#H1:::0.8),((C,#H1),D)),((E,G),(F,H)));");
    let [ours, theirs] = [Difference::between(&other, &best), Difference::between(&best, &other)];
    assert_eq!((ours.recipients.len(), ours.splits, ours.edges.len()), (0, 2, 2));
    assert_eq!((theirs.recipients, theirs.splits), (vec![names("E")], 2));
}

#[test]
fn a_pdf_has_its_width_and_its_text_or_names_the_letter_that_it_cannot_set() {
    let mut style = Style { has_legend: true, ..Style::default() };
    style.rename("A", "Ané (α)");
    let pdf = rooted_scene(TWO_CYCLES, style.clone()).pdf(127.0).unwrap();
    let text = String::from_utf8_lossy(&pdf);
    assert!(
        text.contains("/MediaBox [0 0 360 ") && text.contains("(0.30) Tj") && text.contains("(a) Tj"),
        "{text}"
    );
    style.rename("A", "Łódź");
    assert!(rooted_scene(TWO_CYCLES, style).pdf(127.0).unwrap_err().to_string().contains("Ł in “Łódź”"));
}
