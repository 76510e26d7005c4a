"""What holds for every format: decoding, the summary, the limits, and no failure but an InputError."""

import gc
import gzip
import io
import sys
import tracemalloc

import pytest
from saved_files import GRAPHML, PATH, SAMPLES, Files, lengths

import milp_contract as mc
from milp_contract.files.reading import limits


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


SAVED = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CRLF twice": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n \n", 1) + "\n\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "code fence": lambda text: f"```text\n{text}```\n".encode(),
    "Ctrl-Z": lambda text: text.encode() + b"\x1a",
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("sample", SAMPLES)
def test_the_content_alone_gives_the_graph_however_it_was_saved(files, sample, saved):
    format, text = SAMPLES[sample]
    file = files.read(SAVED[saved](text))
    assert (file.format, sorted(file.graph), lengths(file.graph)) == (format, [1, 2, 3, 4], PATH)


@pytest.mark.parametrize("sample", ["csv", "dimacs", "stp", "tntp", "gml", "pajek", "mtx"])
@pytest.mark.parametrize("case", [str.upper, str.lower])
def test_letter_case_does_not_matter(files, sample, case):
    assert files.lengths(case(SAMPLES[sample][1])) == PATH


@pytest.mark.parametrize("sample", SAMPLES)
def test_format_and_unit_lengths_can_be_asked_for(files, sample):
    format, text = SAMPLES[sample]
    assert files.lengths(text, "misnamed.g6", format=format.upper(), weight=None) == dict.fromkeys(PATH, 1)


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize(("bad", "cause"), [("-7", "negative"), ("NaN", "NaN"), ("7e9999", "exponent")])
def test_a_bad_length_is_refused_with_its_edge(files, sample, bad, cause):
    message = files.refusal(SAMPLES[sample][1].replace("7", bad), "roads")
    assert message.startswith("roads") and cause in message and ("(2, 3)" in message or "(3, 2)" in message)


@pytest.mark.parametrize("sample", ["edgelist", "dimacs", "stp", "tntp", "gml", "graphml", "metis", "mtx"])
def test_a_file_that_is_cut_short_is_refused(files, sample):
    format, text = SAMPLES[sample]
    last_edge = text.index("7")
    assert "cut short" in files.refusal(text[: text.rfind("\n", 0, last_edge) + 1], format=format)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(SAMPLES["stp"][1].encode()))))
    file = mc.read("-")
    assert lengths(file.graph) == PATH and file.summary.startswith("standard input: STP")


def test_windows_code_pages(files):
    file = files.read("Zürich,Genève,1\n".encode("cp1252") + "Zürich,Köln,2\n".encode())
    assert set(file.graph) == {"Zürich", "Genève", "Köln"} and "Windows-1252" in file.summary
    assert files.read("Омск,Шилки,1\nШилки,Орёл,2\n".encode("cp1251")).graph.number_of_nodes() == 3
    declared = GRAPHML.replace("UTF-8", "windows-1251").replace('"4"', '"Омск"')
    assert "Омск" in files.read(declared.encode("cp1251")).graph


def test_the_summary_says_what_was_read_and_folded(files):
    file = files.read("from,to,Length,name\na,b,3,long\nb,a,2,short\nb,c,1,\nd,d,1,\n", "roads.csv.gz")
    assert file.summary.endswith(
        "roads.csv.gz: CSV, 4 vertices, 2 edges; ends from 'from' and 'to'; lengths from column 'Length'; "
        "folded 1 loop and 1 parallel edge or opposite arc"
    )
    assert file.graph["a"]["b"] == {"weight": 2, "name": "short"}
    assert (file.name, file.alpha, file.beta, file.weak, file.known) == ("roads", None, None, None, None)


def test_the_graph_has_one_length_and_can_be_solved(files):
    text = "u,v,length,Weight\n1,2,1,50\n2,3,9,60\n"
    assert "'length' or 'Weight'" in (message := files.refusal(text)) and "--weight" in message
    graph = files.read(text, weight="LENGTH").graph
    assert graph[1][2] == {"weight": 1, "original_Weight": "50"}
    assert mc.solve(graph, alpha=1, beta=1).edges == [(1, 2)]
    assert "no edge has a value named 'km'" in files.refusal(text, weight="km")


def test_escape_codes_do_not_reach_the_terminal(files):
    red = "\x1b[31m"
    texts = [
        files.read(f"source,target,{red}\na,b,1\n", f"{red}.csv", weight=red).summary,
        files.refusal(f"source,target,{red}\n{red},b,\x9b\n", f"{red}.csv", weight=red),
    ]
    assert all(text.isprintable() and "\\x1b[31m" in text for text in texts)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"# only a comment\n", "no graph"),
        (b"PK\x03\x04...", "workbook"),
        (b"1 2\n2 \x003\n", "line 2: it has a NUL byte"),
        (gzip.compress(b"1 2\n" * 99)[:-9], "cut short"),
        ("1 2".encode("utf-16")[:-1], "UTF-16"),
        (b"digraph {\na b\n}", "DOT"),
        (b"#NEXUS\nbegin trees;", "NEXUS"),
        (b"// roads\n/* by\nhand */ graph g {\na -- b\n}", "DOT, which this program does not read: convert it with"),
        (b"<?xml version='1.0'?>\n<gexf></gexf>", "GEXF"),
        (b"<osm></osm>", "not GraphML"),
        (b"nodedef>name\na\nedgedef>node1,node2\na,a", "GDF"),
        (b"*node data\nid\n1\n*tie data\nfrom to\n1 1", "VNA"),
        (b"dl n=2\nformat=edgelist1\ndata:\n1 2", "UCINET"),
        (b"&DI?AO?", "digraph6"),
        (b"# saved\na 1\nb {'weight': 2}\nb 0\n", "multiline adjacency list"),
        (b'{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        (b'{"nodes": [], "adjacency": []}', "node_link_data"),
        (b"p hs 3 1\n1 2 3\n", "hypergraph"),
        (b"p cnf 2 1\n1 2 0\n", "formula"),
    ],
)
def test_what_is_not_a_graph_is_named(files, content, cause):
    assert cause in files.refusal(content)


def test_bad_arguments(files, tmp_path):
    assert "one of graph6, geojson, json, " in files.refusal("1 2", format="xlsx")
    assert "index must be" in files.refusal("1 2", index=-1)
    assert "holds 1 graph and none has index 1" in files.refusal("1 2", index=1)
    assert "--format" in files.refusal("1 2\n2 3\n3 4\n4 5\n", "pairs.graph")
    for path in (tmp_path, tmp_path / "missing"):
        with pytest.raises(mc.InputError, match="cannot read it"):
            mc.read(path)
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("p edge 999999999 0", "5,000,000 vertices"),
        ("p edge 4999999 999999999", "10,000,000 edges"),
        ("p edge 4999999 1", "cut short"),
        (f"p edge {'9' * 100} 0", "limit"),
        ("*Vertices 999999999", "vertices"),
        ("<NUMBER OF NODES> 999999999", "vertices"),
        ("SECTION Graph\nNodes 999999999", "vertices"),
        ("%%MatrixMarket matrix array real general\n4999999 4999999\n1", "cut short"),
        (":~~~~~~~~", "vertices"),
        (f"1 2 {'9' * 1001}", "1,000 digits"),
        (f'{{"edges": [[1, 2, {"9" * 5000}]]}}', "1,000 digits"),
        ('{"edges": [], "x": ' + "[" * 100 + "]" * 100 + "}", "nesting"),
        ('{"edges": ' + "[" * 100_000, "nesting"),
        ("graph [ " + "a [ " * 200, "nesting"),
        ("<graphml>" + "<a>" * 200, "nesting"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml/>', "entity"),
    ],
    ids=lambda value: value[:30],
)
def test_limits_refuse_before_allocating(files, content, cause):
    tracemalloc.start()
    try:
        assert cause in files.refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


def test_limits_on_size(files, monkeypatch):
    text = b"1 2\n" * 1000
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 3999)
    assert "more than 3,999 bytes" in files.refusal(text)
    assert files.lengths(gzip.compress(text)) == {(1, 2): 1}
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 3999)
    assert "once unpacked" in files.refusal(gzip.compress(text))


@pytest.mark.parametrize("limit", ["MAX_VERTICES", "MAX_EDGES"])
@pytest.mark.parametrize("text", [text for _, text in SAMPLES.values()] + ["(a,b);", "DQc"])
def test_every_format_counts_against_the_limits(files, monkeypatch, limit, text):
    monkeypatch.setattr(limits, limit, 1)
    format = "metis" if text == SAMPLES["metis"][1] else None
    assert "more than 1 " in files.refusal(text, format=format)
