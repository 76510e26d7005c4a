"""Where jobs run: on this machine, or on a Dask cluster. Either way, a thread hands each to its bench's processes."""

from __future__ import annotations

import pickle
import secrets
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice

import cloudpickle

from combinatorial.common.errors import InputError
from milp_contract.experiments.studies.jobs import RELEASE, RETRY, Bench, Job, Record, Settings

CONNECTING_SECONDS = 10
QUEUED = 256  # jobs that are handed out beyond one for each thread

_benches: dict[int, tuple[str, Bench]] = {}  # each thread's, with the study that it serves
_ended: set[str] = set()
_lock = threading.Lock()


@dataclass(frozen=True)
class Pool:
    executor: Executor
    threads: int
    settings: Settings
    study: str
    lost: type[Exception] | tuple[()] = ()  # what a job raises when the workers that tried it have died

    def finished(self, jobs: list[Job]) -> Iterator[tuple[Job, Record]]:
        waiting = iter(jobs)
        running: dict[Future[Record], Job] = {}
        while True:
            for job in islice(waiting, self.threads + QUEUED - len(running)):
                parcel = cloudpickle.dumps((job, self.settings))  # as bytes, which Dask does not look into
                running[self.executor.submit(_perform, self.study, RELEASE, parcel)] = job
            if not running:
                return
            # On Windows only a wait with a timeout sees Ctrl-C.
            for future in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                job = running.pop(future)
                try:
                    record = future.result()
                except self.lost:
                    record = {**job.failed("every Dask worker that tried it died"), RETRY: True}
                yield job, record


@contextmanager
def local(threads: int, settings: Settings) -> Iterator[Pool]:
    study, executor = secrets.token_hex(8), ThreadPoolExecutor(threads)
    try:
        yield Pool(executor, threads, settings, study)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        _end(study)
        executor.shutdown()


@contextmanager
def cluster(address: str, settings: Settings) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'milp-contract[dask]'") from None
    try:
        client = Client(address, timeout=CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    study = secrets.token_hex(8)
    with client:
        try:
            yield Pool(client.get_executor(pure=False), sum(client.nthreads().values()), settings, study, KilledWorker)
        except CancelledError:
            raise InputError(f"lost the Dask scheduler at {address}; the same command resumes the study") from None
        except ImportError as error:
            raise InputError(f"every Dask worker needs milp-contract installed: {error}") from None
        finally:
            if client.status == "running":
                with suppress(Exception):  # a worker that cannot be told ends its processes at the next study
                    client.run(_end, study, on_error="ignore", callback_timeout=CONNECTING_SECONDS)


def _perform(study: str, release: str, parcel: bytes) -> Record:
    if release != RELEASE:
        raise InputError(f"a Dask worker has milp-contract {RELEASE}, and this machine has {release}")
    job, settings = pickle.loads(parcel)
    with _lock:
        if study in _ended:
            raise CancelledError
        served, bench = _benches.get(threading.get_ident()) or (study, Bench(settings))
        if served != study:
            bench.close()
            bench = Bench(settings)
        _benches[threading.get_ident()] = study, bench
    return job.perform(bench)


def _end(study: str) -> None:
    """End the study's processes, busy or not."""
    with _lock:
        _ended.add(study)
        for thread in [thread for thread, (served, _) in _benches.items() if served == study]:
            _benches.pop(thread)[1].close()
