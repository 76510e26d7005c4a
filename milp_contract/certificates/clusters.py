"""The clusters of some contracted edges, with a path between any two members. Untouched vertices cost nothing."""

from collections import defaultdict
from collections.abc import Iterable

from milp_contract.presolve.probing import Pair


class Clusters:
    def __init__(self, contracted: Iterable[Pair]) -> None:
        around = defaultdict(list)
        for u, v in contracted:
            around[u].append(v)
            around[v].append(u)
        self.members: dict[int, list[int]] = {}  # under the root of a spanning tree, which comes first
        self.root: dict[int, int] = {}
        self.parent: dict[int, int] = {}
        for root in (v for v in around if v not in self.root):
            self.members[root], self.root[root] = [root], root
            for u in self.members[root]:
                for v in (v for v in around[u] if v not in self.root):
                    self.root[v], self.parent[v] = root, u
                    self.members[root].append(v)

    def joins(self, u: int, v: int) -> bool:
        return self.root.get(u, u) == self.root.get(v, v)

    def path(self, u: int, v: int) -> list[int]:
        up, down = [u], [v]
        for way in up, down:
            while way[-1] in self.parent:
                way.append(self.parent[way[-1]])
        while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
            up.pop()
            down.pop()
        return up + down[-2::-1]
