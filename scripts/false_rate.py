#!/usr/bin/env python3
"""How often data from a tree, with no gene flow at all, get a reticulation.

    pip install msprime; apt install iqtree; cargo build --release
    python3 scripts/false_rate.py [--data-sets N] [--first-seed S] [KIND...]

The data are kept in target/tmp/false-rate, and used again. No rule was chosen on the seeds from
1000 on.
"""

import argparse
import json
import random
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import histories
from histories import PROGRAM, Clock, Event, count_species, genealogies, run

FOLDER = PROGRAM.parent.parent / "tmp/false-rate"
SMALL = [(taxa, genes) for taxa in range(8, 13) for genes in (100, 100, 200, 300, 500)]
MIDDLING = [(8, 1000), (10, 1000), (14, 300), (16, 100), (20, 200), (24, 100)]
LARGE = [(8, 5000), (10, 2000), (16, 1000), (32, 200), (50, 100), (100, 100), (200, 100)]
# The taxa and the genes of each 100 data sets.
SIZES = 3 * (SMALL + MIDDLING) + LARGE
# Past this many taxa, equal weights get a sample of the sets.
MOST_TAXA_FOR_ALL_SETS = 32

Simulation = Callable[[list[Event], int, random.Random], str]


def true_trees(
    events: list[Event],
    genes: int,
    rng: random.Random,
    keep: Callable[[int], list[int]],
    individuals: int = 1,
) -> str:
    """`keep` gives the tips of each gene. The trees have no lengths."""
    lines = []
    for number, locus in enumerate(genealogies(events, genes, individuals, rng)):
        tips = keep(number)
        if len(tips) >= 4:
            names = {place: f"S{tip // individuals}" for place, tip in enumerate(tips)}
            tree = locus.simplify(tips).first()
            lines.append(tree.as_newick(node_labels=names, include_branch_lengths=False) + "\n")
    return "".join(lines)


def complete(events: list[Event], genes: int, rng: random.Random) -> str:
    return true_trees(events, genes, rng, lambda _: list(range(count_species(events))))


def rare_taxa(events: list[Event], genes: int, rng: random.Random) -> str:
    species = range(count_species(events))
    rare = rng.sample(species, rng.choice([1, 2]))
    genes_of = {own: rng.sample(range(genes), rng.choice([1, 2, 5, 10, 15, 30])) for own in rare}

    def keep(gene: int) -> list[int]:
        return [own for own in species if own not in genes_of or gene in genes_of[own]]

    return true_trees(events, genes, rng, keep)


def missing(events: list[Event], genes: int, rng: random.Random) -> str:
    species, share = range(count_species(events)), rng.uniform(0.3, 0.7)
    return true_trees(events, genes, rng, lambda _: [s for s in species if rng.random() > share])


def missing_by_clade(events: list[Event], genes: int, rng: random.Random) -> str:
    """The tree is cut into clades of about two species, and a gene has or lacks each whole."""
    clades = {number: [number] for number in range(count_species(events))}
    for event in events[: len(events) // 2]:
        clades[event.target] += clades.pop(event.source)
    share = rng.uniform(0.3, 0.7)

    def keep(_: int) -> list[int]:
        return [own for clade in clades.values() if rng.random() > share for own in clade]

    return true_trees(events, genes, rng, keep)


def several_individuals(events: list[Event], genes: int, rng: random.Random) -> str:
    """One to three of each species, of which a gene lacks a fifth."""
    species = range(count_species(events))
    tips = [3 * own + number for own in species for number in range(rng.randint(1, 3))]
    return true_trees(events, genes, rng, lambda _: [t for t in tips if rng.random() > 0.2], 3)


def estimated(
    events: list[Event],
    genes: int,
    rng: random.Random,
    theta: float,
    sites: int,
    ratio: float,
    estimate: Callable[[list[str]], str] = histories.iqtree,
) -> str:
    clock, loci = Clock(events, theta, ratio, rng), genealogies(events, genes, 1, rng)
    mutated = (histories.with_mutations(locus, clock, sites, rng) for locus in loci)
    # IQ-TREE refuses a locus with no variation.
    return estimate([histories.fasta(own, rng) for own in mutated if own.num_sites > 0])


def snps(events: list[Event], genes: int, rng: random.Random) -> str:
    clock = Clock(events, rng.choice([0.002, 0.01, 0.04]), 3, rng)
    loci = genealogies(events, genes, 1, rng)
    return histories.vcf([histories.with_mutations(locus, clock, 150, rng) for locus in loci])


@dataclass(frozen=True)
class Kind:
    title: str
    simulate: Simulation


KINDS = {
    "complete": Kind("Complete", complete),
    "rare": Kind("One or two taxa in only 1 to 30 genes", rare_taxa),
    "missing": Kind("30% to 70% missing", missing),
    "clades": Kind("30% to 70% missing, by clade", missing_by_clade),
    "individuals": Kind("One to three individuals of each species", several_individuals),
    "flat": Kind(
        "Little variation, by IQ-TREE", partial(estimated, theta=0.002, sites=700, ratio=1)
    ),
    "rates": Kind(
        "Short loci with threefold rates, by IQ-TREE",
        partial(estimated, theta=0.036, sites=200, ratio=3),
    ),
    "own": Kind(
        "The same, by Quartweave's own gene trees",
        partial(estimated, theta=0.036, sites=200, ratio=3, estimate=histories.own_trees),
    ),
    "snps": Kind("SNPs with threefold rates", snps),
}


def data_set(name: str, seed: int) -> tuple[str, int]:
    """Its file, and its number of taxa."""
    (taxa, genes), path = SIZES[seed % len(SIZES)], FOLDER / f"{name}-{seed}"
    rng = random.Random(f"{name} {seed}")
    if not path.exists():
        path.write_text(KINDS[name].simulate(histories.yule_history(taxa, 0, rng), genes, rng))
    return str(path), taxa


def stands_out(scan: dict[str, Any]) -> bool:
    return any(own["p"] < 0.05 for fit in scan["fits"] for own in fit["reticulations"])


def claims(name: str, seed: int) -> list[bool]:
    """Whether any p is below 0.05: in a short scan with equal weights, and in all of `infer`."""
    path, taxa = data_set(name, seed)
    sample = ["--sample", 10_000] if taxa > MOST_TAXA_FOR_ALL_SETS else []
    scan = run("fit", path, *sample, "--hmax", 2, "--runs", 1, "--threads", 1, "--json")
    answer = run("infer", path, "--threads", 1, "--json")
    return [stands_out(json.loads(scan)), bool(json.loads(answer)["findings"])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=KINDS, metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--data-sets", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=1000)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.data_sets)
    FOLDER.mkdir(parents=True, exist_ok=True)
    print("| The data | Data sets | False, equal weights | False, `infer` |")
    print("|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for name in arguments.kinds:
            rows = list(pool.map(partial(claims, name), seeds))
            cells = KINDS[name].title, len(rows), *map(sum, zip(*rows, strict=True))
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
