"""The step `most`, for a component in which each saving is one merge and conflicts are dense, as in a clique gadget."""

from collections import defaultdict
from collections.abc import Generator, Sequence
from itertools import islice

import numpy as np

from milp_contract.bounds.cliques import DENSE, MAX_SUPPORTS, NODES_PER_STEP, CliqueSearch
from milp_contract.certificates.listing import Saving
from milp_contract.certificates.model import Block
from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Fact
from milp_contract.graphs import bitsets
from milp_contract.presolve.merges import Merges
from milp_contract.runtime.bracket import Answer, Bracket, Route

MAX_NODES = 1_000_000  # of the search, about half a minute, which the checker has to repeat


def left_by_conflicts(
    partners: Partners, savings: Sequence[Saving], cluster: list[int]
) -> Generator[float, None, list[Saving]]:
    """Settle each component whose conflicts alone show that these clusters save the most, and return the rest."""
    by_component = defaultdict(list)
    for saving in savings:
        by_component[partners.instance.component[saving.home]].append(saving)
    left = []
    for some in by_component.values():
        if not (yield from _settle(partners, some, cluster)):
            left += some
    return left


def _settle(partners: Partners, savings: list[Saving], cluster: list[int]) -> Generator[float, None, bool]:
    pairs = [pair for saving in savings for support in saving.supports for pair in support]
    attained = sum(saving.holds_for(cluster) for saving in savings)
    if len(pairs) != len(savings) or not attained < len(savings) <= MAX_SUPPORTS:
        return False
    conflicts = np.vstack(list(Block(partners, pairs).conflict_rows()))
    search = CliqueSearch(Merges(pairs, bitsets.from_rows(conflicts), [[(y,)] for y in range(len(pairs))]))
    if search.density < DENSE:
        return False
    bracket = Bracket(len(savings), by=Route(""))
    bracket.offer(Answer((), attained))
    yield from islice(search.run(bracket, lambda chosen: None, partners.budget), MAX_NODES // NODES_PER_STEP)
    if bracket.gap:
        return False

    proof, places = partners.proof, []
    for i, j in np.argwhere(np.triu(conflicts)).tolist():
        partners.budget.tick()
        conflict = partners.conflict_between((proof.near(*pairs[i]), proof.near(*pairs[j])))
        premises = [*savings[i].facts, *savings[j].facts, *conflict.premises()]
        places.append(proof.place_of(Fact((-savings[i].wire, -savings[j].wire), premises=premises.copy)))
    # A checker's search starts from the last wire, and ours from the first.
    proof.most(attained, [savings[y].wire for y, _ in reversed(search.supports)], places)
    return True
