"""Check an algorithm against the ground truth."""

from milp_contract.experiments.crosschecks.crosschecking import assert_correct, crosscheck
from milp_contract.experiments.crosschecks.verdicts import Counterexample, Verdict

__all__ = ["Counterexample", "Verdict", "assert_correct", "crosscheck"]
