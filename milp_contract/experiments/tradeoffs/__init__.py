"""How to choose a tolerance: what each value of α or β saves, and the least that reaches a size."""

from milp_contract.experiments.tradeoffs.least import LeastTolerance, least_tolerance
from milp_contract.experiments.tradeoffs.point import Point
from milp_contract.experiments.tradeoffs.table import Tradeoff, tradeoff

__all__ = ["LeastTolerance", "Point", "Tradeoff", "least_tolerance", "tradeoff"]
