"""The methods that solve a connected instance by themselves. Each closes the bracket, or raises OutOfTime."""

from collections.abc import Callable

from combinatorial.common.errors import InputError
from combinatorial.exact import exhaustive, polynomial
from combinatorial.exact.trees import contract_tree_greedily
from combinatorial.problem.instance import Instance
from combinatorial.problem.tolerance import Affine
from milp_contract.bounds.cut_loop import cut_loop
from milp_contract.engines import ABILITIES, engine_for
from milp_contract.engines.program import Program
from milp_contract.models.distance import DistanceModel, check_size, whole_region
from milp_contract.runtime.bracket import Answer, Bracket, Route
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.runtime.strategy import Strategy

Method = Callable[[Instance, Bracket, Strategy, Budget], None]


def method_for(instance: Instance, strategy: Strategy) -> Method | None:
    """None if the instance needs the general plan. A method that was asked for and cannot work is bad input."""
    if strategy.polynomial and polynomial.covers(instance):
        return by_polynomial_algorithm
    if not strategy.alone:
        return None
    method, check = _METHODS[strategy.name]
    check(instance)
    return method


def by_polynomial_algorithm(instance: Instance, bracket: Bracket, strategy: Strategy, budget: Budget) -> None:
    def tick() -> None:
        budget.announce("polynomial algorithm")
        budget.tick()

    try:
        contracted = polynomial.contract(instance, tick)
    except OutOfTime:  # only the algorithms for weighted trees can run out
        assert isinstance(instance.problem.tolerance, Affine)
        contracted = contract_tree_greedily(instance, instance.problem.tolerance)
        bracket.offer(Answer(contracted, len(contracted), "combinatorial"))
        raise
    value = len(contracted) if instance.m < instance.n else instance.value(contracted)
    bracket.offer(Answer(contracted, value, "combinatorial"))
    bracket.tighten(value, by=Route("combinatorial"))


def by_exhaustive_search(instance: Instance, bracket: Bracket, strategy: Strategy, budget: Budget) -> None:
    best = 0
    for contracted in exhaustive.ever_better(instance, budget.tick):
        best = instance.value(contracted)
        bracket.offer(Answer(contracted, best, "exhaustive"))
        budget.announce("exhaustive search")
    bracket.tighten(best, by=Route("exhaustive"))


def by_distance_model(instance: Instance, bracket: Bracket, strategy: Strategy, budget: Budget) -> None:
    budget.announce("building the model")
    program = Program(ABILITIES[strategy.engine].largest, is_arithmetic=True)
    model = DistanceModel(whole_region(instance, budget), program, budget)
    cut_loop(model, engine_for(program, strategy.engine, strategy.seed), bracket, budget)


def _refuse_uncovered(instance: Instance) -> None:
    raise InputError(polynomial.COVERED)


def _check_tiny(instance: Instance) -> None:
    if instance.m > exhaustive.MAX_EDGES:
        raise InputError(
            f"exhaustive search takes components of up to {exhaustive.MAX_EDGES} edges, and one has "
            f"{instance.m:,}: use the method auto"
        )


_METHODS: dict[str, tuple[Method, Callable[[Instance], None]]] = {
    "combinatorial": (by_polynomial_algorithm, _refuse_uncovered),
    "exhaustive": (by_exhaustive_search, _check_tiny),
    "distance": (by_distance_model, check_size),
}
