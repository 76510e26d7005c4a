"""A random graph, saved in each table and list format as people save it, is read back as itself or refused."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from saved_files import Files

import milp_contract as mc

WORDS = ["Aar", "Bex", "Cham", "Dole", "Elm", "Faido", "Gais", "Horw", "Ins", "Jona", "Kerns", "Lax", "Mels", "Nyon"]
ENDS = [("source", "target"), ("From", "To"), ("from_node_id", "to_node_id"), ("bus0", "bus1"), ("FNODE_", "TNODE_")]
ENDS += [("u", "v"), ("A", "B"), ("here", "there"), ("town_1", "town_2")]
LENGTHS = ["length", "Weight", "distance", "Distance (km)", "length_m"]
TITLES = ["Roads of the valley", "# saved by hand", "Export"]


class Saved:
    """A graph whose vertices all have an edge, and whose edges come in random order and direction."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        n = rng.randint(4, len(WORDS))
        graph = nx.random_labeled_tree(n, seed=seed)
        graph.add_edges_from(rng.sample(range(n), 2) for _ in range(rng.choice([0, 2, n])))
        self.labels = rng.choice([WORDS, range(n), range(1, n + 1), rng.sample(range(100, 999), n)])[:n]
        self.is_weighted, digits = rng.random() < 0.7, rng.choice([0, 2])
        self.edges = [
            (*rng.sample([self.labels[u], self.labels[v]], 2), f"{rng.uniform(1, 60):.{digits}f}")
            for u, v in graph.edges
        ]
        rng.shuffle(self.edges)

    def expected(self):
        return {frozenset((u, v)): Fraction(w) if self.is_weighted else 1 for u, v, w in self.edges}

    def rows(self):
        return [[u, v, w][: 2 + self.is_weighted] for u, v, w in self.edges]

    def ids(self):
        first, prefix = self.rng.choice([0, 1, 5001]), self.rng.choice(["", "", "e"])
        return [f"{prefix}{first + k}" for k in range(len(self.edges))]

    def neighbours(self, both_ways):
        around = {v: {} for v in self.labels}
        for u, v, w in self.edges:
            around[u][v] = w if self.is_weighted else "1"
            if both_ways:
                around[v][u] = around[u][v]
        return around

    def text(self, rows, separators=",;\t ", titled=True):
        separator = self.rng.choice(separators)
        cells = [[f'"{cell}"' if separator in str(cell) else str(cell) for cell in row] for row in rows]
        title = (
            [self.rng.choice(TITLES[1:] if separator == " " else TITLES)] if titled and self.rng.random() < 0.3 else []
        )
        return "\n".join(title + [separator.join(row) for row in cells]) + "\n"


def with_header(saved):
    rng, m = saved.rng, len(saved.edges)
    columns = list(zip([*rng.choice(ENDS), rng.choice(LENGTHS)], zip(*saved.rows(), strict=True), strict=False))
    extras = [
        (rng.choice(["id", "fid", "OBJECTID", "link_id", "name", "piece"]), saved.ids()),
        (rng.choice(["lanes", "class", "grp"]), [rng.randint(1, 4) for _ in range(m)]),
        (rng.choice(["street", "owner"]), [rng.choice(["Mill Lane", "High St", "Quay"]) for _ in range(m)]),
        ("WKT", [f"LINESTRING ({k} 0, {k} 1)" for k in range(m)]),
        ("slope", [f"{rng.random():.3f}" for _ in range(m)]),
    ]
    columns += rng.sample(extras, rng.randint(0, 3))
    rng.shuffle(columns)
    return saved.text(zip(*([name, *cells] for name, cells in columns), strict=True), ",;\t")


def without_header(saved):
    rows, rng = saved.rows(), saved.rng
    if saved.is_weighted and rng.random() < 0.3:
        rows = [[key, *row] for key, row in zip(saved.ids(), rows, strict=True)]
    if saved.is_weighted and rng.random() < 0.3:
        rows = [[*row, rng.choice(["road", "rail"])] for row in rows]
    if rng.random() < 0.4:
        return saved.text([[len(saved.labels), len(rows)], *rows], titled=False)
    return saved.text(rows, titled=saved.is_weighted)


def matrix(saved):
    around, labels, rng = saved.neighbours(both_ways=True), saved.labels, saved.rng
    has_index = rng.random() < 0.6
    has_header = not has_index or rng.random() < 0.7
    rows = [[u] * has_index + [around[u].get(v, 0) for v in labels] for u in labels]
    if has_header and (has_index or labels != range(1, len(labels) + 1) or rng.random() < 0.5):
        rows.insert(0, [rng.choice(["", "town"])] * has_index + list(labels))
    return saved.text(rows)


def adjacency(saved):
    saved.is_weighted, colon = False, saved.rng.choice(["", "", ":"])
    rows = [[f"{u}{colon}", *others] for u, others in saved.neighbours(saved.rng.random() < 0.5).items()]
    return saved.text(rows, " " if colon else " ,\t", titled=False)


def lgl(saved):
    lines = []
    for u, others in saved.neighbours(both_ways=False).items():
        lines += [["#", u]] * bool(others) + [[v, w][: 1 + saved.is_weighted] for v, w in others.items()]
    return saved.text(lines, " ", titled=False)


def sif(saved):
    saved.is_weighted, kind = False, saved.rng.choice(["pp", "pd", "activates", "binds"])
    rows = [[u, kind, *others] for u, others in saved.neighbours(both_ways=False).items() if others]
    return saved.text(saved.rng.choice([rows, [[u, kind, v] for u, v in saved.rows()]]), " \t", titled=False)


def tgf(saved):
    number = {label: k for k, label in enumerate(saved.labels, 1)}
    edges = [[number[u], number[v], *rest] for u, v, *rest in saved.rows()]
    return saved.text([*([k, label] for label, k in number.items()), ["#"], *edges], " ", titled=False)


def konect(saved):
    rows = [[saved.labels.index(u) + 1, saved.labels.index(v) + 1, *rest] for u, v, *rest in saved.rows()]
    saved.edges = [(f"L{row[0]}", f"R{row[1]}", w) for row, (*_, w) in zip(rows, saved.edges, strict=True)]
    saved.labels = list({end for edge in saved.edges for end in edge[:2]})
    return f"% bip {'posweighted' if saved.is_weighted else 'unweighted'}\n" + saved.text(rows, " \t", titled=False)


@pytest.mark.parametrize("graphs", [40, pytest.param(2000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("save", [with_header, without_header, matrix, adjacency, lgl, sif, tgf, konect])
def test_a_saved_graph_is_read_as_itself_or_refused(tmp_path, save, graphs):
    refused = 0
    for seed in range(graphs):
        text = save(saved := Saved(seed))
        try:
            graph = Files(tmp_path).read(text).graph
        except mc.InputError as error:
            assert "--" in str(error), f"no flag is offered for\n{text}"
            refused += 1
            continue
        found = {frozenset(ends): length for *ends, length in graph.edges(data="weight")}
        assert (set(graph), found) == (set(saved.labels), saved.expected()), text
    assert refused < graphs / 2
