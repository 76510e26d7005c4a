"""Whatever a file holds, each parser gives a graph or an InputError, in bounded time and memory."""

import contextlib
import random
import tracemalloc

import pytest
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from saved_files import SAMPLES, Files

import milp_contract as mc
from milp_contract.files.reading import limits, registry
from milp_contract.files.reading.formats.cnf import read_cnf

SEEDS = [
    *SAMPLES.values(),
    ("newick", "[&R] ((a:1,'b c':2)90:1,c:3);\n(a,b);"),
    ("newick", "3 1\n((a:1,(b:1)#H1:1::0.6):1,(#H1:2:9:0.4,c:1):-1e-9);"),
    ("graph6", "DQc\n:Fa@x^\n"),
    ("csv", 'sep=;\nRoads\n;u;v;length\n0;"a";b;1.234,5\n1;b;c;2,5\n'),
    ("csv", ",0,1,2\n0,a,b,1\n"),
    ("csv", "fid,here,there,km\n1,a,b,1\n2,b,c,2\n"),
    ("edgelist", "4 4\n0 1\n1 2\n2 3\n3 0\n"),
    ("edgelist", "% bip posweighted\n1 1 2\n1 2 3\n"),
    ("matrix", ",a,b,c\na,0,1,2\nb,1,0,inf\nc,2,inf,0\n"),
    ("adjlist", "a: b, c\nb: a\nc: a\n"),
    ("adjlist", "1 2 3\n2 3\n3\n"),
    ("sif", "a pp b c\nb pd c\nd\n"),
    ("pajek", '*Vertices 3 1\n1 "a" 0.1 0.2\n*Matrix\n1 2\n*Arcslist\n1 2 3\n'),
    ("mtx", "%%MatrixMarket matrix array integer skew-symmetric\n2 2\n0\n"),
    ("json", '{"graph": [], "nodes": [{"id": 1}, {"id": 0}], "links": [{"source": 0, "target": 1}]}'),
    ("dimacs", "p cnf 2 2\n1 -2 0\n2 0\n"),
    (
        "geojson",
        '{"type": "MultiLineString", "coordinates": [[[8, 4], [180, 5]], [[-180, 5], [9, 6, 1]], [[8, 4], [0, 0]]]}',
    ),
]
PIECES = [*"\n\r\t ,;:\"'()[]{}<>&#%*-./\\=e0é²٣\ud800", "null", "true", "[]", "{}", "1e999", "9" * 40, "\n\n", "&#0;"]
OPTIONS = [{}, {}, {"index": 0}, {"weight": None}, {"weight": "length"}, {"weight": "4"}, {"negative_as_zero": True}]
OPTIONS += [{"source": 2, "target": 3}, {"source": "u", "target": "v"}]
MEMORY = 2**23


@pytest.fixture(autouse=True)
def few_vertices(monkeypatch):
    """A few digits can declare millions of lone vertices, which the real limit allows."""
    monkeypatch.setattr(limits, "MAX_VERTICES", 5000)


def graph_or_input_error(path, **options):
    with contextlib.suppress(mc.InputError):
        file = mc.read(path, **options)
        assert file.summary.isprintable()
        assert all(type(vertex) in (int, str) for vertex in file.graph)
        assert all(u != v and length >= 0 and length.denominator for u, v, length in file.graph.edges(data="weight"))


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(text) + 1), rng.choice(SEEDS)[1]
        piece = rng.choice(["", rng.choice(PIECES), rng.choice(PIECES), other[rng.randrange(len(other)) :][:12]])
        text = text[:start] + piece + text[start + rng.choice([0, 1, 1, 3, 10, 1000]) :]
    return text.encode(errors="surrogatepass")


def read_damaged_copies(folder, seed, copies):
    (format, text), rng = SEEDS[seed], random.Random(seed)
    for _ in range(copies):
        path = Files(folder).save(damaged(text, rng), "damaged")
        graph_or_input_error(path, **rng.choice(OPTIONS))
        graph_or_input_error(path, format=rng.choice([format, format, rng.choice(registry.FORMATS).name]))
        if "cnf" in text:
            with contextlib.suppress(mc.InputError):
                read_cnf(path)


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_a_damaged_file_gives_a_graph_or_an_input_error(tmp_path, seed):
    read_damaged_copies(tmp_path, seed, 40)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_many_damaged_files_take_little_memory(tmp_path, seed):
    read_damaged_copies(tmp_path, seed, 600)
    tracemalloc.start()
    try:
        read_damaged_copies(tmp_path, seed, 100)
        assert tracemalloc.get_traced_memory()[1] < MEMORY
    finally:
        tracemalloc.stop()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_long_repetitions_end(tmp_path, seed):
    """A parser or a pattern that takes quadratic time would need hours for these."""
    (format, text), rng = SEEDS[seed], random.Random(seed)
    for _ in range(12):
        start = rng.randrange(len(text))
        piece = rng.choice([rng.choice(PIECES), text[start : start + rng.randint(1, 8)]])
        content = text[:start] + piece * (100_000 // len(piece)) + text[start:]
        path = Files(tmp_path).save(content.encode(errors="surrogatepass"), "long")
        graph_or_input_error(path)
        graph_or_input_error(path, format=format)


@examples(40)
@given(st.binary(max_size=60) | st.text(max_size=60).map(str.encode))
def test_any_bytes_give_a_graph_or_an_input_error(tmp_path, data):
    path = Files(tmp_path).save(data)
    for format in (None, *(format.name for format in registry.FORMATS)):
        graph_or_input_error(path, format=format)
