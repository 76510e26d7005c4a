"""`mc.plot` and its layout."""

import re

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.text import Text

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
    assert after.get_title() == "After, with α = 1, β = 1\n2 vertices, 1 edge (optimal)"


def test_without_axes_pyplot_has_the_figure_and_saves_it_for_print(tmp_path):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    figure = mc.plot(mc.solve(nx.path_graph(3), beta=1))
    assert (pyplot.gcf(), len(figure.axes)) == (figure, 2)
    pyplot.savefig(tmp_path / "p.pdf")
    pyplot.close(figure)
    assert font_types(tmp_path / "p.pdf") == {b"Type0"}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "types"), [("p.pdf", {b"Type0"}), ("p.eps", {b"42"}), ("p.svg", set())])
def test_no_file_has_a_type_3_font(tmp_path, name, types):
    save(tmp_path / name, (1, 1), lambda figure: figure.text(0, 0, "α ≥ 1, 東京"))
    assert font_types(tmp_path / name) == types


def test_one_axes_is_refused():
    with pytest.raises(mc.InputError, match="two matplotlib axes"):
        mc.plot(mc.solve(nx.path_graph(3), beta=1), Figure().subplots())


def texts(axes):
    return sorted(text.get_text() for text in axes.texts)


def legend(axes):
    return [text.get_text() for text in (axes.get_legend().get_title(), *axes.get_legend().get_texts())]


def drawn(result, count):
    figure = Figure(figsize=(4 * count, 4))
    mc.plot(result, figure.subplots(1, count))
    return figure.axes


def test_small_graphs_show_members_and_lengths_unless_all_are_equal():
    graph = nx.Graph([("a", "b", {"weight": "1/3"}), ("b", "c", {"weight": 5.123456789}), ("c", "d", {"weight": 7})])
    before, after = drawn(mc.solve(graph, "4/3", "0.5", keep=["d"]), 2)
    assert (texts(before), texts(after)) == (["1/3", "7", *"abcd", "≈5.123"], ["7", "c", "d", "{a, b}", "≈5.123"])
    assert after.get_title().startswith("After, with α = 4/3, β = 0.5\n")
    assert legend(after)[0] == "under 1 vertex kept\nlengths are in italics"
    before, after = drawn(mc.solve(nx.star_graph(12), beta=2), 2)
    assert (len(before.texts), legend(before)[0]) == (13, "every length is 1")
    assert texts(after) == ["{0, …} (13 vertices)"]


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 20))])
def test_no_label_hides_a_vertex_a_merged_edge_or_another_label(seed):
    for axes in drawn(mc.solve(families.geometric(16, seed=seed), "3/2", 100, method="greedy"), 2):
        axes.figure.draw_without_rendering()
        boxes = [Text.get_window_extent(label) for label in axes.texts]
        dots = [drawn.get_offsets() for drawn in axes.collections if not isinstance(drawn, LineCollection)]
        merged = [np.linspace(*np.array(ends), 200) for layer in segments(axes)[1:] for ends in layer]
        marked = axes.transData.transform(np.concatenate(dots + merged))
        assert len(boxes) >= len(np.concatenate(dots))
        assert [(box.count_contains(marked), box.count_overlaps(boxes)) for box in boxes] == [(0, 1)] * len(boxes)


def test_levels_stand_side_by_side_and_other_lists_are_refused():
    levels = mc.levels(nx.path_graph(50), [(1, 2), (2, 2)], method="greedy")
    _, fine, coarse = drawn(levels, 3)
    assert fine.get_title().startswith("Level 1, with α = 1, β = 2\n48 vertices")
    assert "among answers that keep level 1" in legend(coarse)[0]
    for results in levels[::-1], [levels[0], mc.solve(nx.path_graph(3), beta=1)], []:
        with pytest.raises(mc.InputError, match=r"levels|what solve returned"):
            drawn(results, 3)


def test_a_large_graph_is_also_shown_magnified():
    graph = nx.grid_2d_graph(50, 50)
    nx.set_node_attributes(graph, {v: v for v in graph}, "pos")
    before, _ = drawn(mc.solve(graph, beta=0.5, method="greedy"), 2)
    (detail,) = before.child_axes
    assert 300 < len(segments(detail)[0]) < 600 < len(segments(before)[0])
    assert detail.get_xlim()[0] < 24.5 < detail.get_xlim()[1]


@pytest.mark.parametrize("tolerance", [{"alpha": 2, "beta": 1}, {"tolerance": lambda d: d / 2 - 1}])
def test_a_distortion_shows_the_pairs_and_the_tolerance(tolerance):
    graph = nx.Graph([("$a", "b$", {"weight": 2}), ("b$", "c", {"weight": 10})])
    axes, _ = drawn(mc.distortion(graph, [("$a", "b$")], **tolerance), 1)
    assert np.allclose(sorted(axes.collections[0].get_offsets().tolist()), [[2, 0], [10, 10], [12, 10]])
    _, allowed, worst = axes.lines
    assert np.interp([1, 2, 8, 12], *allowed.get_data()) == pytest.approx([0, 0, 3, 5])
    assert (worst.get_xydata().tolist(), legend(axes)[-1]) == ([[2, 0]], "largest loss, 2: $a and b$")
    assert not axes.get_legend().get_texts()[-1].get_parse_math()


def test_distances_beyond_a_float_are_not_drawn():
    with pytest.raises(mc.InputError, match="too large to draw"):
        drawn(mc.distortion(nx.Graph([(0, 1, {"weight": 10**400})]), []), 1)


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
