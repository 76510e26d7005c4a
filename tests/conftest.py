import signal

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile("thorough", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.register_profile("quick", settings.get_profile("thorough"), max_examples=50)
settings.load_profile("quick")

if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # in a background job; the commands under test would inherit it
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_make_parametrize_id(val, argname):
    """Bytes stay out of test names: gzip stamps them with the time, and parallel workers must agree on every name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def few_processes(request, monkeypatch):
    """Experiments run in the test's own process, except for the algorithms of a test that is marked `isolated`."""
    from in_process import InThisProcess

    from milp_contract.experiments.censuses import counting
    from milp_contract.experiments.harness import running
    from milp_contract.experiments.studies import jobs, studying

    monkeypatch.setattr(studying, "available_cores", lambda: 1)  # two threads would share one process's state
    monkeypatch.setattr(counting, "available_cores", lambda: 1)
    monkeypatch.setattr(jobs, "Isolator", InThisProcess)
    if not request.node.get_closest_marker("isolated"):
        monkeypatch.setattr(running, "Isolator", InThisProcess)


@pytest.fixture(scope="session")
def compiled():
    from milp_contract.solver.precompiling import load_all

    load_all()


@pytest.fixture
def everything_is_hard(monkeypatch):
    """The dolls of a tiny instance then skip goals, split cubes, share lemmas, start anew and go to a cluster."""
    sizes = {"HARD": 1, "LONG": 30, "LEAST_CUBE": 0, "MOST_CUBE": 10}
    for name, size in (sizes | {"WORK_PER_LEMMA": 1, "MOST_LEMMAS": 5, "LEAST_LIFE": 100}).items():
        monkeypatch.setattr(f"milp_contract.engines.dolls.agenda.{name}", size)
    for name in "REMOTE_WORK", "OWN_WORK":
        monkeypatch.setattr(f"milp_contract.engines.dolls.remote.{name}", 20)
    monkeypatch.setattr("milp_contract.engines.dolls.remote.POLL_SECONDS", 1e-5)
    monkeypatch.setattr("milp_contract.engines.dolls.agenda.LONGEST_CLIMB", 4)
    monkeypatch.setattr("milp_contract.engines.dolls.local.IDLE_SECONDS", 1e-5)
