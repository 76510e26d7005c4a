"""Exact distance-preserving graph contraction. What `__all__` lists is public and stays; the rest may change."""

from typing import TYPE_CHECKING

from combinatorial.common.lazy import lazy_names as _lazy_names

if TYPE_CHECKING:
    from combinatorial.checker import CertificateReport
    from combinatorial.common.errors import InputError
    from combinatorial.verification import Report, Violation, verify
    from milp_contract.backbone import Optima
    from milp_contract.experiments.censuses import census
    from milp_contract.experiments.crosschecks import assert_correct, crosscheck
    from milp_contract.experiments.studies import study
    from milp_contract.experiments.tradeoffs import least_tolerance, tradeoff
    from milp_contract.experiments.worst_cases import worst
    from milp_contract.files.checking import check
    from milp_contract.files.exporting import export
    from milp_contract.files.plots import plot
    from milp_contract.files.reading import GraphFile, read
    from milp_contract.files.writing import write
    from milp_contract.losses import Distortion, distortion
    from milp_contract.result import Result
    from milp_contract.runtime.budget import Progress
    from milp_contract.runtime.errors import SolverError
    from milp_contract.solver.levels import levels
    from milp_contract.solver.optima import optima
    from milp_contract.solver.solving import solve

__all__ = [
    "CertificateReport",
    "Distortion",
    "GraphFile",
    "InputError",
    "Optima",
    "Progress",
    "Report",
    "Result",
    "SolverError",
    "Violation",
    "assert_correct",
    "census",
    "check",
    "crosscheck",
    "distortion",
    "export",
    "least_tolerance",
    "levels",
    "optima",
    "plot",
    "read",
    "solve",
    "study",
    "tradeoff",
    "verify",
    "worst",
    "write",
]

_MODULES = {
    "combinatorial.checker": ["CertificateReport"],
    "combinatorial.common.errors": ["InputError"],
    "combinatorial.verification": ["Report", "Violation", "verify"],
    "milp_contract.experiments.censuses": ["census"],
    "milp_contract.experiments.crosschecks": ["assert_correct", "crosscheck"],
    "milp_contract.runtime.budget": ["Progress"],
    "milp_contract.runtime.errors": ["SolverError"],
    "milp_contract.files.checking": ["check"],
    "milp_contract.files.exporting": ["export"],
    "milp_contract.files.reading": ["GraphFile", "read"],
    "milp_contract.files.plots": ["plot"],
    "milp_contract.result": ["Result"],
    "milp_contract.backbone": ["Optima"],
    "milp_contract.losses": ["Distortion", "distortion"],
    "milp_contract.solver.levels": ["levels"],
    "milp_contract.solver.optima": ["optima"],
    "milp_contract.solver.solving": ["solve"],
    "milp_contract.experiments.studies": ["study"],
    "milp_contract.experiments.tradeoffs": ["least_tolerance", "tradeoff"],
    "milp_contract.experiments.worst_cases": ["worst"],
    "milp_contract.files.writing": ["write"],
}
__getattr__, __dir__ = _lazy_names(__name__, _MODULES)
