"""`python -m milp_contract.solver.precompiling` compiles the solver's hot loops now, so that no solve starts slowly."""

import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from combinatorial.common.compiling import Kernels
from combinatorial.exact import trees
from combinatorial.verifier import loads
from milp_contract.certificates import sat
from milp_contract.models import path_tree, window
from milp_contract.search import compiled

# The slowest first
ALL = compiled.KERNELS, sat.KERNELS, trees.KERNELS, window.KERNELS, loads.KERNELS, path_tree.KERNELS


def load_all() -> None:
    for kernels in ALL:
        kernels.wait()


def compile_and_keep(sets: Sequence[Kernels]) -> None:
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(_compile, [kernels.warm_up.__module__ for kernels in sets if not kernels.is_kept()]))
    if not all(kernels.is_kept() for kernels in sets):
        print("the machine code could not be kept: set NUMBA_CACHE_DIR to a folder with room for it", file=sys.stderr)


def _compile(module: str) -> None:
    import_module(module).KERNELS.wait()


if __name__ == "__main__":
    compile_and_keep(ALL)
