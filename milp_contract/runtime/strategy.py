"""How a solve goes about its work: the caller's choices, the plan, and the sizes that the plan's rows look at."""

from dataclasses import dataclass

from milp_contract.runtime.cluster import Cluster
from milp_contract.runtime.scheduler import Row


@dataclass(frozen=True)
class Strategy:
    """docs/plan.md says what shows the need for each size."""

    method: str
    plan: tuple[Row, ...]
    subplan: tuple[Row, ...]  # for a subproblem
    engine: str = "cpsat"
    seed: int = 0
    cluster: Cluster | None = None
    is_saved: bool = False  # to a checkpoint

    divide_from: float = 150  # vertices; from here a graph may be solved in subproblems
    large_from: float = 600  # vertices; from here presolve waits until a proof is in reach
    small_worlds: tuple[int, int] = (100, 2500)  # the numbers of vertices at which such a graph is kept whole
    largest_subproblem: int = 250  # vertices or candidates; while none is larger, a proof is likely
    provable_gap: int = 40  # up to here a proof is in reach
    max_terminals: int = 5000  # three matrices of 200 MB; a third as many where lengths need Python's integers
    labels_from: int = 1500  # vertices; from here the local search uses hub labels in place of a matrix
    split_from: int = 2000  # edges to contract; from here its threads work on different parts of one answer

    def has(self, row: str) -> bool:
        return any(each.name == row for each in self.plan)
