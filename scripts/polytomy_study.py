#!/usr/bin/env python3
"""What a gene should add to a set that it resolves only by an edge with no length.

    pip install msprime; apt install iqtree; cargo build --release
    python3 scripts/polytomy_study.py [--data-sets N] [--first-seed S]

IQ-TREE's trees of loci with little variation are counted here in each way, and Quartweave is
given the tables.
"""

import argparse
import json
import math
import random
import re
import statistics
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import histories
from histories import Clock, Event, run

TAXA, GENES, SITES = 8, 300, 700
THETAS = (0.001, 0.002, 0.005)
NO_LENGTH = 1e-5


@dataclass(frozen=True)
class Edge:
    clade: frozenset[str]
    length: float
    # aBayes support, moved from its range of 1/3 to 1 onto 0 to 1.
    support: float


def has_length(path: list[Edge]) -> float:
    return any(edge.length >= NO_LENGTH for edge in path)


def support(path: list[Edge]) -> float:
    """As in weighted ASTRAL (Zhang and Mirarab 2022)."""
    return 1 - math.prod(1 - edge.support for edge in path)


# What a gene gives to its own quartet, and whether the rest of it is shared among all three.
WAYS: dict[str, tuple[Callable[[list[Edge]], float], bool]] = {
    "Counted, as in SNaQ": (lambda _: 1, False),
    "Dropped": (has_length, False),
    "Thirds": (has_length, True),
    "Weighted by support": (support, False),
    "By support, and the rest in thirds": (support, True),
}


def inner_edges(newick: str) -> list[Edge]:
    edges: list[Edge] = []
    open_clades: list[set[str]] = []
    for token in re.finditer(r"\(|(S\d+)|\)/?([\d.]*):([\d.e-]+)", newick):
        if token[0] == "(":
            open_clades.append(set())
        elif token[1]:
            open_clades[-1].add(token[1])
        else:
            clade = open_clades.pop()
            open_clades[-1] |= clade
            scaled = max(0.0, 1.5 * float(token[2] or 0) - 0.5)
            edges.append(Edge(frozenset(clade), float(token[3]), scaled))
    return edges


def table(genes: list[list[Edge]], way: str) -> str:
    share_of, gives_thirds = WAYS[way]
    lines = ["t1,t2,t3,t4,CF12_34,CF13_24,CF14_23,ngenes"]
    for taxa in combinations([f"S{number}" for number in range(TAXA)], 4):
        counts = [0.0, 0.0, 0.0]
        for edges in genes:
            path = [edge for edge in edges if len(edge.clade.intersection(taxa)) == 2]
            share = share_of(path) if path else 0
            if path:
                sides = [taxon in path[0].clade for taxon in taxa]
                counts[sides[1:].index(sides[0])] += share
            counts = [count + gives_thirds * (1 - share) / 3 for count in counts]
        if (total := sum(counts)) >= 1:
            lines.append(",".join([*taxa, *(str(count / total) for count in counts), str(total)]))
    return "\n".join(lines) + "\n"


def estimated_genes(events: list[Event], rng: random.Random) -> list[list[Edge]]:
    clock = Clock(events, rng.choice(THETAS), 1, rng)
    loci = histories.genealogies(events, GENES, 1, rng)
    mutated = (histories.with_mutations(locus, clock, SITES, rng) for locus in loci)
    trees = histories.iqtree([histories.fasta(own, rng) for own in mutated if own.num_sites > 0])
    return [inner_edges(line) for line in trees.splitlines()]


def study(seed: int) -> list[tuple[bool, bool, float]]:
    """For each way: whether a tree gets a reticulation, whether a hybrid is found, and the error of
    its γ in the true network."""
    rng, rows = random.Random(f"polytomies {seed}"), []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        events, truth = histories.one_hybrid(TAXA, rng, folder)
        of_network = estimated_genes(events, rng)
        of_tree = estimated_genes([event for event in events if event.share == 1], rng)

        def recipients(genes: list[list[Edge]], way: str) -> list[list[str]]:
            (folder / "table").write_text(table(genes, way))
            scan = run("fit", folder / "table", "--hmax", 1, "--runs", 2, "--threads", 1, "--json")
            found = json.loads(scan)["fits"][1]["reticulations"]
            return [own["recipient"] for own in found if own["p"] < 0.05]

        for way in WAYS:
            is_false = bool(recipients(of_tree, way))
            is_found = truth["recipient"] in recipients(of_network, way)
            refit = run("score", folder / "truth", folder / "table", "--optimize", "--json")
            gamma = histories.gamma_of(json.loads(refit)["reticulations"][0], truth)
            rows.append((is_false, is_found, gamma - truth["gamma"]))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=1000)
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        first = arguments.first_seed
        studies = list(pool.map(study, range(first, first + arguments.data_sets)))
    print("| Such a gene is | Trees with a claim | Hybrids found | Mean error of γ | Its RMS |")
    print("|---|---|---|---|---|")
    for way, rows in zip(WAYS, zip(*studies, strict=True), strict=True):
        false, found, errors = zip(*rows, strict=True)
        mean, root = statistics.mean(errors), math.sqrt(statistics.mean(e * e for e in errors))
        print(f"| {way} | {sum(false)} | {sum(found)} | {mean:+.3f} | {root:.3f} |")


if __name__ == "__main__":
    main()
