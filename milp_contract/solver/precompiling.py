"""`python -m milp_contract.solver.precompiling` compiles all hot loops now, so that no later solve starts slowly."""

from combinatorial import loads, trees
from milp_contract.certificates import sat
from milp_contract.models import window
from milp_contract.search import compiled


def load_all() -> None:
    for kernels in (loads.KERNELS, trees.KERNELS, window.KERNELS, compiled.KERNELS, sat.KERNELS):
        kernels.wait()


if __name__ == "__main__":
    load_all()
