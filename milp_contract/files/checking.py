"""Checking a certificate's file, which `combinatorial/checker.py` does alone."""

import json
import os
from numbers import Real

import networkx as nx

from combinatorial import checker
from combinatorial.checker import MEMORY_LIMIT, CertificateReport
from combinatorial.common.errors import InputError, shown
from combinatorial.problem.definition import Problem
from combinatorial.problem.labelled import Origin, Weight, from_graph, origin_of
from combinatorial.problem.rationals import as_float
from combinatorial.problem.tolerance import Affine
from milp_contract.text.labelled_text import labelled_text


def check(
    path: str | os.PathLike[str],
    graph: nx.Graph | None = None,
    *,
    weight: Weight = ...,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
) -> CertificateReport:
    """Check a certificate of an optimum or a bound, without trusting the solver.

    The certificate's answer and every step of its bound are checked in exact
    arithmetic, by code that shares nothing with the solver. The tolerance and
    the conditions are always the certificate's own, so read them in the
    report. If ``graph`` comes from an instance file that poses another problem,
    the message starts by saying so, and ``same_problem`` is False.
    Nothing in the file is run, and it may come from a stranger.

    Parameters
    ----------
    path : str or os.PathLike
        A file that ``solve(..., certificate=path)`` wrote.
    graph : networkx.Graph, optional
        Also check that the certificate is about this graph, with the same
        vertices, edges and lengths, and the conditions of its file if that has
        any. By default it is checked on the graph that it holds.
    weight : str or None, optional
        The edge attribute of ``graph`` that holds the length, or None for
        length 1 throughout. By default it is the one of ``length``, ``weight``
        and ``distance`` that is present, in any letter case, and 1 if none is.
    time_limit : float, optional
        Seconds after which to give up. By default 30, plus 2 for each MB of
        unpacked text, plus up to 1,800 for a large graph: 1 for each 200,000
        of vertices × edges.
    memory_limit : float, optional
        Mebibytes that the checker may take, by its own count, which
        overstates. The default is 1,024.

    Returns
    -------
    CertificateReport
        It is true if the certificate ``holds``, and its ``message`` says what
        was shown or the first thing that fails. If it holds, ``value`` is what
        its answer saves and ``bound`` the most that any answer can, so the
        answer is proved optimal if the two are equal. A file that is damaged,
        is about another graph or needs more than the limits does not hold.

    Raises
    ------
    InputError
        If the file cannot be opened, or if the graph, its lengths or a limit
        is bad.

    Examples
    --------
    >>> graph = nx.path_graph(4)
    >>> result = mc.solve(graph, beta=2, certificate="proof.gz")
    >>> report = mc.check("proof.gz", graph)
    >>> report.holds, report.value, report.bound
    (True, 2, 2)
    >>> print(report)
    An optimal ...-contraction of this graph with 4 vertices and 3 edges saves exactly 2 of its edges.
    >>> mc.check("proof.gz", nx.cycle_graph(4)).holds
    False
    """
    for name, limit in ("time limit", 1 if time_limit is None else time_limit), ("memory limit", memory_limit):
        if not (isinstance(limit, Real) and as_float(limit) >= 0):
            raise InputError(f"the {name} must be a number, at least 0, not {shown(limit)}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a certificate is given by the path of its file, not as {type(path).__name__}")
    try:
        open(path, "rb").close()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {os.fspath(path)}: {getattr(error, 'strerror', error)}") from None
    instance = None
    if graph is not None:
        origin = origin_of(graph) if isinstance(graph, nx.Graph) else Origin()
        instance = json.loads(labelled_text(from_graph(graph, Problem(Affine()), weight, **origin.conditions)))
        instance |= {key: origin.parameters.get(key) for key in ("alpha", "beta", "weak")}
    return checker.check(path, instance, time_limit and as_float(time_limit), as_float(memory_limit))
