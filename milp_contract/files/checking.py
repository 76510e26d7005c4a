"""Checking a certificate's file, which `combinatorial/checker.py` does alone."""

import json
import os
from numbers import Real

import networkx as nx

from combinatorial import checker
from combinatorial.checker import MEMORY_LIMIT, CertificateReport
from combinatorial.errors import InputError, shown
from combinatorial.labelled import Weight, from_graph
from combinatorial.tolerance import Affine
from milp_contract.core.labelled_text import labelled_text


def check(
    path: str | os.PathLike[str],
    graph: nx.Graph | None = None,
    *,
    weight: Weight = ...,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
) -> CertificateReport:
    """Check a certificate's answer and every step of its bound, with code that shares nothing with the solver.

    Parameters
    ----------
    path : a file that `solve(..., certificate=path)` wrote
    graph : the graph that it should be about, with the same vertices, edges and lengths
    weight : the graph's edge attribute that holds the length, or None for unit lengths
    time_limit : seconds; by default 30, and more for a long text or a large graph
    memory_limit : mebibytes

    Returns
    -------
    A `CertificateReport`, which is true if the certificate `holds`. Its text says what was shown, or the first step
    that fails. A damaged file, or one that needs more than the limits, does not hold.

    Raises
    ------
    InputError : if the file cannot be opened, or the graph or a limit is bad
    """
    for name, limit in ("time limit", 1 if time_limit is None else time_limit), ("memory limit", memory_limit):
        if not (isinstance(limit, Real) and float(limit) >= 0):
            raise InputError(f"the {name} must be a number, at least 0, not {shown(limit)}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a certificate is given by the path of its file, not as {type(path).__name__}")
    try:
        open(path, "rb").close()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {os.fspath(path)}: {getattr(error, 'strerror', error)}") from None
    instance = None if graph is None else json.loads(labelled_text(from_graph(graph, Affine(), weight=weight)))
    return checker.check(path, instance, time_limit, memory_limit)
