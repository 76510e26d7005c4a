"""What came of one call of an algorithm."""

from dataclasses import dataclass, field

from combinatorial.problem.labelled import Edge
from combinatorial.verification import Violation


@dataclass(frozen=True)
class Attempt:
    outcome: str  # feasible, infeasible, invalid, raised, timeout or crashed
    reason: str = ""
    seconds: float | None = None
    value: int | None = None
    edges: list[Edge] | None = None
    violation: Violation | None = None
    error: str = ""  # the exception's type, or how a program ended
    unfit: str = ""  # why a built-in does not apply to the case, if it does not
    traceback: str = field(default="", repr=False)  # or the end of a program's standard error
