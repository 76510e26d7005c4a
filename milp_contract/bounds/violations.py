"""The violated paths of a set of edges on a large graph, kept up to date as the set changes here and there."""

from collections import defaultdict
from collections.abc import Iterable

from combinatorial.problem.instance import Instance
from milp_contract.models.separation import Path, violated_from
from milp_contract.runtime.budget import Budget


class ViolationCache:
    """The search from a vertex is repeated only when an edge that it looked at has changed."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.contracted: set[int] = set()
        self.sources_through: dict[int, set[int]] = defaultdict(set)  # for each vertex, those whose search left it
        self.stale: set[int] = set()
        self.found: dict[int, list[Path]] = {}

    def violated_paths(self, contracted: Iterable[int], budget: Budget) -> list[Path]:
        """Some violated paths; none only if the tolerance is kept."""
        contracted = set(contracted)
        for e in contracted ^ self.contracted:
            for v in self.instance.edges[e]:
                self.stale |= self.sources_through.pop(v, set()) | {v}
        self.contracted = contracted
        for source in sorted(self.stale):
            budget.tick()
            self._search(source)
            self.stale.remove(source)
        return [path for source in sorted(self.found) for path in self.found[source]]

    def _search(self, source: int) -> None:
        through = self.sources_through
        self.found[source] = violated_from(self.instance, self.contracted, source, lambda v: through[v].add(source))
