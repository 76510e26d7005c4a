"""Compiling happens once, elsewhere, and is announced."""

import os
import subprocess
import sys

import pytest

KERNEL = """
from combinatorial.common.compiling import Kernels, kernel

@kernel
def double(x):
    return 2 * x

def entry(x):
    return double(x) + {offset}

def warm_up():
    KERNELS(entry)(1)

KERNELS = Kernels(warm_up, [__name__])
"""


@pytest.fixture
def run(tmp_path):
    def run(program):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        done = subprocess.run(
            [sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=True
        )
        return done.stdout.split(), done.stderr

    return run


def test_the_interpreter_stands_in_until_the_machine_code_is_there(run, tmp_path):
    program = """
from hot import KERNELS, entry
print(KERNELS.ready(), KERNELS(entry)(3))
KERNELS.ready_soon(lambda: None)
print(KERNELS(entry)(3), sum(KERNELS(entry).stats.cache_hits.values()))
"""
    (tmp_path / "hot.py").write_text(KERNEL.format(offset=1))
    printed, announced = run(program)
    assert printed == ["False", "7", "7", "1"] and announced.count("compiling") == 1
    assert run(program) == (["True", "7", "7", "1"], "")
    (tmp_path / "hot.py").write_text(KERNEL.format(offset=100))
    assert run("from hot import KERNELS, entry; KERNELS.wait(); print(KERNELS(entry)(3))")[0] == ["106"]


def test_small_instances_never_touch_the_compiler(run, tmp_path):
    program = """
import sys, networkx as nx, milp_contract as mc
for method in ("auto", "greedy"):
    mc.solve(nx.grid_2d_graph(4, 4), 2, 1, method=method)
print("numba" in sys.modules)
"""
    assert run(program) == (["False"], "")
    assert not (tmp_path / "cache").exists()
