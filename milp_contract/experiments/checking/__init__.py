"""Check an algorithm against the ground truth."""

from milp_contract.experiments.checking.crosschecks import assert_correct, crosscheck
from milp_contract.experiments.checking.verdicts import Counterexample, Verdict

__all__ = ["Counterexample", "Verdict", "assert_correct", "crosscheck"]
