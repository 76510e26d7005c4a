"""Measure how far algorithms are from the optimum."""

from milp_contract.experiments.studies.rows import Row
from milp_contract.experiments.studies.studying import study
from milp_contract.experiments.studies.summary import Study

__all__ = ["Row", "Study", "study"]
