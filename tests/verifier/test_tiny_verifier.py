import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from definition import Case, is_feasible, saved

from combinatorial import Affine
from combinatorial.verifier.tiny_graphs import INFEASIBLE, least_distances, new_matrices, verify_each


@pytest.mark.parametrize("weak", [False, True])
@pytest.mark.parametrize("objective", ["edges", "vertices"])
def test_it_judges_any_answer_as_the_definition_does(weak, objective):
    draw, verdicts = random.Random(0), set()
    for seed in range(60):
        n = draw.randint(2, 7)
        graph, names = nx.gnm_random_graph(n, draw.randint(1, n + 2), seed), draw.choices(range(3), k=n)
        case = Case(graph, Fraction(draw.choice(["1", "3/2", "2"])), Fraction(draw.randint(0, 4), 2), weak)
        contracted = [(u, v) for u, v in graph.edges if names[u] == names[v]]
        masks, values = np.array([[sum(1 << v for v in graph[u]) for u in graph]]), np.zeros(1, int)
        least = least_distances(Affine(case.alpha, case.beta), n)
        verify_each([n], masks, np.array([names]), least, weak, objective == "edges", new_matrices(n), values)
        assert values[0] == (saved(graph, contracted, objective) if is_feasible(case, contracted) else INFEASIBLE), case
        verdicts.add(int(values[0]))
    assert {INFEASIBLE, 0, 1, 2, 3} <= verdicts
