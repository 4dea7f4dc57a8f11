"""Random histories of species, and what a study of them would give: trees, alignments or SNPs.

msprime (Baumdicker et al. 2022) draws the genealogies and the mutations, and shares no code with
Quartweave. Times are in coalescent units.
"""

import json
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msprime
import numpy
import tskit

PROGRAM = Path(__file__).parent.parent / "target/release/quartweave"
LOCI_PER_RUN = 100


@dataclass(frozen=True)
class Event:
    """Going back in time, this share of one lineage's genes moves to another."""

    time: float
    source: int
    target: int
    share: float


def run(*words: object) -> str:
    command = [str(word) for word in (PROGRAM, *words)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def count_species(events: list[Event]) -> int:
    return 1 + sum(event.share == 1 for event in events)


def newick(events: list[Event]) -> str:
    clades = {number: f"S{number}" for number in range(count_species(events))}
    for number, event in enumerate(events):
        moved = clades.pop(event.source)
        if event.share < 1:
            clades[event.source] = f"({moved})#H{number}:::{1 - event.share}"
            moved = f"#H{number}:::{event.share}"
        clades[event.target] = f"({clades[event.target]},{moved})"
    return f"{clades.popitem()[1]};"


def yule_history(species: int, h: int, rng: random.Random) -> list[Event]:
    """A pure-birth tree, whose edges are 0.4 to 1.5 long on average, with h pulses of gene flow."""
    mean_edge = rng.uniform(0.4, 1.5)
    return random_history(
        species, h, rng, lambda lineages: rng.expovariate(lineages / (2 * mean_edge)), (0.1, 0.45)
    )


def random_history(
    species: int,
    h: int,
    rng: random.Random,
    draw_wait: Callable[[int], float],
    gammas: tuple[float, float],
) -> list[Event]:
    """Joins lineages at random. `draw_wait` gives the time to the next join among so many."""
    events, alive, time = [], list(range(species)), 0.0
    with_flow = rng.sample(range(species - 3), h)
    for step in range(species - 1):
        wait = draw_wait(len(alive))
        if step in with_flow:
            recipient, donor = rng.sample(alive, 2)
            events.append(Event(time + wait / 2, recipient, donor, rng.uniform(*gammas)))
        time += wait
        source, target = rng.sample(alive, 2)
        alive.remove(source)
        events.append(Event(time, source, target, 1))
    return events


def detectable(events: list[Event], least_nodes: int, folder: Path) -> list[dict[str, Any]]:
    """The reticulations, as Quartweave describes them, if each has so many nodes and is searched
    for. Otherwise none. The network is left in the folder, as `truth`."""
    (folder / "truth").write_text(newick(events))
    (folder / "table").write_text(run("expected", folder / "truth"))
    found = json.loads(run("score", folder / "truth", folder / "table", "--json"))["reticulations"]
    are_fit = (own["cycle_size"] >= least_nodes and own["shape"] != "entangled" for own in found)
    is_whole = len(found) == sum(event.share < 1 for event in events)
    return list(found) if is_whole and all(are_fit) else []


def one_hybrid(species: int, rng: random.Random, folder: Path) -> tuple[list[Event], dict[str, Any]]:
    """A history with one reticulation of five nodes or more."""
    while True:
        events = yule_history(species, 1, rng)
        if found := detectable(events, 5, folder):
            return events, found[0]


def gamma_of(found: dict[str, Any], truth: dict[str, Any]) -> float:
    """The share that a reticulation has from the true donor, which may be its major parent."""

    def overlap(first: str, second: str) -> bool:
        return bool(set(found[first]) & set(truth[second]))

    is_swapped = overlap("donor", "major_sister") or overlap("major_sister", "donor")
    gamma = float(found["gamma"])
    return 1 - gamma if is_swapped and not overlap("donor", "donor") else gamma


def seed(rng: random.Random) -> int:
    return rng.randrange(1, 2**32)


def genealogies(
    events: list[Event], genes: int, individuals: int, rng: random.Random
) -> Iterator[Any]:
    """Independent loci. Tip i is of species i // individuals."""
    species = count_species(events)
    demography = msprime.Demography.isolated_model([1] * species)
    for event in events:
        demography.add_mass_migration(
            event.time, source=event.source, dest=event.target, proportion=event.share
        )
    yield from msprime.sim_ancestry(
        dict.fromkeys(range(species), individuals),
        demography=demography,
        ploidy=1,
        num_replicates=genes,
        random_seed=seed(rng),
    )


class Clock:
    """The substitutions that each species' ancestors gather. Each edge of the major tree is slow or
    fast at random, and the fast ones have `ratio` times the rate."""

    def __init__(self, events: list[Event], theta: float, ratio: float, rng: random.Random):
        def draw() -> float:
            return theta / (1 + ratio) * rng.choice([1, ratio])

        species = count_species(events)
        self.times = [[0.0] for _ in range(species)]
        rates = [[draw()] for _ in range(species)]
        members = {number: [number] for number in range(species)}
        for split in (event for event in events if event.share == 1):
            members[split.target] += members.pop(split.source)
            rate = draw()
            for member in members[split.target]:
                self.times[member].append(split.time)
                rates[member].append(rate)
        for times in self.times:
            times.append(times[-1] + 1000)
        self.sums = [
            numpy.concatenate([[0], numpy.cumsum(numpy.diff(times) * own)])
            for times, own in zip(self.times, rates, strict=True)
        ]

    def between(self, species: int, start: float, end: float) -> float:
        first, last = numpy.interp([start, end], self.times[species], self.sums[species])
        return float(last - first)


def with_mutations(locus: Any, clock: Clock, sites: int, rng: random.Random) -> Any:
    """Mutates a locus that has one tip for each species, under HKY."""
    tree, depths = locus.first(), numpy.zeros(locus.num_nodes)
    for node in tree.preorder()[1:]:
        parent, species = tree.parent(node), next(tree.samples(node))
        depths[node] = depths[parent] + clock.between(species, tree.time(node), tree.time(parent))
    tables = tskit.TableCollection(sites)
    tables.nodes.set_columns(flags=locus.nodes_flags, time=depths.max() - depths)
    ends = numpy.full(locus.num_edges, float(sites))
    tables.edges.set_columns(0 * ends, ends, locus.edges_parent, locus.edges_child)
    tables.sort()
    model = msprime.HKY(2, equilibrium_frequencies=[0.3, 0.2, 0.2, 0.3])
    return msprime.sim_mutations(tables.tree_sequence(), 1, model=model, random_seed=seed(rng))


def fasta(locus: Any, rng: random.Random) -> str:
    constant = "".join(rng.choices("ACGT", [3, 2, 2, 3], k=int(locus.sequence_length)))
    rows = locus.alignments(reference_sequence=constant)
    return "".join(f">S{number}\n{row}\n" for number, row in enumerate(rows))


def vcf(loci: list[Any]) -> str:
    """Each locus is a contig of its own."""
    names = [f"S{number}" for number in range(loci[0].num_samples)]
    columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *names]
    lines = ["##fileformat=VCFv4.2", "\t".join(columns)]
    for number, locus in enumerate(loci):
        for site in locus.variants():
            if len(site.alleles) > 1:
                place = [f"locus{number}", str(int(site.site.position) + 1), "."]
                alleles = [site.alleles[0], ",".join(site.alleles[1:]), ".", "PASS", ".", "GT"]
                lines.append("\t".join([*place, *alleles, *map(str, site.genotypes)]))
    return "\n".join(lines) + "\n"


def own_trees(alignments: list[str]) -> str:
    """Quartweave's own tree of each locus that has one."""
    with tempfile.TemporaryDirectory() as name:
        for number, alignment in enumerate(alignments):
            Path(name, f"{number:05}.fa").write_text(alignment)
        return run("trees", name, "--threads", 1)


def iqtree(alignments: list[str]) -> str:
    """IQ-TREE's quick tree of each locus, in their order, with aBayes support."""
    # Its time for each locus grows with their number.
    if len(alignments) > LOCI_PER_RUN:
        return iqtree(alignments[:LOCI_PER_RUN]) + iqtree(alignments[LOCI_PER_RUN:])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "loci").mkdir()
        for number, alignment in enumerate(alignments):
            (folder / "loci" / f"{number:05}.fa").write_text(alignment)
        options = ["-m", "HKY", "-fast", "-abayes", "-seed", "1", "-T", "1", "-quiet"]
        command = ["iqtree2", "-S", "loci", *options]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return (folder / "loci.treefile").read_text()
