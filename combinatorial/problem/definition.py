"""What is asked of a graph. Public functions build this one value from their keywords, and pass it on whole."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from combinatorial.common.errors import InputError, shown
from combinatorial.problem.tolerance import Affine

OBJECTIVES = ("edges", "vertices")


@dataclass(frozen=True)
class Problem:
    tolerance: Callable[[Any], Any]  # in the units of the lengths that it goes with
    weak: bool = False
    objective: str = "edges"

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            raise InputError(f"objective must be one of {', '.join(OBJECTIVES)}, not {shown(self.objective)}")
        if self.weak not in (True, False):
            raise InputError(f"weak must be True or False, not {shown(self.weak)}")
        object.__setattr__(self, "weak", bool(self.weak))

    @property
    def affine(self) -> Affine | None:
        """The tolerance, unless it is a caller's own function."""
        return self.tolerance if isinstance(self.tolerance, Affine) else None

    @property
    def is_additive(self) -> bool:
        """With α = 1, losses add up along a path of any length."""
        return isinstance(self.tolerance, Affine) and self.tolerance.alpha == 1

    @property
    def is_local(self) -> bool:
        """With α > 1, loads fade with distance."""
        return isinstance(self.tolerance, Affine) and self.tolerance.alpha > 1
