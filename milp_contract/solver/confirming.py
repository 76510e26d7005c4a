"""Prove an optimum a second time, by another route."""

from __future__ import annotations

import hashlib
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from combinatorial.common.errors import InputError
from combinatorial.exact import polynomial
from combinatorial.problem.labelled import Labelled
from combinatorial.problem.parts import split
from combinatorial.problem.rationals import spelled
from combinatorial.problem.tolerance import Custom
from milp_contract.result import Result, contraction_of, route_of
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.choices import ENGINES
from milp_contract.runtime.errors import SolverError
from milp_contract.runtime.strategy import Strategy
from milp_contract.solver.plan import strategy_for
from milp_contract.text.atomic import write_text
from milp_contract.text.labelled_text import labelled_text

EXHAUSTIVE_EDGES = 14
DISTANCE_SIZE = 2500  # vertices times edges
TRIAL_SECONDS = 10.0  # for a method that may turn out to be too slow


def confirmed(
    result: Result, seed: int, budget: Budget, solve_by: Callable[[Strategy, Budget], Result], began: float
) -> Result:
    """The result, with who agreed. Every route's answer and bound must be consistent with it, finished or not."""
    agreed: tuple[str, ...] = ()
    for method, engine, turn in _routes(result, budget):
        if result.status != "optimal" or not budget.seconds_left():
            break
        try:
            other = solve_by(strategy_for(method, engine, seed), turn)
        except InputError:  # too large for this method
            continue
        if not other.value <= result.value <= other.bound:
            raise SolverError(
                f"DISAGREEMENT: {route_of(result)} proved the optimum {result.value}, but {route_of(other)} places "
                f"it in [{other.value}, {other.bound}]. Trust neither. {_saved(contraction_of(result).labelled)}"
            )
        if other.status == "optimal" and (route_of(other) != route_of(result) or other.method == "presolve"):
            agreed = (route_of(other),)
            break
    if not agreed:
        if result.status != "optimal":
            why = "no optimum was proved"
        elif budget.seconds_left():
            why = "the graph is too large for any route that differs from the first"
        else:
            why = "time ran out during the second proof"
        result = replace(result, notices=(*result.notices, f"unconfirmed: {why}"))
    return replace(result, confirmed=bool(agreed), confirmed_by=agreed, seconds=time.monotonic() - began)


def _routes(result: Result, budget: Budget) -> Iterator[tuple[str, str, Budget]]:
    """Those that share least with the first come first. None uses the engine that the first did."""
    parts = [part.instance for part in split(contraction_of(result).instance)[1]]
    used = result.method.split("+")
    engines = (result.engine or "").split("+")
    engine = next(name for name in ENGINES if name not in engines)
    if "combinatorial" not in used and all(map(polynomial.covers, parts)):
        yield "combinatorial", engine, budget
    if "exhaustive" not in used and all(part.m <= EXHAUSTIVE_EDGES for part in parts):
        yield "exhaustive", engine, budget
    small = all(part.n * part.m <= DISTANCE_SIZE for part in parts)
    if "distance" not in used and small:
        yield "distance", engine, budget.share(0.5).within(TRIAL_SECONDS)
    if "cpsat" in engines and "glucose" not in engines:  # it reaches much further than the floating-point engines
        yield "cuts", "glucose", budget.share(0.5).within(TRIAL_SECONDS + 10 * result.seconds)
    yield "cuts", engine, budget
    if "distance" not in used and not small:  # reached where `cuts` needs no engine, and so repeats the first route
        yield "distance", engine, budget.share(0.9).within(TRIAL_SECONDS)


def _saved(labelled: Labelled) -> str:
    """Write the instance to the working folder, or failing that the temporary one, and say where."""
    extra: dict[str, object] = {"objective": labelled.instance.problem.objective}
    if isinstance(tolerance := labelled.instance.problem.tolerance, Custom):
        extra["tolerance"] = [[spelled(labelled.length(x)) for x in point] for point in sorted(tolerance.seen.items())]
    text = labelled_text(labelled, extra)
    name = f"disagreement-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}.json"
    for folder in (Path.cwd(), Path(tempfile.gettempdir())):
        with suppress(InputError):
            write_text(folder / name, text)
            return f"The instance is saved as {folder / name}."
    return "The instance could not be saved."
