"""A model whose solutions above the optimum are the optima that are still wanted.

It adds one term to another model's objective, which holds only if the answer is news. Each optimum that turns up is
noted, and then cut off. So an ordinary proof that nothing beats the optimum lists them all, with any engine, and what
an engine has learnt about one serves for the next.
"""

from collections.abc import Callable, Sequence

from milp_contract.models.cuts import CutsModel
from milp_contract.models.distance import DistanceModel
from milp_contract.runtime.budget import Budget
from milp_contract.runtime.errors import SolverError

FEW = 30  # optima; where there are more, sorting the edges comes before listing the rest


class Sightings:
    """The optima of one connected instance so far, each as all the edges inside its clusters."""

    def __init__(self, first: frozenset[int], value: int, most: int, verify: Callable[[frozenset[int]], None]) -> None:
        self.value, self.most, self.verify = value, most, verify
        self.optima = {first: None}  # up to one more than `most`
        self.in_all, self.in_some = first, first
        self.are_sorted = self.are_all = False  # whether those two sets are final, and whether the optima are

    def note(self, optimum: frozenset[int]) -> None:
        if optimum not in self.optima:
            self.verify(optimum)
            self.in_all, self.in_some = self.in_all & optimum, self.in_some | optimum
            if not self.are_many:
                self.optima[optimum] = None

    @property
    def are_many(self) -> bool:
        return len(self.optima) > self.most

    @property
    def is_sorting(self) -> bool:
        return not self.are_sorted and len(self.optima) > min(self.most, FEW)

    def conclude(self) -> None:
        """There is no more news."""
        self.are_sorted, self.are_all = True, not (self.is_sorting or self.are_many)


class OtherOptima:
    """`is_surely_feasible` may spare the model's own check, which on a large graph is slow."""

    def __init__(
        self,
        model: CutsModel | DistanceModel,
        sightings: Sightings,
        is_surely_feasible: Callable[[list[int], Budget], bool] = lambda edges, budget: False,
    ) -> None:
        self.is_surely_feasible = is_surely_feasible
        self.model, self.sightings, self.contracted = model, sightings, model.contracted
        self.name, self.region, self.program = model.name, model.region, model.program
        variables = model.contract.items() if isinstance(model.contract, dict) else enumerate(model.contract)
        self.contract = {self.region.origin[e]: x for e, x in variables}  # by the edges of the whole instance
        self.is_news = self.program.binary()
        self.program.objective.append(self.is_news)
        for optimum in sightings.optima:
            self._cut_off(optimum)

    def separate(self, values: Sequence[int], budget: Budget) -> bool:
        if not values[self.is_news]:  # no clause of ours could cut it off
            return self.model.separate(values, budget)
        instance, edges, origin = self.region.instance, self.model.contracted(values), self.region.origin
        is_as_good = (value := instance.value(edges)) >= self.sightings.value
        is_feasible = (is_as_good and self.is_surely_feasible(edges, budget)) or self.model.separate(values, budget)
        if is_feasible and is_as_good:
            if value > self.sightings.value:
                raise SolverError(f"an answer of value {value} beats the proved optimum {self.sightings.value}")
            cluster = instance.clusters(edges)
            inside = [e for e, (u, v) in enumerate(instance.edges) if cluster[u] == cluster[v]]
            for e in set(inside).difference(edges):  # so that "not contracted" means "not merged"
                around = [f for f in edges if cluster[instance.edges[f][0]] == cluster[instance.edges[e][0]]]
                self.program.any_of(self.contract[origin[e]], *(~self.contract[origin[f]] for f in around))
            self.sightings.note(optimum := frozenset(origin[e] for e in inside))
            self._cut_off(optimum)
        return is_feasible

    def _cut_off(self, optimum: frozenset[int]) -> None:
        """Another optimum leaves out one of its edges, since merging more would save more.

        While the edges are being sorted, news must also merge an edge that none did so far, or leave one that all did.
        """
        sightings, contract = self.sightings, self.contract
        if not sightings.in_some <= contract.keys():
            raise SolverError("the model excludes an optimum, so its list cannot be trusted")
        self.program.any_of(~self.is_news, *(~contract[e] for e in sorted(optimum)))
        if sightings.are_sorted and sightings.are_many:
            self.program.any_of(~self.is_news)
        elif sightings.is_sorting:
            unseen = [x for e, x in contract.items() if e not in sightings.in_some]
            self.program.any_of(~self.is_news, *unseen, *(~contract[e] for e in sorted(sightings.in_all)))
