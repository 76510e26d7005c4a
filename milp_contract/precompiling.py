"""`python -m milp_contract.precompiling` compiles all hot loops now: the solver's, and those of a census."""

from milp_contract.experiments.censuses import compiled
from milp_contract.solver.precompiling import ALL, compile_and_keep

if __name__ == "__main__":
    compile_and_keep([*ALL, compiled.KERNELS])
