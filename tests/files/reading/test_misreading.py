"""Files that are easily taken for another graph: each is read rightly, or refused with the cause and a way on."""

import json
from fractions import Fraction

import networkx as nx
import pytest
from saved_files import GRAPHML, Files, lengths

import milp_contract as mc

EDGES = [(1, 2, 12), (2, 3, 7), (3, 4, 40), (1, 4, 25), (2, 5, 9), (4, 5, 18)]
TOWN = {(u, v): length for u, v, length in EDGES}
UNIT = dict.fromkeys(TOWN, 1)


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


def table(header, row):
    """The town, with a row for each edge: {k} counts the rows, {u} and {v} are the ends and {w} is the length."""
    rows = [row.format(k=k, u=u, v=v, w=w) for k, (u, v, w) in enumerate(EDGES, 1)]
    return "\n".join([header, *rows]).strip()


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("link_id,name,from_node_id,to_node_id,directed,length", "{k},Mill Lane,{u},{v},1,{w}"),
        ("gid,source_osm,target_osm,source,target,length", "{k},90{u},90{v},{u},{v},{w}"),
        ("name,bus0,bus1,bus2,length", "line{k},{u},{v},,{w}"),
        ("Id,Source,Target,Type,Weight", "{k},{u},{v},Undirected,{w}"),
        ("FID,TNODE_,FNODE_,Shape_Leng", "{k},{v},{u},{w}"),
        ("link_id,a_node,b_node,distance", "{k},{u},{v},{w}"),
        ("source,from_node,to_node,Length (km)", "survey,{u},{v},{w}"),
        ("start,end,node1,node2,dist_m", "199{k},2020,{u},{v},{w}"),
        ("OBJECTID,A,B,LANES,DISTANCE", "{k},{u},{v},2,{w}"),
        ("code,from_town,to_town,length", "{k},{u},{v},{w}"),
        ("id,here,there,km", "e{k},{u},{v},{w}"),
        ("id here there length", "{k} {u} {v} {w}"),
        ("# id source target length", "{k} {u} {v} {w}"),
    ],
)
def test_the_ends_and_the_length_are_found_under_their_usual_names(files, header, row):
    assert files.lengths(table(header, row)) == TOWN


@pytest.mark.parametrize(
    ("header", "row", "ends"),
    [
        ("piece,p,q,length", "{k},{u},{v},{w}", ("P", "q")),
        ("", "{k} {u} {v} {w}", (2, 3)),
        ("", "e{k},{u},{v},{w}", ("2", "3")),
        ("", "{u} road {v} {w}", (1, 3)),
        ("", "{u}.5 {w}.25", None),
        ("fid,name,highway,length", "{k},Lane {u},path,{w}", None),
        ("id,lanes,length", "{k},{u},{w}", None),
        ("name,zone,length", "{k},{u},{w}", None),
        ("id,x,y", "{k},{u},{v}", None),
        ("x1,y1,x2,y2,length", "{u},0,{v},0,{w}", None),
        ("geometry,length,ref", '"LINESTRING ({u} 0, {v} 0)",{w},B{k}', None),
    ],
)
def test_ends_that_are_not_evident_must_be_chosen(files, header, row, ends):
    message = files.refusal(text := table(header, row))
    assert "--source" in message and all(repr(name) in message for name in header.split(",") if name)
    if ends:
        assert files.lengths(text, source=ends[0], target=ends[1]) == TOWN


def test_a_column_of_ids_is_no_end_whichever_length_is_chosen(files):
    for weight in ("4", None):
        assert "--source 2 --target 3" in files.refusal(table("", "{k} {u} {v} {w}"), weight=weight)
    assert "--source 2 --target 3" in files.refusal(table("", "{k} {u} {v}"))
    assert files.lengths(table("", "{k} {u} {v}"), source=2, target=3) == UNIT
    assert files.lengths("1 2 3\n2 3 4\n3 4 5") == {(1, 2): 3, (2, 3): 4, (3, 4): 5}


def test_a_header_of_unknown_words_above_words_is_no_edge(files):
    text = "person,friend\nAda,Bo\nBo,Cy\nCy,Di"
    assert "line 1: no other row mentions 'person' or 'friend'" in files.refusal(text)
    assert len(files.read(text, source="person", target="friend").graph) == 4
    assert len(files.read(text, source=1, target=2).graph) == 6


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"source": "u"}, "give both"),
        ({"source": "u", "target": "w"}, "no column 'w' for an end: give one of 'u', 'v', 'length', or a number"),
        ({"source": 0, "target": 1}, "from 1 to 3"),
        ({"source": "u", "target": 1}, "both name column 1"),
        ({"source": 1.5, "target": 1}, "a column's name or number"),
        ({"source": 1, "target": 2, "weight": "v"}, "both an end and the length"),
        ({"source": 1, "target": 2, "format": "gml"}, "for the columns of a table"),
    ],
)
def test_bad_columns(files, options, cause):
    assert cause in files.refusal(table("u,v,length", "{u},{v},{w}"), **options)


@pytest.mark.parametrize(
    ("counts", "row", "vertices"),
    [
        ("5 6", "{u} {v}", 5),
        ("7 6", "{u} {v}", 7),
        ("5,6", "{u},{v},{w}", 5),
        ("6 5", "{u} {v} {w}", 5),
        ("5\n6", "{u} {v} {w}", 5),
        ("8", "{u} {v}", 8),
        ("5 5 6", "{u} {v}", 5),
        ("5 5 6", "{u} {v} {w}", 5),
    ],
)
def test_counts_that_fit_are_no_edge(files, counts, row, vertices):
    file = files.read(table(counts, row))
    assert (lengths(file.graph), len(file.graph)) == (TOWN if "w" in row else UNIT, vertices)
    assert "line 1 was read as the count" in file.notices[-1]


def test_counts_that_need_a_second_look(files):
    for row in ("{u} {v}", "{u} {v} {w}"):
        assert "count" in files.refusal(table("5 9", row))
    assert files.lengths(table("5 6", "{u} {v}\n{v} {u}")) == UNIT
    assert files.lengths(table("3 6", "{u} {v}")) == UNIT | {(3, 6): 1}
    assert files.lengths(table("source target\n5 6", "{u} {v}")) == UNIT | {(5, 6): 1}


@pytest.mark.parametrize("heading", ["3 1\n", " 3\t1\n\n", "1\n", "best", "tree one = [&R] "])
def test_counts_or_a_name_before_a_tree(files, heading):
    file = files.read(heading + "((a:1,b:2)p:3,c:4)r;")
    assert lengths(file.graph) == {("a", "p"): 1, ("b", "p"): 2, ("p", "r"): 3, ("c", "r"): 4}
    assert "before the tree" in file.notices[0]


@pytest.mark.parametrize("separator", [" ", "\t"])
def test_the_sides_of_a_konect_graph_stay_apart(files, separator):
    text = "% bip posweighted\n% 3 2 2\n" + "1 1 4\n1 2 5\n2 1 6\n".replace(" ", separator)
    assert files.lengths(text) == {("L1", "R1"): 4, ("L1", "R2"): 5, ("L2", "R1"): 6}
    assert files.lengths(text.replace("bip", "asym")) == {(1, 2): 5}
    assert "cut short" in files.read(text.replace("% 3", "% 4")).notices[0]


STAR = {("a", "b"): 1, ("a", "c"): 1, ("a", "d"): 1}
WEIGHTED = {("a", "b"): 4, ("b", "c"): Fraction(5, 2)}


@pytest.mark.parametrize(
    ("format", "text", "expected"),
    [
        ("lgl", "# a\nb 4\n# b\nc 2.5\n", WEIGHTED),
        ("lgl", "# a\nb\nc\nd\n", STAR),
        ("sif", "a pp b c\nd pd a\n", STAR),
        ("sif", "a\tinteracts with\tb b\nc\tpp\ta\n", {("a", "b b"): 1, ("a", "c"): 1}),
        ("tgf", "1 a\n2 b\n3 c\n#\n1 2 4\n2 3 2.5\n", WEIGHTED),
        ("tgf", "1 a\n2 b\n3 c\n4 d\n#\n1 2 is near\n1 3\n4 1\n", STAR),
        ("adjlist", "a b c d\nb\nc\nd\n", STAR),
        ("adjlist", "a: b, c, d\nb: a\nc: a\nd: a\n", STAR),
        ("adjlist", "a;b;c;d\nb;a\nc;a\nd;a\n", STAR),
        ("adjlist", "1 2 4\n2 1 3\n3 2 4\n4 3 1\n", dict.fromkeys([(1, 2), (2, 3), (3, 4), (1, 4)], 1)),
        ("matrix", ",a,b,c\na,0,4,0\nb,4,0,2.5\nc,0,2.5,0\n", WEIGHTED),
        ("matrix", "km;c;a;b\na;;;4\nb;2,5;;\nc;;;\n", WEIGHTED),
        ("matrix", "a,b,c\n0,4,inf\n4,0,2.5\ninf,2.5,0\n", WEIGHTED),
        ("matrix", '"a" "b" "c"\n"a" 0 4 0\n"b" 4 0 2.5\n"c" 0 2.5 0\n', WEIGHTED),
        ("matrix", "3\na 0 4 0\nb 4 0 2.5\nc 0 2.5 0\n", WEIGHTED),
        ("matrix", ",0,1,2\n0,0,4,0\n1,4,0,5\n2,0,5,0\n", {(0, 1): 4, (1, 2): 5}),
        ("matrix", ",source,target\nsource,0,4\ntarget,4,0\n", {("source", "target"): 4}),
        ("matrix", "0 4 0\n4 0 5\n0 5 0\n", {(1, 2): 4, (2, 3): 5}),
    ],
)
def test_other_lists_are_read_where_they_are_evident(files, format, text, expected):
    file = files.read(text)
    assert (file.format, lengths(file.graph)) == (format, expected) and file.notices


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("# a\nb 4\nc 5\n", "LGL"),
        ("a binds b\nb binds c\n", "SIF"),
        ("1 2 3 4\n3 5 6\n2 5\n5 6 7 8\n", "adjacency list"),
        ("a: b c\nb: d\n", "adjacency list"),
        ("a -> b, c\nb -> d\n", "adjacency list"),
        ("a 1 b\nb -1 c\na 1 c\n", "SIF"),
        ("0 4 5\n3 0 6\n7 8 0\n", "matrix"),
        (",x,y\na,1,2\nb,2,3\nc,3,1\n", "matrix"),
        ("d,c,b,a\n1,0,2,0\n0,7,0,2\n0,0,7,0\n0,0,0,1\n", "matrix"),
        ("1 0 0 1\n0 1 1 0\n1 1 0 0\n", "matrix"),
        ("4\na\nb 1.5\nc 2 3\nd 4 5 6\n", "matrix"),
    ],
)
@pytest.mark.parametrize("weight", [..., None])
def test_a_lookalike_is_named(files, text, kind, weight):
    assert kind in (message := files.refusal(text, weight=weight)) and "--format" in message


def test_comments_do_not_make_a_list_of_edges_another_format(files):
    for comments in ("# roads", "#\n# roads\n#"):
        assert files.lengths(table(comments, "{u} {v}")) == UNIT
    assert files.lengths("# north\n1 2\n# south\n2 3\n#\n3 4") == dict.fromkeys([(1, 2), (2, 3), (3, 4)], 1)


def test_rows_of_two_and_three_cells_may_lack_a_length_or_list_neighbours(files):
    text = "1 2 3\n2 4\n3 5 6\n"
    assert "line 2: its length is missing" in (message := files.refusal(text)) and "--format adjlist" in message
    assert "--format adjlist" in files.read(text, weight=None).notices[0]
    assert files.read(text, format="adjlist").graph.number_of_edges() == 5


def test_no_column_is_dropped_in_silence(files):
    assert "column 4 not used" in files.read(table("", "{u} {v} {w} road")).notices
    assert "(not from 'lanes')" in files.read(table("u,v,length,lanes", "{u},{v},{w},2")).summary


@pytest.mark.parametrize(
    ("header", "row", "expected", "notice"),
    [
        ("u,v,length,length_m", "{u},{v},{w},{w}000", TOWN, "and not from 'length_m'"),
        ("Source,Target,Weight,minutes", "{u},{v},1,{w}", UNIT, "and not from 'minutes'"),
        ("u,v,name,minutes,cost", "{u},{v},Lane,{w},3", UNIT, "one of 'minutes', 'cost'"),
        ("u,v,length_unit,Distance [mi]", "{u},{v},mi,{w}", TOWN, "'Distance [mi]', going by its name"),
        ("u,v,length,tail,head", "{u},{v},{w},{k},1{k}", TOWN, "'tail' and 'head' could be the ends too"),
    ],
)
def test_a_column_that_may_be_the_real_one_is_named(files, header, row, expected, notice):
    file = files.read(table(header, row))
    assert lengths(file.graph) == expected and notice in file.notices[0]


def test_more_spellings_of_the_length(files):
    assert "not a number: '12 m'" in files.refusal(table("u,v,length_m", "{u},{v},{w} m"))
    assert "'length_m' or 'length_ft'" in files.refusal(table("u,v,length_m,length_ft", "{u},{v},{w},{w}"))
    assert files.lengths(GRAPHML.replace('"length"', '"dist_km"')) == {(1, 2): Fraction(1, 10), (2, 3): 7}
    assert "not from 'length'" in files.read('*Vertices 2\n*Edges\n1 2 1.0 length "7"').notices[0]
    assert "one of 'metres'" in mc.solve(nx.Graph([(1, 2, {"metres": 5, "name": "x"})]), beta=1).notices[0]


def test_hybrid_vertices_are_merged(files):
    network = {("a", "p"): 1, ("b", "h"): 2, ("h", "p"): 3, ("p", "r"): 4, ("h", "q"): 5, ("q", "r"): 6}
    for tag in ("#H1", "#LGT12", "#1"):
        assert files.lengths(f"((a:1,(b:2)h{tag}:3)p:4,(h{tag}:5)q:6)r;") == network
    assert files.lengths("((#H1:5::0.3)q:6,(a:1,(b:2)h#H1:3:95:0.7)p:4)r;") == network
    assert files.read("((a,(b)#H1),(#H1:::0.4,c));").graph.number_of_edges() == 7
    for tree in ("((a #1,b #1)#1,(c,d)#1);", "(lane#1,other#1,(x#H1,y#H1));"):
        assert nx.is_tree(files.read(tree).graph)
    assert "#H1 stands on 'x', 'y'" in files.read("(x#H1,y#H1);").notices[0]


@pytest.mark.parametrize(
    ("graph", "ids", "expected", "notice"),
    [
        ([], [2, 0, 1], (0, 2), "as positions"),
        ({}, [2, 0, 1], (0, 1), "as ids, but could be positions"),
        ({}, [1, 2, 3], (1, 2), "as positions"),
        ({}, [0, 1, 2], (0, 1), None),
    ],
)
def test_json_links_by_id_or_by_position(files, graph, ids, expected, notice):
    nodes, links = [{"id": v} for v in ids], [{"source": 0, "target": 1, "weight": 3}]
    file = files.read(json.dumps({"graph": graph, "nodes": nodes, "links": links}))
    assert lengths(file.graph) == {expected: 3}
    assert notice in file.notices[0] if notice else not file.notices


def test_an_empty_tntp_cell_shifts_nothing(files):
    top = "<NUMBER OF NODES> 3\n~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n\t1\t2\t50\t4\t8\t;\n"
    assert files.lengths(top + "\t2\t3\t\t6\t9\t;") == {(1, 2): 4, (2, 3): 6}
    assert files.lengths(top + "\t2\t\t3\t\t50\t\t6\t\t9\t;") == {(1, 2): 4, (2, 3): 6}
    assert "line 4: edge (2, 3): its length is missing" in files.refusal(top + "\t2\t3\t50\t\t9\t;")
    assert "line 4: a cell is empty" in files.refusal(top + "2 3 6 9 ;")


def test_what_graph_tool_and_yed_write(files):
    assert files.lengths(GRAPHML.replace("0.1", (0.1).hex())) == {(1, 2): Fraction(1, 10), (2, 3): 7}
    drawn = (
        '<graphml><key id="g" yfiles.type="edgegraphics"/><graph><edge source="a" target="b"><data key="g">'
        "<y:Arc><y:EdgeLabel>2.5<y:LabelModel> </y:LabelModel></y:EdgeLabel></y:Arc></data></edge></graph></graphml>"
    )
    assert files.lengths(drawn, weight="label") == {("a", "b"): Fraction(5, 2)}
    assert "'label'" in files.read(drawn).notices[0]


def test_a_suffix_outranks_the_first_bytes(files):
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3)])
    graph.add_nodes_from(range(28))
    assert (text := nx.to_graph6_bytes(graph, header=False)).startswith(b"[{")
    assert files.lengths(text) == files.lengths(text, "g.g6") == dict.fromkeys(lengths(graph), 1)
    assert files.lengths("(a),b,1\nb,(c),2", "g.csv") == {("(a)", "b"): 1, ("(c)", "b"): 2}
    assert files.lengths("(a:1,b:2)r;", "g.csv") == {("a", "r"): 1, ("b", "r"): 2}
    assert files.lengths("a binds b c", "g.sif") == {("a", "b"): 1, ("a", "c"): 1}
    assert "by its name it is Graphviz DOT" in files.refusal("a -- b", "g.dot")


def test_dimacs_that_counts_each_edge_twice(files):
    assert "half as many" in files.read("p edge 4 4\ne 1 2\ne 3 4").notices[0]
    assert "cut short" in files.refusal("p edge 4 4\ne 1 2\ne 2 1")


def test_negative_lengths_can_be_read_as_zero(files):
    text = "((a:1,b:-2e-9)p:-0.001,c:3)r;"
    assert "--negative-as-zero" in files.refusal(text)
    file = files.read(text, negative_as_zero=True)
    assert lengths(file.graph) == {("a", "p"): 1, ("b", "p"): 0, ("p", "r"): 0, ("c", "r"): 3}
    assert file.notices == ("read 2 negative lengths as 0",)
