"""Remakes every instance in this folder, and the index, byte for byte: `.venv/bin/python instances/make.py`."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

import networkx as nx

import milp_contract as mc
from combinatorial import gadgets
from combinatorial.families import cycle, geometric, grid, path, random_graph, tree, with_random_lengths
from milp_contract.text.atomic import write_text
from milp_contract.text.instance_text import instance_text

FOLDER = Path(__file__).parent

# Where an optimum may come from: what the file says, and the (method, engine) pairs that must all prove it.
Routes = tuple[str, list[tuple[str, str]]]
POLYNOMIAL: Routes = ("polynomial algorithm", [("combinatorial", "cpsat")])
EXHAUSTIVE: Routes = ("exhaustive search", [("exhaustive", "cpsat")])
TWO_MODELS: Routes = ("cuts on cpsat and distance on highs agree", [("cuts", "cpsat"), ("distance", "highs")])
TWO_ENGINES: Routes = ("cuts on cpsat and cuts on highs agree", [("cuts", "cpsat"), ("cuts", "highs")])

INDEX_HEAD = """\
# Instances

Small instances with known optima, all made by this project's generators. `.venv/bin/python instances/make.py`
remakes them and this index, byte for byte. The tests solve them all.

Each file stores its tolerance, so `milp-contract solve instances/NAME.json` needs no flags. Its `known` holds the
optimum and where that comes from; the solver never reads it. The theorems are listed in
[docs/paper.md](../docs/paper.md). [hard/](hard/README.md) has instances whose proof takes longer, and
[open/](open/README.md) some whose optimum is not known.

| instance | vertices | edges | α | β | weak | optimum | source |
|---|--:|--:|--:|--:|---|--:|---|
"""


@dataclass(frozen=True)
class Entry:
    name: str
    graph: nx.Graph
    alpha: Fraction
    beta: Fraction
    weak: bool
    routes: Routes | None  # None if a theorem gives the optimum
    gadget: gadgets.Gadget | None = None

    def known(self) -> dict[str, Any]:
        if self.routes is None:
            assert self.gadget and self.gadget.value == self.gadget.bound, f"{self.name} needs a route to its optimum"
            return self.gadget.known
        source, pairs = self.routes
        results = [
            mc.solve(self.graph, self.alpha, self.beta, weak=self.weak, method=method, engine=engine)
            for method, engine in pairs
        ]
        value = results[0].value
        if any((result.value, result.bound) != (value, value) for result in results):
            raise SystemExit(f"{self.name}: the routes disagree: {results}")
        if self.routes is TWO_ENGINES and any(result.engine is None for result in results):
            raise SystemExit(f"{self.name}: it needs no engine, so two engines are one route")
        if self.gadget:
            if not self.gadget.value <= value <= self.gadget.bound:
                raise SystemExit(f"{self.name}: the optimum {value} contradicts {self.gadget.source}")
            source += f"; from {self.gadget.value} to {self.gadget.bound} by {self.gadget.source}"
        return {"value": value, "bound": value, "source": source}

    def text(self, known: dict[str, Any]) -> str:
        return instance_text(self.graph, name=self.name, alpha=self.alpha, beta=self.beta, weak=self.weak, known=known)

    def row(self, known: dict[str, Any]) -> str:
        sizes = len(self.graph), self.graph.number_of_edges()
        cells = f"[{self.name}]({self.name}.json)", *sizes, self.alpha, self.beta, "yes" if self.weak else "no"
        return f"| {' | '.join(map(str, (*cells, known['value'], known['source'])))} |\n"


def plain(name: str, graph: nx.Graph, alpha: str | int, beta: str | int, routes: Routes) -> Entry:
    return Entry(name, graph, Fraction(alpha), Fraction(beta), name.endswith("-weak"), routes)


def reduced(name: str, gadget: gadgets.Gadget, routes: Routes | None = None) -> Entry:
    return Entry(name, gadget.graph, gadget.alpha, gadget.beta, gadget.weak, routes, gadget)


def family_entries() -> Iterator[Entry]:
    def weighted(graph: nx.Graph, longest: int = 9) -> nx.Graph:
        return with_random_lengths(graph, longest, seed=1)

    def in_thirds_from_zero(graph: nx.Graph) -> nx.Graph:
        graph = weighted(graph, 5)
        for *_, data in graph.edges(data=True):
            data["weight"] = Fraction(data["weight"] - 1, 3)
        return graph

    yield plain("path-1", path(1), 2, 1, EXHAUSTIVE)
    yield plain("path-2-weak", path(2), 2, 1, EXHAUSTIVE)
    yield plain("path-30", path(30), "3/2", 2, POLYNOMIAL)
    yield plain("path-30-small-beta", path(30), 3, "1/2", POLYNOMIAL)
    yield plain("path-40-lengths", weighted(path(40)), "5/4", 6, POLYNOMIAL)
    yield plain("path-40-lengths-weak", weighted(path(40)), 2, 0, POLYNOMIAL)
    yield plain("cycle-4", cycle(4), 1, 1, POLYNOMIAL)
    yield plain("cycle-31", cycle(31), "3/2", 2, POLYNOMIAL)
    yield plain("cycle-12-weak", cycle(12), 2, 0, EXHAUSTIVE)
    yield plain("cycle-14-lengths", weighted(cycle(14), 99), 1, 150, EXHAUSTIVE)
    yield plain("cycle-30-lengths", weighted(cycle(30)), "5/4", 8, TWO_MODELS)
    yield plain("tree-50-additive", tree(50, 1), 1, 5, POLYNOMIAL)
    yield plain("tree-40-lengths", weighted(tree(40, 2)), "4/3", 7, POLYNOMIAL)
    yield plain("tree-40-lengths-weak", weighted(tree(40, 2)), "4/3", 3, POLYNOMIAL)
    yield plain("tree-200-lengths", weighted(tree(200, 3), 99), "11/10", 120, POLYNOMIAL)
    yield plain("tree-200-lengths-weak", weighted(tree(200, 3), 99), 2, 0, POLYNOMIAL)
    yield plain("grid-3x3", grid(3, 3), 2, 1, EXHAUSTIVE)
    yield plain("grid-3x3-beta-zero", grid(3, 3), 3, 0, EXHAUSTIVE)
    yield plain("grid-3x4-weak", grid(3, 4), 3, 0, EXHAUSTIVE)
    yield plain("grid-3x4-zero-lengths", in_thirds_from_zero(grid(3, 4)), "4/3", "1/2", EXHAUSTIVE)
    yield plain("grid-4x4-additive", grid(4, 4), 1, 2, TWO_ENGINES)
    yield plain("grid-5x5", grid(5, 5), "3/2", 1, TWO_ENGINES)
    yield plain("grid-6x6-loose", grid(6, 6), 2, 1, TWO_ENGINES)
    yield plain("grid-4x5-additive", grid(4, 5), 1, 3, TWO_ENGINES)
    yield plain("grid-4x5-weak", grid(4, 5), 2, 0, TWO_ENGINES)
    yield plain("grid-6x6-lengths", weighted(grid(6, 6)), "5/4", 3, TWO_MODELS)
    yield plain("random-5-complete", weighted(random_graph(5, 10)), 1, 3, EXHAUSTIVE)
    yield plain("random-9-huge-lengths", weighted(random_graph(9, 14, 1), 10**20), "3/2", 4 * 10**19, EXHAUSTIVE)
    yield plain("random-10-weak", weighted(random_graph(10, 15, 2)), 2, 1, EXHAUSTIVE)
    yield plain("random-12-two-components-weak", nx.disjoint_union(cycle(7), random_graph(5, 6)), 2, 1, EXHAUSTIVE)
    yield plain("random-14", weighted(random_graph(14, 22, 3)), "3/2", 3, TWO_MODELS)
    yield plain("random-20-additive", random_graph(20, 30, 4), 1, 2, TWO_ENGINES)
    yield plain("random-40", weighted(random_graph(40, 70, 5)), "5/4", 3, TWO_MODELS)
    yield plain("random-30-weak", weighted(random_graph(30, 45, 6)), "3/2", 0, TWO_MODELS)
    yield plain("geometric-10", geometric(10, 1), "3/2", 60, EXHAUSTIVE)
    yield plain("geometric-15", geometric(15, 2), "5/4", 80, TWO_MODELS)
    yield plain("geometric-12-weak", geometric(12, 3), 2, 0, TWO_MODELS)
    yield plain("geometric-40-weak", geometric(40, 4), 2, 0, TWO_ENGINES)
    yield plain("geometric-60", geometric(60, 5), "5/4", 60, TWO_ENGINES)
    yield plain("geometric-150", geometric(150, 6), "11/10", 50, TWO_ENGINES)


def gadget_entries() -> Iterator[Entry]:
    drawn = gadgets.random_gadget
    every_clause = [list(signs) for signs in product((1, -1), (2, -2), (3, -3))]

    yield reduced("partition-3-yes", gadgets.partition([3, 1, 2]))
    yield reduced("partition-3-no", gadgets.partition([1, 1, 4]))
    yield reduced("partition-4-equal-numbers", gadgets.partition([7] * 4, equal_counts=True))
    yield reduced("partition-6-no-weak", gadgets.partition([1, 1, 1, 1, 1, 5], equal_counts=True, weak=True))
    yield reduced("partition-6-yes-weak", gadgets.partition([9, 1, 5, 4, 8, 3], equal_counts=True, weak=True))
    yield reduced("partition-10", drawn("partition", 10, 1))
    yield reduced("clique-petersen", gadgets.clique(nx.petersen_graph()))
    yield reduced("clique-20", drawn("clique", 20, 1))
    yield reduced("clique-40", drawn("clique", 40, 2))
    yield reduced("bipartite-clique-3", gadgets.bipartite_clique(cycle(3)), EXHAUSTIVE)
    yield reduced("bipartite-clique-8", drawn("bipartite-clique", 8, 1), TWO_ENGINES)
    yield reduced("sat-3-yes-weak", gadgets.sat(every_clause[1:]))
    yield reduced("sat-3-no-weak", gadgets.sat(every_clause))
    yield reduced("sat-3-girth-9-weak", gadgets.sat([[1, -2, 3], [-1, 2, -3]], girth=9))
    yield reduced("sat-2-short-clauses-weak", gadgets.sat([[1, 2], [-1, -2]]))
    yield reduced("independent-set-petersen-weak", gadgets.independent_set(nx.petersen_graph()))
    yield reduced("independent-set-grid-weak", gadgets.independent_set(grid(4, 5)))
    yield reduced("independent-set-25-weak", drawn("independent-set", 25, 1))
    yield reduced("high-girth-petersen", gadgets.high_girth(nx.petersen_graph()), EXHAUSTIVE)
    yield reduced("high-girth-20", drawn("high-girth", 20, 1, k=3), TWO_ENGINES)
    yield reduced("layered-4x2", gadgets.layered(4, 2, k=1), EXHAUSTIVE)
    yield reduced("layered-7x2", gadgets.layered(7, 2))
    yield reduced("layered-6x3", gadgets.layered(6, 3, k=3))


def entries() -> list[Entry]:
    return [*family_entries(), *gadget_entries()]


def files(proved: list[tuple[Entry, dict[str, Any]]]) -> dict[str, str]:
    """The text of each file by its name, from each entry and what is known of it."""
    index = INDEX_HEAD + "".join(entry.row(known) for entry, known in proved)
    return {f"{entry.name}.json": entry.text(known) for entry, known in proved} | {"README.md": index}


def main() -> None:
    proved = []
    for entry in entries():
        known = entry.known()
        print(f"{entry.name}: {known['value']} ({known['source']})", flush=True)
        proved.append((entry, known))
    for name, text in files(proved).items():
        write_text(FOLDER / name, text)


if __name__ == "__main__":
    main()
