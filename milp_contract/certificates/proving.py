"""The proof-logging search from start to end, whether or not its proof is written down."""

from collections.abc import Iterator
from contextlib import suppress

from combinatorial.problem.instance import Instance
from milp_contract.certificates.cliques import left_by_conflicts
from milp_contract.certificates.listing import listed_savings
from milp_contract.certificates.model import MergeModel
from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import Proof
from milp_contract.certificates.proof_search import EXCLUDED, ProofSearch
from milp_contract.certificates.sat import Sat
from milp_contract.runtime.bracket import Bracket
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError, TooLarge
from milp_contract.runtime.scheduler import Steps, in_steps

EDGES_PER_SECOND = 2000


def first_bound(instance: Instance) -> int:
    """Where every proof starts: each edge or vertex is saved."""
    return instance.m if instance.problem.objective == "edges" else instance.n


def prove(instance: Instance, proof: Proof, bracket: Bracket, budget: Budget) -> Steps:
    """Lower the proof's bound to the optimum, or raise OutOfTime or TooLarge. The bracket gets it now and then."""
    partners, savings = Partners(instance, proof, budget), []
    if instance.problem.weak:
        yield from in_steps(partners.close_edges(), EDGES_PER_SECOND)

    def listing() -> Iterator[int]:
        for saving in listed_savings(partners):
            savings.append(saving)
            budget.announce(proof.phase)
            yield 1

    yield from in_steps(listing(), EDGES_PER_SECOND)
    answer = bracket.answer
    cluster = instance.clusters(answer.edges)
    if sum(saving.holds_for(cluster) for saving in savings) < answer.value:
        raise SolverError(EXCLUDED)
    bracket.tighten(proof.bound, by=proof.route)
    savings = yield from left_by_conflicts(partners, savings, cluster)
    bracket.tighten(proof.bound, by=proof.route)
    if bracket.gap:
        yield from ProofSearch(MergeModel(partners, Sat(proof, budget)), savings, cluster, bracket).run()


def bound_without_a_file(instance: Instance, bracket: Bracket, budget: Budget) -> Steps:
    """On a large graph this is the only prover that bounds the weak problem locally."""
    with suppress(TooLarge):
        yield from prove(instance, Proof(None, 1, first_bound(instance)), bracket, budget)
