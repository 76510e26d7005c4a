"""The search for a proof in steps, whether or not they are written down."""

from contextlib import suppress

from combinatorial.problem.instance import Instance
from milp_contract.certificates.cliques import left_by_conflicts
from milp_contract.certificates.listing import listed_savings
from milp_contract.certificates.model import MergeModel
from milp_contract.certificates.partners import Partners
from milp_contract.certificates.proof import MAX_DISTANCE_BITS, Proof
from milp_contract.certificates.proof_search import ProofSearch
from milp_contract.certificates.sat import Sat
from milp_contract.runtime.bracket import Bracket, Route
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import TooLarge


def first_bound(instance: Instance) -> int:
    """Where every proof starts: each edge or vertex is saved."""
    return instance.m if instance.problem.objective == "edges" else instance.n


def prove(instance: Instance, proof: Proof, bracket: Bracket, budget: Budget) -> None:
    """Lower the proof's bound to the optimum, or raise OutOfTime or TooLarge."""
    partners, savings = Partners(instance, proof, budget), []
    if instance.problem.weak:
        partners.close_edges()
    for saving in listed_savings(partners):
        savings.append(saving)
        bracket.tighten(proof.bound, by=proof.route)
        budget.announce("certifying")
    cluster = instance.clusters(bracket.answer.edges)
    savings = left_by_conflicts(partners, savings, cluster)
    bracket.tighten(proof.bound, by=proof.route)
    if bracket.gap:
        ProofSearch(MergeModel(partners, Sat(proof, budget)), savings, cluster, bracket).run()


def bound_by_steps(instance: Instance, bracket: Bracket, budget: Budget) -> None:
    """The same search, with no file. On a large graph it is the only prover that bounds the weak problem locally."""
    if sum(instance.lengths).bit_length() <= MAX_DISTANCE_BITS:
        with suppress(TooLarge):
            prove(instance, Proof(lambda line: None, 1, first_bound(instance), Route("steps")), bracket, budget)
