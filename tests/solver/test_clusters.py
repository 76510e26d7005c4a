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
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from strategies import ONLY_DOLLS, all_at_once, labelled_from, solve_with, tuned
from watching_processes import started_command, until

import milp_contract as mc
from combinatorial import families
from milp_contract.engines.dolls import remote
from milp_contract.models.cuts import CutsModel
from milp_contract.runtime import cluster, deputy, fingerprint, residents
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.solver import delegating, plan
from milp_contract.solver.component import Component

HARD = families.random_graph(44, 88, 1), 2, 1  # some seconds
CORES_AND_ANNEALING = all_at_once(tuned(without=("polynomial", "clique search", "dolls", "engine")))


@pytest.fixture
def deputies_start_at_once(monkeypatch):
    monkeypatch.setattr(delegating, "HEAD_START", 0)
    monkeypatch.setattr(deputy, "POLL_SECONDS", 1e-5)
    monkeypatch.setattr(deputy, "TURN_SECONDS", 0)


@pytest.mark.usefixtures("everything_is_hard", "deputies_start_at_once")
@pytest.mark.parametrize("rows", [ONLY_DOLLS, CORES_AND_ANNEALING], ids=["dolls", "cores"])
@examples(60)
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
    adopted, case = [], (families.geometric(16, 1), 1, 150)
    monkeypatch.setattr(CutsModel, "adopt", lambda model, cuts: adopted.extend(cuts))
    rows = tuple(each for each in tuned().plan if each.name in ("presolve", "model", row))
    result = solve_with(tuned(plan=rows, cluster=workers), *case, workers=1)
    assert reports[-1].has_ended and reports[-1].answer.value == result.value == mc.solve(*case).value
    assert (result.status == "optimal") == bool(adopted) == (row == "cores")
    assert adopted == [cut for report in reports for cut in report.cuts]


def presolved_grid():
    instance = labelled_from(families.grid(3, 3), 2, 1).instance
    component = Component(instance, Bracket(instance.m, Route("")), tuned(), Budget())
    sum(component.presolve(Budget()))
    sum(component.build_model(Budget()))
    return component


def test_a_worker_presolves_the_candidates_that_its_caller_did():
    facts = (component := presolved_grid()).presolved()
    component.candidates = list(component.candidates)[1:]  # as the row subproblems may do later
    assert component.presolved() == facts


def test_a_worker_that_is_sent_the_best_answer_has_nothing_to_do():
    component = presolved_grid()
    replica = delegating.Replica(component.instance, component.strategy, component.presolved())
    bracket = Bracket(component.bracket.value, Route(""))
    bracket.offer(component.bracket.answer)
    assert not list(replica.run(delegating.by_cores, bracket, [], Budget()))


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
@pytest.mark.parametrize("form", ["tpc://127.0.0.1:{}", "tcp://127.0.0.1:{}x"])
def test_a_malformed_address_is_an_error_that_ends_the_process(tmp_path, form):
    (path := tmp_path / "path.txt").write_text("a b 1\nb c 2\n", encoding="utf-8")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        words = "solve", path, "--beta", 1, "--scheduler", form.format(silent.getsockname()[1])
        with started_command(*words) as run:
            assert run.wait(60) == 2


@pytest.mark.slow
def test_a_stop_ends_the_wait_for_a_scheduler():
    (stop := threading.Event()).set()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        assert mc.solve(*HARD, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}", stop=stop).status == "feasible"


def test_each_change_of_a_cluster_is_told_once_and_at_once(monkeypatch, caplog):
    def nthreads():
        if not rolls:
            workers._closing.set()
        elif roll := rolls.pop(0):
            return {"a": 1} if roll == "some" else {}
        raise OSError

    monkeypatch.setattr(cluster, "ROLL_CALL_SECONDS", 0)
    rolls = ["some", "some", "none", "none", "some", None, None]
    workers = cluster.Cluster("nowhere", SimpleNamespace(nthreads=nthreads))
    workers._call_the_roll()
    assert caplog.messages == [news % "nowhere" for news in (cluster.EMPTY, cluster.WORKING, cluster.LOST)]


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
def test_a_reply_that_dies_with_its_worker_prints_no_traceback(tmp_path, monkeypatch, caplog):
    from distributed import Client

    async def after_a_death(client, *arguments, **options):
        worker.kill()
        worker.wait()
        killed.set()
        return await gather(client, *arguments, **options)

    gather, killed = Client._gather, threading.Event()
    monkeypatch.setattr(Client, "_gather", after_a_death)
    with dask_cluster(tmp_path) as (address, _, add_worker):
        worker = add_worker()
        with cluster.connected(address, residents.end, Budget()) as workers:
            call = workers.submit(divmod, 7, 2, on=workers.next_worker())
            until(lambda: killed.is_set() and not workers.threads)
        assert isinstance(call.exception(30), cluster.SchedulerLost)
    assert not [record for record in caplog.records if record.exc_info]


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
