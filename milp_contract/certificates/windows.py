"""The search for a proof. It opens the savings window by window, from single ones up to whole components.

In a window, it asks whether all tallies can be full at once. Those that cannot are joined into one, which loses wires
until it can. Where all savings interact this is the method of Russian dolls, and where few do, that of cores.
"""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field

from milp_contract.bounds.nesting import nested_parts
from milp_contract.certificates.listing import Saving
from milp_contract.certificates.model import MergeModel
from milp_contract.certificates.sat import SLICE, Outcome
from milp_contract.certificates.tallies import Tally, joined
from milp_contract.core.bracket import Answer, Bracket, Route
from milp_contract.core.program import Nesting
from milp_contract.models.bisection import can_nest, nested_savings

ROUTE = Route("certificate")
BLOCK_LEVEL = 8  # of nested parts; a block has up to 2 << 8 vertices that can be merged
MAX_CONFLICTS, MAX_BLOCK_CONFLICTS = 2_500_000, 1_000_000
import os
CHECK=int(os.getenv("CHECK",0)); CASES=int(os.getenv("CASES",1)); TRIM=int(os.getenv("TRIM",0)); ALL=int(os.getenv("ALL",0))
BLOCK_LEVEL=int(os.getenv("BL",8))

@dataclass(eq=False)
class Window:
    size: int  # its number of savings
    inside: list[Window] = field(default_factory=list)
    around: Window | None = None
    tallies: list[Tally] = field(default_factory=list)
    waiting_for: int = 0  # of the windows inside

    @classmethod
    def of(cls, inside: list[Window]) -> Window:
        if len(inside) == 1:
            return inside[0]
        window = cls(sum(each.size for each in inside), inside, waiting_for=len(inside))
        for each in inside:
            each.around = window
        return window


class Windows:
    def __init__(self, model: MergeModel, savings: Sequence[Saving], bracket: Bracket) -> None:
        self.model, self.sat, self.bracket, self.savings = model, model.sat, bracket, savings
        self.cluster = model.instance.clusters([*model.zero, *bracket.answer.edges])
        self.queue: list[tuple[int, int, int, Iterator[None]]] = []  # work, by the slices that it has had and its size
        self.arrivals = itertools.count()

    def run(self) -> None:
        """Close the bracket. A window that takes long makes way for the others."""
        for window, savings in self._blocks():
            self._enqueue(0, self._open_block(window, savings))
        while self.queue and self.bracket.gap:
            slices, size, arrival, work = heapq.heappop(self.queue)
            turn_ends = self.sat.work + SLICE
            for _ in work:
                if self.sat.work >= turn_ends or not self.bracket.gap:
                    heapq.heappush(self.queue, (slices + 1, size, arrival, work))
                    break

    def _enqueue(self, size: int, work: Iterator[None]) -> None:
        heapq.heappush(self.queue, (0, size, next(self.arrivals), work))

    def _blocks(self) -> list[tuple[Window, list[Saving]]]:
        """The windows that are as large as a block, nested in larger ones."""
        instance, distances = self.model.instance, self.model.partners.distances
        active = {v for saving in self.savings for reason in saving.reasons for pair in reason for v in pair}
        scale = max(1, distances.allowance // distances.q)
        levels = nested_parts(instance, [v in active for v in range(instance.n)], scale, self.model.budget)
        levels = levels[BLOCK_LEVEL:] or levels[-1:]
        owned = defaultdict(list)
        for saving in self.savings:
            owned[levels[0][saving.home]].append(saving)
        blocks = [(Window(len(savings), waiting_for=1), savings) for savings in owned.values()]
        windows = {savings[0].home: window for window, savings in blocks}  # each under one of its vertices
        for part in levels[1:]:
            together = defaultdict(list)
            for v in windows:
                together[part[v]].append(v)
            windows = {some[0]: Window.of([windows[v] for v in some]) for some in together.values()}
        return blocks

    def _open_block(self, window: Window, savings: list[Saving]) -> Iterator[None]:
        def nested(nesting: Nesting) -> Window:
            if not isinstance(nesting, int):
                return Window.of([nested(half) for half in nesting])
            saving = savings[nesting]
            leaves.append(leaf := Window(1, tallies=[Tally([saving.wire], saving.holds_for(self.cluster))]))
            return leaf

        def halved(start: int, end: int) -> Nesting:
            middle = (start + end) // 2
            return start if start == middle else (halved(start, middle), halved(middle, end))

        most_conflicts = min(MAX_BLOCK_CONFLICTS, MAX_CONFLICTS * len(savings) // len(self.savings))
        block, leaves = self.model.add_block(savings, most_conflicts), list[Window]()
        if can_nest(len(savings), len(block.vertices)):
            index = {pair: y for y, pair in enumerate(block.pairs)}
            indexed = [[tuple(index[pair] for pair in reason) for reason in each.reasons] for each in savings]
            top = nested(nested_savings(indexed, block.ends, block.before, self.model.budget))
        else:
            top = nested(halved(0, len(savings)))
        window.inside, top.around = [top], window
        for leaf in leaves:
            self._hand_up(leaf)
        yield

    def _hand_up(self, window: Window) -> None:
        if around := window.around:
            around.waiting_for -= 1
            if not around.waiting_for:
                self._enqueue(around.size, self._settle(around))

    def _settle(self, window: Window) -> Iterator[None]:
        tallies = [tally for each in window.inside for tally in each.tallies]
        self.size=window.size
        while any(len(tally.wires) > tally.attained for tally in tallies):
            outcome = yield from self._ask([tally.wires[-1] for tally in tallies], window)
            if not outcome.core:
                break
            core = yield from self._smaller(outcome.core)
            clashing = [tally for tally in tallies if tally.wires[-1] in core or (ALL and window.size<=ALL)]
            tally = joined(clashing, self.sat)
            yield from self._lower(tally, window)
            replaced = dict.fromkeys(clashing) | {clashing[0]: tally if tally.wires else None}
            tallies = [kept for each in tallies if (kept := replaced.get(each, each))]
        window.tallies = tallies
        self._hand_up(window)

    def _smaller(self, core: Sequence[int]) -> Generator[None, None, set[int]]:
        left = set(core)
        for wire in core:
            if TRIM and len(left) > 2 and wire in left:
                outcome = self.sat.solve([other for other in left if other != wire], TRIM)
                left = set(outcome.core) if outcome and outcome.core else left
                yield
        return left

    def _lower(self, tally: Tally, window: Window) -> Iterator[None]:
        """Drop its last wire for as long as that cannot be true."""
        while len(tally.wires) > tally.attained:
            for case in [*(tally.cases() if CASES else []), tally.wires[-1:]]:
                if not (outcome := (yield from self._ask(case, window))).core:
                    return
            self.sat.proof.drop(self.sat.place_of(outcome.record))
            tally.wires.pop()
            self.bracket.tighten(self.sat.proof.bound, by=ROUTE)
            self.model.budget.announce("certifying")

    def _ask(self, wires: list[int], window: Window) -> Generator[None, None, Outcome]:
        """Whether a feasible answer makes these true. It pauses after each call of the solver."""
        while True:
            outcome = self.sat.solve(wires)
            yield
            if outcome and outcome.solution is None:
                return outcome
            if outcome and window.around and window.size < CHECK:
                return outcome
            if outcome and (edges := self.model.feasible_edges(outcome.solution)) is not None:
                if not window.around:
                    self.bracket.offer(Answer(edges, self.model.instance.value(edges), ROUTE.method))
                return outcome
