"""`mc.plot` and its layout."""

import re

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import milp_contract as mc
from combinatorial import Affine, families
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import from_graph
from milp_contract.files.plots import save_plot
from milp_contract.files.plots.layout import positions
from milp_contract.files.plots.saving import save


def layout(graph):
    return positions(from_graph(graph, Problem(Affine())))


def font_types(path):
    return set(re.findall(rb"(?:/Subtype /(?=Type)|/FontType |<text)(\w*)", path.read_bytes()))


def segments(axes):
    lines = [drawn for drawn in axes.collections if isinstance(drawn, LineCollection)]
    return [[segment.tolist() for segment in drawn.get_segments()] for drawn in lines]


def test_before_and_after_are_drawn_on_the_graphs_own_coordinates():
    graph = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 5})])
    nx.set_node_attributes(graph, {0: {"x": 0, "y": 0}, 1: {"x": 2, "y": 0}, 2: {"x": 2, "y": 5}})
    figure = Figure()
    before, after = figure.subplots(1, 2)
    assert mc.plot(mc.solve(graph, beta=1), (before, after)) is figure
    assert segments(before) == [[[[0, 0], [2, 0]], [[2, 0], [2, 5]]], [[[0, 0], [2, 0]]]]
    assert segments(after) == [[[[1, 0], [2, 5]]]]
    assert after.get_title() == "After: 2 vertices, 1 edge (optimal)"


def test_without_axes_pyplot_has_the_figure_and_saves_it_for_print(tmp_path):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    figure = mc.plot(mc.solve(nx.path_graph(3), beta=1))
    assert (pyplot.gcf(), len(figure.axes)) == (figure, 2)
    pyplot.savefig(tmp_path / "p.pdf")
    pyplot.close(figure)
    assert font_types(tmp_path / "p.pdf") == {b"Type0"}


@pytest.mark.parametrize(("name", "types"), [("p.pdf", {b"Type0"}), ("p.eps", {b"42"}), ("p.svg", set())])
def test_no_file_has_a_type_3_font(tmp_path, name, types):
    save(tmp_path / name, (1, 1), lambda figure: figure.text(0, 0, "α ≥ 1, 東京"))
    assert font_types(tmp_path / name) == types


def test_one_axes_is_refused():
    with pytest.raises(mc.InputError, match="two matplotlib axes"):
        mc.plot(mc.solve(nx.path_graph(3), beta=1), Figure().subplots())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("labels", [[], [0], [0, 1], ["$x^$", r"$\nosuch$", "\x1b[2J", "東京", "\ud800", "x" * 500]])
def test_any_labels_and_the_smallest_graphs_are_drawn(tmp_path, labels):
    save_plot(mc.solve(nx.path_graph(labels), beta=1), tmp_path / "p.png")
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "graph",
    [
        nx.star_graph(30),
        nx.complete_bipartite_graph(3, 4),
        nx.disjoint_union_all([nx.cycle_graph(3)] * 120 + [nx.empty_graph(5), nx.path_graph(2)]),
        nx.Graph([(0, 1, {"weight": 0}), (1, 2, {"weight": 10**500}), (0, 2, {"weight": 1})]),
        nx.path_graph(5000),
        nx.grid_2d_graph(60, 60),
    ],
)
def test_every_vertex_gets_a_place_of_its_own(graph):
    points = layout(graph)
    assert np.isfinite(points).all()
    assert len(set(points.round(4))) == len(graph)


def test_a_grid_is_laid_out_flat():
    graph = nx.Graph(families.grid(30, 30).edges)
    points = dict(zip(graph, layout(graph), strict=True))
    assert max(abs(points[u] - points[v]) for u, v in graph.edges) < 2 < 30 < abs(points[0] - points[899])


def test_degrees_are_projected_and_missing_coordinates_filled_in():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: (10.0, 59.5), 2: (12.0, 60.5), 3: (14.0, 60.0)}, "pos")
    points = layout(graph)
    assert points[3] - points[0] == pytest.approx(2 + 0.5j)
    assert abs(points[1] - (points[0] + points[2]) / 2) < 0.1
