"""A reader does not go on when the file's own evidence disagrees with its reading, and its way on is right."""

import json

import pytest
from saved_files import Files, lengths


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


@pytest.mark.parametrize("mark", ["#", "%", "//"])
@pytest.mark.parametrize("length", ["", " 2", " {'weight': 2}"])
@pytest.mark.parametrize("lost", ["tea", "jam"])  # a vertex elsewhere, and one that is only like it
def test_a_row_that_starts_like_a_comment_is_not_lost(files, mark, length, lost):
    rows = [f"ada {mark}tea", "ada bo", f"{mark}{lost} cy", "cy bo"]
    text = "".join(f"{row}{length}\n" for row in rows)
    assert "line 3: it starts like a comment" in (message := files.refusal(text)) and "quotes" in message
    assert (f"{mark}{lost}", "cy") in files.lengths(text.replace(f"\n{mark}{lost}", f'\n"{mark}{lost}"'))
    assert len(files.lengths(text.replace(f"\n{mark}", f"\n{mark} "))) == 3


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("u,v,note\nada,#tea,new\n#tea,cy\n", None),
        ("ada pp #tea\n#tea pp cy\ncy pp bo\n", "g.sif"),
        ("ada #tea bo\n#tea cy\nbo\n", "g.adjlist"),
    ],
)
def test_nor_is_it_lost_in_other_lists(files, text, name):
    assert "'#tea' is a vertex elsewhere" in files.refusal(text, name)


def test_comments_that_only_might_be_rows_get_a_notice(files):
    assert "line 2 starts with # and was passed over" in files.read("ada bo 2\n#tea bo 3\nbo cy 4").notices[0]
    assert "line 2 starts with # and was read as a row" in files.read("ada,bo,2\n#tea,bo,3\nbo,cy,4").notices
    for comment in ("#ada cy 3", "#saved by hand", "# tea bo 3", "#from to length", "####### 1 #"):
        assert not files.read(f"ada bo 2\n{comment}\nbo cy 4").notices


@pytest.mark.parametrize(
    "names",
    [
        ["Old Mill", "Fen End", "Low Moor", "Red Cross"],
        ["Gate 1", "Gate 2", "Gate 3", "Gate 4"],
        ["12 Quay", "14 Quay", "3 Lane", "5 Lane"],
        ["Bath", "Ely", "York", "St Ives"],
        ["St Ives", "Bath", "Ely", "York"],
        ["Depot", "Gate 1", "Yard", "Gate 2"],
        ["Isle of Ely", "Vale of York", "Bay of Hope", "Port Ash"],
    ],
)
@pytest.mark.parametrize(
    "pairs", [[(0, 1), (1, 2), (2, 3)], [(0, 1), (0, 2), (0, 3)], [(0, 1), (2, 3), (1, 2), (3, 0)]]
)
@pytest.mark.parametrize("length", ["", " 7", " {'weight': 7}"])
def test_labels_with_spaces_are_not_split(files, names, pairs, length):
    text = "".join(f"{names[u]} {names[v]}{length}\n" for u, v in pairs)
    for weight in (..., None):
        assert "a label with a space needs double quotes" in files.refusal(text, weight=weight)
    quoted = "".join(f'"{names[u]}" "{names[v]}"{length}\n' for u, v in pairs)
    assert set(files.read(quoted).graph) == set(names)


def test_words_that_are_no_part_of_a_label(files):
    for row in ("{} {} road 7", "{} {} 7 Mill Lane", "{} {} 7 via b"):
        text = "\n".join(row.format(*ends) for ends in ("ab", "bc", "cd"))
        assert files.lengths(text) == dict.fromkeys([("a", "b"), ("b", "c"), ("c", "d")], 7)
    text = "ada chess member 2\nbo choir head 3\ncy chess member 4"
    assert "--source 1 --target 2" in files.refusal(text)
    assert files.lengths(text, source=1, target=2) == {("ada", "chess"): 2, ("bo", "choir"): 3, ("chess", "cy"): 4}
    assert "a label with a space" in files.refusal("from to length\nOld Mill Ely 2")


@pytest.mark.parametrize(
    ("ids", "names"),
    [
        ("Source,Destination", "Source Label,Target Label"),
        ("from_id,to_id", "source,target"),
        ("u,v", "from_name,to_name"),
        ("page,link", "source_label,target_label"),
        ("node1,node2", "origin_city,dest_city"),
    ],
)
def test_columns_that_merge_what_others_tell_apart_are_not_taken_for_the_ends(files, ids, names):
    text = f"{ids},{names}\n1,2,Hall,Yard\n2,3,Yard,Loft\n3,4,Loft,Hall\n"
    assert "with 4 vertices" in (message := files.refusal(text)) and "--source" in message
    assert len(files.read(text, source=1, target=2).graph) == 4
    agreeing = files.read(text.replace("Loft,Hall", "Loft,Shed"))
    assert len(agreeing.graph) == 4 and not any("could be the ends" in notice for notice in agreeing.notices)


def test_times_and_coarser_columns_do_not_put_the_ends_in_doubt(files):
    for others in ("start,end\n1,2,5,6\n2,3,6,7\n3,1,8,9", "from_city,to_city\n1,2,a,a\n2,3,a,b\n3,1,b,a"):
        assert set(files.read(f"source,target,{others}").graph) == {1, 2, 3}


def graphml(end, nodes="pq"):
    declared = "".join(f'<node id="{v}"/>' for v in nodes)
    return (
        f'<graphml><graph>{declared}\n<edge source="p" target="q"/><edge source="q" target="{end}"/></graph></graphml>'
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (graphml(""), "line 2: edge ('q', '') has an empty end"),
        (graphml(" ", nodes=""), "has an empty end"),
        ('a b {}\n"" b {}', "line 2: edge ('', 'b') has an empty end"),
        ('{"edges": [["a", "", 1]]}', "has an empty end"),
        (json.dumps({"nodes": [{"id": 1}, {"id": None}], "links": [{"source": 1, "target": None}]}), "is null"),
        (json.dumps({"nodes": [{"id": 1}, {"id": float("nan")}], "links": []}), "is NaN"),
        ("u,v\n1,2\n2,NA\n", "line 3: edge ('2', 'NA'): among numbers, 'NA' is a missing end"),
        ("1 2.0 {}\n3 nan {}\n", "'nan' is a missing end"),
    ],
)
def test_a_missing_end_is_no_vertex(files, text, cause):
    assert cause in files.refusal(text)


def test_an_end_that_may_be_missing_gets_a_notice(files):
    file = files.read("u,v\nZA,NA\nNA,AO\n")
    assert lengths(file.graph) == {("NA", "ZA"): 1, ("AO", "NA"): 1} and "'NA' was read as a vertex" in file.notices[0]
    assert "no <node> declares, which were added: 'r'" in files.read(graphml("r")).notices[0]
    assert "'' was read as a vertex" in files.read(graphml("", nodes=["p", "q", ""])).notices[0]
