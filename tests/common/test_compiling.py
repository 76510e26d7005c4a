"""Compiling happens once, elsewhere, and is announced."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from combinatorial.common.code_cache import CachedCode

KERNEL = """
from combinatorial.common.compiling import Kernels, kernel

@kernel
def double(x):
    return 2 * x

def entry(x):
    return double(x) + {offset}

def warm_up():
    KERNELS(entry)(1)

KERNELS = Kernels(warm_up)
"""


USE = """
from hot import KERNELS, entry
print(KERNELS.ready(), KERNELS(entry)(3))
while KERNELS.is_awaited():
    pass
print(KERNELS(entry)(3), sum(KERNELS(entry).stats.cache_misses.values()))
"""
COMPILED_ELSEWHERE, FROM_THE_CACHE = ["False", "7", "7", "0"], (["True", "7", "7", "0"], "")


@pytest.fixture
def run(tmp_path):
    def run(program, folder=tmp_path, **variables):
        places = {"NUMBA_CACHE_DIR": tmp_path / "cache", "TMPDIR": tmp_path / "tmp", "PYTHONPATH": folder}
        environment = {**os.environ, **{name: str(path) for name, path in places.items()}, **variables}
        done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
        assert not done.returncode, done.stderr
        return done.stdout.split(), done.stderr

    (tmp_path / "tmp").mkdir()
    (tmp_path / "hot.py").write_text(KERNEL.format(offset=1))
    return run


def test_the_interpreter_stands_in_until_the_machine_code_is_there_and_a_copy_elsewhere_finds_it(run, tmp_path):
    printed, announced = run(USE)
    assert printed == COMPILED_ELSEWHERE and announced.count("compiling") == 1
    (copy := tmp_path / "another machine").mkdir()
    (copy / "hot.py").write_text(KERNEL.format(offset=1))
    read_only = "import pathlib, platform; pathlib.Path.write_bytes = None; platform.node = lambda: 'other'"
    assert run(read_only + USE, folder=copy) == FROM_THE_CACHE
    (tmp_path / "hot.py").write_text(KERNEL.format(offset=100))
    assert run("from hot import KERNELS, entry; KERNELS.wait(); print(KERNELS(entry)(3))")[0] == ["106"]


def test_several_processes_may_start_at_once(run, tmp_path):
    with ThreadPoolExecutor(3) as pool:
        assert [printed[1:] for printed, _ in pool.map(run, [USE] * 3)] == [["7", "7", "0"]] * 3
    assert len(list(tmp_path.glob("cache/*/*.nbc"))) == 1


def test_the_machine_code_arrives_where_nothing_can_be_saved(run, tmp_path):
    (tmp_path / "cache").touch()
    (tmp_path / "tmp" / f"milp-contract-{getattr(os, 'getuid', str)()}").touch()
    assert run(USE)[0] == COMPILED_ELSEWHERE


def test_damaged_code_and_that_of_another_processor_count_as_missing(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert (cached := CachedCode([Path(__file__)])).write(b"code") and cached.read() == b"code"
    (file,) = tmp_path.glob("*/*.nbc")
    whole = file.read_bytes()
    for damaged in b"", whole[:-1], whole[:-1] + b"x":
        file.write_bytes(damaged)
        assert cached.read() is None
    file.write_bytes(whole)
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert CachedCode([Path(__file__)]).read() is None


def test_without_the_compiler_everything_is_interpreted(run):
    program = """
import runpy, networkx as nx, milp_contract as mc
runpy.run_module("milp_contract.precompiling", run_name="__main__")
ring = nx.Graph((v, (v + 1) % 1600, {"length": 50 if v % 100 else 1}) for v in range(1600))
print(mc.solve(nx.path_graph(101), 2, 1).value, mc.solve(ring, 2, 1, method="greedy").value)
"""
    assert run(program, NUMBA_DISABLE_JIT="1") == (["51", "16"], "")


def test_small_instances_never_touch_the_compiler(run, tmp_path):
    program = """
import sys, networkx as nx, milp_contract as mc
for method in ("auto", "greedy"):
    mc.solve(nx.grid_2d_graph(4, 4), 2, 1, method=method)
print("numba" in sys.modules)
"""
    assert run(program) == (["False"], "")
    assert not (tmp_path / "cache").exists()
