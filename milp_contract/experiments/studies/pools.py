"""Where jobs run: on this machine, or on a Dask cluster. Either way, a thread hands each to its bench's processes."""

from __future__ import annotations

import pickle
import secrets
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

import cloudpickle

from combinatorial.common.errors import InputError
from milp_contract.experiments.studies.jobs import RETRY, Bench, Job, Record, Settings
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.cluster import SchedulerLost, WorkerLost, connected

QUEUED = 256  # jobs that are handed out beyond one for each thread

_benches: dict[int, tuple[str, Bench]] = {}  # each thread's, with the study that it serves
_ended: set[str] = set()
_lock = threading.Lock()


@dataclass(frozen=True)
class Pool:
    submit: Callable[..., Future[Record]]
    threads: int
    settings: Settings
    study: str

    def finished(self, jobs: list[Job]) -> Iterator[tuple[Job, Record]]:
        waiting = iter(jobs)
        running: dict[Future[Record], Job] = {}
        while True:
            for job in islice(waiting, self.threads + QUEUED - len(running)):
                parcel = cloudpickle.dumps((job, self.settings))  # as bytes, which Dask does not look into
                running[self.submit(_perform, self.study, parcel)] = job
            if not running:
                return
            # On Windows only a wait with a timeout sees Ctrl-C.
            for future in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                job = running.pop(future)
                try:
                    record = future.result()
                except WorkerLost:
                    record = {**job.failed("every Dask worker that tried it died"), RETRY: True}
                yield job, record


@contextmanager
def local(threads: int, settings: Settings) -> Iterator[Pool]:
    study, executor = secrets.token_hex(8), ThreadPoolExecutor(threads)
    try:
        yield Pool(executor.submit, threads, settings, study)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        _end(study)
        executor.shutdown()


@contextmanager
def cluster(address: str, settings: Settings) -> Iterator[Pool]:
    with connected(address, _end, Budget()) as workers:
        try:
            yield Pool(workers.submit, sum(workers.threads.values()), settings, workers.session)
        except SchedulerLost as error:
            raise InputError(f"{error}; the same command resumes the study") from None


def _perform(study: str, parcel: bytes) -> Record:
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
