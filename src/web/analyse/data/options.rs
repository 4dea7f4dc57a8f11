//! The dialog for which files are read, and how: species, taxa to leave out, support, a sample of the sets,
//! what the trees are, the burn-in and the window.
//! Nothing changes until Apply, since counting gene trees again can take a while.

use std::rc::Rc;

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::pick;
use crate::analyse::export::{Download, ExportedFile};
use crate::files::OpenedFile;
use crate::widgets::{Column, NumberField, check_box, field, number, select, table, taxon, text_of};
use crate::workbench::{Addition, Input, Workbench};
use quartweave::data::MAX_SETS;
use quartweave::formats::Trim;
use quartweave::formats::wording::percent;
use quartweave::genes::MinLength;
use quartweave::input::{Account, BurnIn, CountFrom, Kind, Name, ReadOptions, TreesAre};
use quartweave::workbench::Editable;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub bench: Workbench,
    pub on_close: Callback<()>,
}

enum Edit {
    RemoveFile(String),
    Species(String, String),
    Include(Vec<String>, bool),
    MinSupport(Option<f64>),
    CollapseShort(bool),
    Sample(Option<u64>),
    RepeatedSpecies(bool),
    TreesAre(Option<TreesAre>),
    BurnIn(Option<BurnIn>),
    Window(Option<u64>),
    EstimateTrees(bool),
    SpeciesColumn(Option<String>),
    TrimNames(Option<Trim>),
}

struct Draft(Input);

impl Reducible for Draft {
    type Action = Edit;

    fn reduce(self: Rc<Self>, edit: Edit) -> Rc<Self> {
        let mut input = self.0.clone();
        let options = &mut input.options;
        match edit {
            Edit::RemoveFile(name) => input = input.without(&name),
            Edit::Species(name, species) => drop(options.map.insert(name, species)),
            Edit::Include(names, true) => options.leave_out.retain(|name| !names.contains(name)),
            Edit::Include(names, false) => options.leave_out.extend(names),
            Edit::MinSupport(least) => options.min_support = least,
            Edit::CollapseShort(is_on) => options.min_length = is_on.then_some(MinLength::Auto),
            Edit::Sample(sets) => {
                options.sample = sets.map(|sets| sets as usize);
                // A sample is one way of choosing the sets, and balanced weights are another.
                options.balanced = sets.is_none() && options.are_for_findings;
            }
            Edit::RepeatedSpecies(is_on) => options.repeated_species = is_on,
            Edit::TreesAre(kind) => options.trees_are = kind,
            Edit::BurnIn(burn_in) => options.burn_in = burn_in,
            Edit::EstimateTrees(is_on) => {
                options.from = Some(if is_on { CountFrom::Trees } else { CountFrom::Sites })
            }
            Edit::SpeciesColumn(column) => options.species_column = column,
            Edit::TrimNames(trim) => options.trim_names = trim,
            Edit::Window(sites) => options.window = sites,
        }
        Rc::new(Self(input))
    }
}

#[function_component]
pub fn OptionsDialog(Props { bench, on_close }: &Props) -> Html {
    let draft = use_reducer(|| {
        let Some(Editable { input, study, is_saved, .. }) = bench.editable() else {
            return Draft(Input::new(vec![]));
        };
        let input =
            Input { options: study.map_or(&input.options, |study| &study.options).clone(), ..input.clone() };
        Draft(if study.is_some() && !is_saved { bench.suited_to_form(&input) } else { input })
    });
    let dialog = use_node_ref();
    let node = dialog.clone();
    use_effect_with((), move |()| drop(node.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal())));
    let Some(Editable { account, study, is_saved, .. }) = bench.editable() else { return Html::default() };
    let (unknown, options) = (Account::default(), &draft.0.options);
    let account = account.unwrap_or(&unknown);

    let edit = Callback::from({
        let draft = draft.dispatcher();
        move |edit| draft.dispatch(edit)
    });
    let node = dialog.clone();
    let close =
        Callback::from(move |()| node.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close));
    let (input, closing) = (draft.0.clone(), close.clone());
    let onsubmit = bench.does(move |bench, event: SubmitEvent| {
        event.prevent_default();
        bench.read_again(input.clone());
        closing.emit(());
    });
    html! {
        <dialog class="card" aria-label="Taxa and options" ref={dialog} onclose={on_close.reform(drop)}>
            <div class="stack">
                <h2>{ "Taxa and options" }</h2>
                if is_saved {
                    <p class="note">{ "A saved analysis holds data that are already read. To change these options, open the original files." }</p>
                }
                <form class="stack" {onsubmit}>
                    <fieldset class="stack" disabled={is_saved}>
                        { files(&draft.0, &edit) }
                        if !account.names.is_empty() { { names(account, options, &edit) } }
                        { naming(account, options, &edit) }
                        { kinds_of_data(account, options, &edit) }
                        { counting(account, options, &edit) }
                    </fieldset>
                    <div class="row">
                        <button class="primary" disabled={is_saved}>{ "Apply" }</button>
                        <button type="button" onclick={close.reform(drop)}>{ "Cancel" }</button>
                    </div>
                </form>
                <div class="row footer">
                    if !is_saved {
                        <span onclick={close.reform(drop)}>{ pick(bench, "Add data or a map…", Addition::Data) }</span>
                    }
                    if study.is_some() {
                        <Download bench={bench.clone()} label="Download the CF table" file={ExportedFile::Table} />
                        <Download bench={bench.clone()} label="The same for SNaQ.jl" file={ExportedFile::TableForSnaq} />
                    }
                </div>
            </div>
        </dialog>
    }
}

fn files(input: &Input, edit: &Callback<Edit>) -> Html {
    let item = |file: &OpenedFile| {
        let name = file.name.clone();
        let onclick = edit.reform(move |_| Edit::RemoveFile(name.clone()));
        html! {
            <li class="row spread">
                <span class="file-name">{ &file.name }</span>
                <button type="button" class="quiet" aria-label={format!("Remove {}", file.name)} {onclick}>{ "Remove" }</button>
            </li>
        }
    };
    html! { if input.files.len() > 1 { <ul class="files scrolls" aria-label="Files">{ for input.files.iter().map(item) }</ul> } }
}

fn has(account: &Account, kind: Kind) -> bool {
    account.files.iter().any(|file| file.kind == kind)
}

fn names(Account { names, missing, .. }: &Account, options: &ReadOptions, edit: &Callback<Edit>) -> Html {
    let row = |Name { name, species, .. }: &Name| {
        let (included, renamed) = (name.clone(), name.clone());
        let on_include = edit.reform(move |is_on| Edit::Include(vec![included.clone()], is_on));
        let onchange = edit.reform(move |event: Event| Edit::Species(renamed.clone(), text_of(&event)));
        let species = options.map.get(name).unwrap_or(species).clone();
        html! {
            <tr>
                <td>{ check_box(taxon(name), !options.leave_out.contains(name), on_include) }</td>
                <td><input aria-label={format!("Species of {name}")} value={species} spellcheck="false" {onchange} /></td>
                if !missing.is_empty() { { number(missing.get(name).map(|share| percent(100.0 * share)).unwrap_or_default()) } }
            </tr>
        }
    };
    let all = |label: &'static str, is_on: bool| {
        let names: Vec<String> = names.iter().map(|name| name.name.clone()).collect();
        let onclick = edit.reform(move |_| Edit::Include(names.clone(), is_on));
        html! { <button type="button" class="quiet" {onclick}>{ label }</button> }
    };
    let mut columns = vec![Column::Text("Name in the data"), Column::Text("Species")];
    columns.extend((!missing.is_empty()).then_some(Column::Number("Missing")));
    html! {
        <>
            <p class="hint">{ "Untick a name to leave it out. Names with the same species count as its individuals." }</p>
            <div class="row">{ all("Tick all", true) }{ all("Untick all", false) }</div>
            { table("Names", columns, names.iter().map(row).collect()) }
        </>
    }
}

/// How names become species: by which column of a sample sheet, and without what a pipeline has added.
fn naming(account: &Account, options: &ReadOptions, edit: &Callback<Edit>) -> Html {
    let columns: Vec<Option<String>> =
        [None].into_iter().chain(account.species_columns.iter().cloned().map(Some)).collect();
    let headings =
        columns.iter().map(|column| column.clone().unwrap_or("As the sheet shows".into())).collect();
    let column = columns.iter().position(|column| *column == options.species_column).unwrap_or(0);
    let on_column = edit.reform(move |place: usize| Edit::SpeciesColumn(columns[place].clone()));

    let applies = |trim: &Trim| {
        options.trim_names == Some(*trim) || account.names.iter().any(|own| trim.of(&own.name) != own.name)
    };
    let trims: Vec<Option<Trim>> =
        [None].into_iter().chain(Trim::candidates().filter(applies).map(Some)).collect();
    let cuts: Vec<String> = trims.iter().map(|trim| trim.map_or("nothing".into(), Trim::describe)).collect();
    let cut = trims.iter().position(|&trim| trim == options.trim_names).unwrap_or(0);
    html! {
        <>
            if account.species_columns.len() > 1 { { select("Column of the species", headings, column, on_column) } }
            if cuts.len() > 1 {
                { select("Cut off each name", cuts, cut, edit.reform(move |place: usize| Edit::TrimNames(trims[place]))) }
            }
        </>
    }
}

fn kinds_of_data(account: &Account, options: &ReadOptions, edit: &Callback<Edit>) -> Html {
    const CHOICES: [(Option<TreesAre>, &str); 3] = [
        (None, "As the files show"),
        (Some(TreesAre::Genes), "Genes, one each"),
        (Some(TreesAre::Samples), "Samples: each file is one gene’s"),
    ];
    let has = |kind: Kind| has(account, kind);
    let chosen = CHOICES.iter().position(|&(kind, _)| kind == options.trees_are).unwrap_or(0);
    let on_kind = edit.reform(|place: usize| Edit::TreesAre(CHOICES[place].0));
    let on_burn_in = edit.reform(|event: Event| Edit::BurnIn(text_of(&event).parse().ok()));
    let burn_in = options.burn_in.map(|burn_in| burn_in.to_string()).unwrap_or_default();
    html! {
        <>
            if has(Kind::GeneTrees) || has(Kind::SampledTrees) {
                { select("The trees are", CHOICES.map(|(_, words)| words.into()).into(), chosen, on_kind) }
            }
            if has(Kind::SampledTrees) {
                { field("Burn-in of each chain (such as 10%, or 500 trees)", html! {
                    <input placeholder="25%" pattern={r"\d{1,9}|0?\.\d+|\d\d?(\.\d+)? ?%"} value={burn_in} onchange={on_burn_in} />
                }) }
            }
            if has(Kind::Alignments) {
                { check_box(
                    "Estimate each locus’s gene tree, in place of counting its sites".into(),
                    options.from == Some(CountFrom::Trees) || options.from == Some(CountFrom::Auto) && !account.origins.estimated_trees.is_empty(),
                    edit.reform(Edit::EstimateTrees),
                ) }
            }
            if has(Kind::Vcf) || has(Kind::Alignments) {
                <NumberField label="Window of linked sites, in bases" value={options.window} range={1..=u32::MAX.into()}
                    when_empty="auto" onchange={edit.reform(Edit::Window)} />
            }
        </>
    }
}

fn counting(account: &Account, options: &ReadOptions, edit: &Callback<Edit>) -> Html {
    let on_support = edit.reform(|event: Event| Edit::MinSupport(text_of(&event).parse().ok()));
    let least = options.min_support.map(|least| least.to_string()).unwrap_or_default();
    html! {
        <>
            <NumberField label="Random sample of 4-taxon sets" value={options.sample.map(|sets| sets as u64)}
                range={1..=MAX_SETS as u64} when_empty="none" onchange={edit.reform(Edit::Sample)} />
            if has(account, Kind::GeneTrees) {
                { field("Collapse edges with support below (such as 70, or 0.7)", html! {
                    <input type="number" min="0" max="100" step="any" placeholder="none" value={least} onchange={on_support} />
                }) }
                { check_box("Collapse the edges of no length, which no site supports".into(), options.min_length.is_some(), edit.reform(Edit::CollapseShort)) }
                { check_box(
                    "Also count sets with two individuals of a species, which give the lengths of external edges".into(),
                    options.repeated_species,
                    edit.reform(Edit::RepeatedSpecies),
                ) }
            }
        </>
    }
}
