"""`help()` is enough: each public function explains its parameters and its result, with an example that runs."""

import dataclasses
import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import networkx as nx
import pytest

import milp_contract as mc
from milp_contract.experiments.studies import figures

PACKAGES = [
    "milp_contract",
    "combinatorial",
    *(f"combinatorial.{m}" for m in ("approximations", "families", "gadgets")),
]
PUBLIC = {
    f"{package}.{name}": getattr(import_module(package), name)
    for package in PACKAGES
    for name in import_module(package).__all__
}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]
RECORDS = [name for name, thing in PUBLIC.items() if dataclasses.is_dataclass(thing)]


def sections(thing):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def explained(section):
    """The names of the entries that have a description below them."""
    heads = re.findall(r"^([\w*, ]+?)(?: : .*)?\n    \S", section, re.M)
    return {name.lstrip("*") for head in heads for name in head.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_every_parameter_and_its_result(name):
    found, signature = sections(PUBLIC[name]), inspect.signature(PUBLIC[name])
    assert set(signature.parameters) <= explained(found["Parameters"])
    assert "Returns" in found and ">>>" in found["Examples"]
    assert "Raises" in found or not name.startswith("milp_contract.")
    assert "docs/" not in inspect.getdoc(PUBLIC[name])


@pytest.mark.parametrize("name", RECORDS)
def test_a_class_explains_every_field(name):
    found = sections(PUBLIC[name])
    fields = {field.name for field in dataclasses.fields(PUBLIC[name]) if not field.name.startswith("_")}
    assert fields <= explained(found.get("Attributes", "") + found.get("Parameters", ""))


def test_the_reference_has_every_public_name():
    reference = (Path(__file__).parents[1] / "docs" / "reference.rst").read_text(encoding="utf-8")
    assert set(mc.__all__) <= set(re.findall(r":: (\w+)$", reference, re.M))


def modules_with_examples():
    root = Path(__file__).parents[1]
    paths = sorted([*root.glob("milp_contract/**/*.py"), *root.glob("combinatorial/**/*.py")])
    chosen = (path.relative_to(root) for path in paths if ">>> " in path.read_text(encoding="utf-8"))
    return [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in chosen]


@pytest.mark.parametrize("module", modules_with_examples())
def test_examples(module, tmp_path, monkeypatch, few_processes):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(figures, "draw", lambda *_: None)
    outcome = doctest.testmod(import_module(module), globs={"mc": mc, "nx": nx}, optionflags=doctest.ELLIPSIS)
    assert outcome.attempted > outcome.failed == 0
