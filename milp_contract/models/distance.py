"""The compact model with a variable for each pair's new distance. docs/models.md says why it is right."""

from collections.abc import Container, Sequence
from itertools import combinations, pairwise

from combinatorial.common.errors import InputError
from combinatorial.problem.instance import Instance
from combinatorial.problem.parts import split
from milp_contract.engines.program import Program
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import Region, required_distances
from milp_contract.models.separation import violated_paths
from milp_contract.runtime.budget import Budget

MAX_ROWS = 2_000_000
PATHS_PER_SOLUTION = 100

Relation = dict[tuple[int, int], int]  # a binary for some pairs, in both orders


def check_size(instance: Instance, rows: int = 0) -> None:
    if max(rows, 2 * instance.n * instance.m) > MAX_ROWS:
        raise InputError(
            f"the distance model of a component with {instance.n:,} vertices and {instance.m:,} edges would have "
            f"over {MAX_ROWS:,} rows, too many for memory: solve with the method auto or cuts"
        )


def whole_region(instance: Instance, budget: Budget) -> Region:
    """Every vertex is a terminal and every edge a candidate: this model has no presolve."""
    check_size(instance)
    before = Paths(instance).among(list(range(instance.n)), budget)
    required = required_distances(instance, before, budget)
    return Region(instance, instance, range(instance.m), range(instance.n), list(range(instance.m)), before, required)


class DistanceModel:
    """Adds the model of a connected instance to a program. `names` spells its vertices."""

    name = "distance"

    def __init__(self, region: Region, program: Program, budget: Budget, names: Sequence[int] = ()) -> None:
        self.region, self.instance, self.program, self.tick = region, region.instance, program, budget.tick
        self.names = names or range(self.instance.n)
        self.arcs = [(a, b, e) for e, (u, v) in enumerate(self.instance.edges) for a, b in ((u, v), (v, u))]
        self.contract = [program.binary(self._name("contract", u, v)) for u, v in self.instance.edges]
        self.merged: Relation = {}
        conditions = self.instance.conditions
        for u, v in combinations(range(self.instance.n), 2):
            if (self.instance.problem.weak or not region.required[u, v]) and not conditions.separates(u, v):
                self.merged[u, v] = self.merged[v, u] = program.binary(self._name("merged", u, v))

        self.exempt: Relation = {}  # from the tolerance
        if self.instance.problem.weak:
            self.exempt = self._pairs_at_distance_zero() if 0 in self.instance.lengths else self.merged

        for e in conditions.merge:
            program.any_of(self.contract[e])
        self._distances_keep_the_tolerance()
        self._merging_spreads_along_contracted_edges()
        roots = self._share_a_root(self.merged, range(self.instance.m))
        if self.instance.problem.weak:
            program.any_of(*(~x for x in self.contract))
        if self.instance.problem.objective == "edges":
            self._count_saved_edges()
        else:
            self._count_saved_vertices(roots)

    def _distances_keep_the_tolerance(self) -> None:
        """required(s,t) ≤ distance(s,t), unless weak and merged; distance(s,b) ≤ distance(s,a) + ℓ(a,b)·(1 − x(a,b)).

        Numbers too large for the engine are divided and rounded up, which only relaxes the model.
        """
        program, n = self.program, self.instance.n
        divisor = int(self.region.required.max()) // program.largest + 1
        required = [[-(-d // divisor) for d in row] for row in self.region.required.tolist()]
        enough = max(map(max, required))  # no row asks for more, so longer distances are cut off here
        lengths = [min(-(-length // divisor), enough) for length in self.instance.lengths]

        distance = {}
        for s, t in combinations(range(n), 2):
            least = 0 if (s, t) in self.exempt else required[s][t]
            distance[s, t] = distance[t, s] = program.number(least, enough, self._name("distance", s, t))
            if (s, t) in self.exempt and required[s][t]:
                program.at_most({distance[s, t]: -1, self.exempt[s, t]: -required[s][t]}, -required[s][t])
        for s in range(n):
            self.tick()
            for a, b, e in self.arcs:
                if b != s:
                    start = {} if a == s else {distance[s, a]: -1}
                    program.at_most({distance[s, b]: 1, **start, self.contract[e]: lengths[e]}, lengths[e])

    def _merging_spreads_along_contracted_edges(self) -> None:
        """merged(s,a) and x(a,b) give merged(s,b); and merged(s,a) needs a next step from a, if s is not adjacent.

        So no cluster holds a pair without a variable. With these rows the engines also prove far sooner.
        """
        for e, ends in enumerate(self.instance.edges):
            if ends in self.merged:
                self.program.any_of(~self.merged[ends], self.contract[e])
            self.program.any_of(~self.contract[e], *self._if_possible(*ends))
        for (s, a), together in self.merged.items():
            self.tick()
            for b, e in self.instance.adjacency[a]:
                if b != s:
                    self.program.any_of(~together, ~self.contract[e], *self._if_possible(s, b))
            if (s, a) not in self.region.edge_between:
                steps = [(b, e) for b, e in self.instance.adjacency[a] if (s, b) in self.merged]
                self.program.any_of(~together, *(self.contract[e] for _, e in steps))
                self.program.any_of(~together, *(self.merged[s, b] for b, _ in steps))

    def _share_a_root(self, pairs: Relation, gated: Container[int], prefix: str = "") -> list[int]:
        """Each vertex is a root, or takes a unit of flow that comes from one. A gated edge carries it if contracted.

        The two of a true pair have one label, and a root's label is its own index. So a cluster has just one root, and
        vertices of different clusters cannot pass for merged.
        """
        program, n = self.program, self.instance.n
        root = [program.binary(self._name(f"{prefix}root", v)) for v in range(n)]
        label = [program.number(0, v, self._name(f"{prefix}label", v)) for v in range(n)]
        flow = {(a, b): program.number(0, n - 1, self._name(f"{prefix}flow", a, b)) for a, b, _ in self.arcs}
        for a, b, e in self.arcs:
            if e in gated:
                program.at_most({flow[a, b]: 1, self.contract[e]: 1 - n}, 0)
        for v, around in enumerate(self.instance.adjacency):
            out_less_in = {flow[v, w]: 1 for w, _ in around} | {flow[w, v]: -1 for w, _ in around}
            program.at_most({**out_less_in, root[v]: -n}, -1)
            program.at_most({root[v]: v, label[v]: -1}, 0)
        for (u, v), together in pairs.items():
            program.at_most({label[u]: 1, label[v]: -1, together: u}, u)
        return root

    def _pairs_at_distance_zero(self) -> Relation:
        """Where conditions leave an edge of length zero, they are more than the merged ones. Not all pairs are."""
        program, lengths, touching = self.program, self.instance.lengths, Relation()
        for u, v in combinations(range(self.instance.n), 2):
            touching[u, v] = touching[v, u] = program.binary(self._name("touching", u, v))
        self._share_a_root(touching, {e for e, length in enumerate(lengths) if length}, "touching_")
        for a, b, e in self.arcs:
            unless = [~self.contract[e]] if lengths[e] else []
            if a < b:  # so that a label spreads through all that touch
                program.any_of(*unless, touching[a, b])
            if a and b:
                program.any_of(*unless, ~touching[0, a], touching[0, b])
        program.any_of(*(~touching[0, v] for v in range(1, self.instance.n)))
        return touching

    def _count_saved_edges(self) -> None:
        """An edge is saved if it is contracted, or its ends are merged with those of an earlier edge."""
        program = self.program
        is_tree = self.instance.m < self.instance.n  # in which no two edges become parallel
        for f, (u, v) in enumerate(self.instance.edges):
            self.tick()
            check_size(self.instance, program.size())
            supports = [self.contract[f]]
            earlier = [] if is_tree else self.arcs[: 2 * f]
            for a, b, _ in earlier:
                sides = [pair for pair in ((u, a), (v, b)) if pair[0] != pair[1]]
                if all(pair in self.merged for pair in sides):
                    supports.append(parallel := program.binary(self._name("parallel", u, v, a, b)))
                    for pair in sides:
                        program.any_of(~parallel, self.merged[pair])
            program.objective.append(saved := program.binary(self._name("saved", u, v)))
            program.any_of(~saved, *supports)

    def _count_saved_vertices(self, roots: list[int]) -> None:
        """Every vertex but the roots is saved: it is merged with an earlier one."""
        for v, root in enumerate(roots):
            self.program.objective.append(saved := self.program.binary(self._name("saved", v)))
            self.program.any_of(~saved, ~root)
            self.program.any_of(~saved, *(self.merged[u, v] for u in range(v) if (u, v) in self.merged))

    def contracted(self, values: Sequence[int]) -> list[int]:
        return [e for e, x in enumerate(self.contract) if values[x]]

    def separate(self, values: Sequence[int], budget: Budget) -> bool:
        """Whether the edges keep the tolerance. Where rounding let a path through, forbid its contracted edges."""
        paths = violated_paths(self.region, self.contracted(values), PATHS_PER_SOLUTION, budget)
        for path in paths:
            on_path = [self.contract[self.region.edge_between[step]] for step in pairwise(path)]
            waiver = [self.exempt[ends]] if (ends := (path[0], path[-1])) in self.exempt else []
            self.program.any_of(*(~x for x in on_path if values[x]), *waiver)
        return not paths

    def _if_possible(self, u: int, v: int) -> list[int]:
        """merged(u,v) as a clause's literal, or none if the tolerance or a condition keeps the two apart."""
        return [self.merged[u, v]] if (u, v) in self.merged else []

    def _name(self, kind: str, *vertices: int) -> str:
        return "_".join([kind, *(str(self.names[v]) for v in vertices)])


def whole_program(instance: Instance, largest: int, budget: Budget) -> tuple[Program, int]:
    """One program for all components of any instance, and the value that its edges of length zero add."""
    program = Program(largest)
    zero, parts = split(instance)
    for part in parts:
        DistanceModel(whole_region(part.instance, budget), program, budget, part.vertices)
    return program, instance.value(zero)
