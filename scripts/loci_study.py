#!/usr/bin/env python3
"""How variable loci must be before their gene trees serve `infer` better than their sites.

    pip install msprime; cargo build --release
    python3 scripts/loci_study.py [--data-sets N] [--first-seed S]

Each network has one hybrid. In every other one, some lineages have three times the rate.
"""

import argparse
import json
import random
import statistics
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import histories
from histories import Clock, run

TAXA, LOCI, THETA = 10, 500, 0.02
LENGTHS = (12, 25, 50, 100, 250)
SOURCES = ("trees", "sites")


def informative_sites(fasta: str) -> int:
    columns = zip(*fasta.splitlines()[1::2], strict=True)
    return sum(sum(count > 1 for count in Counter(column).values()) > 1 for column in columns)


def study(sites: int, seed: int) -> tuple[float, Counter[str]]:
    """The informative sites for each inner edge of the median locus, and what each source finds."""
    rng = random.Random(f"loci {seed}")
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        events, truth = histories.one_hybrid(TAXA, rng, folder)
        clock = Clock(events, THETA, [1, 3][seed % 2], rng)
        loci = histories.genealogies(events, LOCI, 1, rng)
        texts = [histories.fasta(histories.with_mutations(own, clock, sites, rng), rng) for own in loci]
        (folder / "loci").mkdir()
        for number, text in enumerate(texts):
            (folder / "loci" / f"{number:05}.fa").write_text(text)
        for source in SOURCES:
            options = "--from", source, "--runs", 1, "--threads", 1, "--json"
            for finding in json.loads(run("infer", folder / "loci", *options))["findings"]:
                is_right = finding["recipient"] == truth["recipient"]
                tally[source + (" right" if is_right else " wrong")] += 1
    return statistics.median(map(informative_sites, texts)) / (TAXA - 3), tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-sets", type=int, default=30)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.data_sets)
    columns = [f"{source} {outcome}" for outcome in ("right", "wrong") for source in SOURCES]
    print("| Sites | Informative, for each edge | " + " | ".join(columns) + " |\n" + "|---" * 6 + "|")
    with ProcessPoolExecutor() as pool:
        for sites in LENGTHS:
            per_edge, tallies = zip(*pool.map(partial(study, sites), seeds), strict=True)
            total: Counter[str] = sum(tallies, Counter())
            cells = sites, f"{statistics.median(per_edge):.2f}", *(total[own] for own in columns)
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
