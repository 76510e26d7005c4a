"""One connected instance with positive lengths: its bracket, its kind, and the searchers and provers made for it."""

import math
from collections import Counter
from functools import cached_property, partial

from combinatorial.common.errors import InputError
from combinatorial.problem.instance import Instance
from combinatorial.problem.tolerance import Affine
from milp_contract.bounds.long_paths import LongPaths
from milp_contract.bounds.subproblems import Subproblems
from milp_contract.bounds.windows import Windows
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import fits
from milp_contract.models.bisection import can_nest
from milp_contract.presolve.contractible import candidate_components, candidates_of, short_edges
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.strategy import Strategy
from milp_contract.search.local_search import LocalSearch
from milp_contract.solver.exact import ExactSolver, subproblem_prover


class Component:
    """Each helper is built when it is first needed, and kept so that its work can go on after a pause."""

    def __init__(self, instance: Instance, bracket: Bracket, strategy: Strategy) -> None:
        self.instance, self.bracket, self.strategy = instance, bracket, strategy
        self.paths = Paths(instance)
        self.affine = instance.problem.tolerance if isinstance(instance.problem.tolerance, Affine) else None
        self.is_local = bool(self.affine and self.affine.alpha > 1)  # loads then fade with distance
        self.is_small, self.is_large = instance.n < strategy.divide_from, instance.n >= strategy.large_from
        self.has_windows = strategy.short_cuts and bool(self.affine) and not instance.problem.weak
        self.has_steps = strategy.short_cuts and bool(self.affine) and instance.problem.weak and self.is_large
        self.is_too_large = False  # for a model, as has turned out
        self.is_finished = False  # whether there is nothing more to try
        self._candidates: list[int] | None = None
        self._whole: ExactSolver | None = None
        self._subproblems: Subproblems | None = None
        self._windows: Windows | None = None
        self._long_paths: LongPaths | None = None
        if not self.affine and not fits(self.paths, range(instance.m), strategy):
            raise InputError(
                f"a tolerance function needs all distances, which for a component of {instance.n:,} vertices would "
                "not fit in memory: give alpha and beta, with which the methods auto and greedy take any size"
            )

    @cached_property
    def is_divisible(self) -> bool:
        """Not if a few steps reach every vertex. No search is local then, and a matrix of distances costs less."""
        instance, (least, most) = self.instance, self.strategy.small_worlds
        if self.is_small or not self.affine:
            return False
        if not least <= instance.n <= most or not fits(self.paths, range(instance.m), self.strategy):
            return True
        steps = [0] * instance.n
        for parent, child, _ in instance.breadth_first():
            steps[child] = steps[parent] + 1
        return max(steps) > math.log2(instance.n) + 2

    @cached_property
    def falls_apart(self) -> bool:
        """Whether the short edges form only small patches, so that subproblems are likely to end in a proof."""
        if not (self.affine and self.is_local and self.is_divisible):
            return False
        largest = max(Counter(candidate_components(self.instance, self.affine)).values())
        return largest <= min(self.strategy.largest_subproblem, self.instance.n / 2)

    @property
    def provable_gap(self) -> int:
        """From here on the whole model does better than windows."""
        share = self.strategy.provable_share if self.is_local and can_nest(self.instance.m, self.instance.n) else 0
        return max(self.strategy.provable_gap, int(share * self.bracket.bound))

    @cached_property
    def search(self) -> LocalSearch:
        return LocalSearch(self.instance, self.bracket, self.strategy)

    def bound_by_short_edges(self) -> None:
        """No answer saves more than contracting every patch would."""
        if self.affine and not self.instance.problem.weak:
            self.bracket.tighten(self.instance.value(short_edges(self.instance, self.affine)), self.bracket.route)

    def candidates(self, budget: Budget) -> list[int]:
        if self._candidates is None:
            if self.affine and self.is_divisible:
                budget.announce("presolving")
                self._candidates = candidates_of(self.instance, self.affine, self.strategy, budget)
                self.bracket.tighten(self.instance.value(self._candidates), by=Route("cuts"))
            else:
                self._candidates = list(range(self.instance.m))
        return self._candidates

    def whole(self, budget: Budget) -> ExactSolver:
        if not self._whole:
            candidates, hint = self.candidates(budget), set(self.bracket.answer.edges)
            budget.until(self.bracket.closed).tick()
            everywhere = range(self.instance.n)
            self._whole = ExactSolver(self.paths, candidates, everywhere, self.bracket, self.strategy, budget, hint)
        return self._whole

    def subproblems(self, budget: Budget) -> Subproblems | None:
        """None where their searches would not be local."""
        if not self._subproblems and self.is_local and self.is_divisible:
            candidates = self.candidates(budget)
            if not self.instance.problem.weak or any(self.instance.clusters(candidates)):
                prover_for = partial(subproblem_prover, self.paths, self.strategy)
                self._subproblems = Subproblems(self.paths, candidates, prover_for, self.strategy)
        return self._subproblems

    def windows(self, budget: Budget) -> Windows:
        self._windows = self._windows or Windows(self.instance, self.strategy, budget)
        return self._windows

    def long_paths(self, budget: Budget) -> LongPaths:
        if not self._long_paths:
            assert self.affine
            self._long_paths = LongPaths(self.instance, self.affine, self.windows(budget), self.strategy, budget)
        return self._long_paths
