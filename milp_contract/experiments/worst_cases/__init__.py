"""Search a family for the case on which an algorithm is furthest from the optimum."""

from milp_contract.experiments.worst_cases.bad_case import BadCase
from milp_contract.experiments.worst_cases.outcome import Worst
from milp_contract.experiments.worst_cases.searching import worst

__all__ = ["BadCase", "Worst", "worst"]
