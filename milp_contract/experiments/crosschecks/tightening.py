"""Move a case's tolerance to where it binds: to the tie of a best answer, and to a hair below that.

Where the optimum falls at the hair, the tie is critical. The best answers there have no slack, so an algorithm that
loses one of them is likely to have no other.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from milp_contract.experiments.crosschecks.families import Family
from milp_contract.experiments.crosschecks.judging import Finding
from milp_contract.experiments.harness.cases import Case, common_denominator, lengths_of
from milp_contract.experiments.scales import Alpha, Beta

BETA_PLACES = 12  # decimal places of a hair in β
ALPHA_PLACES = 6  # fewer in α, whose numerator multiplies every distance
LARGEST_PRODUCT = 2**53  # which leaves a program room in 64 bits


def at_tie(finding: Finding, family: Family) -> Case | None:
    """At the least β (or α) that one of the two answers needs, of those that are best. None if both are fixed."""
    case, attempt, truth = finding.case, finding.attempt, finding.truth
    if not (varies := _varying(case, family)):
        return None
    labelled = case.labelled()
    scale = Beta(labelled, case.alpha) if varies == "beta" else Alpha(labelled, case.beta)
    least = getattr(case, varies)
    for answer in (truth, attempt):
        if answer.value == max(truth.value, attempt.value or 0):
            least = scale.needs(labelled.indices(answer.edges or []), at_most=least)
    return replace(case, **{varies: least})


def just_below(case: Case, family: Family, most_places: int = BETA_PLACES) -> Case | None:
    """By as small a power of ten as the numbers allow. None if the parameter is fixed, or as small as it can be."""
    if not (varies := _varying(case, family)):
        return None
    for places in range(min(most_places, ALPHA_PLACES) if varies == "alpha" else most_places, 0, -1):
        lower = replace(case, **{varies: getattr(case, varies) - Fraction(1, 10**places)})
        if greatest_product(lower) < LARGEST_PRODUCT:
            return lower if lower.alpha >= 1 and lower.beta >= 0 else None
    return None


def greatest_product(case: Case) -> int:
    """Of p, s and a distance, where α = p/q and β = r/s, and lengths are whole as a program gets them."""
    lengths = lengths_of(case.graph)
    total = int(sum(lengths) * common_denominator(lengths))
    return case.alpha.numerator * case.beta.denominator * total


def _varying(case: Case, family: Family) -> str | None:
    if family.beta is None and case.beta:
        return "beta"
    return "alpha" if family.alpha is None else None
