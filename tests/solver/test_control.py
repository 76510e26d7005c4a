"""Time limits, stopping, progress, and engines that fail."""

import threading
from unittest.mock import patch

import networkx as nx
import pytest
from strategies import solve_with, tuned

import milp_contract as mc
from combinatorial import families, verification
from milp_contract.engines import child, cpsat, glucose
from milp_contract.models.cuts import CutsModel
from milp_contract.runtime.budget import OutOfTime
from milp_contract.runtime.choices import ENGINES
from milp_contract.solver import direct, verifying

HARD = families.random_graph(45, 100, 1), 1, 2
ROUTES = [("auto", "cpsat")] + [(method, engine) for method in ("cuts", "distance") for engine in ENGINES]


@pytest.mark.parametrize(("method", "engine"), ROUTES)
def test_a_time_limit_gives_an_answer_and_a_bound_that_hold(method, engine):
    graph, optimum = families.grid(7, 7), 40
    result = mc.solve(graph, 1, 2, method=method, engine=engine, time_limit=0.8)
    assert mc.verify(graph, result.edges, 1, 2).feasible
    assert result.value <= optimum <= result.bound
    assert result.value > 0 or method == "distance"


@pytest.mark.parametrize("method", ["auto", "cuts", "distance", "exhaustive", "greedy", "search", "combinatorial"])
def test_no_time_at_all_proves_nothing(method):
    result = mc.solve(nx.cycle_graph(9), 1, 2, method=method, time_limit=0)
    assert (result.status, result.value, result.bound) == ("feasible", 0, 9)


@pytest.mark.parametrize(("method", "engine"), ROUTES)
def test_stop_ends_a_search_that_has_no_limit(method, engine):
    stop = threading.Event()
    threading.Timer(0.7, stop.set).start()
    assert mc.solve(*HARD, method=method, engine=engine, stop=stop).status == "feasible"


def test_progress_closes_in_on_the_result():
    seen = []
    result = mc.solve(*HARD, time_limit=1, progress=seen.append)
    assert {"presolving", "searching", "verifying"} <= {report.phase for report in seen}
    assert [report.value for report in seen] == sorted(report.value for report in seen)
    assert [report.bound for report in seen] == sorted((report.bound for report in seen), reverse=True)
    assert (seen[-1].value, seen[-1].bound) == (result.value, result.bound)


@pytest.mark.parametrize("method", ["auto", "cuts"])
def test_an_error_in_the_callback_reaches_the_caller(method):
    def impatient(report):
        if report.seconds > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mc.solve(*HARD, method=method, progress=impatient)


def test_one_worker_repeats_its_answer():
    assert len({tuple(mc.solve(families.grid(6, 6), "3/2", 1, workers=1).edges) for _ in range(3)}) == 1


def test_a_model_that_cpsat_refuses_is_an_error():
    with patch.object(cpsat, "_text", lambda *_: iter(["variables{domain:[1]}"])), pytest.raises(mc.SolverError):
        mc.solve(nx.cycle_graph(5), 1, 1, method="distance")


@pytest.mark.parametrize("engine", ["highs", "cbc"])
def test_an_engine_that_dies_is_an_error_and_the_next_call_works(engine):
    follow = child._follow

    def killing(process, *args):
        process.process.kill()
        return follow(process, *args)

    with patch.object(child, "_follow", killing), pytest.raises(mc.SolverError, match=f"{engine} failed"):
        mc.solve(nx.cycle_graph(5), 1, 1, method="distance", engine=engine)
    assert mc.solve(nx.cycle_graph(4), 1, 1, method="distance", engine=engine).value == 3


def test_cbc_works_under_a_path_with_a_space(tmp_path):
    (folder := tmp_path / "my files").mkdir()
    with patch("tempfile.tempdir", str(folder)), patch.object(child, "_idle", {}):
        assert mc.solve(nx.cycle_graph(4), 1, 1, method="distance", engine="cbc").value == 3
        child._end_idle_children()


def test_an_infeasible_answer_is_never_returned():
    wrong = patch.object(direct.polynomial, "contract", lambda instance, tick: list(range(instance.m)))
    with wrong, pytest.raises(mc.SolverError, match="failed verification"):
        mc.solve(nx.path_graph(5), 1, 1)


@pytest.mark.parametrize("method", ["auto", "cuts"])
def test_a_cut_that_excludes_the_best_answer_is_an_error_and_no_proof(method):
    constraints = CutsModel.first_constraints

    def with_false_cuts(model, *args):
        yield from constraints(model, *args)
        for x in model.contract.values():
            model.program.any_of(~x)

    with patch.object(CutsModel, "first_constraints", with_false_cuts), pytest.raises(mc.SolverError, match="excludes"):
        mc.solve(families.grid(5, 5), 2, 1, method=method)


def test_cpsat_is_not_given_a_limit_that_it_might_fall_short_of():
    limits, solve = [], cpsat._Listener._solve_in_thread

    def noting(listener, solver, model, budget):
        limits.append(solver.parameters.max_time_in_seconds - budget.seconds_left())
        solve(listener, solver, model, budget)

    with patch.object(cpsat._Listener, "_solve_in_thread", noting), patch.object(cpsat, "QUICK_SIZE", 0):
        assert mc.solve(nx.cycle_graph(5), 1, 1, method="distance", time_limit=100).status == "optimal"
    assert min(limits) > 60


def test_glucose_leaves_ctrl_c_to_python():
    """pysat takes the signal over in `propagate`, unless its last argument says not to."""
    handles_signals, propagate = set(), glucose.gluecard41_propagate

    def noting(*args):
        handles_signals.add(args[-1])
        return propagate(*args)

    with patch.object(glucose, "gluecard41_propagate", noting):
        mc.solve(families.grid(5, 5), 2, 1, workers=1)
    assert handles_signals == {0}


def test_no_time_means_no_calls_of_a_tolerance_function():
    asked = []
    result = mc.solve(families.grid(5, 5), tolerance=lambda d: asked.append(d) or d - 1, time_limit=0)
    assert (result.status, result.value, asked) == ("feasible", 0, [])


def test_a_slow_tolerance_function_is_not_asked_again_after_a_stop():
    graph, stop, asked = families.with_random_lengths(families.grid(8, 8), 10**6, 1), threading.Event(), []

    def tolerance(distance):
        asked.append(distance)
        if len(asked) == 5:
            stop.set()
        return distance / 2

    assert mc.solve(graph, tolerance=tolerance, stop=stop).status == "feasible"
    assert len(asked) == 5


@pytest.mark.usefixtures("compiled")
def test_when_verification_runs_out_of_time_the_last_verified_answer_comes_back():
    graph, stop, verified = families.geometric(1700, 1), threading.Event(), []

    def report(labelled, edges, effort):
        if verified:
            raise OutOfTime
        verified.append(checked := verification.report(labelled, edges, effort))
        return checked

    def stop_once_better(progress):
        if verified and progress.value > verified[0].value:
            stop.set()

    with patch.object(verifying, "report", report):
        result = mc.solve(graph, 2, 100, method="search", time_limit=60, stop=stop, progress=stop_once_better)
    assert result.value == verified[0].value == mc.verify(graph, result.edges, 2, 100).value > 0
    assert "no time left to verify" in result.notices[-1]


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("workers", [1, 2])
def test_every_large_component_has_a_good_answer_when_the_solve_is_stopped(workers):
    graph, stop = nx.disjoint_union(families.geometric(700, 1), families.geometric(700, 2)), threading.Event()
    greedy = mc.solve(graph, 2, 100, method="greedy")

    def stop_once_as_good(progress):
        assert progress.gap == (progress.bound - progress.value) / progress.bound
        if progress.value >= greedy.value:
            stop.set()

    result = mc.solve(graph, 2, 100, workers=workers, stop=stop, progress=stop_once_as_good)
    assert result.status == "feasible" and result.value >= greedy.value


def test_a_hard_subproblem_does_not_outlast_the_time_limit():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    nx.set_edge_attributes(graph, 1, "weight")
    nx.add_path(graph, range(80, 200), weight=100)
    assert mc.solve(graph, "3/2", 2, time_limit=1, workers=1).value > 0


def test_components_that_take_turns_all_end_in_a_proof():
    graph = nx.disjoint_union(families.grid(6, 6), families.grid(6, 6))
    result = solve_with(tuned("cuts"), graph, 2, 1)
    assert result.value == result.bound == 2 * mc.solve(families.grid(6, 6), 2, 1).value


def test_a_time_limit_beyond_any_float_is_no_limit(tmp_path):
    graph, limit = nx.cycle_graph(6), {"time_limit": 10**400}
    assert mc.solve(graph, 1, 1, certificate=tmp_path / "proof.gz", **limit).status == "optimal"
    assert mc.check(tmp_path / "proof.gz", **limit).holds
    assert mc.tradeoff(graph, alpha=1, values=[1], **limit)
    assert mc.study([graph], ["greedy"], out=tmp_path / "study", alpha=1, beta=1, timeout=10**400, **limit)
