"""Count the optima of a stream of small graphs, and test an algorithm on each."""

from milp_contract.experiments.censuses.counting import census
from milp_contract.experiments.censuses.outcome import Census
from milp_contract.experiments.censuses.rows import CensusRow, Fault

__all__ = ["Census", "CensusRow", "Fault", "census"]
