"""A Dask cluster, on which only workers with the caller's own code do any work.

Calls and their outcomes travel as bytes, so Dask's scheduler needs nothing of ours.
"""

from __future__ import annotations

import itertools
import logging
import pickle
import secrets
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from typing import Any

from combinatorial.common.errors import InputError, shown
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.fingerprint import fingerprint
from milp_contract.runtime.scheduler import POLL_SECONDS

CONNECTING_SECONDS = 10.0
PARTING_SECONDS = 1.0  # for each of the steps at the end
ROLL_CALL_SECONDS = 1.0
LOST = "the Dask scheduler at %s has stopped answering"
EMPTY = "the Dask cluster at %s has no workers for now"
WORKING = "the Dask cluster at %s has workers now"


class SchedulerLost(InputError):
    pass


class WorkerLost(Exception):
    """The workers that tried a call have died."""


class Cluster:
    """`threads` has the number of each worker, by its address, and follows those that join or die."""

    is_lost = has_shared_a_proof = was_slow = False

    def __init__(self, address: str, client: Any) -> None:
        self.address, self.client = address, client
        self.session = secrets.token_hex(8)  # for what workers keep between calls
        self.threads: dict[str, int] = client.nthreads()
        self._pending: dict[Future[bytes], str | None] = {}  # and the worker that each is for
        self._turns = itertools.count()
        self._closing = threading.Event()

    def has(self, worker: str) -> bool:
        return not self.is_lost and worker in self.threads

    def next_worker(self) -> str | None:
        """Each in turn."""
        workers = [] if self.is_lost else sorted(self.threads)
        return workers[next(self._turns) % len(workers)] if workers else None

    def submit(self, function: Callable[..., Any], *arguments: object, on: str | None = None) -> Future[Any]:
        """A call `on` a worker never ends if that has died."""
        import asyncio  # slow to load, and only a cluster needs it

        place = {"workers": [on]} if on else {}
        outcome: Future[Any] = Future()
        try:
            task = self.client.submit(_porter(), *_packed(function, *arguments), pure=False, **place)
            call = asyncio.run_coroutine_threadsafe(_fetched(task), self.client.loop.asyncio_loop)
        except Exception as error:
            outcome.set_exception(self._failure(error))
            return outcome

        def unpack(call: Future[bytes]) -> None:
            self._pending.pop(call, None)
            try:
                outcome.set_result(_unpacked(call.result()))
            except Exception as error:
                outcome.set_exception(self._failure(error))

        self._pending[call] = on
        call.add_done_callback(unpack)
        return outcome

    def _failure(self, error: Exception) -> Exception:
        from distributed import KilledWorker

        if isinstance(error, CancelledError) or self.client.status != "running":
            self.is_lost = True
            return SchedulerLost(f"lost the Dask scheduler at {self.address}")
        return WorkerLost() if isinstance(error, KilledWorker) else error

    def _check_workers(self, seconds: float) -> None:
        """One that is slow to answer is checked with its first call, as are those that join later."""
        with suppress(TimeoutError):
            replies = self.client.run(_porter(), *_packed(fingerprint), on_error="return", callback_timeout=seconds)
            for worker, reply in replies.items():
                if isinstance(reply, str):
                    raise InputError(f"the Dask worker at {worker} {reply}")
                if isinstance(reply, BaseException) and not isinstance(reply, OSError):
                    raise InputError(f"the Dask worker at {worker} cannot run this Python's code: {reply!r}")

    def _call_the_roll(self) -> None:
        """On a thread of its own, since a scheduler that is gone keeps its caller waiting.

        News is logged at once, since the result may be a night away.
        """
        told = WORKING
        while not self._closing.wait(ROLL_CALL_SECONDS):
            try:
                self.threads, self.is_lost = self.client.nthreads(), False
            except Exception:
                self.threads, self.is_lost = {}, self.is_lost or not self._closing.is_set()
            news = LOST if self.is_lost else WORKING if self.threads else EMPTY
            if news != told and not self._closing.is_set():
                logging.getLogger("milp_contract").warning(told := news, self.address)

    def _part(self, farewell: Callable[[str], None]) -> None:
        self._closing.set()
        if self.client.status == "running" and not self.is_lost:
            with suppress(Exception):  # a worker that cannot be told clears up when it has other work
                parcel = _packed(farewell, self.session)
                self.client.run(_porter(), *parcel, on_error="ignore", callback_timeout=PARTING_SECONDS)
            wait([call for call, on in self._pending.copy().items() if not on or self.has(on)], PARTING_SECONDS)


@contextmanager
def connected(address: object, farewell: Callable[[str], None], budget: Budget) -> Iterator[Cluster]:
    """At the end each worker calls `farewell` with the session, to stop its calls and free what they kept.

    Raises OutOfTime if the budget ends while it waits for the scheduler.
    """
    if not isinstance(address, str) or not address:
        raise InputError(f"a scheduler is named by its address, such as tcp://10.0.0.1:8786, not by {shown(address)}")
    cluster = _reached(address, budget)
    try:
        cluster._check_workers(CONNECTING_SECONDS)
        threading.Thread(target=cluster._call_the_roll, daemon=True).start()
        yield cluster
    finally:
        cluster._part(farewell)
        with suppress(Exception):
            cluster.client.close(timeout=PARTING_SECONDS)


async def _fetched(task: Awaitable[bytes]) -> bytes:
    """Dask's own executor prints a traceback if a worker dies with a reply that it has announced."""
    return await task


def _reached(address: str, budget: Budget) -> Cluster:
    """Dask's own timeout does not cover a port that accepts a connection and stays silent."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'milp-contract[dask]'") from None

    class Client(distributed.Client):
        def __del__(self) -> None:
            """Dask's own waits forever as Python exits, if the address was malformed."""

    outcome: Future[Cluster] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(Cluster(address, Client(address, timeout=CONNECTING_SECONDS, set_as_default=False)))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    due = time.monotonic() + CONNECTING_SECONDS + PARTING_SECONDS
    while not wait([outcome], POLL_SECONDS).done and time.monotonic() < due:
        budget.tick()
    try:
        return outcome.result(timeout=0)
    except Exception as error:  # anything may answer at a wrong port
        raise InputError(f"cannot reach a Dask scheduler at {address}: {str(error) or 'no answer'}") from None


def _packed(function: Callable[..., Any], *arguments: object) -> tuple[str, bytes]:
    return fingerprint(), pickle.dumps((function, arguments))


def _unpacked(reply: bytes | str) -> Any:
    if isinstance(reply, str):
        raise InputError(f"a Dask worker {reply}")
    result, error = pickle.loads(reply)
    if error:
        raise error
    return result


def _porter() -> Callable[[str, bytes], bytes | str]:
    """A local function is sent whole, so it also runs on a worker without this package, and can say so."""

    def carry(code: str, parcel: bytes) -> bytes | str:
        import pickle

        mend = "install the same copy of milp-contract on every machine, and start Python anew on each"
        try:
            from milp_contract.runtime.fingerprint import fingerprint
        except ImportError:
            return f"has no milp-contract, or an older one: {mend}"
        if fingerprint() != code:
            return f"has other code than this machine: {mend}"
        try:
            function, arguments = pickle.loads(parcel)
            return pickle.dumps((function(*arguments), None))
        except Exception as error:
            return pickle.dumps((None, error))

    return carry
