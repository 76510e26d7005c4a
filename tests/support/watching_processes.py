"""For tests that start, watch and end real processes."""

import subprocess
import sys
import time
from contextlib import contextmanager

import pytest


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(pid):
    psutil = pytest.importorskip("psutil")
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*arguments, **options):
    with subprocess.Popen([sys.executable, *map(str, arguments)], stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def started_command(*arguments):
    return started("-c", "from milp_contract.cli import main; main()", *arguments, stdout=subprocess.DEVNULL)
