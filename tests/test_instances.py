import runpy
from pathlib import Path

import pytest

import milp_contract as mc
from combinatorial.gadgets import KINDS
from milp_contract.cli.commands.generate import FAMILIES

FOLDER = Path(__file__).parent.parent / "instances"
PATHS = sorted(FOLDER.glob("*.json"))


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_the_solver_proves_the_known_optimum(path):
    file = mc.read(path)
    result = mc.solve(file.graph, file.alpha, file.beta, weak=file.weak)
    assert (result.value, result.bound) == (file.known["value"], file.known["bound"])


def test_every_family_and_gadget_has_an_instance():
    assert all(any(path.name.startswith(f"{kind}-") for path in PATHS) for kind in (*FAMILIES, *KINDS))


def test_the_files_are_what_the_script_makes():
    """Optima that take an engine to prove are copied from the files; the rest are worked out again."""
    make = runpy.run_path(str(FOLDER / "make.py"))
    slow = make["TWO_MODELS"], make["TWO_ENGINES"]
    proved = [
        (entry, mc.read(FOLDER / f"{entry.name}.json").known if entry.routes in slow else entry.known())
        for entry in make["entries"]()
    ]
    stored = {path.name: path.read_text(encoding="utf-8") for path in (*PATHS, FOLDER / "README.md")}
    assert make["files"](proved) == stored


@pytest.mark.parametrize("kind", ["open", "hard"])
def test_each_larger_instance_holds_an_answer_of_its_recorded_value_and_is_listed(kind):
    paths, index = sorted(FOLDER.glob(f"{kind}/*.json")), (FOLDER / kind / "README.md").read_text(encoding="utf-8")
    assert paths
    for path in paths:
        file = mc.read(path)
        report = mc.verify(file.graph, file.known["contracted"], file.alpha, file.beta, weak=file.weak)
        assert report.feasible and report.value == file.known["value"] <= file.known["bound"]
        assert (report.value == file.known["bound"]) == (kind == "hard")
        assert any(
            path.name in line and f"| {report.value} | {file.known['bound']} |" in line for line in index.splitlines()
        )
