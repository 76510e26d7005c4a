"""The problem's definition and the paper's algorithms and gadgets. Nothing here imports a solver."""

from typing import TYPE_CHECKING

from combinatorial.common.lazy import lazy_names as _lazy_names

if TYPE_CHECKING:
    from combinatorial import approximations, families, gadgets
    from combinatorial.common.errors import InputError
    from combinatorial.exact.polynomial import unit_cycle, unit_path, unit_tree, weak_tree, weighted_tree
    from combinatorial.problem.tolerance import Affine, compose
    from combinatorial.verification import verify

__all__ = [
    "Affine",
    "InputError",
    "approximations",
    "compose",
    "families",
    "gadgets",
    "unit_cycle",
    "unit_path",
    "unit_tree",
    "verify",
    "weak_tree",
    "weighted_tree",
]

_MODULES = {
    "combinatorial.common.errors": ["InputError"],
    "combinatorial.exact.polynomial": ["unit_cycle", "unit_path", "unit_tree", "weak_tree", "weighted_tree"],
    "combinatorial.problem.tolerance": ["Affine", "compose"],
    "combinatorial.verification": ["verify"],
}
__getattr__, __dir__ = _lazy_names(__name__, _MODULES, submodules=["approximations", "families", "gadgets"])
