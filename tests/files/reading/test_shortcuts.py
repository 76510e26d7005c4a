"""Whatever is read at once is read as it would be line by line: the same graph and notices, or the same refusal."""

import random
import re
from fractions import Fraction

import networkx as nx
import pytest
from saved_files import Files

import milp_contract as mc
from combinatorial.problem import rationals
from combinatorial.problem.rationals import plain_decimal
from milp_contract.files.reading import assembly, blocks, numerals
from milp_contract.files.reading.formats import dimacs, metis, tntp
from milp_contract.files.reading.tables import delimited, edge_list, edges

LAYOUTS = {
    "edge list": ("", "{u} {v} {w}"),
    "named list": ("# roads\nfrom to length kind\n", "v{u}  v{v}\t{w} road"),
    "pairs": ("", "{u}\t{v}"),
    "dictionaries": ("", "{u} {v} {{'weight': {w}, 'kind': 'a b'}}"),
    "csv": ("id,source,target,length,weight2\n", "{k},v{u}, v{v},{w},{x}"),
    "quoted csv": ('"u";"v";"length";"note"\r\n', '"a {u}";"a {v}";{w};"{x}"\r'),
    "bare csv": ("", "{u},{v},{w}"),
    "dimacs": ("c roads\np sp 9 20\n", "a {u} {v} {w}"),
    "pace": ("p tw 9 20\n", "{u} {v}"),
    "tntp": ("<NUMBER OF NODES> 9\n~\tinit_node\tterm_node\tb\tlength\ttoll\t;\n", "\t{u}\t{v}\t{x}\t{w}\t0.5\t;"),
    "short tntp": ("<NUMBER OF NODES> 9\n", "{u}\t{v}\t{x}\t{w}\t{x};"),
}
DAMAGE = [
    *"\n\r\t ,;\"'(#%~<-.e0é٣\x0c\xa0_",
    "",
    "",
    "\n\n",
    "\t\t",
    "\n#",
    "\n% ",
    "\n//",
    " -> ",
    '" ',
    '""',
    "9" * 31,
]
DAMAGE += ["\nid,source,target,length,weight2", "\n,,,,", "\n;;;", "\nc 1 2 3", "\nv 1 2 3", "\n1,v9,,,", "\n~ 1 2 3 4"]
OPTIONS = [{}, {}, {}, {"weight": None}, {"negative_as_zero": True}, {"weight": "b"}]


def sample(layout, rng):
    top, row = LAYOUTS[layout]
    lengths = [lambda: rng.randint(0, 9), lambda: rng.random() ** 9, lambda: f"{rng.random():.2f}"]
    length, other = rng.choice(lengths), rng.choice([*lengths, lambda: rng.choice(["", 1, 1.0])])
    rows = (row.format(k=k, u=rng.randint(1, 9), v=rng.randint(1, 9), w=length(), x=other()) for k in range(24))
    text = "\n".join(rows) + rng.choice(["", "\n"])
    for _ in range(rng.choice([0, 1, 1, 2])):
        place = rng.choice([rng.randrange(len(text)), text.index("\n", rng.randrange(len(text) // 2))])
        text = text[:place] + rng.choice(DAMAGE) + text[place + rng.choice([0, 0, 1, 2]) :]
    return top + text


def outcome(path, options):
    try:
        file = mc.read(path, **options)
    except mc.InputError as error:
        return str(error)
    found = [(u, v, sorted(data.items())) for u, v, data in file.graph.edges(data=True)]
    return repr((file.summary, file.notices, list(file.graph.nodes(data=True)), found))


def take_no_shortcuts(patch):
    patch.setattr(edge_list, "_split_at_once", lambda piece: None)
    patch.setattr(edge_list, "_SIMPLE_DICTIONARY", re.compile("(?!)"))
    patch.setattr(delimited._Reader, "_split_at_once", lambda self, piece: None)
    patch.setattr(edges._Layout, "may_have_other_rows", lambda self, block: True)
    patch.setattr(dimacs, "_add_at_once", lambda piece, draft: False)
    patch.setattr(tntp, "_split_at_once", lambda *arguments: None)
    patch.setattr(tntp, "plain_numbers", lambda texts: [numerals.plain(numerals.Numeral(text)) for text in texts])
    patch.setattr(assembly, "plain_decimal", lambda text: None)


@pytest.mark.parametrize("files", [12, pytest.param(250, marks=pytest.mark.slow)])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_shortcuts_change_nothing(tmp_path, monkeypatch, layout, files):
    rng, refused = random.Random(layout), 0
    for _ in range(files):
        path, options = Files(tmp_path).save(text := sample(layout, rng)), rng.choice(OPTIONS)
        with monkeypatch.context() as patch:
            take_no_shortcuts(patch)
            expected = outcome(path, options)
        with monkeypatch.context() as patch:
            patch.setattr(blocks, "PIECE", rng.choice([0, 30, 100]))
            assert outcome(path, options) == expected, text
        refused += expected.startswith(str(path))
    assert 0 < refused < files


@pytest.mark.parametrize("is_known", [True, False])
def test_plain_decimals_are_exact_and_in_lowest_terms(monkeypatch, is_known):
    monkeypatch.setattr(rationals, "_HAS_KNOWN_SLOTS", is_known and rationals._HAS_KNOWN_SLOTS)
    rng = random.Random(0)
    written = [f"{rng.uniform(0, 9) ** 2:.{1 + k % 20}{style}}" for k in range(100) for style in "fe"]
    for text in ["0", "70", "5.", ".5", "007.50", "2.000", "0.0e+00", *written]:
        number, expected = plain_decimal(text), Fraction(text)
        assert (number.as_integer_ratio(), hash(number), number + 1) == (
            expected.as_integer_ratio(),
            hash(expected),
            expected + 1,
        )
        assert type(number) is (int if expected.denominator == 1 else Fraction)
    assert all(
        plain_decimal(text) is None
        for text in ["", ".", "1.2.3", "1_0", "+1", "-1", " 1", "1e3", "1.5e+09", "٣", "²", 1]
    )


def test_the_insides_of_networkx_are_known_unless_it_keeps_more(monkeypatch):
    assert assembly._has_known_layout()

    class Counting(nx.Graph):
        def add_edge(self, u, v):
            super().add_edge(u, v)
            self.edge_count = 1

    monkeypatch.setattr(nx, "Graph", Counting)
    assert not assembly._has_known_layout()


@pytest.mark.parametrize("is_known", [True, False])
def test_the_graph_is_as_networkx_would_build_it(tmp_path, monkeypatch, is_known):
    monkeypatch.setattr(assembly, "_has_known_layout", lambda: is_known)
    graph = Files(tmp_path).read("u,v,length,kind\nb,a,3,x\na,c,1,\na,b,2,y\nc,c,1,z\n").graph
    built = nx.Graph([("b", "a", {"weight": 2, "kind": "y"}), ("a", "c", {"weight": 1})])
    assert nx.utils.graphs_equal(graph, built) and list(graph.edges) == list(built.edges)
    assert graph["a"]["b"] is graph["b"]["a"] and graph.nodes["a"] is not graph.nodes["b"]


@pytest.mark.parametrize("weighted", [False, True])
def test_a_long_metis_file_is_still_told_from_a_list_of_edges(tmp_path, weighted):
    n, length = 2 * metis._MANY_LINES, " 4" if weighted else ""
    rows = "".join(f"{v % n + 1}{length} {(v - 2) % n + 1}{length}\n" for v in range(1, n + 1))
    file = Files(tmp_path).read(f"{n} {n}{' 1' if weighted else ''}\n{rows}")
    assert file.format == "metis" and file.graph.size("weight") == n * (4 if weighted else 1)
