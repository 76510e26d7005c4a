"""The public names are all there, and cost nothing until they are used."""

import subprocess
import sys

import pytest

import combinatorial
import milp_contract


@pytest.mark.parametrize("package", [milp_contract, combinatorial])
def test_the_names_that_load_are_the_public_ones(package):
    assert dir(package) == sorted(package.__all__)
    assert [getattr(package, name).__name__.rpartition(".")[2] for name in package.__all__] == package.__all__
    assert not hasattr(package, "absent")


def test_help_loads_no_heavy_library():
    script = "import sys, milp_contract.cli as c; c.main(['--help'], standalone_mode=False); print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.split()
    assert b"crosscheck" in words and not {b"networkx", b"numpy", b"numba", b"ortools", b"rich"} & set(words)
