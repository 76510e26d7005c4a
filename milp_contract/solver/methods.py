"""Which task solves a connected instance with positive lengths."""

from combinatorial import exhaustive, polynomial
from combinatorial.errors import InputError
from combinatorial.instance import Instance
from combinatorial.tolerance import Affine
from combinatorial.trees import contract_tree_greedily
from milp_contract.bounds.cut_loop import Rounds
from milp_contract.core.budget import Budget, OutOfTime
from milp_contract.core.program import Program
from milp_contract.engines import LARGEST, engine_for
from milp_contract.solver.tasks import Task, WholeTask


def task_for(instance: Instance, method: str) -> Task:
    if method in ("auto", "combinatorial") and polynomial.covers(instance):
        return Polynomial(instance)
    if method == "combinatorial":
        raise InputError(polynomial.COVERED)
    if method == "exhaustive":
        return Exhaustive(instance)
    if method == "distance":
        return Distance(instance)
    from milp_contract.bounds.groups import Network

    return Network(instance, method)


class Polynomial(WholeTask):
    method = "combinatorial"

    def improve(self, budget: Budget) -> None:
        def tick() -> None:
            budget.announce("polynomial algorithm")
            budget.tick()

        try:
            self.contracted = polynomial.contract(self.instance, tick)
        except OutOfTime:  # only the algorithms for weighted trees can run out
            assert isinstance(self.instance.tolerance, Affine)
            self.contracted = contract_tree_greedily(self.instance, self.instance.tolerance)
            self.value = len(self.contracted)
            raise
        is_tree = self.instance.m < self.instance.n
        self.value = self.bound = len(self.contracted) if is_tree else self.instance.value(self.contracted)
        self.finished = True


class Exhaustive(WholeTask):
    method = "exhaustive"

    def __init__(self, instance: Instance) -> None:
        if instance.m > exhaustive.MAX_EDGES:
            raise InputError(
                f"exhaustive search takes components of up to {exhaustive.MAX_EDGES} edges, and one has "
                f"{instance.m:,}: use the method auto"
            )
        super().__init__(instance)

    def improve(self, budget: Budget) -> None:
        for contracted in exhaustive.ever_better(self.instance, budget.tick):
            self.keep_if_better(contracted)
            budget.announce("exhaustive search")
        self.bound, self.finished = self.value, True


class Distance(WholeTask):
    method = "distance"

    def __init__(self, instance: Instance) -> None:
        from milp_contract.models.distance import check_size

        check_size(instance)
        super().__init__(instance)

    def improve(self, budget: Budget) -> None:
        from milp_contract.models.distance import DistanceModel, whole_region

        def offer(contracted: list[int], feasible: bool, budget: Budget) -> None:
            if feasible:
                self.keep_if_better(contracted)

        budget.announce("building the model")
        program = Program(LARGEST[budget.engine], arithmetic=True)
        model = DistanceModel(whole_region(self.instance, budget), program, budget)
        Rounds(self, model, offer).run(engine_for(program, budget.engine), budget)
        self.finished = True
