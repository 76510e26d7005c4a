"""The states that all sources share, against the definition. test_rules.py has those of a single source."""

import random
from fractions import Fraction

import networkx as nx
from definition import Case, is_feasible, subsets, with_conditions
from pysat.solvers import Glucose42
from strategies import labelled_from

import milp_contract as mc
from combinatorial import families
from milp_contract.graphs.paths import Paths
from milp_contract.graphs.region import region_of
from milp_contract.models import unfolding
from milp_contract.models.cuts import cuts_model
from milp_contract.presolve.merges import merges_of
from milp_contract.presolve.probing import probe
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.scheduler import outcome_of

FREE = Budget()


def model_of(instance):
    region = region_of(Paths(instance), instance.unbarred, range(instance.n), FREE)
    mergeable = probe(region, FREE)
    if mergeable.edges:
        return outcome_of(cuts_model(region, mergeable, merges_of(region, mergeable, FREE), 10**5, FREE))


def part_of_a_grid(seed):
    draw, graph = random.Random(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3))
    graph.remove_edges_from(draw.sample(sorted(graph.edges - nx.dfs_tree(graph, 0).to_undirected().edges), 3))
    nx.set_edge_attributes(graph, {edge: draw.choice([1, 1, 1, 2, 3]) for edge in graph.edges}, "weight")
    case = Case(graph, Fraction(draw.choice(["1", "1", "5/4", "2"])), Fraction(draw.randint(2, 7), 2), False, None)
    return with_conditions(case, seed) if seed % 3 == 0 else case


def test_the_landmarks_clauses_hold_exactly_for_the_answers_that_keep_the_tolerance(monkeypatch):
    monkeypatch.setattr(unfolding, "LANDMARKS_PER_TERMINAL", 1)
    monkeypatch.setattr(unfolding, "STEPS_PER_ARC", 100)
    monkeypatch.setattr(unfolding, "_by_sources", lambda *_: [])
    verdicts = []
    for case in map(part_of_a_grid, range(24)):
        labelled = labelled_from(case.graph, case.alpha, case.beta, **case.conditions)
        if not (model := model_of(labelled.instance)):
            continue
        known, plain = len(model.program.clauses), Case(case.graph, case.alpha, case.beta, False, None)
        unfolding.unfold(model, FREE)
        clauses = [[x + 1 if x >= 0 else x for x in clause] for clause in model.program.clauses[known:]]
        variables = {model.region.origin[e]: x + 1 for e, x in model.contract.items()}
        with Glucose42(clauses) as solver:
            for edges in subsets(case.graph):
                if variables.keys() >= (chosen := set(labelled.indices(edges))):
                    verdicts.append(solver.solve([x if e in chosen else -x for e, x in variables.items()]))
                    assert verdicts[-1] == is_feasible(plain, edges)
    assert min(verdicts.count(True), verdicts.count(False)) > 500


def test_two_landmarks_do_for_a_grid():
    assert len([*unfolding._landmarks(model_of(labelled_from(families.grid(6, 7), 1, 3).instance).region)]) == 2


def test_an_additive_grid_has_the_optimum_that_a_certificate_shows(tmp_path):
    graph = families.grid(5, 5)
    certified = mc.solve(graph, 1, 2, certificate=tmp_path / "proof")
    assert mc.solve(graph, 1, 2).value == certified.value == certified.bound
