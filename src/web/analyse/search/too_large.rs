//! The warning before a search that is too large for a browser, with the command that does the same.

use yew::prelude::*;

use crate::download::download;
use crate::widgets::CopyButton;
use crate::workbench::{Loaded, Workbench};
use crate::workers::Capacity;
use quartweave::analysis::Settings;
use quartweave::formats::wording::grouped;
use quartweave::input::{Kind, Name, ReadOptions};
use quartweave::model::{Rho, Weighting};
use quartweave::search::Space;

/// With more sets than this, or more taxa than the next, a search takes many minutes on a laptop.
const MANY_SETS: usize = 1_000_000;
const MANY_TAXA: usize = 100;

const MAP_FILE: &str = "species.tsv";
const START_FILE: &str = "start.tre";

pub fn warning(bench: &Workbench) -> Html {
    let Some(loaded) = bench.loaded.as_ref().filter(|_| !bench.is_busy()) else { return Html::default() };
    let input = bench.input_to_recount().unwrap_or(loaded.input.clone());
    let (quartets, Capacity { needed, available, .. }) =
        (&loaded.data.study.quartets, Capacity::for_data(&loaded.data));
    let cause = if needed > available {
        format!(
            "This search needs about {} MB, which the browser may not give it.",
            grouped((needed / 1e6).ceil())
        )
    } else if !input.options.balanced && (quartets.sets.len() > MANY_SETS || quartets.taxa.len() > MANY_TAXA)
    {
        "A search this large will take a long time in a browser.".into()
    } else {
        return Html::default();
    };
    let command = command(loaded, &input.options, &bench.settings);
    let needed_file = |name: &'static str, text: String| {
        html! { <button type="button" onclick={move |_| download(name, "text/plain", text.as_bytes())}>{ format!("Download {name}") }</button> }
    };
    html! {
        <div class="note warning stack">
            <p>{ cause }{ " Choose balanced weights, take a sample of the sets, or use the command line, whose results open here:" }</p>
            <pre>{ &command }</pre>
            <div class="row">
                <CopyButton label="Copy the command" text={command.clone()} />
                if !loaded.input.options.map.is_empty() { { needed_file(MAP_FILE, map(&loaded.data.study.account.names)) } }
                { bench.settings.constraints.start.as_ref().map(|start| needed_file(START_FILE, format!("{start}\n"))) }
            </div>
        </div>
    }
}

fn map(names: &[Name]) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let rows =
        names.iter().map(|Name { name, species, .. }| format!("{}\t{}\n", quoted(name), quoted(species)));
    std::iter::once("individual\tspecies\n".to_owned()).chain(rows).collect()
}

fn command(
    loaded: &Loaded,
    options: &ReadOptions,
    Settings { model, constraints, effort, display }: &Settings,
) -> String {
    let is_held = !constraints.held_outgroup.is_empty();
    let ReadOptions {
        map,
        leave_out,
        min_support,
        min_length,
        sample,
        repeated_species,
        skip_damaged,
        bootstrap_files,
        trees_are,
        burn_in,
        window,
        trim_names,
        species_column,
        from,
        ..
    } = options;
    // The map that was edited here holds all that the map files did.
    let is_replaced = |name: &String| {
        let summaries = &loaded.data.study.account.files;
        !map.is_empty()
            && summaries.iter().filter(|file| file.name == *name).all(|file| file.kind == Kind::Map)
    };
    let names = loaded.input.files.iter().map(|file| &file.name);
    let names = names.filter(|name| !bootstrap_files.contains(*name) && !is_replaced(name));
    // A folder stands for its files.
    let mut files: Vec<&str> = names.filter_map(|name| name.split('/').next()).collect();
    files.dedup();
    let list = |names: Vec<String>| (!names.is_empty()).then(|| names.join(","));
    let values = [
        ("--map", (!map.is_empty()).then(|| MAP_FILE.into())),
        ("--leave-out", list(leave_out.iter().cloned().collect())),
        ("--min-support", min_support.map(|least| least.to_string())),
        ("--min-length", min_length.map(|least| least.to_string())),
        ("--sample", sample.map(|sets| sets.to_string())),
        ("--trees-are", trees_are.map(|kind| kind.name().into())),
        ("--burn-in", burn_in.map(|burn_in| burn_in.to_string())),
        ("--window", window.map(|sites| sites.to_string())),
        ("--trim-names", trim_names.map(|trim| trim.to_string())),
        ("--species-column", species_column.clone()),
        ("--from", from.map(|from| from.name().into())),
        ("--model", (model.evidence != loaded.data.study.evidence()).then(|| model.evidence.name().into())),
        ("--hmax", Some(if effort.ends_by_itself { "auto".into() } else { effort.hmax.to_string() })),
        ("--weights", (model.weighting != Weighting::default()).then(|| model.weighting.name().into())),
        (
            "--networks",
            (constraints.networks != Space::default()).then(|| constraints.networks.name().into()),
        ),
        ("--rho", (model.rho != Rho::default()).then(|| model.rho.get().to_string())),
        ("--runs", Some(effort.runs.to_string())),
        ("--seed", Some(effort.seed.to_string())),
        ("--max-fits", constraints.max_fits.map(|fits| fits.to_string())),
        ("--start", constraints.start.as_ref().map(|_| START_FILE.into())),
        ("--outgroup", list(if is_held { &constraints.held_outgroup } else { &display.outgroup }.clone())),
        ("--not-hybrids", list(constraints.not_hybrids.clone())),
        ("--out", Some("results".into())),
    ];
    let switches = [
        ("--repeated-species", *repeated_species),
        ("--skip-damaged", *skip_damaged),
        ("--hold-outgroup", is_held),
    ];
    let mut words = vec![format!("quartweave {}", if effort.examines { "infer" } else { "fit" })];
    words.extend(files.into_iter().map(for_shell));
    words.extend(constraints.clades.iter().map(|clade| format!("--clade {}", for_shell(&clade.join(",")))));
    words.extend(switches.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag.to_owned()));
    words.extend(
        values.into_iter().filter_map(|(flag, value)| Some(format!("{flag} {}", for_shell(&value?)))),
    );
    words.join(" ")
}

fn for_shell(word: &str) -> String {
    match word.chars().all(|letter| letter.is_ascii_alphanumeric() || "._,-".contains(letter)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
