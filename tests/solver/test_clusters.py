"""One proof on several workers."""

import pickle
import random
import shutil
import socket
import threading
import time
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from clusters import UnreliableCluster, dask_cluster
from definition import mixed_cases
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from strategies import ONLY_DOLLS, all_at_once, solve_with, tuned
from watching_processes import until

import milp_contract as mc
from combinatorial import families
from milp_contract.engines.dolls import remote
from milp_contract.runtime import cluster, deputy, fingerprint
from milp_contract.solver import delegating, plan

HARD = families.random_graph(44, 88, 1), 2, 1  # some seconds
CORES_AND_ANNEALING = all_at_once(tuned(without=("polynomial", "clique search", "dolls", "engine")))


@pytest.fixture
def deputies_start_at_once(monkeypatch):
    monkeypatch.setattr(delegating, "HEAD_START", 0)
    monkeypatch.setattr(deputy, "POLL_SECONDS", 1e-5)
    monkeypatch.setattr(deputy, "TURN_SECONDS", 0)


@pytest.mark.usefixtures("everything_is_hard", "deputies_start_at_once")
@pytest.mark.parametrize("rows", [ONLY_DOLLS, CORES_AND_ANNEALING], ids=["dolls", "cores"])
@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(mixed_cases(10, 14, shape="general"), st.sampled_from(["edges", "vertices"]), st.integers(0, 99))
def test_an_unreliable_cluster_proves_the_optimum(rows, case, objective, seed):
    options = case.options | {"objective": objective}
    strategy = replace(rows, cluster=UnreliableCluster(random.Random(seed)))
    result = solve_with(strategy, case.graph, workers=1, **options)
    assert result.value <= mc.solve(case.graph, method="exhaustive", **options).value <= result.bound
    assert result.status == "optimal" or not result.engine  # a single saving makes no doll


@pytest.mark.usefixtures("deputies_start_at_once")
@pytest.mark.parametrize("row", ["cores", "first annealing"])
def test_what_a_deputy_finds_reaches_the_caller(row, monkeypatch):
    def at_once(function, *arguments, on):
        (call := Future()).set_result(function(*pickle.loads(pickle.dumps(arguments))))
        reports.append(call.result())
        return call

    reports, workers = [], cluster.Cluster("nowhere", SimpleNamespace(nthreads=lambda: {"a": 1}))
    monkeypatch.setattr(workers, "submit", at_once)
    rows = tuple(each for each in tuned().plan if each.name in ("presolve", "model", row))
    result = solve_with(tuned(plan=rows, cluster=workers), families.grid(4, 4), 2, 1, workers=1)
    assert (
        reports[-1].has_ended and reports[-1].answer.value == result.value == mc.solve(families.grid(4, 4), 2, 1).value
    )
    assert (result.status == "optimal") == (row == "cores")


def test_every_plan_can_be_sent_to_a_worker():
    for strategy in tuned(), plan.for_exposed_zeros(tuned()):
        assert pickle.loads(pickle.dumps(strategy)) == strategy


@pytest.mark.usefixtures("everything_is_hard", "deputies_start_at_once")
@pytest.mark.parametrize("rows", [ONLY_DOLLS, CORES_AND_ANNEALING], ids=["dolls", "cores"])
def test_workers_that_never_report_do_not_hold_up_the_proof(rows, monkeypatch):
    for module in remote, deputy:
        monkeypatch.setattr(module, "FIRST_PATIENCE", 0.01)
    busy = cluster.Cluster("nowhere", SimpleNamespace(nthreads=lambda: {"a": 2}))
    monkeypatch.setattr(busy, "submit", lambda *_, on: Future())
    result = solve_with(replace(rows, cluster=busy), families.grid(5, 5), 2, 1, workers=1)
    assert result.value == result.bound == 29 and "busy or slow" in result.notices[-1]


def test_code_that_has_changed_since_it_was_loaded_is_like_no_other(monkeypatch):
    anew = fingerprint.fingerprint.__wrapped__
    monkeypatch.setattr(fingerprint, "LOADED", time.time())
    assert anew() == anew()
    monkeypatch.setattr(fingerprint, "LOADED", 0)
    assert anew() != anew()


def test_a_worker_with_other_code_does_no_work():
    carry, (code, parcel) = cluster._porter(), cluster._packed(divmod, 7, 2)
    assert cluster._unpacked(carry(code, parcel)) == (3, 1)
    with pytest.raises(mc.InputError, match="has other code"):
        cluster._unpacked(carry(code[::-1], parcel))


def test_what_a_cluster_cannot_do_is_refused():
    for options, message in [({"method": "cuts"}, "default method"), ({"scheduler": 8786}, "named by its address")]:
        with pytest.raises(mc.InputError, match=message):
            mc.solve(families.grid(2, 2), 2, 1, **{"scheduler": "tcp://127.0.0.1:1"} | options)


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_an_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECTING_SECONDS", 1)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(mc.InputError, match="cannot reach a Dask"):
        mc.solve(*HARD, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.slow
@pytest.mark.parametrize("victim", ["worker", "scheduler"])
def test_a_proof_survives_a_death_and_leaves_no_task(tmp_path, victim, monkeypatch):
    from distributed import Client

    calls, submit = [], cluster.Cluster.submit
    with dask_cluster(tmp_path) as (address, scheduler, add_worker):
        doomed = {"worker": add_worker(), "scheduler": scheduler}[victim]

        def submit_and_strike(self, *arguments, on):
            calls.append(on)
            if len(calls) == 5:
                if victim == "worker":
                    add_worker()
                threading.Timer(0.02, doomed.kill).start()
            return submit(self, *arguments, on=on)

        monkeypatch.setattr(cluster.Cluster, "submit", submit_and_strike)
        result = mc.solve(*HARD, scheduler=address)
        assert result.value == result.bound == mc.solve(*HARD).value
        if victim == "scheduler":
            assert "lost the Dask scheduler" in result.notices[-1]
        else:
            assert len(set(calls)) == 2
            assert mc.solve(families.grid(14, 14), 1, 5, scheduler=address, time_limit=4).status == "feasible"
            with Client(address, set_as_default=False) as client:
                until(lambda: not any(client.processing().values()))


@pytest.mark.slow
@pytest.mark.parametrize("flaw", ["has other code", "has no milp-contract"])
def test_a_worker_with_other_code_or_none_is_named(tmp_path, flaw):
    """A worker finds the packages in its working folder first."""
    root, copy = Path(mc.__file__).parents[1], tmp_path / "copy"
    for package in "milp_contract", "combinatorial":
        shutil.copytree(root / package, copy / package)
    with (copy / "milp_contract/__init__.py").open("a", encoding="utf-8") as file:
        file.write("# another copy\n" if "other" in flaw else "raise ModuleNotFoundError\n")
    with dask_cluster(tmp_path) as (address, _, add_worker):
        add_worker(cwd=copy)
        with pytest.raises(mc.InputError, match=f"Dask worker at .* {flaw}"):
            mc.solve(*HARD, scheduler=address)
        with pytest.raises(mc.InputError, match=f"Dask worker at .* {flaw}"):
            mc.study({"grid": families.grid(2, 2)}, ["greedy"], alpha=2, beta=1, scheduler=address, out=tmp_path)
