"""One connected instance: what kind it is, and the rows of the plan that work on all of it."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property, partial

from combinatorial.common.errors import InputError
from combinatorial.problem.instance import Instance
from combinatorial.problem.parts import lifted
from milp_contract.bounds.long_paths import LongPaths
from milp_contract.bounds.path_trees import PathTrees, edge_profits
from milp_contract.bounds.subproblems import Subproblems
from milp_contract.bounds.windows import LAST_TURN, Windows
from milp_contract.engines.dolls.facts import Facts
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import fits
from milp_contract.models import path_tree, window
from milp_contract.presolve.contractible import CandidateSearch, candidate_components, short_edges
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps
from milp_contract.runtime.strategy import Strategy
from milp_contract.search.local_search import LocalSearch
from milp_contract.solver.exact import ExactSolver

FIRST_ANNEALING = 10  # times the modest work of the method search, where a prover is waiting for a good answer


class Component(ExactSolver):
    def __init__(self, instance: Instance, bracket: Bracket, strategy: Strategy, budget: Budget) -> None:
        paths = Paths.for_presolve(instance)
        super().__init__(
            paths,
            instance.unbarred if instance.conditions else range(instance.m),
            range(instance.n),
            bracket,
            strategy,
            budget.workers,
        )
        self.instance, self.problem, self.has_limit = instance, instance.problem, budget.deadline < math.inf
        self.is_small, self.is_large = instance.n < strategy.divide_from, instance.n >= strategy.large_from
        self.has_candidates = False
        self.subproblems: Subproblems | None = None
        self.windows: Windows | None = None

    @cached_property
    def is_divisible(self) -> bool:
        """Not if a few steps reach every vertex. No search is local then, and a matrix of distances costs less."""
        instance, (least, most) = self.instance, self.strategy.small_worlds
        if self.is_small or not self.problem.affine:
            return False
        if not least <= instance.n <= most or not fits(self.paths, range(instance.m), self.strategy):
            return True
        steps = [0] * instance.n
        for parent, child, _ in instance.breadth_first():
            steps[child] = steps[parent] + 1
        return max(steps) > math.log2(instance.n) + 2

    @cached_property
    def falls_apart(self) -> bool:
        """Whether the short edges form only small components, so that subproblems are likely to end in a proof."""
        if not (self.problem.is_local and self.is_divisible):
            return False
        largest = max(Counter(candidate_components(self.instance)).values())
        return largest <= min(self.strategy.largest_subproblem, self.instance.n / 2)

    @property
    def has_small_subproblems(self) -> bool:
        return not self.subproblems or self.subproblems.largest <= self.strategy.largest_subproblem

    @property
    def is_in_reach(self) -> bool:
        """Whether the whole model now does better than the cheap bounds."""
        is_narrow = self.is_small or self.bracket.gap <= self.strategy.provable_gap
        return is_narrow and not self.is_too_large and self.strategy.has("model")

    @cached_property
    def search(self) -> LocalSearch:
        return LocalSearch(lifted(self.instance), self.bracket, self.strategy)

    def resume(self, proof: Facts | None) -> None:
        if proof:
            self.saved, self.candidates, self.has_candidates = proof, proof["candidates"], True

    def bound_by_short_edges(self, budget: Budget) -> None:
        """No answer saves more than contracting all of them would."""
        self.bracket.tighten(self.instance.value(short_edges(self.instance)), self.bracket.route)

    def presolve(self, budget: Budget) -> Steps:
        yield from self._find_candidates(budget)
        self.hint = set(self.bracket.answer.edges)
        yield from super().presolve(budget)

    def solve_subproblems(self, budget: Budget) -> Steps:
        yield from self._find_candidates(budget)
        if not self.problem.weak or any(self.instance.clusters(self.candidates)):
            solver_for = partial(ExactSolver, self.paths, strategy=self.strategy)
            self.subproblems = Subproblems(self.paths, list(self.candidates), solver_for, self.strategy)
            yield from self.subproblems.run(self.bracket, budget)

    def start_greedily(self, budget: Budget) -> Steps:
        return self.search.start(budget)

    def sweep_blindly(self, budget: Budget) -> Steps | None:
        return self.search.blind_steps

    def anneal(self, budget: Budget) -> Steps:
        return self.search.anneal(budget)

    def anneal_alone(self, budget: Budget) -> Steps:
        return self.search.anneal(replace(budget, idle_threads=lambda: 0))

    def anneal_briefly(self, budget: Budget) -> Steps:
        times = FIRST_ANNEALING if self.strategy.has("model") and not self.is_large else 1
        return self.search.anneal(budget, times * self.search.modest_work, may_give_up=self.strategy.has("model"))

    def bound_windows(self, budget: Budget) -> Steps:
        while window.KERNELS.is_awaited():
            yield 0.1
        self.windows = Windows(self.instance, LAST_TURN, budget)
        yield from self.windows.run(self.bracket, budget)

    def bound_long_paths(self, budget: Budget) -> Steps:
        assert self.windows
        yield from self._find_candidates(budget)
        yield from LongPaths(self.instance, self.candidates, self.windows, self.strategy.seed).run(self.bracket, budget)

    def bound_by_path_trees(self, budget: Budget) -> Steps:
        assert self.merges
        if profits := edge_profits(self.region, self.merges):
            while path_tree.KERNELS.is_awaited():
                yield 2.0  # far more than it took, or its weight would keep the other rows waiting too
            attempt = partial(self.attempt, budget=budget)
            yield from PathTrees(self.region.instance, profits).run(self.bracket, attempt, budget)

    def search_for_a_proof(self, budget: Budget) -> Steps:
        from milp_contract.certificates.proving import bound_without_a_file

        return bound_without_a_file(self.instance, self.bracket, budget)

    def give_up(self) -> None:
        super().give_up()
        if self.strategy.method == "cuts":
            raise InputError(
                f"the cuts model for a component of {self.instance.m:,} edges would not fit in memory: "
                "the methods auto and greedy give an answer and a bound"
            )

    def retire(self) -> None:
        super().retire()
        self.subproblems = self.windows = None
        vars(self).pop("search", None)

    def _find_candidates(self, budget: Budget) -> Steps:
        if self.is_divisible and not self.has_candidates:
            budget.announce("presolving")
            yield from (search := CandidateSearch(self.paths, self.strategy)).run(budget)
            self.candidates, self.has_candidates = search.candidates, True
            self.bracket.tighten(self.instance.value(self.candidates), by=Route("cuts"))
            budget.tick()
