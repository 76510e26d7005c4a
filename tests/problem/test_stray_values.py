"""Values that tables hand over, and that only look like a vertex or a number."""

from datetime import timedelta
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd  # comes with OR-Tools
import pytest

import milp_contract as mc
from combinatorial import approximations, gadgets

MISSING = [float("nan"), np.float32("nan"), Decimal("nan"), pd.NA, pd.NaT, np.datetime64("NaT"), (1.5, float("nan"))]
DURATIONS = [np.timedelta64(5, "s"), np.timedelta64(5, "ns"), np.timedelta64("NaT"), timedelta(5), pd.Timedelta(5)]


@pytest.mark.parametrize("missing", MISSING, ids=repr)
@pytest.mark.parametrize(
    "use",
    [lambda g: mc.solve(g, beta=1), lambda g: mc.verify(g, [], beta=1), gadgets.clique, approximations.min_degree],
)
def test_a_missing_value_is_no_vertex(missing, use):
    with pytest.raises(mc.InputError, match="next to 'a' is a missing value"):
        use(nx.DiGraph([("a", missing), ("b", missing)]))


def test_a_table_with_missing_targets_is_solved_once_they_are_dropped():
    table = pd.DataFrame({"source": [1, 2, 3, 4], "target": [2, None, 4, None]})
    with pytest.raises(mc.InputError, match="dropna"):
        mc.solve(nx.from_pandas_edgelist(table), beta=1)
    assert mc.solve(nx.from_pandas_edgelist(table.dropna()), beta=1).value == 2


def test_labels_that_only_resemble_missing_values_are_vertices():
    assert mc.solve(nx.path_graph(["nan", float("inf"), ("a", None), ()]), beta=3).value == 3


@pytest.mark.parametrize("duration", DURATIONS, ids=repr)
def test_a_duration_is_no_number(duration):
    with pytest.raises(mc.InputError, match=r"edge \(0, 1\): its weight is a duration"):
        mc.solve(nx.Graph([(0, 1, {"weight": duration})]), beta=1)
    for name in ("alpha", "beta", "time_limit", "seed", "workers"):
        with pytest.raises(mc.InputError, match=name.replace("_", " ")):
            mc.solve(nx.path_graph(2), **{"beta": 1, name: duration})
    with pytest.raises(mc.InputError, match="the size must be a whole number"):
        gadgets.random_gadget("clique", duration)


@pytest.mark.parametrize("kind", gadgets.KINDS)
@pytest.mark.parametrize("options", [{"colour": 1}, {"draw": 1}, {"k": "2"}, {"girth": None}])
def test_a_wrong_option_of_a_random_gadget_is_named(kind, options):
    with pytest.raises(mc.InputError, match=rf"\b{next(iter(options))}\b"):
        gadgets.random_gadget(kind, 4, **options)


def test_true_is_a_seed_and_a_number_of_workers():
    assert mc.solve(nx.path_graph(3), beta=1, seed=True, workers=True).value == 1


@pytest.mark.parametrize("duration", DURATIONS, ids=repr)
def test_a_duration_is_no_size(duration):
    with pytest.raises(mc.InputError, match="the size must be a whole number"):
        mc.least_tolerance(nx.path_graph(9), alpha=1, size=duration)


@pytest.mark.parametrize("suffix", ["json", "graphml", "gml"])
def test_durations_are_written_with_their_units(tmp_path, suffix):
    seconds, nanoseconds = DURATIONS[:2]
    graph = nx.Graph([(seconds, nanoseconds, {"weight": 3, "wait": nanoseconds})])
    graph.nodes[seconds]["wait"] = seconds
    result = mc.solve(graph, beta=1)
    mc.write(result, path := tmp_path / f"g.{suffix}")
    for written in mc.read(path).graph, result.plain_graph():
        assert list(written.edges(data="wait")) == [("5 seconds", "5 nanoseconds", "5 nanoseconds")]
        assert written.nodes["5 seconds"]["wait"] == "5 seconds"
