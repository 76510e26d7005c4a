"""`mc.distortion` against the definition."""

import math
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from definition import distances, random_case

import milp_contract as mc
from milp_contract.text.rounded import brief, rounded


def check(graph, edges):
    before, after = distances(graph), distances(graph, edges)
    pairs = [(u, v) for u, v in combinations(graph, 2) if v in before[u]]
    losses, report = sorted(before[u][v] - after[u][v] for u, v in pairs), mc.distortion(graph, edges)
    assert (report.pairs, report.all_pairs, report.sampled) == (len(pairs), len(pairs), False)
    assert (report.loss, report.mean_loss) == (losses[-1], Fraction(sum(losses), len(pairs)))
    assert report.mean_distance == Fraction(sum(before[u][v] for u, v in pairs), len(pairs))
    assert list(report.quantiles.values()) == [losses[math.ceil(p * len(pairs) / 100) - 1] for p in (50, 90, 99)]
    if report.loss:
        u, v = report.worst
        assert (
            (report.before, report.after) == (before[u][v], after[u][v]) == (report.before, before[u][v] - losses[-1])
        )
    else:
        assert report.worst is None


def test_small_graphs_are_measured_exactly():
    for seed in range(40):
        graph = random_case(seed).graph
        check(graph, random.Random(seed).sample(list(graph.edges), min(seed % 4, len(graph.edges))))


@pytest.mark.parametrize("bits", [44, 51, 52, 53, 91, 92, 1500])
def test_lengths_beyond_a_float_with_near_ties_and_carries(bits):
    draw, graph = random.Random(bits), nx.disjoint_union(nx.gnm_random_graph(20, 45, seed=bits), nx.cycle_graph(7))
    for *_, data in graph.edges(data=True):
        data["weight"] = draw.choice([0, 1, draw.getrandbits(bits), *(k * 2**bits - draw.randrange(4) for k in (1, 2))])
    check(graph, draw.sample(list(graph.edges), 5))


def test_a_sample_says_so_repeats_and_weighs_components_by_their_pairs():
    graph = nx.disjoint_union_all([nx.cycle_graph(150), *[nx.complete_graph(6)] * 200])
    edges = [(v, v + 1) for v in range(0, 150, 2)]
    exact, sample = mc.distortion(graph, edges), mc.distortion(graph, edges, most=9000)
    assert (exact.sampled, sample.sampled, sample.all_pairs) == (False, True, exact.pairs)
    assert "a sample of" in str(sample) and "sample" not in str(exact)
    assert sample.mean_loss == pytest.approx(exact.mean_loss, rel=0.15) and sample.loss <= exact.loss
    again, other = (mc.distortion(graph, edges, most=9000, seed=seed).mean_loss for seed in (0, -1))
    assert again == sample.mean_loss != other


def test_many_small_components_need_no_sample():
    report = mc.distortion(nx.Graph((v, v + 1) for v in range(0, 20_000, 2)), [(0, 1)])
    assert (report.sampled, report.mean_loss, report.worst) == (False, Fraction(1, 10_000), (0, 1))


@pytest.mark.parametrize("vertices", [0, 3])
def test_no_pairs_lose_nothing(vertices):
    report = mc.distortion(nx.empty_graph(vertices), [])
    assert (report.pairs, report.loss, report.mean_loss, report.sampled, report.worst) == (0, 0, 0, False, None)
    assert "0 pairs" in str(report)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"edges": [(0, 2)]}, "not an edge"), ({"most": 0}, "most"), ({"seed": 0.5}, "seed"), ({"alpha": 0}, "alpha")],
)
def test_bad_arguments(options, message):
    with pytest.raises(mc.InputError, match=message):
        mc.distortion(nx.path_graph(3), **{"edges": [], **options})


def test_numbers_are_shortened_at_any_size():
    numbers = [0, 100, Fraction(2, 3), Fraction(1234567, 10), Fraction(99999, 100), 10**400, Fraction(1, 3 * 10**400)]
    assert list(map(rounded, numbers)) == ["0", "100", "0.6667", "123,457", "1,000", "1e+400", "3.333e-401"]
    assert [brief(number, 6) for number in (Fraction(2, 3), Fraction("0.1234567"))] == ["2/3", "≈0.1235"]
