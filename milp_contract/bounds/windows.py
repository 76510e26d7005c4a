"""A bound for a large graph, as a sum over windows.

Each edge or vertex that could be saved belongs to one window. No answer saves more in a window than the optimum of a
relaxation that counts only that window's savings, so these optima add up to a bound. Windows are nested. The small
ones come first, and a larger one takes the place of those inside it where it gives less than their sum.
"""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence

import numpy as np

from combinatorial.problem.instance import Instance
from milp_contract.bounds.nesting import nested_parts
from milp_contract.engines import Query
from milp_contract.engines.cores import Cores
from milp_contract.engines.dolls.agenda import Agenda
from milp_contract.engines.dolls.local import Dolls
from milp_contract.engines.glucose import WORK_PER_SECOND, PausingEngine
from milp_contract.graphs.nested import Nested, nest
from milp_contract.models.bisection import nested_savings
from milp_contract.models.window import Item, WindowModel
from milp_contract.presolve.contractible import candidate_components
from milp_contract.presolve.surroundings import empty_survey, network_of
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge
from milp_contract.runtime.scheduler import Steps, in_steps

ROUTE = Route("windows", frozenset(["glucose"]))
FIRST_SIZE = 8  # vertices, a power of two
LAST_TURN = 8  # each has larger windows or more work; then they make way for a model of the whole graph
DOLLS_FROM = 50  # savings; a smaller window is solved by cores
WORK_PER_ITEM = 3000  # as much as modelling it takes
FIRST_WORK = 2_000_000  # of Glucose, for a window; each further try gets four times as much, and comes two turns later


class Window(Nested):
    def __init__(self, inside: Sequence[Window] = (), items: Sequence[Item] = ()) -> None:
        super().__init__(inside, len(items))
        self.items: list[Item] = [*items, *(item for window in inside for item in window.items)]
        self.bound, self.work = self.size, FIRST_WORK

    def tighten(self, bound: int) -> None:
        if bound < self.bound:
            self.bound = bound
            if self.around:
                self.around.tighten(sum(window.bound for window in self.around.inside))

    def binding(self) -> Iterator[Window]:
        """This window and those within it, as far as each says more than its parts."""
        if self.bound < (sum(window.bound for window in self.inside) if self.inside else len(self.items)):
            yield self
        for window in self.inside:
            yield from window.binding()


class Windows:
    """For a connected instance with an affine tolerance, where the problem is not weak."""

    def __init__(self, instance: Instance, last_turn: int, budget: Budget, first_size: int = FIRST_SIZE) -> None:
        tolerance = instance.problem.affine
        assert tolerance and not instance.problem.weak
        component = candidate_components(instance)
        self.network = network_of(instance, component)
        self.survey, self.last_turn = empty_survey(self.network), last_turn
        active = (np.bincount(component)[component] > 1).tolist()
        parts = nested_parts(instance, active, max(1, int(tolerance.alpha * tolerance.beta)), budget)
        self.rank, owned = _ranked_items(instance, active, position=np.argsort(np.lexsort(parts)).tolist())
        self.smallest, self.whole = _nest(owned, parts[min(len(parts), first_size.bit_length() - 1) - 1 :])
        self.arrivals = itertools.count()
        self.queue = [(0, next(self.arrivals), window) for window in self.smallest]

    def run(self, bracket: Bracket, budget: Budget) -> Steps:
        """Lower the bound until no window is due by the last turn."""
        return in_steps(self._solve_all(bracket, budget), 3 * WORK_PER_SECOND)  # its rounds are quick here

    def _solve_all(self, bracket: Bracket, budget: Budget) -> Iterator[float]:
        while self.queue and self.queue[0][0] <= self.last_turn:
            budget.tick()
            turn, _, window = heapq.heappop(self.queue)
            try:
                model = WindowModel(self.network, self.survey, self.rank, window.items)
            except TooLarge:
                continue
            yield WORK_PER_ITEM * len(window.items)
            is_solved = yield from _solve(window, model, budget)
            bracket.tighten(self.whole.bound, by=ROUTE)
            budget.announce("bounding windows")
            if not is_solved:
                window.work *= 4
                heapq.heappush(self.queue, (turn + 2, next(self.arrivals), window))
            elif around := window.settle():
                heapq.heappush(self.queue, (turn + 1, next(self.arrivals), around))


def _ranked_items(
    instance: Instance, active: list[bool], position: list[int]
) -> tuple[np.ndarray, list[tuple[int, Item]]]:
    """An order of all items, and those that might be saved, each with the vertex whose window it belongs to."""
    if instance.problem.objective == "vertices":
        return np.array(position, dtype=np.int64), [(v, (v,)) for v in range(instance.n) if active[v]]
    owners = [max(ends, key=lambda v: (active[v], position[v])) for ends in instance.edges]
    rank = np.array([position[v] * instance.m + e for e, v in enumerate(owners)], dtype=np.int64)
    return rank, [(v, (e, *instance.edges[e])) for e, v in enumerate(owners) if active[v]]


def _nest(owned: list[tuple[int, Item]], parts: list[list[int]]) -> tuple[list[Window], Window]:
    """The smallest windows, and the one that holds everything. The second level is skipped, as it gains too little."""
    items_in = defaultdict(list)
    for v, item in owned:
        items_in[parts[0][v]].append(item)
    smallest = {v: Window(items=items) for v, items in items_in.items()}  # a part is known by one of its vertices
    outermost = nest(smallest, [*parts[2:], [0] * len(parts[0])], Window)
    return list(smallest.values()), outermost[0] if outermost else Window()


def _solve(window: Window, model: WindowModel, budget: Budget) -> Generator[float, None, bool]:
    """Tighten the window's bound with the work that it is due. Returns whether more would bring it no lower."""
    best, bound = 0, len(model.program.objective)
    glucose: PausingEngine = (
        Dolls(Agenda(model.program, nested_savings(model.savings, model.ends, model.survey.before, budget)))
        if bound >= DOLLS_FROM
        else Cores(model.program)
    )
    known = window.bound - model.granted

    def consider(values: Sequence[int]) -> bool:
        nonlocal best
        saved = model.separate(values)
        best = max(best, saved or 0)
        return saved is not None and best < known

    def refute(values: Sequence[int]) -> bool:
        return model.separate(values) is None

    while best < min(bound, known) and (start := glucose.work) < window.work:
        glucose.most_work = min(window.work, start + FIRST_WORK)
        bound = glucose.maximise(Query(best + 1, bound, consider, lambda _: None, refute), budget)
        yield glucose.work - start
    window.tighten(bound + model.granted)
    return best >= min(bound, known)
