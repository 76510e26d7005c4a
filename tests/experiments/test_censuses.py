import gzip
import io
import sys
import threading
from collections import Counter
from fractions import Fraction
from itertools import count, repeat

import algorithms_under_test
import networkx as nx
import numpy as np
import pytest
from small_graphs import atlas, connected, graph6, sparse6

import milp_contract as mc
from milp_contract.experiments.censuses import compiled, optimising, streams
from milp_contract.experiments.censuses.unpacking import UNREAD, unpack_each

pytestmark = pytest.mark.usefixtures("few_processes")

LINES = [graph6(graph) for graph in connected(4)]
TEXT = "".join(f"{line}\n" for line in LINES)
PATH, TRIANGLE = graph6(nx.path_graph(4)), graph6(nx.cycle_graph(3))


def counts(census):
    return {(row.vertices, row.edges, row.value): row.count for row in census.rows}


def each_of(graphs, **options):
    seen = []
    mc.census(graphs, **{"beta": 1, **options}, each=lambda *words: seen.append(words))
    return seen


def test_it_counts_by_size_and_optimum_with_the_first_example():
    graphs = atlas(4)
    found = mc.census(graphs, 1, 1)
    keys = [(len(graph), len(graph.edges), mc.solve(graph, 1, 1).value) for graph in graphs]
    assert counts(found) == Counter(keys) and list(counts(found)) == sorted(set(keys))
    assert [row.example for row in found.rows] == [graph6(graphs[keys.index(key)]) for key in counts(found)]
    assert (found.graphs, found.connected, found.partial, found.notices) == (19, 10, False, ())


@pytest.mark.parametrize("written", [graph6, sparse6])
def test_unpacking_agrees_with_networkx(written):
    # sparse6 pads its last character in a special way where the size is a power of two.
    graphs = [*atlas(4), *(nx.gnm_random_graph(n, m, m) for n in (7, 8, 9, 16, 17, 32, 62) for m in (1, 2, 3, 9, 20))]
    sizes, edges, masks = *np.zeros((2, len(graphs)), np.int64), np.zeros((len(graphs), 62), np.int64)
    unpack_each(*compiled.packed([written(graph) for graph in graphs]), sizes, edges, masks)
    for graph, n, m, row in zip(graphs, sizes, edges, masks, strict=True):
        assert n != UNREAD and m == len(graph.edges)
        assert row[:n].tolist() == [sum(1 << v for v in graph[u]) for u in graph]


SAVED = {
    "plain": TEXT.encode(),
    "no last line feed": TEXT.strip().encode(),
    "header": f">>graph6<<{TEXT}".encode(),
    "header on a line of its own": f">>graph6<<\n{TEXT}".encode(),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "blanks": TEXT.replace("\n", " \n\n\t").encode(),
    "joined": "".join(f"\ufeff>>graph6<<{line}\n" for line in LINES).encode(),
    "padded": TEXT.encode() + b"\x1a",
    **{encoding: TEXT.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "gzip": gzip.compress(TEXT.encode("utf-16")),
    "joined gzip": b"".join(gzip.compress(f"{line}\n".encode()) for line in LINES) + bytes(5),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("chunk", [1, 7, 2**18])
def test_a_file_is_read_however_it_was_saved_and_arrives(form, chunk, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_BYTES", chunk)
    (path := tmp_path / "graphs.g6").write_bytes(SAVED[form])
    assert [line for block in streams.blocks_of(path, None) for line in block.lines] == LINES


def test_every_form_of_input_gives_the_same_census(tmp_path, monkeypatch):
    (path := tmp_path / "graphs.g6").write_text(TEXT)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode())))
    renamed = [nx.relabel_nodes(graph, dict(enumerate("zyxw"))) for graph in connected(4)]
    forms = [TEXT, TEXT.encode(), path, str(path), "-", io.StringIO(TEXT), TEXT.encode().split(), iter(renamed)]
    expected = mc.census(LINES, beta=1)
    assert all(mc.census(form, beta=1) == expected for form in [*forms, map(sparse6, connected(4))])
    assert counts(mc.census(nx.cycle_graph(3), beta=1)) == {(3, 3, 3): 1}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("E?", "6 vertices take 3 characters in graph6, not 1"),
        ("C~~", "4 vertices take 1 character"),
        ("C~ 6", "expected a graph"),
        ("Cé", "expected a graph"),
        (":", "expected a graph"),
        ("~", "expected a graph"),
        (":Cd:Cd", "expected a graph"),
        ("&C???", "digraph6"),
        (";Cd", "incremental"),
        (">A geng -c 4", "standard error"),
        (":~~~~~~~~", "the limit"),
    ],
)
def test_a_bad_line_is_refused_by_number(line, words, monkeypatch, tmp_path):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 5)
    (path := tmp_path / "graphs.g6").write_bytes(f"C~\r\n\r\nC~\r\n{line}\r\nC~\r\n".encode())
    with pytest.raises(mc.InputError, match=f"graphs.g6, line 4: .*{words}"):
        mc.census(path, beta=1)


@pytest.mark.parametrize(
    ("graphs", "options", "words"),
    [
        ([], {}, "no graph"),
        (b">>graph6<<\n", {}, "no graph"),
        (gzip.compress(TEXT.encode())[:-3], {}, "cut short"),
        (gzip.compress(TEXT.encode()) + b"more", {}, "damaged"),
        (b"PK\x03\x04\x14\x00\x00", {}, "not text"),
        ("absent.g6", {}, "absent.g6: cannot read it"),
        (7, {}, "must be graph6 lines"),
        (["C~", 7], {}, "item 2"),
        (LINES, {"beta": None}, "no tolerance"),
        (LINES, {"alpha": "1/2"}, "at least 1"),
        (LINES, {"workers": 0}, "workers"),
        (LINES, {"objective": "loops"}, "objective"),
        (LINES, {"out": "case.json"}, "needs one"),
    ],
)
def test_bad_input(graphs, options, words):
    with pytest.raises(mc.InputError, match=words):
        mc.census(graphs, **{"beta": 1, **options})


def test_a_line_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(streams, "LONGEST_LINE", 10)
    with pytest.raises(mc.InputError, match="line 1: it has more than 10 characters"):
        mc.census(b"?" * 11, beta=1)


def test_what_is_folded_or_ignored_has_a_notice():
    loops = nx.MultiGraph([(0, 1), (0, 1), (1, 1)])
    found = mc.census([sparse6(loops), nx.DiGraph([(0, 1), (1, 0)]), nx.Graph([(0, 1, {"weight": 5})])], beta=1)
    assert counts(found) == {(2, 1, 1): 3} and found.rows[0].example == "A_"
    assert "folded 3 loops" in found.notices[0] and "lengths of 1 graph" in found.notices[1]
    assert "weak" in mc.census(LINES, alpha=2).notices[0]


def test_large_and_hard_graphs_go_to_solve_and_keep_their_place(monkeypatch):
    monkeypatch.setattr(optimising, "MOST_STEPS", 8)
    monkeypatch.setattr(optimising, "INTERPRETED_STEPS", 8)
    lines = [TRIANGLE, graph6(nx.cycle_graph(70)), PATH, graph6(nx.cycle_graph(9)), TRIANGLE]
    assert each_of(lines, workers=3) == list(zip(lines, [3, 2, 1, 2, 3], strict=True))


@pytest.mark.parametrize(("name", "words"), [(0, "is infeasible"), (np.arange(4), "saves 0, not 1")])
def test_a_wrong_answer_of_the_search_is_an_error(name, words, monkeypatch):
    def wrong(*arguments):
        *_, values, clusters, _ = arguments
        values[:], clusters[:] = 1, name

    monkeypatch.setattr(compiled, "contract_each", wrong)
    monkeypatch.setattr(compiled.KERNELS, "loaded", False)
    with pytest.raises(mc.SolverError, match=words):
        mc.census([PATH], beta=1)


def test_stopping_keeps_a_beginning_of_an_endless_stream(monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_ITEMS", 5)
    stop, calls = threading.Event(), count(1)
    found = mc.census(repeat(TRIANGLE), beta=1, stop=stop, each=lambda *_: next(calls) == 12 and stop.set())
    assert found.partial and found.graphs == next(calls) - 1 >= 12 and "PARTIAL" in str(found)


def test_an_algorithm_that_is_always_optimal_gets_its_scope():
    found = mc.census([PATH, graph6(nx.star_graph(3)), "A_"], 2, algorithm="weak-tree")
    assert (found.weak, found.fault, found.counterexample, found.worst_ratio) == (True, None, None, 1)
    assert str(found).endswith(
        "(all connected):\n  1 graph with 2 vertices and 1 edge\n  2 graphs with 4 vertices and 3 edges"
    )


def test_the_first_fault_is_kept_and_written(tmp_path):
    def one_edge(graph, alpha, beta):
        if len(graph.edges) == 6:
            raise KeyError("dense")
        return list(graph.edges)[: 1 if len(graph) == 3 or len(graph.edges) > 3 else 3]

    lines, out = ["A_", "", TRIANGLE, PATH, "C~", TRIANGLE], tmp_path / "case.json"
    found = mc.census(lines, beta=1, algorithm=one_edge, out=out)
    results = [(row.value, row.found, row.outcome, row.count) for row in found.rows]
    assert results == [(1, 1, "optimal", 1), (3, 2, "short", 2), (1, None, "infeasible", 1), (6, None, "raised", 1)]
    assert found.fault == (3, TRIANGLE, "short", "its value is 2, and 3 is possible")
    assert (found.worst_ratio, found.counterexample.best) == (Fraction(2, 3), 3)
    assert graph6(mc.read(out).graph) == TRIANGLE and mc.read(out).beta == 1
    assert [words[1:] for words in each_of(lines[3:], algorithm=one_edge)] == [(1, "infeasible"), (6, "raised"), (3, 2)]


def test_the_instance_never_overwrites_the_graphs(tmp_path):
    (path := tmp_path / "graphs.g6").write_text(TEXT)
    with pytest.raises(mc.InputError, match="overwrite the graphs"):
        mc.census(path, beta=1, algorithm="greedy", out=path)


def test_parts_add_up_to_the_whole():
    def census(lines):
        return mc.census(lines, beta=1, algorithm=algorithms_under_test.nothing)

    lines = [*LINES, "C?"]
    assert census(lines[:1]) + census(lines[1:4]) + census(lines[4:]) == census(lines)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"alpha": "1.000000000000000000001"}, "alpha 1.000000000000000000001"),
        ({"beta": 2}, "beta 2"),
        ({"weak": True}, "weak"),
        ({"objective": "vertices"}, "vertices saved"),
        ({"algorithm": "weighted-tree"}, "no algorithm"),
        ({}, "overlap"),
    ],
)
def test_parts_that_do_not_fit_are_refused(other, words):
    with pytest.raises(mc.InputError, match=words):
        mc.census([PATH], beta=1) + mc.census([PATH], **{"beta": 1, **other})


@pytest.mark.slow
@pytest.mark.isolated
def test_several_processes_give_the_same_census_and_outlive_a_crash():
    def fragile(graph, alpha, beta):
        if len(graph.edges) >= 9:
            (algorithms_under_test.dies if len(graph.edges) == 9 else algorithms_under_test.hangs)(graph, alpha, beta)
        return algorithms_under_test.first_fit(graph, alpha, beta)

    one, three = (mc.census(connected(5), beta=1, algorithm=fragile, workers=n, timeout=2) for n in (1, 3))
    assert one == three and [row.outcome for row in one.rows[-2:]] == ["crashed", "timeout"]


def test_it_says_where_a_built_in_does_not_apply():
    (notice,) = mc.census([PATH, TRIANGLE], 1, 1, algorithm="ball-growing").notices
    assert f"ball-growing does not apply to 2 graphs, such as {PATH}: with these lengths it needs alpha >= 3" in notice
    assert mc.census([PATH, TRIANGLE], 3, 1, algorithm="ball-growing").notices == ()
