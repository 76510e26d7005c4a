"""The methods that solve a connected instance by themselves, in one step, and what each needs of it."""

from combinatorial.common.errors import InputError
from combinatorial.exact import exhaustive, polynomial
from combinatorial.exact.trees import contract_tree_greedily
from milp_contract.bounds.cut_loop import cut_round
from milp_contract.engines import ABILITIES, engine_for
from milp_contract.engines.program import Program
from milp_contract.graphs.region import fits
from milp_contract.models.distance import DistanceModel, check_size, whole_region
from milp_contract.runtime.bracket import Answer, Route
from milp_contract.runtime.budget import Budget, OutOfTime
from milp_contract.solver.component import Component


def is_covered(component: Component) -> bool:
    return polynomial.covers(component.instance)


def check_method(component: Component) -> None:
    """A method that was asked for and cannot work is bad input."""
    instance, method = component.instance, component.strategy.method
    if method == "combinatorial":
        if not is_covered(component):
            raise InputError(polynomial.COVERED)
    elif method == "exhaustive":
        if instance.m > exhaustive.MAX_EDGES:
            raise InputError(
                f"exhaustive search takes components of up to {exhaustive.MAX_EDGES} edges, and one has "
                f"{instance.m:,}: use the method auto"
            )
    elif method == "distance":
        check_size(instance)
    elif not instance.problem.affine and not fits(component.paths, range(instance.m), component.strategy):
        raise InputError(
            f"a tolerance function needs all distances, which for a component of {instance.n:,} vertices would "
            "not fit in memory: give alpha and beta, with which the methods auto and greedy take any size"
        )


def by_polynomial_algorithm(component: Component, budget: Budget) -> None:
    instance, bracket, turn = component.instance, component.bracket, component.turn(budget)

    def tick() -> None:
        turn.announce("polynomial algorithm")
        turn.tick()

    try:
        contracted = polynomial.contract(instance, tick)
    except OutOfTime:  # only the algorithms for weighted trees can run out
        assert instance.problem.affine
        if instance.conditions:
            raise
        contracted = contract_tree_greedily(instance, instance.problem.affine)
        return bracket.offer(Answer(contracted, len(contracted), "combinatorial"))
    value = len(contracted) if instance.m < instance.n else instance.value(contracted)
    bracket.offer(Answer(contracted, value, "combinatorial"))
    bracket.tighten(value, by=Route("combinatorial"))


def by_exhaustive_search(component: Component, budget: Budget) -> None:
    instance, bracket, best = component.instance, component.bracket, 0
    for contracted in exhaustive.ever_better(instance, component.turn(budget).tick):
        best = instance.value(contracted)
        bracket.offer(Answer(contracted, best, "exhaustive"))
        budget.announce("exhaustive search")
    bracket.tighten(best, by=Route("exhaustive"))


def by_distance_model(component: Component, budget: Budget) -> None:
    strategy, turn = component.strategy, component.turn(budget)
    budget.announce("building the model")
    program = Program(ABILITIES[strategy.engine].largest, is_arithmetic=True)
    model = DistanceModel(whole_region(component.instance, turn), program, turn)
    engine = engine_for(program, strategy.engine, strategy.seed)
    while component.bracket.gap:
        cut_round(model, engine, component.bracket, turn)
