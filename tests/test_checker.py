"""The checker accepts no false claim, needs each of its conditions, and survives any file."""

import ast
import gzip
import json
import random
import shutil
import subprocess
import sys
import types
from copy import deepcopy
from fractions import Fraction
from functools import cache
from pathlib import Path

import networkx as nx
import pytest
from certificate_files import header_for, load, save
from definition import Case, is_feasible, optimum, random_case, saved

import milp_contract as mc
from combinatorial import checker

LISTED = "near;0 1 0 | edge;0 1;0;1 | near;1 2 0 | edge;2 1;2;3"  # the wires are 2 and 4
CONFLICT = f"{LISTED} | walk;0 2;1 3;"
WHOLE_PROOF = f"{CONFLICT} | sort;2 4 | rup;-6;2 1 6 5 4 | drop;1"
PATH, TRIANGLE, TWO_PARTS, AB = ("ab1", "bc1", "cd1"), ("ab1", "bc1", "ac5"), ("ab1", "cd1"), [["a", "b"]]

# The complaint, the header and the steps. But for one condition of the checker, most would be accepted.
FORGERIES = [
    ("format version", header_for(version=3), ""),
    ("is no list", header_for(version=2, keep="ab"), ""),
    ("to be kept", header_for(version=2, keep=["b"], contracted=AB, value=1), ""),
    ("two of a group", header_for(version=2, apart=AB, contracted=AB, value=1), ""),
    ("leaves out a merge", header_for(version=2, merge=AB), ""),
    ("is no merge", header_for(version=2, keep=["a"]), "near;0 1 5 | given;-1"),
    ("is no merge", header_for(version=2, keep=["a"]), "near;0 0 0 | given;-1"),
    ("no condition merges", header_for(version=2, keep=["a"]), "near;0 1 0 | given;1"),
    ("no condition keeps", header_for(version=2, apart=[*AB, ["b", "c"]]), "near;0 2 0 | given;-1"),
    ("no condition keeps", header_for(version=1, keep=["a"]), "near;0 1 0 | given;-1"),
    ("at distance 0", header_for(("ab0", "bc1"), version=2, weak=True, keep=["a"]), "near;0 1 0 | given;-1"),
    ("no number", header_for(("ab1e99999",)), ""),
    ("named by neither", header_for(vertices=[1.5, None]), ""),
    ("length is negative", header_for(("ab-1",)), ""),
    ("alpha must", header_for(alpha="1/2"), ""),
    ("alpha must", header_for(beta="-1"), ""),
    ("weak must", header_for(weak="no"), ""),
    ("objective must", header_for(objective="faces", bound=3), ""),
    ("no edge", header_for(contracted=[["a", "c"]]), ""),
    ("breaks the tolerance", header_for(contracted=[["a", "b"], ["b", "c"]], value=2), ""),
    ("breaks the tolerance", header_for(("ab1", "bc9", "cd1"), contracted=[*AB, ["c", "d"]], value=2), ""),
    ("breaks the tolerance", header_for(("ab2", "bc1"), weak=True, contracted=AB, value=1), ""),
    ("breaks the tolerance", header_for(PATH, alpha=2, beta=0, weak=True, contracted=[*AB, ["c", "d"]], value=2), ""),
    ("whole component", header_for(("ab1", "bc0"), weak=True, contracted=AB, value=1), ""),
    ("not the value", header_for(contracted=AB, value=2), ""),
    ("steps prove the bound 2", header_for(bound=1), LISTED),
    ("no such step", header_for(), "new_wire"),
    ("too large", header_for(), f"near;0 1 0 | walk;0 1;1;1 {2**61}"),
    ("distance is negative", header_for(), "near;0 1 -1"),
    ("no such vertex", header_for(), "near;-1 1 0"),
    ("no such vertex", header_for(), "near;0 3 0"),
    ("leaves its component", header_for(TWO_PARTS), "near;0 2 5 | near;0 1 0 | walk;0 2;1;2"),
    ("leaves its component", header_for(TWO_PARTS), "near;2 3 0 | near;0 1 9 | walk;0 1;1;2"),
    ("nothing in the clause", header_for(), "near;0 1 0 | walk;0 2;1;"),
    ("nothing in the clause", header_for(), "near;0 1 0 | near;0 2 0 | walk;0 2;1;2"),
    ("nothing in the clause", header_for(), "near;0 1 0 | near;1 2 1 | walk;0 2;1;2"),
    ("nothing in the clause", header_for(), "near;0 1 0 | near;1 2 0 | walk;0 2;1 -2;"),
    ("nothing in the clause", header_for(weak=True), "near;0 1 0 | near;1 2 0 | walk;0 2;1 2;"),
    ("is no merge", header_for(("ab5",)), "near;0 1 5 | cut;1;0;"),
    ("exactly one", header_for(), "near;0 1 0 | cut;1;0 1 2;"),
    ("not covered", header_for(), "near;0 1 0 | cut;1;0;"),
    ("not covered", header_for(("ab5",), weak=True), "near;0 1 0 | cut;1;0;"),
    ("not weak", header_for(("ab1",)), "near;0 1 0 | whole;0;1"),
    ("no merge with", header_for(("ab1",), weak=True), "near;0 1 1 | whole;0;1"),
    ("no merge with", header_for(("ab1", "bc1", "cd1"), weak=True), "near;0 1 0 | near;2 3 0 | whole;0;1 2"),
    ("leave out", header_for(weak=True), "near;0 1 0 | whole;0;1"),
    ("no extent", header_for(("ab0",), weak=True), "near;0 1 0 | whole;0;1"),
    ("not count edges", header_for(("ab5",), objective="vertices", bound=2), "edge;0 1;0;"),
    ("is no edge", header_for(("ab5", "bc5"), bound=1), "edge;0 2;0; | drop;1"),
    ("listed before", header_for(("ab5", "bc5")), "edge;0 1;0; | edge;1 0;1;"),
    ("first end", header_for(("ab5",)), "edge;0 1;;"),
    ("not covered", header_for(bound=1), "edge;0 1;0 1 2; | drop;1"),
    ("not covered", header_for(TRIANGLE), "near;1 2 0 | edge;2 1;2;1 | edge;0 2;0;"),
    ("not covered", header_for(TRIANGLE), "near;1 2 0 | edge;2 1;2;1 | edge;0 2;0 1 2;"),
    ("not count vertices", header_for(("ab5",), bound=0), "vertex;0;0; | drop;1"),
    ("listed before", header_for(("ab5",), objective="vertices"), "near;0 0 0 | vertex;0;0; | vertex;0;0;1"),
    ("hold the vertex", header_for(objective="vertices", bound=2), "vertex;0;; | drop;1"),
    ("not covered", header_for(objective="vertices", bound=2), "vertex;0;0; | drop;1"),
    ("not covered", header_for(objective="vertices", bound=3), "vertex;0;0 1 2; | vertex;1;0 1 2;"),
    ("stand before", header_for(), f"{LISTED} | rup;-2 1;0"),
    ("exactly one literal", header_for(), f"{CONFLICT} | rup;-4;3 1 2"),
    ("not false", header_for(bound=1), f"{LISTED} | rup;-2;1 | drop;1"),
    ("no wire", header_for(), f"{LISTED} | sort;2 2"),
    ("no wire", header_for(bound=0), f"{WHOLE_PROOF} | drop;1"),
    ("malformed", header_for(bound=1), f"{LISTED} | drop;1"),
    ("limit is negative", header_for(bound=1), "most;-1;;"),
    ("more of the wires", header_for(bound=1), f"{LISTED} | most;1;2 4;"),
    ("missing", header_for(bound=1), f"{CONFLICT} | most;1;2 4;1"),
]


def steps_of(text):
    return [step.strip() for step in text.split("|") if step.strip()]


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    """For each thing that must be rejected: the complaint, and the arguments of `check`."""
    folder = tmp_path_factory.mktemp("forgeries")
    found = [(why, (save(folder / f"{i}.gz", head, steps_of(text)),)) for i, (why, head, text) in enumerate(FORGERIES)]
    plain = save(folder / "plain.gz", header_for(), [])
    (bomb := folder / "bomb.gz").write_bytes(gzip.compress(b" " * (2**24 + 1)))
    return [
        *found,
        ("which has 3 vertices", (plain, header_for(("ab1", "bc1", "cd1"))["instance"])),
        ("differs at vertex 'b'", (plain, header_for(("ab1", "bc2"))["instance"])),
        ("other conditions", (plain, header_for(keep=["a"])["instance"] | {"version": 2})),
        ("takes longer", (plain, None, 0)),
        ("more memory", (save(folder / "large.gz", header_for(vertices=[*range(3000)]), []), None, None, 1)),
        ("more memory", (save(folder / "wide.gz", header_for(), ["near;0 1 0" + " " * 30_000]), None, None, 1)),
        ("times its size", (bomb,)),
    ]


def failures(module, trials):
    return (complaint for complaint, arguments in trials if complaint not in module.check(*arguments).message)


def test_forgeries_are_rejected(trials):
    assert list(failures(checker, trials)) == []


def without_a_condition():
    """The checker's source, once for each condition that it requires, and for each part of one with "and"."""
    tree = ast.parse(Path(checker.__file__).read_text(encoding="utf-8"))
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "require":
            parts = call.args[0].values if isinstance(getattr(call.args[0], "op", None), ast.And) else call.args
            for i in range(1 if parts is call.args else len(parts)):
                condition, parts[i] = parts[i], ast.copy_location(ast.Constant(True), call)
                yield ast.unparse(condition), compile(tree, "checker", "exec")
                parts[i] = condition


def test_each_condition_is_needed(trials, monkeypatch):
    assert not any(failures(checker, trials))
    needless, count = [], 0
    for condition, code in without_a_condition():
        monkeypatch.setitem(sys.modules, "weakened", module := types.ModuleType("weakened"))
        exec(code, vars(module))
        needless, count = needless + ([] if any(failures(module, trials)) else [condition]), count + 1
    assert count > 40 and needless == []


@pytest.mark.parametrize("last", ["sort;2 4 | rup;-6;2 1 6 5 4 | drop;1", "rup;-2 -4;3 2 1 | most;1;2 4;1"])
def test_a_proof_by_hand(tmp_path, last):
    header = header_for(contracted=AB, value=1, bound=1)
    report = mc.check(save(tmp_path / "proof.gz", header, steps_of(f"{CONFLICT} | {last}")))
    assert (report.holds, report.value, report.bound) == (True, 1, 1)
    assert (
        str(report)
        == "An optimal (1, 1)-contraction of this graph with 3 vertices and 2 edges saves exactly 1 of its edges."
    )


def test_the_file_runs_alone(tmp_path):
    header = header_for(contracted=AB, value=1, bound=1)
    (tmp_path / "graph.json").write_text(json.dumps(header["instance"]))
    shutil.copy(checker.__file__, tmp_path)
    for steps, code, word in (WHOLE_PROOF, 0, b"exactly 1"), (CONFLICT, 1, b"rejected"):
        save(tmp_path / "proof.gz", header, steps_of(steps))
        command = [sys.executable, "-I", "-S", "checker.py", "proof.gz", "graph.json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert (done.returncode, word in done.stdout, done.stderr) == (code, True, b"")


@pytest.mark.parametrize(
    ("posed", "conditions", "difference"),
    [
        ({"alpha": "1.0", "beta": "2/2"}, {}, None),
        ({"beta": 1, "weak": None}, {}, None),
        ({"weak": False}, {}, None),
        ({"beta": 1, "version": 2, "keep": ["a"]}, {"version": 2, "keep": ["a"]}, None),
        ({"alpha": 2, "beta": 1}, {}, "strict (1, 1), not strict (2, 1)"),
        ({"alpha": 1}, {}, "strict (1, 1), not strict (1, 0)"),
        ({"weak": True}, {}, "strict (1, 1), not weak (1, 1)"),
        ({"beta": 1}, {"version": 2, "keep": ["a"]}, "strict (1, 1) with conditions, not strict (1, 1)"),
    ],
)
def test_both_checkers_say_if_the_file_poses_another_problem(tmp_path, posed, conditions, difference):
    header = header_for(**conditions)
    path, instance = save(tmp_path / "proof.gz", header, []), {"edges": header["instance"]["edges"], **posed}
    (tmp_path / "g.json").write_text(json.dumps(instance))
    for report in checker.check(path, instance), mc.check(path, mc.read(tmp_path / "g.json").graph):
        assert (report.holds, report.same_problem) == (True, not difference)
        first = f"The certificate is about ANOTHER PROBLEM than the instance file: {difference}.\nAn optimal"
        assert report.message.startswith(first if difference else "An optimal")


def test_a_damaged_file_is_rejected(tmp_path):
    whole = save(path := tmp_path / "proof.gz", header_for(bound=1), steps_of(WHOLE_PROOF)).read_bytes()
    flipped = [whole[:i] + bytes([whole[i] ^ 0x55]) + whole[i + 1 :] for i in range(10, len(whole), 3)]
    texts = [b"", b"[]", b"null", b"\xff\xfe", b"[" * 100_000, b'{"version": 1}', b'{"version": 1, "instance": 5}']
    for data in [*(whole[:size] for size in range(0, len(whole), 3)), *flipped, *texts, *map(gzip.compress, texts)]:
        path.write_bytes(data)
        assert not (report := mc.check(path)) and str(report).startswith("The certificate is rejected at its ")


def test_line_ends_blank_lines_and_a_byte_order_mark_change_nothing(tmp_path):
    text = gzip.decompress(save(path := tmp_path / "proof.gz", header_for(bound=1), steps_of(WHOLE_PROOF)).read_bytes())
    path.write_bytes(gzip.compress(b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n \r\n").rstrip()))
    assert mc.check(path).bound == 1


@pytest.mark.parametrize(
    "seeds", [range(100), pytest.param(range(100, 3000), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_any_answer_is_judged_by_the_definition(seeds):
    for seed in seeds:
        case, draw = random_case(seed, weak=seed % 3 > 0), random.Random(seed)
        case.function, case.beta = None, case.beta * draw.randint(0, 1)
        edges = [[u, v, str(length)] for u, v, length in case.graph.edges(data="weight")]
        instance = {"vertices": list(case.graph), "edges": edges, **case.options}
        problem = checker.Problem(instance, objective := draw.choice(["edges", "vertices"]), checker.Limits(None, 100))
        for _ in range(8):
            answer = draw.sample(list(case.graph.edges), min(len(edges), draw.randint(1, 4)))
            if is_feasible(case, answer):
                assert problem.value_of(answer) == saved(case.graph, answer, objective)
            else:
                with pytest.raises(checker.Rejected):
                    problem.value_of(answer)


def mutated(header, steps, draw):
    header, steps = deepcopy(header), list(steps)
    instance, i = header["instance"], draw.randrange(len(steps))
    edges, kind = instance["edges"], draw.randrange(12)
    if kind == 0:
        key = draw.choice(["alpha", "beta"])
        instance[key] = str(Fraction(instance[key]) * draw.choice([2, Fraction(5, 4)]))
    elif kind == 1:
        edge = draw.choice(edges)
        edge[2] = str(Fraction(edge[2]) * Fraction(draw.randint(0, 4), 2))
    elif kind == 2:
        edges.append([*draw.sample(instance["vertices"], 2), draw.choice(edges)[2]])
    elif kind == 3:
        instance["weak"] = not instance["weak"]
    elif kind == 4:
        header["objective"] = "edges" if header["objective"] == "vertices" else "vertices"
    elif kind == 5:
        header["contracted"].append(draw.choice(edges)[:2])
        header["value"] += draw.randint(0, 2)
    elif kind == 6:
        steps.insert(draw.randint(i, len(steps)), steps[i])
    elif kind == 7:
        steps.pop(i)
    else:
        name, *fields = (field.split() for field in steps[i].split(";"))
        field, old = draw.choice(fields), draw.choice([word for field in fields for word in field] or ["1"])
        at, words = draw.randint(0, len(field)), [[], [str(-int(old))], [str(int(old) + draw.choice([-1, 1]))]]
        field[at : at + draw.randint(0, 1)] = draw.choice(words)
        steps[i] = ";".join(map(" ".join, [name, *fields]))
    return header, steps


@cache
def truth(instance_text, objective):
    instance, graph = json.loads(instance_text), nx.Graph()
    graph.add_nodes_from(instance["vertices"])
    graph.add_weighted_edges_from(sorted(((u, v, Fraction(d)) for u, v, d in instance["edges"]), key=lambda e: -e[2]))
    case = Case(graph, Fraction(instance["alpha"]), Fraction(instance["beta"]), instance["weak"])
    return case, optimum(case, objective)


@pytest.mark.parametrize(
    "seeds", [range(15), pytest.param(range(15, 1000), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_what_is_accepted_after_a_mutation_is_true(tmp_path, seeds):
    path, verdicts = tmp_path / "proof.gz", []
    for seed in seeds:
        case, draw = random_case(seed, 6, 7), random.Random(seed)
        objective = draw.choice(["edges", "edges", "vertices"])
        mc.solve(case.graph, case.alpha, case.beta, weak=case.weak, objective=objective, certificate=path)
        original = load(path)
        for _ in range(40 if case.graph.edges else 0):
            header, steps = mutated(*original, draw)
            if draw.random() < 0.5:  # a forger would see to the header
                header["contracted"], header["value"] = [], 0
            report = checker.check(save(path, header, steps))
            if "prove the bound" in report.message:
                header["bound"] = int(report.message.split("prove the bound ")[1].split(",")[0])
                report = checker.check(save(path, header, steps))
            verdicts.append(report.holds)
            if report:
                about, best = truth(json.dumps(header["instance"]), header["objective"])
                assert report.bound >= best and is_feasible(about, header["contracted"])
                assert report.value == saved(about.graph, header["contracted"], header["objective"])
    assert 0.05 < sum(verdicts) / len(verdicts) < 0.7
