"""The violated paths of a set of edges on a large graph, kept up to date as the set changes here and there."""

from collections import defaultdict
from collections.abc import Iterable

from combinatorial.problem.instance import Instance
from milp_contract.models.separation import Path, joined_apart, violated_from
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import Steps, in_steps

SEARCHES_PER_SECOND = 20_000


class ViolationCache:
    """The search from a vertex is repeated only when an edge that it looked at has changed."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.contracted: set[int] = set()
        self.sources_through: dict[int, set[int]] = defaultdict(set)  # for each vertex, those whose search left it
        self.stale: set[int] = set()
        self.found: dict[int, list[Path]] = {}

    def update(self, contracted: Iterable[int], budget: Budget) -> Steps:
        contracted = set(contracted)
        for e in contracted ^ self.contracted:
            for v in self.instance.edges[e]:
                self.stale |= self.sources_through.pop(v, set()) | {v}
        self.contracted = contracted
        return in_steps((self._search(source, budget) for source in sorted(self.stale)), SEARCHES_PER_SECOND)

    def paths(self) -> list[Path]:
        """After an update, some violated paths; none only if the tolerance is kept, and what must stay apart does."""
        assert not self.stale
        too_short = [path for source in sorted(self.found) for path in self.found[source]]
        return too_short + joined_apart(self.instance, self.contracted)

    def violated_paths(self, contracted: Iterable[int], budget: Budget) -> list[Path]:
        sum(self.update(contracted, budget))
        return self.paths()

    def _search(self, source: int, budget: Budget) -> int:
        budget.tick()
        through = self.sources_through
        self.found[source] = violated_from(self.instance, self.contracted, source, lambda v: through[v].add(source))
        self.stale.remove(source)
        return 1
