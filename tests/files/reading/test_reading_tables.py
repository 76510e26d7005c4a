"""Edge lists, CSV and TSV, as people save them."""

import csv
import io
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from saved_files import Files, lengths

from milp_contract.files.reading.cells import guarded, unguarded

ROADS = {("Bern", "Sion"): Fraction(5, 2), ("Chur", "Sion"): 1200}


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,length\nBern,Sion,2.5\nSion,Chur,1200",
        "Bern,Sion,2.5\nSion,Chur,1200",
        "Bern,Sion,5/2,A1\nSion,Chur,1.2e3,A9",
        "Bern;Sion;2,5\nSion;Chur;1200",
        "Bern|Sion|2.5\nSion|Chur|1200",
        "Bern Sion 2,5\nSion Chur 1200,0",
        "Bern -- Sion 2.5 # by road, not by rail\nSion -- Chur 1200",
        "Bern\tSion\t2.5\nSion Chur 1200",
        'Bern,Sion,"2,5"\nSion,Chur,"1.200,0"',
        'Bern,Sion,2.5\nSion,Chur,"1,200.0"',
        "Bern;Sion;2,5\nSion;Chur;1\u00a0200",
        "Bern,Sion,\uff12.\uff15\nSion,Chur,1200",
        "sep=;\nfrom;to;distance\nBern;Sion;2,5\nSion;Chur;1200",
        "Roads, by length\n\nSource;Target;Weight\nBern;Sion;2,5\n;;\nSion;Chur;1200\n;;",
        "Exported,2024\nBy,office\nsource,target,length\nBern,Sion,2.5\nSion,Chur,1200",
        "Roads,,\n,,\nBern,Sion,2.5\nSion,Chur,1200",
        "Roads of the west\nsource target length\nBern Sion 2.5\nSion Chur 1200",
        "# roads, in km\nBern,Sion,2.5\n# more\nSion,Chur,1200",
        "# source, target, lanes, weight\nBern,Sion,4,2.5\nSion,Chur,2,1200",
        "# u v lanes length\nBern Sion 4 2.5\nSion Chur 2 1200",
        ' Source , "Target" , LENGTH \n Bern , "Sion" , 2.5 \n"Sion" ,Chur,1200',
        "length,road,to_node,from_node\n2.5,A1,Sion,Bern\n1200,A9,Chur,Sion",
        "length,city,neighbour\n2.5,Bern,Sion\n1200,Sion,Chur",
        "id,here,there,length\n7,Bern,Sion,2.5\n8,Sion,Chur,1200",
        ",u,v,weight\n0,Bern,Sion,2.5\n1,Sion,Chur,1200",
        "Unnamed: 0,a,b,weight\n0,Bern,Sion,2.5\n1,Sion,Chur,1200",
        ",0,1,2\n0,Bern,Sion,2.5\n1,Sion,Chur,1200",
        "0,Bern,Sion,2.5\n1,Sion,Chur,1200",
        '"from" "to" "weight"\n"1" "Bern" "Sion" 2.5\n"2" "Sion" "Chur" 1200',
        ",,,\n,source,target,length\n,Bern,Sion,2.5\n,Sion,Chur,1200",
        ",Bern,Sion,2.5\n,Sion,Chur,1200",
        "source,target,length,\nBern,Sion,2.5,\nSion,Chur,1200,",
        "source,target,length\nBern,Sion,2.5\n\ufeffsource,target,length\nSion,Chur,1200",
        'source,target,length,note\nBern,Sion,2.5,"two\nlines; ""quoted"" , too"\nSion,Chur,1200,',
    ],
)
def test_each_saved_form_gives_the_clean_answer(files, text):
    graph = files.read(text).graph
    assert (lengths(graph), len(graph)) == (ROADS, 3)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("Source,Target\na,b", {("a", "b")}),
        ("node1,node2\na,b\nb,c", {("a", "b"), ("b", "c")}),
        ("node1,node2\nnode3,node4", {("node1", "node2"), ("node3", "node4")}),
        ("u,v\nv,w", {("u", "v"), ("v", "w")}),
        ("u v\n1 2", {(1, 2)}),
        ("left,right\n1,2\n2,3", {(1, 2), (2, 3)}),
        ("A graph of friends\n1 2\n2 3", {(1, 2), (2, 3)}),
        ("New York\tSan Jose\nSan Jose\tReno", {("New York", "San Jose"), ("Reno", "San Jose")}),
        ("source,target\np edge 1 2,*Vertices 2", {("*Vertices 2", "p edge 1 2")}),
        ("c d\np q", {("c", "d"), ("p", "q")}),
        ("007,7\n7,8", {("007", "7"), ("7", "8")}),
        ("-1 0\n0 10", {(-1, 0), (0, 10)}),
        ("1,2.0\n2,3.0", {(1, 2), (2, 3)}),
        ("1.000000000000000000e+00 1.200000000000000000e+01", {(1, 12)}),
        ("1.5 2.0", {("1.5", "2.0")}),
        ("Zu\u0308rich,a\nZürich,b", {("Zürich", "a"), ("Zürich", "b")}),
        ("source,target\n#a,NA\nNA,null", {("#a", "NA"), ("NA", "null")}),
    ],
)
def test_headers_and_labels(files, text, edges):
    assert files.lengths(text) == dict.fromkeys(edges, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u,v,length\na,b,1\nb,c,\n", "line 3: edge ('b', 'c'): its length is missing"),
        ("a b\nb c 1\n", "line 1: edge ('a', 'b'): its length is missing"),
        ("a,b,n/a\nc,d,1\n", "line 1: edge ('a', 'b'): its length is not a number"),
        ("a,b,far\nb,c,1\n", "line 1: edge ('a', 'b'): its length is not a number"),
        ("u,v,length\na,b,1,5\n", "line 2: the row has 4 cells"),
        ("a,b,1,5\nb,c,2\n", "line 1: the length could be column 3 or 4"),
        ("u,v,length\na,b,1\nTotal,,1\n", "line 3: 'v' is empty"),
        ("source,target\na,b\nExported today\n", "line 3: 'target' is empty"),
        (",a,1\n,b,2\n", "line 1: an edge needs two vertices"),
        ("1 2\n2 3\n4\n", "line 3: an edge needs two vertices"),
        ("u,v,length,length\na,b,1,2\n", "two columns are named 'length'"),
        ("target,length,road\na,1,x\n", "'target', 'length', 'road': choose them with --source and --target"),
        ('u,v,length\na,"b,1\nb,c,2\n', "line 2: the quotes"),
        ("source,target,length\n", "no graph"),
        ("1 2 {'weight': 1}\n2 3 {'weight':\n", "line 2: expected a dictionary"),
        ("1 2 {'weight': 1}\n2 3 {}\n", "line 2: edge (2, 3): its weight is missing"),
        ("1 2 {'weight': 1 + 1}\n", "not a number"),
    ],
)
def test_refusals_name_the_cause_and_the_line(files, text, cause):
    assert cause in files.refusal(text)


@pytest.mark.parametrize("text", ['a,b,"1,234"\nb,c,5', "a;b;1,234\nb;c;5", "a b 1,234\nb c 5"])
def test_a_number_that_reads_two_ways_needs_a_flag(files, text):
    assert "line 1: '1,234' could be 1.234 or 1234: choose with --format decimal-comma" in files.refusal(text)
    assert files.lengths(text, format="decimal-comma")["a", "b"] == Fraction("1.234")
    assert files.lengths(text, format="decimal-point")["a", "b"] == 1234


@pytest.mark.parametrize(
    ("number", "other", "value"),
    [
        ("1,234", "2,5", "1.234"),
        ("1,234", "0,500", "1.234"),
        ("1,234", "2.000,5", "1.234"),
        ("1,234", "2,000.5", "1234"),
        ("1,234", "2,000,000", "1234"),
        ("1.234", "2.000,5", "1234"),
        ("1.234", "2.000.000", "1234"),
        ("1.234", "2", "1.234"),
        ("1.234", "2e3", "1.234"),
        ("1.234", "2,5", None),
        ("1,234", "2.5", None),
    ],
)
def test_other_lengths_settle_a_mark_only_if_they_use_it(files, number, other, value):
    text = f"a;b;{number}\nb;c;{other}"
    if value is None:
        assert "could be" in files.refusal(text)
    else:
        assert files.lengths(text)["a", "b"] == Fraction(value)


def test_columns_without_names_go_by_number(files):
    text = "% sym\n1 2 5 1700000000\n2 3 6 1700000001\n"
    assert "--weight 3" in files.refusal(text)
    assert files.lengths(text, weight="3") == {(1, 2): 5, (2, 3): 6}
    assert "from 3 to 4" in files.refusal(text, weight="km")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("from,to,km\na,b,5\n", "lengths from column 'km', going by its name"),
        ("person,friend\nAda,Bo\nBo,Cy\n", "line 1 was read as an edge"),
        ("Bern,Sion\nBERN,Sion\n", "'Bern' and 'BERN' look alike"),
        ("Roads\nsource,target\na,b\n", "passed over 1 line"),
        ("source,target\na,b\n# b,c\n", "line 3 starts with # and was read as a row"),
    ],
)
def test_a_guess_is_never_silent(files, text, note):
    file = files.read(text)
    assert note in file.summary and note in " ".join(file.notices)


def test_networkx_edge_lists(files):
    graph = nx.grid_2d_graph(2, 2)
    for edge, weight in zip(graph.edges, [1e-7, Fraction(7, 3), 3, 0.1], strict=True):
        graph.edges[edge].update(weight=weight, note="a, b")
    expected = {(str(u), str(v)): Fraction(str(weight)) for u, v, weight in graph.edges(data="weight")}
    for data in (True, ["weight"]):
        assert files.lengths("\n".join(nx.generate_edgelist(graph, data=data))) == expected
    assert files.lengths("\n".join(nx.generate_edgelist(graph, data=False))) == dict.fromkeys(expected, 1)
    assert files.lengths("a,b,{'weight': 2, 'x': 1}\nb,c,{'weight': 3}") == {("a", "b"): 2, ("b", "c"): 3}
    long = "0.12345678901234567890123"
    assert files.lengths(f"é b {{'é': 'é', 'weight': np.float64({long})}}") == {("b", "é"): Fraction(long)}


@given(st.text("'=+-@\t\ra ", max_size=5))
def test_the_guard_has_an_inverse(text):
    assert unguarded(guarded(text)) == text
    assert not guarded(text).startswith(tuple("=+-@\t\r"))


def test_guarded_cells_lone_vertices_and_long_cells_read_back(files):
    labels = ["=1+1", "'=x", "'plain", "\tt", "a\rb", "a\r\nb", 'q" , "r', "-", "#h", "x" * 200_000]
    text = io.StringIO()
    rows = [["source", "target", "weight"], *(["hub", guarded(label), "7/3"] for label in labels), ["'@lone", "", ""]]
    csv.writer(text).writerows(rows)
    limit = csv.field_size_limit()
    graph = files.read(text.getvalue()).graph
    assert set(graph) == {"hub", "@lone", *labels}
    assert dict(graph["hub"]) == {label: {"weight": Fraction(7, 3)} for label in labels}
    assert csv.field_size_limit() == limit
    assert list(files.read("source,target,weight\n5,,\n").graph) == [5]
