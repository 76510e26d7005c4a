"""What presolve has left, as plain lists. It may depend on the clock, so a resumed proof must not work it out anew."""

from typing import Any

from milp_contract.graphs import bitsets
from milp_contract.graphs.region import Region
from milp_contract.presolve.merges import Merges
from milp_contract.presolve.probing import Mergeable, conflicts, edges_among
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError


def facts_of(region: Region, mergeable: Mergeable, merges: Merges) -> dict[str, Any]:
    """Partners and pairs name vertices by their places among the terminals."""
    return {
        "terminals": list(region.vertices[: region.k]),
        "partners": [f"{bits:x}" for bits in mergeable.partners],
        "pairs": merges.pairs,
        "savings": merges.savings,
    }


def mergeable_from(facts: dict[str, Any], region: Region) -> Mergeable:
    if facts["terminals"] != list(region.vertices[: region.k]):
        raise SolverError("the checkpoint numbers the vertices in another way than this code, so it cannot be trusted")
    partners = [int(bits, 16) for bits in facts["partners"]]
    matrix = bitsets.to_rows(partners)
    return Mergeable(matrix, partners, *edges_among(region, matrix))


def merges_from(facts: dict[str, Any], region: Region, mergeable: Mergeable, budget: Budget) -> Merges:
    pairs = [(u, v) for u, v in facts["pairs"]]
    savings = [[tuple(support) for support in supports] for supports in facts["savings"]]
    return Merges(pairs, conflicts(region, mergeable, pairs, budget), savings)
