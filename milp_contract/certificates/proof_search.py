"""The search for a proof. It opens the savings doll by doll, from single ones up to whole components.

In a doll, it asks whether all counters can be full at once. Those that cannot are joined into one, which loses wires
until it can. Where all savings interact this is the method of Russian dolls, and where few do, that of cores.
"""

from __future__ import annotations

import heapq
import itertools
from collections import Counter, defaultdict
from collections.abc import Generator, Iterator, Sequence

from combinatorial.problem.instance import Instance
from milp_contract.bounds.nesting import nested_parts
from milp_contract.certificates.counters import UnaryCounter, joined
from milp_contract.certificates.listing import Saving
from milp_contract.certificates.model import Block, MergeModel
from milp_contract.certificates.sat import SLICE, WORK_PER_SECOND, Outcome
from milp_contract.engines.program import Nesting
from milp_contract.graphs.nested import Nested, nest
from milp_contract.models.bisection import can_nest, nested_savings
from milp_contract.runtime.bracket import Answer, Bracket
from milp_contract.runtime.errors import SolverError
from milp_contract.runtime.scheduler import Steps

BLOCK_LEVEL = 8  # of nested parts; a block has up to 2 << 8 vertices that can be merged
FIRST_DOLLS = 16  # savings; up to this size, a block's dolls come before the next block is modelled
MAX_CONFLICTS, MAX_BLOCK_CONFLICTS = 2_500_000, 1_000_000
SAVINGS_PER_SECOND = 20_000  # in the dolls that are opened
VARIABLES_PER_SECOND = 2_000_000  # in a check
CHECK_SPACING = 10  # times the work of a check, until the next
EXCLUDED = "the search for a proof excludes a feasible answer, so its bound cannot be trusted"

Task = Iterator[None]  # it pauses after each call of the solver


class Doll(Nested):
    counters: list[UnaryCounter]  # once it is settled


class ProofSearch:
    """`cluster` is that of each vertex in the bracket's answer."""

    def __init__(self, model: MergeModel, savings: Sequence[Saving], cluster: list[int], bracket: Bracket) -> None:
        self.model, self.sat, self.savings, self.cluster, self.bracket = model, model.sat, savings, cluster, bracket
        self.queue: list[tuple[int, int, int, Task]] = []  # after the slices that each has had, and its doll's size
        self.arrivals = itertools.count()
        self.work = self.next_report = 0.0

    def run(self) -> Steps:
        """Close the bracket. A doll that takes long makes way for the others."""
        for doll, savings in self._blocks():
            self._enqueue(FIRST_DOLLS + 1, self._open_block(doll, savings))
        while self.queue and self.sat.proof.bound > self.bracket.value:
            slices, size, arrival, task = heapq.heappop(self.queue)
            start = self.sat.work
            for _ in task:
                if self.sat.work >= start + SLICE or self.sat.proof.bound <= self.bracket.value:
                    heapq.heappush(self.queue, (slices + 1, size, arrival, task))
                    break
            self.work += (work := size / SAVINGS_PER_SECOND + (self.sat.work - start) / WORK_PER_SECOND)
            if self.work >= self.next_report:
                self._report()
            yield work
        self._report()

    def _report(self) -> None:
        """Hand over the bound. If no checker will follow the proof, first see that it allows the best answer."""
        proof, start = self.sat.proof, self.sat.work
        if not proof.write and proof.bound < self.bracket.bound:
            cluster = self.model.instance.clusters(self.bracket.answer.edges)
            merges = [x for (u, v, _), x in proof.variable_for.items() if cluster[u] == cluster[v]]
            wires = [saving.wire for saving in self.savings if saving.holds_for(cluster)]
            while not (outcome := self.sat.solve([*merges, *wires])):
                pass
            if outcome.solution is None:
                raise SolverError(EXCLUDED)
            cost = (self.sat.work - start) / WORK_PER_SECOND + len(proof.variable_for) / VARIABLES_PER_SECOND
            self.next_report = self.work + CHECK_SPACING * cost
        self.bracket.tighten(proof.bound, by=proof.route)

    def _enqueue(self, size: int, task: Task) -> None:
        heapq.heappush(self.queue, (0, size, next(self.arrivals), task))

    def _blocks(self) -> list[tuple[Doll, list[Saving]]]:
        """The dolls that are as large as a block, nested in larger ones."""
        instance, distances = self.model.instance, self.model.partners.distances
        active = {v for saving in self.savings for support in saving.supports for pair in support for v in pair}
        scale = max(1, distances.allowance // distances.q)
        levels = nested_parts(instance, [v in active for v in range(instance.n)], scale, self.model.budget)
        levels = levels[BLOCK_LEVEL:] or levels[-1:]
        owned = defaultdict(list)
        for saving in self.savings:
            owned[levels[0][saving.home]].append(saving)
        blocks = [(Doll(size=len(savings)), savings) for savings in owned.values()]
        nest({savings[0].home: doll for doll, savings in blocks}, levels[1:], Doll)
        return blocks

    def _open_block(self, doll: Doll, savings: list[Saving]) -> Task:
        def nested(nesting: Nesting) -> Doll:
            return leaves[nesting] if isinstance(nesting, int) else Doll([nested(half) for half in nesting])

        most_conflicts = min(MAX_BLOCK_CONFLICTS, MAX_CONFLICTS * len(savings) // len(self.savings))
        nesting = _nesting(savings, self.model.add_block(savings, most_conflicts))
        self.model.segments.mark_seams(nesting, [saving.supports[0][0] for saving in savings])
        leaves = [Doll() for _ in savings]
        doll.hold([nested(nesting)])
        for leaf, saving in zip(leaves, savings, strict=True):
            self._hand_up(leaf, [UnaryCounter([saving.wire], int(saving.holds_for(self.cluster)))])
        yield

    def _hand_up(self, doll: Doll, counters: list[UnaryCounter]) -> None:
        doll.counters = counters
        if around := doll.settle():
            self._enqueue(around.size, self._settle(around))

    def _settle(self, doll: Doll) -> Task:
        counters = [counter for each in doll.inside for counter in each.counters]
        while any(len(counter.wires) > counter.attained for counter in counters):
            if not (core := set((yield from self._ask([counter.wires[-1] for counter in counters], doll)).core)):
                break
            clashing = [counter for counter in counters if counter.wires[-1] in core]
            place = counters.index(clashing[0])
            counters = [counter for counter in counters if counter.wires[-1] not in core]
            yield from self._lower(counter := joined(clashing, self.sat), doll)
            if counter.wires:
                counters.insert(place, counter)
        self._hand_up(doll, counters)

    def _lower(self, counter: UnaryCounter, doll: Doll) -> Task:
        """Drop its last wire for as long as that cannot be true."""
        while len(counter.wires) > counter.attained:
            for case in [*counter.cases(), counter.wires[-1:]]:
                if not (outcome := (yield from self._ask(case, doll))).core:
                    return
            self.sat.proof.drop(self.sat.place_of(outcome.record))
            counter.wires.pop()
            if self.sat.proof.write:
                self._report()

    def _ask(self, wires: list[int], doll: Doll) -> Generator[None, None, Outcome]:
        """Whether a feasible answer makes all these true. In a small doll, any solution is taken for one."""
        while True:
            outcome = self.sat.solve(wires)
            self.model.budget.announce(self.sat.proof.phase)
            yield
            if outcome and outcome.solution is None:
                return outcome
            if outcome and doll.around and doll.size <= FIRST_DOLLS:
                return outcome
            if outcome and outcome.solution and (edges := self.model.feasible_edges(outcome.solution)) is not None:
                if not doll.around:
                    self._offer(edges)
                return outcome

    def _offer(self, edges: list[int]) -> None:
        """In each component, these edges or the best answer's, whichever leave less."""
        instance, best = self.model.instance, self.bracket.answer.edges
        component, left, left_by_best = instance.component, _left(instance, edges), _left(instance, best)
        is_better = [left[component[u]] < left_by_best[component[u]] for u, _ in instance.edges]
        together = sorted([e for e in edges if is_better[e]] + [e for e in best if not is_better[e]])
        self.bracket.offer(Answer(together, instance.value(together), self.sat.proof.route.method))


def _left(instance: Instance, contracted: Sequence[int]) -> Counter[int]:
    """How many edges, or vertices, each component has after contracting."""
    cluster = instance.clusters(contracted)
    left = (
        set(cluster) if instance.problem.objective == "vertices" else [a for a, _ in instance.remaining_edges(cluster)]
    )
    return Counter(instance.component[v] for v in left)


def _nesting(savings: list[Saving], block: Block) -> Nesting:
    def halved(start: int, end: int) -> Nesting:
        middle = (start + end) // 2
        return start if start == middle else (halved(start, middle), halved(middle, end))

    if not can_nest(len(savings), len(block.vertices)):
        return halved(0, len(savings))
    index = {pair: y for y, pair in enumerate(block.pairs)}
    indexed = [[tuple(index[pair] for pair in support) for support in saving.supports] for saving in savings]
    return nested_savings(indexed, block.ends, block.before, block.partners.budget)
