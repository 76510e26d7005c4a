"""A result whose bound is that of a certificate, so that "optimal" never says more than the file shows."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from combinatorial.common.errors import InputError
from combinatorial.problem.labelled import Labelled
from combinatorial.verification import report
from combinatorial.verifier.pairs import Effort
from milp_contract.certificates.certifying import Certificate
from milp_contract.result import Contraction, Result, contraction_of
from milp_contract.runtime.bracket import Answer
from milp_contract.runtime.budget import Budget, Progress
from milp_contract.runtime.errors import SolverError, UnwrittenCertificate
from milp_contract.solver.announcing import announcer

UNCERTIFIED = "no certificate was written, so the bound is the solver's own"


def certifier(labelled: Labelled, path: str | os.PathLike[str]) -> Callable[..., Result]:
    """Raises InputError if no certificate could be written."""
    return partial(_certified, Certificate(labelled, path))


def _certified(
    certificate: Certificate,
    result: Result,
    budget: Budget,
    progress: Callable[[Progress], object] | None,
    began: float,
) -> Result:
    labelled, notices = certificate.labelled, result.notices

    def verified(answer: Answer) -> Answer:
        checked = report(labelled, answer.edges, Effort(threads=budget.workers))
        if not checked.feasible or checked.value != answer.value or answer.value > result.bound:
            raise SolverError(f"certifying the bound {result.bound} gave an answer that is {checked}")
        return answer

    budget = replace(budget, announce=announcer(progress, certificate.bracket, began))
    answer, failure = Answer(contraction_of(result).contracted, result.value), None
    try:
        answer = certificate.write(answer, verified, budget)
        bound = certificate.bracket.bound
    except InputError as error:
        failure, bound, notices = UnwrittenCertificate(str(error)), result.bound, (*notices, UNCERTIFIED)
        if certificate.bracket.value > answer.value:
            answer = verified(certificate.bracket.answer)
    if bound > result.bound:
        why = "its proof grew too large for the memory" if certificate.is_too_large else "time ran out"
        notices += (f"the solver proved the bound {result.bound:,}, but the certificate shows {bound:,}: {why}",)
    if bound < result.bound or answer.value > result.value:
        result = replace(result, method=f"{result.method}+{certificate.bracket.route.method}")
    result = replace(
        result,
        value=answer.value,
        bound=bound,
        notices=notices,
        seconds=time.monotonic() - began,
        _contraction=Contraction(labelled, list(answer.edges)),
    )
    if failure:
        failure.result = result
        raise failure
    return result
