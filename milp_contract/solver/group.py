"""Solve a group of candidate edges as if no others could be contracted."""

from contextlib import suppress

from combinatorial.errors import InputError
from combinatorial.tolerance import Affine
from milp_contract.bounds.conflicts import ConflictSearch
from milp_contract.bounds.cut_loop import Rounds
from milp_contract.core.budget import Budget
from milp_contract.core.errors import SolverError, TooLarge
from milp_contract.core.region import Paths, Region, fits, region_of
from milp_contract.engines import LARGEST
from milp_contract.models.cuts import CutsModel
from milp_contract.presolve.merges import Merges, merges_of
from milp_contract.presolve.probing import probe
from milp_contract.search.greedy import greedy, variations
from milp_contract.search.sparse_greedy import sparse_greedy
from milp_contract.solver.proving import Prover
from milp_contract.solver.tasks import Task

FIRST_STEPS = 10_000  # of the search on conflicts, about a third of a second, before an engine gets a turn
TOO_LARGE = "a model would not fit in memory, so part of the answer is greedy and the bound is weak"


class Group(Task):
    """The first call finds an answer, so that every group has one before time is spent on any proof.

    Only paths through `vertices` are kept long enough. `asked_for` is the caller's method: auto, cuts or greedy.
    """

    def __init__(
        self, paths: Paths, candidates: list[int], vertices: set[int], bound: int, asked_for: str, hint: set[int]
    ) -> None:
        super().__init__(len(candidates), bound)
        self.paths, self.candidates, self.vertices, self.hint = paths, candidates, vertices, hint
        self.asked_for, self.method = asked_for, "greedy" if asked_for == "greedy" else "cuts"
        self.work: _Work | None = None

    def improve(self, budget: Budget) -> None:
        try:
            if self.work:
                self.work.prove(budget)
                self.finished = True
            elif fits(self.paths, self.candidates):
                budget.announce("presolving")
                self.work = _Work(self, region_of(self.paths, self.candidates, sorted(self.vertices), budget), budget)
                self.finished = self.value == self.bound
            else:
                raise TooLarge
        except TooLarge:
            self._settle_for_greedy(budget)
        if self.finished:
            self.work = None

    def _settle_for_greedy(self, budget: Budget) -> None:
        if self.asked_for == "cuts":
            raise InputError(
                f"the cuts model for {len(self.candidates):,} edges that interact would not fit in memory: "
                "the methods auto and greedy give an answer and a bound"
            ) from None
        if not self.work:
            whole = self.paths.instance
            assert isinstance(whole.tolerance, Affine)
            budget.announce("greedy")
            self.contracted = sparse_greedy(whole, whole.tolerance, self.candidates, budget)
            self.value = whole.value(self.contracted)
        self.notice = None if self.asked_for == "greedy" else TOO_LARGE
        self.method, self.finished = "greedy", True


class _Work:
    """What a group holds while it is being solved. Here edges are numbered as in its region."""

    def __init__(self, group: Group, region: Region, budget: Budget) -> None:
        self.group, self.region = group, region
        self.mergeable = probe(region, budget)
        self.merges: Merges | None = None
        self.prover: Prover | None = None
        region.candidates, ends = self.mergeable.edges, region.instance.edges
        self.order = sorted(region.candidates, key=lambda e: region.before[ends[e]])
        group.bound = min(group.bound, region.instance.value(self.order))
        self.is_whole = region.instance.n == group.paths.instance.n
        self.start: list[int] = []  # feasible in the whole graph, where a later answer may be so only in the region
        if self.order:
            budget.announce("greedy")
            hinted = [e for e in self.order if region.origin[e] in group.hint]
            self.start = greedy(region, [*hinted, *self.order], budget.share(0.5))
            self._offer(self.start, True, budget)

    def prove(self, budget: Budget) -> None:
        group = self.group
        if not self.merges:
            self.merges = merges_of(self.region, self.mergeable, budget)
            group.bound = min(group.bound, len(self.merges.savings))
            if group.asked_for != "cuts" and group.value < group.bound and ConflictSearch.fits(self.merges):
                self._search_conflicts(self.merges, budget)
        if group.value < group.bound and group.asked_for != "greedy":
            self._prover(self.merges, budget).run(budget)
        # CP-SAT and Glucose only show that nothing better exists, which a false cut would make easy.
        if self.prover and not self.prover.model.admits(self._best() if self.is_whole else self.start):
            raise SolverError("the model excludes a feasible answer, so its bound cannot be trusted")

    def _best(self) -> list[int]:
        best = set(self.group.contracted)
        return [e for e in self.order if self.region.origin[e] in best]

    def _prover(self, merges: Merges, budget: Budget) -> Prover:
        if not self.prover:
            budget.announce("building the model")
            model = CutsModel(self.region, self.mergeable, merges, LARGEST[budget.engine], budget)
            mixed = self.group.asked_for == "auto" and budget.engine == "cpsat"
            self.prover = Prover(model, Rounds(self.group, model, self._offer), self._polish, mixed)
        return self.prover

    def _search_conflicts(self, merges: Merges, budget: Budget) -> None:
        """Where conflicts are dense this may soon be over. If the value just counts merges, it also beats the engines
        on whatever they do not settle at once."""
        group, search = self.group, ConflictSearch(merges)
        group.bound = min(group.bound, search.bound())

        def attempt(chosen: set[int]) -> None:
            steps = (self.region.edge_between.get(merges.pairs[y]) for y in sorted(chosen))
            self._offer([e for e in steps if e is not None], False, budget)

        def to_the_end(step: int) -> bool:
            if step == FIRST_STEPS:
                with suppress(TooLarge):
                    self._prover(merges, budget).try_briefly(budget)
            return group.value < group.bound

        if group.asked_for == "auto" and group.value < group.bound:
            if len(search.reasons) == len(merges.savings) and search.density >= 0.08:
                search.run(group, attempt, to_the_end, budget)
            elif search.density >= 0.6:
                search.run(group, attempt, lambda step: step <= 300, budget)

    def _polish(self, budget: Budget) -> None:
        assert self.prover
        for edges in variations(self.region, self.order, self._best(), budget):
            self.prover.rounds.take(edges, budget)

    def _offer(self, edges: list[int], feasible: bool, budget: Budget) -> None:
        """Keep these edges if they beat the best answer; if they are not known to be feasible, what fits of them."""
        if not feasible:
            edges = greedy(self.region, [*edges, *self.order], budget.share(0.2))
        if (value := self.region.instance.value(edges)) > self.group.value:
            self.group.contracted, self.group.value = [self.region.origin[e] for e in edges], value
            if not self.is_whole:
                # It may break a path outside the region, and so pass a bound that was proved for a part of the group.
                self.group.bound = max(self.group.bound, value)
