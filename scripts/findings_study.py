#!/usr/bin/env python3
"""Whether what `infer` and `test` say of random networks is true as often as they claim.

    pip install msprime; cargo build --release
    python3 scripts/findings_study.py [--data-sets N] [--first-seed S]

The data are kept in target/tmp/findings, and used again. No rule was chosen on the seeds from
2000 on.
"""

import argparse
import csv
import json
import random
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import histories
from histories import PROGRAM, Clock, Event, run

FOLDER = PROGRAM.parent.parent / "tmp/findings"
GENES = 300
# A search of so few taxa seldom needs more.
EFFORT = ("--runs", 1, "--threads", 1)


def draw_truth(rng: random.Random, folder: Path) -> tuple[list[Event], list[dict[str, Any]]]:
    """8 to 12 taxa, with one or two reticulations of four nodes or more."""
    while True:
        h = rng.choice([1, 1, 2])
        events = histories.yule_history(rng.randint(8, 12), h, rng)
        if found := histories.detectable(events, 4, folder):
            return events, found


def simulate(events: list[Event], is_estimated: bool, rng: random.Random) -> str:
    loci = list(histories.genealogies(events, GENES, 1, rng))
    if is_estimated:
        clock = Clock(events, 0.02, 1, rng)
        mutated = (histories.with_mutations(locus, clock, 500, rng) for locus in loci)
        return histories.own_trees([histories.fasta(locus, rng) for locus in mutated])
    names = {tip: f"S{tip}" for tip in range(loci[0].num_samples)}
    return "".join(locus.first().as_newick(node_labels=names) + "\n" for locus in loci)


def judge_finding(finding: dict[str, Any], truth: list[dict[str, Any]]) -> Counter[str]:
    same = [own for own in truth if own["recipient"] == finding["recipient"]]
    ours = set(finding["recipient"])
    is_nested = any(ours <= set(t["recipient"]) or ours >= set(t["recipient"]) for t in truth)
    is_clear = finding["direction_is_clear"]
    tally = Counter(findings=1, clear=is_clear)
    tally.update(clear_and_same=is_clear and bool(same), clear_and_nested=is_clear and is_nested)
    for own in same:
        low, high = finding["gamma_interval"]
        tally.update(intervals=1, held=low <= histories.gamma_of(own, finding) <= high)
    return tally


def test_hypotheses(saved: Path, truth: list[dict[str, Any]], rng: random.Random) -> Counter[str]:
    """The true hybrid, and two false ones: a taxon beside it, and it with a wrong parent."""

    def accepts(*question: str) -> bool:
        return bool(json.loads(run("test", saved, *question, *EFFORT, "--json"))["p"] < 0.05)

    own, taxa = truth[0], json.loads(run("infer", saved, "--json"))["newick"].count("S")
    hybrid = ",".join(own["recipient"])
    tally = Counter(true=1, true_accepted=accepts("--hybrid", hybrid))
    suspect = rng.choice(own["donor"] + own["major_sister"])
    if all(other["recipient"] != [suspect] for other in truth):
        tally.update(false=1, false_accepted=accepts("--hybrid", suspect))
    involved = own["recipient"] + own["donor"] + own["major_sister"]
    if strangers := [f"S{number}" for number in range(taxa) if f"S{number}" not in involved]:
        parents = own["major_sister"][0], rng.choice(strangers)
        tally.update(false=1, false_accepted=accepts("--hybrid", hybrid, "--parents", *parents))
    return tally


def study(is_estimated: bool, seed: int) -> Counter[str]:
    rng, path = random.Random(f"{is_estimated} {seed}"), FOLDER / f"{is_estimated}-{seed}.tre"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        events, truth = draw_truth(rng, folder)
        if not path.exists():
            path.write_text(simulate(events, is_estimated, rng))
        answer = json.loads(run("infer", path, *EFFORT, "--json", "--out", folder / "out"))
        tally = Counter(reticulations=len(truth))
        for finding in answer["findings"]:
            tally.update(judge_finding(finding, truth))
        saved = folder / "out/analysis.json"
        tally.update(test_hypotheses(saved, truth, random.Random(seed)))
        rejects = json.loads(run("test", saved, "--network", folder / "truth", *EFFORT, "--json"))
        tally.update(networks=1, networks_rejected=rejects["p"] < 0.05)
    return tally


def ranking(seed: int) -> float:
    """How often a gene from the donor scores above one from the other parent, for one hybrid."""
    rng = random.Random(f"ranking {seed}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        splits = [Event(1, 0, 1, 1), Event(1, 2, 3, 1), Event(2, 1, 4, 1), Event(2, 3, 5, 1)]
        splits += [Event(3, 4, 5, 1), Event(4, 5, 6, 1)]
        from_donor = GENES * 3 // 10
        # Moving all of a taxon's genes to its donor makes the donor's tree.
        donors = [Event(0.5, 0, 2, 1), *splits[1:]]
        names = {tip: f"S{tip}" for tip in range(7)}
        loci = [
            *histories.genealogies(donors, from_donor, 1, rng),
            *histories.genealogies(splits, GENES - from_donor, 1, rng),
        ]
        trees = (locus.first().as_newick(node_labels=names) + "\n" for locus in loci)
        (folder / "genes.tre").write_text("".join(trees))
        run("infer", folder / "genes.tre", *EFFORT, "--out", folder / "out")
        with (folder / "out/genes.csv").open() as file:
            scores = [float(row["finding_1"]) for row in csv.DictReader(file)]
    pairs = [ours > theirs for ours in scores[:from_donor] for theirs in scores[from_donor:]]
    return sum(pairs) / len(pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=2000)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.data_sets)
    FOLDER.mkdir(parents=True, exist_ok=True)
    rows = {
        "Findings, of the true reticulations": ("findings", "reticulations"),
        "Intervals that hold the true γ": ("held", "intervals"),
        "Directions called clear": ("clear", "findings"),
        "Of those, with the true recipient": ("clear_and_same", "clear"),
        "Or with a clade inside it or round it": ("clear_and_nested", "clear"),
        "False hypotheses accepted": ("false_accepted", "false"),
        "True hybrids accepted": ("true_accepted", "true"),
        "True networks rejected": ("networks_rejected", "networks"),
    }
    with ProcessPoolExecutor() as pool:
        columns: list[Counter[str]] = [
            sum(pool.map(partial(study, is_estimated), seeds), Counter())
            for is_estimated in (False, True)
        ]
        ranked = list(pool.map(ranking, seeds[:10]))
    print("| | True gene trees | Estimated from 500 sites |\n|---|---|---|")
    for title, (part, whole) in rows.items():
        print(f"| {title} | " + " | ".join(f"{own[part]} of {own[whole]}" for own in columns) + " |")
    print(f"\nA gene from the donor outranks another {sum(ranked) / len(ranked):.1%} of the time.")


if __name__ == "__main__":
    main()
