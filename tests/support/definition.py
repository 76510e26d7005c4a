"""The problem's definition, written as plainly as possible and with nothing from the product, and random cases."""

import random
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
from hypothesis import strategies as st


@dataclass
class Case:
    graph: nx.Graph
    alpha: Fraction
    beta: Fraction
    weak: bool = False
    function: object = None  # in place of alpha and beta
    conditions: dict = field(default_factory=dict)

    def __repr__(self):
        edges = list(self.graph.edges(data="weight"))
        return f"Case({edges}, {self.options})"

    @property
    def options(self):
        if self.function:
            return {"tolerance": self.function, "weak": self.weak, **self.conditions}
        return {"alpha": self.alpha, "beta": self.beta, "weak": self.weak, **self.conditions}

    def required(self, distance):
        return self.function(Fraction(distance)) if self.function else Fraction(distance) / self.alpha - self.beta


def distances_from(source, graph, contracted=()):
    gone = {frozenset(edge) for edge in contracted}
    length = lambda u, v, data: 0 if frozenset((u, v)) in gone else data.get("weight", 1)  # noqa: E731
    return nx.single_source_dijkstra_path_length(graph, source, weight=length)


def distances(graph, contracted=()):
    return {v: distances_from(v, graph, contracted) for v in graph}


def shortfalls(case, contracted):
    """By how much each pair misses the tolerance. One source at a time, as most callers need only the first miss."""
    for u in case.graph:
        before, after = distances_from(u, case.graph), distances_from(u, case.graph, contracted)
        yield from (case.required(before[v]) - after[v] for v in before if u != v and (after[v] or not case.weak))


def shortfall(case, contracted):
    """Of the worst pair; 0 if none misses."""
    return max([0, *shortfalls(case, contracted)])


def clusters(contracted):
    return frozenset(map(frozenset, nx.connected_components(nx.Graph(list(contracted)))))


def obeys(contracted, keep=(), apart=(), merge=()):
    merged = clusters(contracted)
    return (
        all(cluster.isdisjoint(keep) for cluster in merged)
        and all(len(cluster.intersection(group)) < 2 for cluster in merged for group in apart)
        and all(any(cluster.issuperset(edge) for cluster in merged) for edge in merge)
    )


def is_feasible(case, contracted):
    if case.conditions and not obeys(contracted, **case.conditions):
        return False
    if any(missing > 0 for missing in shortfalls(case, contracted)):
        return False
    if case.weak:
        before, after = distances(case.graph), distances(case.graph, contracted)
        return not any(any(before[v].values()) and not any(after[v].values()) for v in case.graph)
    return True


def saved(graph, contracted, objective="edges"):
    cluster = nx.utils.UnionFind(graph)
    for u, v in contracted:
        cluster.union(u, v)
    if objective == "vertices":
        return len(graph) - len({cluster[v] for v in graph})
    left = {frozenset((cluster[u], cluster[v])) for u, v in graph.edges if cluster[u] != cluster[v]}
    return graph.number_of_edges() - len(left)


def subsets(graph):
    return [chosen for size in range(graph.number_of_edges() + 1) for chosen in combinations(graph.edges, size)]


def optimum(case, objective="edges"):
    best_first = sorted(subsets(case.graph), key=lambda chosen: -saved(case.graph, chosen, objective))
    return next(saved(case.graph, chosen, objective) for chosen in best_first if is_feasible(case, chosen))


def staircase(distance):
    return 2 * (distance // 3)


def lenient_when_near(distance):
    return 0 if distance <= 4 else distance - 2


def lenient_when_far(distance):
    return min(distance * Fraction(3, 4) - 1, 3)


FUNCTIONS = [staircase, lenient_when_near, lenient_when_far]


def random_case(seed, most_vertices=7, most_edges=9, *, shape=None, weak=None, plain=False):
    """A case with many ties. A plain one is connected, with small positive lengths and an affine tolerance."""
    draw = random.Random(seed)
    n = draw.randint(max(3, most_vertices - 3), most_vertices)
    shape = shape or draw.choice(["tree", "cycle", "general", "general", "general"])
    graph = nx.cycle_graph(n) if shape == "cycle" else nx.Graph((draw.randrange(v), v) for v in range(1, n))
    if shape == "general":
        absent = sorted(nx.non_edges(graph))
        graph.add_edges_from(draw.sample(absent, min(len(absent), draw.randint(1, max(1, most_edges - n + 1)))))
    if not plain and draw.random() < 0.15:
        graph.remove_edges_from(draw.sample(sorted(graph.edges), 2))
    kind = draw.choice(["unit", "small", "small"] + ([] if plain else ["zeros", "huge", "fine"]))
    scale = {"huge": 10**16, "fine": Fraction(1, 3)}.get(kind, 1)
    nudge = {"huge": 1, "fine": Fraction(1, 10**20)}.get(kind, 0)
    for *_, data in graph.edges(data=True):
        length = 1 if kind == "unit" else draw.randint(0 if kind == "zeros" else 1, 5)
        data["weight"] = length * scale + draw.randint(-1, 1) * nudge
    alpha = Fraction(draw.choice(["1", "1", "5/4", "3/2", "2", "3"]))
    beta = Fraction(draw.randint(0, 4 if kind == "unit" else 10), 2) * scale
    function = draw.choice(FUNCTIONS) if not plain and kind != "huge" and draw.random() < 0.15 else None
    return Case(graph, alpha, beta, draw.random() < 0.4 if weak is None else weak, function)


def cases(*args, **options):
    return st.integers(0, 10**9).map(lambda seed: random_case(seed, *args, **options))


def with_conditions(case, seed, zeros=0.0):
    """Conditions of one kind or several, which can be met. About this share of the lengths becomes zero."""
    draw, graph = random.Random(seed), case.graph.copy()
    for *_, data in graph.edges(data=True):
        data["weight"] *= draw.random() >= zeros
    kinds, vertices = draw.sample(["keep", "apart", "merge"], draw.choice([1, 1, 2, 3])), list(graph)
    conditions = {"keep": [], "apart": [], "merge": []}
    if "keep" in kinds:
        conditions["keep"] = draw.sample(vertices, draw.choice([1, 1, 2]))
    if "apart" in kinds:
        groups = [*graph.edges, *(draw.sample(vertices, draw.randint(2, 3)) for _ in range(12))]
        conditions["apart"] = draw.sample(groups, draw.randint(1, 3))
    case = replace(case, graph=graph, conditions=conditions)
    for _ in range(4 * ("merge" in kinds and len(graph.edges) > 1)):
        merge = [*conditions["merge"], *draw.sample(list(graph.edges), draw.choice([1, 1, 2]))]
        if is_feasible(case, merge) and len(conditions["merge"]) < 2:
            conditions["merge"] = merge
    return case


def conditioned_case(seed, *args, **options):
    zeros = 0.25 if seed % 4 == 0 and not options.get("plain") else 0
    return with_conditions(random_case(seed, *args, **options), seed, zeros)


def mixed_cases(*args, **options):
    """With conditions and without."""
    seeds = st.integers(0, 10**9)
    return cases(*args, **options) | seeds.map(lambda seed: conditioned_case(seed, *args, **options))
