"""`python -m milp_contract.solver.precompiling` compiles all hot loops now, so that no later solve starts slowly."""

import sys
from concurrent.futures import ProcessPoolExecutor

from combinatorial.exact import trees
from combinatorial.verifier import loads
from milp_contract.certificates import sat
from milp_contract.models import window
from milp_contract.search import compiled

ALL = compiled.KERNELS, sat.KERNELS, trees.KERNELS, window.KERNELS, loads.KERNELS  # the slowest first


def load_all() -> None:
    for kernels in ALL:
        kernels.wait()


def _compile(index: int) -> None:
    ALL[index].wait()


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(_compile, [i for i, kernels in enumerate(ALL) if not kernels.is_kept()]))
    if not all(kernels.is_kept() for kernels in ALL):
        print("the machine code could not be kept: set NUMBA_CACHE_DIR to a folder with room for it", file=sys.stderr)
