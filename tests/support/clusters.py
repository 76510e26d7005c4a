"""Stand-ins for a Dask cluster, and a real one on this machine."""

import itertools
import json
import pickle
import secrets
import threading
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager

from watching_processes import started, until

from milp_contract.runtime.cluster import Cluster, WorkerLost


class UnreliableCluster(Cluster):
    """In the caller's process. Its workers come and go, and a call may be lost, late or done twice."""

    def __init__(self, draw):
        self.draw, self.session, self.workers, self.late = draw, secrets.token_hex(8), {"a": 2, "b": 1}, []
        self._turns, self.lock = itertools.count(), threading.Lock()

    @property
    def threads(self):
        if self.draw.random() < 0.02:
            self.workers = {name: self.draw.randint(1, 2) for name in self.draw.sample("abcd", self.draw.randint(0, 3))}
        with self.lock:
            if self.late and self.draw.random() < 0.5:
                future, result = self.late.pop(self.draw.randrange(len(self.late)))
                future.set_result(result)
        return self.workers

    def submit(self, function, *arguments, on):
        future, luck = Future(), self.draw.random()
        results = [function(*pickle.loads(pickle.dumps(arguments))) for _ in range(1 + (luck < 0.05))]
        if luck > 0.95:
            future.set_exception(WorkerLost())
        else:
            self.late.append((future, results[-1]))
        return future


@contextmanager
def dask_cluster(folder):
    """The address, the scheduler's process, and a function that starts a worker and returns its process."""
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    (folder := folder / "elsewhere").mkdir()
    file = folder / "scheduler.json"
    with ExitStack() as stack:

        def dask(*words, cwd=folder):
            return stack.enter_context(started("-m", "dask", *words, *local, cwd=cwd))

        scheduler = dask("scheduler", "--port", 0, "--scheduler-file", file)
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]

        def add_worker(cwd=folder):
            from distributed import Client

            with Client(address, set_as_default=False) as client:
                known = set(client.nthreads())
                worker = dask("worker", address, "--nthreads", 1, "--no-nanny", "--local-directory", folder, cwd=cwd)
                until(lambda: set(client.nthreads()) - known)
            return worker

        yield address, scheduler, add_worker
