"""A relaxation that counts only some of the savings.

It has a binary for each merge that those savings need, and asks only that the chosen merges keep the tolerance when
each is taken for a link of length zero. The merges of a feasible answer do, since they are at distance zero there.
Chains of links that break the tolerance are forbidden as solutions show them.
"""

from collections.abc import Sequence

import numpy as np

from combinatorial.common.compiling import Kernels, kernel
from combinatorial.problem.definition import Problem
from combinatorial.problem.instance import Instance
from combinatorial.problem.tolerance import Affine
from milp_contract.engines.program import Program
from milp_contract.graphs import arcs, heap
from milp_contract.presolve import surroundings
from milp_contract.presolve.savings import ordered
from milp_contract.presolve.surroundings import (
    UNKNOWN,
    Network,
    Survey,
    edge_supports,
    empty_survey,
    in_conflict,
    network_of,
    survey_around,
    vertex_supports,
)
from milp_contract.runtime.errors import TooLarge

Item = tuple[int, ...]  # what may be saved: an edge as (e, u, v), or a vertex as (v,)

MAX_SUPPORTS = 60  # a saving with more is taken for granted
MAX_MERGES = 2000
MAX_CHAIN = 12  # links
MAX_CHAINS = 2000  # for one solution


def survey_items(network: Network, survey: Survey, items: Sequence[Item]) -> int:
    """Returns the number of near vertices."""
    sources = np.array(sorted({v for item in items for v in item[-2:]}), dtype=np.int64)
    if (count := KERNELS(survey_around)(network, survey, sources)) < 0:
        raise TooLarge
    return count


def supports_for(network: Network, survey: Survey, rank: np.ndarray, item: Item) -> list[list[int]] | None:
    """For a surveyed item, each (u, a, v, b) that saves it if u is merged with a and v with b. None if too many."""
    out = np.empty((MAX_SUPPORTS, 4), np.int64)
    if len(item) == 1:
        count = KERNELS(vertex_supports)(network, survey, rank, int(survey.place[item[0]]), out)
    else:
        e, u, v = item
        count = KERNELS(edge_supports)(network, survey, rank, e, int(survey.place[u]), int(survey.place[v]), out)
    return None if count < 0 else out[:count].tolist()


class WindowModel:
    """`rank` puts all items of the graph in some order."""

    def __init__(self, network: Network, survey: Survey, rank: np.ndarray, items: Sequence[Item]) -> None:
        self.network, self.survey, self.program = network, survey, Program(1, rows_are_cuts=True)
        survey_items(network, survey, items)
        self.merged: dict[tuple[int, int], int] = {}
        self.savings: list[list[tuple[int, ...]]] = []
        self.granted = 0  # savings with too many supports to model, which count as made
        for item in items:
            self._count_saving(rank, item)
        if len(self.merged) > MAX_MERGES:
            raise TooLarge
        self.ends = np.zeros((len(self.program.ranges), 2), np.int64)  # of each variable that is a merge
        self.ends[list(self.merged.values())] = np.array(list(self.merged)).reshape(-1, 2)
        self.chains = np.zeros((MAX_CHAINS, MAX_CHAIN), np.int64)
        self._conflicts_exclude_each_other()

    def _count_saving(self, rank: np.ndarray, item: Item) -> None:
        found = supports_for(self.network, self.survey, rank, item)
        if found is None:
            self.granted += 1
        if not found:
            return
        pairs = ([ordered(s, t) for s, t in ((u, a), (v, b)) if s != t] for u, a, v, b in found)
        self.savings.append(supports := [tuple(sorted(map(self._merge, some))) for some in pairs])
        self.program.count_saving(supports)

    def _merge(self, pair: tuple[int, int]) -> int:
        if pair not in self.merged:
            self.merged[pair] = self.program.binary()
        return self.merged[pair]

    def _conflicts_exclude_each_other(self) -> None:
        merges = np.array(list(self.merged.values()), dtype=np.int64)
        conflicts = np.zeros((len(merges),) * 2, bool)
        KERNELS(find_conflicts)(self.network, self.survey, self.ends[merges], conflicts)
        first, second = np.nonzero(conflicts)
        self.program.clauses += zip((~merges[first]).tolist(), (~merges[second]).tolist(), strict=True)

    def separate(self, values: Sequence[int]) -> int | None:
        """How many savings the solution has if its merges keep the tolerance. If not, the program gains cuts."""
        held = [next((why for why in some if values[why[0]] and values[why[-1]]), ()) for some in self.savings]
        links = np.array(sorted({y for support in held for y in support}), dtype=np.int64)
        scratch = np.empty((2, MAX_CHAIN + 1, 2 * len(links)), np.int64)
        count = KERNELS(find_chains)(self.network, self.survey, self.ends[links], scratch, self.chains)
        if not count:
            return sum(map(bool, held))
        chains = {frozenset(chain) for chain in links[self.chains[:count]].tolist()}
        kept: dict[int, list[frozenset[int]]] = {}  # by their least link
        for chain in sorted(chains, key=lambda chain: (len(chain), sorted(chain))):
            if not any(other < chain for y in chain for other in kept.get(y, ())):
                kept.setdefault(min(chain), []).append(chain)
                self.program.any_of(*(~y for y in sorted(chain)))
        return None


@kernel
def find_conflicts(network: Network, survey: Survey, ends: np.ndarray, conflicts: np.ndarray) -> None:
    for y in range(len(ends)):
        for z in range(y):
            conflicts[y, z] = in_conflict(network, survey, ends[y, 0], ends[y, 1], ends[z, 0], ends[z, 1])


@kernel
def find_chains(network: Network, survey: Survey, ends: np.ndarray, scratch: np.ndarray, chains: np.ndarray) -> int:
    """From each link in each direction, the violated chains with the fewest links, by Bellman and Ford's rounds.

    A step is a link with a direction. Each chain fills a row, with repeats if it is short. Returns their number.
    """
    length, previous, least, count = scratch[0], scratch[1], scratch[0, MAX_CHAIN], 0
    for start in range(2 * len(ends)):
        source, found_before = ends[start >> 1, start & 1], count
        for step in range(2 * len(ends)):
            length[0, step] = least[step] = 0 if step == start else UNKNOWN
        for size in range(1, MAX_CHAIN):
            if count > found_before or not _extend(network, survey, ends, source, scratch, size):
                break
            for step in range(2 * len(ends)):
                load = survey.before[source, ends[step >> 1, 1 - (step & 1)]] - length[size, step]
                if load > network.allowance and count < len(chains):
                    at = step
                    for i in range(MAX_CHAIN):
                        chains[count, i], at = at >> 1, previous[size - i, at] if i < size else at
                    count += 1
    return count


@kernel
def _extend(network: Network, survey: Survey, ends: np.ndarray, source: int, scratch: np.ndarray, size: int) -> bool:
    """Add a step to each chain of positive load, where that is the shortest way yet. Returns whether any was."""
    length, previous, least, extended = scratch[0], scratch[1], scratch[0, MAX_CHAIN], False
    for step in range(2 * len(ends)):
        length[size, step] = UNKNOWN
    for last in range(2 * len(ends)):
        reached = ends[last >> 1, 1 - (last & 1)]
        if survey.before[source, reached] > length[size - 1, last]:
            for step in range(2 * len(ends)):
                further = length[size - 1, last] + survey.after[reached, ends[step >> 1, step & 1]]
                if further < least[step]:
                    length[size, step], least[step], previous[size, step], extended = further, further, last, True
    return extended


def _warm_up() -> None:
    network = network_of(Instance(2, [(0, 1)], [1], Problem(Affine(1, 1))), [0, 0])
    WindowModel(network, empty_survey(network), np.arange(2, dtype=np.int64), [(0, 0, 1), (1,)]).separate([1])


KERNELS = Kernels(_warm_up, [module.__name__ for module in (arcs, heap, surroundings)])
